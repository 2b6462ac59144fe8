/* The fragment lists of multisampling, for the opaque frame and for each blended layer. */
#include "base/memory.h"
#include "render/stages/stages.h"

#include <float.h>
#include <string.h>

/* Kernels find a run's cell in floats, which is exact up to here. */
static const size_t MAX_FRAGMENTS = (size_t)CELL_PIXELS << 22;

bool fragments_create(const Renderer *r, Fragments *f, Error *err)
{
    if (!r->coverage_samples)
        return true;
    const size_t plane = (size_t)r->film.sampled.pixel_count * sizeof(uint32_t);
    const size_t most_tiles = r->film.sampled.pixel_count / CELL_PIXELS;
    return buffer_create(r->device, "coverage samples", r->coverage_samples * plane, NULL,
                         &f->sample_depths, err) &&
           buffer_create(r->device, "coverage samples", r->coverage_samples * plane, NULL,
                         &f->sample_ids, err) &&
           buffer_create(r->device, "owners of samples",
                         r->film.sampled.pixel_count / device_info(r->device)->lanes, NULL,
                         &f->patch_owners, err) &&
           buffer_create(r->device, "owners of samples", plane, NULL, &f->owners, err) &&
           buffer_create(r->device, "fragments per tile", most_tiles * sizeof(uint32_t), NULL,
                         &f->tile_fragments, err);
}

RasterTarget fragments_target(const Renderer *r, const Fragments *f, RasterTarget target)
{
    target.sample_depths = f->sample_depths;
    target.sample_ids = f->sample_ids;
    target.patch_owners = f->patch_owners;
    target.owners = f->owners;
    target.tile_fragments = f->tile_fragments;
    target.smoothing = r->multisampling.smoothing;
    target.keeps_all_samples = r->blending.list.count > 0;
    return target;
}

/* Replaces each tile's count by the sum of those before it. */
static bool find_starts(Device *device, size_t tile_count, Fragments *f, Error *err)
{
    const size_t bytes = tile_count * sizeof(uint32_t);
    uint32_t *tiles;
    bool ok = ALLOCATE(tiles, tile_count, err) &&
              buffer_read(device, &f->tile_fragments, 0, bytes, tiles, err);
    f->count = 0;
    for (size_t i = 0; ok && i < tile_count; i++) {
        const uint32_t count = tiles[i];
        tiles[i] = (uint32_t)f->count;
        f->count += count;
    }
    ok = ok &&
         (f->count <= MAX_FRAGMENTS ||
          error_set(err, "the frame's edges have %zu fragments; the limit is %zu", f->count,
                    MAX_FRAGMENTS)) &&
         buffer_write(device, &f->tile_fragments, 0, bytes, tiles, err);
    free(tiles);
    return ok;
}

size_t fragments_capacity(const Fragments *f)
{
    return (size_t)1 << bits_to_count(f->extent.pixel_count);
}

/* The last cell is filled up with entries that show nothing. */
static bool reserve_list(const Renderer *r, Fragments *f, Error *err)
{
    f->extent = extent_of(CELL_SIDE, (uint32_t)divide_up(f->count, CELL_SIDE));
    const size_t capacity = fragments_capacity(f), word = sizeof(uint32_t);
    const size_t last = (f->extent.pixel_count - CELL_PIXELS) * word;
    const float far_away = -FLT_MAX;
    uint32_t no_depth;
    memcpy(&no_depth, &far_away, sizeof no_depth);
    return visibility_reserve(r, capacity, &f->list, err) &&
           buffer_reserve(r->device, "fragments", 2 * capacity * word, &f->positions, err) &&
           buffer_reserve(r->device, "fragments", 2 * capacity * word, &f->colors, err) &&
           buffer_fill(r->device, &f->list.depths, last, CELL_PIXELS * word, no_depth, err) &&
           buffer_fill(r->device, &f->list.ids, last, CELL_PIXELS * word, NO_TRIANGLE, err) &&
           buffer_fill(r->device, &f->positions, 2 * last, word * 2 * CELL_PIXELS, 0, err);
}

bool fragments_list(const Renderer *r, const Rasteriser *rasteriser, Fragments *f, Error *err)
{
    const size_t tiles =
        rasteriser_tile_count(rasteriser, visibility_target(r, &r->visibility).window);
    const TileLayout layout = rasteriser->layout;
    return find_starts(r->device, tiles, f, err) &&
           (f->count == 0 ||
            (reserve_list(r, f, err) &&
             LAUNCH(r->multisampling.list_fragments, tiles, layout.items, err,
                    ARG_VALUE(r->film.sampled), ARG_UINT(layout.width / CELL_SIDE),
                    ARG_UINT(layout.height / CELL_SIDE), ARG_GROUP(COVERAGE_ARGUMENTS, *f),
                    ARG_BUFFER(r->raster.geometry.buffers.clusters), ARG_BUFFER(f->list.depths),
                    ARG_BUFFER(f->list.ids), ARG_BUFFER(f->positions))));
}

#define ARG_SHADED(fragments)                                                                      \
    ARG_BUFFER((fragments)->patch_owners), ARG_BUFFER((fragments)->owners),                        \
        ARG_BUFFER((fragments)->sample_ids), ARG_BUFFER((fragments)->colors),                      \
        ARG_UINT((fragments)->extent.pixel_count)

bool fragments_resolve(const Renderer *r, const Fragments *next, Error *err)
{
    const Fragments none = {0}, *from = &r->multisampling.fragments;
    const Fragments *to = next && next->count ? next : &none;
    return from->count + to->count == 0 ||
           LAUNCH_RUNS(r->multisampling.resolve_fragments, r->device, r->film.sampled, err,
                       ARG_VALUE(r->film.sampled), ARG_SHADED(from), ARG_SHADED(to),
                       ARG_BUFFER(r->film.colors));
}

void fragments_free(Fragments *fragments)
{
    GROUP_FREE(COVERAGE_ARGUMENTS, *fragments);
    visibility_free(&fragments->list);
    buffer_free(&fragments->positions);
    buffer_free(&fragments->colors);
}
