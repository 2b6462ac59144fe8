/* The file of a stored bake, as docs/bake-format.md describes it. Roles are not stored. */
#pragma once

#include "bake/bake.h"

bool store_write(const char *path, const Scene *scene, const Bake *bake, Error *err);

/* Fills in a bake that has its key and roles. On failure the caller frees what was filled. */
bool store_read(const char *path, const Scene *scene, Bake *bake, Error *err);
