/* A lightmap holds the light of a surface's front, so a double-sided back takes its own from the
 * grid of probes. The weights are those of probes_sample, over the probes on the back's side. */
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

/* Fades each corner out towards the first surface along an axis, unless that is the back itself:
 * `heights` are the corners' over its plane in lifts, and `slope` their change along the axis. A
 * corner also shares the verdict of those that it can see, since one diagonally outside a room has
 * no wall on its own axes. */
INLINE void judge_along(__global const GpuGridProbe *probes, const uint corners[8],
                        const Interval intervals[3], const real heights[8], real slope, uint axis,
                        real seen[8])
{
#pragma nounroll
    for (uint i = 0; i < 8; i++) {
        const uint towards = !(i >> axis & 1);
        const float reach = probes[corners[i]].reach[axis][towards],
                    part = reach / intervals[axis].gap;
        seen[i] = 1.0f;
        if (part > 1.0f)
            continue;
        const real nearness =
            (part - side_weight(intervals + axis, towards)) * (1.0f / clamp(part, 1e-6f, 0.5f));
        const real off_plane = abs_real(heights[i] + slope * (towards ? reach : -reach));
        seen[i] = saturate(max_real(nearness, 1.0f - off_plane));
    }
#pragma nounroll
    for (uint step = 0; step < 16; step++) {
        const uint i = step % 8, across = (axis + 1 + step / 8) % 3, towards = !(i >> across & 1);
        /* The other corner's say ends where its weight does, which keeps cells continuous. */
        const real say = min_real(4.0f * side_weight(intervals + across, towards), 1.0f);
        if (probes[corners[i]].reach[across][towards] > intervals[across].gap)
            seen[i] = min_real(seen[i], lerp(1.0f, seen[i ^ 1 << across], say));
    }
}

/* `away` is the back's own unit normal, and `normal` the one that it is lit by. */
INLINE BakedLight back_lookup(const BakedData *baked, uint mask_number, real3 surface, real3 away,
                              real3 normal, mask pending)
{
    __global const GpuProbeGrid *grid = baked->grid;
    __global const GpuGridProbe *probes =
        baked->grid_probes + mask_number * grid->size[0] * grid->size[1] * grid->size[2];
    const real3 lifted = add_scaled3(surface, away, grid->lift),
                rise = scale3(away, 1.0f / grid->lift);
    const real position[3] = {lifted.x, lifted.y, lifted.z}, slopes[3] = {rise.x, rise.y, rise.z};
    real3 light = splat3(0.0f);
    real4 open = {0.0f, 0.0f, 0.0f, 0.0f};
    real total = 1e-36f;
    while (any_lane(pending)) {
        Interval intervals[3];
        uint corners[8];
        real heights[8], seen[3][8];
        mask lanes = pending;
        find_cell(baked, position, &lanes, intervals, corners);
#pragma nounroll
        for (uint i = 0; i < 8; i++)
            heights[i] = dot3(sub3(LOAD3(probes[corners[i]].position), surface), rise);
#pragma nounroll
        for (uint axis = 0; axis < 3; axis++)
            judge_along(probes, corners, intervals, heights, slopes[axis], axis, seen[axis]);
#pragma nounroll
        for (uint i = 0; i < 8; i++) {
            __global const GpuGridProbe *probe = probes + corners[i];
            const real share = probe->weight * side_weight(intervals, i & 1) *
                               side_weight(intervals + 1, i >> 1 & 1) *
                               side_weight(intervals + 2, i >> 2) *
                               max_real(heights[i], HIDDEN_WEIGHT) *
                               (seen[0][i] * seen[1][i] * seen[2][i] + HIDDEN_WEIGHT);
            const real weight = lanes ? share : 0.0f;
            __global const float *o = probe->light.occlusion;
            light = add_scaled3(light, probe_lookup(&probe->light, normal).light, weight);
            open = (real4){open.x + o[0] * weight, open.y + o[1] * weight, open.z + o[2] * weight,
                           open.w + o[3] * weight};
            total += weight;
        }
        pending &= !lanes;
    }
    const real scale = 1.0f / total;
    return (BakedLight){scale3(light, scale), pack_rgba8((real4){open.x * scale, open.y * scale,
                                                                 open.z * scale, open.w * scale})};
}

/* A lightmap made elsewhere shows on both sides, as it does in the engine that made it. */
INLINE PatchSet patches_with_backs(const Part *part, const Attributes *mesh)
{
    PatchSet found = 0;
    if (part->material->double_sided && part->instance->baked_source == LIT_BY_CHARTS)
        FOR_PATCHES (i, part->patches)
            found |= patch_if_any(i, mesh->from_behind[i] & part->pixels[i]);
    return found;
}
