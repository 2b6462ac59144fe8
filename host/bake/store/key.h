/* The name of a bake: a hash of all that it depends on, and of nothing else. */
#pragma once

#include "bake/lights/light_plan.h"
#include "base/hash.h"

bool bake_key(const Scene *scene, const LightRole *roles, Hash *key, Error *err);
