#include "modes/study.h"

#include "base/clock.h"
#include "base/memory.h"
#include "device/buffer.h"
#include "formats/load.h"
#include "modes/error_map.h"
#include "scene/image_error.h"

#include <stdio.h>

const char *const MODE_TITLES[MODE_COUNT] = {"Baked Indirect", "Shadowmask", "Distance Shadowmask",
                                             "Subtractive"};

typedef struct {
    Device *device;
    Study *study;
    Scene scene; /* a shallow copy, whose mode and exposure are ours to set */
    FloatImage truth, linear;
    Hash keys[MODE_COUNT];
    Observer observer; /* passes each warning on once, however many modes give it */
    Hash *warnings;
    size_t warning_count, warning_capacity;
} Run;

static void warn_once(void *user, const char *message)
{
    Run *run = user;
    Hash hash = {0};
    hash_text(&hash, message);
    for (size_t i = 0; i < run->warning_count; i++)
        if (hash_equal(hash, run->warnings[i]))
            return;
    if (RESERVE(run->warnings, run->warning_capacity, run->warning_count + 1, &(Error){0}))
        run->warnings[run->warning_count++] = hash;
    observer_warn(run->study->options.frame.observer, "%s", message);
}

static bool pass_progress(void *user, const char *task, double fraction)
{
    const Run *run = user;
    return observer_progress(run->study->options.frame.observer, task, fraction, &(Error){0});
}

static bool trace_reference(Run *run, Error *err)
{
    Study *study = run->study;
    RenderOptions options = study->options.frame;
    options.is_reference = true;
    options.metered_seconds = study->options.seconds;
    Renderer *renderer;
    StageTimes times;
    const bool ok = renderer_create(run->device, &run->scene, NULL, &options, &renderer, err) &&
                    renderer_draw(renderer, study->options.seconds, &times, err) &&
                    renderer_read_linear(renderer, &run->truth, err) &&
                    renderer_read_display(renderer, &study->reference, err);
    if (ok) {
        study->quality = renderer_trace_quality(renderer);
        study->trace_seconds = times.seconds[STAGE_SHADE];
        run->scene.camera.auto_exposure = false;
        run->scene.camera.exposure = log2f(study->quality.gain);
    }
    renderer_free(renderer);
    return ok && timings_add(&study->timings, "reference", study->trace_seconds, err);
}

static bool add_timing(Run *run, const char *what, double seconds, Error *err)
{
    char name[64];
    snprintf(name, sizeof name, "%s/%s", MIXED_MODE_NAMES[run->scene.lighting.mode], what);
    return timings_add(&run->study->timings, name, seconds, err);
}

static size_t baked_bytes(const Bake *bake)
{
    size_t bytes = bake->probes.count * sizeof(ProbeLight);
    for (size_t i = 0; i < bake->unwrap.atlas_count; i++) {
        const Lightmap *map = &bake->lightmaps[i];
        size_t channel = sizeof *map->color + (map->direction != NULL);
        for (int mask = 0; mask < MOST_MASKS; mask++)
            channel += map->masks[mask] != NULL;
        bytes += (size_t)map->width * map->height * 4 * channel;
    }
    return bytes;
}

/* Distance Shadowmask finds the bake that Shadowmask has just used, and takes its time too. */
static bool obtain_bake(Run *run, MixedMode mode, Bake *bake, Error *err)
{
    ModeResult *result = &run->study->modes[mode];
    BakeOptions options = run->study->options.bake;
    options.observer = &run->observer;
    options.force &= mode != MODE_DISTANCE_SHADOWMASK;
    BakeOutcome outcome;
    if (!bake_obtain(run->device, &run->scene, &options, bake, &outcome, err))
        return false;
    run->keys[mode] = bake->key;
    result->bake_seconds =
        outcome.reused || outcome.resumed ? NAN : outcome.unwrap_seconds + outcome.bake_seconds;
    if (outcome.reused && mode > 0 && hash_equal(bake->key, run->keys[mode - 1]))
        result->bake_seconds = run->study->modes[mode - 1].bake_seconds;
    result->baked_bytes = baked_bytes(bake);
    result->roles = memory_copy(bake->roles, run->scene.light_count, sizeof(LightRole), err);
    return result->roles &&
           (isnan(result->bake_seconds) || add_timing(run, "bake", result->bake_seconds, err));
}

static bool draw_frame(Run *run, Renderer *renderer, Image *picture, double *seconds, Error *err)
{
    const double start = clock_seconds();
    const bool ok = renderer_draw(renderer, run->study->options.seconds, &(StageTimes){0}, err) &&
                    renderer_read_display(renderer, picture, err);
    *seconds = clock_seconds() - start;
    return ok;
}

static bool time_frames(Run *run, Renderer *renderer, ModeResult *result, Error *err)
{
    const Observer *observer = run->study->options.frame.observer;
    double whole[TIMED_FRAMES], still[TIMED_FRAMES], warm_up;
    bool ok = draw_frame(run, renderer, &result->picture, &warm_up, err);
    for (int i = 0; ok && i < TIMED_FRAMES; i++) {
        renderer_forget_shadow_maps(renderer);
        ok = observer_progress(observer, "timing frames", (double)i / TIMED_FRAMES, err) &&
             draw_frame(run, renderer, &result->picture, &whole[i], err) &&
             draw_frame(run, renderer, &result->picture, &still[i], err) &&
             add_timing(run, "frame", whole[i], err) &&
             add_timing(run, "still_frame", still[i], err);
    }
    if (ok) {
        result->frame = estimate_median(whole, TIMED_FRAMES);
        result->still_frame = estimate_median(still, TIMED_FRAMES);
    }
    return ok;
}

static bool study_mode(Run *run, MixedMode mode, Error *err)
{
    ModeResult *result = &run->study->modes[mode];
    const float gain = run->study->quality.gain;
    run->scene.lighting.mode = run->study->scene->lighting.mode;
    scene_change_mode(&run->scene, mode, &run->observer);
    RenderOptions options = run->study->options.frame;
    options.observer = &run->observer;
    Bake bake = {0};
    Renderer *renderer = NULL;
    bool ok = obtain_bake(run, mode, &bake, err);
    (void)buffer_take_peak_bytes();
    ok = ok && renderer_create(run->device, &run->scene, &bake, &options, &renderer, err) &&
         time_frames(run, renderer, result, err);
    result->memory_bytes = buffer_take_peak_bytes();
    ok = ok && renderer_read_linear(renderer, &run->linear, err) &&
         error_map_create(&run->linear, &run->truth, gain, &result->error_map, err);
    if (ok) {
        result->error = image_error(&run->linear, &run->truth, gain);
        result->path = renderer_path(renderer).path;
    }
    renderer_free(renderer);
    bake_free(&bake);
    return ok || error_context(err, "%s", MIXED_MODE_NAMES[mode]);
}

bool study_run(Device *device, const Scene *scene, const StudyOptions *options, Study *study,
               Error *err)
{
    *study = (Study){.scene = scene, .device = device_info(device), .options = *options};
    Run run = {.device = device, .study = study, .scene = *scene};
    run.observer = (Observer){.warn = warn_once, .progress = pass_progress, .user = &run};
    bool ok = trace_reference(&run, err);
    for (int mode = 0; ok && mode < MODE_COUNT; mode++)
        ok = study_mode(&run, (MixedMode)mode, err);
    free(run.warnings);
    free(run.truth.rgb);
    free(run.linear.rgb);
    return ok;
}

void study_free(Study *study)
{
    for (int mode = 0; mode < MODE_COUNT; mode++) {
        free(study->modes[mode].picture.rgba);
        free(study->modes[mode].error_map.rgba);
        free(study->modes[mode].roles);
    }
    free(study->reference.rgba);
    timings_free(&study->timings);
    *study = (Study){0};
}

bool study_fell_back(const Study *study, MixedMode mode, size_t light)
{
    return study->modes[mode].roles[light].fell_back;
}

int study_first_fallback(const Study *study, size_t light)
{
    int mode = 0;
    while (mode < MODE_COUNT && !study_fell_back(study, (MixedMode)mode, light))
        mode++;
    return mode;
}

int study_rival_channel(const Study *study, size_t light, size_t other)
{
    const LightRole *roles = study->modes[study_first_fallback(study, light)].roles;
    return light_plan_is_rival(study->scene, roles, light, other) ? roles[other].channel
                                                                  : NO_CHANNEL;
}
