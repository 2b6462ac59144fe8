/* Chart segmentation. Each smooth region is split in two recursively until every segment flattens
 * well; then neighbouring segments are merged greedily wherever their union flattens well too. */
#include "unwrap/segment.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "unwrap/flatten.h"

#include <string.h>

/* Each merge attempt is a flattening, so the first two bound the time. Smaller meshes than the
 * third get one thread each, since the caller works on many meshes at once. */
enum { MERGE_ROUNDS = 8, TRIES_PER_ROUND = 2, TRIANGLES_WORTH_THREADS = 20000 };

/* Two segments merge only if they share this much of the shorter boundary. Less makes sprawling
 * charts that pack badly. */
#define LEAST_SHARED_BOUNDARY 0.12

typedef struct {
    ChartCandidate candidate;
    Charts *charts; /* until a region is done, `of_triangle` indexes its segments */
} Job;

typedef struct {
    uint32_t *triangles; /* NULL once merged into a later segment */
    size_t count;
    double boundary;
    int tries;
} Segment;

typedef struct {
    ChartCandidate candidate;
    Charts *charts;
    Segment *segments;
    size_t segment_count, segment_capacity;
    Ranked *refused; /* pairs that failed to merge, keyed by pair_key */
    size_t refused_count, refused_capacity;
} Region;

/* Adds the candidate as a segment if it flattens well. */
static bool try_segment(Region *region, bool *flat, Error *err)
{
    ChartCandidate *candidate = &region->candidate;
    if (!flatten_candidate(candidate, region->charts->corners, flat, err))
        return false;
    if (!*flat)
        return true;
    if (!RESERVE(region->segments, region->segment_capacity, region->segment_count + 1, err))
        return false;
    Segment *segment = &region->segments[region->segment_count++];
    segment->count = candidate->count;
    segment->triangles = memory_copy(candidate->triangles, candidate->count, sizeof(uint32_t), err);
    for (size_t i = 0; i < 3 * candidate->count; i++) {
        const uint32_t edge = candidate_corner(candidate, i);
        region->charts->of_triangle[edge / 3] = region->segment_count - 1;
        if (candidate_is_boundary(candidate, edge))
            segment->boundary += surface_edge_length(candidate->surface, edge);
    }
    return segment->triangles != NULL;
}

static bool divide(Region *region, uint32_t *triangles, size_t count, Error *err);

static bool divide_each_part(Region *region, uint32_t *triangles, size_t count, Error *err)
{
    ChartCandidate *candidate = &region->candidate;
    uint32_t *parts = NULL, *ends = NULL;
    size_t part_count = 0;
    bool ok = ALLOCATE(parts, count, err) && ALLOCATE(ends, count + 1, err);
    candidate_select(candidate, triangles, count);
    for (size_t i = 0; ok && i < count; i++) {
        if (!candidate_holds_edge(candidate, 3 * triangles[i]))
            continue;
        const uint32_t start = ends[part_count++];
        ends[part_count] = start + candidate_take_connected(candidate, triangles[i], parts + start);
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
    candidate_select(&region->candidate, triangles, count);
    if (!try_segment(region, &flat, err))
        return false;
    return flat || (candidate_split(&region->candidate, &half, err) &&
                    divide(region, triangles, half, err) &&
                    divide_each_part(region, triangles + half, count - half, err));
}

typedef struct {
    uint32_t a, b;
} Pair;

/* Exact in a double, for up to 2^26 segments. */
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
    const uint32_t other = linked_edge(region->candidate.links, edge);
    const uint32_t a = region->charts->of_triangle[edge / 3];
    const uint32_t b = other == NO_INDEX ? a : region->charts->of_triangle[other / 3];
    return a < b ? (Pair){a, b} : (Pair){b, a};
}

/* Lists one edge for each pair of segments worth merging, by falling share of common boundary. */
static size_t rank_borders(const Region *region, const uint32_t *triangles, size_t count,
                           Ranked *borders)
{
    const Surface *surface = region->candidate.surface;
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
            length / 2 /
            min_float(region->segments[pair.a].boundary, region->segments[pair.b].boundary);
        if (share > LEAST_SHARED_BOUNDARY && !was_refused(region, pair))
            borders[border_count++] = (Ranked){-share, first.index};
    }
    ranked_sort(borders, border_count);
    return border_count;
}

static bool try_merge(Region *region, Pair pair, uint32_t *joined, Error *err)
{
    const Segment a = region->segments[pair.a], b = region->segments[pair.b];
    memcpy(joined, a.triangles, a.count * sizeof *joined);
    memcpy(joined + a.count, b.triangles, b.count * sizeof *joined);
    candidate_select(&region->candidate, joined, a.count + b.count);
    bool flat;
    if (!try_segment(region, &flat, err))
        return false;
    if (flat) {
        free(a.triangles);
        free(b.triangles);
        region->segments[pair.a] = region->segments[pair.b] = (Segment){0};
        region->segments[region->segment_count - 1].tries = TRIES_PER_ROUND;
        return true;
    }
    region->segments[pair.a].tries++;
    region->segments[pair.b].tries++;
    if (!RESERVE(region->refused, region->refused_capacity, region->refused_count + 1, err))
        return false;
    region->refused[region->refused_count++] = (Ranked){pair_key(pair), 0};
    return true;
}

/* Limits the attempts of each segment in a round, which bounds the work. */
static bool merge(Region *region, const uint32_t *triangles, size_t count, Error *err)
{
    Ranked *borders = NULL;
    uint32_t *joined = NULL;
    bool ok = ALLOCATE(borders, 3 * count, err) && ALLOCATE(joined, count, err);
    size_t border_count = 1;
    for (int round = 0; ok && border_count && round < MERGE_ROUNDS; round++) {
        for (size_t i = 0; i < region->segment_count; i++)
            region->segments[i].tries = 0;
        ranked_sort(region->refused, region->refused_count);
        border_count = rank_borders(region, triangles, count, borders);
        for (size_t i = 0; ok && i < border_count; i++) {
            const Pair pair = pair_at(region, borders[i].index);
            if (pair.a != pair.b && region->segments[pair.a].tries < TRIES_PER_ROUND &&
                region->segments[pair.b].tries < TRIES_PER_ROUND)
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
    Region region = {job->candidate, .charts = job->charts};
    uint32_t *triangles = group_members(&job->candidate.links->regions, index);
    const size_t count = group_size(&job->candidate.links->regions, index);
    const bool ok = divide(&region, triangles, count, err) &&
                    (region.segment_count <= 2 || merge(&region, triangles, count, err));
    for (size_t i = 0; i < region.segment_count; i++) {
        const Segment *segment = &region.segments[i];
        for (size_t k = 0; ok && k < segment->count; k++)
            job->charts->of_triangle[segment->triangles[k]] = segment->triangles[0];
        free(segment->triangles);
    }
    free(region.segments);
    free(region.refused);
    return ok;
}

static bool segment_regions(Job *job, Error *err)
{
    const size_t count = job->candidate.links->regions.count;
    if (job->candidate.surface->triangle_count >= TRIANGLES_WORTH_THREADS)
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
              ALLOCATE(job.candidate.marks, count, err) &&
              ALLOCATE(job.candidate.slots, 3 * count, err) &&
              ALLOCATE(job.candidate.trial, 3 * count, err) && links_build(surface, &links, err);
    if (ok) {
        memset(out->of_triangle, 0xff, count * sizeof *out->of_triangle);
        ok = segment_regions(&job, err) && charts_renumber(out, count, err);
    }
    free(job.candidate.marks);
    free(job.candidate.slots);
    free(job.candidate.trial);
    links_free(&links);
    return ok;
}
