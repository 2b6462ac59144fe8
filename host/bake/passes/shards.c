#include "bake/passes/shards.h"

#include "base/memory.h"

/* The other buffers are needed only for tracing. */
static const State KEPT[] = {STATE_SUBTEXELS, STATE_TEXELS,   STATE_LINKS,
                             STATE_PROBES,    LAYER_BAKED,    LAYER_BAKED_DIRECTION,
                             LAYER_DIRECTION, LAYER_COLOR,    LAYER_MASK,
                             LAYER_MASK + 1,  LAYER_MASK + 2, LAYER_MASK + 3};

static bool pass_probes(Archive *archive, GpuProbe *probes, size_t count, size_t shard,
                        size_t shard_count)
{
    bool ok = true;
    for (size_t i = shard * TILE_TEXELS; ok && i < count; i += shard_count * TILE_TEXELS)
        ok = archive_bytes(archive, probes + i, min_size(TILE_TEXELS, count - i) * sizeof *probes);
    return ok;
}

/* `whole` is the host's copy of the state's buffer. */
static bool pass_share(const Baker *baker, Archive *archive, State state, uint8_t *whole,
                       size_t shard, size_t shard_count)
{
    const size_t bytes = baker->state[state].bytes, texels = baker_texel_count(baker);
    if (state == STATE_PROBES)
        return pass_probes(archive, (GpuProbe *)whole, bytes / sizeof(GpuProbe), shard,
                           shard_count);
    const size_t columns = baker->atlas_width / TILE_SIDE;
    bool ok = true;
    for (size_t tile = shard; ok && bytes > 0 && tile < texels / TILE_TEXELS; tile += shard_count)
        for (size_t row = 0; ok && row < TILE_SIDE; row++) {
            const size_t y = tile / columns * TILE_SIDE + row, x = tile % columns * TILE_SIDE;
            ok = archive_bytes(archive, whole + (y * baker->atlas_width + x) * (bytes / texels),
                               TILE_SIDE * (bytes / texels));
        }
    return ok;
}

static Hash device_digest(const Baker *baker)
{
    Hash hash = {0};
    baker_hash_device(baker, &hash);
    return hash;
}

bool shard_save(const Baker *baker, const PartSet *set, Error *err)
{
    const ArchiveLabel label = part_label(set, baker->shard);
    Hash device = device_digest(baker);
    Archive archive;
    bool ok = archive_begin(&archive, &label, err) && ARCHIVE_VALUE(&archive, device);
    for (size_t i = 0; ok && i < COUNT_OF(KEPT); i++) {
        const Buffer *buffer = &baker->state[KEPT[i]];
        uint8_t *whole;
        ok = ALLOCATE(whole, buffer->bytes, err) &&
             buffer_read(baker->trace.device, buffer, 0, buffer->bytes, whole, err) &&
             pass_share(baker, &archive, KEPT[i], whole, baker->shard, set->count);
        free(whole);
    }
    char *path = ok ? part_path(set, baker->shard, err) : NULL;
    ok = path && archive_save(&archive, path);
    free(path);
    archive_free(&archive);
    return ok;
}

static bool read_part(const Baker *baker, const PartSet *set, uint32_t shard, uint8_t **wholes,
                      Hash *device, Error *err)
{
    Archive archive;
    bool ok = part_open(set, shard, &archive, err) && ARCHIVE_VALUE(&archive, *device);
    for (size_t i = 0; ok && i < COUNT_OF(KEPT); i++)
        ok = pass_share(baker, &archive, KEPT[i], wholes[i], shard, set->count);
    ok = ok && archive_require(&archive, archive.position == archive.size);
    archive_free(&archive);
    return ok || error_context(err, "%s: part %u of %u", set->bake_path, shard, set->count);
}

bool shards_join(Baker *baker, const PartSet *set, Error *err)
{
    const Observer *observer = baker->options->observer;
    const Hash ours = device_digest(baker);
    uint8_t *wholes[COUNT_OF(KEPT)] = {0};
    uint32_t foreign = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(KEPT); i++)
        ok = ALLOCATE(wholes[i], baker->state[KEPT[i]].bytes, err);
    for (uint32_t shard = 0; ok && shard < set->count; shard++) {
        Hash theirs;
        ok = observer_progress(observer, "merging", (double)shard / set->count, err) &&
             read_part(baker, set, shard, wholes, &theirs, err);
        foreign += ok && !hash_equal(theirs, ours);
    }
    for (size_t i = 0; i < COUNT_OF(KEPT); i++) {
        const Buffer *buffer = &baker->state[KEPT[i]];
        ok = ok && buffer_write(baker->trace.device, buffer, 0, buffer->bytes, wholes[i], err);
        free(wholes[i]);
    }
    if (ok && foreign > 0)
        observer_warn(observer,
                      "%u of %u parts come from another device or driver, so this bake may differ "
                      "slightly from one made on a single device",
                      foreign, set->count);
    return ok;
}
