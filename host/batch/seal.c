#include "batch/seal.h"

#include "base/memory.h"

#include <fcntl.h>
#include <libdeflate.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const size_t MAX_FILE_BYTES = (size_t)4 << 30; /* more than the largest frame has */

void hash_contents(Hash *hash, const Span *parts, size_t part_count)
{
    uint64_t size = 0;
    uint32_t checksum = 0;
    for (size_t i = 0; i < part_count; i++) {
        size += parts[i].size;
        if (parts[i].size > 0)
            checksum = libdeflate_crc32(checksum, parts[i].data, parts[i].size);
    }
    HASH_VALUE(hash, size);
    HASH_VALUE(hash, checksum);
}

bool hash_file(Hash *hash, const char *path)
{
    Bytes file;
    if (!file_read(path, MAX_FILE_BYTES, &file, &(Error){0}))
        return false;
    hash_contents(hash, &(Span){file.data, file.size}, 1);
    free(file.data);
    return true;
}

Seals seals_of(Hash recipe)
{
    char text[HASH_TEXT_SIZE], name[64];
    hash_format(recipe, text);
    snprintf(name, sizeof name, "frames/%s", text);
    return (Seals){.ledger_path = path_in_cache(name, &(Error){0})};
}

void seals_free(Seals *seals)
{
    free(seals->ledger_path);
    free(seals->listed);
    *seals = (Seals){0};
}

/* The line break comes first, so that a line which was cut short spoils no other. */
static bool append_to_ledger(const char *path, const char *seal)
{
    const int file = folder_create_for(path, &(Error){0})
                         ? open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666)
                         : -1;
    if (file < 0)
        return false;
    const bool ok = dprintf(file, "\n%s", seal) == HASH_TEXT_SIZE;
    return close(file) == 0 && ok;
}

bool seals_write_file(const Seals *seals, const char *path, Hash inputs, const Span *parts,
                      size_t part_count, Error *err)
{
    FileLabel label = {0};
    hash_contents(&inputs, parts, part_count);
    hash_format(inputs, label.text);
    if (!file_write_labelled(path, parts, part_count, &label, err))
        return false;
    if (!label.is_attached && seals->ledger_path)
        (void)append_to_ledger(seals->ledger_path, label.text);
    return true;
}

static int compare_seals(const void *first, const void *second) { return strcmp(first, second); }

void seals_read_ledger(Seals *seals)
{
    Error unused;
    Bytes ledger;
    if (!seals->ledger_path || !file_read(seals->ledger_path, MAX_FILE_BYTES, &ledger, &unused))
        return;
    if (ALLOCATE(seals->listed, ledger.size / HASH_TEXT_SIZE + 1, &unused)) {
        char *rest = (char *)ledger.data;
        for (const char *line; (line = strsep(&rest, "\n"));)
            if (strlen(line) == HASH_TEXT_SIZE - 1)
                memcpy(seals->listed[seals->listed_count++], line, HASH_TEXT_SIZE);
        qsort(seals->listed, seals->listed_count, HASH_TEXT_SIZE, compare_seals);
    }
    free(ledger.data);
}

bool seals_verify(const Seals *seals, const char *path, Hash inputs)
{
    char seal[HASH_TEXT_SIZE];
    if (!hash_file(&inputs, path))
        return false;
    hash_format(inputs, seal);
    return strcmp(file_label(path).text, seal) == 0 ||
           (seals->listed &&
            bsearch(seal, seals->listed, seals->listed_count, HASH_TEXT_SIZE, compare_seals));
}
