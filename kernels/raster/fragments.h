/* Groups the samples of each pixel into fragments, as common/gpu_coverage.h describes. Most edges
 * in a picture lie between the triangles of one smooth surface, and need no second shading. */
#pragma once

#include "common/gpu_geometry.h"
#include "raster/samples.h"

/* Triangles that differ by more than 30 degrees are shaded apart: a bevel may be thinner than a
 * pixel, and lit quite unlike its neighbours. */
#define LEAST_MERGED_COSINE 0.866f

/* In pixel widths. A greater step in depth is taken for a surface that hides a part of itself. */
#define MOST_MERGED_STEP 8.0f

typedef struct {
    ureal group;
    real3 normal;
    real depth;
} SampledSurface;

INLINE SampledSurface surface_at(__global const GpuSmoothing *smoothing, SampleTest sample)
{
    const mask covered = sample.id != NO_TRIANGLE;
    ureal group, normal;
    gather_pair((__global const uint *)smoothing, covered ? 2 * sample.id : 0, &group, &normal);
    const real3 bits = {to_real(as_ireal(normal & 1023)), to_real(as_ireal(normal >> 10 & 1023)),
                        to_real(as_ireal(normal >> 20))};
    return (SampledSurface){covered ? group : NO_TRIANGLE,
                            add_scaled3(splat3(-1.0f), bits, 2.0f / 1023.0f), sample.depth};
}

INLINE mask are_one_fragment(const GpuRaster *raster, const SampledSurface *a,
                             const SampledSurface *b)
{
    const real step =
        MOST_MERGED_STEP * raster->pixel_size * (raster->projection.perspective ? a->depth : 1.0f);
    const real cosine = dot3(a->normal, b->normal), gap = abs_real(a->depth - b->depth);
    return (a->group == b->group) & (cosine > LEAST_MERGED_COSINE) & (gap < step);
}

/* A set of coverage samples, as a word of owners that are 1 or 0. */
INLINE ureal samples_showing(const DepthTest *test, ureal id)
{
    ureal found = 0;
    FOR_COVERAGE_SAMPLES (s)
        found |= test->samples[s].id == id ? (ureal)(1u << OWNER_SHIFT(s)) : 0;
    return found;
}

/* Each lane goes through its own triangles, of which there are seldom more than three. One joins
 * the first fragment that it can, or else starts its own. */
INLINE ureal find_owners(const GpuRaster *raster, __global const GpuSmoothing *smoothing,
                         const DepthTest *test)
{
    const uint all_samples = 0x11111111u >> (32 - 4 * COVERAGE_SAMPLES);
    ureal pending = samples_showing(test, test->samples[0].id) ^ all_samples, owners = 0;
    if (!any_lane(pending != 0))
        return 0;
    SampledSurface seen[1 + COVERAGE_SAMPLES];
    ureal owner_of[1 + COVERAGE_SAMPLES];
    seen[0] = surface_at(smoothing, test->samples[0]);
    owner_of[0] = 0;
    for (int count = 1; any_lane(pending != 0); count++) {
        const ureal first = pending & -pending;
        SampleTest sample = test->samples[0];
        ureal own = 0;
        FOR_COVERAGE_SAMPLES (s) {
            const mask is_first = first == 1u << OWNER_SHIFT(s);
            sample.id = is_first ? test->samples[s].id : sample.id;
            sample.depth = is_first ? test->samples[s].depth : sample.depth;
            own = is_first ? (ureal)s : own;
        }
        const SampledSurface surface = surface_at(smoothing, sample);
        for (int earlier = count - 1; earlier > 0; earlier--)
            own = are_one_fragment(raster, seen + earlier, &surface) ? owner_of[earlier] : own;
        own = are_one_fragment(raster, seen, &surface) ? 0 : own;
        seen[count] = surface;
        owner_of[count] = own;
        const ureal joined = samples_showing(test, sample.id) & pending;
        owners |= joined * own;
        pending ^= joined;
    }
    return owners;
}
