/* Tiled light culling: lists, for each cell, the lights whose bounding sphere meets the bounding
 * box of the cell's points. */
#include "shade/camera.h"

/* `spheres` holds x, y, z and radius in rows of 32 lights; a negative radius is no light. */
__kernel void cull_lights(__global const GpuFrame *restrict frame,
                          __global const float *restrict positions,
                          __global const float *restrict spheres,
                          __global const float *restrict depths,
                          __global uint *restrict cell_lights)
{
    const uint cell = get_global_id(0);
    if (cell >= frame->extent.pixel_count / CELL_PIXELS)
        return;
    real3 low = splat3(FLT_MAX), high = splat3(-FLT_MAX);
    Run whole = run_at(cell * CELL_PIXELS, frame->extent.cells_x, frame->extent.per_cell_row);
    whole.positions = positions;
    for (uint i = 0; i < CELL_PIXELS / LANES; i++) {
        const Point point = point_of(&frame->camera, depths, patch_of(whole, i));
        low = choose3(point.covered, min3(point.position, low), low);
        high = choose3(point.covered, max3(point.position, high), high);
    }
    low = (real3){min_lane(low.x), min_lane(low.y), min_lane(low.z)};
    high = (real3){max_lane(high.x), max_lane(high.y), max_lane(high.z)};

    const uint words = (frame->light_count + 31) / 32;
    for (uint word = 0; word < words; word++) {
        uint bits = 0;
        for (uint first = 0; first < 32; first += LANES) {
            __global const real *lanes = (__global const real *)(spheres + word * 128 + first);
            const real3 centre = {lanes[0], lanes[32 / LANES], lanes[64 / LANES]};
            const real radius = lanes[96 / LANES];
            const real3 gap = sub3(centre, min3(max3(centre, low), high));
            bits |= mask_bits(dot3(gap, gap) < radius * abs_real(radius)) << first;
        }
        cell_lights[cell * words + word] = bits;
    }
}
