/* Runs the mixlight program as a user would: the one that MIXLIGHT names, or that of this build. */
#pragma once

#include "support/results.h"

#include <sys/types.h>

/* The texts stay valid until exit. */
typedef struct {
    int exit_code; /* -1 after a signal */
    int signal;    /* that ended it, or 0 */
    const char *out, *err;
} ProcessResult;

typedef struct {
    pid_t id;
    const char *out_path, *err_path; /* NULL for a stream that goes elsewhere */
} Process;

const char *mixlight_program(void);

/* `words` ends in NULL. `input` is a file for stdin and `terminal` a device for stderr, or NULL. */
Process process_start(const char *const *words, const char *input, const char *terminal);
ProcessResult process_wait(Process process);
/* A process that it has started, or 0. */
pid_t process_child(Process parent);

#define MIXLIGHT_WORDS(...) ((const char *const[]){mixlight_program(), __VA_ARGS__, NULL})
#define run_program(...)                                                                           \
    process_wait(process_start((const char *const[]){__VA_ARGS__, NULL}, NULL, NULL))
#define run_mixlight(...) run_program(mixlight_program(), __VA_ARGS__)

/* Shows what the program said if the code is another. */
ProcessResult check_exit(ProcessResult run, int exit_code, const char *file, int line);
#define require_exit(run, exit_code) check_exit(run, exit_code, __FILE__, __LINE__)

/* By diff(1). Folders within them and hidden files are compared too. */
bool same_folders(const char *first, const char *second);
