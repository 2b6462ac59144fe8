/* Measures how much of the sky each lightmap texel and light probe sees. */
#pragma once

#include "bake/bake.h"
#include "trace/scene.h"

typedef struct {
    UvLayout *layouts; /* by mesh, for the lightmaps that the scene brings */
    size_t mesh_count;
    uint32_t *first_rows; /* of each atlas in the stacked one, and the height of them all */
} SkyAtlas;

/* Adds all lightmaps to a description of the static scene, which must not outlive `atlas`. Free
 * that after a failure too. */
bool sky_atlas_describe(const Scene *scene, const Bake *bake, TraceDesc *desc, SkyAtlas *atlas,
                        Error *err);
void sky_atlas_free(SkyAtlas *atlas);

/* Fills in the sky_occlusion of reflections whose probes have been placed. */
bool sky_occlusion_measure(const Scene *scene, const Bake *bake, const SkyAtlas *atlas,
                           const TraceScene *trace, const Observer *observer,
                           BakedReflections *reflections, Error *err);
