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

/* The same, and waits for the disk, so that the file outlasts a power cut. */
bool file_write_durably(const char *path, const Span *parts, size_t part_count, Error *err);

/* A short text in a file's extended attribute. Some file systems have none. */
typedef struct {
    char text[64];
    bool is_attached;
} FileLabel;

/* The label is there when the file appears. If it cannot be attached, the file is still written. */
bool file_write_labelled(const char *path, const Span *parts, size_t part_count, FileLabel *label,
                         Error *err);
FileLabel file_label(const char *path);

typedef struct {
    void (*on_read)(void *user, const char *path, Span bytes); /* called from any thread */
    void *user;
} FileListener;

/* Passes every file that this process reads to the listener, until it is set to NULL. That is how a
 * command finds all the inputs of a scene, whichever readers load them. */
void file_listen(const FileListener *listener);

/* Removes a file, or a folder with all that it holds, as far as it can. Links are not followed. */
void tree_remove(const char *path);

bool file_exists(const char *path);
bool folder_create(const char *path, Error *err);
bool folder_create_for(const char *file, Error *err);

/* `name` as seen from the folder that holds `file`. An absolute name stays as it is. */
char *path_beside(const char *file, const char *name, Error *err);
const char *path_file_name(const char *path);
/* `extension` includes the dot. Letter case is ignored. */
bool path_has_extension(const char *path, const char *extension);
/* `name` under $XDG_CACHE_HOME/mixlight, or under ~/.cache/mixlight. */
char *path_in_cache(const char *name, Error *err);
