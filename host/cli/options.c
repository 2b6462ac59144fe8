#include "cli/options.h"

#include "base/text.h"
#include "bench/results.h"
#include "render/quality.h"

#include <stdio.h>
#include <string.h>

enum { LAST_FRAME = 999999999, MAX_SHARDS = 100000 };

Arguments arguments_default(void)
{
    return (Arguments){.mode = AS_IN_SCENE,
                       .profile = AS_IN_SCENE,
                       .quality = QUALITY_NORMAL,
                       .size = {1280, 720},
                       .supersampling = 1,
                       .threshold = INFINITY,
                       .fps = 30};
}

bool choose_name(const char *what, const char *text, const char *const *names, int *index,
                 Error *err)
{
    *index = text_find_name(text, names);
    if (*index >= 0)
        return true;
    usage_error(err, "unknown %s \"%s\"; %s", what, text, text_name_hint(text, names).text);
    text_append_choices(names, err);
    return false;
}

/* Returns the end of the digits, or NULL where there are none or they are out of range. */
static const char *scan_whole(const Option *option, const char *text, uint32_t *out)
{
    const size_t length = strspn(text, "0123456789");
    double value = 0;
    for (size_t i = 0; i < length; i++)
        value = value * 10 + (text[i] - '0');
    if (length == 0 || value < option->low || value > option->high)
        return NULL;
    *out = (uint32_t)value;
    return text + length;
}

static bool scan_last_whole(const Option *option, const char *text, uint32_t *out)
{
    const char *end = scan_whole(option, text, out);
    return end && !*end;
}

static bool read_switch(const Option *option, const char *text, void *field, Error *err)
{
    (void)option, (void)text, (void)err;
    *(bool *)field = true;
    return true;
}

static bool read_text(const Option *option, const char *text, void *field, Error *err)
{
    *(const char **)field = text;
    return text[0] || usage_error(err, "%s is empty", option->value_name);
}

static bool read_choice(const Option *option, const char *text, void *field, Error *err)
{
    return choose_name(option->name, text, option->choices, field, err);
}

static bool read_whole(const Option *option, const char *text, void *field, Error *err)
{
    return scan_last_whole(option, text, field) ||
           usage_error(err, "\"%s\" is not a whole number from %g to %g", text, option->low,
                       option->high);
}

static bool read_lanes(const Option *option, const char *text, void *field, Error *err)
{
    uint32_t *lanes = field;
    return (scan_last_whole(option, text, lanes) && (*lanes & (*lanes - 1)) == 0) ||
           usage_error(err, "\"%s\" is not 1, 2, 4, 8 or 16", text);
}

static bool read_antialias(const Option *option, const char *text, void *field, Error *err)
{
    uint32_t *samples = field;
    return (scan_last_whole(option, text, samples) && (*samples == 1 || *samples % 4 == 0)) ||
           usage_error(err, "\"%s\" is not 1, 4 or 8", text);
}

static bool read_rate(const Option *option, const char *text, void *field, Error *err)
{
    double *rate = field, divisor = 1;
    const char *end = text_parse_number(text, rate);
    if (end && *end == '/')
        end = text_parse_number(end + 1, &divisor);
    *rate /= divisor;
    return (end && !*end && *rate >= option->low && *rate <= option->high) ||
           usage_error(err, "\"%s\" is not a rate from %g to %g, such as 24, 29.97 or 30000/1001",
                       text, option->low, option->high);
}

static bool read_percent(const Option *option, const char *text, void *field, Error *err)
{
    double *percent = field;
    const char *end = text_parse_number(text, percent);
    const bool is_number = end && (!*end || strcmp(end, "%") == 0);
    return (is_number && *percent >= 0 && *percent <= option->high) ||
           usage_error(err, "\"%s\" is not a percentage from 0 to %g, such as 10 or 2.5%%", text,
                       option->high);
}

static bool read_size(const Option *option, const char *text, void *field, Error *err)
{
    FrameSize *size = field;
    const char *end = scan_whole(option, text, &size->width);
    return (end && (*end == 'x' || *end == 'X') &&
            scan_last_whole(option, end + 1, &size->height)) ||
           usage_error(err, "\"%s\" is not a size such as 1920x1080, with sides from %g to %g",
                       text, option->low, option->high);
}

static bool read_frames(const Option *option, const char *text, void *field, Error *err)
{
    FrameRange *frames = field;
    const char *end = scan_whole(option, text, &frames->first);
    frames->last = frames->first;
    if (!end || (*end && !(*end == '-' && scan_last_whole(option, end + 1, &frames->last))))
        return usage_error(err, "\"%s\" is not a frame or a range such as 0-99, within 0 to %d",
                           text, LAST_FRAME);
    return frames->first <= frames->last || usage_error(err, "%s ends before it starts", text);
}

static bool read_shard(const Option *option, const char *text, void *field, Error *err)
{
    Shard *shard = field;
    const char *end = scan_whole(option, text, &shard->index);
    if (!end || *end != '/' || !scan_last_whole(option, end + 1, &shard->count) || !shard->count)
        return usage_error(err, "\"%s\" is not a shard such as 0/4, of 1 to %d shards", text,
                           MAX_SHARDS);
    return shard->index < shard->count ||
           usage_error(err, "shards count from 0, so the last of %u is %u/%u", shard->count,
                       shard->count - 1, shard->count);
}

static bool read_override(const Option *option, const char *text, void *field, Error *err)
{
    char source[256];
    snprintf(source, sizeof source, "--%s %s", option->name, text);
    return overrides_add(field, text, source, "", err);
}

void option_hash(const Option *option, const Arguments *arguments, Hash *hash)
{
    const void *field = (const char *)arguments + option->offset;
    if (option->read == read_override) {
        for (size_t i = 0; i < arguments->overrides.count; i++)
            hash_text(hash, arguments->overrides.items[i].text);
    } else if (option->read == read_text) {
        const char *text = *(const char *const *)field;
        hash_text(hash, text ? text : "");
    } else {
        hash_bytes(hash, field, option->size);
    }
}

#define SETS(field, reader)                                                                        \
    .offset = offsetof(Arguments, field), .size = sizeof(((Arguments *)0)->field), .read = (reader)

const Option OPTION_ALLOW_OUTSIDE_FILES = {
    .name = "allow-outside-files",
    SETS(allow_outside_files, read_switch),
    .help = "Let a model or G-buffer refer to files outside its own folder"};
const Option OPTION_ANTIALIAS = {
    .name = "antialias",
    .value_name = "N",
    SETS(antialias, read_antialias),
    .low = 1,
    .high = 8,
    .help =
        "Smooth edges with 4 or 8 coverage samples in each pixel (default: 1; 4 at final quality)"};
const Option OPTION_BAKE = {
    .name = "bake",
    .value_name = "DIR",
    SETS(bake_folder, read_text),
    .help = "Keep bakes in this folder (default: under $XDG_CACHE_HOME/mixlight)"};
const Option OPTION_CAMERA = {
    .name = "camera",
    .value_name = "INDEX|NAME",
    SETS(camera, read_text),
    .help = "Which camera of a bare glTF to look through (default: its first)"};
const Option OPTION_CSV = {
    .name = "csv", .value_name = "FILE", SETS(csv, read_text), .help = "Write the results as CSV"};
const Option OPTION_DEVICE = {
    .name = "device",
    .value_name = "INDEX|NAME",
    SETS(device, read_text),
    .help = "An index or part of a name from `mixlight devices` (default: a GPU, else PoCL)"};
const Option OPTION_DRY_RUN = {.name = "dry-run",
                               SETS(dry_run, read_switch),
                               .help = "Check the job file and list its jobs, but render nothing"};
const Option OPTION_EXPORT = {
    .name = "export",
    .value_name = "DIR",
    SETS(export_folder, read_text),
    .help = "Write a glTF, lightmaps, probes and a scene file here; DIR/NAME for several scenes"};
const Option OPTION_FILTER = {.name = "filter",
                              .value_name = "TEXT",
                              SETS(filter, read_text),
                              .help = "Only the benchmarks with this in their names"};
const Option OPTION_FORCE = {
    .name = "force", SETS(force, read_switch), .help = "Bake even if a current bake is stored"};
const Option OPTION_FPS = {
    .name = "fps",
    .value_name = "N",
    SETS(fps, read_rate),
    .low = 0.001,
    .high = 100000,
    .help = "Frames per second; frame F shows the scene at F / N seconds (default: 30)"};
const Option OPTION_FRAMES = {.name = "frames",
                              .value_name = "A-B",
                              SETS(frames, read_frames),
                              .high = LAST_FRAME,
                              .help = "The first and last frame, or one frame (default: 0)"};
const Option OPTION_GBUFFER_OUT = {
    .name = "gbuffer-out",
    .value_name = "DIR",
    SETS(gbuffer_folder, read_text),
    .help = "Also save the G-buffer, for `mixlight shade`; %04d stands for the frame"};
const Option OPTION_HELP = {
    .name = "help", .letter = 'h', SETS(help, read_switch), .help = "Show this help"};
const Option OPTION_HTML = {.name = "html",
                            .letter = 'o',
                            .value_name = "FILE",
                            SETS(output, read_text),
                            .help = "Write one self-contained page with charts"};
const Option OPTION_JOB_TIMEOUT = {
    .name = "timeout",
    .value_name = "SECONDS",
    SETS(timeout, read_whole),
    .low = 1,
    .high = 86400,
    .help = "Give up on a job that makes no progress for this long (default: never)"};
const Option OPTION_JSON = {.name = "json", SETS(json, read_switch), .help = "Print JSON"};
const Option OPTION_LANES = {
    .name = "lanes",
    .value_name = "N",
    SETS(lanes, read_lanes),
    .low = 1,
    .high = 16,
    .help = "Values per work-item: 1, 2, 4, 8 or 16 (default: the device's own)"};
const Option OPTION_LIGHT = {.name = "light",
                             .value_name = "NAME",
                             SETS(light, read_text),
                             .help = "The light that shadow views show (default: the main light)"};
const Option OPTION_MAX_RENDER_TARGETS = {
    .name = "max-render-targets",
    .value_name = "N",
    SETS(max_render_targets, read_whole),
    .low = 1,
    .high = 64,
    .help = "Let --path auto choose as Unity would on a GPU with N render targets"};
const Option OPTION_MERGE = {.name = "merge",
                             SETS(merge, read_switch),
                             .help = "Join the parts that the shards stored, and bake nothing"};
const Option OPTION_MERGED_REPORT = {.name = "output",
                                     .letter = 'o',
                                     .value_name = "FILE",
                                     SETS(output, read_text),
                                     .help = "Write the merged report here"};
const Option OPTION_MODE = {.name = "mode",
                            .value_name = "NAME",
                            SETS(mode, read_choice),
                            .choices = MIXED_MODE_NAMES,
                            .help = "The mixed lighting mode (default: the scene's)"};
const Option OPTION_MODES_OUTPUT = {
    .name = "output",
    .letter = 'o',
    .value_name = "OUT",
    SETS(output, read_text),
    .help = "NAME.html or NAME.png, which writes both, or a folder (default: modes.html)"};
const Option OPTION_OUTPUT = {
    .name = "output",
    .letter = 'o',
    .value_name = "OUT",
    SETS(output, read_text),
    .help = "A .png, .jpg, .tga or .bmp file, or .pfm, .exr or .hdr for linear values; %04d stands "
            "for the frame"};
const Option OPTION_PATH = {
    .name = "path",
    .value_name = "NAME",
    SETS(path, read_choice),
    .choices = PATH_NAMES,
    .help = "The rendering path; auto, the default, goes forward where Unity does"};
const Option OPTION_PROFILE = {.name = "profile",
                               .value_name = "NAME",
                               SETS(profile, read_choice),
                               .choices = PROFILE_NAMES,
                               .help = "The version of Unity's formulas (default: the scene's)"};
const Option OPTION_QUALITY = {
    .name = "quality",
    .value_name = "NAME",
    SETS(quality, read_choice),
    .choices = QUALITY_NAMES,
    .help = "A quick look, the default, or smooth edges, fine filters and traced reflections"};
const Option OPTION_QUIET = {.name = "quiet",
                             .letter = 'q',
                             SETS(quiet, read_switch),
                             .help = "Print no progress and no figures"};
const Option OPTION_REFERENCE = {
    .name = "reference",
    SETS(reference, read_switch),
    .help = "Path-trace the view, with no bake: the truth that the modes approximate"};
const Option OPTION_REPETITIONS = {
    .name = "repetitions",
    .value_name = "N",
    SETS(repetitions, read_whole),
    .low = MIN_REPETITIONS,
    .high = MAX_REPETITIONS,
    .help = "Timed runs of each benchmark, after its warm-up: 9 (the default) to 1000"};
const Option OPTION_REPORT = {.name = "report",
                              .value_name = "FILE",
                              SETS(report, read_text),
                              .help = "Write the times as JSON, in Google Benchmark's shape"};
const Option OPTION_RESUME = {
    .name = "resume",
    SETS(resume, read_switch),
    .help = "Keep the frames that are whole and were made from the same scene and settings"};
const Option OPTION_SAMPLES = {
    .name = "samples",
    .value_name = "N",
    SETS(samples, read_whole),
    .low = 1,
    .high = MAX_REFERENCE_SAMPLES,
    .help = "Paths per pixel of the path trace (default: 32 to 1024, to suit its noise)"};
const Option OPTION_SET = {
    .name = "set",
    .value_name = "PATH=VALUE",
    SETS(overrides, read_override),
    .help = "Change a key of the scene, as in bake.samples=64 or lights.sun.color=1,0.9,0.8; "
            "may be repeated"};
const Option OPTION_SHARD = {.name = "shard",
                             .value_name = "I/N",
                             SETS(shard, read_shard),
                             .high = MAX_SHARDS,
                             .help = "Do part I of N of the work, counting from 0"};
const Option OPTION_SIZE = {.name = "size",
                            .value_name = "WxH",
                            SETS(size, read_size),
                            .low = 1,
                            .high = MAX_FRAME_SIDE,
                            .help = "The frame's size in pixels (default: 1280x720)"};
const Option OPTION_SUPERSAMPLE = {.name = "supersample",
                                   .value_name = "N",
                                   SETS(supersampling, read_whole),
                                   .low = 1,
                                   .high = MAX_SUPERSAMPLING,
                                   .help = "Average N x N samples in each pixel (default: 1)"};
const Option OPTION_THRESHOLD = {
    .name = "threshold",
    .value_name = "PERCENT",
    SETS(threshold, read_percent),
    .high = 100000,
    .help =
        "Exit with 1 if a time grew by more than this and its noise, or a row failed or vanished"};
const Option OPTION_TIMEOUT = {
    .name = "timeout",
    .value_name = "SECONDS",
    SETS(timeout, read_whole),
    .low = 1,
    .high = 86400,
    .help = "Give up on a device that takes this long for one repetition (default: 300)"};
const Option OPTION_VIEW = {.name = "view",
                            .value_name = "NAME",
                            SETS(view, read_choice),
                            .choices = VIEW_NAMES,
                            .help = "Show one ingredient in place of the lit frame"};
