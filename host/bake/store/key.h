/* The name of a bake: a hash of all in the scene that it depends on, and of nothing else. Later
 * releases find a bake by it, so a scene's key must never change. The tables of scene/sections.c
 * say which fields bear on it. */
#pragma once

#include "bake/lights/light_plan.h"
#include "base/hash.h"

/* Stored in each header. A bake of any revision is used; checkpoints and parts must match. */
extern const uint32_t BAKER_REVISION;

/* The last that ignored a model's glass, and let an unlit material emit. */
enum { VERSION_1_REVISION = 10 };

/* `name` leaves those two out, as version 1 did, and `key` has them. Mostly the two are equal. */
bool bake_key(const Scene *scene, const LightRole *roles, Hash *key, Hash *name, Error *err);
