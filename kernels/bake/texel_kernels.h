/* Texel rasterisation and validity: each texel's surface, buried texels, and walls between. */
#pragma once

#include "bake/validity.h"

/* Conservative rasterisation: whether a bilinear lookup inside the triangle can read the texel. */
INLINE bool within_reach(LightmapTriangle triangle, int2 at)
{
    const float2 a = triangle.edges[0], b = triangle.edges[1];
    const float2 p = convert_float2(at) + 0.5f - triangle.corner;
    const float area = cross2f(a, b), side = area < 0.0f ? -1.0f : 1.0f;
#define CLEARS(edge, from)                                                                         \
    (side * cross2f(edge, p - (from)) >= -0.998f * (abs_real((edge).x) + abs_real((edge).y)))
    return CLEARS(a, (float2)0.0f) && CLEARS(b - a, a) && CLEARS(-b, b);
#undef CLEARS
}

INLINE float4 squared_distances_to_side(float4 x, float4 y, float2 side)
{
    float4 along = (x * side.x + y * side.y) * (1.0f / max_real(dot2f(side, side), 1e-30f));
    along = along > 0.0f ? along : 0.0f;
    along = along < 1.0f ? along : 1.0f;
    x -= along * side.x;
    y -= along * side.y;
    return x * x + y * y;
}

/* Squared, from each subtexel to the triangle, as bits that sort as the distances do. */
INLINE uint4 subtexel_distances(float2 corner, float2 a, float2 b, int2 at)
{
    const float2 first = subtexel_point(at, 0, 0.5f) - corner;
    const float4 x = first.x + (float4)(0.0f, 0.5f, 0.0f, 0.5f),
                 y = first.y + (float4)(0.0f, 0.0f, 0.5f, 0.5f);
    const float scale = 1.0f / cross2f(a, b);
    const float4 u = (x * b.y - y * b.x) * scale, v = (y * a.x - x * a.y) * scale;
    const uint4 nearest = min(min(as_uint4(squared_distances_to_side(x, y, a)),
                                  as_uint4(squared_distances_to_side(x, y, b))),
                              as_uint4(squared_distances_to_side(x - a.x, y - a.y, b - a)));
    return nearest & ~as_uint4((u >= 0.0f) & (v >= 0.0f) & (u + v <= 1.0f));
}

INLINE void rasterise_primitive(const Pass *pass, uint primitive, int2 offset,
                                __global uint *distances, uint assigns)
{
    const LightmapTriangle t = lightmap_triangle_of(&pass->scene, primitive);
    const float2 a = t.edges[0], b = t.edges[1],
                 size = (float2)(pass->atlas.width, pass->atlas.height);
    const float2 low = FIRST_TEXEL_IN_REACH(t.corner + fmin(fmin(a, b), 0.0f));
    const float2 high = END_OF_TEXELS_IN_REACH(t.corner + fmax(fmax(a, b), 0.0f));
    const int2 from = convert_int2(clamp(low, (float2)0.0f, size)) + offset;
    const int2 to = min(convert_int2(clamp(high, (float2)0.0f, size)), from + RASTER_JOB_SIDE);
    for (int y = from.y; y < to.y; y++)
        for (int x = from.x; x < to.x; x++) {
            if (!within_reach(t, (int2)(x, y)))
                continue;
            const size_t first = (size_t)texel_index(&pass->atlas, (int2)(x, y)) * SUBTEXELS;
            const float4 found = as_float4(subtexel_distances(t.corner, a, b, (int2)(x, y)));
            for (uint subtexel = 0; subtexel < SUBTEXELS; subtexel++) {
                const uint distance = as_uint(element(found, subtexel));
                if (!assigns)
                    atomic_min(&distances[first + subtexel], distance);
                else if (distance == distances[first + subtexel])
                    atomic_min(&pass->atlas.subtexels[first + subtexel], primitive);
            }
        }
}

/* Runs twice: to find each subtexel's least distance, and then to assign the lowest primitive at
 * that distance. Minima do not depend on the order of work-items. */
__kernel void rasterise_charts(PASS_PARAMETERS, __global const GpuRasterJob *jobs,
                               __global uint *distances, uint assigns)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const GpuRasterJob job = jobs[pass.item];
    for (uint i = 0; i < job.primitive_count; i++)
        rasterise_primitive(&pass, job.first_primitive + i, (int2)(job.x, job.y), distances,
                            assigns);
}

INLINE SurfacePoint centre_point(const TraceScene *scene, __global const uint *subtexels, int2 at)
{
    uint nearest = subtexels[0];
    float least = INFINITY;
    for (uint subtexel = 0; subtexel < SUBTEXELS; subtexel++) {
        const float distance = distance_to_triangle(
            lightmap_triangle_of(scene, subtexels[subtexel]), texel_centre(at));
        nearest = distance < least ? subtexels[subtexel] : nearest;
        least = min_real(distance, least);
    }
    return point_near(scene, nearest, texel_centre(at));
}

/* Replacements for a hidden centre: the four subtexels, then four points three times as far out. */
INLINE SurfacePoint fallback_point(const Pass *pass, int2 at, uint number)
{
    const uint subtexel = number % SUBTEXELS;
    const float2 offset = subtexel_point(at, subtexel, 0.5f) - texel_centre(at);
    return point_near(&pass->scene, subtexels_of(&pass->atlas, at)[subtexel],
                      texel_centre(at) + offset * (number == subtexel ? 1.0f : 3.0f));
}

INLINE __global GpuTexel *chunk_entry(const Pass *pass, uint i)
{
    return &pass->atlas.texels[texel_index(&pass->atlas, chunk_texel(pass, i))];
}

/* Moves each hidden anchor to the first valid fallback point. Masks have a bit per texel. */
NOT_INLINED void anchor_chunk(const Pass *pass)
{
    SurfacePoint centres[CHUNK_TEXELS], points[CHUNK_TEXELS];
    uint results[CHUNK_TEXELS], hidden = 0;
    for (uint i = 0; i < CHUNK_TEXELS; i++) {
        const int2 at = chunk_texel(pass, i);
        __global const uint *subtexels = subtexels_of(&pass->atlas, at);
        *chunk_entry(pass, i) = (GpuTexel){NO_TRIANGLE, 0.0f, 0.0f, 0};
        if (max(max(subtexels[0], subtexels[1]), max(subtexels[2], subtexels[3])) != NO_TRIANGLE) {
            centres[i] = points[i] = centre_point(&pass->scene, subtexels, at);
            hidden |= 1u << i;
        }
    }
    for (uint attempt = 0; hidden && attempt <= 2 * SUBTEXELS; attempt++) {
        uint uncovered = 0;
        for (uint left = attempt ? hidden : 0; left;) {
            const uint i = take_lowest(&left);
            points[i] = fallback_point(pass, chunk_texel(pass, i), attempt - 1);
            uncovered |= (uint) !(chunk_entry(pass, i)->flags & TEXEL_COVERED) << i;
        }
        uint tested = hidden & ~find_connected(&pass->scene, centres, points, uncovered);
        test_validity(&pass->scene, points, tested, attempt ? TEST_FALLBACK : TEST_CENTRE, results);
        while (tested) {
            const uint i = take_lowest(&tested), result = results[i];
            __global GpuTexel *texel = chunk_entry(pass, i);
            if (!attempt || !result || (result == TEXEL_IN_VOID && (texel->flags & TEXEL_BURIED)))
                *texel = (GpuTexel){
                    primitive_of(&pass->scene, points[i]), points[i].uv.x, points[i].uv.y,
                    result | (attempt ? TEXEL_MOVED | (texel->flags & TEXEL_CENTRE_COVERED)
                              : result & TEXEL_COVERED ? TEXEL_CENTRE_COVERED
                                                       : 0)};
            hidden ^= (uint)!result << i;
        }
    }
}

__kernel void anchor_texels(PASS_PARAMETERS)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (leads_chunk(&pass))
        anchor_chunk(&pass);
}

NOT_INLINED void link_chunk(const Pass *pass)
{
    const TraceScene *scene = &pass->scene;
    SurfacePoint anchors[CHUNK_TEXELS], others[CHUNK_TEXELS];
    for (int axis = 0; axis < 2; axis++) {
        uint paired = 0, alike = 0;
        for (uint i = 0; i < CHUNK_TEXELS; i++) {
            const int2 at = chunk_texel(pass, i);
            const GpuTexel texel = texel_at(&pass->atlas, at),
                           other = texel_at(&pass->atlas, at + (int2)(!axis, axis));
            pass->atlas.links[texel_index(&pass->atlas, at)].marks =
                (texel.flags & TEXEL_MOVED ? MARK_MOVED : 0) |
                (texel.flags & TEXEL_CENTRE_COVERED ? MARK_COVERED : 0);
            if (texel.primitive == NO_TRIANGLE || other.primitive == NO_TRIANGLE ||
                !in_one_chart(scene, other.primitive, texel.primitive))
                continue;
            anchors[i] = anchor_of(scene, texel);
            others[i] = anchor_of(scene, other);
            paired |= 1u << i;
            alike |= (uint) !((texel.flags ^ other.flags) & TEXEL_COVERED) << i;
        }
        const uint connected = find_connected(scene, anchors, others, alike);
        while (paired) {
            const uint i = take_lowest(&paired);
            __global GpuLinks *links =
                &pass->atlas.links[texel_index(&pass->atlas, chunk_texel(pass, i))];
            const bool cut = !(connected >> i & 1);
            const float cosine = saturate(dot3f(interaction_at(scene, anchors[i], false).normal,
                                                interaction_at(scene, others[i], false).normal));
            links->cuts |= cut << axis;
            /* The eighth power of the cosine halves the weight at 24 degrees, to keep creases. */
            links->weight[axis] = cut ? 0 : (uchar)(1.5f + 254.0f * square(square(square(cosine))));
        }
    }
}

__kernel void link_texels(PASS_PARAMETERS)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (leads_chunk(&pass))
        link_chunk(&pass);
}

/* The subtexels with no wall near: no cut link or moved anchor in their square of texel centres. A
 * flat cover cuts no link and may reach into any square, so beside one it is all or none. */
INLINE uint clear_subtexels(const Atlas *atlas, int2 at)
{
    uint blocked = 0, marks = 0;
    for (int i = 0; i < 9; i++) {
        const int2 step = (int2)(i % 3 - 1, i / 3 - 1);
        if (!in_atlas(atlas, at + step))
            continue;
        const GpuLinks links = atlas->links[texel_index(atlas, at + step)];
        /* Masks of the subtexels whose squares have this centre as a corner. */
        const uint column = step.x < 0 ? 5 : (step.x > 0 ? 10 : 15);
        const uint row = step.y < 0 ? 3 : (step.y > 0 ? 12 : 15);
        const uint rightwards = step.x < 0 ? 5 : (step.x > 0 ? 0 : 10);
        const uint downwards = step.y < 0 ? 3 : (step.y > 0 ? 0 : 12);
        blocked |= (links.marks & MARK_MOVED ? column & row : 0) |
                   (links.cuts & 1 ? rightwards & row : 0) |
                   (links.cuts & 2 ? downwards & column : 0);
        marks |= links.marks;
    }
    return blocked && (marks & MARK_COVERED) ? 0 : TEXEL_SUBTEXELS & ~blocked;
}

/* Near a cut link, tests the anchor for a void, and then each subtexel that is not clear. */
NOT_INLINED void validate_chunk(const Pass *pass)
{
    SurfacePoint anchors[CHUNK_TEXELS], points[CHUNK_TEXELS];
    uint results[CHUNK_TEXELS], near_cut = 0, hidden = 0, moved = 0;
    for (uint i = 0; i < CHUNK_TEXELS; i++) {
        __global GpuTexel *texel = chunk_entry(pass, i);
        if (texel->primitive == NO_TRIANGLE)
            continue;
        const uint clear = clear_subtexels(&pass->atlas, chunk_texel(pass, i));
        texel->flags |=
            clear | clear << TEXEL_CLEAR_SHIFT | (clear == TEXEL_SUBTEXELS ? TEXEL_CLEAR : 0);
        anchors[i] = points[i] = anchor_of(&pass->scene, *texel);
        near_cut |= (uint)(clear != TEXEL_SUBTEXELS) << i;
        hidden |= (uint)((texel->flags & (TEXEL_BURIED | TEXEL_IN_VOID)) != 0) << i;
        moved |= (uint)((texel->flags & TEXEL_MOVED) != 0) << i;
    }
    for (int subtexel = -1; near_cut && subtexel < SUBTEXELS; subtexel++) {
        uint unclear = 0;
        for (uint left = subtexel < 0 ? 0 : near_cut; left;) {
            const uint i = take_lowest(&left);
            if (!(chunk_entry(pass, i)->flags >> subtexel & 1)) {
                points[i] = fallback_point(pass, chunk_texel(pass, i), subtexel);
                unclear |= 1u << i;
            }
        }
        uint chosen = find_connected(&pass->scene, anchors, points, unclear);
        chosen = subtexel < 0 ? near_cut & ~hidden & ~moved : chosen;
        test_validity(&pass->scene, points, chosen & ~hidden,
                      subtexel < 0 ? TEST_NEAR_WALL : TEST_SUBTEXEL, results);
        while (chosen) {
            const uint i = take_lowest(&chosen), result = hidden >> i & 1 ? 0 : results[i];
            chunk_entry(pass, i)->flags |= subtexel < 0            ? result & TEXEL_IN_VOID
                                           : result & TEXEL_BURIED ? 0
                                                                   : 1u << subtexel;
        }
    }
}

__kernel void validate_subtexels(PASS_PARAMETERS)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (leads_chunk(&pass))
        validate_chunk(&pass);
}
