#include "support/scratch.h"

#include "base/file.h"
#include "base/memory.h"
#include "support/check.h"

#include <stdio.h>
#include <string.h>

static char folder[1024];
static char **paths;
static size_t path_count, path_capacity;

static void remove_folder(void) { tree_remove(folder); }

static const char *kept_path(const char *parent, const char *name)
{
    Error err;
    require_ok(RESERVE(paths, path_capacity, path_count + 1, &err), err);
    paths[path_count] = memory_format(&err, "%s/%s", parent, name);
    require_ok(paths[path_count], err);
    return paths[path_count++];
}

const char *scratch_path(const char *name)
{
    if (!folder[0]) {
        const char *parent = getenv("TMPDIR");
        snprintf(folder, sizeof folder, "%s/mixlight-test-XXXXXX", parent ? parent : "/tmp");
        require(mkdtemp(folder));
        atexit(remove_folder);
    }
    return kept_path(folder, name);
}

const char *scratch_write(const char *name, const char *text)
{
    Error err;
    const char *path = scratch_path(name);
    require_ok(file_write(path, &(Span){text, strlen(text)}, 1, &err), err);
    return path;
}

const char *scratch_write_json(const char *name, const char *format, ...)
{
    char *text;
    va_list args;
    va_start(args, format);
    const int length = vasprintf(&text, format, args);
    va_end(args);
    require(length >= 0);
    for (char *quote = strchr(text, '\''); quote; quote = strchr(quote, '\''))
        *quote = '"';
    const char *path = scratch_write(name, text);
    free(text);
    return path;
}

const char *data_path(const char *name)
{
    const char *data = getenv("MIXLIGHT_DATA");
    if (!data)
        check_fail(__FILE__, __LINE__, "MIXLIGHT_DATA is not set; run make test-data DATA=folder");
    return kept_path(data, name);
}
