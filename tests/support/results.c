#include "support/results.h"

#include "base/memory.h"
#include "support/check.h"

#include <dirent.h>
#include <string.h>
#include <unistd.h>

Bytes kept_file(const char *path)
{
    static Bytes *files;
    static size_t count, capacity;
    Error err;
    require_ok(RESERVE(files, capacity, count + 1, &err), err);
    require_ok(file_read(path, SIZE_MAX, &files[count], &err), err);
    return files[count++];
}

const char *kept_text(const char *path) { return (const char *)kept_file(path).data; }

const Json *kept_json(const char *text)
{
    static JsonDocument documents[256];
    static size_t count;
    Error err;
    require(count < COUNT_OF(documents));
    require_ok(json_parse("the output", (Span){text, strlen(text)}, &documents[count], &err), err);
    return documents[count++].root;
}

const Json *kept_json_file(const char *path) { return kept_json(kept_text(path)); }

void wait_for_file(const char *path)
{
    for (int polls = 0; polls < 100000 && !file_exists(path); polls++)
        usleep(1000);
}

bool same_files(const char *first, const char *second)
{
    const Bytes a = kept_file(first), b = kept_file(second);
    return a.size == b.size && memcmp(a.data, b.data, a.size) == 0;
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

const Json *report_context(const char *path)
{
    return member(kept_json_file(path), "context", JSON_OBJECT);
}

const Json *report_row(const Json *report, const char *name)
{
    const Json *rows = member(report, "benchmarks", JSON_ARRAY);
    for (size_t i = 0; i < rows->count; i++)
        if (strcmp(member(rows->items[i], "name", JSON_STRING)->text, name) == 0)
            return rows->items[i];
    return NULL;
}
