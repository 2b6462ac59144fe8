/* The passes that carry light to the texels. */
#pragma once

#include "bake/passes/baker.h"

/* Fills the radiance cache, the direct layers, the mask, and the gathered light with its noise. */
bool transport_light(Baker *baker, Error *err);

/* One step of the denoiser on a layer, led by LAYER_COLOR. A tolerance of 0 blurs edges too. */
bool transport_diffuse(Baker *baker, State layer, float tolerance, Error *err);

/* What one sample costs, in gathering rays. */
float transport_sample_cost(const Baker *baker);

/* The fewest bits that can number `count` things. */
uint32_t bits_to_count(uint32_t count);
