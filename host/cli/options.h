/* Every option of every command, and the values that they set. */
#pragma once

#include "base/hash.h"
#include "formats/overrides.h"

#include <stddef.h>
#include <stdint.h>

enum { AS_IN_SCENE = -1 };

typedef struct {
    uint32_t width, height;
} FrameSize;

typedef struct {
    uint32_t first, last;
} FrameRange;

/* One of `count` processes that share a task. `count` is 0 where --shard is not given. */
typedef struct {
    uint32_t index, count;
} Shard;

typedef struct {
    char *const *operands;
    size_t operand_count;
    const char *output, *report, *bake_folder, *export_folder, *gbuffer_folder, *device, *light;
    const char *camera, *csv, *filter;
    Overrides overrides;
    const Json *camera_changes; /* from a job file, or NULL */
    int mode, profile;          /* or AS_IN_SCENE */
    int path, quality, view;
    uint32_t lanes, max_render_targets, samples, supersampling;
    uint32_t antialias; /* 0 where it is not given */
    FrameSize size;
    FrameRange frames;
    Shard shard;
    uint32_t first_shard; /* the one that takes the first frame */
    double fps;
    uint32_t repetitions, timeout; /* 0 for the default */
    double threshold;              /* percent; INFINITY for none */
    bool allow_outside_files, dry_run, force, help, json, merge, quiet, reference, resume;
} Arguments;

typedef struct Option Option;
struct Option {
    const char *name;       /* without the dashes */
    char letter;            /* of the short form, or 0 */
    const char *value_name; /* NULL for a switch */
    const char *help;
    bool (*read)(const Option *option, const char *text, void *field, Error *err);
    size_t offset, size;        /* of the field in Arguments */
    const char *const *choices; /* ending in NULL */
    double low, high;
};

extern const Option OPTION_ALLOW_OUTSIDE_FILES, OPTION_ANTIALIAS, OPTION_BAKE, OPTION_CAMERA,
    OPTION_CSV, OPTION_DEVICE, OPTION_DRY_RUN, OPTION_EXPORT, OPTION_FILTER, OPTION_FORCE,
    OPTION_FPS, OPTION_FRAMES, OPTION_GBUFFER_OUT, OPTION_HELP, OPTION_HTML, OPTION_JOB_TIMEOUT,
    OPTION_JSON, OPTION_LANES, OPTION_LIGHT, OPTION_MAX_RENDER_TARGETS, OPTION_MERGE,
    OPTION_MERGED_REPORT, OPTION_MODE, OPTION_MODES_OUTPUT, OPTION_OUTPUT, OPTION_PATH,
    OPTION_PROFILE, OPTION_QUALITY, OPTION_QUIET, OPTION_REFERENCE, OPTION_REPETITIONS,
    OPTION_REPORT, OPTION_RESUME, OPTION_SAMPLES, OPTION_SET, OPTION_SHARD, OPTION_SIZE,
    OPTION_SUPERSAMPLE, OPTION_THRESHOLD, OPTION_TIMEOUT, OPTION_VIEW;

Arguments arguments_default(void);

/* Adds the value that the option has in `arguments`. */
void option_hash(const Option *option, const Arguments *arguments, Hash *hash);

/* The index of `text` among `names`, or a usage error that suggests the nearest `what`. */
bool choose_name(const char *what, const char *text, const char *const *names, int *index,
                 Error *err);

#define usage_error(err, ...) error_set_kind(err, ERROR_USAGE, __VA_ARGS__)
