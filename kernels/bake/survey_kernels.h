/* Finds the surface under each texel, which texels are buried, and where walls part them. */
#pragma once

#include "bake/conceal.h"

/* Whether a bilinear lookup inside the triangle can read the texel. */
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

/* From each of a texel's sites to the triangle, as bits that sort as the distances do. */
INLINE uint4 site_distances(float2 corner, float2 a, float2 b, int2 at)
{
    const float2 first = site_point(at, 0, 0.5f) - corner;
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
                                __global uint *distances, uint settle)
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
            const size_t first = (size_t)texel_index(&pass->atlas, (int2)(x, y)) * SITE_COUNT;
            const float4 found = as_float4(site_distances(t.corner, a, b, (int2)(x, y)));
            for (uint site = 0; site < SITE_COUNT; site++) {
                const uint distance = as_uint(element(found, site));
                if (!settle)
                    atomic_min(&distances[first + site], distance);
                else if (distance == distances[first + site])
                    atomic_min(&pass->atlas.sites[first + site], primitive);
            }
        }
}

/* Runs twice: to find each site's least distance, and then the lowest primitive that is so near.
 * Minima do not depend on the order of work-items. */
__kernel void rasterise_charts(PASS_PARAMETERS, __global const GpuRasterJob *jobs,
                               __global uint *distances, uint settle)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const GpuRasterJob job = jobs[pass.item];
    for (uint i = 0; i < job.primitive_count; i++)
        rasterise_primitive(&pass, job.first_primitive + i, (int2)(job.x, job.y), distances,
                            settle);
}

INLINE SurfacePoint centre_point(const TraceScene *scene, __global const uint *sites, int2 at)
{
    uint nearest = sites[0];
    float least = INFINITY;
    for (uint site = 0; site < SITE_COUNT; site++) {
        const float distance =
            distance_to_triangle(lightmap_triangle_of(scene, sites[site]), texel_centre(at));
        nearest = distance < least ? sites[site] : nearest;
        least = min_real(distance, least);
    }
    return point_near(scene, nearest, texel_centre(at));
}

/* A hidden centre gives way to a site, or else to any point that reads the texel. */
INLINE SurfacePoint stand_in(const Pass *pass, int2 at, uint number)
{
    const uint site = number % SITE_COUNT;
    const float2 offset = site_point(at, site, 0.5f) - texel_centre(at);
    return point_near(&pass->scene, sites_of(&pass->atlas, at)[site],
                      texel_centre(at) + offset * (number == site ? 1.0f : 3.0f));
}

INLINE __global GpuTexel *run_entry(const Pass *pass, uint i)
{
    return &pass->atlas.texels[texel_index(&pass->atlas, run_texel(pass, i))];
}

/* Masks here have a bit per texel of the run. */
NOT_INLINED void anchor_run(const Pass *pass)
{
    SurfacePoint centres[RUN_TEXELS], points[RUN_TEXELS];
    uint verdicts[RUN_TEXELS], hidden = 0;
    for (uint i = 0; i < RUN_TEXELS; i++) {
        const int2 at = run_texel(pass, i);
        __global const uint *sites = sites_of(&pass->atlas, at);
        *run_entry(pass, i) = (GpuTexel){NO_TRIANGLE, 0.0f, 0.0f, 0};
        if (max(max(sites[0], sites[1]), max(sites[2], sites[3])) != NO_TRIANGLE) {
            centres[i] = points[i] = centre_point(&pass->scene, sites, at);
            hidden |= 1u << i;
        }
    }
    for (uint attempt = 0; hidden && attempt <= 2 * SITE_COUNT; attempt++) {
        uint uncovered = 0;
        for (uint left = attempt ? hidden : 0; left;) {
            const uint i = take_lowest(&left);
            points[i] = stand_in(pass, run_texel(pass, i), attempt - 1);
            uncovered |= (uint) !(run_entry(pass, i)->flags & TEXEL_COVERED) << i;
        }
        uint judged = hidden & ~find_joined(&pass->scene, centres, points, uncovered);
        judge_concealment(&pass->scene, points, judged, attempt ? LOOK_STAND_IN : LOOK_FIRST,
                          verdicts);
        while (judged) {
            const uint i = take_lowest(&judged), there = verdicts[i];
            __global GpuTexel *texel = run_entry(pass, i);
            if (!attempt || !there || (there == TEXEL_IN_VOID && (texel->flags & TEXEL_BURIED)))
                *texel = (GpuTexel){
                    primitive_of(&pass->scene, points[i]), points[i].uv.x, points[i].uv.y,
                    there | (attempt ? TEXEL_MOVED | (texel->flags & TEXEL_CENTRE_COVERED)
                             : there & TEXEL_COVERED ? TEXEL_CENTRE_COVERED
                                                     : 0)};
            hidden ^= (uint)!there << i;
        }
    }
}

__kernel void anchor_texels(PASS_PARAMETERS)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (leads_run(&pass))
        anchor_run(&pass);
}

NOT_INLINED void link_run(const Pass *pass)
{
    const TraceScene *scene = &pass->scene;
    SurfacePoint anchors[RUN_TEXELS], others[RUN_TEXELS];
    for (int axis = 0; axis < 2; axis++) {
        uint paired = 0, alike = 0;
        for (uint i = 0; i < RUN_TEXELS; i++) {
            const int2 at = run_texel(pass, i);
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
        const uint joined = find_joined(scene, anchors, others, alike);
        while (paired) {
            const uint i = take_lowest(&paired);
            __global GpuLinks *links =
                &pass->atlas.links[texel_index(&pass->atlas, run_texel(pass, i))];
            const bool cut = !(joined >> i & 1);
            const float cosine = saturate(dot3f(interaction_at(scene, anchors[i], false).normal,
                                                interaction_at(scene, others[i], false).normal));
            links->cuts |= cut << axis;
            links->weight[axis] = cut ? 0 : (uchar)(1.5f + 254.0f * square(square(square(cosine))));
        }
    }
}

__kernel void link_texels(PASS_PARAMETERS)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (leads_run(&pass))
        link_run(&pass);
}

/* A site lies in the square between four texels' centres. A flat cover cuts no link, so its corner
 * may reach unseen into any square round a texel that has one nearby. */
INLINE uint clear_sites(const Atlas *atlas, int2 at)
{
    uint troubled = 0, marks = 0;
    for (int i = 0; i < 9; i++) {
        const int2 step = (int2)(i % 3 - 1, i / 3 - 1);
        if (!in_atlas(atlas, at + step))
            continue;
        const GpuLinks links = atlas->links[texel_index(atlas, at + step)];
        /* The sites whose squares have this centre as a corner. */
        const uint column = step.x < 0   ? 5
                            : step.x > 0 ? 10
                                         : 15,
                   row = step.y < 0   ? 3
                         : step.y > 0 ? 12
                                      : 15;
        const uint rightwards = step.x < 0   ? 5
                                : step.x > 0 ? 0
                                             : 10,
                   downwards = step.y < 0   ? 3
                               : step.y > 0 ? 0
                                            : 12;
        troubled |= (links.marks & MARK_MOVED ? column & row : 0) |
                    (links.cuts & 1 ? rightwards & row : 0) |
                    (links.cuts & 2 ? downwards & column : 0);
        marks |= links.marks;
    }
    return troubled && (marks & MARK_COVERED) ? 0 : TEXEL_SITES & ~troubled;
}

/* Near a cut, a texel's anchor gets a closer look, and then each site that is not clear. */
NOT_INLINED void admit_run(const Pass *pass)
{
    SurfacePoint anchors[RUN_TEXELS], points[RUN_TEXELS];
    uint verdicts[RUN_TEXELS], near_cut = 0, hidden = 0, moved = 0;
    for (uint i = 0; i < RUN_TEXELS; i++) {
        __global GpuTexel *texel = run_entry(pass, i);
        if (texel->primitive == NO_TRIANGLE)
            continue;
        const uint clear = clear_sites(&pass->atlas, run_texel(pass, i));
        texel->flags |=
            clear | clear << TEXEL_CLEAR_SITES_SHIFT | (clear == TEXEL_SITES ? TEXEL_CLEAR : 0);
        anchors[i] = points[i] = anchor_of(&pass->scene, *texel);
        near_cut |= (uint)(clear != TEXEL_SITES) << i;
        hidden |= (uint)((texel->flags & (TEXEL_BURIED | TEXEL_IN_VOID)) != 0) << i;
        moved |= (uint)((texel->flags & TEXEL_MOVED) != 0) << i;
    }
    for (int site = -1; near_cut && site < SITE_COUNT; site++) {
        uint doubted = 0;
        for (uint left = site < 0 ? 0 : near_cut; left;) {
            const uint i = take_lowest(&left);
            if (!(run_entry(pass, i)->flags >> site & 1)) {
                points[i] = stand_in(pass, run_texel(pass, i), site);
                doubted |= 1u << i;
            }
        }
        uint chosen = find_joined(&pass->scene, anchors, points, doubted);
        chosen = site < 0 ? near_cut & ~hidden & ~moved : chosen;
        judge_concealment(&pass->scene, points, chosen & ~hidden,
                          site < 0 ? LOOK_AGAIN : LOOK_FOR_BURIAL, verdicts);
        while (chosen) {
            const uint i = take_lowest(&chosen), there = hidden >> i & 1 ? 0 : verdicts[i];
            run_entry(pass, i)->flags |= site < 0               ? there & TEXEL_IN_VOID
                                         : there & TEXEL_BURIED ? 0
                                                                : 1u << site;
        }
    }
}

__kernel void admit_sites(PASS_PARAMETERS)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (leads_run(&pass))
        admit_run(&pass);
}
