#include "render/reflections/ray_batch.h"

#include "base/memory.h"

bool ray_batch_begin(RayBatch *batch, size_t count, Error *err)
{
    batch->count = 0;
    if (count <= batch->capacity)
        return true;
    ray_batch_free(batch);
    batch->capacity = count;
    return ALLOCATE(batch->rays, count, err) && ALLOCATE(batch->hits, count, err);
}

void ray_batch_add(RayBatch *batch, Vec3 origin, Vec3 direction, float length)
{
    GpuRay *ray = &batch->rays[batch->count++];
    vec3_store(origin, ray->origin);
    vec3_store(direction, ray->direction);
    ray->length = min_float(length, 1e18f);
}

void ray_batch_add_between(RayBatch *batch, Vec3 from, Vec3 to)
{
    ray_batch_add(batch, from, vec3_normalize(vec3_sub(to, from)), vec3_distance(from, to));
}

bool ray_batch_cast(RayBatch *batch, Error *err)
{
    if (batch->count == 0)
        return true;
    Device *device = batch->trace->device;
    const size_t hit_bytes = batch->count * sizeof *batch->hits;
    Buffer rays = {0}, hits = {0};
    Kernel *kernel;
    const bool ok =
        trace_kernel(batch->trace, PROBE_PROGRAM, "cast_rays", &kernel, err) &&
        buffer_create(device, "rays", batch->count * sizeof *batch->rays, batch->rays, &rays,
                      err) &&
        buffer_create(device, "hits", hit_bytes, NULL, &hits, err) &&
        LAUNCH(kernel, batch->count, 64, err, ARG_GROUP(TRACE_ARGUMENTS, batch->trace->gpu),
               ARG_BUFFER(rays), ARG_UINT(batch->count), ARG_BUFFER(hits)) &&
        buffer_read(device, &hits, 0, hit_bytes, batch->hits, err);
    buffer_free(&rays);
    buffer_free(&hits);
    return ok;
}

void ray_batch_free(RayBatch *batch)
{
    free(batch->rays);
    free(batch->hits);
    *batch = (RayBatch){.trace = batch->trace};
}
