/* Sets sites and surfels on their surfaces, and finds each site's neighbours. */
#pragma once

#include "realtime/nearest.h"
#include "realtime/visibility.h"

enum { BURIAL_RAYS = 16, FEW_BACKS = 2, BURIED = BURIAL_RAYS };

#define CRACK_WIDTH 0.4f /* in texels; a nearer hit does not count as open */

/* Sites are smoothed with those whose normals are within about 35 degrees. */
#define SITE_TURN_COST 5.0f

INLINE SurfacePoint load_place(const TraceScene *scene, GpuSurfacePoint stored)
{
    return point_on_primitive(scene, stored.primitive, FLOAT2(stored.uv));
}

INLINE void store_point(const TraceScene *scene, SurfacePoint place, Interaction surface,
                        float size, uint texel, __global GpuPoint *point)
{
    vstore3(surface.position, 0, point->position);
    vstore3(surface.normal, 0, point->normal);
    vstore3(surface.face_normal, 0, point->face_normal);
    point->size = size;
    vstore2(place.uv, 0, point->uv);
    point->primitive = primitive_of(scene, place);
    point->texel = texel;
}

/* The validity test: how many rays meet back faces, or BURIED if over half do or at most a quarter
 * are open. That is wrong under a wide plane that faces away, which connect_sites corrects. */
INLINE uint count_backs(const TraceScene *scene, Interaction surface, float size)
{
    uint backs = 0, open = 0;
#pragma nounroll
    for (uint i = 0; i < BURIAL_RAYS; i++) {
        const float turn = 0.381966f * i;
        const float3 d = cosine_direction((float2)((i + 0.5f) / BURIAL_RAYS, turn - floor(turn)));
        const Ray ray = {surface.position, from_basis(basis_about(surface.face_normal), d), FAR};
        const Hit hit = trace_closest(scene, ray);
        /* A double-sided back that is some way off is more likely a room's wall than a solid's. */
        const bool back = !is_miss(hit) && hit.back && !hit.is_glass &&
                          (hit.distance < size || !material_at(scene, hit.point)->double_sided) &&
                          !has_opposite_face(scene, ray, hit);
        backs += back;
        open += !back && (hit.distance > CRACK_WIDTH * size || hit.is_glass);
    }
    return backs > BURIAL_RAYS / 2 || open <= BURIAL_RAYS / 4 ? BURIED : backs;
}

/* Each site takes the first of its candidates that is in the open, or else the very first. One that
 * sees some back faces may be in a void between parts, so the second gets its chance too. */
__kernel void place_sites(uint first, uint end, PARAMETERS(TRACE_ARGUMENTS),
                          __global const GpuSurfacePoint *candidates, __global const uint *texels,
                          __global const float *sizes, __global GpuPoint *points)
{
    const uint item = first + get_global_id(0);
    if (item >= end)
        return;
    const TraceScene scene = FROM_PARAMETERS(TRACE_ARGUMENTS);
    uint fewest = BURIED;
#pragma nounroll
    for (uint i = 0; i < SITE_CANDIDATES && (i == 1 ? fewest > FEW_BACKS : fewest == BURIED); i++) {
        const GpuSurfacePoint candidate = candidates[item * SITE_CANDIDATES + i];
        const SurfacePoint place = load_place(&scene, candidate);
        const Interaction surface = interaction_at(&scene, place, false);
        const uint backs = count_backs(&scene, surface, sizes[candidate.primitive]);
        if (i == 0 || backs < fewest)
            store_point(&scene, place, surface, sizes[candidate.primitive], texels[item],
                        &points[item]);
        fewest = min(fewest, backs);
    }
    points[item].buried = fewest == BURIED;
}

/* Moves a point towards the edge opposite one corner of its triangle, by at most `most`. */
INLINE SurfacePoint towards_edge(const TraceScene *scene, SurfacePoint point, int corner,
                                 float most)
{
    const float3 own = (float3)(corner == 0, corner == 1, corner == 2);
    const float3 others = barycentric_weights(point) * (1.0f - own) + 1e-6f;
    const float3 weights = others * (0.98f / (others.x + others.y + others.z)) + 0.02f * own;
    const SurfacePoint edge = {point.instance, point.triangle, weights.yz};
    const float gap = length3f(position_at(scene, edge) - position_at(scene, point));
    return (SurfacePoint){point.instance, point.triangle,
                          point.uv + (edge.uv - point.uv) * (most / max_real(gap, most))};
}

/* Moves a buried surfel out, or the visible part of a ledge would bounce no light. */
INLINE SurfacePoint point_in_the_open(const TraceScene *scene, SurfacePoint point, float size)
{
#pragma nounroll
    for (int i = -1; i < 3; i++) {
        const SurfacePoint moved = i < 0 ? point : towards_edge(scene, point, i, size);
        if (count_backs(scene, interaction_at(scene, moved, false), size) != BURIED)
            return moved;
    }
    return point;
}

/* Only the links that glass stops end on it, so they stand for all that meet it. The angle is 60
 * degrees, at which about as much passes as on average. */
INLINE float3 surfel_albedo(const TraceScene *scene, SurfacePoint place, Interaction surface)
{
    const float3 slant = from_basis(basis_about(surface.normal), (float3)(0.866f, 0.0f, 0.5f));
    const float stopped = 1.0f - mean3f(transmittance_at(scene, place, slant));
    return fmin(albedo_at(scene, place) / max_real(stopped, 1e-6f), 1.0f);
}

/* An item is a point, with a surfel on each side. */
__kernel void place_surfels(uint first, uint end, PARAMETERS(TRACE_ARGUMENTS),
                            __global const GpuSurfelPlace *places, __global const float *sizes,
                            __global GpuPoint *points, __global GpuSurfel *surfels)
{
    const uint item = first + get_global_id(0);
    if (item >= end)
        return;
    const TraceScene scene = FROM_PARAMETERS(TRACE_ARGUMENTS);
    const float size = sizes[places[item].point.primitive];
    const SurfacePoint place =
        point_in_the_open(&scene, load_place(&scene, places[item].point), size);
    for (uint i = 2 * item; i < 2 * item + 2; i++) {
        const Interaction surface = interaction_at(&scene, place, i % 2);
        store_point(&scene, place, surface, size, i, &points[i]);
        vstore3(surface.position, 0, surfels[i].position);
        vstore3(surface.normal, 0, surfels[i].normal);
        vstore3(surfel_albedo(&scene, place, surface), 0, surfels[i].albedo);
        surfels[i].side = places[item].side;
    }
}

INLINE uint weighted(uint texel, float weight) { return texel | (uint)(weight * 255.0f) << 24; }

/* Finds the nearest connected sites to smooth each with, whatever their charts. A site that is
 * walled in takes its light from the open texels round it. */
__kernel void connect_sites(uint first, uint end, PARAMETERS(TRACE_ARGUMENTS),
                            PARAMETERS(GRID_ARGUMENTS), __global const GpuPoint *points,
                            __global const uint *site_of_texel, int width, int height,
                            __global GpuSite *sites)
{
    const uint item = first + get_global_id(0);
    if (item >= end)
        return;
    const TraceScene scene = FROM_PARAMETERS(TRACE_ARGUMENTS);
    const Grid grid = FROM_PARAMETERS(GRID_ARGUMENTS);
    __global const GpuPoint *point = &points[item];
    __global GpuSite *site = &sites[item];
    const Interaction surface = surface_of_point(point);
    uint occluded = 0;
    bool walled_in = point->buried;
#pragma nounroll
    for (int i = 0; i < 9; i++) {
        const int x = (int)point->texel % width + i % 3 - 1,
                  y = (int)point->texel / width + i / 3 - 1;
        const uint other = i != 4 && x >= 0 && x < width && y >= 0 && y < height
                               ? site_of_texel[y * width + x]
                               : NO_SITE;
        if (other == NO_SITE || points[other].buried ||
            !in_one_chart(&scene, points[other].primitive, point->primitive))
            continue;
        if (are_connected(&scene, &surface, &points[other]))
            walled_in = false;
        else
            occluded |= 1u << i;
    }
    site->texel = point->texel;
    site->occluded = occluded;
    if (walled_in && occluded) {
        for (int i = 0; i < 9; i++)
            if (occluded >> i & 1)
                site->neighbours[i] =
                    weighted(point->texel + (i / 3 - 1) * width + i % 3 - 1, 1.0f);
        return;
    }
    if (occluded)
        trace_visibility(&scene, point, width, site->visibility);
    Nearest nearest;
    find_nearest(&grid, surface.position, surface.normal, point->size,
                 (Search){2, SITE_NEIGHBOURS, SITE_TURN_COST, 1.0f}, &nearest);
    site->neighbours[0] = weighted(point->texel, 1.0f);
#pragma nounroll
    for (uint i = 0, count = 1; i < nearest.count && count < SITE_NEIGHBOURS; i++) {
        __global const GpuPoint *other = &points[nearest.points[i]];
        if (other != point && are_connected(&scene, &surface, other))
            site->neighbours[count++] =
                weighted(other->texel, square(saturate(1.0f - nearest.distances[i])));
    }
}
