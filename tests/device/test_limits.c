/* Drivers with small limits, and drivers that fail. */
#include "support/mock_opencl.h"
#include "support/rows.h"
#include "support/sanitizer.h"

#include <sys/resource.h>

enum { MEBIBYTE = 1 << 20 };

static Device *open_device(void)
{
    Device *device;
    Error err;
    require_ok(device_open(&(DeviceOptions){0}, &device, &err), err);
    return device;
}

static bool check_rows(size_t rows, Error *err)
{
    const EvalFunction *function = eval_find("subtractive");
    Device *device;
    WorstError worst = {0};
    const bool ok = device_open(&(DeviceOptions){0}, &device, err) &&
                    cases_check(device, function, rows, 1, &worst, err) &&
                    device_finish(device, err);
    /* Closing reports nothing, so its calls are not among those to fail. */
    const size_t calls = mock_opencl.calls;
    mock_opencl.failing_call = 0;
    device_close(device);
    mock_opencl.calls = calls;
    require_within_tolerance(function, worst);
    return ok;
}

static void buffer_over_the_limit_is_named_before_anything_is_allocated(void **state)
{
    (void)state;
    mock_opencl.max_buffer_bytes = (uint64_t)16 * MEBIBYTE;
    Device *device = open_device();
    Buffer buffer;
    Error err;
    require(!buffer_create(device, "the normals", 16 * MEBIBYTE + 1, NULL, &buffer, &err));
    assert_int_equal(err.kind, ERROR_DEVICE);
    assert_contains(err.message, "the normals");
    assert_contains(err.message, "16777217");
    assert_contains(err.message, "16777216");
    require(!buffer_create(device, "a size that wraps when padded", SIZE_MAX, NULL, &buffer, &err));
    assert_int_equal(mock_opencl.buffers_created, 0);
    require_ok(buffer_create(device, "the normals", (size_t)16 * MEBIBYTE, NULL, &buffer, &err),
               err);
    buffer_free(&buffer);
    device_close(device);
}

#ifndef RESERVES_ADDRESS_SPACE
static void buffer_over_a_cap_on_memory_is_an_error(void **state)
{
    (void)state;
    Device *device = open_device();
    Buffer buffer;
    Error err;
    struct rlimit usual;
    require(getrlimit(RLIMIT_AS, &usual) == 0);
    require(setrlimit(RLIMIT_AS, &(struct rlimit){MEBIBYTE, usual.rlim_max}) == 0);
    const bool created =
        buffer_create(device, "the frame", (size_t)128 * MEBIBYTE, NULL, &buffer, &err);
    require(setrlimit(RLIMIT_AS, &usual) == 0);
    device_close(device);
    require(!created && err.kind == ERROR_DEVICE);
    assert_contains(err.message, "the frame (134217728 bytes)");
    assert_contains(err.message, "CL_OUT_OF_HOST_MEMORY");
}
#endif

static void new_buffer_holds_zeros_and_a_fill_keeps_to_its_range(void **state)
{
    (void)state;
    Device *device = open_device();
    Buffer buffer = {0};
    uint32_t words[5] = {9, 9, 9, 9, 9};
    Error err;
    require_ok(buffer_create(device, "words", sizeof words, NULL, &buffer, &err) &&
                   buffer_fill(device, &buffer, 4, 8, 7, &err) &&
                   buffer_read(device, &buffer, 0, sizeof words, words, &err),
               err);
    assert_memory_equal(words, ((uint32_t[]){0, 7, 7, 0, 0}), sizeof words);
    buffer_free(&buffer);
    device_close(device);
}

static void work_groups_of_one_give_the_same_results(void **state)
{
    (void)state;
    mock_opencl.max_group_size = 1;
    Error err;
    require_ok(check_rows(1, &err) && check_rows(221, &err), err);
}

static void long_table_is_split_into_bounded_launches(void **state)
{
    (void)state;
    mock_opencl.max_buffer_bytes = (uint64_t)4 * MEBIBYTE;
    Error err;
    require_ok(check_rows(100003, &err), err);
    assert_between(mock_opencl.launches, 2, 100);
}

static void failure_of_any_call_is_reported_and_leaks_no_buffer(void **state)
{
    Error err;
    require_ok(check_rows(1, &err), err); /* fills the cache, so that runs make the same calls */
    mock_opencl_reset(state);
    require_ok(check_rows(1, &err), err);
    const size_t calls = mock_opencl.calls;
    assert_between(calls, 10, 100);
    for (size_t call = 1; call <= calls; call++) {
        mock_opencl_reset(state);
        mock_opencl.failing_call = call;
        require(!check_rows(1, &err));
        assert_int_equal(err.kind, ERROR_DEVICE);
        assert_contains(err.message, "CL_OUT_OF_RESOURCES");
        assert_int_equal(mock_opencl.buffers_alive, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        MOCKED(buffer_over_the_limit_is_named_before_anything_is_allocated),
#ifndef RESERVES_ADDRESS_SPACE
        MOCKED(buffer_over_a_cap_on_memory_is_an_error),
#endif
        MOCKED(new_buffer_holds_zeros_and_a_fill_keeps_to_its_range),
        MOCKED(work_groups_of_one_give_the_same_results),
        MOCKED(long_table_is_split_into_bounded_launches),
        MOCKED(failure_of_any_call_is_reported_and_leaks_no_buffer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
