/* Where one smooth surface is cut into two charts, of one object or of two, both should show the
 * same light. Rays find such places, so the meshes need not share vertices there. */
#pragma once

#include "bake/sheet.h"

/* In texels: how far past a chart's edge to look for the surface that continues it. */
#define SEAM_STEP 0.04f

/* Whether the four texels of a bilinear lookup all hold the light of the place looked up. */
INLINE bool is_stitchable(const Sheet *sheet, float2 point)
{
    const int2 first = convert_int2(floor(point - 0.5f));
    bool stitchable = true;
    for (int i = 0; i < 4; i++) {
        const int2 at = first + (int2)(i & 1, i >> 1);
        const uint inner_links = (i & 1 ? 0 : 1) | (i >> 1 ? 0 : 2);
        stitchable = stitchable && on_sheet(sheet, at) &&
                     !(texel_at(sheet, at).flags & (TEXEL_BURIED | TEXEL_MOVED)) &&
                     !(sheet->links[texel_index(sheet, at)].cuts & inner_links);
    }
    return stitchable;
}

INLINE GpuSeam seam_at(const Pass *pass, uint triangle, float2 site)
{
    const World *world = &pass->world;
    const GpuSeam none = {{{-1.0f, -1.0f}, {-1.0f, -1.0f}}};
    __global const GpuPatch *patch = &world->patches[triangle];
    const float outside = patch_distance(patch, site);
    if (!(outside > 1e-3f && outside < 0.55f))
        return none;
    const Spot edge = {triangle, nearest_coordinates(patch, site)};
    const float2 here = spot_on_sheet(patch, edge.uv), step = (site - here) * (SEAM_STEP / outside);
    const Surface surface = surface_at(world, edge, false);
    const float3 across =
        spot_position(world, (Spot){triangle, patch_coordinates(patch, here + step)}) -
        spot_position(world, edge);
    const float height = 1.5f * SEAM_STEP * patch->texel_size;
    const float3 above = surface.position + surface.face_normal * height;
    const Hit hit = trace_closest(world, (Ray){above + across, -surface.face_normal,
                                               2.0f * height + world->triangles[triangle].lift});
    if (hit.spot.triangle == NO_TRIANGLE || hit.back)
        return none;
    __global const GpuPatch *other = &world->patches[hit.spot.triangle];
    const float2 there = spot_on_sheet(other, hit.spot.uv);
    const float ratio = other->texel_size / patch->texel_size;
    const bool is_seam = ratio > 0.3f && ratio < 3.3f &&
                         (other->chart != patch->chart || length2f(there - here) > 1.5f) &&
                         dot3f(surface_at(world, hit.spot, false).normal, surface.normal) > 0.99f &&
                         is_stitchable(&pass->sheet, here) && is_stitchable(&pass->sheet, there) &&
                         trace_transmittance(world, ray_between(above - across, above + across),
                                             (Passage){0}) > 0.0f;
    return is_seam ? (GpuSeam){{{here.x, here.y}, {there.x, there.y}}} : none;
}

/* Each site just outside its chart looks across the nearest edge. `seams` starts at item `base`. */
__kernel void find_seams(PASS_PARAMETERS, uint base, __global GpuSeam *seams)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const int2 at = pass_texel(&pass);
    const size_t index = texel_index(&pass.sheet, at);
    for (uint site = 0; site < SITE_COUNT; site++) {
        GpuSeam seam = {{{-1.0f}}};
        if (pass.sheet.texels[index].triangle != NO_TRIANGLE)
            seam = seam_at(&pass, pass.sheet.sites[index * SITE_COUNT + site],
                           site_point(at, site, 0.5f));
        seams[(pass.item - base) * SITE_COUNT + site] = seam;
    }
}

INLINE float4 bilinear(const Sheet *sheet, __global const float4 *layer, float2 point)
{
    const float2 corner = floor(point - 0.5f), t = point - 0.5f - corner;
    __global const float4 *top = layer + texel_index(sheet, convert_int2(corner));
    __global const float4 *bottom = top + sheet->size.x;
    return mix(mix(top[0], top[1], t.x), mix(bottom[0], bottom[1], t.x), t.y);
}

__kernel void measure_seams(PASS_PARAMETERS, __global const GpuSeam *seams,
                            __global const float4 *layer, __global float4 *mismatches)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    __global const GpuSeam *seam = &seams[pass.item];
    mismatches[pass.item] = bilinear(&pass.sheet, layer, FLOAT2(seam->sides[0])) -
                            bilinear(&pass.sheet, layer, FLOAT2(seam->sides[1]));
}

/* One Jacobi step towards the least-squares fit. `runs` has a texel and its first tap per item. */
__kernel void close_seams(PASS_PARAMETERS, __global const uint2 *runs,
                          __global const GpuSeamTap *taps, __global const float4 *mismatches,
                          __global float4 *layer)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    float4 pull = 0.0f;
    float stiffness = 0.25f; /* so that a texel with next to no say also moves little */
    for (uint i = runs[pass.item].y; i < runs[pass.item + 1].y; i++) {
        pull += mismatches[taps[i].seam] * taps[i].weight;
        stiffness += abs_real(taps[i].weight);
    }
    layer[runs[pass.item].x] -= pull * (0.7f / stiffness);
}
