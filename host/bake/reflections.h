/* What reflections need beyond the lightmaps. It is made from a finished bake, by
 * render/reflections/, and stored beside it. */
#pragma once

#include "bake/probes.h"
#include "base/hash.h"
#include "common/gpu_reflections.h"
#include "scene/pose.h"

typedef struct {
    GpuReflectionProbe gpu;
    Vec3 ambient; /* the light probes' mean light at its position, when it was captured */
    uint32_t importance;
} BakedProbe;

/* A zeroed one has no probes, and sees all of the sky from everywhere. */
typedef struct {
    Hash key;
    BakedProbe *probes; /* in falling order of priority */
    size_t probe_count;
    uint32_t *texels; /* of all their levels */
    size_t texel_count;
    /* How much of the sky is hidden, in 255ths: at each texel of the bake's atlases, then of the
     * scene's, and then at each light probe. With reflection probes it is 0 wherever a point is
     * outdoors, and is not measured where those cover it. */
    uint8_t *sky_occlusion;
    size_t sky_occlusion_count;
} BakedReflections;

static inline bool uses_reflection_probes(const Lighting *lighting)
{
    return lighting->brdf == BRDF_STANDARD && (lighting->reflections == REFLECTIONS_PROBES ||
                                               lighting->reflections == REFLECTIONS_TRACED);
}

/* The time at which probes are captured: 0, or with realtime GI that of the brightest key frame,
 * since a picture can be dimmed later but not filled in. */
bool reflections_moment(const Scene *scene, double *seconds, Error *err);

/* Gives its levels their places from `*texel_count` on, and advances that. */
void reflection_probe_lay_out(GpuReflectionProbe *probe, size_t *texel_count);

Vec3 reflection_probe_position(const GpuReflectionProbe *probe);
/* Between the world's axes and the box's. */
Vec3 reflection_probe_into_box(const GpuReflectionProbe *probe, Vec3 v);
Vec3 reflection_probe_out_of_box(const GpuReflectionProbe *probe, Vec3 v);

/* As probe_weight in kernels/shade/reflection_probes.h. */
float reflection_probe_weight(const GpuReflectionProbe *probe, Vec3 position, Vec3 normal);

/* Bilinear. Level 0 is the unfiltered image. */
Vec3 reflection_probe_radiance(const BakedReflections *reflections, size_t probe, int level,
                               Vec3 direction);

void reflections_free(BakedReflections *reflections);
