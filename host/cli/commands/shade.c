#include "base/memory.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/output.h"
#include "cli/print.h"
#include "cli/steps.h"
#include "formats/image_write.h"
#include "render/gbuffer/shader.h"
#include "report/cells.h"
#include "report/report.h"

#include <inttypes.h>

enum { TIMING_ROWS = 6 }; /* of a whole run; progress counts them */

typedef struct {
    const Arguments *arguments;
    char *output;
    Gbuffer gbuffer;
    Device *device;
    GbufferShader shader;
    Image display;
    FloatImage linear;
    Timings timings;
    double lap_start;
} ShadeJob;

static bool end_lap(ShadeJob *job, const char *name, Error *err)
{
    const double start = job->lap_start;
    job->lap_start = device_clock(job->device);
    return timings_add(&job->timings, name, fmax(job->lap_start - start, 0), err) &&
           observer_progress(console_observer(), "shading",
                             (double)job->timings.count / TIMING_ROWS, err);
}

static bool name_output(ShadeJob *job, Error *err)
{
    const Arguments *arguments = job->arguments;
    if (!output_check_name(arguments->output, (FrameRange){0, 0}, err))
        return false;
    job->output = output_frame_path(arguments->output, 0, err);
    return job->output != NULL;
}

static bool apply_overrides(const Arguments *arguments, Lighting *lighting, Error *err)
{
    if (arguments->profile != AS_IN_SCENE)
        lighting->profile = (Profile)arguments->profile;
    if (arguments->mode == AS_IN_SCENE || (MixedMode)arguments->mode == lighting->mode)
        return true;
    const char *made = MIXED_MODE_NAMES[lighting->mode],
               *wanted = MIXED_MODE_NAMES[arguments->mode];
    if (lighting->mode == MODE_SUBTRACTIVE || arguments->mode == MODE_SUBTRACTIVE)
        return error_set(err,
                         "%s: a G-buffer made for %s cannot be shaded as %s: only a Subtractive "
                         "lightmap holds the mixed lights' direct light",
                         arguments->operands[0], made, wanted);
    observer_warn(console_observer(),
                  "the G-buffer was made for %s; %s changes how its shadows are joined, not which "
                  "of them it holds",
                  made, wanted);
    lighting->mode = (MixedMode)arguments->mode;
    return true;
}

static bool load(ShadeJob *job, Error *err)
{
    const Arguments *arguments = job->arguments;
    const LoadOptions options = {.allow_outside_files = arguments->allow_outside_files,
                                 .observer = console_observer()};
    job->lap_start = device_clock(job->device);
    return gbuffer_load(arguments->operands[0], &options, &job->gbuffer, err) &&
           apply_overrides(arguments, &job->gbuffer.manifest.scene.lighting, err) &&
           end_lap(job, "load", err);
}

/* No result may replace a file of the G-buffer. */
static bool check_results(const ShadeJob *job, Error *err)
{
    const GbufferManifest *manifest = &job->gbuffer.manifest;
    char **files;
    if (!ALLOCATE(files,
                  TARGET_COUNT + manifest->scene.light_count + manifest->scene.image_count + 1,
                  err))
        return false;
    Arguments inputs = {.operands = files};
    files[inputs.operand_count++] = manifest->path;
    for (size_t i = 0; i < manifest->scene.image_count; i++)
        files[inputs.operand_count++] = manifest->scene_images[i];
    for (size_t i = 0; i < TARGET_COUNT + manifest->scene.light_count; i++) {
        char *image =
            i < TARGET_COUNT ? manifest->images[i] : manifest->shadows[i - TARGET_COUNT].image;
        if (image)
            files[inputs.operand_count++] = image;
    }
    const bool ok = output_check_pair(job->output, job->arguments->report, &inputs, err);
    free(files);
    return ok;
}

static bool shade(ShadeJob *job, Error *err)
{
    const bool is_linear = image_path_is_linear(job->output);
    const Display display = display_of_camera(&job->gbuffer.manifest.scene.camera);
    Film *film = &job->shader.film;
    console_catch_interrupts();
    job->lap_start = device_clock(job->device);
    if (!gbuffer_shader_create(job->device, &job->gbuffer, console_observer(), &job->shader, err) ||
        !end_lap(job, "setup", err))
        return false;
    const double start = job->lap_start;
    return gbuffer_shader_draw(&job->shader, err) && end_lap(job, "shade", err) &&
           (is_linear ? film_read_linear(film, &job->linear, err)
                      : film_read_display(film, display, &job->display, err)) &&
           end_lap(job, "output", err) &&
           timings_add(&job->timings, "frame", fmax(job->lap_start - start, 0), err) &&
           (is_linear ? image_write_linear(job->output, &job->linear, err)
                      : image_write_8_bit(job->output, &job->display, err)) &&
           end_lap(job, "write", err);
}

static bool write_report(const ShadeJob *job, Error *err)
{
    const GbufferManifest *manifest = &job->gbuffer.manifest;
    JsonWriter writer = {0};
    report_begin(&writer, SHADE_COMMAND.name);
    report_device(&writer, job->device);
    json_write_text(&writer, "gbuffer", job->arguments->operands[0]);
    json_write_text(&writer, "mode", MIXED_MODE_NAMES[manifest->scene.lighting.mode]);
    json_write_text(&writer, "profile", PROFILE_NAMES[manifest->scene.lighting.profile]);
    json_write_integer(&writer, "width", manifest->width);
    json_write_integer(&writer, "height", manifest->height);
    json_write_integer(&writer, "supersample", manifest->supersampling);
    return report_save(&writer, &job->timings, job->arguments->report, err);
}

static bool print_result(const ShadeJob *job, Error *err)
{
    const GbufferManifest *manifest = &job->gbuffer.manifest;
    console_clear_progress();
    write_plain_text(stdout, job->output);
    printf(": %" PRIu32 "x%" PRIu32 ", %s, %s\n", manifest->width, manifest->height,
           MIXED_MODE_NAMES[manifest->scene.lighting.mode],
           PROFILE_NAMES[manifest->scene.lighting.profile]);
    return print_timings(job->device, &job->timings, err);
}

static bool run(const Arguments *arguments, Error *err)
{
    ShadeJob job = {.arguments = arguments};
    const bool ok = name_output(&job, err) && load(&job, err) && check_results(&job, err) &&
                    step_open_device(arguments, &job.device, err) && shade(&job, err) &&
                    (!arguments->report || write_report(&job, err)) &&
                    (arguments->quiet || print_result(&job, err));
    timings_free(&job.timings);
    free(job.output);
    free(job.display.rgba);
    free(job.linear.rgb);
    gbuffer_shader_free(&job.shader);
    device_close(job.device);
    gbuffer_free(&job.gbuffer);
    return ok;
}

const Command SHADE_COMMAND = {
    .name = "shade",
    .usage = "DIR -o OUT [OPTIONS]",
    .summary = "Light a G-buffer that is stored as images",
    .description = "Lights a folder of G-buffer images with the deferred pass, and prints the time "
                   "of each step. The folder comes from `render --gbuffer-out` or from another "
                   "engine; its " GBUFFER_MANIFEST_FILE " names the images, camera and lights.",
    .example = "gbuffer -o frame.png",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        (const Option *const[]){&OPTION_OUTPUT, &OPTION_MODE, &OPTION_PROFILE, &OPTION_DEVICE,
                                &OPTION_LANES, &OPTION_REPORT, &OPTION_ALLOW_OUTSIDE_FILES,
                                &OPTION_QUIET, &OPTION_HELP, NULL},
    .run = run,
};
