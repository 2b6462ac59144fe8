/* The samples of a pixel that this program draws, and the state of their depth test. */
#pragma once

#include "common/pixels.h"

/* Sample 0 is the centre. */
#define FOR_SAMPLES(s) _Pragma("unroll") for (int s = 0; s <= COVERAGE_SAMPLES; s++)
#define FOR_COVERAGE_SAMPLES(s) _Pragma("unroll") for (int s = 1; s <= COVERAGE_SAMPLES; s++)

/* How far from the centre a sample may lie, along each axis. */
#define SAMPLE_REACH (COVERAGE_SAMPLES ? 0.4375f : 0.0f)

/* What has passed so far at one sample of a patch's pixels. */
typedef struct {
    real depth;
#if RASTER_PASS != PASS_SHADOW
    ureal id;
#endif
#if RASTER_PASS == PASS_PEEL
    real behind;
#endif
} SampleTest;

typedef struct {
    SampleTest samples[1 + COVERAGE_SAMPLES];
} DepthTest;
