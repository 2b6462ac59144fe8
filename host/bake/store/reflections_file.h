/* The file of a bake's reflections, as docs/bake-format.md describes it. */
#pragma once

#include "bake/bake.h"

/* The bake's key, and all else that shows in a probe. */
bool reflections_key(const Scene *scene, const Bake *bake, Hash *key, Error *err);

/* Beside the bake at `bake_path`. The caller frees it; NULL on failure. */
char *reflections_path(const char *bake_path, Hash key, Error *err);

bool reflections_write(const char *path, const BakedReflections *reflections, Error *err);

/* Fills in the bake's reflections. On failure the caller frees what was filled. */
bool reflections_read(const char *path, Hash key, const Scene *scene, Bake *bake, Error *err);
