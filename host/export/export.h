/* Writes a baked scene as files that an engine can read. docs/export.md describes them. */
#pragma once

#include "bake/bake.h"

#define EXPORT_SCENE_FILE "scene.json"

/* Makes the folder, and fails early if an export could not be written there. */
bool export_check_folder(const char *folder, Error *err);

/* Replaces an earlier export in the folder, but no other file. One that fails changes nothing. */
bool export_bake(const char *folder, const Scene *scene, const Bake *bake, const Observer *observer,
                 Error *err);
