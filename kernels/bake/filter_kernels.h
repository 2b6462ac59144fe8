/* From gathered layers to finished atlases: summing, leak fixing, dilation and encoding. */
#pragma once

#include "bake/validity.h"
#include "common/packing.h"

INLINE int2 ring_step(int i) { return (int2)((i + (i > 3)) % 3 - 1, (i + (i > 3)) / 3 - 1); }

/* Adds the noise-free direct light, and scales directions to at most unit length. */
__kernel void combine_layers(PASS_PARAMETERS, __global const float4 *baked, __global float4 *color,
                             __global const float4 *baked_direction, __global float4 *direction)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const float3 gathered = fmax(color[pass.item].xyz, 0.0f), sum = gathered + baked[pass.item].xyz;
    color[pass.item] = (float4)(sum, 1.0f);
    const GpuTexel texel = pass.atlas.texels[pass.item];
    if (!direction || texel.primitive == NO_TRIANGLE)
        return;
    float3 mean = direction[pass.item].xyz * luminance3f(gathered) + baked_direction[pass.item].xyz;
    mean /= max_real(max_real(luminance3f(sum), length3f(mean)), 1e-20f);
    const float3 normal = interaction_at(&pass.scene, anchor_of(&pass.scene, texel), false).normal;
    direction[pass.item] = (float4)(mean, dot3f(mean, normal)) * 0.5f + 0.5f;
}

INLINE bool is_linked(const Atlas *atlas, int2 at, int2 step)
{
    const int2 across = (int2)(step.x, 0), down = (int2)(0, step.y);
    if (step.x == 0 || step.y == 0)
        return link_weight(atlas, at, step);
    return (link_weight(atlas, at, across) && link_weight(atlas, at + across, down)) ||
           (link_weight(atlas, at, down) && link_weight(atlas, at + down, across));
}

INLINE bool in_same_chart(const Pass *pass, GpuTexel texel, int2 other_at)
{
    const Atlas *atlas = &pass->atlas;
    const uint other = in_atlas(atlas, other_at)
                           ? atlas->texels[texel_index(atlas, other_at)].primitive
                           : NO_TRIANGLE;
    return other != NO_TRIANGLE && in_one_chart(&pass->scene, other, texel.primitive);
}

/* Buries a texel in a void if it has under a quarter of the light of a neighbour beyond a wall. */
__kernel void bury_voids(PASS_PARAMETERS, __global const float4 *gathered)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const int2 at = pass_texel(&pass);
    const uint index = texel_index(&pass.atlas, at);
    const GpuTexel texel = pass.atlas.texels[index];
    if ((texel.flags & (TEXEL_IN_VOID | TEXEL_CLEAR)) != TEXEL_IN_VOID)
        return;
    for (int i = 0; i < 8; i++)
        if (in_same_chart(&pass, texel, at + ring_step(i)) &&
            !is_linked(&pass.atlas, at, ring_step(i)) &&
            mean3f(gathered[texel_index(&pass.atlas, at + ring_step(i))].xyz) >
                4.0f * mean3f(gathered[index].xyz))
            pass.atlas.texels[index].flags = texel.flags | TEXEL_BURIED;
}

/* In texels: a surface that ends or turns within this of a wall is a ledge. */
enum { LEDGE_WIDTH = 4 };

INLINE bool is_ledge(const Pass *pass, int2 at, GpuTexel texel, int2 step)
{
    const int2 far = at + step * LEDGE_WIDTH;
    if (!in_same_chart(pass, texel, far))
        return true;
    const SurfacePoint here = anchor_of(&pass->scene, texel),
                       there = anchor_of(&pass->scene, texel_at(&pass->atlas, far));
    return dot3f(triangle_at(&pass->scene, here).face_normal,
                 triangle_at(&pass->scene, there).face_normal) < 0.9f;
}

INLINE bool is_behind_one_sided_wall(const TraceScene *scene, GpuTexel texel, GpuTexel beyond)
{
    const SurfacePoint from = anchor_of(scene, texel), to = anchor_of(scene, beyond);
    const float height = CONTACT_HEIGHT * lightmap_triangle_at(scene, from).texel_size;
    const Hit hit = trace_closest(
        scene, ray_between(just_above(scene, from, height), just_above(scene, to, height)));
    return !is_miss(hit) && hit.back && !material_at(scene, hit.point)->double_sided;
}

/* Eaves and sills pass through a wall into the dark, and the shade of fix_leaks would blacken their
 * whole width. Behind a one-sided wall nothing is meant to be seen, so there the ledge's light
 * goes on for a texel. */
__kernel void light_ledges(PASS_PARAMETERS, __global const float4 *color, __global float4 *result)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const int2 at = pass_texel(&pass);
    const uint index = texel_index(&pass.atlas, at);
    const GpuTexel texel = pass.atlas.texels[index];
    result[index] = color[index];
    if (texel.primitive == NO_TRIANGLE || (texel.flags & TEXEL_CLEAR))
        return;
    float4 sum = 0.0f;
    float count = 0.0f;
    for (int i = 0; i < 8; i++) {
        const int2 step = ring_step(i);
        if (!in_same_chart(&pass, texel, at + step) || is_linked(&pass.atlas, at, step))
            continue;
        const GpuTexel other = texel_at(&pass.atlas, at + step);
        const float4 light = color[texel_index(&pass.atlas, at + step)];
        if (!(other.flags & (TEXEL_BURIED | TEXEL_IN_VOID)) &&
            mean3f(light.xyz) > 4.0f * mean3f(color[index].xyz) &&
            is_ledge(&pass, at + step, other, step) &&
            is_behind_one_sided_wall(&pass.scene, texel, other)) {
            sum += light;
            count += 1.0f;
        }
    }
    if (count > 0.0f)
        result[index] = sum / count;
}

/* Whether lookups on the neighbour's visible surface read this texel, whose light is not theirs. */
INLINE bool is_read_from(const Pass *pass, int2 at, GpuTexel texel, int2 step)
{
    const GpuTexel other = texel_at(&pass->atlas, at + step);
    if (!in_same_chart(pass, texel, at + step) || (other.flags & TEXEL_BURIED))
        return false;
    if (is_linked(&pass->atlas, at, step))
        return (texel.flags & TEXEL_BURIED) && !(other.flags & TEXEL_IN_VOID);
    return (texel.flags & TEXEL_BURIED) || !(other.flags & (TEXEL_MOVED | TEXEL_IN_VOID));
}

INLINE float4 level_of(__global const float4 *color, __global const float4 *layer, uint index)
{
    return color ? (float4)mean3f(color[index].xyz) : layer[index];
}

/* A buried texel takes the light of the visible surface beside it. A texel that both sides of a
 * wall read fades to the darker side's as their ratio goes from 4 to 8: shade at the foot of a wall
 * passes unnoticed, a light leak does not. Without `color`, each channel is treated by itself. */
__kernel void fix_leaks(PASS_PARAMETERS, __global const float4 *color, __global const float4 *layer,
                        __global float4 *result)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const int2 at = pass_texel(&pass);
    const uint index = texel_index(&pass.atlas, at);
    const GpuTexel texel = pass.atlas.texels[index];
    result[index] = layer[index];
    if (texel.primitive == NO_TRIANGLE || (texel.flags & TEXEL_CLEAR))
        return;
    uint readers = 0;
    float4 darkest = INFINITY, sum = 0.0f, count = 0.0f;
    for (int i = 0; i < 8; i++)
        if (is_read_from(&pass, at, texel, ring_step(i))) {
            readers |= 1u << i;
            darkest =
                fmin(darkest, level_of(color, layer, texel_index(&pass.atlas, at + ring_step(i))));
        }
    if (!readers)
        return;
    while (readers) {
        const uint other = texel_index(&pass.atlas, at + ring_step(take_lowest(&readers)));
        const float4 counts = level_of(color, layer, other) <= 2.0f * darkest ? (float4)1.0f : 0.0f;
        sum += layer[other] * counts;
        count += counts;
    }
    const float4 ratio = darkest / fmax(level_of(color, layer, index), 1e-20f);
    const float4 blend = texel.flags & TEXEL_BURIED ? 1.0f : clamp(2.0f - 8.0f * ratio, 0.0f, 1.0f);
    result[index] = mix(layer[index], sum / fmax(count, 1.0f), blend);
}

/* Dilation: unused texels within `reach` of a chart repeat its edge, for mipmaps and compression.
 */
INLINE float4 dilated(const Atlas *atlas, __global const float4 *layer, int2 at, int reach,
                      float4 unused)
{
    if (texel_at(atlas, at).primitive != NO_TRIANGLE)
        return layer[texel_index(atlas, at)];
    const int side = 2 * reach + 1;
    int least = INT_MAX;
    for (int i = 0; i < side * side; i++) {
        const int2 step = (int2)(i % side - reach, i / side - reach);
        const int distance = step.x * step.x + step.y * step.y;
        if (distance < least && texel_at(atlas, at + step).primitive != NO_TRIANGLE) {
            least = distance;
            unused = layer[texel_index(atlas, at + step)];
        }
    }
    return unused;
}

/* To RGBA halves or bytes, row by row. */
__kernel void encode_layer(PASS_PARAMETERS, uint as_halves, uint reach, float unused,
                           __global const float4 *layer, __global uint *words)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const int2 at = pass_texel(&pass);
    const size_t index = texel_index(&pass.atlas, at);
    const float4 v = dilated(&pass.atlas, layer, at, reach, unused);
    if (as_halves) {
        words[2 * index] = pack_half(v.x) | pack_half(v.y) << 16;
        words[2 * index + 1] = pack_half(v.z) | pack_half(1.0f) << 16;
    } else {
        words[index] = pack_rgba8((real4){v.x, v.y, v.z, v.w});
    }
}
