/* The buffers of the static scene, and points on its surfaces. */
#pragma once

#include "bake/gpu_world.h"
#include "bake/vectors.h"
#include "common/gpu_light.h"
#include "common/gpu_material.h"

typedef struct {
    GpuWorld info;
    __global const uint *bvh;
    __global const GpuTriangle *triangles;
    __global const GpuPaint *paints;
    __global const GpuPatch *patches;
    __global const GpuMaterial *materials;
    __global const uint *textures;
    __global const GpuLight *lights;
    __global const GpuEmitter *emitters;
    __global const float4 *sky;
    bool culls_back_faces; /* the closest hit is the one that a camera would see */
} World;

/* In the order of world_arguments() on the host. */
#define WORLD_PARAMETERS                                                                           \
    GpuWorld world_info, __global const uint *world_bvh,                                           \
        __global const GpuTriangle *world_triangles, __global const GpuPaint *world_paints,        \
        __global const GpuPatch *world_patches, __global const GpuMaterial *world_materials,       \
        __global const uint *world_textures, __global const GpuLight *world_lights,                \
        __global const GpuEmitter *world_emitters, __global const float4 *world_sky
#define WORLD_FROM_PARAMETERS                                                                      \
    {                                                                                              \
        world_info, world_bvh, world_triangles, world_paints, world_patches, world_materials,      \
            world_textures, world_lights, world_emitters, world_sky, false                         \
    }

/* corner + uv.x * first edge + uv.y * second edge */
typedef struct {
    uint triangle;
    float2 uv;
} Spot;

typedef struct {
    float3 position; /* lifted off the surface, so rays can start here */
    float3 normal, face_normal;
} Surface;

INLINE float3 spot_position(const World *world, Spot spot)
{
    __global const GpuTriangle *t = &world->triangles[spot.triangle];
    return FLOAT3(t->corner) + (FLOAT3(t->edges[0]) * spot.uv.x + FLOAT3(t->edges[1]) * spot.uv.y);
}

INLINE float3 corner_weights(Spot spot) { return (float3)(1.0f - spot.uv.x - spot.uv.y, spot.uv); }

INLINE Surface surface_at(const World *world, Spot spot, bool back)
{
    __global const GpuTriangle *t = &world->triangles[spot.triangle];
    const float3 w = corner_weights(spot);
    const float side = back ? -1.0f : 1.0f;
    const float3 face = FLOAT3(t->face_normal) * side;
    const float3 normal = normalize3f(FLOAT3(t->normals[0]) * w.x + FLOAT3(t->normals[1]) * w.y +
                                      FLOAT3(t->normals[2]) * w.z) *
                          side;
    return (Surface){spot_position(world, spot) + face * t->lift,
                     dot3f(normal, face) > 0.01f ? normal : face, face};
}

/* Where the smooth surface that the normals describe would be. Shadow rays that start there are
 * not stopped by the facets (Hanika, "Hacking the Shadow Terminator"). */
INLINE float3 smooth_offset(const World *world, Spot spot)
{
    __global const GpuTriangle *t = &world->triangles[spot.triangle];
    const float3 w = corner_weights(spot), first = FLOAT3(t->edges[0]),
                 second = FLOAT3(t->edges[1]);
    const float3 p = first * w.y + second * w.z;
    const float height = w.x * max_real(-dot3f(p, FLOAT3(t->normals[0])), 0.0f) +
                         w.y * max_real(dot3f(first - p, FLOAT3(t->normals[1])), 0.0f) +
                         w.z * max_real(dot3f(second - p, FLOAT3(t->normals[2])), 0.0f);
    return FLOAT3(t->face_normal) * height;
}

/* A smooth normal admits directions that lead into the face; they are mirrored out of it. */
INLINE float3 above_face(Surface surface, float3 direction)
{
    const float height = dot3f(direction, surface.face_normal);
    return direction - surface.face_normal * (2.0f * min_real(height, 0.0f));
}

INLINE float2 spot_on_sheet(__global const GpuPatch *patch, float2 uv)
{
    return FLOAT2(patch->corner) + FLOAT2(patch->edges[0]) * uv.x + FLOAT2(patch->edges[1]) * uv.y;
}
