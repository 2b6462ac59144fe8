/* Lookups in a bake. */
#pragma once

#include "bake/bake.h"

/* Where the point with these weights of a triangle's corners lies in its atlas. */
Vec2 atlas_uv(const Unwrap *unwrap, const Placement *placement, size_t triangle,
              const double weights[3]);

/* Irradiance over pi. */
Vec3 probe_light_towards(const ProbeLight *light, Vec3 normal);
