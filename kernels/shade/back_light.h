/* A lightmap holds the light of a surface's front, so the back of a double-sided surface is lit
 * from the probe grid. The trilinear weights are scaled by each probe's visibility, as in
 * probes_sample, and by its height above the back, so that probes on the front's side do not
 * count. */
#pragma once

#include "shade/attributes.h"

/* Where points lie between two planes of the grid. */
typedef struct {
    float gap;
    real share; /* of the way from the low plane to the high one */
} Interval;

INLINE real side_weight(const Interval *interval, uint side)
{
    return side ? interval->share : 1.0f - interval->share;
}

/* Finds the cell of the first of the `lanes`, and drops those that lie in another. */
INLINE void find_cell(const BakedData *baked, const real position[3], mask *lanes,
                      Interval intervals[3], uint corners[8])
{
    __global const float *planes = (__global const float *)(baked->grid + 1);
    const mask asked = *lanes;
    uint stride = 1;
    corners[0] = 0;
#pragma nounroll
    for (uint axis = 0; axis < 3; axis++) {
        const uint count = baked->grid->size[axis];
        const real x = clamp_real(position[axis], planes[0], planes[count - 1]);
        const float first = as_float(first_where(as_ureal(x), asked));
        uint low = 0;
        for (uint high = count - 1; high - low > 1;) {
            const uint middle = (low + high) / 2;
            high = first < planes[middle] ? middle : high;
            low = first < planes[middle] ? low : middle;
        }
        const float gap = planes[low + 1] - planes[low];
        intervals[axis] = (Interval){gap, (x - planes[low]) * (1.0f / gap)};
        *lanes &= !((x < planes[low]) | (x > planes[low + 1]));
        for (uint i = 0; i < 1u << axis; i++) {
            corners[i] += low * stride;
            corners[i | 1 << axis] = corners[i] + stride;
        }
        planes += count;
        stride *= count;
    }
}

/* Each corner probe's visibility along one axis. It fades to 0 towards the first surface that the
 * probe has on that axis, unless that surface is the back itself. `heights` are the corners'
 * heights over the back's plane in units of the normal bias, and `slope` is their change along the
 * axis. A probe diagonally outside a room has no wall on its own axes, so each corner is also
 * limited to the visibility of the neighbours that it can see. */
INLINE void visibility_along(__global const GpuGridProbe *probes, const uint corners[8],
                             const Interval intervals[3], const real heights[8], real slope,
                             uint axis, real visibility[8])
{
#pragma nounroll
    for (uint i = 0; i < 8; i++) {
        const uint towards = !(i >> axis & 1);
        const float reach = probes[corners[i]].reach[axis][towards],
                    share = reach / intervals[axis].gap;
        visibility[i] = 1.0f;
        if (share > 1.0f)
            continue;
        const real nearness =
            (share - side_weight(intervals + axis, towards)) * (1.0f / clamp(share, 1e-6f, 0.5f));
        const real off_plane = abs_real(heights[i] + slope * (towards ? reach : -reach));
        visibility[i] = saturate(max_real(nearness, 1.0f - off_plane));
    }
#pragma nounroll
    for (uint step = 0; step < 16; step++) {
        const uint i = step % 8, across = (axis + 1 + step / 8) % 3, towards = !(i >> across & 1);
        /* The neighbour's influence fades out over the last quarter of its trilinear weight, so
         * that the result is continuous from cell to cell. */
        const real influence = min_real(4.0f * side_weight(intervals + across, towards), 1.0f);
        if (probes[corners[i]].reach[across][towards] > intervals[across].gap)
            visibility[i] =
                min_real(visibility[i], lerp(1.0f, visibility[i ^ 1 << across], influence));
    }
}

/* `away` is the back's own unit normal, and `normal` the one that it is lit by. */
INLINE BakedLight back_lookup(const BakedData *baked, uint mask_number, real3 surface, real3 away,
                              real3 normal, mask pending)
{
    __global const GpuProbeGrid *grid = baked->grid;
    __global const GpuGridProbe *probes =
        baked->grid_probes + mask_number * grid->size[0] * grid->size[1] * grid->size[2];
    const real3 biased = add_scaled3(surface, away, grid->normal_bias),
                rise = scale3(away, 1.0f / grid->normal_bias);
    const real position[3] = {biased.x, biased.y, biased.z}, slopes[3] = {rise.x, rise.y, rise.z};
    real3 light = splat3(0.0f);
    real4 occlusion = {0.0f, 0.0f, 0.0f, 0.0f};
    real total = 1e-36f, sky_occlusion = 0.0f;
    while (any_lane(pending)) {
        Interval intervals[3];
        uint corners[8];
        real heights[8], visibility[3][8];
        mask lanes = pending;
        find_cell(baked, position, &lanes, intervals, corners);
#pragma nounroll
        for (uint i = 0; i < 8; i++)
            heights[i] = dot3(sub3(LOAD3(probes[corners[i]].position), surface), rise);
#pragma nounroll
        for (uint axis = 0; axis < 3; axis++)
            visibility_along(probes, corners, intervals, heights, slopes[axis], axis,
                             visibility[axis]);
#pragma nounroll
        for (uint i = 0; i < 8; i++) {
            __global const GpuGridProbe *probe = probes + corners[i];
            const real share =
                probe->weight * side_weight(intervals, i & 1) *
                side_weight(intervals + 1, i >> 1 & 1) * side_weight(intervals + 2, i >> 2) *
                max_real(heights[i], HIDDEN_WEIGHT) *
                (visibility[0][i] * visibility[1][i] * visibility[2][i] + HIDDEN_WEIGHT);
            const real weight = lanes ? share : 0.0f;
            __global const float *o = probe->light.occlusion;
            light = add_scaled3(light, probe_lookup(&probe->light, normal).light, weight);
            occlusion = (real4){occlusion.x + o[0] * weight, occlusion.y + o[1] * weight,
                                occlusion.z + o[2] * weight, occlusion.w + o[3] * weight};
            sky_occlusion += probe->light.sky_occlusion * weight;
            total += weight;
        }
        pending &= !lanes;
    }
    const real scale = 1.0f / total;
    return (BakedLight){scale3(light, scale),
                        pack_rgba8((real4){occlusion.x * scale, occlusion.y * scale,
                                           occlusion.z * scale, occlusion.w * scale}),
                        sky_occlusion * scale};
}

/* A lightmap made elsewhere shows on both sides, as it does in the engine that made it. */
INLINE PatchSet patches_with_backs(const Submesh *submesh, const Attributes *mesh)
{
    PatchSet found = 0;
    if (submesh->material->double_sided && submesh->instance->baked_source == LIT_BY_CHARTS)
        FOR_PATCHES (i, submesh->patches)
            found |= patch_if_any(i, mesh->from_behind[i] & submesh->pixels[i]);
    return found;
}
