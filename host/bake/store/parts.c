#include "bake/store/parts.h"

#include "bake/store/key.h"
#include "base/memory.h"
#include "device/source.h"

#include <dirent.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const char INFIX[] = ".shard-";

char *part_path(const PartSet *set, uint32_t index, Error *err)
{
    return memory_format(err, "%s%s%u-of-%u", set->bake_path, INFIX, index, set->count);
}

/* A part holds the kernels' working state, which only the same kernels can read. */
ArchiveLabel part_label(const PartSet *set, uint32_t index)
{
    ArchiveLabel label = {{'M', 'X', 'L', 'S', 'H', 'R', 'D', '\n'}, 1, BAKER_REVISION, set->key};
    const uint32_t place[] = {index, set->count};
    HASH_VALUE(&label.key, place);
    for (const EmbeddedFile *file = EMBEDDED_FILES; file->path; file++)
        if (strstr(file->path, "bake/") || strstr(file->path, "trace/"))
            hash_text(&label.key, file->text);
    return label;
}

bool part_open(const PartSet *set, uint32_t index, Archive *archive, Error *err)
{
    *archive = (Archive){0};
    const ArchiveLabel label = part_label(set, index);
    char *path = part_path(set, index, err);
    const bool ok = path && archive_open(archive, path, &label, err);
    free(path);
    return ok;
}

bool part_is_valid(const PartSet *set, uint32_t index)
{
    Archive archive;
    const bool valid = part_open(set, index, &archive, &(Error){0});
    archive_free(&archive);
    return valid;
}

static DIR *open_folder_of(const char *path)
{
    char *name = path_beside(path, ".", &(Error){0});
    DIR *folder = name ? opendir(name) : NULL;
    free(name);
    return folder;
}

/* The name of the folder's next file that a shard of this bake made, or NULL. */
static const char *next_shard_file(DIR *folder, const char *bake_path)
{
    const char *stem = path_file_name(bake_path);
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        if (strncmp(entry->d_name, stem, strlen(stem)) == 0 &&
            strncmp(entry->d_name + strlen(stem), INFIX, strlen(INFIX)) == 0)
            return entry->d_name;
    return NULL;
}

void parts_remove(const char *bake_path)
{
    DIR *folder = open_folder_of(bake_path);
    if (!folder)
        return;
    for (const char *name; (name = next_shard_file(folder, bake_path));)
        unlinkat(dirfd(folder), name, 0);
    closedir(folder);
}

/* One number of shards, and how many of its parts have a file. */
typedef struct {
    uint32_t count, present;
} Split;

enum { MOST_SPLITS = 32, MOST_SHARDS = 1 << 20 };

static int fullest_first(const void *first, const void *second)
{
    const Split *a = first, *b = second;
    const int64_t lead = (int64_t)b->present * a->count - (int64_t)a->present * b->count;
    return lead ? (lead > 0) - (lead < 0) : (int)a->count - (int)b->count;
}

static size_t list_splits(const char *bake_path, Split splits[MOST_SPLITS])
{
    size_t found = 0;
    DIR *folder = open_folder_of(bake_path);
    for (const char *name; (name = next_shard_file(folder, bake_path));) {
        char *end;
        const unsigned long count = strtoul(strrchr(name, '-') + 1, &end, 10);
        if (*end || count == 0 || count > MOST_SHARDS)
            continue;
        size_t i = 0;
        while (i < found && splits[i].count != count)
            i++;
        if (i == found && found < MOST_SPLITS)
            splits[found++] = (Split){(uint32_t)count, 0};
        if (i < found)
            splits[i].present++;
    }
    if (folder)
        closedir(folder);
    qsort(splits, found, sizeof *splits, fullest_first);
    return found;
}

/* Rising numbers as "0,2-5", which is how a scheduler takes the tasks to run again. */
typedef struct {
    char text[1024];
    size_t run_start; /* in the text */
    uint32_t first, last;
} Ranges;

static void ranges_add(Ranges *ranges, uint32_t number)
{
    if (!ranges->text[0] || number != ranges->last + 1) {
        ranges->run_start = strlen(ranges->text);
        ranges->first = number;
    }
    ranges->last = number;
    char *end = ranges->text + ranges->run_start;
    const size_t room = sizeof ranges->text - ranges->run_start;
    const char *comma = ranges->run_start ? "," : "";
    if (room < 32 && end[-1] != '.')
        snprintf(end, room, ",...");
    else if (room >= 32 && ranges->first == number)
        snprintf(end, room, "%s%u", comma, number);
    else if (room >= 32)
        snprintf(end, room, "%s%u-%u", comma, ranges->first, number);
}

static bool check_set(const PartSet *set, bool *is_damaged, Error *err)
{
    Ranges missing = {0}, damaged = {0};
    Error cause = {0};
    for (uint32_t i = 0; i < set->count; i++) {
        char *path = part_path(set, i, err);
        if (!path)
            return false;
        Archive archive = {0};
        if (!file_exists(path))
            ranges_add(&missing, i);
        else if (!part_open(set, i, &archive, &cause))
            ranges_add(&damaged, i);
        archive_free(&archive);
        free(path);
    }
    *is_damaged = !missing.text[0] && damaged.text[0];
    return !(missing.text[0] || damaged.text[0]) ||
           error_set(err, "%s: of its %u parts%s%s%s%s%s%.200s%s; bake those with --shard I/%u",
                     set->bake_path, set->count, missing.text[0] ? ", missing: " : "", missing.text,
                     damaged.text[0] ? ", damaged: " : "", damaged.text,
                     damaged.text[0] ? " (" : "", cause.message, damaged.text[0] ? ")" : "",
                     set->count);
}

bool parts_find(PartSet *set, bool *is_damaged, Error *err)
{
    Split splits[MOST_SPLITS];
    const size_t found = list_splits(set->bake_path, splits);
    *is_damaged = false;
    if (found == 0)
        return error_set(err,
                         "%s: there are no parts to merge; run each --shard I/N with the same "
                         "scene, --mode, --profile and --bake",
                         set->bake_path);
    for (size_t i = 0; i < found && (i == 0 || splits[i].present == splits[i].count); i++) {
        set->count = splits[i].count;
        if (i == 0 ? check_set(set, is_damaged, err) : check_set(set, &(bool){0}, &(Error){0}))
            return true;
    }
    return false;
}
