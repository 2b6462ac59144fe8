/* A triangle has one texel density, so those of a vast ground are split round the props on it.
 * Stored bakes hold UVs for the split triangles: a change to the splitting changes their format. */
#pragma once

#include "unwrap/unwrap.h"

/* Gives each such instance a mesh of its own with a `source`. The shape, the look and the bake's
 * key stay the same. Call it once, before the scene is baked or its bake is read. */
bool split_grounds(Scene *scene, Error *err);

/* Where an instance was baked before it was split, gives it the same UVs for its new triangles.
 * The placement's layout must be in range. */
bool split_stored_layout(const Scene *scene, size_t instance, Unwrap *unwrap, Error *err);
