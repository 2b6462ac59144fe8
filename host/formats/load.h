#pragma once

#include "base/json.h"
#include "base/observer.h"
#include "formats/overrides.h"
#include "scene/scene.h"

typedef struct {
    bool allow_outside_files; /* let a model refer to files outside its own folder tree */
    const Observer *observer;
    const char *camera; /* the index or name of a bare glTF's camera; NULL for its first */
    Overrides overrides;
    const Json *camera_changes; /* keys of a scene file's "camera" that replace the scene's own */
} LoadOptions;

/* Reads a scene file, or a bare .gltf, .glb or .obj, which is given whatever it lacks of a camera,
 * lights and a sky. On failure *scene is zeroed and the message names file, place and cause. */
bool scene_load(const char *path, const LoadOptions *options, Scene *scene, Error *err);

/* Warns where lightmaps that were baked elsewhere cannot follow. */
void scene_change_mode(Scene *scene, MixedMode mode, const Observer *observer);
