#include "render/gbuffer/shader.h"

#include "base/memory.h"

/* No channel is given out here: only the program that baked the mask knows which is whose. */
static LightRole stated_role(const GbufferManifest *manifest, const Light *light,
                             const Observer *observer)
{
    const LightMode mode = light->type == LIGHT_AREA ? LIGHT_BAKED : light->mode;
    if (mode != LIGHT_MIXED || light->shadows == SHADOWS_NONE ||
        manifest->scene.lighting.mode == MODE_BAKED_INDIRECT)
        return (LightRole){mode, NO_CHANNEL, false};
    if (light->channel == NO_CHANNEL && manifest->images[TARGET_SHADOWMASK])
        observer_warn(observer, "mixed light \"%s\" has no \"channel\", so it has no baked shadows",
                      light->name);
    return (LightRole){mode, light->channel, false};
}

/* Shading takes its rules, such as which lights have maps, from a scene. So a copy of the lights is
 * set up to give the manifest's rules. */
static bool create_shading(Device *device, const Gbuffer *gbuffer, const Observer *observer,
                           GbufferShader *shader, Error *err)
{
    const GbufferManifest *manifest = &gbuffer->manifest;
    const Scene *posed = &manifest->scene;
    LightRole *roles = NULL;
    shader->scene = (Scene){.camera = posed->camera,
                            .lighting = posed->lighting,
                            .images = posed->images,
                            .image_count = posed->image_count,
                            .light_count = posed->light_count};
    bool ok = ALLOCATE(shader->scene.lights, posed->light_count, err) &&
              ALLOCATE(roles, posed->light_count, err);
    for (size_t i = 0; ok && i < posed->light_count; i++) {
        Light *resting = &shader->scene.lights[i];
        *resting = posed->lights[i];
        roles[i] = stated_role(manifest, resting, observer);
        if (!manifest->shadows[i].has_map && resting->shadows != SHADOWS_NONE)
            resting->shadows = SHADOWS_BAKED;
    }
    if (manifest->main_light >= 0)
        shader->scene.lighting.main_light = manifest->main_light;
    ok = ok && shading_create(device, &shader->scene, roles, gbuffer->pixels.extent,
                              &shader->shading, err);
    shading_set_pre_exposure(&shader->shading, gbuffer->pixels.pre_exposure);
    if (ok)
        live_lights_pose(&shader->shading.live, posed->lights, posed->lighting.profile);
    const size_t count = gbuffer->pixels.extent.pixel_count;
    ok = ok && buffer_create(device, "further masks",
                             (light_plan_mask_count(posed, roles) - 1) * count * sizeof(uint32_t),
                             gbuffer->pixels.planes + PLANE_MORE_MASKS * count,
                             &shader->shadows.more_masks, err);
    free(roles);
    return ok;
}

/* Gives a plane to each light that has a shadow image and a use for it, and returns their
 * number. */
static size_t place_shadows(const GbufferManifest *manifest, const Observer *observer,
                            LiveLights *live)
{
    unsigned count = 0;
    for (size_t i = 0; i < live->count; i++) {
        const size_t light = live->sources[i].light;
        if (!manifest->shadows[light].image)
            continue;
        if (live->lights[i].map == SHADOW_MAP_NONE) {
            observer_warn(observer,
                          "light \"%s\" has no shadow map with these settings, so %s is not used",
                          manifest->scene.lights[light].name, manifest->shadows[light].image);
            continue;
        }
        live->lights[i].map = SHADOW_MAP_SCREEN;
        live->lights[i].first_view = count++;
    }
    return count;
}

static bool upload_shadows(Device *device, const Gbuffer *gbuffer, const Observer *observer,
                           GbufferShader *shader, Error *err)
{
    LiveLights *live = &shader->shading.live;
    const size_t count = place_shadows(&gbuffer->manifest, observer, live),
                 bytes = gbuffer->pixels.extent.pixel_count * sizeof(float);
    float *plane;
    bool ok = ALLOCATE(plane, gbuffer->pixels.extent.pixel_count, err) &&
              buffer_create(device, "the shadow images", count * bytes, NULL,
                            &shader->shadows.still, err);
    for (size_t i = 0; ok && i < live->count; i++)
        ok = live->lights[i].map != SHADOW_MAP_SCREEN ||
             (gbuffer_load_shadow(gbuffer, live->sources[i].light, plane, err) &&
              buffer_write(device, &shader->shadows.still, live->lights[i].first_view * bytes,
                           bytes, plane, err));
    free(plane);
    return ok;
}

bool gbuffer_shader_create(Device *device, const Gbuffer *gbuffer, const Observer *observer,
                           GbufferShader *shader, Error *err)
{
    const GbufferManifest *manifest = &gbuffer->manifest;
    const GbufferPixels *pixels = &gbuffer->pixels;
    const size_t plane_bytes = pixels->extent.pixel_count * sizeof(uint32_t);
    Kernel *deferred;
    *shader = (GbufferShader){0};
    return create_shading(device, gbuffer, observer, shader, err) &&
           upload_shadows(device, gbuffer, observer, shader, err) &&
           buffer_create(device, "depth", plane_bytes, pixels->depths, &shader->depths, err) &&
           buffer_create(device, "the G-buffer",
                         PLANES_IN_MODE(shader->scene.lighting.mode) * plane_bytes, pixels->planes,
                         &shader->planes, err) &&
           film_create(device, manifest->width, manifest->height, manifest->supersampling,
                       &shader->film, err) &&
           shading_upload(&shader->shading, &shader->scene.camera, err) &&
           shading_deferred_kernel(&shader->shading, &deferred, err) && device_finish(device, err);
}

bool gbuffer_shader_draw(GbufferShader *shader, Error *err)
{
    shader->film.pre_exposure = shader->shading.frame.pre_exposure;
    return shading_deferred(&shader->shading, &shader->shadows, &shader->depths, &shader->planes,
                            &shader->film.colors, err) &&
           device_finish(shader->shading.device, err);
}

void gbuffer_shader_free(GbufferShader *shader)
{
    film_free(&shader->film);
    shading_free(&shader->shading);
    GROUP_FREE(SHADOW_ARGUMENTS, shader->shadows);
    buffer_free(&shader->depths);
    buffer_free(&shader->planes);
    free(shader->scene.lights);
    *shader = (GbufferShader){0};
}
