#include "render/probe_volumes.h"

#include "base/memory.h"

#include <string.h>

/* Bounds one instance's volume at 4 MB for each mask. */
enum { MAX_VOLUME_SIDE = 32 };

/* Two samples to a probe spacing. An object that can turn may come to lie along any axis. */
static unsigned volume_side(const ProbeSet *probes, const PlacedInstance *placed, int axis)
{
    const Vec3 half_size = placed->box.half_size;
    const float length = 2.0f * (placed->motion == MOTION_MOVING ? vec3_length(half_size)
                                                                 : vec3_axis(half_size, axis));
    return (unsigned)clamp_float(ceilf(2.0f * length / probes->spacing) + 1.0f, 2.0f,
                                 MAX_VOLUME_SIDE);
}

bool probe_volumes_create(const ProbeSet *probes, size_t mask_count, Geometry *geometry,
                          ProbeVolumes *volumes, Error *err)
{
    *volumes = (ProbeVolumes){.probes = probes, .mask_count = mask_count};
    const Scene *scene = geometry->scene;
    for (size_t i = 0; i < scene->instance_count; i++) {
        if (geometry->instances[i].baked_source != LIT_BY_PROBES)
            continue;
        GpuProbeVolume *volume = &geometry->instances[i].probes;
        const bool per_pixel = instance_samples_probes_per_pixel(scene, &scene->instances[i]);
        volume->start = (unsigned)volumes->count;
        for (int axis = 0; axis < 3; axis++)
            volume->size[axis] = per_pixel ? volume_side(probes, &geometry->placed[i], axis) : 1;
        volumes->count += volume->size[0] * volume->size[1] * volume->size[2];
    }
    if (!ALLOCATE(volumes->lights, volumes->count * mask_count, err))
        return false;
    for (size_t i = 0; i < scene->instance_count; i++)
        probe_volumes_follow(volumes, geometry, i);
    return true;
}

GpuProbeLight probe_light_to_gpu(const ProbeLight *light)
{
    GpuProbeLight gpu = {.sky_occlusion = light->sky_occlusion};
    for (int i = 0; i < SH_COEFFICIENT_COUNT; i++)
        vec3_store(light->sh[i], gpu.sh[i]);
    memcpy(gpu.occlusion, light->occlusion, sizeof gpu.occlusion);
    return gpu;
}

void probe_volumes_follow(ProbeVolumes *volumes, Geometry *geometry, size_t instance)
{
    if (geometry->instances[instance].baked_source != LIT_BY_PROBES)
        return;
    GpuProbeVolume *volume = &geometry->instances[instance].probes;
    const Box box = geometry->placed[instance].box;
    float step[3];
    for (int axis = 0; axis < 3; axis++) {
        const unsigned gaps = volume->size[axis] - 1;
        const float half = gaps ? max_float(vec3_axis(box.half_size, axis), 1e-9f) : 0.0f;
        volume->origin[axis] = vec3_axis(box.centre, axis) - half;
        step[axis] = gaps ? 2.0f * half / (float)gaps : 1.0f;
        volume->cells_per_unit[axis] = 1.0f / step[axis];
    }
    GpuProbeLight *next = volumes->lights + volume->start;
    for (unsigned z = 0; z < volume->size[2]; z++)
        for (unsigned y = 0; y < volume->size[1]; y++)
            for (unsigned x = 0; x < volume->size[0]; x++) {
                const Vec3 offset = vec3_mul((Vec3){(float)x, (float)y, (float)z}, vec3_load(step));
                const ProbeLight light =
                    probes_sample(volumes->probes, vec3_add(vec3_load(volume->origin), offset));
                for (size_t mask = 1; mask < volumes->mask_count; mask++)
                    memcpy(next[mask * volumes->count].occlusion,
                           light.occlusion + mask * MASK_CHANNEL_COUNT, sizeof next->occlusion);
                *next++ = probe_light_to_gpu(&light);
            }
}

Bounds probe_volumes_bounds(const Geometry *geometry)
{
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < geometry->scene->instance_count; i++)
        if (geometry->instances[i].baked_source == LIT_BY_PROBES)
            bounds = bounds_union(bounds, box_bounds(geometry->placed[i].box));
    return bounds;
}

bool probe_volumes_upload(Device *device, const ProbeVolumes *volumes, Buffer *buffer, Error *err)
{
    return buffer_upload(device, "probe light",
                         volumes->count * volumes->mask_count * sizeof *volumes->lights,
                         volumes->lights, buffer, err);
}

void probe_volumes_free(ProbeVolumes *volumes)
{
    free(volumes->lights);
    *volumes = (ProbeVolumes){0};
}
