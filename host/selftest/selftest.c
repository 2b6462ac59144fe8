#include "selftest/selftest.h"

#include "base/clock.h"
#include "base/memory.h"
#include "common/gpu_raster.h"
#include "eval/eval.h"
#include "selftest/checks.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    const char *group, *name;
    Check *check;
    int variant;
} Row;

/* row_at puts a row for each of EVAL_FUNCTIONS between the first two of these. */
static const Row ROWS[] = {
    {"layout", "structs", check_layouts, 0},
    {"texels", "packing", check_packing, 0},
    {"texels", "filtering", check_texture_filter, 0},
    {"texels", "cookies", check_patterns, 0},
    {"sky", "lookup", check_sky_lookup, 0},
    {"sky", "blur", check_sky_blur, 0},
    {"raster", "visibility", check_rasteriser, PASS_VISIBILITY},
    {"raster", "shadow", check_rasteriser, PASS_SHADOW},
    {"raster", "peel", check_rasteriser, PASS_PEEL},
    {"frame", "gbuffer", check_gbuffer, 0},
    {"frame", "deferred", check_frame, FRAME_DEFERRED},
    {"frame", "subtractive", check_frame, FRAME_SUBTRACTIVE},
    {"frame", "forward", check_frame, FRAME_FORWARD},
    {"frame", "blending", check_frame, FRAME_BLENDED},
    {"frame", "light_culling", check_frame, FRAME_MANY_LIGHTS},
    {"frame", "fine_filters", check_frame, FRAME_FINE_FILTERS},
    {"frame", "antialias4", check_antialias, 4},
    {"frame", "antialias8", check_antialias, 8},
    {"frame", "shadow_image", check_shadow_image, 0},
    {"frame", "views", check_views, 0},
    {"frame", "probe_view", check_probe_view, 0},
    {"frame", "output", check_output, 0},
    {"rays", "bvh4", check_rays, 4},
    {"rays", "bvh8", check_rays, 8},
    {"bake", "lights", check_bake, BAKE_LIGHTS},
    {"bake", "sky", check_bake, BAKE_SKY},
    {"bake", "glass", check_bake, BAKE_GLASS},
    {"bake", "emitter", check_bake, BAKE_EMITTER},
    {"bake", "bounce", check_bake, BAKE_BOUNCE},
    {"bake", "walls", check_bake, BAKE_WALLS},
    {"bake", "realtime_gi", check_realtime_gi, 0},
    {"reflections", "probes", check_reflection_probes, 0},
    {"reflections", "traced", check_traced_reflections, 0},
    {"reference", "paths", check_reference, 0},
};

static Row row_at(size_t row)
{
    if (row == 0 || row > EVAL_FUNCTION_COUNT)
        return ROWS[row == 0 ? 0 : row - EVAL_FUNCTION_COUNT];
    return (Row){"lighting", EVAL_FUNCTIONS[row - 1].name, check_lighting_function, (int)row - 1};
}

size_t selftest_row_count(void) { return COUNT_OF(ROWS) + EVAL_FUNCTION_COUNT; }

void selftest_row_name(size_t row, char name[SELFTEST_NAME_SIZE])
{
    snprintf(name, SELFTEST_NAME_SIZE, "%s/%s", row_at(row).group, row_at(row).name);
}

bool selftest_row_matches(size_t row, const char *pattern)
{
    char name[SELFTEST_NAME_SIZE];
    selftest_row_name(row, name);
    return strcmp(pattern, name) == 0 || strcmp(pattern, row_at(row).group) == 0;
}

static void note_kernel(void *user, const char *name, size_t launch_count)
{
    (void)launch_count;
    SelftestResult *result = user;
    for (size_t i = 0; i < result->kernel_count; i++)
        if (strcmp(result->kernels[i], name) == 0)
            return;
    if (result->kernel_count < MAX_ROW_KERNELS)
        snprintf(result->kernels[result->kernel_count++], SELFTEST_NAME_SIZE, "%s", name);
}

static int by_name(const void *first, const void *second) { return strcmp(first, second); }

void selftest_run(Device *device, size_t row, SelftestResult *result)
{
    const double start = clock_seconds();
    *result = (SelftestResult){0};
    selftest_row_name(row, result->name);
    kernel_take_launch_counts(device, NULL, NULL);
    result->has_run =
        row_at(row).check(device, row_at(row).variant, &result->score, &result->error) &&
        device_finish(device, &result->error) &&
        (result->score.count > 0 || error_set(&result->error, "there was nothing to compare"));
    kernel_take_launch_counts(device, note_kernel, result);
    qsort(result->kernels, result->kernel_count, sizeof result->kernels[0], by_name);
    result->seconds = clock_seconds() - start;
}
