#include "base/memory.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/output.h"
#include "cli/steps.h"
#include "modes/write.h"
#include "report/cells.h"
#include "report/report.h"

#include <string.h>

typedef struct {
    char *page, *sheet;
} Outputs;

static bool name_outputs(const char *output, Outputs *outputs, Error *err)
{
    const char *name = output ? output : "modes.html";
    const bool is_file = path_has_extension(name, ".html") || path_has_extension(name, ".png");
    const int stem = (int)(is_file ? (size_t)(strrchr(name, '.') - name) : strlen(name));
    const char *inside = is_file ? "" : name[stem - 1] == '/' ? "modes" : "/modes";
    outputs->page = memory_format(err, "%.*s%s.html", stem, name, inside);
    outputs->sheet = memory_format(err, "%.*s%s.png", stem, name, inside);
    return outputs->page && outputs->sheet;
}

static bool check_usage(const Arguments *arguments, Error *err)
{
    return arguments->frames.first == arguments->frames.last ||
           usage_error(err, "modes compares one frame; give --frames one number");
}

static bool save_report(const Study *study, const Device *device, const Arguments *arguments,
                        Error *err)
{
    JsonWriter writer = {0};
    report_begin(&writer, MODES_COMMAND.name);
    report_device(&writer, device);
    step_report_overrides(arguments, &writer);
    study_write_context(&writer, study);
    return report_save(&writer, &study->timings, arguments->report, err);
}

static void print_summary(const Study *study, Outputs outputs)
{
    console_clear_progress();
    study_write_table(stdout, study);
    fputs("Wrote ", stdout);
    write_plain_text(stdout, outputs.page);
    fputs(" and ", stdout);
    write_plain_text(stdout, outputs.sheet);
    putchar('\n');
}

static bool run(const Arguments *arguments, Error *err)
{
    const StudyOptions options = {.name = arguments->operands[0],
                                  .frame = step_render_options(arguments),
                                  .bake = step_bake_options(arguments),
                                  .seconds = arguments->frames.first / arguments->fps};
    BakedScene loaded = {0};
    Outputs outputs = {0};
    Device *device = NULL;
    Study study = {0};
    bool ok = check_usage(arguments, err) && name_outputs(arguments->output, &outputs, err) &&
              step_load(arguments, options.name, &loaded, err) &&
              step_open_device(arguments, &device, err) &&
              output_check_pair(outputs.page, arguments->report, arguments, err) &&
              output_check_pair(outputs.sheet, arguments->report, arguments, err);
    if (ok)
        console_catch_interrupts();
    ok = ok && study_run(device, &loaded.scene, &options, &study, err) &&
         study_save_sheet(&study, outputs.sheet, err) &&
         study_save_page(&study, outputs.page, err) &&
         (!arguments->report || save_report(&study, device, arguments, err));
    if (ok && !arguments->quiet)
        print_summary(&study, outputs);
    study_free(&study);
    device_close(device);
    baked_scene_free(&loaded);
    free(outputs.page);
    free(outputs.sheet);
    return ok;
}

const Command MODES_COMMAND = {
    .name = "modes",
    .usage = "SCENE [-o OUT] [OPTIONS]",
    .summary = "Measure the four modes against a path trace, and choose one",
    .description = "Renders one view in all four mixed lighting modes and path-traces it. Prints "
                   "each mode's error, frame time, memory and bake time, and writes a contact "
                   "sheet and a self-contained web page with the pictures and their error maps.",
    .example = "scene.json -o modes.html --size 640x360",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option *const[]){&OPTION_MODES_OUTPUT,
                                       &OPTION_PROFILE,
                                       &OPTION_QUALITY,
                                       &OPTION_SET,
                                       &OPTION_SIZE,
                                       &OPTION_ANTIALIAS,
                                       &OPTION_SUPERSAMPLE,
                                       &OPTION_SAMPLES,
                                       &OPTION_FRAMES,
                                       &OPTION_FPS,
                                       &OPTION_CAMERA,
                                       &OPTION_DEVICE,
                                       &OPTION_LANES,
                                       &OPTION_BAKE,
                                       &OPTION_FORCE,
                                       &OPTION_REPORT,
                                       &OPTION_ALLOW_OUTSIDE_FILES,
                                       &OPTION_QUIET,
                                       &OPTION_HELP,
                                       NULL},
    .run = run,
};
