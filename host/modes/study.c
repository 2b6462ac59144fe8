#include "modes/study.h"

#include "base/clock.h"
#include "base/memory.h"
#include "device/buffer.h"
#include "formats/load.h"
#include "modes/error_map.h"
#include "render/reflections/obtain.h"
#include "scene/image_error.h"

#include <stdio.h>

const char *const MODE_TITLES[MODE_COUNT] = {"Baked Indirect", "Shadowmask", "Distance Shadowmask",
                                             "Subtractive"};

typedef struct {
    Device *device;
    Study *study;
    Scene scene; /* a shallow copy, so that its mode and exposure can be changed */
    FloatImage reference, linear;
    Hash keys[MODE_COUNT];
    Observer observer; /* passes each warning on once, however many modes give it */
    Hash *warnings;
    size_t warning_count, warning_capacity;
} StudyState;

static void warn_once(void *user, const char *message)
{
    StudyState *state = user;
    Hash hash = {0};
    hash_text(&hash, message);
    for (size_t i = 0; i < state->warning_count; i++)
        if (hash_equal(hash, state->warnings[i]))
            return;
    if (RESERVE(state->warnings, state->warning_capacity, state->warning_count + 1, &(Error){0}))
        state->warnings[state->warning_count++] = hash;
    observer_warn(state->study->options.frame.observer, "%s", message);
}

static bool pass_progress(void *user, const char *task, double fraction)
{
    const StudyState *state = user;
    return observer_progress(state->study->options.frame.observer, task, fraction, &(Error){0});
}

static bool trace_reference(StudyState *state, Error *err)
{
    Study *study = state->study;
    RenderOptions options = study->options.frame;
    options.is_reference = true;
    options.metered_seconds = study->options.seconds;
    Renderer *renderer;
    StageTimes times;
    const bool ok = renderer_create(state->device, &state->scene, NULL, &options, &renderer, err) &&
                    renderer_draw(renderer, study->options.seconds, &times, err) &&
                    renderer_read_linear(renderer, &state->reference, err) &&
                    renderer_read_display(renderer, &study->reference, err);
    if (ok) {
        study->quality = renderer_trace_quality(renderer);
        study->trace_seconds = times.seconds[STAGE_SHADE];
        state->scene.camera.auto_exposure = false;
        state->scene.camera.exposure = log2f(study->quality.gain);
    }
    renderer_free(renderer);
    return ok && timings_add(&study->timings, "reference", study->trace_seconds, err);
}

static bool add_timing(StudyState *state, const char *what, double seconds, Error *err)
{
    char name[64];
    snprintf(name, sizeof name, "%s/%s", MIXED_MODE_NAMES[state->scene.lighting.mode], what);
    return timings_add(&state->study->timings, name, seconds, err);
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

/* Distance Shadowmask reuses the bake that Shadowmask has just made, and reports the same time. */
static bool obtain_bake(StudyState *state, MixedMode mode, Bake *bake, Error *err)
{
    ModeResult *result = &state->study->modes[mode];
    BakeOptions options = state->study->options.bake;
    options.observer = &state->observer;
    options.force &= mode != MODE_DISTANCE_SHADOWMASK;
    BakeOutcome outcome;
    if (!bake_obtain_with_reflections(state->device, &state->scene, &options, bake, &outcome, err))
        return false;
    state->keys[mode] = bake->key;
    result->bake_seconds =
        outcome.reused || outcome.resumed ? NAN : outcome.unwrap_seconds + outcome.bake_seconds;
    if (outcome.reused && mode > 0 && hash_equal(bake->key, state->keys[mode - 1]))
        result->bake_seconds = state->study->modes[mode - 1].bake_seconds;
    result->baked_bytes = baked_bytes(bake);
    result->roles = memory_copy(bake->roles, state->scene.light_count, sizeof(LightRole), err);
    return result->roles &&
           (isnan(result->bake_seconds) || add_timing(state, "bake", result->bake_seconds, err));
}

static bool draw_frame(StudyState *state, Renderer *renderer, Image *picture, double *seconds,
                       Error *err)
{
    const double start = clock_seconds();
    const bool ok = renderer_draw(renderer, state->study->options.seconds, &(StageTimes){0}, err) &&
                    renderer_read_display(renderer, picture, err);
    *seconds = clock_seconds() - start;
    return ok;
}

static bool time_frames(StudyState *state, Renderer *renderer, ModeResult *result, Error *err)
{
    const Observer *observer = state->study->options.frame.observer;
    double whole[TIMED_FRAMES], still[TIMED_FRAMES], warm_up;
    bool ok = draw_frame(state, renderer, &result->picture, &warm_up, err);
    for (int i = 0; ok && i < TIMED_FRAMES; i++) {
        renderer_forget_shadow_maps(renderer);
        ok = observer_progress(observer, "timing frames", (double)i / TIMED_FRAMES, err) &&
             draw_frame(state, renderer, &result->picture, &whole[i], err) &&
             draw_frame(state, renderer, &result->picture, &still[i], err) &&
             add_timing(state, "frame", whole[i], err) &&
             add_timing(state, "still_frame", still[i], err);
    }
    if (ok) {
        result->frame = estimate_median(whole, TIMED_FRAMES);
        result->still_frame = estimate_median(still, TIMED_FRAMES);
    }
    return ok;
}

static bool study_mode(StudyState *state, MixedMode mode, Error *err)
{
    ModeResult *result = &state->study->modes[mode];
    const float gain = state->study->quality.gain;
    state->scene.lighting.mode = state->study->scene->lighting.mode;
    scene_change_mode(&state->scene, mode, &state->observer);
    RenderOptions options = state->study->options.frame;
    options.observer = &state->observer;
    Bake bake = {0};
    Renderer *renderer = NULL;
    bool ok = obtain_bake(state, mode, &bake, err);
    (void)buffer_take_peak_bytes();
    ok = ok && renderer_create(state->device, &state->scene, &bake, &options, &renderer, err) &&
         time_frames(state, renderer, result, err);
    result->memory_bytes = buffer_take_peak_bytes();
    ok = ok && renderer_read_linear(renderer, &state->linear, err) &&
         error_map_create(&state->linear, &state->reference, gain, &result->error_map, err);
    if (ok) {
        result->error = image_error(&state->linear, &state->reference, gain);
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
    StudyState state = {.device = device, .study = study, .scene = *scene};
    state.observer = (Observer){.warn = warn_once, .progress = pass_progress, .user = &state};
    bool ok = trace_reference(&state, err);
    for (int mode = 0; ok && mode < MODE_COUNT; mode++)
        ok = study_mode(&state, (MixedMode)mode, err);
    free(state.warnings);
    free(state.reference.rgb);
    free(state.linear.rgb);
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

int study_blocking_channel(const Study *study, size_t light, size_t other)
{
    const LightRole *roles = study->modes[study_first_fallback(study, light)].roles;
    return light_plan_conflicts(study->scene, roles, light, other) ? roles[other].channel
                                                                   : NO_CHANNEL;
}
