/* The triangles and instances of kernels/trace/gpu_scene.h, on the host. */
#pragma once

#include "trace/bvh.h"
#include "trace/description.h"
#include "trace/gpu_scene.h"

typedef struct {
    uint32_t mesh; /* of the description */
    uint32_t first_triangle, triangle_count;
    bool deforms, emits; /* the second by its own materials */
} InstancedMesh;

typedef struct {
    uint32_t described; /* its index in the description */
    uint32_t mesh;      /* among the instanced */
} InstanceSource;

/* A triangle of an instance of the description. */
typedef struct {
    uint32_t described, triangle;
} TriangleSource;

/* Flattened triangles without area are left out. An instanced mesh keeps all of its own. */
typedef struct {
    BvhTriangle *shapes;
    GpuTriangle *triangles;
    GpuTriangleAttributes *attributes;
    size_t flattened_count, triangle_count, primitive_count;
    TriangleSource *flattened_sources;
    GpuLightmapTriangle *lightmap_triangles;
    size_t lightmap_triangle_count;
    InstancedMesh *meshes;
    size_t mesh_count;
    /* Each of these starts with an entry for FLATTENED. */
    GpuTraceInstance *instances;
    InstanceSource *sources;
    Bounds *bounds;
    size_t instance_count;
} TraceGeometry;

/* A zeroed or half-made one is safe to free. */
bool trace_geometry_create(const TraceDesc *desc, TraceGeometry *geometry, Error *err);
void trace_geometry_free(TraceGeometry *geometry);

/* Takes the description's vertices and transforms anew, for what deforms or moves. */
bool trace_geometry_move(const TraceDesc *desc, TraceGeometry *geometry, Error *err);

/* A placed triangle, in world space and in the stacked atlas. */
typedef struct {
    Vec3 corners[3], face_normal;
    float area; /* may be 0 if it is instanced */
    GpuLightmapTriangle lightmap;
} Primitive;

Primitive trace_primitive(const TraceGeometry *geometry, size_t number);
GpuLightmapTriangle trace_lightmap_triangle(const TraceGeometry *geometry, size_t number);
/* Advances to the first primitive from *number on that has a chart; false if there is none. */
bool trace_next_lightmapped(const TraceGeometry *geometry, uint32_t *number);
/* `uv` weighs the edges from the first corner. */
Vec3 primitive_point(const Primitive *primitive, const float uv[2]);
