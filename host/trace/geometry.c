#include "trace/geometry.h"

#include "base/memory.h"
#include "trace/flatten.h"
#include "trace/instances.h"
#include "trace/triangles.h"

bool trace_geometry_create(const TraceDesc *desc, TraceGeometry *geometry, Error *err)
{
    *geometry = (TraceGeometry){0};
    Instancing instancing;
    size_t chart_end = 0;
    bool ok = instancing_choose(desc, &instancing, err);
    const size_t most = instancing.flattened_triangles + instancing.mesh_triangles;
    ok = ok && ALLOCATE(geometry->shapes, most, err) && ALLOCATE(geometry->triangles, most, err) &&
         ALLOCATE(geometry->attributes, most, err) &&
         ALLOCATE(geometry->lightmap_triangles, instancing.flattened_triangles, err) &&
         ALLOCATE(geometry->flattened_sources, instancing.flattened_triangles, err) &&
         flatten_instances(desc, &instancing, geometry, &chart_end, err);
    geometry->triangle_count = geometry->primitive_count = geometry->lightmap_triangle_count =
        geometry->flattened_count;
    ok = ok && instances_add(desc, &instancing, chart_end, geometry, err);
    free(instancing.is_instanced);
    return ok;
}

void trace_geometry_free(TraceGeometry *geometry)
{
    free(geometry->shapes);
    free(geometry->triangles);
    free(geometry->attributes);
    free(geometry->lightmap_triangles);
    free(geometry->flattened_sources);
    free(geometry->meshes);
    free(geometry->instances);
    free(geometry->sources);
    free(geometry->bounds);
    *geometry = (TraceGeometry){0};
}

/* As lightmap_triangle_at in kernels/trace/scene.h. */
static GpuLightmapTriangle place_in_atlas(GpuLightmapTriangle t, const GpuTraceInstance *instance)
{
    for (int axis = 0; axis < 2; axis++) {
        const float scale = instance->lightmap_scale[axis];
        t.corner[axis] = t.corner[axis] * scale + instance->lightmap_offset[axis];
        t.edges[0][axis] *= scale;
        t.edges[1][axis] *= scale;
    }
    t.texel_size *= instance->texel_size_scale;
    t.chart += t.chart ? instance->chart_offset : 0;
    return t;
}

static const GpuTraceInstance *instance_of(const TraceGeometry *geometry, size_t number)
{
    const GpuTraceInstance *instance = geometry->instances;
    for (size_t left = geometry->instance_count; left > 1; left -= left / 2)
        instance += instance[left / 2].first_primitive <= number ? left / 2 : 0;
    return instance;
}

GpuLightmapTriangle trace_lightmap_triangle(const TraceGeometry *geometry, size_t number)
{
    if (number < geometry->flattened_count)
        return geometry->lightmap_triangles[number];
    const GpuTraceInstance *instance = instance_of(geometry, number);
    if (instance->first_lightmap_triangle == NO_TRIANGLE)
        return (GpuLightmapTriangle){0};
    return place_in_atlas(geometry->lightmap_triangles[instance->first_lightmap_triangle + number -
                                                       instance->first_primitive],
                          instance);
}

bool trace_next_lightmapped(const TraceGeometry *geometry, uint32_t *number)
{
    while (*number < geometry->primitive_count &&
           !trace_lightmap_triangle(geometry, *number).chart) {
        const GpuTraceInstance *instance = instance_of(geometry, *number);
        const bool has_none = instance->first_lightmap_triangle == NO_TRIANGLE;
        *number = has_none ? instance->first_primitive + instance->triangle_count : *number + 1;
    }
    return *number < geometry->primitive_count;
}

static Primitive instanced_primitive(const TraceGeometry *geometry, size_t number)
{
    const GpuTraceInstance *instance = instance_of(geometry, number);
    const size_t index = number - instance->first_primitive;
    const Transform transform = instance_transform(instance);
    Primitive primitive = {.lightmap = trace_lightmap_triangle(geometry, number)};
    Vec3 *corners = primitive.corners;
    for (int i = 0; i < 3; i++)
        corners[i] = transform_point(&transform,
                                     geometry->shapes[instance->first_triangle + index].corners[i]);
    const Vec3 cross =
        vec3_cross(vec3_sub(corners[1], corners[0]), vec3_sub(corners[2], corners[0]));
    primitive.face_normal =
        vec3_scale(vec3_normalize(cross), transform_mirrors(&transform) ? -1.0f : 1.0f);
    if (triangle_area(&geometry->triangles[instance->first_triangle + index]) > 0.0f)
        primitive.area = 0.5f * vec3_length(cross);
    return primitive;
}

Primitive trace_primitive(const TraceGeometry *geometry, size_t number)
{
    if (number >= geometry->flattened_count)
        return instanced_primitive(geometry, number);
    const Vec3 *corners = geometry->shapes[number].corners;
    const GpuTriangle *triangle = &geometry->triangles[number];
    return (Primitive){{corners[0], corners[1], corners[2]},
                       vec3_load(triangle->face_normal),
                       triangle_area(triangle),
                       geometry->lightmap_triangles[number]};
}

Vec3 primitive_point(const Primitive *primitive, const float uv[2])
{
    const Vec3 *c = primitive->corners;
    return vec3_add_scaled(vec3_add_scaled(c[0], vec3_sub(c[1], c[0]), uv[0]), vec3_sub(c[2], c[0]),
                           uv[1]);
}
