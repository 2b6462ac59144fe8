/* Loading, baking and rendering a scene. */
#include "api/context.h"
#include "api/image.h"
#include "base/memory.h"
#include "formats/load.h"
#include "render/quality.h"
#include "unwrap/split.h"

struct mixlight_scene {
    mixlight_context *context;
    Scene scene;
    bool is_baked;
    Quality quality;
    Bake bake;
    Renderer *renderer; /* kept from the last frame, or NULL */
    RenderOptions render_options;
};

static bool load(mixlight_context *context, const char *path, const mixlight_load_options *options,
                 mixlight_scene **scene, Error *err)
{
    mixlight_load_options known;
    mixlight_scene *loaded;
    int mode = -1, profile = -1, quality = QUALITY_NORMAL;
    double start = device_clock(context->device);
    if (!READ_VERSIONED(options, &known, err) ||
        !check_flags(known.flags, MIXLIGHT_ALLOW_OUTSIDE_FILES, err) ||
        !read_name("mode", known.mode, MIXED_MODE_NAMES, &mode, err) ||
        !read_name("profile", known.profile, PROFILE_NAMES, &profile, err) ||
        !read_name("quality", known.quality, QUALITY_NAMES, &quality, err) ||
        !observer_progress(&context->observer, "loading", 0, err) || !ALLOCATE(loaded, 1, err))
        return false;
    const LoadOptions loading = {.allow_outside_files = known.flags & MIXLIGHT_ALLOW_OUTSIDE_FILES,
                                 .observer = &context->observer};
    loaded->context = context;
    context->holders++;
    if (!scene_load(path, &loading, &loaded->scene, err) || !split_grounds(&loaded->scene, err) ||
        !context_end_lap(context, "load", &start) ||
        !observer_progress(&context->observer, "loading", 1, err)) {
        mixlight_unload(loaded);
        return false;
    }
    if (mode >= 0)
        scene_change_mode(&loaded->scene, (MixedMode)mode, &context->observer);
    if (profile >= 0)
        loaded->scene.lighting.profile = (Profile)profile;
    loaded->quality = (Quality)quality;
    quality_change_scene(loaded->quality, (Overrides){0}, &loaded->scene);
    *scene = loaded;
    return true;
}

mixlight_status mixlight_load(mixlight_context *context, const char *path,
                              const mixlight_load_options *options, mixlight_scene **scene)
{
    Call call;
    Error *err = &call.err;
    context_begin_call(context, &call);
    if (scene)
        *scene = NULL;
    return call_end(&call, REQUIRE_GIVEN(context, err) && REQUIRE_GIVEN(path, err) &&
                               REQUIRE_GIVEN(scene, err) &&
                               load(context, path, options, scene, err));
}

static void drop_renderer(mixlight_scene *scene)
{
    renderer_free(scene->renderer);
    scene->renderer = NULL;
}

void mixlight_unload(mixlight_scene *scene)
{
    if (!scene)
        return;
    drop_renderer(scene);
    bake_free(&scene->bake);
    scene_free(&scene->scene);
    mixlight_close(scene->context);
    free(scene);
}

/* An earlier bake stays if this one fails. */
static bool obtain_bake(mixlight_scene *scene, const mixlight_bake_options *options, Error *err)
{
    mixlight_context *context = scene->context;
    mixlight_bake_options known;
    if (!READ_VERSIONED(options, &known, err) ||
        !check_flags(known.flags, MIXLIGHT_FORCE_BAKE, err))
        return false;
    if (known.folder && !known.folder[0])
        return misuse(err, "options: `folder` is empty; NULL stands for the default");
    const BakeOptions baking = {.folder = known.folder,
                                .force = known.flags & MIXLIGHT_FORCE_BAKE,
                                .observer = &context->observer};
    Bake bake;
    BakeOutcome outcome;
    if (!quality_obtain_bake(scene->quality, context->device, &scene->scene, &baking, &bake,
                             &outcome, err))
        return false;
    drop_renderer(scene);
    bake_free(&scene->bake);
    scene->bake = bake;
    scene->is_baked = true;
    context_set_time(context, "unwrap", outcome.unwrap_seconds);
    context_set_time(context, "bake", outcome.bake_seconds);
    return true;
}

mixlight_status mixlight_bake(mixlight_scene *scene, const mixlight_bake_options *options)
{
    Call call;
    context_begin_call(scene ? scene->context : NULL, &call);
    return call_end(&call,
                    REQUIRE_GIVEN(scene, &call.err) && obtain_bake(scene, options, &call.err));
}

static bool choose_render_options(const mixlight_render_options *known, const mixlight_image *frame,
                                  RenderOptions *out, Error *err)
{
    int path = PATH_AUTO;
    const size_t supersample = max_size(known->supersample, 1);
    if (!read_name("path", known->path, PATH_NAMES, &path, err))
        return false;
    if (!isfinite(known->seconds))
        return misuse(err, "options: `seconds` is not finite");
    if (supersample > MAX_SUPERSAMPLING ||
        max_size(frame->width, frame->height) * supersample > MAX_FRAME_SIDE)
        return misuse(err, "options: `supersample` is %zu; the limit is %d, and %d samples a side",
                      supersample, MAX_SUPERSAMPLING, MAX_FRAME_SIDE);
    if (known->antialias > 1 && known->antialias != 4 && known->antialias != 8)
        return misuse(err, "options: `antialias` is %zu, not 1, 4 or 8", known->antialias);
    *out = (RenderOptions){.width = frame->width,
                           .height = frame->height,
                           .supersampling = (uint32_t)supersample,
                           .antialias = (uint32_t)known->antialias,
                           .path = (RenderPath)path};
    return true;
}

static bool prepare_renderer(mixlight_scene *scene, RenderOptions wanted, Error *err)
{
    mixlight_context *context = scene->context;
    const RenderOptions *had = &scene->render_options;
    quality_change_options(scene->quality, &wanted);
    if (scene->renderer && had->width == wanted.width && had->height == wanted.height &&
        had->supersampling == wanted.supersampling && had->antialias == wanted.antialias &&
        had->path == wanted.path)
        return true;
    drop_renderer(scene);
    wanted.observer = &context->observer;
    scene->render_options = wanted;
    double start = device_clock(context->device);
    return renderer_create(context->device, &scene->scene, &scene->bake, &wanted, &scene->renderer,
                           err) &&
           context_end_lap(context, "setup", &start);
}

static bool read_pixels(Renderer *renderer, const mixlight_image *frame, Error *err)
{
    return frame->type == MIXLIGHT_FLOATS
               ? renderer_read_linear(renderer, &(FloatImage){.rgb = frame->pixels}, err)
               : renderer_read_display(renderer, &(Image){.rgba = frame->pixels}, err);
}

static bool draw(mixlight_scene *scene, double seconds, const mixlight_image *frame, Error *err)
{
    mixlight_context *context = scene->context;
    StageTimes stages;
    const bool metered = renderer_meter_before(scene->renderer, seconds, err);
    double start = device_clock(context->device);
    const bool drawn = metered && renderer_draw(scene->renderer, seconds, &stages, err);
    double drawn_at = device_clock(context->device);
    if (!drawn || !read_pixels(scene->renderer, frame, err)) {
        drop_renderer(scene); /* what it keeps between frames may be half made */
        return false;
    }
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        context_set_time(context, stage_name(stage), stages.seconds[stage]);
    return context_end_lap(context, "output", &drawn_at) &&
           context_end_lap(context, "frame", &start);
}

static bool render(mixlight_scene *scene, const mixlight_render_options *options,
                   const mixlight_image *frame, Error *err)
{
    const Observer *observer = &scene->context->observer;
    mixlight_render_options known;
    mixlight_image target;
    RenderOptions wanted;
    return READ_VERSIONED(options, &known, err) && read_frame_argument(frame, &target, err) &&
           choose_render_options(&known, &target, &wanted, err) &&
           (scene->is_baked || obtain_bake(scene, NULL, err)) &&
           observer_progress(observer, "rendering", 0, err) &&
           prepare_renderer(scene, wanted, err) && draw(scene, known.seconds, &target, err) &&
           observer_progress(observer, "rendering", 1, err);
}

mixlight_status mixlight_render(mixlight_scene *scene, const mixlight_render_options *options,
                                const mixlight_image *frame)
{
    Call call;
    context_begin_call(scene ? scene->context : NULL, &call);
    return call_end(&call,
                    REQUIRE_GIVEN(scene, &call.err) && render(scene, options, frame, &call.err));
}
