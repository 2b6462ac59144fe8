/* Fits a box to the space round a point, from rays cast in all directions. */
#pragma once

#include "common/gpu_reflections.h"
#include "render/reflections/ray_batch.h"
#include "scene/scene.h"

enum { ROOM_RAYS = 128 };

/* Spread evenly over the sphere. */
Vec3 room_ray_direction(size_t ray);

/* From the hits of those rays. It fills in the box, the position and the blending. False where the
 * point is inside a solid, or outdoors. */
bool room_fit(const Scene *scene, Vec3 point, const GpuRayHit hits[ROOM_RAYS],
              GpuReflectionProbe *room);

/* Box projection paints all that a probe sees on the box. This is how far from it things really
 * are, as a share of the way, on average over the rays from the room's `position`. */
float room_clutter(const GpuReflectionProbe *room, const GpuRayHit hits[ROOM_RAYS]);

/* In the world: of the box, or with `reach` of all that the probe affects. */
Bounds room_bounds(const GpuReflectionProbe *room, bool reach);
