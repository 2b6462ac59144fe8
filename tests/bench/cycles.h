/* Bakes by Blender's Cycles, through cycles_bake.py. */
#pragma once

#include "bench/set.h"

typedef struct {
    FloatImage lightmap; /* negative in texels that Cycles leaves out; the caller frees it */
    double preparing_seconds, sampling_seconds;
} CyclesBake;

/* Writes the scene and its UVs where the next two look for them. */
bool cycles_export(const Bench *bench, const Set *set, Error *err);

bool cycles_bake(const Bench *bench, uint32_t samples, int seed, CyclesBake *bake, Error *err);

/* With seed 0. It is kept for as long as the UVs, the scene file and the script stay the same. */
bool cycles_reference(const Bench *bench, const Set *set, uint32_t samples, FloatImage *lightmap,
                      Error *err);
