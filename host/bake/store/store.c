#include "bake/store/store.h"

#include "bake/store/archive.h"
#include "bake/store/key.h"
#include "bake/store/validate.h"
#include "base/memory.h"
#include "unwrap/split.h"

enum { FORMAT_VERSION = 1, HAS_DIRECTION = 2, HAS_EXPONENT = 32, PROBE_BYTES = 164 };

static const uint32_t HAS_MASK[MOST_MASKS] = {1, 4, 8, 16};

_Static_assert(sizeof(Placement) == 24 && sizeof(ProbeWall) == 8,
               "they are stored as they are: a change needs a new format version");

static ArchiveLabel label_of(const Bake *bake, uint32_t revision)
{
    return (ArchiveLabel){
        {'M', 'X', 'L', 'B', 'A', 'K', 'E', '\n'}, FORMAT_VERSION, revision, bake->key};
}

/* For lists whose items own memory: the count is set only once there is an array to free. */
static bool pass_list(Archive *archive, void *array_address, size_t *count, size_t size)
{
    size_t stored = *count, capacity = 0;
    if (!archive_count(archive, &stored) ||
        (archive->reading && !memory_reserve(array_address, &capacity, stored, size, archive->err)))
        return false;
    *count = stored;
    return true;
}

static bool pass_layouts(Archive *archive, Unwrap *unwrap)
{
    bool ok = pass_list(archive, &unwrap->layouts, &unwrap->layout_count, sizeof(UvLayout));
    for (size_t i = 0; ok && i < unwrap->layout_count; i++) {
        UvLayout *layout = &unwrap->layouts[i];
        ok = ARCHIVE_VALUE(archive, layout->triangle_count) &&
             ARCHIVE_VALUE(archive, layout->chart_count) &&
             ARCHIVE_ARRAY(archive, layout->corners, (size_t)layout->triangle_count * 3) &&
             ARCHIVE_ARRAY(archive, layout->charts, layout->triangle_count);
    }
    return ok;
}

/* Only static instances are stored, and no mesh indices, so dynamic objects may come and go. */
static bool pass_placements(Archive *archive, const Scene *scene, Unwrap *unwrap)
{
    size_t wanted = 0;
    for (size_t i = 0; i < scene->instance_count; i++)
        wanted += scene->instances[i].is_static;
    size_t stored = wanted;
    if (!archive_count(archive, &stored) || !archive_require(archive, stored == wanted) ||
        (archive->reading && !ALLOCATE(unwrap->placements, scene->instance_count, archive->err)))
        return false;
    unwrap->placement_count = scene->instance_count;
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        Placement *placement = &unwrap->placements[i];
        if (archive->reading)
            placement->layout = -1;
        if (instance->is_static && !ARCHIVE_VALUE(archive, *placement))
            return false;
        if (!archive->reading || placement->layout == -1)
            continue;
        if (!archive_require(archive, (size_t)placement->layout < unwrap->layout_count &&
                                          placement->atlas < unwrap->atlas_count) ||
            !split_stored_layout(scene, i, unwrap, archive->err) ||
            !archive_require(archive, unwrap->layouts[placement->layout].triangle_count ==
                                          scene->meshes[instance->mesh].triangle_count))
            return false;
        unwrap->layouts[placement->layout].mesh = instance->mesh;
    }
    return true;
}

static bool pass_unwrap(Archive *archive, const Scene *scene, Unwrap *unwrap)
{
    UnwrapStats *stats = &unwrap->stats;
    return ARCHIVE_VALUE(archive, stats->texels_per_unit) &&
           ARCHIVE_VALUE(archive, stats->chart_count) && ARCHIVE_VALUE(archive, stats->occupancy) &&
           ARCHIVE_VALUE(archive, stats->coverage) && ARCHIVE_VALUE(archive, stats->stretch) &&
           archive_count(archive, &unwrap->atlas_count) &&
           ARCHIVE_ARRAY(archive, unwrap->atlases, unwrap->atlas_count) &&
           pass_layouts(archive, unwrap) && pass_placements(archive, scene, unwrap);
}

static bool pass_lightmaps(Archive *archive, Bake *bake)
{
    bool ok =
        !archive->reading || ALLOCATE(bake->lightmaps, bake->unwrap.atlas_count, archive->err);
    for (size_t i = 0; ok && i < bake->unwrap.atlas_count; i++) {
        Lightmap *lightmap = &bake->lightmaps[i];
        lightmap->width = bake->unwrap.atlases[i].width;
        lightmap->height = bake->unwrap.atlases[i].height;
        const size_t values = (size_t)lightmap->width * lightmap->height * 4;
        uint32_t layers =
            (lightmap->direction ? HAS_DIRECTION : 0) | (lightmap->exponent ? HAS_EXPONENT : 0);
        for (int mask = 0; mask < MOST_MASKS; mask++)
            layers |= lightmap->masks[mask] ? HAS_MASK[mask] : 0;
        ok = archive_require(archive,
                             values > 0 && (lightmap->width | lightmap->height) < 1u << 20) &&
             ARCHIVE_VALUE(archive, layers) &&
             (!(layers & HAS_EXPONENT) || ARCHIVE_VALUE(archive, lightmap->exponent)) &&
             archive_require(archive, lightmap->exponent > -100 && lightmap->exponent < 100) &&
             ARCHIVE_ARRAY(archive, lightmap->color, values);
        for (int mask = 0; ok && mask < MOST_MASKS; mask++)
            ok =
                !(layers & HAS_MASK[mask]) || ARCHIVE_ARRAY(archive, lightmap->masks[mask], values);
        ok = ok &&
             (!(layers & HAS_DIRECTION) || ARCHIVE_ARRAY(archive, lightmap->direction, values));
    }
    return ok;
}

static bool pass_probe(Archive *archive, size_t channel_count, Probe *probe)
{
    return ARCHIVE_VALUE(archive, probe->position) && ARCHIVE_VALUE(archive, probe->buried) &&
           ARCHIVE_VALUE(archive, probe->light.sh) &&
           archive_bytes(archive, probe->light.occlusion, channel_count * sizeof(float)) &&
           ARCHIVE_VALUE(archive, probe->reach);
}

static bool pass_probes(Archive *archive, const Scene *scene, ProbeSet *set)
{
    ProbeGrid *grid = &set->grid;
    bool ok = ARCHIVE_VALUE(archive, set->spacing) && ARCHIVE_VALUE(archive, grid->size);
    for (int axis = 0; ok && axis < 3; axis++)
        ok = ARCHIVE_ARRAY(archive, grid->planes[axis], grid->size[axis]);
    ok = ok && archive_count(archive, &set->count) &&
         archive_require(archive, (double)grid->size[0] * grid->size[1] * grid->size[2] <=
                                      (double)set->count) &&
         (!archive->reading ||
          (archive_require(archive, set->count <= archive->size / PROBE_BYTES) &&
           ALLOCATE(set->probes, set->count, archive->err)));
    for (size_t i = 0; ok && i < set->count; i++)
        ok = pass_probe(archive, max_size(scene->bake.mask_channels, MASK_CHANNEL_COUNT),
                        &set->probes[i]);
    return ok;
}

/* They come last, since earlier bakers stored none. */
static bool pass_walls(Archive *archive, ProbeSet *set)
{
    if (archive->reading ? archive->position == archive->size : !set->walls)
        return true;
    set->wall_count = 0;
    for (size_t i = 0; i < probe_grid_count(&set->grid); i++) {
        Probe *probe = &set->probes[i];
        uint8_t count = (uint8_t)probe->wall_count;
        if (!ARCHIVE_VALUE(archive, count))
            return false;
        if (archive->reading) {
            probe->first_wall = (uint32_t)set->wall_count;
            probe->wall_count = count;
        }
        set->wall_count += count;
    }
    return ARCHIVE_ARRAY(archive, set->walls, set->wall_count);
}

static bool pass_transport(Archive *archive, const Scene *scene, Transport *transport)
{
    GpuReceivers *receivers = transport->receivers;
    bool ok = pass_unwrap(archive, scene, &transport->unwrap) &&
              ARCHIVE_VALUE(archive, transport->source_count);
    for (int kind = 0; ok && kind < RECEIVER_KINDS; kind++)
        ok = ARCHIVE_VALUE(archive, receivers[kind].count) &&
             ARCHIVE_VALUE(archive, receivers[kind].rays);
    return ok && archive_require(archive, transport_lay_out(transport, archive->err)) &&
           ARCHIVE_ARRAY(archive, transport->sites, receivers[RECEIVER_SITES].count) &&
           ARCHIVE_ARRAY(archive, transport->surfels, receivers[RECEIVER_SURFELS].count) &&
           ARCHIVE_ARRAY(archive, transport->links, transport->link_count) &&
           ARCHIVE_ARRAY(archive, transport->direct, transport->direct_count);
}

static bool pass_bake(Archive *archive, const Scene *scene, Bake *bake)
{
    return pass_unwrap(archive, scene, &bake->unwrap) && pass_lightmaps(archive, bake) &&
           pass_probes(archive, scene, &bake->probes) &&
           (!scene->lighting.realtime_gi || pass_transport(archive, scene, &bake->transport)) &&
           pass_walls(archive, &bake->probes) &&
           archive_require(archive, archive->position == archive->size);
}

bool store_write(const char *path, const Scene *scene, const Bake *bake, Error *err)
{
    const ArchiveLabel label = label_of(bake, bake->revision);
    Bake view = *bake;
    Archive archive;
    const bool ok = archive_begin(&archive, &label, err) && pass_bake(&archive, scene, &view) &&
                    archive_save(&archive, path);
    archive_free(&archive);
    return ok;
}

bool store_read(const char *path, const Scene *scene, Bake *bake, Error *err)
{
    ArchiveLabel label = label_of(bake, ANY_REVISION);
    Archive archive;
    bool ok = archive_open(&archive, path, &label, err);
    /* Version 1 knew a bake by its name alone. */
    if (!ok && archive.revision <= VERSION_1_REVISION && !hash_equal(bake->key, bake->name)) {
        archive_free(&archive);
        label.key = bake->name;
        ok = archive_open(&archive, path, &label, err);
    }
    ok = ok && pass_bake(&archive, scene, bake) &&
         archive_require(&archive, bake_is_valid(scene, bake)) && probes_index(&bake->probes, err);
    bake->revision = archive.revision;
    archive_free(&archive);
    return ok;
}
