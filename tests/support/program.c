#include "support/program.h"

#include "base/memory.h"
#include "support/check.h"
#include "support/scratch.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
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

Run process_wait(Process process)
{
    int status;
    require(waitpid(process.id, &status, 0) == process.id);
    return (Run){.exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : -1,
                 .signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0,
                 .out = (const char *)kept_file(process.out_path).data,
                 .err = process.err_path ? (const char *)kept_file(process.err_path).data : ""};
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

Run check_exit(Run run, int exit_code, const char *file, int line)
{
    if (run.exit_code != exit_code)
        check_fail(file, line, "exit code %d (signal %d), not %d. It said: %s", run.exit_code,
                   run.signal, exit_code, run.err);
    return run;
}

Bytes kept_file(const char *path)
{
    static Bytes *files;
    static size_t count, capacity;
    Error err;
    require_ok(RESERVE(files, capacity, count + 1, &err), err);
    require_ok(file_read(path, SIZE_MAX, &files[count], &err), err);
    return files[count++];
}

const Json *kept_json(const char *text)
{
    static JsonDocument documents[256];
    static size_t count;
    Error err;
    require(count < COUNT_OF(documents));
    require_ok(json_parse("the output", (Span){text, strlen(text)}, &documents[count], &err), err);
    return documents[count++].root;
}

bool same_files(const char *first, const char *second)
{
    const Bytes a = kept_file(first), b = kept_file(second);
    return a.size == b.size && memcmp(a.data, b.data, a.size) == 0;
}

bool same_folders(const char *first, const char *second)
{
    const char *const words[] = {"diff", "--recursive", "--brief", first, second, NULL};
    const Run run = process_wait(process_start(words, NULL, NULL));
    fputs(run.out, stdout);
    return run.exit_code == 0;
}

size_t count_files(const char *folder)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return 0;
    size_t count = 0;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing))
        count += strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
    closedir(listing);
    return count;
}

const Json *member(const Json *object, const char *key, JsonType type)
{
    const Json *value = json_get(object, key);
    if (!value || value->type != type)
        check_fail(__FILE__, __LINE__, "\"%s\" is missing or of another type", key);
    return value;
}
