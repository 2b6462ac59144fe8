#include "render/shading.h"

#include "base/memory.h"
#include "upload/patterns.h"
#include "upload/pre_exposure.h"

/* Culling is a pass of its own over the depths, which a handful of lights does not repay. */
enum { FEWEST_CULLED_LIGHTS = 6, LIGHTS_PER_WORD = 32 };

/* A launch is bounded for a GPU's watchdog, which allows two seconds. This many pixels times lights
 * take under one on two CPU cores. The rest of a pixel's work counts as SURFACE_COST lights. */
enum { MOST_LIGHTINGS_PER_LAUNCH = 1 << 27, SURFACE_COST = 8 };

static size_t light_words(const Shading *shading)
{
    return divide_up(shading->live.count, LIGHTS_PER_WORD);
}

static bool reserve_cell_lights(Shading *shading, Error *err)
{
    const size_t cells = shading->frame.extent.pixel_count / CELL_PIXELS;
    return !shading->frame.has_cell_lights ||
           buffer_reserve(shading->device, "lights per cell",
                          cells * light_words(shading) * sizeof(uint32_t),
                          &shading->light_buffers.cell_lights, err);
}

static GpuFrame constant_settings(const Shading *shading, GpuExtent extent)
{
    const Lighting *lighting = shading->lighting;
    GpuFrame frame = {
        .extent = extent,
        .mode = lighting->mode,
        .profile = lighting->profile,
        .brdf = lighting->brdf,
        .light_buffer = lighting->light_buffer,
        .reflections = lighting->reflections,
        .shadow_border = lighting->shadow_border,
        .fog_mode = lighting->fog.mode,
        .fog_density = lighting->fog.density,
        .fog_start = lighting->fog.start,
        .fog_end = lighting->fog.end,
        .light_count = (unsigned)shading->live.count,
        .subtracted_light = shading->live.subtracted_light,
        .has_cell_lights = shading->live.count >= FEWEST_CULLED_LIGHTS,
    };
    vec3_store(lighting->shadow_color, frame.shadow_color);
    vec3_store(lighting->fog.color, frame.fog_color);
    return frame;
}

bool shading_create(Device *device, const Scene *scene, const LightRole *roles, GpuExtent extent,
                    Shading *shading, Error *err)
{
    *shading = (Shading){.device = device, .lighting = &scene->lighting};
    if (!live_lights_create(scene, roles, &shading->live, err) ||
        !patterns_upload(device, scene->lights, scene->light_count, scene->images,
                         &shading->light_buffers.patterns, err))
        return false;
    shading->frame = constant_settings(shading, extent);
    shading_set_pre_exposure(shading, pre_exposure_stops(light_range_of_frames(scene, 1.0f)));
    if (!sky_upload(device, scene, &shading->frame.sky, &shading->frame_buffers.sky_texels, err))
        return false;
    const size_t words = light_words(shading);
    return !shading->frame.has_cell_lights ||
           (kernel_get(device, &(ProgramSpec){.file = "shade/cull_lights.cl"}, "cull_lights",
                       &shading->cull_lights, err) &&
            ALLOCATE(shading->spheres, words * LIGHTS_PER_WORD * 4, err) &&
            reserve_cell_lights(shading, err));
}

/* The engine's own values are not published. These fade from 0.8 to 1 of the shadow distance along
 * the view's axis, and agree with what is known of Stable Fit at a field of view of 60 degrees. */
static void set_fade(GpuFrame *frame, const Lighting *lighting, const Camera *camera,
                     const Viewpoint *eye)
{
    const float distance = max_float(min_float(lighting->shadow_distance, camera->far), 1e-9f);
    const bool urp = lighting->profile == PROFILE_URP;
    const bool spherical = lighting->shadow_fit == SHADOW_FIT_STABLE && !urp;
    const float radius = spherical ? distance * (0.6f + 0.4f * camera->fov / 180.0f) : distance;
    vec3_store(vec3_add_scaled(eye->origin, eye->forward, distance - radius), frame->fade_centre);
    frame->fade_spherical = spherical;
    frame->fade_scale = 5.0f / distance;
    frame->fade_bias = 1.0f - 5.0f * radius / distance;
    frame->shadow_distance = distance;
    frame->unfaded_radius = radius - (urp ? lighting->shadow_border : 0.2f) * distance;
}

static bool upload_spheres(Shading *shading, Error *err)
{
    const size_t slots = light_words(shading) * LIGHTS_PER_WORD;
    for (size_t i = 0; i < slots; i++)
        for (size_t component = 0; component < 4; component++)
            shading->spheres[(i / LIGHTS_PER_WORD * 4 + component) * LIGHTS_PER_WORD +
                             i % LIGHTS_PER_WORD] =
                i < shading->live.count ? shading->live.lights[i].sphere[component] : -1.0f;
    return buffer_upload(shading->device, "light spheres", slots * 4 * sizeof(float),
                         shading->spheres, &shading->sphere_buffer, err);
}

void shading_set_pre_exposure(Shading *shading, int stops)
{
    shading->frame.pre_exposure = ldexpf(1.0f, stops);
    shading->frame.per_pre_exposure = ldexpf(1.0f, -stops);
}

void shading_pose_sky(Shading *shading, const Lighting *posed)
{
    vec3_store(lighting_sky_color(posed), shading->frame.sky.ambient);
}

bool shading_upload(Shading *shading, const Camera *camera, Error *err)
{
    GpuFrame *frame = &shading->frame;
    const Viewpoint eye = camera_viewpoint(camera);
    const Lens lens = camera_lens(camera, frame->extent.width, frame->extent.height);
    frame->camera = rays_of(&eye, &lens);
    set_fade(frame, shading->lighting, camera, &eye);
    frame->uses_run_boxes = false;
    for (size_t i = 0; i < shading->live.count; i++) {
        const GpuLiveLight *live = &shading->live.lights[i];
        frame->uses_run_boxes |= live->light.type != LIGHT_DIRECTIONAL || live->view_count > 0;
    }
    return buffer_upload(shading->device, "frame settings", sizeof *frame, frame,
                         &shading->frame_buffers.frame, err) &&
           buffer_upload(shading->device, "lights", shading->live.count * sizeof(GpuLiveLight),
                         shading->live.lights, &shading->light_buffers.lights, err) &&
           (!shading->cull_lights || upload_spheres(shading, err));
}

bool shading_select(Shading *shading, GpuExtent extent, const Buffer *positions, Error *err)
{
    shading->frame.extent = extent;
    shading->frame_buffers.positions = positions ? *positions : (Buffer){0};
    return reserve_cell_lights(shading, err) &&
           buffer_write(shading->device, &shading->frame_buffers.frame, 0, sizeof shading->frame,
                        &shading->frame, err);
}

bool shading_cull_lights(Shading *shading, const Buffer *depths, Error *err)
{
    return !shading->cull_lights ||
           LAUNCH(shading->cull_lights, shading->frame.extent.pixel_count / CELL_PIXELS, 32, err,
                  ARG_BUFFER(shading->frame_buffers.frame),
                  ARG_BUFFER(shading->frame_buffers.positions), ARG_BUFFER(shading->sphere_buffer),
                  ARG_BUFFER(*depths), ARG_BUFFER(shading->light_buffers.cell_lights));
}

void shading_limit_launches(const Shading *shading, Kernel *kernel)
{
    const size_t lanes = device_info(shading->device)->lanes;
    const size_t pixels = MOST_LIGHTINGS_PER_LAUNCH / (shading->live.count + SURFACE_COST);
    kernel_limit_launches(kernel, divide_up(pixels, lanes * PATCHES_PER_RUN(lanes)));
}

bool shading_deferred_kernel(Shading *shading, Kernel **kernel, Error *err)
{
    return kernel_get(shading->device, &(ProgramSpec){.file = "shade/deferred.cl"},
                      "shade_deferred", kernel, err);
}

bool shading_deferred(Shading *shading, const ShadowBuffers *shadows, const Buffer *depths,
                      const Buffer *planes, const Buffer *colors, Error *err)
{
    Kernel *kernel;
    if (!shading_deferred_kernel(shading, &kernel, err))
        return false;
    shading_limit_launches(shading, kernel);
    return shading_cull_lights(shading, depths, err) &&
           LAUNCH_RUNS(kernel, shading->device, shading->frame.extent, err,
                       ARG_GROUP(FRAME_ARGUMENTS, shading->frame_buffers),
                       ARG_GROUP(LIGHT_ARGUMENTS, shading->light_buffers),
                       ARG_GROUP(SHADOW_ARGUMENTS, *shadows), ARG_BUFFER(*depths),
                       ARG_BUFFER(*planes), ARG_BUFFER(*colors));
}

void shading_free(Shading *shading)
{
    live_lights_free(&shading->live);
    free(shading->spheres);
    buffer_free(&shading->sphere_buffer);
    shading->frame_buffers.positions = (Buffer){0}; /* borrowed */
    GROUP_FREE(FRAME_ARGUMENTS, shading->frame_buffers);
    GROUP_FREE(LIGHT_ARGUMENTS, shading->light_buffers);
    *shading = (Shading){0};
}
