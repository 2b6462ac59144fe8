#include "cli/commands/render.h"

#include "base/memory.h"
#include "base/temp_file.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/output.h"
#include "cli/print.h"
#include "cli/sequence/gbuffer_out.h"
#include "cli/sequence/recipe.h"
#include "formats/image_write.h"
#include "render/renderer.h"
#include "report/cells.h"
#include "report/read.h"
#include "report/report.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    const Arguments *arguments;
    BakedScene baked;
    const char *view_light; /* as the scene spells it */
    Device *device;
    Renderer *renderer;
    Hash recipe;
    Timings timings;
    FrameTally tally;
} RenderJob;

static bool check_reference_usage(const Arguments *arguments, Error *err)
{
    if (!arguments->reference)
        return !arguments->samples ||
               usage_error(err, "--samples is for --reference; see --antialias for smooth edges, "
                                "and the scene's bake.samples for the bake");
    const char *clash = arguments->view != 0           ? "--view"
                        : arguments->gbuffer_folder    ? "--gbuffer-out"
                        : arguments->path != PATH_AUTO ? "--path"
                                                       : NULL;
    return !clash || usage_error(err, "--reference traces paths, so %s does not apply", clash);
}

bool render_check_usage(const Arguments *arguments, Error *err)
{
    if (!output_check_name(arguments->output, arguments->frames, err))
        return false;
    const FrameSize size = arguments->size;
    if (max_size(size.width, size.height) * arguments->supersampling > MAX_FRAME_SIDE)
        return usage_error(err, "--size times --supersample is over the limit of %d a side",
                           MAX_FRAME_SIDE);
    return check_reference_usage(arguments, err) && gbuffer_out_check_usage(arguments, err);
}

static bool find_view_light(RenderJob *job, Error *err)
{
    const Scene *scene = &job->baked.scene;
    const char *wanted = job->arguments->light, **names;
    if (!wanted)
        return true;
    if (!ALLOCATE(names, scene->light_count + 1, err))
        return false;
    int index = -1;
    for (size_t i = 0; i < scene->light_count; i++) {
        names[i] = scene->lights[i].name;
        index = strcmp(names[i], wanted) == 0 ? (int)i : index;
    }
    const bool ok = index >= 0 || choose_name("light", wanted, names, &index, err);
    job->view_light = ok ? names[index] : NULL;
    free(names);
    return ok || error_context(err, "--light");
}

static bool check_outputs(const RenderJob *job, Error *err)
{
    const Arguments *arguments = job->arguments;
    const FrameShare share = frame_share(arguments);
    char *first = output_frame_path(arguments->output, share.first, err);
    const bool ok =
        first && output_check_pair(share.count ? first : NULL, arguments->report, arguments, err);
    free(first);
    return ok && (share.count == 0 ||
                  gbuffer_out_check_folder(arguments, &job->baked.scene, share.first, err));
}

/* Removes the temporary files that a killed run left beside kernels, bakes and the report. */
static void clean_stores(const RenderJob *job)
{
    if (!job->arguments->resume)
        return;
    char *kernels = path_in_cache("kernels/", &(Error){0});
    const char *const places[] = {kernels, job->baked.outcome.path, job->arguments->report};
    for (size_t i = 0; i < COUNT_OF(places); i++)
        if (places[i] && places[i][0])
            temp_files_remove_abandoned(places[i]);
    free(kernels);
}

static bool prepare(RenderJob *job, Error *err)
{
    const Arguments *arguments = job->arguments;
    RenderOptions options = step_render_options(arguments);
    options.path = arguments->gbuffer_folder ? PATH_DEFERRED : (RenderPath)arguments->path;
    options.max_render_targets = arguments->max_render_targets;
    options.view = arguments->view;
    options.view_light = job->view_light;
    options.is_reference = arguments->reference;
    BakedScene *baked = &job->baked;
    const BakeOutcome *outcome = &baked->outcome;
    console_catch_interrupts();
    const double start = device_clock(job->device);
    if (!(arguments->reference || step_bake(arguments, job->device, baked, err)) ||
        !observer_progress(options.observer, "preparing", 0, err) ||
        !renderer_create(job->device, &baked->scene, &baked->bake, &options, &job->renderer, err))
        return false;
    clean_stores(job);
    recipe_complete(arguments, job->device, baked, &job->recipe);
    const double setup =
        device_clock(job->device) - start - outcome->unwrap_seconds - outcome->bake_seconds;
    return timings_add(&job->timings, "load", baked->load_seconds, err) &&
           timings_add(&job->timings, "unwrap", outcome->unwrap_seconds, err) &&
           timings_add(&job->timings, "bake", outcome->bake_seconds, err) &&
           timings_add(&job->timings, "setup", fmax(setup, 0), err);
}

static bool save_gbuffer(RenderJob *job, uint32_t number, Error *err)
{
    const double start = device_clock(job->device);
    return !job->arguments->gbuffer_folder ||
           (gbuffer_out_save(job->arguments, job->renderer, number, err) &&
            timings_add(&job->timings, "write_gbuffer", device_clock(job->device) - start, err));
}

static bool draw_frame(void *context, uint32_t number, QueuedFrame *frame, Error *err)
{
    RenderJob *job = context;
    StageTimes stages = {0};
    const double seconds = number / job->arguments->fps;
    if (!renderer_meter_before(job->renderer, seconds, err))
        return false;
    const double start = device_clock(job->device);
    if (!renderer_draw(job->renderer, seconds, &stages, err))
        return false;
    const double drawn = device_clock(job->device);
    if (!(image_path_is_linear(frame->path)
              ? renderer_read_linear(job->renderer, &frame->linear, err)
              : renderer_read_display(job->renderer, &frame->display, err)))
        return false;
    const double read = device_clock(job->device);

    for (int stage = 0; stage < STAGE_COUNT; stage++)
        if (!timings_add(&job->timings, stage_name(stage), stages.seconds[stage], err))
            return false;
    return timings_add(&job->timings, "output", read - drawn, err) &&
           timings_add(&job->timings, "frame", read - start, err) && save_gbuffer(job, number, err);
}

static bool render_frames(RenderJob *job, Error *err)
{
    const Sequence sequence = {job->arguments, job->recipe, draw_frame, job};
    return sequence_render(&sequence, &job->timings, &job->tally, err);
}

/* A run that had nothing left to do must not wipe out the times of the run that did the work. */
static bool has_earlier_report(const RenderJob *job, const char *recipe)
{
    JsonDocument report = {0};
    const char *earlier = "";
    const bool found =
        job->tally.rendered == 0 && job->tally.kept > 0 &&
        json_read(job->arguments->report, MAX_REPORT_BYTES, &report, &(Error){0}) &&
        json_text(json_get(json_get(report.root, "context"), "recipe"), &earlier, &(Error){0}) &&
        strcmp(earlier, recipe) == 0;
    json_free(&report);
    return found;
}

static bool save_report(const RenderJob *job, Error *err)
{
    const Arguments *arguments = job->arguments;
    const PathChoice choice = renderer_path(job->renderer);
    char recipe[HASH_TEXT_SIZE];
    hash_format(job->recipe, recipe);
    if (has_earlier_report(job, recipe))
        return true;
    JsonWriter writer = {0};
    report_begin(&writer, RENDER_COMMAND.name);
    report_device(&writer, job->device);
    json_write_text(&writer, "scene", arguments->operands[0]);
    json_write_text(&writer, "camera", arguments->camera);
    step_report_overrides(arguments, &writer);
    report_bake(&writer, &job->baked.scene, &job->baked.bake, &job->baked.outcome);
    json_write_integer(&writer, "width", arguments->size.width);
    json_write_integer(&writer, "height", arguments->size.height);
    json_write_integer(&writer, "supersample", arguments->supersampling);
    json_write_integer(&writer, "antialias", step_render_options(arguments).antialias);
    json_write_text(&writer, "view", VIEW_NAMES[arguments->view]);
    json_write_text(&writer, "path", arguments->reference ? "reference" : PATH_NAMES[choice.path]);
    json_write_text(&writer, "fallback", choice.fallback);
    if (arguments->reference) {
        json_write_integer(&writer, "samples", renderer_trace_quality(job->renderer).samples);
        json_write_double(&writer, "noise", renderer_trace_quality(job->renderer).noise);
    }
    json_write_text(&writer, "gbuffer_out", arguments->gbuffer_folder);
    json_write_integer(&writer, "first_frame", arguments->frames.first);
    json_write_integer(&writer, "last_frame", arguments->frames.last);
    json_write_double(&writer, "fps", arguments->fps);
    json_write_integer(&writer, "shard_index", arguments->shard.index);
    json_write_integer(&writer, "shard_count", frame_share(arguments).step);
    json_write_integer(&writer, "frames_rendered", job->tally.rendered);
    json_write_integer(&writer, "frames_kept", job->tally.kept);
    json_write_text(&writer, "recipe", recipe);
    return report_save(&writer, &job->timings, arguments->report, err);
}

static void print_trace(TraceQuality quality)
{
    printf("reference");
    if (quality.samples > 0)
        printf(", %" PRIu32 " sample%s", quality.samples, quality.samples == 1 ? "" : "s");
    if (quality.samples > 1)
        printf(", noise %.1f%%", 100 * quality.noise);
}

static bool print_summary(const RenderJob *job, Error *err)
{
    const Arguments *arguments = job->arguments;
    const Lighting *lighting = &job->baked.scene.lighting;
    const PathChoice choice = renderer_path(job->renderer);
    write_plain_text(stdout, arguments->output);
    printf(": %" PRIu32 "x%" PRIu32 ", ", arguments->size.width, arguments->size.height);
    if (arguments->reference)
        print_trace(renderer_trace_quality(job->renderer));
    else
        printf("%s, %s, %s", MIXED_MODE_NAMES[lighting->mode], PROFILE_NAMES[lighting->profile],
               PATH_NAMES[choice.path]);
    if (choice.fallback)
        printf(" (%s)", choice.fallback);
    if (arguments->gbuffer_folder && arguments->path == PATH_AUTO)
        printf(" (for --gbuffer-out)");
    printf("%s\n", job->baked.outcome.reused ? ", stored bake" : "");
    if (arguments->resume || arguments->shard.count)
        printf("frames: %" PRIu32 " rendered, %" PRIu32 " kept\n", job->tally.rendered,
               job->tally.kept);
    return print_timings(job->device, &job->timings, err);
}

bool render_run(const Arguments *arguments, FrameTally *tally, Error *err)
{
    RenderJob job = {.arguments = arguments};
    const bool ok = render_check_usage(arguments, err) &&
                    recipe_load_scene(arguments, &job.baked, &job.recipe, err) &&
                    find_view_light(&job, err) && step_open_device(arguments, &job.device, err) &&
                    check_outputs(&job, err) && prepare(&job, err) && render_frames(&job, err) &&
                    (!arguments->report || save_report(&job, err)) &&
                    (arguments->quiet || print_summary(&job, err));
    *tally = job.tally;
    timings_free(&job.timings);
    renderer_free(job.renderer);
    device_close(job.device);
    baked_scene_free(&job.baked);
    return ok;
}

static bool run(const Arguments *arguments, Error *err)
{
    return render_run(arguments, &(FrameTally){0}, err);
}

const Command RENDER_COMMAND = {
    .name = "render",
    .usage = "SCENE -o OUT [OPTIONS]",
    .summary = "Render frames, baking first where needed",
    .description = "Renders a scene file or a bare .gltf, .glb or .obj model, and prints the time "
                   "of each stage. It bakes first unless a current bake is stored. Missing folders "
                   "are made, and a frame appears whole or not at all.",
    .example = "scene.json -o frame.png --mode shadowmask --size 1920x1080",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option *const[]){&OPTION_OUTPUT,
                                       &OPTION_MODE,
                                       &OPTION_PROFILE,
                                       &OPTION_QUALITY,
                                       &OPTION_SET,
                                       &OPTION_SIZE,
                                       &OPTION_ANTIALIAS,
                                       &OPTION_SUPERSAMPLE,
                                       &OPTION_FRAMES,
                                       &OPTION_FPS,
                                       &OPTION_SHARD,
                                       &OPTION_RESUME,
                                       &OPTION_CAMERA,
                                       &OPTION_PATH,
                                       &OPTION_MAX_RENDER_TARGETS,
                                       &OPTION_VIEW,
                                       &OPTION_LIGHT,
                                       &OPTION_GBUFFER_OUT,
                                       &OPTION_REFERENCE,
                                       &OPTION_SAMPLES,
                                       &OPTION_DEVICE,
                                       &OPTION_LANES,
                                       &OPTION_BAKE,
                                       &OPTION_REPORT,
                                       &OPTION_ALLOW_OUTSIDE_FILES,
                                       &OPTION_QUIET,
                                       &OPTION_HELP,
                                       NULL},
    .run = run,
};
