#include "render/reflection_probes.h"

#include "base/memory.h"

/* A channel that was dim has too little in it to be scaled up far. */
static float change_of(float then, float now) { return now < 4.0f * then ? now / then : 4.0f; }

static void follow_ambient(Vec3 then, Vec3 now, GpuReflectionProbe *gpu)
{
    const Vec3 change = {change_of(then.x, now.x), change_of(then.y, now.y),
                         change_of(then.z, now.z)};
    const Vec3 fill = vec3_max(vec3_sub(now, vec3_mul(then, change)), (Vec3){0});
    vec3_store(vec3_mul(vec3_load(gpu->tint), fill), gpu->fill);
    vec3_store(vec3_mul(vec3_load(gpu->tint), change), gpu->tint);
    for (int k = 0; k < SH_COEFFICIENT_COUNT; k++)
        gpu->luminance_sh[k] = luminance(vec3_mul(vec3_load(gpu->sh[k]), change));
    gpu->luminance_sh[0] += luminance(fill);
    gpu->gloss_bounce = gpu->gloss_share * luminance(now);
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
        for (int k = 0; k < SH_COEFFICIENT_COUNT; k++)
            gpu->luminance_sh[k] = luminance(vec3_load(gpu->sh[k]));
        if (ambient)
            follow_ambient(
                probes[i].ambient,
                vec3_max(probes_sample(ambient, reflection_probe_position(gpu)).sh[0], (Vec3){0}),
                gpu);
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
