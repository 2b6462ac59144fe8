/* Adaptive sampling: shares out the final gather's samples among the texels. */
#pragma once

#include "bake/passes/baker.h"

/* For progress: the share of the texels that is still active in each sixteenth of the samples. */
enum { SHARE_PHASES = 16 };
typedef struct {
    double shares[SHARE_PHASES];
    uint32_t samples;
} ActiveShare;

float active_share_at(const ActiveShare *active, uint32_t sample);

/* If it `adapts`, it uses the trial pass in LAYER_COLOR; otherwise every texel gets `most`. */
bool allocate_samples(Baker *baker, uint32_t most, bool adapts, ActiveShare *active, Error *err);
