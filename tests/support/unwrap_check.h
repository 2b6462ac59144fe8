/* Checks an unwrap from its UVs alone, sharing no code with the unwrapper. */
#pragma once

#include "unwrap/unwrap.h"

/* Fails the test if a UV leaves its atlas, a texel is within bilinear reach of two charts, two
 * surface points lie on one texel centre, or the statistics are not those of the UVs. */
void check_unwrap(const Scene *scene, const Unwrap *unwrap);

/* A triangle of a lightmapped instance, in the world and in texels. */
void unwrapped_triangle(const Scene *scene, const Unwrap *unwrap, size_t instance, size_t triangle,
                        Vec3 world[3], Vec2 texels[3]);

/* The root of its area in texels over its area in the world. */
double unwrapped_density(const Scene *scene, const Unwrap *unwrap, size_t instance);
