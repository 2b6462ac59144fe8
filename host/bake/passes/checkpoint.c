#include "bake/passes/checkpoint.h"

#include "bake/store/archive.h"
#include "bake/store/key.h"
#include "device/source.h"

#include <string.h>

/* Other devices and other kernels round differently, and a bake must not be a mixture. */
static ArchiveLabel label_of(const Baker *baker)
{
    ArchiveLabel label = {{'M', 'X', 'L', 'P', 'A', 'R', 'T', '\n'}, 1, BAKER_REVISION, baker->key};
    const uint32_t share[] = {baker->shard, baker->shard_count};
    HASH_VALUE(&label.key, share);
    baker_hash_device(baker, &label.key);
    for (const EmbeddedFile *file = EMBEDDED_FILES; file->path; file++)
        hash_text(&label.key, file->text);
    for (int i = 0; i < STATE_COUNT; i++)
        HASH_VALUE(&label.key, baker->state[i].bytes);
    return label;
}

static bool pass_state(Baker *baker, Archive *archive, Place *place)
{
    Device *device = baker->trace.device;
    bool ok = ARCHIVE_VALUE(archive, *place);
    for (const Buffer *buffer = baker->state; ok && buffer < baker->state + STATE_COUNT; buffer++) {
        if (buffer->bytes == 0)
            continue;
        void *bytes = archive_span(archive, buffer->bytes);
        ok = bytes && (archive->reading
                           ? buffer_write(device, buffer, 0, buffer->bytes, bytes, archive->err)
                           : buffer_read(device, buffer, 0, buffer->bytes, bytes, archive->err));
    }
    return ok;
}

void checkpoint_save(Baker *baker)
{
    const ArchiveLabel label = label_of(baker);
    Archive archive;
    Error err;
    if (!archive_begin(&archive, &label, &err) ||
        !pass_state(baker, &archive, &baker->schedule.place) ||
        !archive_save(&archive, baker->checkpoint_path)) {
        observer_warn(baker->options->observer, "this bake cannot be resumed if interrupted: %s",
                      err.message);
        baker->schedule.saving = false;
    }
    archive_free(&archive);
}

bool checkpoint_restore(Baker *baker, bool *resumed, Error *err)
{
    const ArchiveLabel label = label_of(baker);
    Archive archive;
    *resumed = archive_open(&archive, baker->checkpoint_path, &label, &(Error){0});
    archive.err = err;
    const bool ok = !*resumed || pass_state(baker, &archive, &baker->schedule.resume_at);
    archive_free(&archive);
    return ok;
}
