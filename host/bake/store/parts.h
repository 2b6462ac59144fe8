/* The files that the shards of a bake leave beside where it will be stored. */
#pragma once

#include "bake/store/archive.h"

typedef struct {
    const char *bake_path;
    Hash key;       /* the bake's */
    uint32_t count; /* of shards */
} PartSet;

char *part_path(const PartSet *set, uint32_t index, Error *err);
ArchiveLabel part_label(const PartSet *set, uint32_t index);

/* May fail and still need archive_free. */
bool part_open(const PartSet *set, uint32_t index, Archive *archive, Error *err);
bool part_is_valid(const PartSet *set, uint32_t index);

/* Sets `count` to that of a whole and valid set. Where there is none, fails, names what the fullest
 * set lacks, and sets `is_damaged` if all its files are there. */
bool parts_find(PartSet *set, bool *is_damaged, Error *err);

/* Removes the parts of every split, and the shards' checkpoints. */
void parts_remove(const char *bake_path);
