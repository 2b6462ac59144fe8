/* The passes that carry light to the texels. */
#pragma once

#include "bake/passes/baker.h"

/* Fills the radiance cache, the direct layers, the mask, and the gathered light with its noise. */
bool transport_light(Baker *baker, Error *err);

/* Blurs a layer a little, along its surfaces. */
bool transport_diffuse(Baker *baker, State layer, Error *err);

/* What one sample costs, in gathering rays. */
float transport_sample_cost(const Baker *baker);

/* The fewest bits that can number `count` things. */
uint32_t bits_to_count(uint32_t count);
