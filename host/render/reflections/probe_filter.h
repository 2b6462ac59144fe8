/* From a probe's capture to its GGX-filtered levels and its harmonics. */
#pragma once

#include "common/gpu_reflections.h"
#include "trace/scene.h"

/* The side of the mip level that the harmonics come from, and the least that a probe may have. */
enum { HARMONICS_SIDE = 32 };

typedef struct {
    const TraceScene *trace; /* whose program has the kernels */
    Buffer image;            /* the caller's to fill: float4 texels, with room for their mipmaps */
    Buffer samples;
} ProbeFilter;

bool probe_filter_reserve(ProbeFilter *filter, uint32_t side, Error *err);

/* Writes the probe's levels into `texels`, and sets its harmonics. */
bool probe_filter_run(ProbeFilter *filter, GpuReflectionProbe *probe, const Buffer *texels,
                      Error *err);

/* Over the sphere, of an image with HARMONICS_SIDE. */
bool probe_filter_mean(const ProbeFilter *filter, Vec4 *mean, Error *err);

void probe_filter_free(ProbeFilter *filter);
