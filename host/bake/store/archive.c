#include "bake/store/archive.h"

#include "base/memory.h"

#include <string.h>

typedef struct {
    ArchiveLabel label;
    Hash checksum; /* of the revision and the body */
} Header;

static Hash body_checksum(const Archive *archive)
{
    Hash hash = {.low = archive->revision};
    hash_bytes(&hash, archive->data + sizeof(Header), archive->size - sizeof(Header));
    return hash;
}

bool archive_begin(Archive *archive, const ArchiveLabel *label, Error *err)
{
    *archive = (Archive){.revision = label->revision, .err = err};
    Header header = {.label = *label};
    return ARCHIVE_VALUE(archive, header);
}

bool archive_open(Archive *archive, const char *path, const ArchiveLabel *label, Error *err)
{
    *archive = (Archive){.reading = true, .err = err};
    Bytes file;
    if (!file_read(path, SIZE_MAX / 2, &file, err))
        return false;
    archive->data = file.data;
    archive->size = file.size;
    Header header;
    if (!ARCHIVE_VALUE(archive, header) ||
        memcmp(header.label.magic, label->magic, sizeof label->magic) != 0)
        return error_set(err, "it does not start as such a file does");
    if (header.label.version != label->version)
        return error_set(err, "it has format version %u, and this mixlight reads version %u",
                         header.label.version, label->version);
    archive->revision = header.label.revision;
    if (label->revision != ANY_REVISION && archive->revision != label->revision)
        return error_set(err, "it was made by another version of the baker");
    if (!hash_equal(header.label.key, label->key))
        return error_set(err, "it was made from other inputs");
    return hash_equal(header.checksum, body_checksum(archive)) ||
           error_set(err, "it is truncated or corrupt");
}

bool archive_require(Archive *archive, bool condition)
{
    return condition || error_set(archive->err, "its contents are inconsistent");
}

void *archive_span(Archive *archive, size_t size)
{
    if (archive->reading) {
        if (!archive_require(archive, size <= archive->size - archive->position))
            return NULL;
    } else {
        if (!RESERVE(archive->data, archive->capacity, archive->size + size, archive->err))
            return NULL;
        archive->size += size;
    }
    archive->position += size;
    return archive->data + archive->position - size;
}

bool archive_bytes(Archive *archive, void *bytes, size_t size)
{
    void *span = archive_span(archive, size);
    if (span && size > 0)
        memcpy(archive->reading ? bytes : span, archive->reading ? span : bytes, size);
    return span != NULL;
}

bool archive_count(Archive *archive, size_t *count)
{
    uint64_t stored = *count;
    if (!ARCHIVE_VALUE(archive, stored) ||
        !archive_require(archive, !archive->reading || stored <= archive->size - archive->position))
        return false;
    *count = (size_t)stored;
    return true;
}

bool archive_array(Archive *archive, void *array_address, size_t count, size_t size)
{
    void *array;
    if (archive->reading) {
        if (!archive_require(archive, count <= (archive->size - archive->position) / size) ||
            !(array = memory_array(count, size, archive->err)))
            return false;
        memcpy(array_address, &array, sizeof array);
    }
    memcpy(&array, array_address, sizeof array);
    return archive_bytes(archive, array, count * size);
}

bool archive_save(Archive *archive, const char *path)
{
    const Hash checksum = body_checksum(archive);
    memcpy(archive->data + offsetof(Header, checksum), &checksum, sizeof checksum);
    return file_write_durably(path, &(Span){archive->data, archive->size}, 1, archive->err);
}

void archive_free(Archive *archive)
{
    free(archive->data);
    *archive = (Archive){0};
}
