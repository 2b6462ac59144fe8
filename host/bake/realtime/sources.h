/* Who carries the sky and emission. Under realtime GI, those with keys leave the bake and become
 * *sources*, which are relit each frame. The rest stay baked, where they show in finer detail. */
#pragma once

#include "base/hash.h"
#include "scene/pose.h"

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

typedef enum {
    GLOW_BAKED,   /* all but the sources */
    GLOW_SOURCES, /* the sources alone, each at a colour of 1 */
    GLOW_NONE
} GlowShare;

/* The scene with only that share of its sky and emission. The caller frees view->materials. */
bool sources_view(const Scene *scene, GlowShare share, Scene *view, Error *err);

/* Adds what the transport depends on beyond what a bake of the GLOW_BAKED view does. */
bool sources_add_to_key(const Scene *scene, Hash *key, Error *err);
