/* Lightmap UV generation: cuts each lightmapped instance into charts and packs them into
 * atlases. */
#pragma once

#include "base/observer.h"
#include "scene/scene.h"

/* The most texels that a scene may ask for: sixteen atlases of side 4096. */
enum { UNWRAP_TEXEL_LIMIT = 1 << 28 };

/* Lightmap UVs of one mesh, shared by its instances of about the same scale. */
typedef struct {
    uint32_t mesh;
    uint32_t triangle_count, chart_count;
    Vec2 *corners;    /* three per triangle, from the top left; in [0, 1] unless the mesh's own */
    uint32_t *charts; /* one per triangle */
} UvLayout;

typedef struct {
    int32_t layout; /* into Unwrap.layouts; -1 for an instance that gets no lightmap here */
    uint32_t atlas;
    Vec4 scale_offset; /* atlas coordinate in [0, 1] = corner * xy + zw */
} Placement;

typedef struct {
    uint32_t width, height;
} AtlasSize;

typedef struct {
    float texels_per_unit; /* the density in effect, before each instance's lightmap scale */
    uint32_t chart_count;  /* over all instances */
    float occupancy;       /* the share of atlas texels that a bilinear lookup can read */
    float coverage;        /* the share of atlas area under triangles */
    float stretch;         /* area-weighted; 1 is none */
} UnwrapStats;

/* No texel is within bilinear reach of two charts, unless the user keeps such UVs, and every
 * triangle with area has a chart. */
typedef struct {
    UvLayout *layouts;
    Placement *placements; /* one per scene instance */
    AtlasSize *atlases;
    size_t layout_count, placement_count, atlas_count;
    UnwrapStats stats;
} Unwrap;

/* The unused texels round each chart, for `bake.padding`. */
static inline uint32_t unwrap_margin(const BakeSettings *bake) { return (bake->padding + 1) / 2; }

/* True for a static instance that is not lit by probes and has no imported lightmap. */
bool unwrap_wants_lightmap(const Scene *scene, const Instance *instance);

/* Depends on the static instances and the bake settings alone, and is the same on every run. */
bool unwrap_scene(const Scene *scene, const Observer *observer, Unwrap *out, Error *err);
void unwrap_free(Unwrap *unwrap);
