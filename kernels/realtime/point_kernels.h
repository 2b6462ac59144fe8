/* Sets sites and surfels on their surfaces, and finds each site's neighbours. */
#pragma once

#include "realtime/nearby.h"
#include "realtime/sight.h"

enum { BURIAL_RAYS = 16, FEW_BACKS = 2, BURIED = BURIAL_RAYS };

#define CRACK_WIDTH 0.4f /* in texels */

/* Sites are smoothed with those whose normals are within about 35 degrees. */
#define SITE_TURN_COST 5.0f

INLINE Spot spot_of(GpuSpot spot) { return (Spot){spot.triangle, FLOAT2(spot.uv)}; }

INLINE void store_point(Spot spot, Surface surface, float size, uint texel,
                        __global GpuPoint *point)
{
    vstore3(surface.position, 0, point->position);
    vstore3(surface.normal, 0, point->normal);
    vstore3(surface.face_normal, 0, point->face_normal);
    point->size = size;
    vstore2(spot.uv, 0, point->uv);
    point->triangle = spot.triangle;
    point->texel = texel;
}

/* How many rays meet back faces; or BURIED, where most do or in a crack. A place under a wide sheet
 * that faces away passes for buried too; join_sites clears it. */
INLINE uint count_backs(const World *world, Surface surface, float size)
{
    uint backs = 0, open = 0;
#pragma nounroll
    for (uint i = 0; i < BURIAL_RAYS; i++) {
        const float turn = 0.381966f * i;
        const float3 d = cosine_direction((float2)((i + 0.5f) / BURIAL_RAYS, turn - floor(turn)));
        const Ray ray = {surface.position, frame_apply(frame_about(surface.face_normal), d), FAR};
        const Hit hit = trace_closest(world, ray);
        /* A double-sided back that is some way off is more likely a room's wall than a solid's. */
        const bool back = hit.spot.triangle != NO_TRIANGLE && hit.back &&
                          (hit.distance < size || !material_at(world, hit.spot)->double_sided) &&
                          !has_twin(world, ray, hit);
        backs += back;
        open += !back && hit.distance > CRACK_WIDTH * size;
    }
    return backs > BURIAL_RAYS / 2 || open <= BURIAL_RAYS / 4 ? BURIED : backs;
}

/* Each site takes the first of its candidates that is in the open, or else the very first. One that
 * sees some back faces may be in a void between parts, so the second gets its chance too. */
__kernel void settle_sites(RANGE_PARAMETERS, __global const GpuSpot *candidates,
                           __global const uint *texels, __global const float *sizes,
                           __global GpuPoint *points)
{
    const uint item = first + get_global_id(0);
    if (item >= end)
        return;
    const World world = WORLD_FROM_PARAMETERS;
    uint fewest = BURIED;
#pragma nounroll
    for (uint i = 0; i < SITE_CANDIDATES && (i == 1 ? fewest > FEW_BACKS : fewest == BURIED); i++) {
        const Spot spot = spot_of(candidates[item * SITE_CANDIDATES + i]);
        const Surface surface = surface_at(&world, spot, false);
        const uint backs = count_backs(&world, surface, sizes[spot.triangle]);
        if (i == 0 || backs < fewest)
            store_point(spot, surface, sizes[spot.triangle], texels[item], &points[item]);
        fewest = min(fewest, backs);
    }
    points[item].buried = fewest == BURIED;
}

/* From a spot nearly to the edge that faces one corner of its triangle, or `most` towards it. */
INLINE Spot towards_edge(const World *world, Spot spot, int corner, float most)
{
    const float3 own = (float3)(corner == 0, corner == 1, corner == 2);
    const float3 others = corner_weights(spot) * (1.0f - own) + 1e-6f;
    const float3 weights = others * (0.98f / (others.x + others.y + others.z)) + 0.02f * own;
    const Spot edge = {spot.triangle, weights.yz};
    const float way = length3f(spot_position(world, edge) - spot_position(world, spot));
    return (Spot){spot.triangle, spot.uv + (edge.uv - spot.uv) * (most / max_real(way, most))};
}

/* No ray can use a buried surfel, so the part of a ledge that sticks out would bounce no light. */
INLINE Spot spot_in_the_open(const World *world, Spot spot, float size)
{
#pragma nounroll
    for (int i = -1; i < 3; i++) {
        const Spot moved = i < 0 ? spot : towards_edge(world, spot, i, size);
        if (count_backs(world, surface_at(world, moved, false), size) != BURIED)
            return moved;
    }
    return spot;
}

/* An item is a spot, with a surfel on each side. */
__kernel void settle_surfels(RANGE_PARAMETERS, __global const GpuSurfelSpot *spots,
                             __global const float *sizes, __global GpuPoint *points,
                             __global GpuSurfel *surfels)
{
    const uint item = first + get_global_id(0);
    if (item >= end)
        return;
    const World world = WORLD_FROM_PARAMETERS;
    const float size = sizes[spots[item].spot.triangle];
    const Spot spot = spot_in_the_open(&world, spot_of(spots[item].spot), size);
    for (uint i = 2 * item; i < 2 * item + 2; i++) {
        const Surface surface = surface_at(&world, spot, i % 2);
        store_point(spot, surface, size, i, &points[i]);
        vstore3(surface.position, 0, surfels[i].position);
        vstore3(surface.normal, 0, surfels[i].normal);
        vstore3(albedo_at(&world, spot), 0, surfels[i].albedo);
        surfels[i].side = spots[item].side;
    }
}

INLINE uint weighted(uint texel, float weight) { return texel | (uint)(weight * 255.0f) << 24; }

/* A site is smoothed with those nearby that it is joined to, whatever their charts. One that is
 * walled in takes its light from the open texels round it. */
__kernel void join_sites(RANGE_PARAMETERS, GRID_PARAMETERS, __global const GpuPoint *points,
                         __global const uint *site_of_texel, int width, int height,
                         __global GpuSite *sites)
{
    const uint item = first + get_global_id(0);
    if (item >= end)
        return;
    const World world = WORLD_FROM_PARAMETERS;
    const Grid grid = GRID_FROM_PARAMETERS;
    __global const GpuPoint *point = &points[item];
    __global GpuSite *site = &sites[item];
    const Surface surface = surface_of_point(point);
    uint rivals = 0;
    bool walled_in = point->buried;
#pragma nounroll
    for (int i = 0; i < 9; i++) {
        const int x = (int)point->texel % width + i % 3 - 1,
                  y = (int)point->texel / width + i / 3 - 1;
        const uint other = i != 4 && x >= 0 && x < width && y >= 0 && y < height
                               ? site_of_texel[y * width + x]
                               : NO_SITE;
        if (other == NO_SITE || points[other].buried ||
            world.patches[points[other].triangle].chart != world.patches[point->triangle].chart)
            continue;
        if (are_joined(&world, &surface, &points[other]))
            walled_in = false;
        else
            rivals |= 1u << i;
    }
    site->texel = point->texel;
    site->rivals = rivals;
    if (walled_in && rivals) {
        for (int i = 0; i < 9; i++)
            if (rivals >> i & 1)
                site->neighbours[i] =
                    weighted(point->texel + (i / 3 - 1) * width + i % 3 - 1, 1.0f);
        return;
    }
    if (rivals)
        survey_sight(&world, point, width, site->sight);
    Nearby nearby;
    find_nearby(&grid, surface.position, surface.normal, point->size,
                (Search){2, SITE_NEIGHBOURS, SITE_TURN_COST, 1.0f}, &nearby);
    site->neighbours[0] = weighted(point->texel, 1.0f);
#pragma nounroll
    for (uint i = 0, count = 1; i < nearby.count && count < SITE_NEIGHBOURS; i++) {
        __global const GpuPoint *other = &points[nearby.points[i]];
        if (other != point && are_joined(&world, &surface, other))
            site->neighbours[count++] =
                weighted(other->texel, square(saturate(1.0f - nearby.distances[i])));
    }
}
