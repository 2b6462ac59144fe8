/* Seam stitching. Where one smooth surface is cut into two charts, of one object or two, both
 * should show the same light. Rays find the seams, so the meshes need not share vertices there. */
#pragma once

#include "bake/atlas.h"

/* In texels: how far past a chart's edge to look for the surface that continues it. */
#define SEAM_STEP 0.04f

/* Whether the four texels of a bilinear lookup all hold the light of the place looked up. */
INLINE bool is_stitchable(const Atlas *atlas, float2 point)
{
    const int2 first = convert_int2(floor(point - 0.5f));
    bool stitchable = true;
    for (int i = 0; i < 4; i++) {
        const int2 at = first + (int2)(i & 1, i >> 1);
        const uint inner_links = (i & 1 ? 0 : 1) | (i >> 1 ? 0 : 2);
        stitchable = stitchable && in_atlas(atlas, at) &&
                     !(texel_at(atlas, at).flags & (TEXEL_BURIED | TEXEL_MOVED)) &&
                     !(atlas->links[texel_index(atlas, at)].cuts & inner_links);
    }
    return stitchable;
}

INLINE GpuSeam seam_at(const Pass *pass, uint primitive, float2 subtexel)
{
    const TraceScene *scene = &pass->scene;
    const GpuSeam none = {{{-1.0f, -1.0f}, {-1.0f, -1.0f}}};
    const LightmapTriangle triangle = lightmap_triangle_of(scene, primitive);
    const float outside = distance_to_triangle(triangle, subtexel);
    if (!(outside > 1e-3f && outside < 0.55f))
        return none;
    const SurfacePoint edge =
        point_on_primitive(scene, primitive, nearest_barycentrics(triangle, subtexel));
    const float2 here = atlas_position(triangle, edge.uv),
                 step = (subtexel - here) * (SEAM_STEP / outside);
    const Interaction surface = interaction_at(scene, edge, false);
    const Triangle t = triangle_at(scene, edge);
    const float3 across = triangle_position(t, barycentrics_of(triangle, here + step)) -
                          triangle_position(t, edge.uv);
    const float height = 1.5f * SEAM_STEP * triangle.texel_size;
    const float3 above = surface.position + surface.face_normal * height;
    const Hit hit = trace_closest(
        scene, (Ray){above + across, -surface.face_normal, 2.0f * height + t.ray_offset});
    if (is_miss(hit) || hit.back)
        return none;
    const LightmapTriangle other = lightmap_triangle_at(scene, hit.point);
    const float2 there = atlas_position(other, hit.point.uv);
    const float ratio = other.texel_size / triangle.texel_size;
    /* Normals within 8 degrees make a smooth surface. Where texel sizes differ over threefold, a
     * fit would blur the finer side. Within one chart, the sides must be apart on the atlas. */
    const bool is_seam =
        ratio > 0.3f && ratio < 3.3f &&
        (other.chart != triangle.chart || length2f(there - here) > 1.5f) &&
        dot3f(interaction_at(scene, hit.point, false).normal, surface.normal) > 0.99f &&
        is_stitchable(&pass->atlas, here) && is_stitchable(&pass->atlas, there) &&
        trace_transmittance(scene, ray_between(above - across, above + across), (RayFilter){0}) >
            0.0f;
    return is_seam ? (GpuSeam){{{here.x, here.y}, {there.x, there.y}}} : none;
}

/* Each subtexel just outside its chart looks across the edge. `seams` starts at item `base`. */
__kernel void find_seams(PASS_PARAMETERS, uint base, __global GpuSeam *seams)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const int2 at = pass_texel(&pass);
    const size_t index = texel_index(&pass.atlas, at);
    for (uint subtexel = 0; subtexel < SUBTEXELS; subtexel++) {
        GpuSeam seam = {{{-1.0f}}};
        if (pass.atlas.texels[index].primitive != NO_TRIANGLE)
            seam = seam_at(&pass, pass.atlas.subtexels[index * SUBTEXELS + subtexel],
                           subtexel_point(at, subtexel, 0.5f));
        seams[(pass.item - base) * SUBTEXELS + subtexel] = seam;
    }
}

INLINE float4 bilinear(const Atlas *atlas, __global const float4 *layer, float2 point)
{
    const float2 corner = floor(point - 0.5f), t = point - 0.5f - corner;
    __global const float4 *top = layer + texel_index(atlas, convert_int2(corner));
    __global const float4 *bottom = top + atlas->width;
    return mix(mix(top[0], top[1], t.x), mix(bottom[0], bottom[1], t.x), t.y);
}

__kernel void measure_seams(PASS_PARAMETERS, __global const GpuSeam *seams,
                            __global const float4 *layer, __global float4 *mismatches)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    __global const GpuSeam *seam = &seams[pass.item];
    mismatches[pass.item] = bilinear(&pass.atlas, layer, FLOAT2(seam->sides[0])) -
                            bilinear(&pass.atlas, layer, FLOAT2(seam->sides[1]));
}

/* One damped Jacobi step of the least-squares fit. `ranges` has each item's texel and first tap. */
__kernel void close_seams(PASS_PARAMETERS, __global const uint2 *ranges,
                          __global const GpuSeamTap *taps, __global const float4 *mismatches,
                          __global float4 *layer)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    float4 pull = 0.0f;
    float stiffness = 0.25f; /* so that a texel with tiny weights moves little */
    for (uint i = ranges[pass.item].y; i < ranges[pass.item + 1].y; i++) {
        pull += mismatches[taps[i].seam] * taps[i].weight;
        stiffness += abs_real(taps[i].weight);
    }
    layer[ranges[pass.item].x] -= pull * (0.7f / stiffness);
}
