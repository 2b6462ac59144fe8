/* Rays that the host casts through the scene, many at a time. */
#pragma once

#include "reflect/gpu_hits.h"
#include "trace/scene.h"

#define PROBE_PROGRAM "reflect/probes.cl"

/* About a million rays, so that no watchdog ends a launch. */
enum { RAYS_PER_LAUNCH = 1 << 20 };

typedef struct {
    const TraceScene *trace;
    GpuRay *rays;
    GpuRayHit *hits; /* one for each ray, after ray_batch_cast */
    size_t count, capacity;
} RayBatch;

/* Empties it, and makes room for `count` rays. */
bool ray_batch_begin(RayBatch *batch, size_t count, Error *err);
/* The direction is a unit vector. An infinite length is allowed. */
void ray_batch_add(RayBatch *batch, Vec3 origin, Vec3 direction, float length);
void ray_batch_add_between(RayBatch *batch, Vec3 from, Vec3 to);
bool ray_batch_cast(RayBatch *batch, Error *err);
void ray_batch_free(RayBatch *batch);
