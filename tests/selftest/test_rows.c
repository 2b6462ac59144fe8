/* That the self-test passes, leaves nothing out, and notices wrong results. */
#include "base/memory.h"
#include "device/source.h"
#include "selftest/selftest.h"
#include "selftest/shared_fields.h"
#include "support/check.h"
#include "support/mock_opencl.h"
#include "support/test_device.h"

#include <stdio.h>
#include <string.h>

static SelftestResult *sound_results;

static const SelftestResult *result_on_sound_device(size_t row)
{
    if (!sound_results) {
        Error err;
        require_ok(ALLOCATE(sound_results, selftest_row_count(), &err), err);
        for (size_t i = 0; i < selftest_row_count(); i++)
            selftest_run(test_device(0), i, &sound_results[i]);
    }
    return &sound_results[row];
}

static void require_pass(const SelftestResult *result)
{
    require_ok(result->has_run, result->error);
    if (!selftest_passed(result))
        check_fail(__FILE__, __LINE__, "%s: %s is off by %g, with a tolerance of %g", result->name,
                   result->score.quantity, result->score.error, result->score.tolerance);
}

static bool has_launched(const SelftestResult *result, const char *kernel)
{
    for (size_t i = 0; i < result->kernel_count; i++)
        if (strcmp(result->kernels[i], kernel) == 0)
            return true;
    return false;
}

/* Calls `visit` with each name that follows `marker` at the start of a line of kernel source. */
static size_t for_names_after(const char *marker, void (*visit)(const char *name))
{
    size_t count = 0;
    for (const EmbeddedFile *file = EMBEDDED_FILES; file->path; file++)
        for (const char *at = strstr(file->text, marker); at; at = strstr(at + 1, marker)) {
            char name[SELFTEST_NAME_SIZE];
            if (at != file->text && at[-1] != '\n')
                continue;
            require(sscanf(at + strlen(marker), " %63[A-Za-z0-9_]", name) == 1);
            visit(name);
            count++;
        }
    return count;
}

static void for_each_kernel(void (*visit)(const char *name))
{
    assert_true(for_names_after("__kernel void", visit) >= 30);
    assert_true(for_names_after("ROW_KERNEL(", visit) >= 10);
}

static void every_row_passes_at_the_native_width(void **state)
{
    (void)state;
    for (size_t row = 0; row < selftest_row_count(); row++)
        require_pass(result_on_sound_device(row));
}

static void every_row_passes_at_one_lane(void **state)
{
    (void)state;
    for (size_t row = 0; row < selftest_row_count(); row++) {
        SelftestResult result;
        selftest_run(test_device(1), row, &result);
        require_pass(&result);
    }
}

/* The rasteriser then takes its CPU shape at one lane. */
static void every_row_passes_in_work_groups_of_one(void **state)
{
    (void)state;
    mock_opencl.max_group_size = 1;
    Device *device;
    Error err;
    require_ok(device_open(&(DeviceOptions){.lanes = 1}, &device, &err), err);
    for (size_t row = 0; row < selftest_row_count(); row++) {
        SelftestResult result;
        selftest_run(device, row, &result);
        require_pass(&result);
    }
    device_close(device);
}

static void require_a_row_for(const char *kernel)
{
    for (size_t row = 0; row < selftest_row_count(); row++)
        if (has_launched(result_on_sound_device(row), kernel))
            return;
    check_fail(__FILE__, __LINE__, "no row of host/selftest runs the kernel %s", kernel);
}

static void every_kernel_is_run_by_some_row(void **state)
{
    (void)state;
    for_each_kernel(require_a_row_for);
}

static void require_fields_to_fill(const char *type)
{
    size_t end = 0, size = SIZE_MAX;
    for (const SharedField *field = SHARED_FIELDS; field->header; field++)
        if (strcmp(field->type, type) == 0) {
            assert_int_equal(field->offset, end);
            end += field->size;
            size = field->type_size;
        }
    if (end != size)
        check_fail(__FILE__, __LINE__, "the fields listed for %s do not fill it", type);
}

static void every_field_of_every_shared_struct_is_listed(void **state)
{
    (void)state;
    assert_true(for_names_after("CHECK_SIZE(", require_fields_to_fill) >= 20);
}

static void require_a_failure_without(const char *kernel)
{
    static const char *const EXEMPT[] = {
        "anchor_texels",   /* later kernels index by its results, and would crash a CPU device */
        "place_sites",     /* the same */
        "place_surfels",   /* the same */
        "bury_voids",      /* changes only texels that cannot be seen */
        "fill_cache",      /* without the cache, paths are followed on to the same result */
        "finish_guides",   /* without guides, the same result has more noise */
        "find_features",   /* without the regression, only detail below the noise is lost */
        "measure_feature", /* the same */
        "keep_explained",  /* the same */
    };
    for (size_t i = 0; i < COUNT_OF(EXEMPT); i++)
        if (strcmp(kernel, EXEMPT[i]) == 0)
            return;
    for (size_t row = 0; row < selftest_row_count(); row++) {
        if (!has_launched(result_on_sound_device(row), kernel))
            continue;
        SelftestResult result;
        mock_opencl.skipped_kernel = kernel;
        selftest_run(test_device(0), row, &result);
        mock_opencl.skipped_kernel = NULL;
        if (!selftest_passed(&result))
            return;
    }
    check_fail(__FILE__, __LINE__, "every row passes without the kernel %s", kernel);
}

static void kernel_that_does_nothing_fails_some_row(void **state)
{
    (void)state;
    for_each_kernel(require_a_failure_without);
}

static void results_that_are_slightly_off_or_nan_fail_every_row(void **state)
{
    (void)state;
    const float scales[] = {1.05f, 0.95f, NAN};
    for (size_t i = 0; i < COUNT_OF(scales); i++)
        for (size_t row = 0; row < selftest_row_count(); row++) {
            /* These read back indices or counts as well, which the host trusts. */
            if (selftest_row_matches(row, "bake") ||
                has_launched(result_on_sound_device(row), "list_fragments"))
                continue;
            SelftestResult result;
            mock_opencl.read_scale = scales[i];
            selftest_run(test_device(0), row, &result);
            require_ok(result.has_run, result.error);
            if (selftest_passed(&result))
                check_fail(__FILE__, __LINE__, "%s passes at a scale of %g", result.name,
                           scales[i]);
        }
}

static void row_that_cannot_run_says_why_and_spares_the_next(void **state)
{
    for (size_t row = 0; row < selftest_row_count(); row++) {
        SelftestResult result;
        mock_opencl_reset(state);
        mock_opencl.failing_call = 3;
        selftest_run(test_device(0), row, &result);
        require(!result.has_run && !selftest_passed(&result));
        assert_contains(result.error.message, "CL_OUT_OF_RESOURCES");
        assert_int_equal(mock_opencl.buffers_alive, 0);
        selftest_run(test_device(0), (row + 1) % selftest_row_count(), &result);
        require_pass(&result);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        MOCKED(every_row_passes_at_the_native_width),
        MOCKED(every_row_passes_at_one_lane),
        MOCKED(every_row_passes_in_work_groups_of_one),
        MOCKED(every_kernel_is_run_by_some_row),
        MOCKED(every_field_of_every_shared_struct_is_listed),
        MOCKED(kernel_that_does_nothing_fails_some_row),
        MOCKED(results_that_are_slightly_off_or_nan_fail_every_row),
        MOCKED(row_that_cannot_run_says_why_and_spares_the_next),
    };
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    free(sound_results);
    return failed;
}
