#include "render/reference/tracer.h"

#include "base/memory.h"
#include "scene/image_error.h"

/* About half a million rays: a quarter of a second on two CPU cores. */
enum { PATHS_PER_LAUNCH = 1 << 16, GROUP_SIZE = 64 };

enum { TRIAL_SAMPLES = 16, FEWEST_SAMPLES = 32, MOST_AUTOMATIC_SAMPLES = 1024 };

/* By the measure of scene/image_error.h. */
static const double WANTED_NOISE = 0.012;

typedef struct {
    PathTracer *tracer;
    const Camera *camera;
} TraceJob;

bool path_tracer_create(const Scene *scene, const RenderOptions *options, Film *film,
                        PathTracer *tracer, Error *err)
{
    *tracer = (PathTracer){
        .scene = scene, .observer = options->observer, .film = film, .samples = options->samples};
    if (!ALLOCATE(tracer->roles, scene->light_count, err))
        return false;
    for (size_t i = 0; i < scene->light_count; i++)
        tracer->roles[i] = (LightRole){LIGHT_BAKED, NO_CHANNEL, false};
    return shading_create(film->device, scene, tracer->roles, film->sampled, &tracer->shading,
                          err) &&
           buffer_create(film->device, "the sums of paths",
                         (size_t)film->sampled.pixel_count * sizeof(Vec4), NULL, &tracer->sums,
                         err) &&
           trace_describe(scene, TRACE_POSED, &tracer->desc, err) &&
           trace_scene_create(film->device, &tracer->desc, &tracer->trace, err) &&
           trace_kernel(&tracer->trace, "reference/reference.cl", "trace_reference",
                        &tracer->kernel, err);
}

static bool launch(const TraceJob *job, size_t first, size_t pixels, uint32_t sample,
                   uint32_t sample_count, Error *err)
{
    const PathTracer *tracer = job->tracer;
    return LAUNCH(tracer->kernel, pixels, GROUP_SIZE, err,
                  ARG_GROUP(TRACE_ARGUMENTS, tracer->trace.gpu),
                  ARG_GROUP(FRAME_ARGUMENTS, tracer->shading.frame_buffers),
                  ARG_VALUE(job->camera->near), ARG_VALUE(job->camera->far),
                  ARG_UINT(tracer->scene->bake.bounces), ARG_UINT(first), ARG_UINT(sample),
                  ARG_UINT(bits_to_count(sample_count)), ARG_BUFFER(tracer->sums),
                  ARG_BUFFER(tracer->film->colors)) &&
           device_finish(tracer->film->device, err);
}

/* Samples `begin` to `end` of `count`. A band of pixels takes them all while it is in the cache. */
static bool add_samples(const TraceJob *job, uint32_t begin, uint32_t end, uint32_t count,
                        const char *task, Error *err)
{
    const size_t pixel_count = job->tracer->film->sampled.pixel_count;
    double paths = (double)begin * (double)pixel_count;
    for (size_t first = 0; first < pixel_count; first += PATHS_PER_LAUNCH) {
        const size_t pixels = min_size(PATHS_PER_LAUNCH, pixel_count - first);
        for (uint32_t sample = begin; sample < end; sample++) {
            const double fraction = paths / (double)pixel_count / count;
            if (!observer_progress(job->tracer->observer, task, fraction, err) ||
                !launch(job, first, pixels, sample, count, err))
                return false;
            paths += (double)pixels;
        }
    }
    return true;
}

/* Estimates the noise as the difference between the picture at half the samples and at all. */
static bool trace(const TraceJob *job, uint32_t count, const char *task, Error *err)
{
    PathTracer *tracer = job->tracer;
    Film *film = tracer->film;
    TraceQuality *quality = &tracer->quality;
    const uint32_t half = (count + 1) / 2;
    if (!add_samples(job, 0, half, count, task, err) ||
        !film_read_linear(film, &tracer->halfway, err) ||
        !add_samples(job, half, count, count, task, err) ||
        !film_read_linear(film, &tracer->finished, err) ||
        !film_gain(film, display_of_camera(job->camera), &quality->gain, err))
        return false;
    quality->samples = count;
    quality->noise =
        count > 1 ? image_error(&tracer->halfway, &tracer->finished, quality->gain) : NAN;
    return true;
}

static uint32_t samples_needed(TraceQuality trial)
{
    uint32_t count = FEWEST_SAMPLES;
    while (count < MOST_AUTOMATIC_SAMPLES &&
           trial.noise * sqrt((double)trial.samples / count) > WANTED_NOISE)
        count *= 2;
    return count;
}

static bool take_pose(PathTracer *tracer, const Pose *pose, Error *err)
{
    TraceDesc *desc = &tracer->desc;
    trace_desc_pose(desc, pose);
    desc->light_count = 0;
    for (size_t i = 0; i < tracer->scene->light_count; i++)
        trace_desc_add_light(desc, &pose->lights[i], LIGHT_BAKED, NO_CHANNEL);
    return trace_scene_move(&tracer->trace, desc, err) &&
           trace_scene_set_lights(&tracer->trace, desc, err) &&
           trace_scene_set_emission(&tracer->trace, desc, err);
}

bool path_tracer_draw(PathTracer *tracer, const Pose *pose, Error *err)
{
    TraceJob job = {.tracer = tracer, .camera = &pose->camera};
    shading_pose_sky(&tracer->shading, &pose->lighting);
    return shading_upload(&tracer->shading, &pose->camera, err) && take_pose(tracer, pose, err) &&
           (tracer->samples || trace(&job, TRIAL_SAMPLES, "measuring noise", err)) &&
           trace(&job, tracer->samples ? tracer->samples : samples_needed(tracer->quality),
                 "tracing", err);
}

void path_tracer_free(PathTracer *tracer)
{
    shading_free(&tracer->shading);
    trace_scene_free(&tracer->trace);
    trace_desc_free(&tracer->desc);
    buffer_free(&tracer->sums);
    free(tracer->roles);
    free(tracer->halfway.rgb);
    free(tracer->finished.rgb);
    *tracer = (PathTracer){0};
}
