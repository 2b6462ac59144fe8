#include "render/reflections/capture.h"

#include "base/memory.h"
#include "render/reflection_probes.h"
#include "render/reflections/probe_filter.h"
#include "render/reflections/ray_batch.h"
#include "render/reflections/small_textures.h"

/* The first captures show only in what the second ones see reflected, so they are small. */
enum { BOUNCE_SHRINK = 4 };

typedef struct {
    Device *device;
    const Observer *observer;
    LitScene *lit;
    RasterScene raster;
    Shading shading;
    Pose pose;
    ProbeFilter filter;
    Buffer probe, centres;
    Kernel *kernel;
    double work, work_done; /* in texels */
} Capture;

/* For `bouncing`, each light is only as bright as it is in bounced light. */
static bool upload_lights(Capture *c, bool bouncing, Error *err)
{
    const Scene *scene = c->raster.geometry.scene;
    Light *lights = memory_copy(c->pose.lights, scene->light_count, sizeof *lights, err);
    for (size_t i = 0; lights && bouncing && i < scene->light_count; i++)
        lights[i].intensity *=
            light_is_baked(&lights[i]) || scene->lighting.realtime_gi ? lights[i].indirect : 0.0f;
    if (lights)
        live_lights_pose(&c->shading.live, lights, scene->lighting.profile);
    const bool ok = lights && shading_upload(&c->shading, &c->pose.camera, err);
    free(lights);
    return ok;
}

static bool light_scene(Capture *c, const Scene *scene, const Bake *bake, Error *err)
{
    double seconds;
    const GpuExtent cell = {CELL_SIDE, CELL_SIDE, 1, CELL_PIXELS, 1.0f};
    if (!raster_scene_create(c->device, scene, bake, true, &c->raster, err) ||
        !lit_scene_link(c->lit, TRACE_STATIC, &c->raster, err) ||
        !reflections_moment(scene, &seconds, err) || !pose_at(scene, seconds, &c->pose, err) ||
        !raster_scene_move(c->device, &c->raster, &c->pose, err) ||
        (scene->lighting.realtime_gi &&
         !raster_scene_relight(c->device, &c->raster, &c->pose, err)) ||
        !shading_create(c->device, scene, bake->roles, cell, &c->shading, err))
        return false;
    shading_pose_sky(&c->shading, &c->pose.lighting);
    return upload_lights(c, false, err);
}

static bool launch(Capture *c, const GpuReflectionProbe *probe, const Buffer *centres,
                   const Buffer *image, Error *err)
{
    const Vec3 at = reflection_probe_position(probe);
    const bool is_automatic = c->raster.geometry.scene->reflection_probe_count == 0;
    const float height = probe->half_size[1] + probe->position[1];
    const Vec4 position = {at.x, at.y, at.z, is_automatic ? 0.6f * height : 0.0f};
    return buffer_upload(c->device, "a reflection probe", sizeof *probe, probe, &c->probe, err) &&
           LAUNCH(c->kernel, (size_t)probe->side * probe->side, 64, err,
                  ARG_LIT_SCENE(*c->lit, c->raster, c->shading), ARG_BUFFER(c->probe),
                  ARG_VALUE(position), ARG_UINT(probe->side), ARG_BUFFER(*centres),
                  ARG_BUFFER(*image));
}

static bool capture_probe(Capture *c, BakedProbe *probe, const Buffer *texels, Error *err)
{
    GpuReflectionProbe *gpu = &probe->gpu;
    const Vec3 at = reflection_probe_position(gpu);
    if (!observer_progress(c->observer, "capturing reflection probes", c->work_done / c->work,
                           err) ||
        !probe_filter_reserve(&c->filter, gpu->side, err) ||
        !buffer_reserve(c->device, "the capture of a reflection probe", c->filter.image.bytes,
                        &c->centres, err) ||
        !launch(c, gpu, &(Buffer){0}, &c->centres, err) ||
        !launch(c, gpu, &c->centres, &c->filter.image, err) ||
        !probe_filter_run(&c->filter, gpu, texels, err))
        return false;
    c->work_done += (double)gpu->side * gpu->side;
    /* Realtime lights show in the image and not in the lightmaps, which are no darker for that. */
    probe->ambient = vec3_max(probes_sample(c->raster.probes.probes, at).sh[0], (Vec3){0});
    gpu->baked_share =
        min_float(luminance(probe->ambient) / luminance(vec3_load(gpu->sh[0])), 1.0f);
    return true;
}

/* The gloss's light goes on bouncing round the room, as in an integrating sphere. */
static bool measure_gloss(Capture *c, float ambient, GpuReflectionProbe *probe, Error *err)
{
    const Vec3 at = reflection_probe_position(probe);
    const Vec4 position = {at.x, at.y, at.z, vec3_length(vec3_load(probe->half_size))};
    Kernel *kernel;
    Vec4 mean;
    if (!trace_kernel(&c->lit->trace, PROBE_PROGRAM, "measure_gloss", &kernel, err) ||
        !LAUNCH(kernel, (size_t)HARMONICS_SIDE * HARMONICS_SIDE, 64, err,
                ARG_LIT_SCENE(*c->lit, c->raster, c->shading), ARG_VALUE(position),
                ARG_UINT(HARMONICS_SIDE), ARG_BUFFER(c->filter.image)) ||
        !probe_filter_mean(&c->filter, &mean, err))
        return false;
    float gain = 0.0f;
    for (uint32_t i = 0; i < c->raster.geometry.scene->bake.bounces; i++)
        gain = 1.0f + gain * mean.w;
    probe->gloss_bounce = max_float(luminance((Vec3){mean.x, mean.y, mean.z}) * gain, 0.0f);
    probe->gloss_share = ambient > 0.0f ? min_float(probe->gloss_bounce / ambient, 1.0f) : 0.0f;
    return true;
}

/* Captures all, each with those that the scene now has, and then puts them in their place. */
static bool capture_all(Capture *c, BakedProbe *probes, size_t count, size_t *texel_count,
                        Error *err)
{
    *texel_count = 0;
    for (size_t i = 0; i < count; i++)
        reflection_probe_lay_out(&probes[i].gpu, texel_count);
    Buffer texels = {0};
    bool ok = buffer_create(c->device, "the images of reflection probes",
                            *texel_count * sizeof(uint32_t), NULL, &texels, err);
    for (size_t i = 0; ok && i < count; i++)
        ok = capture_probe(c, &probes[i], &texels, err);
    buffer_free(&c->raster.baked.reflection_texels);
    c->raster.baked.reflection_texels = texels;
    return ok && reflection_probes_upload(c->device, probes, count, NULL, &c->raster.baked, err);
}

/* Models have closed, unlit spaces between their walls. */
static void shrink_dark_probes(const BakedProbe *first, BakedReflections *out)
{
    float brightest = 0.0f;
    for (size_t i = 0; i < out->probe_count; i++)
        brightest = max_float(luminance(vec3_load(first[i].gpu.sh[0])), brightest);
    for (size_t i = 0; i < out->probe_count; i++)
        if (!(luminance(vec3_load(first[i].gpu.sh[0])) > 1e-4f * brightest))
            out->probes[i].gpu.side = HARMONICS_SIDE;
}

bool reflection_probes_capture(const Scene *scene, Bake *bake, LitScene *lit,
                               const Observer *observer, Error *err)
{
    BakedReflections *out = &bake->reflections;
    const size_t count = out->probe_count;
    Capture c = {lit->trace.device, observer, lit, .filter.trace = &lit->trace};
    Bake without = *bake;
    without.reflections.probe_count = without.reflections.texel_count = 0;
    BakedProbe *first = memory_copy(out->probes, count, sizeof *first, err);
    for (size_t i = 0; first && i < count; i++) {
        const size_t side = first[i].gpu.side,
                     small = max_size(side / BOUNCE_SHRINK, HARMONICS_SIDE);
        first[i].gpu.side = (unsigned)small;
        c.work += (double)(side * side + small * small);
    }
    Scene view = {0};
    bool ok = first && small_textures_create(scene, &view, err) &&
              light_scene(&c, &view, &without, err) &&
              trace_kernel(&lit->trace, PROBE_PROGRAM, "capture_probe", &c.kernel, err);
    if (ok)
        kernel_limit_launches(c.kernel, RAYS_PER_LAUNCH / 4);
    ok = ok && capture_all(&c, first, count, &out->texel_count, err);
    if (ok && scene->reflection_probe_count == 0)
        shrink_dark_probes(first, out);
    ok = ok && upload_lights(&c, true, err);
    for (size_t i = 0; ok && i < count; i++)
        ok = measure_gloss(&c, luminance(first[i].ambient), &out->probes[i].gpu, err);
    ok = ok && upload_lights(&c, false, err);
    ok = ok && capture_all(&c, out->probes, count, &out->texel_count, err) &&
         ALLOCATE(out->texels, out->texel_count, err) &&
         buffer_read(c.device, &c.raster.baked.reflection_texels, 0,
                     out->texel_count * sizeof *out->texels, out->texels, err);
    free(first);
    buffer_free(&c.probe);
    buffer_free(&c.centres);
    probe_filter_free(&c.filter);
    shading_free(&c.shading);
    raster_scene_free(&c.raster);
    pose_free(&c.pose);
    small_textures_free(scene, &view);
    return ok;
}
