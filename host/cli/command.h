/* The commands. Each has a file of its own in commands/, and an entry in list.c there. */
#pragma once

#include "cli/options.h"

typedef struct {
    const char *name;
    const char *usage; /* what follows the name */
    const char *summary, *description, *example;
    size_t least_operands, most_operands;
    const Option *const *options;  /* ending in NULL */
    void (*print_more_help)(void); /* or NULL */
    bool (*run)(const Arguments *arguments, Error *err);
} Command;

extern const Command BAKE_COMMAND, BATCH_COMMAND, BENCH_COMMAND, COMPARE_COMMAND, DEVICES_COMMAND,
    EVAL_COMMAND, INSPECT_COMMAND, MERGE_COMMAND, MODES_COMMAND, RENDER_COMMAND, SELFTEST_COMMAND,
    SHADE_COMMAND;

enum { MAX_COMMANDS = 32 };
/* Ends in NULL. The help, the man page and the completion all come from it. */
extern const Command *const COMMANDS[MAX_COMMANDS + 1];

/* Reads the words after the command's name. The operands are gathered at the front of `words`.
 * The caller frees the overrides, even after a failure. */
bool command_parse(const Command *command, char **words, size_t count, Arguments *arguments,
                   Error *err);

void command_print_help(const Command *command);
/* Prints from `column` to the end of a line, and goes on at that column of further lines. */
void print_wrapped(const char *text, int column);
