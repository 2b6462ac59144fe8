#include "render/reflection_probes.h"

#include "base/memory.h"

/* The floor keeps a channel that was nearly black from being scaled without bound. */
static Vec3 change_of(Vec3 then, Vec3 now)
{
    const float least = 1e-3f * vec3_largest(vec3_max(then, now)) + 1e-30f;
    now = vec3_max(now, (Vec3){0});
    return (Vec3){(now.x + least) / (then.x + least), (now.y + least) / (then.y + least),
                  (now.z + least) / (then.z + least)};
}

bool reflection_probes_upload(Device *device, const BakedProbe *probes, size_t count,
                              const ProbeSet *ambient, BakedBuffers *buffers, Error *err)
{
    GpuReflectionProbe *all;
    if (!ALLOCATE(all, count, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        GpuReflectionProbe *gpu = &all[i];
        *gpu = probes[i].gpu;
        const Vec3 change =
            ambient ? change_of(probes[i].ambient,
                                probes_sample(ambient, reflection_probe_position(gpu)).sh[0])
                    : vec3_splat(1.0f);
        vec3_store(vec3_mul(vec3_load(gpu->tint), change), gpu->tint);
        vec3_store(vec3_mul(vec3_load(gpu->gloss_bounce), change), gpu->gloss_bounce);
        for (int k = 0; k < SH_COEFFICIENT_COUNT; k++)
            gpu->luminance_sh[k] = luminance(vec3_mul(vec3_load(gpu->sh[k]), change));
    }
    buffers->reflection_probe_count = (unsigned)count;
    const bool ok = buffer_upload(device, "reflection probes", count * sizeof *all, all,
                                  &buffers->reflection_probes, err);
    free(all);
    return ok;
}

Bounds reflection_probes_bounds(const BakedReflections *reflections)
{
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < reflections->probe_count; i++)
        bounds = bounds_add(bounds, reflection_probe_position(&reflections->probes[i].gpu));
    return bounds;
}
