#include "base/file.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

static bool system_error(const char *path, const char *action, Error *err)
{
    return error_set(err, "%s: cannot %s: %s", path, action, strerror(errno));
}

static bool read_open_file(int file, const char *path, size_t size_limit, Bytes *out, Error *err)
{
    struct stat status;
    if (fstat(file, &status) != 0)
        return system_error(path, "read", err);
    if (!S_ISREG(status.st_mode))
        return error_set(err, "%s: cannot read: it is %s", path,
                         S_ISDIR(status.st_mode) ? "a folder" : "not a regular file");
    const size_t size = (size_t)status.st_size;
    if (size > size_limit)
        return error_set(err, "%s: the file has %zu bytes; the limit is %zu", path, size,
                         size_limit);
    if (!ALLOCATE(out->data, size + 1, err))
        return error_context(err, "%s", path);
    while (out->size < size) {
        const ssize_t count = read(file, out->data + out->size, size - out->size);
        if (count == 0)
            break;
        if (count < 0 && errno != EINTR)
            return system_error(path, "read", err);
        out->size += count > 0 ? (size_t)count : 0;
    }
    return true;
}

bool file_read(const char *path, size_t size_limit, Bytes *out, Error *err)
{
    *out = (Bytes){0};
    /* Without O_NONBLOCK, opening a pipe would wait for a writer. */
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return system_error(path, "open", err);
    const bool ok = read_open_file(file, path, size_limit, out, err);
    close(file);
    if (!ok) {
        free(out->data);
        *out = (Bytes){0};
    }
    return ok;
}

static bool write_parts(int file, const Span *parts, size_t part_count)
{
    for (size_t i = 0; i < part_count; i++)
        for (size_t done = 0; done < parts[i].size;) {
            const ssize_t count =
                write(file, (const char *)parts[i].data + done, parts[i].size - done);
            if (count < 0 && errno != EINTR)
                return false;
            done += count > 0 ? (size_t)count : 0;
        }
    return true;
}

/* Hosts that share a folder can share a process number too, so a taken name is passed over. */
static int create_draft(const char *path, char **draft, Error *err)
{
    static atomic_uint serial;
    for (;;) {
        char name[64];
        snprintf(name, sizeof name, ".mixlight-%ld-%u.part", (long)getpid(), serial++);
        *draft = path_beside(path, name, err);
        if (!*draft)
            return -1;
        const int file = open(*draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file >= 0)
            return file;
        if (errno != EEXIST) {
            system_error(path, "write", err);
            return -1;
        }
        free(*draft);
    }
}

bool file_write(const char *path, const Span *parts, size_t part_count, Error *err)
{
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return error_set(err, "%s: cannot write: it exists and is not a regular file", path);
    char *folder = path_beside(path, ".", err), *draft = NULL;
    const int file = folder && folder_create(folder, err) ? create_draft(path, &draft, err) : -1;
    bool ok = file >= 0;
    if (ok) {
        ok = write_parts(file, parts, part_count) || system_error(path, "write", err);
        if (close(file) != 0 && ok)
            ok = system_error(path, "write", err);
        ok = ok && (rename(draft, path) == 0 || system_error(path, "write", err));
        if (!ok)
            unlink(draft);
    }
    free(draft);
    free(folder);
    return ok;
}

bool file_exists(const char *path) { return access(path, F_OK) == 0; }

static bool create_one_folder(const char *path, Error *err)
{
    struct stat status;
    if (stat(path, &status) == 0)
        return S_ISDIR(status.st_mode) || error_set(err, "%s: it exists and is not a folder", path);
    return mkdir(path, 0777) == 0 || errno == EEXIST || system_error(path, "make the folder", err);
}

bool folder_create(const char *path, Error *err)
{
    char *prefix = memory_format(err, "%s/", path);
    bool ok = prefix != NULL;
    for (size_t i = 1; ok && prefix[i]; i++)
        if (prefix[i] == '/') {
            prefix[i] = '\0';
            ok = create_one_folder(prefix, err);
            prefix[i] = '/';
        }
    free(prefix);
    return ok;
}

const char *path_file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_beside(const char *file, const char *name, Error *err)
{
    const int folder_length = name[0] == '/' ? 0 : (int)(path_file_name(file) - file);
    return memory_format(err, "%.*s%s", folder_length, file, name);
}

bool path_has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path_file_name(path), '.');
    return dot && strcasecmp(dot, extension) == 0;
}

char *path_in_cache(const char *name, Error *err)
{
    const char *cache = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    if (cache && cache[0])
        return memory_format(err, "%s/mixlight/%s", cache, name);
    if (home && home[0])
        return memory_format(err, "%s/.cache/mixlight/%s", home, name);
    error_set(err, "there is no cache folder; set XDG_CACHE_HOME or HOME");
    return NULL;
}
