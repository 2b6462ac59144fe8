/* Version 1 baked a far scene where it stood. Such a bake has the key of the scene as stated, and
 * is used, once moved, for as long as the rebased scene has none of its own. */
#pragma once

#include "bake/bake.h"

/* The scene with the geometry and the lights' places of `as_stated`. It borrows from the scene.
 * Free it even after a failure. */
bool unrebased_scene(const Scene *scene, Scene *view, Error *err);
void unrebased_scene_free(Scene *view);

/* Makes the bake's positions count from `origin`. */
bool unrebased_bake_move(Bake *bake, Vec3 origin, Error *err);
