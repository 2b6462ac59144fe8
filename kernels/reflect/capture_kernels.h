/* Captures a reflection probe, and filters it. A capture is an octahedral map of float4, followed
 * by its mipmaps. */
#pragma once

#include "reflect/radiance.h"

INLINE float3 texel_direction(float x, float y, int side)
{
    const Octahedral at = {(2.0f * x + 1.0f) / side - 1.0f, (2.0f * y + 1.0f) / side - 1.0f};
    return normalize3f(from_real3(octahedral_direction(at)));
}

/* Whether a texel differs from a neighbour by half, and by enough to matter beside the probe's
 * other texels, of which 16 are looked at. */
INLINE bool is_on_edge(__global const float4 *image, int x, int y, int side)
{
    const float own = mean3f(image[y * side + x].xyz);
    float step = 0.0f, typical = 0.0f;
    for (int k = 0; k < 4; k++) {
        const int column = clamp(x + (k == 0) - (k == 1), 0, side - 1),
                  row = clamp(y + (k == 2) - (k == 3), 0, side - 1);
        const float other = mean3f(image[row * side + column].xyz), change = abs_real(other - own);
        step = 2.0f * change > min_real(other, own) ? max_real(change, step) : step;
    }
    for (int k = 0; step > 0.0f && k < 16; k++)
        typical += mean3f(image[(k / 4 * side + k % 4) * (side / 4) + (side + 1) * (side / 8)].xyz);
    return step > typical * (0.25f / 16.0f);
}

INLINE bool is_bright_metal(__global const GpuMaterial *material)
{
    const float reflectivity =
        material->specular_workflow ? largest3f(FLOAT3(material->specular)) : material->metallic;
    return reflectivity > 0.5f && material->smoothness >= 0.5f &&
           !has_map(material, MAP_METALLIC_ROUGHNESS) &&
           largest3f(FLOAT3(material->emission)) == 0.0f && !material->unlit;
}

/* The hit for an automatic probe, which spares box projection its two worst faults. It moves `cone`
 * to where the last ray began.
 *
 * Smooth metal that stands free in the room is passed, or it would reflect itself. And what lies
 * beyond the box is seen as from `drop` lower down. It is painted on the opening, and floors, which
 * are what mostly reflects a window, would else show the ground outside in place of the sky. */
INLINE Hit trace_for_box(const LitScene *scene, __global const GpuReflectionProbe *probe,
                         float drop, Cone *cone)
{
    /* A little beyond the box, so that a wall there is met. */
    const float exit =
        1.03f * box_exit(probe, LOAD3(probe->position), into_box(probe, SPREAD3(cone->direction)));
    const float3 start = cone->origin;
    float left = exit;
#pragma nounroll
    for (uint passed = 0;; passed++) {
        const Hit hit = trace_closest(&scene->trace, (Ray){cone->origin, cone->direction, left});
        if (left == FAR ||
            (!is_miss(hit) &&
             (passed == MOST_SEGMENTS || (left - hit.distance < 0.12f * exit && passed == 0) ||
              !is_bright_metal(material_at(&scene->trace, hit.point)))))
            return hit;
        const float travelled =
            is_miss(hit) ? 0.999f * exit : exit - left + hit.distance + 1e-4f * exit;
        cone->origin = start + cone->direction * travelled;
        cone->width = cone->spread * travelled;
        left = is_miss(hit) ? FAR : exit - travelled;
        /* What is well above the horizon stays where it is. */
        const float rise = clamp_real(drop - 0.5f * cone->direction.y * exit, 0.0f, drop);
        if (is_miss(hit))
            cone->direction = normalize3f(cone->direction * exit + (float3)(0.0f, rise, 0.0f));
    }
}

/* Without `centres`, it traces each texel's centre. With those, it adds four rays to each texel on
 * an edge. Work-items go in tiles of 8 x 8, whose rays stay together. A `position.w` above 0 is for
 * trace_for_box. */
__kernel void capture_probe(LIT_SCENE_PARAMETERS, __global const GpuReflectionProbe *probe,
                            float4 position, uint side, __global const float4 *restrict centres,
                            __global float4 *restrict image)
{
    const uint i = get_global_id(0), tile = i / 64, tiles = side / 8;
    if (i >= side * side)
        return;
    const uint x = tile % tiles * 8 + i % 8, y = tile / tiles * 8 + i / 8 % 8;
    const LitScene scene = LIT_SCENE_FROM_PARAMETERS;
    const uint rays = !centres ? 1 : is_on_edge(centres, x, y, side) ? 4 : 0;
    float3 sum = centres ? centres[y * side + x].xyz : (float3)0.0f;
    float2 offset = centres ? (float2)(0.2f, 0.4f) : (float2)0.0f; /* five rooks */
    for (uint k = 0; k < rays; k++, offset = (float2)(-offset.y, offset.x)) {
        /* The spread is the root of a texel's mean solid angle. */
        Cone cone = {position.xyz, texel_direction(x + offset.x, y + offset.y, side), 0.0f,
                     3.545f / side};
        const Hit hit = position.w > 0.0f
                            ? trace_for_box(&scene, probe, position.w, &cone)
                            : trace_closest(&scene.trace, (Ray){cone.origin, cone.direction, FAR});
        float3 radiance;
        follow_cone(&scene, &cone, &hit, -1.0f, &radiance);
        sum += mean3f(radiance) < INFINITY ? radiance : (float3)0.0f;
    }
    image[y * side + x] = (float4)(rays == 4 ? sum * 0.2f : sum, 0.0f);
}

/* `side` is that of the new level, which starts right after the one at `start`. */
__kernel void halve_capture(__global float4 *image, uint start, uint side)
{
    const uint i = get_global_id(0);
    if (i >= side * side)
        return;
    __global const float4 *first = image + start + i / side * 4 * side + i % side * 2;
    image[start + 4 * side * side + i] =
        0.25f * (first[0] + first[1] + first[2 * side] + first[2 * side + 1]);
}

/* Bilinear. The map's edges fold onto themselves, so clamping there errs little. */
INLINE float4 capture_lookup(__global const float4 *image, uint full_side, uint level, float3 d)
{
    const uint side = full_side >> level;
    const Octahedral at = octahedral_of(SPREAD3(d));
    const float x = clamp_real((at.u + 1.0f) * 0.5f * side - 0.5f, 0.0f, side - 1.001f),
                y = clamp_real((at.v + 1.0f) * 0.5f * side - 0.5f, 0.0f, side - 1.001f);
    __global const float4 *first =
        image + (full_side * full_side - side * side) / 3 * 4 + (int)y * side + (int)x;
    const float across = x - (int)x, down = y - (int)y;
    const float4 upper = first[0] + (first[1] - first[0]) * across,
                 lower = first[side] + (first[side + 1] - first[side]) * across;
    return upper + (lower - upper) * down;
}

/* Writes one level of common/gpu_reflections.h by filtered importance sampling (Krivanek and
 * Colbert). As in Unity, the eye is taken to lie along the normal. Without samples, it copies. */
__kernel void filter_probe(__global const float4 *restrict image, uint full_side,
                           __global const GpuLobeSample *restrict samples, uint sample_count,
                           uint side, uint start, __global uint *restrict texels)
{
    const uint i = get_global_id(0);
    if (i >= (side + 2) * (side + 2))
        return;
    /* Beyond an edge lies that edge's own row or column, reversed. */
    const int last = side - 1, column = i % (side + 2) - 1, row = i / (side + 2) - 1;
    const int kept_x = clamp(column, 0, last), kept_y = clamp(row, 0, last);
    const int x = kept_y == row ? kept_x : last - kept_x,
              y = kept_x == column ? kept_y : last - kept_y;
    const Basis basis = basis_about(texel_direction(x, y, side));
    float4 sum = sample_count ? (float4)0.0f : image[y * side + x];
    float total = sample_count ? 0.0f : 1.0f;
    for (uint k = 0; k < sample_count; k++) {
        const float3 d = FLOAT3(samples[k].direction);
        sum += capture_lookup(image, full_side, samples[k].level, from_basis(basis, d)) * d.z;
        total += d.z;
    }
    texels[start + i] = pack_rgbe(scale3(SPREAD3(sum), 1.0f / total));
}
