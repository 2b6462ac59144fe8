/* Baked ambient occlusion. */
#pragma once

#include "bake/passes/baker.h"

/* The scene's, with exponents of 0 where it is off. */
static inline AmbientOcclusion occlusion_of(const Baker *baker)
{
    const AmbientOcclusion asked = baker->scene->bake.ambient_occlusion;
    return asked.distance > 0.0f ? asked : (AmbientOcclusion){0};
}

/* Fills the w of LAYER_BAKED. That layer must hold no light yet, since it is blurred. */
bool occlusion_trace(Baker *baker, Error *err);
