/* Points on the scene's surfaces. These accessors give all that is known of one in world space, so
 * that no caller need know whether its triangle is flattened or instanced. */
#pragma once

#include "common/arguments.h"
#include "trace/gpu_scene.h"
#include "trace/vectors.h"

/* Build options that leave out what a scene does not use. */
#ifndef HAS_MAPS
#define HAS_MAPS 1
#endif
#ifndef HAS_CUTOUTS
#define HAS_CUTOUTS 1
#endif
#ifndef HAS_GLASS
#define HAS_GLASS 1
#endif
#ifndef HAS_INSTANCES
#define HAS_INSTANCES 1
#endif

typedef struct {
    GROUP_FIELDS(TRACE_ARGUMENTS)
    bool culls_back_faces; /* the closest hit is the one that a camera would see */
    bool stops_at_blended; /* it is on any blended surface, which else passes rays at random */
    bool skips_flattened;  /* trace_tinted looks among the instances alone */
} TraceScene;

/* corner + uv.x * first edge + uv.y * second edge */
typedef struct {
    uint instance, triangle;
    float2 uv;
} SurfacePoint;

INLINE bool is_instanced(uint instance)
{
    return HAS_INSTANCES && __builtin_expect(instance != FLATTENED, 0);
}

INLINE uint primitive_of(const TraceScene *scene, SurfacePoint point)
{
    if (!is_instanced(point.instance))
        return point.triangle;
    __global const GpuTraceInstance *instance = &scene->instances[point.instance];
    return instance->first_primitive + point.triangle - instance->first_triangle;
}

NOT_INLINED uint instance_of_primitive(const TraceScene *scene, uint primitive)
{
    uint instance = FLATTENED;
    for (uint left = scene->info.instance_count; left > 1; left -= left / 2)
        instance +=
            scene->instances[instance + left / 2].first_primitive <= primitive ? left / 2 : 0;
    return instance;
}

INLINE SurfacePoint point_on_primitive(const TraceScene *scene, uint primitive, float2 uv)
{
    if (!HAS_INSTANCES || __builtin_expect(primitive < scene->info.flattened_count, 1))
        return (SurfacePoint){FLATTENED, primitive, uv};
    const uint index = instance_of_primitive(scene, primitive);
    __global const GpuTraceInstance *instance = &scene->instances[index];
    return (SurfacePoint){index, instance->first_triangle + primitive - instance->first_primitive,
                          uv};
}

INLINE float3 barycentric_weights(SurfacePoint point)
{
    return (float3)(1.0f - point.uv.x - point.uv.y, point.uv);
}

/* The sum of a matrix's rows, weighted by `v`. */
INLINE float3 combine_rows(__global const float (*rows)[3], float3 v)
{
    return FLOAT3(rows[0]) * v.x + FLOAT3(rows[1]) * v.y + FLOAT3(rows[2]) * v.z;
}

/* In a mirrored instance, the edges run clockwise round the face normal. */
typedef struct {
    float3 corner, edges[2], normals[3], face_normal;
    float ray_offset;
} Triangle;

INLINE Triangle load_triangle(__global const GpuTriangle *t)
{
    return (Triangle){FLOAT3(t->corner),
                      {FLOAT3(t->edges[0]), FLOAT3(t->edges[1])},
                      {FLOAT3(t->normals[0]), FLOAT3(t->normals[1]), FLOAT3(t->normals[2])},
                      FLOAT3(t->face_normal),
                      t->ray_offset};
}

NOT_INLINED void transform_triangle(__global const GpuTraceInstance *instance,
                                    __global const GpuTriangle *t, Triangle *out)
{
    const float3 origin = FLOAT3(instance->origin);
    const float3 corner = combine_rows(instance->axes, FLOAT3(t->corner));
    /* Normals go by the inverse transpose. The scale keeps their squares in range. */
    const float scale = instance->largest_scale;
    const float3 face =
        normalize3f(combine_rows(instance->to_object, FLOAT3(t->face_normal) * scale));
    out->corner = corner + origin;
    out->face_normal = face;
    for (int i = 0; i < 2; i++)
        out->edges[i] = combine_rows(instance->axes, FLOAT3(t->edges[i]));
    for (int i = 0; i < 3; i++)
        out->normals[i] =
            normalize3f(combine_rows(instance->to_object, FLOAT3(t->normals[i]) * scale));
    /* The error in object space, plus 16 ulps for the ways out of that space and back. */
    out->ray_offset = t->ray_offset * scale +
                      0x1p-19f * (dot3f(fabs(face), fabs(origin)) + largest3f(fabs(corner)));
}

INLINE Triangle triangle_at(const TraceScene *scene, SurfacePoint point)
{
    if (!is_instanced(point.instance))
        return load_triangle(&scene->triangles[point.triangle]);
    Triangle placed;
    transform_triangle(&scene->instances[point.instance], &scene->triangles[point.triangle],
                       &placed);
    return placed;
}

INLINE float3 triangle_position(Triangle t, float2 uv)
{
    return t.corner + (t.edges[0] * uv.x + t.edges[1] * uv.y);
}

INLINE float3 position_at(const TraceScene *scene, SurfacePoint point)
{
    return triangle_position(triangle_at(scene, point), point.uv);
}

INLINE __global const GpuTriangleAttributes *attributes_at(const TraceScene *scene,
                                                           SurfacePoint point)
{
    return &scene->attributes[point.triangle];
}

INLINE uint material_index_at(const TraceScene *scene, SurfacePoint point)
{
    if (is_instanced(point.instance) && scene->instances[point.instance].material != OWN_MATERIALS)
        return scene->instances[point.instance].material;
    return scene->triangles[point.triangle].material;
}

INLINE __global const GpuMaterial *material_at(const TraceScene *scene, SurfacePoint point)
{
    return &scene->materials[material_index_at(scene, point)];
}

INLINE bool receives_shadows_at(const TraceScene *scene, SurfacePoint point)
{
    return is_instanced(point.instance) ? scene->instances[point.instance].receives_shadows
                                        : attributes_at(scene, point)->receives_shadows;
}

/* The lightmap density that the object asked for, which a chart may miss. */
INLINE float texels_per_unit_at(const TraceScene *scene, SurfacePoint point)
{
    return is_instanced(point.instance) ? scene->instances[point.instance].texels_per_unit
                                        : attributes_at(scene, point)->texels_per_unit;
}

/* As GpuLightmapTriangle. */
typedef struct {
    float2 corner, edges[2];
    float texel_size;
    uint chart;
} LightmapTriangle;

INLINE LightmapTriangle lightmap_triangle_at(const TraceScene *scene, SurfacePoint point)
{
    if (!is_instanced(point.instance)) {
        __global const GpuLightmapTriangle *t = &scene->lightmap_triangles[point.triangle];
        return (LightmapTriangle){
            FLOAT2(t->corner), {FLOAT2(t->edges[0]), FLOAT2(t->edges[1])}, t->texel_size, t->chart};
    }
    __global const GpuTraceInstance *instance = &scene->instances[point.instance];
    if (instance->first_lightmap_triangle == NO_TRIANGLE)
        return (LightmapTriangle){0};
    __global const GpuLightmapTriangle *t =
        &scene->lightmap_triangles[instance->first_lightmap_triangle + point.triangle -
                                   instance->first_triangle];
    const float2 scale = FLOAT2(instance->lightmap_scale);
    return (LightmapTriangle){FLOAT2(t->corner) * scale + FLOAT2(instance->lightmap_offset),
                              {FLOAT2(t->edges[0]) * scale, FLOAT2(t->edges[1]) * scale},
                              t->texel_size * instance->texel_size_scale,
                              t->chart ? t->chart + instance->chart_offset : 0};
}

/* The point may be that of a miss. It does not help for instances, whose few lists stay cached. */
INLINE void prefetch_lightmap_triangle(const TraceScene *scene, SurfacePoint point)
{
    prefetch_line(&scene->lightmap_triangles[point.triangle & TRIANGLE_INDEX]);
}

INLINE uint chart_at(const TraceScene *scene, SurfacePoint point)
{
    return lightmap_triangle_at(scene, point).chart;
}

INLINE LightmapTriangle lightmap_triangle_of(const TraceScene *scene, uint primitive)
{
    return lightmap_triangle_at(scene, point_on_primitive(scene, primitive, 0.0f));
}

INLINE bool in_one_chart(const TraceScene *scene, uint primitive, uint other)
{
    return lightmap_triangle_of(scene, primitive).chart == lightmap_triangle_of(scene, other).chart;
}

INLINE float2 atlas_position(LightmapTriangle t, float2 uv)
{
    return t.corner + t.edges[0] * uv.x + t.edges[1] * uv.y;
}
