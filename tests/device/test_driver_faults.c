/* Fails each call that finds a device, opens it and builds a program. Some of those failures can be
 * worked round. None may give a wrong result or leave an object behind. */
#include "device/kernel.h"
#include "support/check.h"
#include "support/mock_opencl.h"
#include "support/scratch.h"

#include <stdio.h>
#include <stdlib.h>

static const ProgramSpec PROGRAM = {.source = "__kernel void square(__global uint *out)\n"
                                              "{ uint i = get_global_id(0); out[i] = i * i; }\n",
                                    .lanes = 1};

/* The buffer is large enough to use the host's memory, and the launch is cut in two. */
static bool compute_squares(Error *err)
{
    Device *device;
    Kernel *kernel;
    Buffer buffer = {0};
    uint32_t squares[4] = {0};
    bool ok = device_open(&(DeviceOptions){.times_events = true}, &device, err) &&
              kernel_get(device, &PROGRAM, "square", &kernel, err) &&
              buffer_create(device, "squares", 2 << 20, NULL, &buffer, err);
    if (ok)
        kernel_limit_launches(kernel, 2);
    ok = ok && LAUNCH(kernel, 4, 1, err, ARG_BUFFER(buffer)) &&
         buffer_read(device, &buffer, 0, sizeof squares, squares, err);
    buffer_free(&buffer);
    device_close(device);
    if (ok)
        assert_memory_equal(squares, ((uint32_t[]){0, 1, 4, 9}), sizeof squares);
    else
        require(err->kind == ERROR_DEVICE && err->message[0]);
    assert_int_equal(mock_opencl.buffers_alive, 0);
    assert_int_equal(mock_opencl.others_alive, 0);
    return ok;
}

static void use_new_cache(void)
{
    static unsigned serial;
    char name[32];
    snprintf(name, sizeof name, "cache-%u", serial++);
    setenv("XDG_CACHE_HOME", scratch_path(name), 1);
}

static void fail_each_call(bool from_the_cache, void **state)
{
    Error err;
    require_ok(compute_squares(&err), err); /* the driver settles on its own cache */
    use_new_cache();
    require_ok(!from_the_cache || compute_squares(&err), err);
    mock_opencl_reset(state);
    require_ok(compute_squares(&err), err);
    const size_t calls = mock_opencl.other_calls;
    size_t failures = 0;
    for (size_t call = 1; call <= calls; call++) {
        if (!from_the_cache)
            use_new_cache();
        mock_opencl_reset(state);
        mock_opencl.failing_other_call = call;
        failures += !compute_squares(&err);
    }
    /* At least the context, a kernel's size, the buffer's callback and a flush are needed. */
    assert_between(failures, 4, calls - 1);
    mock_opencl_reset(state);
    require_ok(compute_squares(&err), err);
}

static void any_call_may_fail_while_the_source_is_built(void **state)
{
    fail_each_call(false, state);
}

static void any_call_may_fail_while_a_binary_is_loaded(void **state)
{
    fail_each_call(true, state);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        MOCKED(any_call_may_fail_while_the_source_is_built),
        MOCKED(any_call_may_fail_while_a_binary_is_loaded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
