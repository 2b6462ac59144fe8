/* From the colour target to pictures in rows. */
#include "lighting/tone_map.h"
#include "shade/color_target.h"

/* Averages `side` x `side` samples into each pixel of `extent`. */
__kernel void average_samples(GpuExtent sampled, __global const uint *restrict samples, uint side,
                              GpuExtent extent, __global uint *restrict colors)
{
    const Run run = OWN_RUN(extent);
    if (run.index >= extent.pixel_count)
        return;
    FOR_PATCHES (nth, ALL_PATCHES) {
        const Patch patch = patch_of(run, nth);
        const ureal left = min(as_ureal(to_ireal(patch.x)), extent.width - 1) * side;
        const ureal top = min(as_ureal(to_ireal(patch.y)), extent.height - 1) * side;
        real3 sum = splat3(0.0f);
        for (uint y = 0; y < side; y++)
            for (uint x = 0; x < side; x++) {
                const ureal index = PIXEL_INDEX(left + x, top + y, sampled.cells_x);
                sum = add3(sum, unpack_color(gather_uint(samples, index),
                                             gather_uint(samples + sampled.pixel_count, index)));
            }
        store_color(colors, extent.pixel_count, patch.index,
                    scale3(sum, 1.0f / (float)(side * side)));
    }
}

/* Per cell: the sum of its luminances to the power of 3/4, and how many of them are not black. */
__kernel void meter_cells(GpuExtent extent, __global const uint *restrict colors,
                          __global float2 *restrict sums)
{
    const uint cell = get_global_id(0);
    if (cell >= extent.pixel_count / CELL_PIXELS)
        return;
    RealLanes roots = {0.0f}, counts = {0.0f};
    const Run whole = run_at(cell * CELL_PIXELS, extent.cells_x, extent.per_cell_row);
    for (uint i = 0; i < CELL_PIXELS / LANES; i++) {
        const Patch patch = patch_of(whole, i);
        const real luminance = luminance3(load_color(colors, extent.pixel_count, patch.index));
        const mask counted =
            (luminance > 0.0f) & (patch.x < (float)extent.width) & (patch.y < (float)extent.height);
        roots.all += counted ? sqrt(luminance * sqrt(luminance)) : 0.0f;
        counts.all += counted ? (real)1.0f : 0.0f;
    }
    float2 sum = 0.0f;
    for (int i = 0; i < LANES; i++)
        sum += (float2)(roots.lane[i], counts.lane[i]);
    sums[cell] = sum;
}

INLINE bool patch_is_whole(Patch patch, GpuExtent extent)
{
    return patch.left + PATCH_WIDTH <= extent.width && patch.top + PATCH_HEIGHT <= extent.height;
}

/* Sets word `word` of each pixel, in a picture with `words` of them per pixel. */
INLINE void store_clipped(__global uint *picture, GpuExtent extent, Patch patch, uint words,
                          uint word, ureal values)
{
    const UintLanes lanes = {values};
    for (uint i = 0; i < LANES; i++) {
        const uint x = patch.left + i % 4, y = patch.top + i / 4;
        if (x < extent.width && y < extent.height)
            picture[((size_t)y * extent.width + x) * words + word] = lanes.lane[i];
    }
}

__kernel void output_display(GpuExtent extent, __global const uint *restrict colors, float exposure,
                             uint tone_map, uint is_srgb, __global uint *restrict rgba)
{
    const Run run = OWN_RUN(extent);
    if (run.index >= extent.pixel_count)
        return;
    FOR_PATCHES (nth, ALL_PATCHES) {
        const Patch patch = patch_of(run, nth);
        prefetch_next_run(colors, patch.index);
        prefetch_next_run(colors + extent.pixel_count, patch.index);
        prefetch_line(rgba + (size_t)patch.top * extent.width + patch.left + 2 * CELL_SIDE);
        prefetch_line(rgba + (size_t)(patch.top + 1) * extent.width + patch.left + 2 * CELL_SIDE);
        real3 color = scale3(load_color(colors, extent.pixel_count, patch.index), exposure);
        if (tone_map == TONE_MAP_FILMIC)
            color = (real3){tone_map_filmic(color.x), tone_map_filmic(color.y),
                            tone_map_filmic(color.z)};
        const ureal packed = is_srgb ? pack_srgba8(color, 1.0f)
                                     : pack_rgba8((real4){color.x, color.y, color.z, 1.0f});
        if (patch_is_whole(patch, extent))
            store_patch_rows(rgba + (size_t)patch.top * extent.width + patch.left, extent.width,
                             packed);
        else
            store_clipped(rgba, extent, patch, 1, 0, packed);
    }
}

__kernel void output_linear(GpuExtent extent, __global const uint *restrict colors,
                            __global uint *restrict rgb)
{
    const Run run = OWN_RUN(extent);
    if (run.index >= extent.pixel_count)
        return;
    FOR_PATCHES (nth, ALL_PATCHES) {
        const Patch patch = patch_of(run, nth);
        const real3 color = load_color(colors, extent.pixel_count, patch.index);
        store_clipped(rgb, extent, patch, 3, 0, as_ureal(color.x));
        store_clipped(rgb, extent, patch, 3, 1, as_ureal(color.y));
        store_clipped(rgb, extent, patch, 3, 2, as_ureal(color.z));
    }
}
