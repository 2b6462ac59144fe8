#include "support/program.h"

#include "support/check.h"
#include "support/scratch.h"

#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

const char *mixlight_program(void)
{
    static char path[PATH_MAX];
    const char *named = getenv("MIXLIGHT");
    if (named)
        return named;
    if (!path[0]) {
        char self[PATH_MAX / 2] = "";
        require(readlink("/proc/self/exe", self, sizeof self - 1) > 0);
        snprintf(path, sizeof path, "%.*s../../mixlight", (int)(path_file_name(self) - self), self);
    }
    return path;
}

static const char *stream_file(void)
{
    static unsigned serial;
    char name[32];
    snprintf(name, sizeof name, "stream-%u", serial++);
    return scratch_write(name, "");
}

Process process_start(const char *const *words, const char *input, const char *terminal)
{
    Process process = {.out_path = stream_file(), .err_path = terminal ? NULL : stream_file()};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, 0, input ? input : "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, 1, process.out_path, O_WRONLY, 0);
    posix_spawn_file_actions_addopen(&actions, 2, terminal ? terminal : process.err_path,
                                     O_WRONLY | O_NOCTTY, 0);
    const int failure =
        posix_spawnp(&process.id, words[0], &actions, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (failure)
        check_fail(__FILE__, __LINE__, "cannot run %s: %s", words[0], strerror(failure));
    return process;
}

ProcessResult process_wait(Process process)
{
    int status;
    require(waitpid(process.id, &status, 0) == process.id);
    return (ProcessResult){.exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : -1,
                           .signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0,
                           .out = kept_text(process.out_path),
                           .err = process.err_path ? kept_text(process.err_path) : ""};
}

pid_t process_child(Process parent)
{
    char path[64], text[32] = "";
    snprintf(path, sizeof path, "/proc/%d/task/%d/children", parent.id, parent.id);
    FILE *file = fopen(path, "re");
    const bool has_child = file && fgets(text, sizeof text, file);
    if (file)
        fclose(file);
    return has_child ? (pid_t)strtol(text, NULL, 10) : 0;
}

ProcessResult check_exit(ProcessResult run, int exit_code, const char *file, int line)
{
    if (run.exit_code != exit_code)
        check_fail(file, line, "exit code %d (signal %d), not %d. It said: %s", run.exit_code,
                   run.signal, exit_code, run.err);
    return run;
}

bool same_folders(const char *first, const char *second)
{
    const ProcessResult run = run_program("diff", "--recursive", "--brief", first, second);
    fputs(run.out, stdout);
    return run.exit_code == 0;
}
