#include "base/staged_folder.h"

#include "base/memory.h"

#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MAX_NAME = 64, MAX_LIST_BYTES = 64 << 20 };

static const char *in_folder(const char *folder, const char *name, char path[PATH_MAX])
{
    snprintf(path, PATH_MAX, "%s/%s", folder, name);
    return path;
}

static const char *name_of(const StagedFolder *folder, size_t index)
{
    return folder->paths[index] + strlen(folder->hidden.path) + 1;
}

bool staged_folder_open(const FolderKind *kind, const char *folder, StagedFolder *out, Error *err)
{
    char path[PATH_MAX];
    *out = (StagedFolder){.kind = kind, .folder = folder};
    if (strlen(folder) + 4 * (size_t)MAX_NAME > PATH_MAX)
        return error_set(err, "%.200s...: the %s folder's path is too long", folder, kind->noun);
    if (!folder_create(folder, err) || (file_exists(in_folder(folder, kind->list_file, path)) &&
                                        !file_read(path, MAX_LIST_BYTES, &out->earlier, err)))
        return false;
    temp_files_remove_abandoned(in_folder(folder, kind->main_file, path));
    return temp_folder_create(path, &out->hidden, err);
}

static bool is_listed(const StagedFolder *folder, const char *name)
{
    char line[MAX_NAME + 2];
    snprintf(line, sizeof line, "\n%s\n", name);
    return folder->earlier.data && strstr((const char *)folder->earlier.data, line);
}

const char *staged_folder_add(StagedFolder *folder, Error *err, const char *format, ...)
{
    char name[MAX_NAME], target[PATH_MAX];
    va_list args;
    va_start(args, format);
    vsnprintf(name, sizeof name, format, args);
    va_end(args);
    if (file_exists(in_folder(folder->folder, name, target)) && !is_listed(folder, name)) {
        error_set(err, "%s is not from an earlier %s; move it, or choose another folder", target,
                  folder->kind->noun);
        return NULL;
    }
    if (!RESERVE(folder->paths, folder->capacity, folder->count + 1, err))
        return NULL;
    char *path = memory_format(err, "%s/%s", folder->hidden.path, name);
    if (path)
        folder->paths[folder->count++] = path;
    return path;
}

static bool write_list(const StagedFolder *folder, Error *err)
{
    static const char TITLE[] = "# The files that the next export to this folder may replace.\n";
    char path[PATH_MAX], *text;
    if (!ALLOCATE(text, sizeof TITLE + folder->count * MAX_NAME, err))
        return false;
    char *end = stpcpy(text, TITLE);
    for (size_t i = 0; i < folder->count; i++)
        end = stpcpy(stpcpy(end, name_of(folder, i)), "\n");
    const bool ok = file_write(in_folder(folder->folder, folder->kind->list_file, path),
                               &(Span){text, (size_t)(end - text)}, 1, err);
    free(text);
    return ok;
}

/* Removes the listed files, but only in the folder itself and its assets, whatever the list
 * says. */
static void remove_earlier(StagedFolder *folder)
{
    char path[PATH_MAX], *rest = (char *)folder->earlier.data;
    const bool had_assets = rest && strstr(rest, "\n" STAGED_ASSETS "/");
    (void)unlink(in_folder(folder->folder, folder->kind->main_file, path));
    for (char *name; (name = strsep(&rest, "\n"));) {
        const size_t prefix = strlen(STAGED_ASSETS "/");
        const char *file = strncmp(name, STAGED_ASSETS "/", prefix) == 0 ? name + prefix : name;
        if (name[0] != '#' && strlen(name) < MAX_NAME && !strchr(file, '/'))
            (void)unlink(in_folder(folder->folder, name, path));
    }
    if (had_assets)
        (void)rmdir(in_folder(folder->folder, STAGED_ASSETS, path));
}

static bool move_in(const StagedFolder *folder, const char *name, Error *err)
{
    char from[PATH_MAX], to[PATH_MAX];
    return rename(in_folder(folder->hidden.path, name, from),
                  in_folder(folder->folder, name, to)) == 0 ||
           error_set(err, "%s: cannot write: %s", to, strerror(errno));
}

bool staged_folder_commit(StagedFolder *folder, Error *err)
{
    char path[PATH_MAX];
    const bool has_assets = file_exists(in_folder(folder->hidden.path, STAGED_ASSETS, path));
    in_folder(folder->folder, STAGED_ASSETS, path);
    if (has_assets && !folder_create(path, err)) /* fails now if it would later */
        return false;
    remove_earlier(folder);
    bool ok = write_list(folder, err) && (!has_assets || folder_create(path, err));
    for (size_t i = 0; ok && i < folder->count; i++)
        ok = strcmp(name_of(folder, i), folder->kind->main_file) == 0 ||
             move_in(folder, name_of(folder, i), err);
    return ok && move_in(folder, folder->kind->main_file, err);
}

void staged_folder_close(StagedFolder *folder)
{
    for (size_t i = 0; i < folder->count; i++)
        free(folder->paths[i]);
    free(folder->paths);
    temp_file_discard(&folder->hidden);
    free(folder->earlier.data);
    *folder = (StagedFolder){0};
}
