/* Relights the coarse lightmap and the probes. The result depends on the pose alone. */
#pragma once

#include "bake/bake.h"
#include "bake/realtime/sources.h"
#include "render/realtime/relit_probes.h"
#include "trace/scene.h"

typedef struct {
    GROUP_FIELDS(SOURCE_ARGUMENTS)
} KeyedSources;

typedef struct {
    Device *device;
    const Scene *scene;
    const Bake *bake;
    TraceDesc desc;
    TraceScene trace; /* for shadow rays; its lights are the realtime ones that now shine */
    Sources sources;
    Kernel *light_surfels, *bounce_surfels, *gather_sites, *smooth_sites, *fix_site_leaks,
        *relight_probes;
    KeyedSources keyed;
    Vec3 *colors; /* of the sources */
    Buffer sites, surfels, links, ray_weights, probe_numbers, harmonics;
    Buffer radiances[3];   /* of the surfels: the first bounce, and two for the later ones */
    Buffer drafts[2];      /* of the lightmap, between the steps that smooth it */
    Hash inputs;           /* of the last update */
    const Buffer *bounced; /* the one of `radiances` that holds its result */

    Buffer lightmap; /* as kernels/common/gpu_realtime.h has it */
    RelitProbes probes;
} Relighter;

/* The scene and the bake must outlive it. A zeroed or half-made one is safe to free. */
bool relighter_create(Device *device, const Scene *scene, const Bake *bake, Relighter *relighter,
                      Error *err);

/* Relights the probes that lookups within `probed` read, and says whether they changed. Skips
 * whatever is as at the last update. */
bool relighter_update(Relighter *relighter, const Pose *pose, Bounds probed, bool *probes_changed,
                      Error *err);

void relighter_free(Relighter *relighter);
