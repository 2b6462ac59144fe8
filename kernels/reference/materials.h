/* A surface as a frame would shade it, at the point that a ray has met. */
#pragma once

#include "bake/trace.h"
#include "lighting/normal_map.h"

INLINE float3 base_color(const World *world, Spot spot)
{
    return FLOAT3(material_at(world, spot)->albedo) * vertex_color(world, spot).xyz *
           from_real3(xyz(unpack_srgba8(map_or_white(world, spot, MAP_ALBEDO, true))));
}

INLINE Reflectance reflectance_of(const World *world, Spot spot, float3 color)
{
    __global const GpuMaterial *material = material_at(world, spot);
    if (world->info.brdf == BRDF_LAMBERT)
        return reflectance_lambert(SPREAD3(color));
    const real4 map = unpack_rgba8(map_or_white(world, spot, MAP_METALLIC_ROUGHNESS, true));
    const float smoothness = 1.0f - (1.0f - material->smoothness) * map.y;
    if (material->specular_workflow)
        return reflectance_from_specular(SPREAD3(color), LOAD3(material->specular), smoothness,
                                         world->info.profile);
    return reflectance_from_metallic(SPREAD3(color), material->metallic * map.z, smoothness);
}

/* `normal` is that of the side which was met. The tangent follows the triangle's UVs. */
INLINE float3 shading_normal(const World *world, Hit hit, float3 normal)
{
    const Spot spot = hit.spot;
    __global const GpuMaterial *material = material_at(world, spot);
    __global const GpuMap *map = &material->maps[MAP_NORMAL];
    if (!map->level_count)
        return normal;
    __global const GpuTriangle *t = &world->triangles[spot.triangle];
    __global const float(*uvs)[2] = world->paints[spot.triangle].uvs[map->uv_set];
    const float2 first = FLOAT2(uvs[1]) - FLOAT2(uvs[0]), second = FLOAT2(uvs[2]) - FLOAT2(uvs[0]);
    const float side = cross2f(first, second) < 0.0f ? 1.0f : -1.0f, turn = hit.back ? -1.0f : 1.0f;
    const float3 along = (FLOAT3(t->edges[1]) * first.y - FLOAT3(t->edges[0]) * second.y) * side;
    const float3 tangent = normalize3f(along), front = normal * turn;
    const uint texel = map_sample(world, spot.triangle, spot.uv.x, spot.uv.y, map, true);
    return from_real3(mapped_normal(SPREAD3(front), (real4){tangent.x, tangent.y, tangent.z, side},
                                    texel, material->normal_scale)) *
           turn;
}
