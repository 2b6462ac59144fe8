/* How bright each emitting triangle is, so that samples can go where the light is. */
#pragma once

#include "bake/sources.h"

enum { EMISSION_SAMPLES = 16 };

__kernel void measure_emitters(uint first, uint end, WORLD_PARAMETERS, __global float *radiances)
{
    const World world = WORLD_FROM_PARAMETERS;
    const uint item = first + get_global_id(0);
    if (item >= end)
        return;
    float sum = 0.0f;
    for (uint i = 0; i < EMISSION_SAMPLES; i++) {
        const Spot spot = spot_in_triangle(world.emitters[item].triangle, sobol_point(i, 0));
        sum += mean3f(emission_at(&world, spot, false)) * coverage_at(&world, spot);
    }
    radiances[item] = sum / EMISSION_SAMPLES;
}
