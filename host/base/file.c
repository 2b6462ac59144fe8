#include "base/file.h"

#include "base/memory.h"
#include "base/temp_file.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

static const char LABEL_ATTRIBUTE[] = "user.mixlight";

static const FileListener *read_listener;

void file_listen(const FileListener *listener) { read_listener = listener; }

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
    } else if (read_listener) {
        read_listener->on_read(read_listener->user, path, (Span){out->data, out->size});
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

/* Some file systems have nothing to flush, and say so with EINVAL. */
static bool flush(int file) { return fsync(file) == 0 || errno == EINVAL; }

/* Retries if the temporary file vanishes: where locks do not reach between machines, another
 * machine can take it for abandoned and remove it. */
static bool write_atomically(const char *path, const Span *parts, size_t part_count,
                             FileLabel *label, bool flushes, Error *err)
{
    enum { MOST_ATTEMPTS = 8 };
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return error_set(err, "%s: cannot write: it exists and is not a regular file", path);
    if (!folder_create_for(path, err))
        return false;
    bool ok = false, was_removed = true;
    for (int attempt = 0; was_removed && attempt < MOST_ATTEMPTS; attempt++) {
        TempFile temp;
        if (!temp_file_create(path, &temp, err))
            return false;
        if (label)
            label->is_attached =
                fsetxattr(temp.handle, LABEL_ATTRIBUTE, label->text, strlen(label->text), 0) == 0;
        ok = (write_parts(temp.handle, parts, part_count) && (!flushes || flush(temp.handle)) &&
              temp_file_rename(&temp, path)) ||
             system_error(path, "write", err);
        was_removed = !ok && !file_exists(temp.path);
        temp_file_discard(&temp);
    }
    return ok;
}

bool file_write_labelled(const char *path, const Span *parts, size_t part_count, FileLabel *label,
                         Error *err)
{
    return write_atomically(path, parts, part_count, label, false, err);
}

bool file_write(const char *path, const Span *parts, size_t part_count, Error *err)
{
    return write_atomically(path, parts, part_count, NULL, false, err);
}

/* The file is in place by now, so the write has succeeded even if this fails. */
static void flush_folder_of(const char *path)
{
    char *name = path_beside(path, ".", &(Error){0});
    const int folder = name ? open(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    free(name);
    if (folder < 0)
        return;
    (void)flush(folder);
    close(folder);
}

bool file_write_durably(const char *path, const Span *parts, size_t part_count, Error *err)
{
    if (!write_atomically(path, parts, part_count, NULL, true, err))
        return false;
    flush_folder_of(path);
    return true;
}

FileLabel file_label(const char *path)
{
    FileLabel label = {0};
    label.is_attached = getxattr(path, LABEL_ATTRIBUTE, label.text, sizeof label.text - 1) > 0;
    return label;
}

static int remove_entry(const char *path, const struct stat *facts, int type, struct FTW *place)
{
    (void)facts, (void)type, (void)place;
    return remove(path);
}

void tree_remove(const char *path) { nftw(path, remove_entry, 4, FTW_DEPTH | FTW_PHYS); }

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

bool folder_create_for(const char *file, Error *err)
{
    char *folder = path_beside(file, ".", err);
    const bool ok = folder && folder_create(folder, err);
    free(folder);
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
