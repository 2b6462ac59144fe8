#include "render/lights/live_lights.h"

#include "base/memory.h"
#include "render/raster/geometry.h"
#include "upload/lights.h"

static MixedMode mixing_of(MixedMode scene_mode, const Light *light, LightMode mode)
{
    if (mode == LIGHT_REALTIME)
        return MODE_BAKED_INDIRECT;
    const bool has_masks = scene_mode == MODE_SHADOWMASK || scene_mode == MODE_DISTANCE_SHADOWMASK;
    if (!has_masks || light->mask_mode == MASK_MODE_OF_SCENE)
        return scene_mode;
    return light->mask_mode == MASK_MODE_SHADOWMASK ? MODE_SHADOWMASK : MODE_DISTANCE_SHADOWMASK;
}

/* Static casters stay out of a map wherever their shadows are baked at every distance. */
static unsigned casters_of(const Lighting *lighting, const Light *light, MixedMode mixing,
                           bool is_main)
{
    const bool has_map = (light->shadows == SHADOWS_SOFT || light->shadows == SHADOWS_HARD) &&
                         lighting->shadow_distance > 0.0f;
    if (!has_map || (mixing == MODE_SUBTRACTIVE && !is_main))
        return 0;
    return mixing == MODE_SHADOWMASK || mixing == MODE_SUBTRACTIVE ? MOTION_RESTING | MOTION_MOVING
                                                                   : MOTION_ANY;
}

/* The one that the scene names, unless that is baked; else the brightest directional one. */
static int find_main_light(const Scene *scene, const LiveLights *live)
{
    int best = NO_LIGHT;
    for (size_t i = 0; i < live->count; i++) {
        const Light *light = live->sources[i].at_rest;
        if ((int)live->sources[i].light == scene->lighting.main_light)
            return (int)i;
        if (light->type == LIGHT_DIRECTIONAL &&
            (best == NO_LIGHT || light->intensity > live->sources[best].at_rest->intensity))
            best = (int)i;
    }
    return best;
}

bool live_lights_create(const Scene *scene, const LightRole *roles, LiveLights *live, Error *err)
{
    *live = (LiveLights){.subtracted_light = NO_LIGHT};
    if (!ALLOCATE(live->lights, scene->light_count, err) ||
        !ALLOCATE(live->sources, scene->light_count, err))
        return false;
    for (size_t i = 0; i < scene->light_count; i++)
        if (roles[i].mode != LIGHT_BAKED)
            live->sources[live->count++] = (LightSource){.light = i, .at_rest = &scene->lights[i]};
    live->main_light = find_main_light(scene, live);
    for (size_t i = 0; i < live->count; i++) {
        const Light *light = live->sources[i].at_rest;
        const LightRole role = roles[live->sources[i].light];
        const MixedMode mixing = mixing_of(scene->lighting.mode, light, role.mode);
        const unsigned casters =
            casters_of(&scene->lighting, light, mixing, (int)i == live->main_light);
        live->sources[i].casters = casters;
        live->lights[i] = (GpuLiveLight){
            .light = {.mode = role.mode, .channel = role.channel},
            .mixing = mixing,
            .map = casters ? SHADOW_MAP_VIEWS : SHADOW_MAP_NONE,
            .shadow_strength = light->shadow_strength,
        };
        if (mixing == MODE_SUBTRACTIVE && casters)
            live->subtracted_light = (int)i;
    }
    live_lights_pose(live, scene->lights, scene->lighting.profile);
    return true;
}

/* The smallest sphere round a cone passes through its apex up to a half angle of 45 degrees. Past
 * that it has the cone's base as a great circle. */
static Vec4 bounding_sphere(const Light *light)
{
    const float everywhere = 1e18f; /* its square is still a float */
    if (light->type == LIGHT_DIRECTIONAL || !(light->range < everywhere))
        return (Vec4){0, 0, 0, everywhere};
    const float half_angle = to_radians(light->spot_angle / 2.0f);
    float ahead = 0.0f, radius = light->range;
    if (light->type == LIGHT_SPOT && half_angle < PI / 4.0f) {
        ahead = radius = light->range / (2.0f * cosf(half_angle));
    } else if (light->type == LIGHT_SPOT && half_angle < PI / 2.0f) {
        ahead = light->range * cosf(half_angle);
        radius = light->range * sinf(half_angle);
    }
    const Vec3 centre = vec3_add_scaled(light->position, light->direction, ahead);
    return (Vec4){centre.x, centre.y, centre.z, radius};
}

static bool has_moved(const Light *at_rest, const Light *posed)
{
    return vec3_distance(at_rest->position, posed->position) > 0.0f ||
           vec3_distance(at_rest->direction, posed->direction) > 1e-5f;
}

void live_lights_pose(LiveLights *live, const Light *posed, Profile profile)
{
    for (size_t i = 0; i < live->count; i++) {
        const Light *light = &posed[live->sources[i].light];
        GpuLiveLight *gpu = &live->lights[i];
        const Vec4 sphere = bounding_sphere(light);
        gpu->light = light_to_gpu(light, profile, gpu->light.mode, gpu->light.channel);
        vec3_store((Vec3){sphere.x, sphere.y, sphere.z}, gpu->sphere);
        gpu->sphere[3] = sphere.w;
        gpu->has_current_mask = gpu->mixing == MODE_DISTANCE_SHADOWMASK &&
                                gpu->light.channel != NO_CHANNEL &&
                                !has_moved(live->sources[i].at_rest, light);
    }
}

void live_lights_free(LiveLights *live)
{
    free(live->lights);
    free(live->sources);
    *live = (LiveLights){0};
}
