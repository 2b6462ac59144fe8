/* Under realtime GI, a sky or emissive material with keys leaves the bake and becomes a *source*,
 * which is relit each frame. The rest stay baked, where they show in finer detail. */
#pragma once

#include "base/hash.h"
#include "trace/description.h"

typedef struct {
    uint32_t count;
    bool has_sky;          /* as source 0 */
    uint32_t *of_material; /* NO_SOURCE for most */
} Sources;

#define NO_SOURCE UINT32_MAX

/* Numbers them in the order that static instances first use them. The caller frees of_material. */
bool sources_find(const Scene *scene, Sources *sources, Error *err);

/* Each source's colour at that moment. */
void sources_colors(const Scene *scene, const Sources *sources, const Pose *pose, Vec3 *colors);

static inline bool sky_is_source(const Scene *scene)
{
    return scene->lighting.realtime_gi && scene->lighting.track.count > 0;
}

static inline bool material_is_source(const Scene *scene, size_t index)
{
    return scene->lighting.realtime_gi && scene->materials[index].track.count > 0;
}

typedef enum {
    EMISSION_BAKED,   /* all but the sources */
    EMISSION_SOURCES, /* the sources alone, each at a colour of 1 */
    EMISSION_NONE
} EmissionShare;

/* Leaves only that share of the sky and the emission in a description of the scene. */
void sources_describe(const Scene *scene, EmissionShare share, TraceDesc *desc);

/* Adds what the transport depends on, beyond what the baked light does. */
bool sources_add_to_key(const Scene *scene, Hash *key, Error *err);
