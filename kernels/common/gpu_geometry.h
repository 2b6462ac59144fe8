/* A scene's triangles as the frame's kernels read them. Each mesh is cut into clusters (meshlets)
 * of nearby triangles with one material. Instances share these *mesh clusters*, and have a
 * GpuCluster for each. A triangle's id is the number of its GpuCluster times CLUSTER_SIZE, plus its
 * slot there. */
#pragma once

#include "common/gpu_reflections.h"

enum { CLUSTER_SIZE = 64, CLUSTER_FLOATS = 9 * CLUSTER_SIZE };

#define NO_TRIANGLE 0xffffffffu
#define NO_LAYER 0xffffffffu

/* Four groups of four words, each fetched by one load. */
typedef struct {
    float position[3];
    unsigned red_green; /* the vertex colour, as halves */
    float normal[3];
    unsigned blue_alpha;
    float tangent[4];
    float uvs[2][2];
} GpuVertex;
CHECK_SIZE(GpuVertex, 64);

/* One cluster of one instance. */
typedef struct {
    unsigned submesh; /* the first cluster with this instance and material */
    unsigned instance, material;
    unsigned mesh_cluster; /* where its positions and corners are */
    unsigned triangle_count;
    unsigned chart_cluster; /* where its GpuChartTriangles are */
} GpuCluster;
CHECK_SIZE(GpuCluster, 24);

typedef struct {
    float corners[3][2];
    unsigned chart, unused;
} GpuChartTriangle;
CHECK_SIZE(GpuChartTriangle, 32);

typedef enum { LIT_BY_PROBES, LIT_BY_CHARTS, LIT_BY_SECOND_UV } BakedSource;

typedef struct {
    unsigned start; /* of its colour and mask texels */
    unsigned width, height;
    int encoding;                              /* LightmapEncoding */
    unsigned direction_start, alpha_start;     /* among the extra layers, or NO_LAYER */
    unsigned more_mask_starts[MOST_MASKS - 1]; /* the same */
    unsigned sky_start;                        /* the same, of the sky's occlusion */
    float scale[2], offset[2]; /* from a lightmap UV to texels, centres at integers */
} GpuLightmap;
CHECK_SIZE(GpuLightmap, 56);

typedef struct {
    float color[3];
    unsigned mask; /* RGBA8 */
} GpuLightmapTexel;
CHECK_SIZE(GpuLightmapTexel, 16);

/* The second differences that a texel may take: with its neighbours in x, in y, and with all eight.
 * A word has these for the four texels of a bilinear lookup, in rows. */
enum { DIFFERENCE_IN_X = 1, DIFFERENCE_IN_Y = 2, DIFFERENCE_IN_BOTH = 4, DIFFERENCE_BITS = 3 };

/* Probe light over an instance's box: one value, or a grid of them for lookups per pixel. */
typedef struct {
    unsigned start, size[3];
    float origin[3], cells_per_unit[3];
} GpuProbeVolume;
CHECK_SIZE(GpuProbeVolume, 40);

typedef struct {
    float sh[9][3], sky_occlusion;
    float occlusion[MASK_CHANNEL_COUNT];
} GpuProbeLight;
CHECK_SIZE(GpuProbeLight, 128);

/* The weight left to a probe that a surface hides, so that weights never sum to zero. */
#define HIDDEN_WEIGHT 1e-12f

/* The whole grid of probes. Its planes follow it as floats in rising order: x, then y, then z. */
typedef struct {
    unsigned size[3];  /* at least 2 */
    float normal_bias; /* how far off a surface its light is looked up */
} GpuProbeGrid;
CHECK_SIZE(GpuProbeGrid, 16);

typedef struct {
    GpuProbeLight light;
    float position[3], weight;
    float reach[3][2]; /* to the first surface down and up each axis */
} GpuGridProbe;
CHECK_SIZE(GpuGridProbe, 168);

typedef struct {
    float axes[3][3], origin[3]; /* object to world */
    float normal_axes[3][3];
    int mirrored, has_tangents, has_colors, receives_shadows, is_static;
    int baked_source; /* BakedSource */
    GpuLightmap lightmap;
    GpuProbeVolume probes;
    GpuLightmap realtime_map; /* of width 0 for none */
    unsigned realtime_shift;  /* from its mesh clusters' numbers to those of its realtime charts */
} GpuInstance;
CHECK_SIZE(GpuInstance, 264);

#define GEOMETRY_ARGUMENTS(ROW, group)                                                             \
    ROW(group, BUFFER, const GpuCluster, clusters)                                                 \
    ROW(group, BUFFER, const GpuInstance, instances)                                               \
    /* Per mesh cluster: x, y and z of each corner, CLUSTER_SIZE of each. */                       \
    ROW(group, BUFFER, const float, positions)                                                     \
    /* Per mesh cluster and slot: three vertex numbers, and one word of padding. */                \
    ROW(group, BUFFER, const uint, corners)                                                        \
    ROW(group, BUFFER, const GpuVertex, vertices)                                                  \
    ROW(group, BUFFER, const GpuMaterial, materials)                                               \
    ROW(group, BUFFER, const uint, texels)

/* Lightmaps and probes. */
#define BAKED_ARGUMENTS(ROW, group)                                                                \
    ROW(group, BUFFER, const GpuChartTriangle, charts)                                             \
    /* GpuLightmapTexel, which is read as four floats. */                                          \
    ROW(group, BUFFER, const float, texels)                                                        \
    /* Direction maps, further masks and sky occlusion as RGBA8, and RGBM's alpha as floats. */    \
    ROW(group, BUFFER, const uint, layers)                                                         \
    /* For bicubic lookups: a word of DIFFERENCE flags for each of `texels`; empty without. */     \
    ROW(group, BUFFER, const uint, second_differences)                                             \
    ROW(group, BUFFER, const GpuProbeLight, probes)                                                \
    /* Realtime GI, as common/gpu_realtime.h describes it; empty without. */                       \
    ROW(group, BUFFER, const GpuChartTriangle, realtime_charts)                                    \
    ROW(group, BUFFER, const float, realtime_texels)                                               \
    /* The probe grid, once for each mask, for double-sided backs; empty without those. */         \
    ROW(group, BUFFER, const GpuProbeGrid, grid)                                                   \
    ROW(group, BUFFER, const GpuGridProbe, grid_probes)                                            \
    ROW(group, BUFFER, uint, grid_was_used)                                                        \
    /* In falling order of priority. */                                                            \
    ROW(group, BUFFER, const GpuReflectionProbe, reflection_probes)                                \
    ROW(group, VALUE, unsigned, reflection_probe_count)                                            \
    ROW(group, BUFFER, const uint, reflection_texels)                                              \
    /* Of the visibility buffer that was traced last. */                                           \
    ROW(group, VALUE, GpuTracedLayout, traced_layout)                                              \
    ROW(group, ALIASED, uint, traced)
