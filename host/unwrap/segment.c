/* Halves each smooth region until its pieces lie flat, then joins those that lie flat as one. */
#include "unwrap/segment.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "unwrap/flatten.h"

#include <string.h>

enum { MERGE_ROUNDS = 8, TRIES_PER_ROUND = 2, TRIANGLES_WORTH_THREADS = 20000 };

/* Of the smaller chart's rim. Joining along less makes sprawling charts that pack badly. */
#define LEAST_SHARED_RIM 0.12

typedef struct {
    Patch patch;
    Charts *charts; /* meanwhile a triangle's chart is an index into its region's pieces */
} Job;

typedef struct {
    uint32_t *triangles; /* NULL once merged into a later piece */
    size_t count;
    double rim;
    int tries;
} Piece;

typedef struct {
    Patch patch;
    Charts *charts;
    Piece *pieces;
    size_t piece_count, piece_capacity;
    Ranked *refused; /* keyed by pair_key */
    size_t refused_count, refused_capacity;
} Region;

/* Makes the patch a piece if it lies flat. */
static bool try_piece(Region *region, bool *flat, Error *err)
{
    Patch *patch = &region->patch;
    if (!flatten_patch(patch, region->charts->corners, flat, err))
        return false;
    if (!*flat)
        return true;
    if (!RESERVE(region->pieces, region->piece_capacity, region->piece_count + 1, err))
        return false;
    Piece *piece = &region->pieces[region->piece_count++];
    piece->count = patch->count;
    piece->triangles = memory_copy(patch->triangles, patch->count, sizeof(uint32_t), err);
    for (size_t i = 0; i < 3 * patch->count; i++) {
        const uint32_t edge = patch_corner(patch, i);
        region->charts->of_triangle[edge / 3] = region->piece_count - 1;
        if (patch_ends_at(patch, edge))
            piece->rim += surface_edge_length(patch->surface, edge);
    }
    return piece->triangles != NULL;
}

static bool divide(Region *region, uint32_t *triangles, size_t count, Error *err);

static bool divide_each_part(Region *region, uint32_t *triangles, size_t count, Error *err)
{
    Patch *patch = &region->patch;
    uint32_t *parts = NULL, *ends = NULL;
    size_t part_count = 0;
    bool ok = ALLOCATE(parts, count, err) && ALLOCATE(ends, count + 1, err);
    patch_select(patch, triangles, count);
    for (size_t i = 0; ok && i < count; i++) {
        if (!patch_holds_edge(patch, 3 * triangles[i]))
            continue;
        const uint32_t start = ends[part_count++];
        ends[part_count] = start + patch_take_connected(patch, triangles[i], parts + start);
    }
    for (size_t i = 0; ok && i < part_count; i++)
        ok = divide(region, parts + ends[i], ends[i + 1] - ends[i], err);
    free(parts);
    free(ends);
    return ok;
}

static bool divide(Region *region, uint32_t *triangles, size_t count, Error *err)
{
    bool flat;
    size_t half = 0;
    patch_select(&region->patch, triangles, count);
    if (!try_piece(region, &flat, err))
        return false;
    return flat ||
           (patch_halve(&region->patch, &half, err) && divide(region, triangles, half, err) &&
            divide_each_part(region, triangles + half, count - half, err));
}

typedef struct {
    uint32_t a, b;
} Pair;

static double pair_key(Pair pair) { return pair.a * 0x1p26 + pair.b; }

static int compare_keys(const void *left, const void *right)
{
    const Ranked *a = left, *b = right;
    return (a->key > b->key) - (a->key < b->key);
}

static bool was_refused(const Region *region, Pair pair)
{
    return region->refused_count && bsearch(&(Ranked){pair_key(pair), 0}, region->refused,
                                            region->refused_count, sizeof(Ranked), compare_keys);
}

static Pair pair_at(const Region *region, uint32_t edge)
{
    const uint32_t other = linked_edge(region->patch.links, edge);
    const uint32_t a = region->charts->of_triangle[edge / 3];
    const uint32_t b = other == NO_INDEX ? a : region->charts->of_triangle[other / 3];
    return a < b ? (Pair){a, b} : (Pair){b, a};
}

/* Lists an edge between each two pieces worth joining, those with most rim in common first. */
static size_t rank_borders(const Region *region, const uint32_t *triangles, size_t count,
                           Ranked *borders)
{
    const Surface *surface = region->patch.surface;
    size_t edge_count = 0, border_count = 0;
    for (size_t i = 0; i < 3 * count; i++) {
        const uint32_t edge = 3 * triangles[i / 3] + i % 3;
        const Pair pair = pair_at(region, edge);
        if (pair.a != pair.b)
            borders[edge_count++] = (Ranked){pair_key(pair), edge};
    }
    ranked_sort(borders, edge_count);
    for (size_t i = 0; i < edge_count;) {
        const Ranked first = borders[i];
        double length = 0; /* counted from both sides */
        for (; i < edge_count && borders[i].key == first.key; i++)
            length += surface_edge_length(surface, borders[i].index);
        const Pair pair = pair_at(region, first.index);
        const double share =
            length / 2 / min_float(region->pieces[pair.a].rim, region->pieces[pair.b].rim);
        if (share > LEAST_SHARED_RIM && !was_refused(region, pair))
            borders[border_count++] = (Ranked){-share, first.index};
    }
    ranked_sort(borders, border_count);
    return border_count;
}

static bool try_merge(Region *region, Pair pair, uint32_t *joined, Error *err)
{
    const Piece a = region->pieces[pair.a], b = region->pieces[pair.b];
    memcpy(joined, a.triangles, a.count * sizeof *joined);
    memcpy(joined + a.count, b.triangles, b.count * sizeof *joined);
    patch_select(&region->patch, joined, a.count + b.count);
    bool flat;
    if (!try_piece(region, &flat, err))
        return false;
    if (flat) {
        free(a.triangles);
        free(b.triangles);
        region->pieces[pair.a] = region->pieces[pair.b] = (Piece){0};
        region->pieces[region->piece_count - 1].tries = TRIES_PER_ROUND;
        return true;
    }
    region->pieces[pair.a].tries++;
    region->pieces[pair.b].tries++;
    if (!RESERVE(region->refused, region->refused_capacity, region->refused_count + 1, err))
        return false;
    region->refused[region->refused_count++] = (Ranked){pair_key(pair), 0};
    return true;
}

/* A piece takes part in few tries each round, which bounds the work. */
static bool merge(Region *region, const uint32_t *triangles, size_t count, Error *err)
{
    Ranked *borders = NULL;
    uint32_t *joined = NULL;
    bool ok = ALLOCATE(borders, 3 * count, err) && ALLOCATE(joined, count, err);
    size_t border_count = 1;
    for (int round = 0; ok && border_count && round < MERGE_ROUNDS; round++) {
        for (size_t i = 0; i < region->piece_count; i++)
            region->pieces[i].tries = 0;
        ranked_sort(region->refused, region->refused_count);
        border_count = rank_borders(region, triangles, count, borders);
        for (size_t i = 0; ok && i < border_count; i++) {
            const Pair pair = pair_at(region, borders[i].index);
            if (pair.a != pair.b && region->pieces[pair.a].tries < TRIES_PER_ROUND &&
                region->pieces[pair.b].tries < TRIES_PER_ROUND)
                ok = try_merge(region, pair, joined, err);
        }
    }
    free(borders);
    free(joined);
    return ok;
}

static bool segment_region(void *context, size_t index, Error *err)
{
    const Job *job = context;
    Region region = {job->patch, .charts = job->charts};
    uint32_t *triangles = group_members(&job->patch.links->regions, index);
    const size_t count = group_size(&job->patch.links->regions, index);
    const bool ok = divide(&region, triangles, count, err) &&
                    (region.piece_count <= 2 || merge(&region, triangles, count, err));
    for (size_t i = 0; i < region.piece_count; i++) {
        const Piece *piece = &region.pieces[i];
        for (size_t k = 0; ok && k < piece->count; k++)
            job->charts->of_triangle[piece->triangles[k]] = piece->triangles[0];
        free(piece->triangles);
    }
    free(region.pieces);
    free(region.refused);
    return ok;
}

static bool segment_regions(Job *job, Error *err)
{
    const size_t count = job->patch.links->regions.count;
    if (job->patch.surface->triangle_count >= TRIANGLES_WORTH_THREADS)
        return parallel_for(count, segment_region, job, err);
    for (size_t i = 0; i < count; i++)
        if (!segment_region(job, i, err))
            return false;
    return true;
}

bool segment_surface(const Surface *surface, Charts *out, Error *err)
{
    const size_t count = surface->triangle_count;
    Links links = {0};
    Job job = {{surface, .links = &links}, out};
    *out = (Charts){0};
    bool ok = ALLOCATE(out->of_triangle, count, err) && ALLOCATE(out->corners, 3 * count, err) &&
              ALLOCATE(job.patch.marks, count, err) && ALLOCATE(job.patch.slots, 3 * count, err) &&
              ALLOCATE(job.patch.trial, 3 * count, err) && links_build(surface, &links, err);
    if (ok) {
        memset(out->of_triangle, 0xff, count * sizeof *out->of_triangle);
        ok = segment_regions(&job, err) && charts_renumber(out, count, err);
    }
    free(job.patch.marks);
    free(job.patch.slots);
    free(job.patch.trial);
    links_free(&links);
    return ok;
}
