/* The container of stored bakes and checkpoints: a header, a checksum, and a body that one
 * function both writes and reads, so that the two cannot drift apart. */
#pragma once

#include "base/file.h"
#include "base/hash.h"

typedef struct {
    char magic[8];
    uint32_t version, revision; /* of the format, and of the baker */
    Hash key;
} ArchiveLabel;

enum { ANY_REVISION = 0 };

typedef struct {
    bool reading;
    uint32_t revision; /* as the file has it */
    uint8_t *data;     /* the whole file */
    size_t size, capacity, position;
    Error *err;
} Archive;

/* Either may fail and still need archive_free. Opening checks the checksum, and the label, which
 * may allow ANY_REVISION. */
bool archive_begin(Archive *archive, const ArchiveLabel *label, Error *err);
bool archive_open(Archive *archive, const char *path, const ArchiveLabel *label, Error *err);

/* The next `size` bytes of the body, to fill or to read; valid until the next call. */
void *archive_span(Archive *archive, size_t size);

/* Copies to or from the body. */
bool archive_bytes(Archive *archive, void *bytes, size_t size);
#define ARCHIVE_VALUE(archive, value) archive_bytes(archive, &(value), sizeof(value))

/* Stored as 64 bits. Reading refuses more items than there are bytes left. */
bool archive_count(Archive *archive, size_t *count);

/* Reading allocates the array whose pointer is at `array_address`. */
bool archive_array(Archive *archive, void *array_address, size_t count, size_t size);
#define ARCHIVE_ARRAY(archive, pointer, count)                                                     \
    archive_array(archive, &(pointer), count, sizeof *(pointer))

/* Fails with a message that says the contents make no sense. */
bool archive_require(Archive *archive, bool condition);

bool archive_save(Archive *archive, const char *path);
void archive_free(Archive *archive);
