/* Whole files and their paths. Returned strings and bytes are the caller's to free. */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint8_t *data; /* followed by a 0 that `size` does not count */
    size_t size;
} Bytes;

typedef struct {
    const void *data;
    size_t size;
} Span;

/* Reads a regular file of at most `size_limit` bytes. */
bool file_read(const char *path, size_t size_limit, Bytes *out, Error *err);

/* Makes missing folders, then writes the parts end to end. The file appears whole or not at all. */
bool file_write(const char *path, const Span *parts, size_t part_count, Error *err);

bool file_exists(const char *path);
bool folder_create(const char *path, Error *err);

/* `name` as seen from the folder that holds `file`. An absolute name stays as it is. */
char *path_beside(const char *file, const char *name, Error *err);
const char *path_file_name(const char *path);
/* `extension` includes the dot. Letter case is ignored. */
bool path_has_extension(const char *path, const char *extension);
/* `name` under $XDG_CACHE_HOME/mixlight, or under ~/.cache/mixlight. */
char *path_in_cache(const char *name, Error *err);
