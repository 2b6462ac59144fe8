/* Shares out the final gather's samples among the texels. */
#pragma once

#include "bake/passes/baker.h"

/* The share of the sheet that takes part in each sixteenth of the samples. */
enum { TURNOUT_PHASES = 16 };
typedef struct {
    double shares[TURNOUT_PHASES];
    uint32_t samples;
} Turnout;

float turnout_at(const Turnout *turnout, uint32_t sample);

/* If it `adapts`, it goes by a trial run in LAYER_COLOR; otherwise every texel gets `most`. */
bool allot_samples(Baker *baker, uint32_t most, bool adapts, Turnout *turnout, Error *err);
