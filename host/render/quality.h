/* The presets of --quality. */
#pragma once

#include "formats/overrides.h"
#include "render/renderer.h"

typedef enum { QUALITY_DRAFT, QUALITY_NORMAL, QUALITY_FINAL } Quality;

extern const char *const QUALITY_NAMES[]; /* in enum order, ending in NULL */

/* Changes a loaded scene, except in the keys that `given` has set. */
void quality_change_scene(Quality quality, Overrides given, Scene *scene);

/* As bake_obtain_with_reflections, but a draft judges the sky's occlusion by the baked light. */
bool quality_obtain_bake(Quality quality, Device *device, const Scene *scene,
                         const BakeOptions *options, Bake *bake, BakeOutcome *outcome, Error *err);

/* An `antialias` of 0 counts as not given. */
void quality_change_options(Quality quality, RenderOptions *options);
