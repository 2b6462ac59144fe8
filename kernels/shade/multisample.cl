/* Lists the fragments that the rasteriser has found, and gathers their colours into pixels. */
#include "common/arguments.h"
#include "common/gpu_geometry.h"
#include "shade/color_target.h"

#ifndef COVERAGE_SAMPLES /* the host sets it; this value is for the linter */
#define COVERAGE_SAMPLES 4
#endif

#define FOR_COVERAGE_SAMPLES(s) _Pragma("unroll") for (uint s = 1; s <= COVERAGE_SAMPLES; s++)

typedef struct {
    GROUP_FIELDS(COVERAGE_ARGUMENTS)
} Coverage;

INLINE size_t sample_index(GpuExtent extent, uint sample, uint index)
{
    return (size_t)(sample - 1) * extent.pixel_count + index;
}

/* `samples` is a patch's byte of owners. The others cost a prefetch of nothing, not a branch. */
INLINE void prefetch_samples(__global const void *planes, GpuExtent extent, uint index,
                             uint samples)
{
    FOR_COVERAGE_SAMPLES (s)
        prefetch_line((__global const uint *)planes +
                      sample_index(extent, s, index) * (samples >> (s - 1) & 1));
}

/* Null stands for no owners at all. */
INLINE PatchSet patches_with_owners(__global const uchar *patch_owners, Run run)
{
    PatchSet found = 0;
    for (uint i = 0; patch_owners && i < RUN_PATCHES; i += LANES)
        found |= mask_bits(WIDE(convert_int)(*(__global const WIDE(
                               uchar) *)(patch_owners + run.index / LANES + i)) != 0)
                 << i;
    return found;
}

/* Walks over a patch's listed fragments. They are few, so scalar code beats gathers, and one loop
 * over four samples' lanes has one mispredicted branch. */
typedef struct {
    ulong rest;
    uint sample, lane;
} Listed;

INLINE Listed listed_from(ureal owners, uint first)
{
    Listed listed = {0, 0, 0};
#pragma unroll
    for (uint i = 0; i < 4; i++)
        listed.rest |= (ulong)mask_bits(OWNER_OF(owners, first + i) == first + i) << 16 * i;
    return listed;
}

INLINE bool next_listed(Listed *listed, uint first)
{
    if (!listed->rest)
        return false;
    const uint bit = lowest_long_bit(listed->rest);
    *listed = (Listed){listed->rest & (listed->rest - 1), first + bit / 16, bit % LANES};
    return true;
}

#define FOR_LISTED(listed, owners)                                                                 \
    _Pragma("unroll") for (uint listed##_first = 1; listed##_first < COVERAGE_SAMPLES;             \
                           listed##_first += 4) for (Listed listed =                               \
                                                         listed_from(owners, listed##_first);      \
                                                     next_listed(&listed, listed##_first);)

/* Shading takes a patch once for each submesh in it, so a tile's fragments are sorted by a hash of
 * their submesh. One lane has nothing to gain from that. */
enum { BUCKET_BITS = LANES == 1 ? 0 : 6, BUCKETS = 1 << BUCKET_BITS };

INLINE uint bucket_of(__global const GpuCluster *clusters, uint id)
{
    if (BUCKETS == 1 || id == NO_TRIANGLE)
        return 0;
    return clusters[id / CLUSTER_SIZE].submesh * 0x9e3779b9u >> 16 >> (16 - BUCKET_BITS);
}

typedef struct {
    __global float *depths, *positions;
    __global uint *ids;
} FragmentList;

/* Fragments wait in a queue, so that sorting them is two plain loops. A full queue is sorted by
 * itself. */
enum { QUEUE_SIZE = LANES == 1 ? COVERAGE_SAMPLES : 1024 };

typedef struct {
    uint count;
    uint pixels[QUEUE_SIZE]; /* x, y << 14 and sample << 28 */
    uint indices[QUEUE_SIZE];
} FragmentQueue;

/* Moves the queue to the list from `start` on, and returns the end. */
INLINE uint flush_queue(FragmentQueue *queue, GpuExtent extent, const Coverage *coverage,
                        __global const GpuCluster *clusters, FragmentList list, uint start)
{
    uint next[BUCKETS] = {0};
    uchar buckets[QUEUE_SIZE];
    for (uint i = 0; i < queue->count; i++) {
        const size_t at = sample_index(extent, queue->pixels[i] >> 28, queue->indices[i]);
        buckets[i] = bucket_of(clusters, coverage->sample_ids[at]);
        next[buckets[i]]++;
    }
    for (uint bucket = 0; bucket < BUCKETS; bucket++) {
        const uint count = next[bucket];
        next[bucket] = start;
        start += count;
    }
    for (uint i = 0; i < queue->count; i++) {
        const uint pixel = queue->pixels[i], sample = pixel >> 28, place = next[buckets[i]]++;
        const size_t at = sample_index(extent, sample, queue->indices[i]);
        __global float *xy = list.positions + 2 * (size_t)place - place % LANES;
        xy[0] = (float)(int)(pixel & 0x3fff) + SAMPLE_X(COVERAGE_SAMPLES, sample);
        xy[LANES] = (float)(int)(pixel >> 14 & 0x3fff) + SAMPLE_Y(COVERAGE_SAMPLES, sample);
        list.depths[place] = coverage->sample_depths[at];
        list.ids[place] = coverage->sample_ids[at];
        coverage->sample_ids[at] = place;
    }
    queue->count = 0;
    return start;
}

INLINE void queue_patch(FragmentQueue *queue, GpuExtent extent, const Coverage *coverage,
                        Patch patch)
{
    const ureal owners = LANES_AT(const ureal, coverage->owners, patch.index);
    const uint samples = coverage->patch_owners[patch.index / LANES];
    prefetch_samples(coverage->sample_ids, extent, patch.index, samples);
    prefetch_samples(coverage->sample_depths, extent, patch.index, samples);
    FOR_LISTED (listed, owners) {
        queue->pixels[queue->count] = (patch.left + listed.lane % 4) |
                                      (patch.top + listed.lane / 4) << 14 | listed.sample << 28;
        queue->indices[queue->count++] = patch.index + listed.lane;
    }
}

/* `cells` is left, top, right and bottom. */
#define FOR_RUNS(run, cells, extent)                                                               \
    for (uint y = (cells).y; y < (cells).w; y++)                                                   \
        for (uint x = (cells).x; x < (cells).z; x++)                                               \
            for (Run run = {(y * (extent).cells_x + x) * CELL_PIXELS, x * CELL_SIDE,               \
                            y * CELL_SIDE, 0};                                                     \
                 run.index < (y * (extent).cells_x + x + 1) * CELL_PIXELS;                         \
                 run.index += RUN_PIXELS)

KERNEL_BODY void list_tile(GpuExtent extent, uint4 cells, const Coverage *restrict coverage,
                           __global const GpuCluster *clusters, FragmentList list, uint start)
{
    FragmentQueue queue;
    queue.count = 0;
    FOR_RUNS (run, cells, extent)
        FOR_PATCHES (i, LANES == 1 ? 0 : patches_with_owners(coverage->patch_owners, run))
            prefetch_line(coverage->owners + run.index + i * LANES);
    FOR_RUNS (run, cells, extent)
        FOR_PATCHES (i, patches_with_owners(coverage->patch_owners, run)) {
            if (queue.count + LANES * COVERAGE_SAMPLES > QUEUE_SIZE)
                start = flush_queue(&queue, extent, coverage, clusters, list, start);
            queue_patch(&queue, extent, coverage, patch_of(run, i));
        }
    flush_queue(&queue, extent, coverage, clusters, list, start);
}

/* One work-item for each of the rasteriser's tiles, which are that many cells wide and high. The
 * order of the list depends on nothing but the picture, so a frame has the same bits each time. */
__kernel void list_fragments(GpuExtent extent, uint tile_width, uint tile_height,
                             PARAMETERS(COVERAGE_ARGUMENTS),
                             __global const GpuCluster *restrict clusters,
                             __global float *restrict depths, __global uint *restrict ids,
                             __global float *restrict positions)
{
    const uint tile = get_global_id(0), tiles_x = (extent.cells_x + tile_width - 1) / tile_width;
    const uint left = tile % tiles_x * tile_width, top = tile / tiles_x * tile_height;
    const uint cells_y = extent.pixel_count / CELL_PIXELS / extent.cells_x;
    if (top >= cells_y)
        return;
    const Coverage coverage = FROM_PARAMETERS(COVERAGE_ARGUMENTS);
    const uint4 cells =
        (uint4)(left, top, min(left + tile_width, extent.cells_x), min(top + tile_height, cells_y));
    list_tile(extent, cells, &coverage, clusters, (FragmentList){depths, positions, ids},
              coverage.tile_fragments[tile]);
}

/* The fragments of one visibility buffer, and the colours of those on its list. */
typedef struct {
    __global const uchar *patch_owners;
    __global const uint *owners, *places;
    __global uint *colors;
    uint list_size;
} ShadedFragments;

/* A packed colour for each owner in a patch; the lanes of other samples hold anything. */
typedef struct {
    UintLanes red_green[1 + COVERAGE_SAMPLES], blue[1 + COVERAGE_SAMPLES];
} OwnerColors;

/* Within the list, even where a faulty driver has not made it. */
INLINE uint place_of(const ShadedFragments *f, GpuExtent extent, uint index, Listed listed)
{
    return min(f->places[sample_index(extent, listed.sample, index + listed.lane)],
               f->list_size - 1);
}

INLINE void load_listed_colors(const ShadedFragments *from, GpuExtent extent, uint index,
                               ureal owners, OwnerColors *colors)
{
    FOR_LISTED (listed, owners) {
        const uint place = place_of(from, extent, index, listed);
        colors->red_green[listed.sample].lane[listed.lane] = from->colors[place];
        colors->blue[listed.sample].lane[listed.lane] = from->colors[from->list_size + place];
    }
}

INLINE real3 color_of_sample(const OwnerColors *colors, ureal owners, uint sample)
{
    ureal red_green = colors->red_green[0].all, blue = colors->blue[0].all;
    FOR_COVERAGE_SAMPLES (owner)
        if (owner <= sample) {
            const mask is_owner = OWNER_OF(owners, sample) == owner;
            red_green = is_owner ? colors->red_green[owner].all : red_green;
            blue = is_owner ? colors->blue[owner].all : blue;
        }
    return unpack_color(red_green, blue);
}

/* Black where the fragment has no coverage sample. */
INLINE real3 fragment_mean(const real3 samples[1 + COVERAGE_SAMPLES], ureal owners, uint owner)
{
    real3 sum = splat3(0.0f);
    real count = 0.0f;
    FOR_COVERAGE_SAMPLES (s) {
        const real weight = OWNER_OF(owners, s) == owner ? (real)1.0f : 0.0f;
        sum = add_scaled3(sum, samples[s], weight);
        count += weight;
    }
    return scale3(sum, 1.0f / max_real(count, 1.0f));
}

INLINE void store_listed_colors(const ShadedFragments *to, GpuExtent extent, uint index,
                                ureal owners, const real3 samples[1 + COVERAGE_SAMPLES])
{
    OwnerColors means;
#pragma nounroll
    for (uint owner = 1; owner <= COVERAGE_SAMPLES; owner++) {
        const real3 mean = fragment_mean(samples, owners, owner);
        means.red_green[owner].all = pack_red_green(mean);
        means.blue[owner].all = pack_half(mean.z);
    }
    FOR_LISTED (listed, owners) {
        const uint place = place_of(to, extent, index, listed);
        to->colors[place] = means.red_green[listed.sample].lane[listed.lane];
        to->colors[to->list_size + place] = means.blue[listed.sample].lane[listed.lane];
    }
}

KERNEL_BODY void resolve_run(GpuExtent extent, Run run, const ShadedFragments *restrict from,
                             const ShadedFragments *restrict to, __global uint *restrict colors)
{
    const PatchSet split = patches_with_owners(from->patch_owners, run),
                   to_split = patches_with_owners(to->patch_owners, run);
    const Run ahead = {min(run.index + RUN_PIXELS, extent.pixel_count - RUN_PIXELS), 0, 0, 0};
    FOR_PATCHES (i, LANES == 1 ? 0 : patches_with_owners(from->patch_owners, ahead)) {
        const uint index = ahead.index + i * LANES;
        prefetch_line(from->owners + index);
        prefetch_samples(from->places, extent, index, from->patch_owners[index / LANES]);
        prefetch_line(colors + index);
        prefetch_line(colors + extent.pixel_count + index);
    }
    OwnerColors found[RUN_PATCHES];
    FOR_PATCHES (i, split) {
        const uint index = run.index + i * LANES;
        load_listed_colors(from, extent, index, LANES_AT(const ureal, from->owners, index),
                           found + i);
    }
    FOR_PATCHES (i, split | to_split) {
        const uint index = run.index + i * LANES;
        const ureal owners = split >> i & 1 ? LANES_AT(const ureal, from->owners, index) : 0;
        const ureal next = to_split >> i & 1 ? LANES_AT(const ureal, to->owners, index) : 0;
        found[i].red_green[0].all = LANES_AT(ureal, colors, index);
        found[i].blue[0].all = LANES_AT(ureal, colors + extent.pixel_count, index);
        real3 samples[1 + COVERAGE_SAMPLES];
        FOR_COVERAGE_SAMPLES (s)
            samples[s] = color_of_sample(found + i, owners, s);
        store_color(colors, extent.pixel_count, index, fragment_mean(samples, next, 0));
        if (to_split >> i & 1)
            store_listed_colors(to, extent, index, next, samples);
    }
}

/* Gives each fragment of the next blended layer the mean colour of its samples, to be blended over.
 * Without a next layer, each pixel is one fragment, so this resolves the picture. */
__kernel void resolve_fragments(GpuExtent extent, __global const uchar *restrict patch_owners,
                                __global const uint *restrict owners,
                                __global const uint *restrict places,
                                __global uint *restrict listed_colors, uint list_size,
                                __global const uchar *restrict next_patch_owners,
                                __global const uint *restrict next_owners,
                                __global const uint *restrict next_places,
                                __global uint *restrict next_listed_colors, uint next_list_size,
                                __global uint *restrict colors)
{
    const Run run = OWN_RUN(extent);
    if (run.index >= extent.pixel_count)
        return;
    const ShadedFragments from = {patch_owners, owners, places, listed_colors, list_size};
    const ShadedFragments to = {next_patch_owners, next_owners, next_places, next_listed_colors,
                                next_list_size};
    resolve_run(extent, run, &from, &to, colors);
}
