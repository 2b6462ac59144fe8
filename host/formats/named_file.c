#include "formats/named_file.h"

#include "base/file.h"
#include "base/memory.h"

#include <dirent.h>
#include <limits.h>
#include <string.h>
#include <strings.h>

/* Changes the letter case of `name`, the last part of `path`, to that of an entry in its folder. Of
 * several, the first in byte order wins. */
static bool match_case(char *path, char *name)
{
    const char first = *name;
    *name = '\0';
    DIR *folder = opendir(name == path ? "." : path);
    *name = first;
    bool found = false;
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        if (strcasecmp(entry->d_name, name) == 0 && (!found || strcmp(entry->d_name, name) < 0)) {
            memcpy(name, entry->d_name, strlen(name));
            found = true;
        }
    if (folder)
        closedir(folder);
    return found;
}

static bool match_windows_path(char *path, char *name)
{
    bool found = true;
    while (found && *name) {
        char *end = name + strcspn(name, "/\\");
        const bool is_last = *end == '\0';
        *end = '\0';
        found = end == name || file_exists(path) || match_case(path, name);
        if (!is_last)
            *end++ = '/';
        name = end;
    }
    return found;
}

char *named_file_resolve(const char *from, const char *name, Error *err)
{
    char *path = path_beside(from, name, err);
    if (!path || file_exists(path) || match_windows_path(path, path + strlen(path) - strlen(name)))
        return path;
    free(path);
    return path_beside(from, name, err);
}

/* The real path of the longest prefix that exists. So an error about a file outside the model's
 * folder does not reveal whether that file is there. */
static char *real_start_of(const char *path)
{
    char *start = strdup(path), *real = NULL;
    while (start && !(real = realpath(start[0] ? start : "/", NULL))) {
        char *slash = strrchr(start, '/');
        if (!slash) {
            real = realpath(".", NULL);
            break;
        }
        *slash = '\0';
    }
    free(start);
    return real;
}

bool named_file_check_inside(const char *model, const char *path, Error *err)
{
    char *folder = path_beside(model, ".", err);
    char *root = folder ? real_start_of(folder) : NULL, *real = real_start_of(path);
    const size_t length = root ? strlen(root) : 0;
    const bool inside = root && real && strncmp(real, root, length) == 0 &&
                        (length == 1 || real[length] == '/' || real[length] == '\0');
    free(folder);
    free(root);
    free(real);
    return inside || error_set(err,
                               "%s lies outside the model's folder; move it in, or pass "
                               "--allow-outside-files",
                               path);
}

static char *resolve_allowed(const char *model, const char *from, const char *name,
                             bool allow_outside, Error *err)
{
    char *path = named_file_resolve(from, name, err);
    if (!path || allow_outside || named_file_check_inside(model, path, err))
        return path;
    free(path);
    return NULL;
}

char *named_file_search(const char *model, const char *from, const char *name, bool allow_outside,
                        Error *err)
{
    /* A longer name cannot be a path, and would make this quadratic search slow. */
    for (const char *tail = strlen(name) < PATH_MAX ? name : ""; *tail;) {
        char *path = resolve_allowed(model, from, tail, allow_outside, err);
        if (path && file_exists(path))
            return path;
        free(path);
        tail += strcspn(tail, "/\\");
        tail += strspn(tail, "/\\");
    }
    return resolve_allowed(model, from, name, allow_outside, err);
}
