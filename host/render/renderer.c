#include "base/memory.h"
#include "render/stages/stages.h"

const char *const PATH_NAMES[] = {"auto", "deferred", "forward", NULL};

static bool is_traced(const Renderer *r) { return r->options.is_reference; }
static bool is_rasterised(const Renderer *r) { return !is_traced(r); }
static bool is_deferred(const Renderer *r) { return r->path.path == PATH_DEFERRED; }
static bool is_forward(const Renderer *r) { return is_rasterised(r) && !is_deferred(r); }
static bool relights(const Renderer *r)
{
    return is_rasterised(r) && r->scene->lighting.realtime_gi;
}
static bool is_multisampled(const Renderer *r) { return r->coverage_samples > 0; }
static bool blends(const Renderer *r) { return r->raster.geometry.has_blended; }
static bool shows_view(const Renderer *r)
{
    return is_rasterised(r) && r->options.view != VIEW_LIT;
}

static bool relight(Renderer *r, Error *err)
{
    return raster_scene_relight(r->device, &r->raster, &r->pose, err);
}

static bool reference_create(Renderer *r, Error *err)
{
    return path_tracer_create(r->scene, &r->options, &r->film, &r->tracer, err);
}
static bool reference_draw(Renderer *r, Error *err)
{
    return path_tracer_draw(&r->tracer, &r->pose, err);
}
static void reference_free(Renderer *r) { path_tracer_free(&r->tracer); }

typedef struct {
    const char *name;                        /* in reports; rows that share a slot share a name */
    Stage slot;                              /* where its time goes, or UNTIMED */
    bool (*is_used)(const Renderer *r);      /* may look at what earlier rows have created */
    bool (*create)(Renderer *r, Error *err); /* or NULL; builds every kernel that `draw` needs */
    bool (*draw)(Renderer *r, Error *err);
    void (*free)(Renderer *r); /* or NULL; also called where `create` failed or never ran */
} FrameStage;

#define UNTIMED STAGE_COUNT

/* A frame. Stages are created and drawn in this order, and freed in the reverse. */
static const FrameStage STAGES[] = {
    {"visibility", STAGE_VISIBILITY, is_rasterised, visibility_stage_create, visibility_stage_draw,
     visibility_stage_free},
    {"realtime_gi", STAGE_REALTIME_GI, relights, NULL, relight, NULL},
    {"shadow_maps", STAGE_SHADOW_MAPS, is_rasterised, lights_stage_create, lights_stage_draw,
     lights_stage_free},
    {"reflections", STAGE_REFLECTIONS, traces_reflections, reflection_stage_create,
     reflection_stage_draw, reflection_stage_free},
    {"gbuffer", STAGE_GBUFFER, is_deferred, gbuffer_stage_create, gbuffer_stage_draw,
     gbuffer_stage_free},
    {"shade", STAGE_SHADE, is_deferred, deferred_stage_create, deferred_stage_draw, NULL},
    {"shade", STAGE_SHADE, is_forward, forward_stage_create, forward_stage_draw, NULL},
    {"shade", STAGE_SHADE, is_traced, reference_create, reference_draw, reference_free},
    {"antialias", STAGE_ANTIALIAS, is_multisampled, antialias_stage_create, antialias_stage_draw,
     antialias_stage_free},
    {"blend", STAGE_BLEND, blends, blend_stage_create, blend_stage_draw, blend_stage_free},
    {"antialias", STAGE_ANTIALIAS, is_multisampled, NULL, resolve_stage_draw, NULL},
    {"view", UNTIMED, shows_view, view_stage_create, view_stage_draw, view_stage_free},
};

const char *stage_name(Stage slot)
{
    for (size_t i = 0; i < COUNT_OF(STAGES); i++)
        if (STAGES[i].slot == slot)
            return STAGES[i].name;
    return NULL;
}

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

/* A path trace has no visibility buffer, so it takes at least as many samples on a grid. */
static uint32_t choose_supersampling(const RenderOptions *options)
{
    const size_t side = max_size(max_size(options->width, options->height), 1);
    const size_t for_edges = options->is_reference ? (size_t)ceil(sqrt(options->antialias)) : 1;
    return (uint32_t)max_size(max_size(options->supersampling, 1),
                              min_size(for_edges, MAX_FRAME_SIDE / side));
}

/* Views show the G-buffer, which holds the pixels' centres. */
static uint32_t choose_coverage_samples(const RenderOptions *options)
{
    const bool applies = options->view == VIEW_LIT && !options->is_reference;
    return applies && options->antialias > 1 ? options->antialias : 0;
}

static bool create_stages(Renderer *r, Error *err)
{
    const RenderOptions *o = &r->options;
    if (o->width == 0 || o->height == 0 || o->supersampling > MAX_SUPERSAMPLING ||
        max_size(o->width, o->height) * o->supersampling > MAX_FRAME_SIDE)
        return error_set_kind(err, ERROR_USAGE,
                              "a frame of %ux%u with supersampling %u is not possible: each side "
                              "takes 1 to %d samples",
                              o->width, o->height, o->supersampling, MAX_FRAME_SIDE);
    if (!film_create(r->device, o->width, o->height, o->supersampling, &r->film, err))
        return false;
    for (const FrameStage *stage = STAGES; stage < STAGES + COUNT_OF(STAGES); stage++)
        if (stage->create && stage->is_used(r) && !stage->create(r, err))
            return false;
    if (VIEW_SHOWS_LIGHT(o->view))
        r->film.pre_exposure =
            (is_traced(r) ? &r->tracer.shading : &r->shading)->frame.pre_exposure;
    return device_finish(r->device, err);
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
                            .path = choose_path(scene, options),
                            .coverage_samples = choose_coverage_samples(options)};
    (*renderer)->options.supersampling = choose_supersampling(options);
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
    for (size_t i = COUNT_OF(STAGES); i-- > 0;)
        if (STAGES[i].free)
            STAGES[i].free(renderer);
    film_free(&renderer->film);
    pose_free(&renderer->pose);
    free(renderer);
}

PathChoice renderer_path(const Renderer *renderer) { return renderer->path; }

TraceQuality renderer_trace_quality(const Renderer *renderer) { return renderer->tracer.quality; }

/* Waits for the device, adds the time since `*start` to a slot, and starts the clock again. */
static bool end_stage(Device *device, Stage slot, double *start, StageTimes *times, Error *err)
{
    const bool ok = device_finish(device, err);
    times->events[slot] = event_time_add(times->events[slot], device_take_event_time(device));
    const double now = device_clock(device);
    times->seconds[slot] += now - *start;
    *start = now;
    return ok;
}

static bool draw_stages(Renderer *r, double seconds, StageTimes *times, Error *err)
{
    double start = device_clock(r->device);
    bool ok = pose_at(r->scene, seconds, &r->pose, err);
    for (const FrameStage *stage = STAGES; ok && stage < STAGES + COUNT_OF(STAGES); stage++)
        if (stage->is_used(r))
            ok = stage->draw(r, err) &&
                 (stage->slot == UNTIMED || end_stage(r->device, stage->slot, &start, times, err));
    return ok;
}

static bool draw_frame(Renderer *r, double seconds, StageTimes *times, Error *err)
{
    *times = (StageTimes){0};
    bool again = false;
    return draw_stages(r, seconds, times, err) &&
           raster_scene_missed_backs(r->device, &r->raster, &again, err) &&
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
    return film_read_display(&renderer->film, view_display(renderer), image, err);
}

bool renderer_read_linear(Renderer *renderer, FloatImage *image, Error *err)
{
    return film_read_linear(&renderer->film, image, err);
}
