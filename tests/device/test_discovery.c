#include "base/memory.h"
#include "device/device.h"
#include "support/check.h"
#include "support/mock_opencl.h"

static const DeviceInfo MIXED_MACHINE[] = {
    {0, "Clover", "Old GPU", .type = DEVICE_GPU, .usable = false},
    {1, "rusticl", "llvmpipe", .type = DEVICE_CPU, .usable = true},
    {2, "Portable Computing Language", "pthread 10", .type = DEVICE_CPU, .usable = true},
    {3, "Vendor", "New GPU 1", .type = DEVICE_GPU, .usable = true},
};

static int chosen(size_t count, const char *selector)
{
    const DeviceInfo *info = device_choose(MIXED_MACHINE, count, selector);
    return info ? info->index : -1;
}

static Error opening_error(DeviceOptions options, ErrorKind kind)
{
    Device *device;
    Error err;
    require(!device_open(&options, &device, &err));
    assert_null(device);
    assert_int_equal(err.kind, kind);
    return err;
}

static void default_is_a_usable_gpu_then_pocl_then_any(void **state)
{
    (void)state;
    assert_int_equal(chosen(4, NULL), 3);
    assert_int_equal(chosen(3, NULL), 2);
    assert_int_equal(chosen(2, NULL), 1);
    assert_int_equal(chosen(1, NULL), -1);
}

static void selector_is_an_index_or_part_of_a_name(void **state)
{
    (void)state;
    assert_int_equal(chosen(4, "1"), 1);
    assert_int_equal(chosen(4, "10"), -1);
    assert_int_equal(chosen(4, "LLVM"), 1);
    assert_int_equal(chosen(4, "rusticl"), 1);
    assert_int_equal(chosen(4, "PoCL"), 2);
    assert_int_equal(chosen(4, "gpu"), 3);
}

static void missing_driver_comes_with_advice(void **state)
{
    (void)state;
    mock_opencl.has_no_platforms = true;
    const Error err = opening_error((DeviceOptions){0}, ERROR_DEVICE);
    assert_contains(err.message, "pocl-opencl-icd");
    assert_contains(err.message, "RUSTICL_ENABLE");
}

static void empty_platform_hides_no_other(void **state)
{
    (void)state;
    DeviceInfo *before, *after;
    size_t count_before, count_after;
    Error err;
    require_ok(device_list(&before, &count_before, &err), err);
    mock_opencl.has_empty_platform = true;
    require_ok(device_list(&after, &count_after, &err), err);
    assert_int_equal(count_after, count_before);
    Device *device;
    require_ok(device_open(&(DeviceOptions){0}, &device, &err), err);
    assert_string_equal(device_info(device)->name, device_choose(before, count_before, NULL)->name);
    device_close(device);
    free(before);
    free(after);
}

static void driver_older_than_opencl_1_2_is_refused(void **state)
{
    (void)state;
    mock_opencl.language_version = "OpenCL C 1.1 ";
    assert_contains(opening_error((DeviceOptions){0}, ERROR_DEVICE).message, "OpenCL C 1.2");
    assert_contains(opening_error((DeviceOptions){.selector = "0"}, ERROR_DEVICE).message,
                    "OpenCL C 1.2");
}

static void unknown_device_and_odd_lanes_are_named(void **state)
{
    (void)state;
    assert_contains(opening_error((DeviceOptions){.selector = "abacus"}, ERROR_DEVICE).message,
                    "abacus");
    assert_contains(opening_error((DeviceOptions){.lanes = 3}, ERROR_USAGE).message, "not 3");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        MOCKED(default_is_a_usable_gpu_then_pocl_then_any),
        MOCKED(selector_is_an_index_or_part_of_a_name),
        MOCKED(missing_driver_comes_with_advice),
        MOCKED(empty_platform_hides_no_other),
        MOCKED(driver_older_than_opencl_1_2_is_refused),
        MOCKED(unknown_device_and_odd_lanes_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
