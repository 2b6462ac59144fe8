/* The final gather and its prepasses, from every texel into LAYER_COLOR. */
#pragma once

#include "bake/passes/baker.h"

/* 0 for a bake with too few samples to gain by path guiding. */
size_t gather_guide_bytes(const Baker *baker);
bool gather_create_guides(Baker *baker, Error *err);

typedef struct {
    uint32_t divisor, least; /* a texel gets one in `divisor` of the bake's samples, or `least` */
    uint32_t thinning;       /* as in GpuBatch */
    bool is_trial;           /* else it is for the cache */
} Prepass;

/* Whether the sky or any emitter shines. */
bool gather_has_emission(const Baker *baker);
/* As the scene asks, or 0 where no light bounces. */
uint32_t gather_bounces(const Baker *baker);

/* A few samples per texel, slightly blurred. */
bool gather_prepass(Baker *baker, uint32_t bounces, Prepass prepass, Error *err);

/* Needs the cache filled, and its last level's light still in the layer. */
bool gather_final(Baker *baker, Error *err);

/* What one sample costs, in gathering rays. */
float gather_sample_cost(const Baker *baker);
