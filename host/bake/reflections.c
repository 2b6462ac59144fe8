#include "bake/reflections.h"

#include <stdlib.h>

static float brightness(const Scene *scene, const Pose *pose)
{
    float sum = luminance(lighting_sky_color(&pose->lighting));
    for (size_t i = 0; i < scene->light_count; i++)
        sum += luminance(pose->lights[i].color) * pose->lights[i].intensity;
    for (size_t i = 0; i < scene->material_count; i++)
        sum += luminance(pose->materials[i].emission);
    return sum;
}

bool reflections_moment(const Scene *scene, double *seconds, Error *err)
{
    enum { MOST_KEYS = 64 }; /* that are tried, since each poses the scene */
    *seconds = 0.0;
    if (!scene->lighting.realtime_gi)
        return true;
    Pose pose = {0};
    bool ok = pose_at(scene, 0.0, &pose, err);
    float most = ok ? brightness(scene, &pose) : 0.0f;
    for (size_t i = 0, tried = 0; ok && i <= scene->light_count + scene->material_count; i++) {
        const Track *track = i == 0 ? &scene->lighting.track
                             : i <= scene->light_count
                                 ? &scene->lights[i - 1].track
                                 : &scene->materials[i - 1 - scene->light_count].track;
        for (size_t k = 0; ok && k < track->count && tried < MOST_KEYS; k++, tried++) {
            ok = pose_at(scene, track->keys[k].time, &pose, err);
            if (ok && brightness(scene, &pose) > most) {
                most = brightness(scene, &pose);
                *seconds = track->keys[k].time;
            }
        }
    }
    pose_free(&pose);
    return ok;
}

void reflection_probe_lay_out(GpuReflectionProbe *probe, size_t *texel_count)
{
    for (int level = 0; level < PROBE_LEVELS; level++) {
        const size_t side = PROBE_LEVEL_SIDE(probe->side, level) + 2;
        probe->level_start[level] = (unsigned)*texel_count;
        *texel_count += side * side;
    }
}

Vec3 reflection_probe_into_box(const GpuReflectionProbe *probe, Vec3 v)
{
    return (Vec3){v.x * probe->cos_yaw - v.z * probe->sin_yaw, v.y,
                  v.x * probe->sin_yaw + v.z * probe->cos_yaw};
}

Vec3 reflection_probe_out_of_box(const GpuReflectionProbe *probe, Vec3 v)
{
    return (Vec3){v.x * probe->cos_yaw + v.z * probe->sin_yaw, v.y,
                  v.z * probe->cos_yaw - v.x * probe->sin_yaw};
}

Vec3 reflection_probe_position(const GpuReflectionProbe *probe)
{
    return vec3_add(vec3_load(probe->centre),
                    reflection_probe_out_of_box(probe, vec3_load(probe->position)));
}

float reflection_probe_weight(const GpuReflectionProbe *probe, Vec3 position, Vec3 normal)
{
    const Vec3 p = reflection_probe_into_box(
        probe, vec3_sub(vec3_add_scaled(position, normal, probe->normal_offset),
                        vec3_load(probe->centre)));
    float outside = 0.0f;
    for (int axis = 0; axis < 3; axis++) {
        const float x = vec3_axis(p, axis);
        outside = max_float((fabsf(x) - probe->half_size[axis]) * probe->per_blend[axis][x > 0.0f],
                            outside);
    }
    return max_float(1.0f - outside, 0.0f);
}

Vec3 reflection_probe_radiance(const BakedReflections *reflections, size_t probe, int level, Vec3 d)
{
    const GpuReflectionProbe *gpu = &reflections->probes[probe].gpu;
    const size_t side = PROBE_LEVEL_SIDE(gpu->side, level);
    d = vec3_scale(d, 1.0f / (fabsf(d.x) + fabsf(d.y) + fabsf(d.z)));
    const float u = d.y < 0.0f ? copysignf(1.0f - fabsf(d.z), d.x) : d.x,
                v = d.y < 0.0f ? copysignf(1.0f - fabsf(d.x), d.z) : d.z;
    const float x = (u + 1.0f) * 0.5f * (float)side + 0.5f,
                y = (v + 1.0f) * 0.5f * (float)side + 0.5f;
    Vec3 sum = {0};
    for (size_t i = 0; i < 4; i++) {
        const size_t column = (size_t)x + i % 2, row = (size_t)y + i / 2;
        const uint32_t word =
            reflections->texels[gpu->level_start[level] + row * (side + 2) + column];
        const float weight = (1.0f - fabsf(x - (float)column)) * (1.0f - fabsf(y - (float)row));
        sum = vec3_add_scaled(sum, (Vec3){word & 255, word >> 8 & 255, word >> 16 & 255},
                              ldexpf(weight, (int)(word >> 24) - 127));
    }
    return sum;
}

void reflections_free(BakedReflections *reflections)
{
    free(reflections->probes);
    free(reflections->texels);
    free(reflections->sky_occlusion);
    *reflections = (BakedReflections){0};
}
