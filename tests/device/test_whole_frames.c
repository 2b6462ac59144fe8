/* A bake and a frame on drivers with small limits, and on drivers that fail. */
#include "formats/load.h"
#include "render/renderer.h"
#include "support/check.h"
#include "support/mock_opencl.h"
#include "support/scratch.h"

#include <stdlib.h>

enum { MOST_FAILURES = 60 };

static Scene scene;

static int load_scene(void **state)
{
    (void)state;
    const char *path = scratch_write_json(
        "scene.json",
        "{'camera': {'position': [2, 3, 4], 'target': [0, 0, 0], 'exposure': 'auto'},"
        " 'lighting': {'ambient': [0.2, 0.2, 0.2], 'shadow_resolution': 128},"
        " 'bake': {'texels_per_unit': 2, 'samples': 4, 'bounces': 1, 'probe_spacing': 4},"
        " 'materials': {'glass': {'alpha': 0.5}},"
        " 'objects': [{'mesh': 'plane', 'scale': [6, 1, 6]}, {'mesh': 'box'},"
        "   {'mesh': 'box', 'position': [1, 1, 0], 'static': false},"
        "   {'mesh': 'box', 'material': 'glass', 'keys': [{'time': 0, 'position': [0, 1, 2]}]}],"
        " 'lights': [{'type': 'directional', 'direction': [1, -2, 0]},"
        "   {'type': 'point', 'position': [0, 2, 1]}]}");
    Error err;
    require_ok(scene_load(path, &(LoadOptions){0}, &scene, &err), err);
    return 0;
}

static int free_scene(void **state)
{
    (void)state;
    scene_free(&scene);
    return 0;
}

static Device *open_device(void)
{
    Device *device;
    Error err;
    require_ok(device_open(&(DeviceOptions){0}, &device, &err), err);
    return device;
}

static bool bake_and_draw(Device *device, uint32_t width, uint32_t height, FloatImage *frame,
                          Error *err)
{
    const BakeOptions baking = {.folder = scratch_path("bakes"), .force = true};
    const RenderOptions drawing = {.width = width, .height = height};
    Bake bake = {0};
    Renderer *renderer = NULL;
    Image display = {0};
    const bool ok = bake_obtain(device, &scene, &baking, &bake, &(BakeOutcome){0}, err) &&
                    renderer_create(device, &scene, &bake, &drawing, &renderer, err) &&
                    renderer_draw(renderer, 0, &(StageTimes){0}, err) &&
                    renderer_read_linear(renderer, frame, err) &&
                    renderer_read_display(renderer, &display, err);
    free(display.rgba);
    /* Freeing reports nothing, so its calls are not among those to fail. */
    const size_t calls = mock_opencl.calls;
    mock_opencl.failing_call = 0;
    renderer_free(renderer);
    bake_free(&bake);
    mock_opencl.calls = calls;
    return ok;
}

static FloatImage frame_with_group_limit(size_t limit, uint32_t width, uint32_t height)
{
    mock_opencl.max_group_size = limit;
    Device *device = open_device();
    FloatImage frame = {0};
    Error err;
    require_ok(bake_and_draw(device, width, height, &frame, &err), err);
    device_close(device);
    return frame;
}

static void work_groups_of_one_give_the_same_pixels(void **state)
{
    (void)state;
    const uint32_t sizes[][2] = {{1, 1}, {17, 13}};
    for (size_t i = 0; i < 2; i++) {
        const FloatImage usual = frame_with_group_limit(0, sizes[i][0], sizes[i][1]);
        const FloatImage limited = frame_with_group_limit(1, sizes[i][0], sizes[i][1]);
        for (size_t value = 0; value < (size_t)sizes[i][0] * sizes[i][1] * 3; value++) {
            assert_between(usual.rgb[value], 1e-4, 100);
            assert_near(limited.rgb[value], usual.rgb[value], 0);
        }
        free(usual.rgb);
        free(limited.rgb);
    }
}

static void frame_over_the_buffer_limit_names_the_limit_and_the_way_out(void **state)
{
    (void)state;
    mock_opencl.max_buffer_bytes = 16 << 20;
    Device *device = open_device();
    FloatImage frame = {0};
    Error err;
    require(!bake_and_draw(device, 2048, 2048, &frame, &err));
    device_close(device);
    free(frame.rgb);
    assert_int_equal(err.kind, ERROR_DEVICE);
    assert_contains(err.message, "the buffer for ");
    assert_contains(err.message, "16777216");
    assert_contains(err.message, "lower the resolution");
    assert_int_equal(mock_opencl.buffers_alive, 0);
}

/* MIXLIGHT_EVERY_FAULT=1 fails each call in turn, where the usual run takes an even sample. */
static void failing_call_is_reported_and_leaks_no_buffer(void **state)
{
    Device *device = open_device();
    FloatImage frame = {0};
    Error err;
    require_ok(bake_and_draw(device, 17, 13, &frame, &err), err); /* builds the kernels */
    mock_opencl_reset(state);
    require_ok(bake_and_draw(device, 17, 13, &frame, &err), err);
    const size_t calls = mock_opencl.calls;
    const size_t step = getenv("MIXLIGHT_EVERY_FAULT") ? 1 : divide_up(calls, MOST_FAILURES);
    for (size_t call = 1; call <= calls; call += step) {
        mock_opencl_reset(state);
        mock_opencl.failing_call = call;
        if (bake_and_draw(device, 17, 13, &frame, &err))
            check_fail(__FILE__, __LINE__, "call %zu of %zu failed unnoticed", call, calls);
        assert_int_equal(err.kind, ERROR_DEVICE);
        assert_contains(err.message, "CL_OUT_OF_RESOURCES");
        assert_int_equal(mock_opencl.buffers_alive, 0);
    }
    free(frame.rgb);
    device_close(device);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        MOCKED(work_groups_of_one_give_the_same_pixels),
        MOCKED(frame_over_the_buffer_limit_names_the_limit_and_the_way_out),
        MOCKED(failing_call_is_reported_and_leaks_no_buffer),
    };
    return cmocka_run_group_tests(tests, load_scene, free_scene);
}
