#include "base/memory.h"
#include "render/blending.h"
#include "render/views.h"

const char *const PATH_NAMES[] = {"auto", "deferred", "forward", NULL};
const char *const STAGE_NAMES[] = {"visibility", "gbuffer",     "shadow_maps", "shade",
                                   "blend",      "realtime_gi", NULL};

/* Why Unity's built-in pipeline would not shade this deferred, or NULL. */
static const char *forward_fallback(const Scene *scene, const RenderOptions *options)
{
    const MixedMode mode = scene->lighting.mode;
    const uint32_t targets = options->max_render_targets ? options->max_render_targets : UINT32_MAX;
    if (targets < 4)
        return "the G-buffer needs four render targets";
    if (scene->lighting.profile == PROFILE_URP)
        return NULL;
    if (mode == MODE_SUBTRACTIVE)
        return "the built-in pipeline has no deferred Subtractive mode";
    if (mode != MODE_BAKED_INDIRECT && targets < 5)
        return "a shadowmask needs a fifth render target";
    if (scene->camera.orthographic_size > 0.0f)
        return "the built-in pipeline has no deferred path for orthographic cameras";
    return NULL;
}

static PathChoice choose_path(const Scene *scene, const RenderOptions *options)
{
    if (options->is_reference) /* which takes neither */
        return (PathChoice){PATH_FORWARD, NULL};
    if (options->view != VIEW_LIT) /* views read the G-buffer */
        return (PathChoice){PATH_DEFERRED, NULL};
    if (options->path != PATH_AUTO)
        return (PathChoice){options->path, NULL};
    const char *fallback = forward_fallback(scene, options);
    return (PathChoice){fallback ? PATH_FORWARD : PATH_DEFERRED, fallback};
}

static bool create_deferred(Renderer *r, Error *err)
{
    Kernel *deferred;
    return buffer_create(r->device, "the G-buffer",
                         shading_plane_count(&r->shading) * r->film.sampled.pixel_count *
                             sizeof(uint32_t),
                         NULL, &r->planes, err) &&
           kernel_get(r->device, &(ProgramSpec){.file = "shade/gbuffer.cl"}, "fill_gbuffer",
                      &r->fill_gbuffer, err) &&
           shading_deferred_kernel(&r->shading, &deferred, err);
}

static bool create_stages(Renderer *r, Error *err)
{
    const RenderOptions *o = &r->options;
    const Geometry *geometry = &r->world.geometry;
    if (o->width == 0 || o->height == 0 || o->supersampling > MAX_SUPERSAMPLING ||
        max_size(o->width, o->height) * o->supersampling > MAX_FRAME_SIDE)
        return error_set_kind(err, ERROR_USAGE,
                              "a frame of %ux%u with supersampling %u is not possible: each side "
                              "takes 1 to %d samples",
                              o->width, o->height, o->supersampling, MAX_FRAME_SIDE);
    if (!film_create(r->device, o->width, o->height, o->supersampling, &r->film, err))
        return false;
    if (o->is_reference)
        return path_tracer_create(r->scene, o, &r->film, &r->tracer, err);
    return visibility_create(r, &r->visibility, err) &&
           ALLOCATE(r->warned_of_move, r->scene->light_count, err) &&
           world_create(r->device, r->scene, r->bake, &r->world, err) &&
           rasteriser_create(r->device, geometry, PASS_VISIBILITY, &r->rasteriser, err) &&
           shading_create(r->device, r->scene, r->bake->roles, r->film.sampled, &r->shading, err) &&
           shadow_maps_create(r->device, geometry, &r->shading.live, o->observer, &r->shadow_maps,
                              err) &&
           (r->world.probes.mask_count == 1 ||
            kernel_get(r->device, &(ProgramSpec){.file = "shade/more_masks.cl"}, "fill_more_masks",
                       &r->fill_more_masks, err)) &&
           (r->path.path == PATH_FORWARD || create_deferred(r, err)) &&
           ((r->path.path == PATH_DEFERRED && !geometry->has_blended) ||
            kernel_get(r->device, &(ProgramSpec){.file = "shade/forward.cl"}, "shade_forward",
                       &r->shade_forward, err)) &&
           (!geometry->has_blended || blending_create(r, err)) &&
           (o->view == VIEW_LIT || views_create(r, err)) && device_finish(r->device, err);
}

bool renderer_create(Device *device, const Scene *scene, const Bake *bake,
                     const RenderOptions *options, Renderer **renderer, Error *err)
{
    if (!ALLOCATE(*renderer, 1, err))
        return false;
    **renderer = (Renderer){.device = device,
                            .scene = scene,
                            .bake = bake,
                            .options = *options,
                            .path = choose_path(scene, options)};
    (*renderer)->options.supersampling = (uint32_t)max_size(options->supersampling, 1);
    if (create_stages(*renderer, err))
        return true;
    renderer_free(*renderer);
    *renderer = NULL;
    return false;
}

void renderer_free(Renderer *renderer)
{
    if (!renderer)
        return;
    path_tracer_free(&renderer->tracer);
    views_free(&renderer->views);
    blending_free(&renderer->blending);
    rasteriser_free(&renderer->rasteriser);
    shadow_maps_free(&renderer->shadow_maps);
    shading_free(&renderer->shading);
    world_free(&renderer->world);
    film_free(&renderer->film);
    pose_free(&renderer->pose);
    draw_list_free(&renderer->opaque);
    visibility_free(&renderer->visibility);
    buffer_free(&renderer->planes);
    free(renderer->warned_of_move);
    free(renderer);
}

PathChoice renderer_path(const Renderer *renderer) { return renderer->path; }

TraceQuality renderer_trace_quality(const Renderer *renderer) { return renderer->tracer.quality; }

static void warn_of_moved_lights(Renderer *r)
{
    for (size_t i = 0; i < r->scene->light_count; i++) {
        const Light *baked = &r->scene->lights[i], *now = &r->pose.lights[i];
        const bool turned =
            baked->type != LIGHT_POINT && vec3_distance(baked->direction, now->direction) > 1e-5f;
        const bool shifted = baked->type != LIGHT_DIRECTIONAL &&
                             vec3_distance(baked->position, now->position) > 0.0f;
        if (r->bake->roles[i].channel == NO_CHANNEL || r->warned_of_move[i] || !(turned || shifted))
            continue;
        observer_warn(r->options.observer,
                      "light \"%s\" has moved from where it was baked; its baked shadows and "
                      "bounced light stay behind",
                      baked->name);
        r->warned_of_move[i] = true;
    }
}

static bool draw_visibility(Renderer *r, double seconds, Error *err)
{
    const Geometry *geometry = &r->world.geometry;
    if (!pose_at(r->scene, seconds, &r->pose, err) ||
        !world_move(r->device, &r->world, &r->pose, err))
        return false;
    r->camera =
        (Sight){camera_viewpoint(&r->pose.camera),
                camera_lens(&r->pose.camera, r->film.sampled.width, r->film.sampled.height)};
    r->projection = projection_of(&r->camera.viewpoint, &r->camera.lens);
    const RasterTarget target = visibility_target(r, &r->visibility);
    return draw_list_collect(&r->opaque, geometry, &r->projection, DRAW_OPAQUE, MOTION_ANY, err) &&
           rasteriser_draw(&r->rasteriser, geometry, &r->projection, &r->opaque, &target, err) &&
           (!geometry->has_blended || draw_list_collect(&r->blending.list, geometry, &r->projection,
                                                        DRAW_BLENDED, MOTION_ANY, err));
}

static bool draw_shadow_maps(Renderer *r, Error *err)
{
    const Bounds seen = r->blending.list.count
                            ? bounds_union(r->opaque.reach, r->blending.list.reach)
                            : r->opaque.reach;
    warn_of_moved_lights(r);
    shading_pose_sky(&r->shading, &r->pose.lighting);
    live_lights_pose(&r->shading.live, r->pose.lights, r->scene->lighting.profile);
    return shadow_maps_draw(&r->shadow_maps, &r->shading.live, &r->pose, &r->camera, seen.min.z,
                            seen.max.z, err) &&
           shading_upload(&r->shading, &r->pose.camera, err);
}

static bool fill_gbuffer(Renderer *r, Error *err)
{
    return LAUNCH_RUNS(r->fill_gbuffer, r->device, r->film.sampled, err, FRAME_ARGS(&r->shading),
                       WORLD_ARGS(&r->world), ARG_BUFFER(r->visibility.depths),
                       ARG_BUFFER(r->visibility.ids), ARG_BUFFER(r->planes)) &&
           visibility_fill_masks(r, &r->visibility, err);
}

static bool shade(Renderer *r, Error *err)
{
    if (r->path.path == PATH_FORWARD)
        return forward_shade(r, &r->visibility, NULL, err);
    const ShadowBuffers shadows = visibility_shadows(r, &r->visibility);
    return shading_deferred(&r->shading, &shadows, &r->visibility.depths, &r->planes,
                            &r->film.colors, err);
}

typedef struct {
    Device *device;
    double start;
    StageTimes *times;
} Stopwatch;

static bool end_stage(Stopwatch *watch, Stage stage, Error *err)
{
    const bool ok = device_finish(watch->device, err);
    watch->times->events[stage] =
        event_time_add(watch->times->events[stage], device_take_event_time(watch->device));
    const double now = device_clock(watch->device);
    watch->times->seconds[stage] += now - watch->start;
    watch->start = now;
    return ok;
}

static bool draw_reference(Renderer *r, double seconds, Stopwatch *watch, Error *err)
{
    return pose_at(r->scene, seconds, &r->pose, err) &&
           path_tracer_draw(&r->tracer, &r->pose, err) && end_stage(watch, STAGE_SHADE, err);
}

static bool draw_stages(Renderer *renderer, double seconds, StageTimes *times, Error *err)
{
    Stopwatch watch = {renderer->device, device_clock(renderer->device), times};
    if (renderer->options.is_reference)
        return draw_reference(renderer, seconds, &watch, err);
    return draw_visibility(renderer, seconds, err) && end_stage(&watch, STAGE_VISIBILITY, err) &&
           (!renderer->scene->lighting.realtime_gi ||
            (world_relight(renderer->device, &renderer->world, &renderer->pose, err) &&
             end_stage(&watch, STAGE_REALTIME_GI, err))) &&
           draw_shadow_maps(renderer, err) && end_stage(&watch, STAGE_SHADOW_MAPS, err) &&
           (renderer->path.path == PATH_FORWARD ||
            (fill_gbuffer(renderer, err) && end_stage(&watch, STAGE_GBUFFER, err))) &&
           shade(renderer, err) && end_stage(&watch, STAGE_SHADE, err) &&
           (renderer->blending.list.count == 0 ||
            (blending_draw(renderer, err) && end_stage(&watch, STAGE_BLEND, err))) &&
           (renderer->options.view == VIEW_LIT || views_draw(renderer, err));
}

static bool draw_frame(Renderer *r, double seconds, StageTimes *times, Error *err)
{
    *times = (StageTimes){0};
    bool again = false;
    return draw_stages(r, seconds, times, err) &&
           world_missed_backs(r->device, &r->world, &again, err) &&
           (!again || draw_stages(r, seconds, times, err));
}

static bool awaits_metering(const Renderer *r)
{
    return r->scene->camera.auto_exposure && !r->has_metered;
}

static bool meter(Renderer *r, Error *err)
{
    r->has_metered = film_exposure(&r->film, &r->pose.camera, &r->metered_exposure, err);
    return r->has_metered;
}

bool renderer_meter_before(Renderer *renderer, double seconds, Error *err)
{
    const double moment = renderer->options.metered_seconds;
    return !awaits_metering(renderer) || seconds == moment ||
           (draw_frame(renderer, moment, &(StageTimes){0}, err) && meter(renderer, err));
}

bool renderer_draw(Renderer *renderer, double seconds, StageTimes *times, Error *err)
{
    if (!renderer_meter_before(renderer, seconds, err) ||
        !draw_frame(renderer, seconds, times, err) ||
        (awaits_metering(renderer) && !meter(renderer, err)))
        return false;
    if (renderer->has_metered) {
        renderer->pose.camera.auto_exposure = false;
        renderer->pose.camera.exposure = renderer->metered_exposure;
    }
    return true;
}

void renderer_forget_shadow_maps(Renderer *renderer)
{
    for (size_t i = 0; i < renderer->shadow_maps.view_count; i++)
        renderer->shadow_maps.slots[i].is_drawn = false;
}

bool renderer_read_display(Renderer *renderer, Image *image, Error *err)
{
    return film_read_display(&renderer->film, views_display(renderer), image, err);
}

bool renderer_read_linear(Renderer *renderer, FloatImage *image, Error *err)
{
    return film_read_linear(&renderer->film, image, err);
}
