#include "bench/command.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

bool command_run(const Bench *bench, const char *const *words, Error *err)
{
    const Path log = bench_path(bench->folder, "command.log");
    posix_spawn_file_actions_t streams;
    posix_spawn_file_actions_init(&streams);
    posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, log.text,
                                     O_WRONLY | O_CREAT | O_TRUNC, 0666);
    posix_spawn_file_actions_adddup2(&streams, STDOUT_FILENO, STDERR_FILENO);
    pid_t child;
    int status;
    const bool ok =
        posix_spawnp(&child, words[0], &streams, NULL, (char *const *)words, environ) == 0 &&
        waitpid(child, &status, 0) == child && status == 0;
    posix_spawn_file_actions_destroy(&streams);
    return ok || error_set(err, "%s failed; see %s", words[0], log.text);
}
