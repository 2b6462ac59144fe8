#include "bake/store/store.h"

#include "bake/store/archive.h"
#include "bake/store/soundness.h"
#include "base/memory.h"

enum { FORMAT_VERSION = 1, HAS_MASK = 1, HAS_DIRECTION = 2 };

_Static_assert(sizeof(Placement) == 24 && sizeof(Probe) == 164,
               "these structs are stored as they are: a change needs a new format version");

static ArchiveLabel label_of(const Bake *bake)
{
    return (ArchiveLabel){{'M', 'X', 'L', 'B', 'A', 'K', 'E', '\n'}, FORMAT_VERSION, 0, bake->key};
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
                                          placement->atlas < unwrap->atlas_count &&
                                          unwrap->layouts[placement->layout].triangle_count ==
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
            (lightmap->mask ? HAS_MASK : 0) | (lightmap->direction ? HAS_DIRECTION : 0);
        ok = archive_require(archive,
                             values > 0 && (lightmap->width | lightmap->height) < 1u << 20) &&
             ARCHIVE_VALUE(archive, layers) && ARCHIVE_ARRAY(archive, lightmap->color, values) &&
             (!(layers & HAS_MASK) || ARCHIVE_ARRAY(archive, lightmap->mask, values)) &&
             (!(layers & HAS_DIRECTION) || ARCHIVE_ARRAY(archive, lightmap->direction, values));
    }
    return ok;
}

static bool pass_probes(Archive *archive, ProbeSet *set)
{
    ProbeGrid *grid = &set->grid;
    bool ok = ARCHIVE_VALUE(archive, set->spacing) && ARCHIVE_VALUE(archive, grid->size);
    for (int axis = 0; ok && axis < 3; axis++)
        ok = ARCHIVE_ARRAY(archive, grid->planes[axis], grid->size[axis]);
    return ok && archive_count(archive, &set->count) &&
           archive_require(archive, (double)grid->size[0] * grid->size[1] * grid->size[2] <=
                                        (double)set->count) &&
           ARCHIVE_ARRAY(archive, set->probes, set->count);
}

static bool pass_bake(Archive *archive, const Scene *scene, Bake *bake)
{
    return pass_unwrap(archive, scene, &bake->unwrap) && pass_lightmaps(archive, bake) &&
           pass_probes(archive, &bake->probes) &&
           archive_require(archive, archive->position == archive->size);
}

bool store_write(const char *path, const Scene *scene, const Bake *bake, Error *err)
{
    const ArchiveLabel label = label_of(bake);
    Bake view = *bake;
    Archive archive;
    const bool ok = archive_begin(&archive, &label, err) && pass_bake(&archive, scene, &view) &&
                    archive_save(&archive, path);
    archive_free(&archive);
    return ok;
}

bool store_read(const char *path, const Scene *scene, Bake *bake, Error *err)
{
    const ArchiveLabel label = label_of(bake);
    Archive archive;
    const bool ok = archive_open(&archive, path, &label, err) && pass_bake(&archive, scene, bake) &&
                    archive_require(&archive, bake_is_sound(scene, bake));
    archive_free(&archive);
    return ok;
}
