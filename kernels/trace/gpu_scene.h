/* The scene as rays see it. Both compilers read this file.
 *
 * Most meshes are *flattened*: each placement has its own triangles, in world space. These come
 * first in every array of triangles, and together count as instance 0. The others are *instanced*:
 * their triangles are stored once, in object space.
 *
 * A *primitive* is a placed triangle, named by one number. That is its index if it is flattened. */
#pragma once

#include "common/gpu_light.h"
#include "common/gpu_material.h"
#include "trace/gpu_bvh.h"

enum { FLATTENED = 0 };

typedef struct {
    float corner[3], edges[2][3];
    float normals[3][3];
    float face_normal[3];
    float ray_offset; /* how far off the surface a ray must start to clear rounding errors */
    unsigned material;
    float emitter_pdf; /* per unit area, of sample_emission; unused if instanced */
} GpuTriangle;
CHECK_SIZE(GpuTriangle, 96);

typedef struct {
    float uvs[2][3][2];
    unsigned colors[3][2];     /* RGBA halves */
    unsigned receives_shadows; /* these two are unused if instanced */
    float texels_per_unit;     /* the lightmap density that its object asked for */
} GpuTriangleAttributes;
CHECK_SIZE(GpuTriangleAttributes, 80);

/* A triangle's place in the stacked atlas, which is all atlases one below the other, in texels. An
 * instanced mesh has a list of these for each of its layouts, which its instances scale and move.
 */
typedef struct {
    float corner[2], edges[2][2];
    float texel_size; /* in the world, averaged over its chart; 0 without a lightmap */
    unsigned chart;   /* unique in the stacked atlas, from 1; 0 without a lightmap */
} GpuLightmapTriangle;
CHECK_SIZE(GpuLightmapTriangle, 32);

#define OWN_MATERIALS 0xffffffffu

typedef struct {
    float to_object[3][3]; /* the rows of the inverse of `axes` */
    float origin[3];
    unsigned root;                    /* of its bottom-level tree */
    unsigned kept_flags, added_flags; /* a reference is ANDed with one and ORed with the other */
    unsigned material;                /* replaces the triangles', unless OWN_MATERIALS */
    float axes[3][3];
    float largest_scale;
    unsigned first_triangle, triangle_count, first_primitive;
    unsigned receives_shadows;
    unsigned first_emitter;           /* of the CDF over its triangles */
    float emitter_probability;        /* that sample_emission picks this instance */
    unsigned first_lightmap_triangle; /* or NO_TRIANGLE */
    unsigned chart_offset;
    float lightmap_scale[2], lightmap_offset[2];
    float texel_size_scale, texels_per_unit;
} GpuTraceInstance;
CHECK_SIZE(GpuTraceInstance, 160);

/* An entry of a CDF, which ends with one more entry for the total. The first CDF is over flattened
 * triangles and whole instances. Those after it are over all the triangles of an instanced mesh. */
#define EMITTER_IS_INSTANCE 0x80000000u
typedef struct {
    /* In the first CDF, a triangle or an instance. In the others, the entry whose probability holds
     * for this triangle: its own, unless it repeats an earlier face. */
    unsigned index;
    float cdf; /* the probability of all earlier entries */
} GpuEmitter;
CHECK_SIZE(GpuEmitter, 8);

/* Successive entries of `lights`. Area lights come last. */
typedef struct {
    unsigned first, first_area, end;
} GpuLightList;
CHECK_SIZE(GpuLightList, 12);

typedef struct {
    float ambient[3];
    float sky_turn;                       /* the sky's rotation, in turns */
    unsigned sky_width, sky_height;       /* 0 for a uniform sky */
    float sky_probability;                /* that sample_emission picks the sky */
    unsigned emitter_count;               /* in the first CDF */
    unsigned light_count, punctual_count; /* area lights come last */
    /* After those come the lights as bounced light has them: times their indirect multipliers,
     * and without those for which that is 0. */
    GpuLightList bounced_lights;
    int brdf, profile;
    unsigned flattened_count; /* of triangles */
    unsigned instance_count;  /* with FLATTENED */
    unsigned top_root;        /* 0 where nothing is instanced */
} GpuTraceInfo;
CHECK_SIZE(GpuTraceInfo, 72);

#define TRACE_ARGUMENTS(ROW, group)                                                                \
    ROW(group, VALUE, GpuTraceInfo, info)                                                          \
    ROW(group, BUFFER, const uint, bvh)                                                            \
    ROW(group, BUFFER, const GpuTraceInstance, instances)                                          \
    ROW(group, BUFFER, const GpuTriangle, triangles)                                               \
    ROW(group, BUFFER, const GpuTriangleAttributes, attributes)                                    \
    ROW(group, BUFFER, const GpuLightmapTriangle, lightmap_triangles)                              \
    ROW(group, BUFFER, const GpuMaterial, materials)                                               \
    ROW(group, BUFFER, const uint, texels)                                                         \
    ROW(group, BUFFER, const GpuLight, lights)                                                     \
    ROW(group, BUFFER, const GpuPattern, patterns)                                                 \
    ROW(group, BUFFER, const GpuEmitter, emitters)                                                 \
    ROW(group, BUFFER, const float4, sky)
