/* The public functions, through the public header alone. */
#include "mixlight.h"

#include "base/memory.h"
#include "cli/scenes.h"
#include "support/comma_locale.h"
#include "support/mock_opencl.h"

#include <locale.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

enum { WIDTH = 12, HEIGHT = 7, PIXELS = WIDTH * HEIGHT };

static struct {
    char warnings[2048];
    char decimal_point;     /* in the last callback */
    const char *cancelled;  /* the task to stop, or NULL */
    double baking_fraction; /* the last reported */
    bool baking_went_back;
} heard;

static mixlight_context *context;
static float rgb[PIXELS * 3];
static const mixlight_image LINEAR = {sizeof LINEAR, WIDTH, HEIGHT, 3, MIXLIGHT_FLOATS, rgb, NULL};

#define require_done(call)                                                                         \
    ((call) == MIXLIGHT_OK ? (void)0 : check_fail(__FILE__, __LINE__, "%s", mixlight_error()))
#define assert_fails(call, status, message)                                                        \
    do {                                                                                           \
        assert_int_equal(call, status);                                                            \
        assert_contains(mixlight_error(), message);                                                \
    } while (0)

static void on_warning(void *user, const char *message)
{
    require(user == &heard);
    heard.decimal_point = localeconv()->decimal_point[0];
    strncat(heard.warnings, message, sizeof heard.warnings - 1 - strlen(heard.warnings));
}

static int on_progress(void *user, const char *task, double fraction)
{
    require(user == &heard && fraction >= 0 && fraction <= 1);
    if (strcmp(task, "baking") == 0) {
        heard.baking_went_back |= fraction < heard.baking_fraction;
        heard.baking_fraction = fraction;
    }
    return heard.cancelled && strcmp(task, heard.cancelled) == 0;
}

static int open_context(void **state)
{
    (void)state;
    const mixlight_open_options options = {
        .size = sizeof options, .warning = on_warning, .progress = on_progress, .user = &heard};
    return mixlight_open(&options, &context) != MIXLIGHT_OK;
}

static int close_context(void **state)
{
    (void)state;
    mixlight_close(context);
    return 0;
}

static mixlight_status bake(mixlight_scene *scene, uint64_t flags)
{
    const mixlight_bake_options options = {sizeof options, scratch_path("bakes"), flags};
    return mixlight_bake(scene, &options);
}

static mixlight_scene *baked(const char *path, const char *mode)
{
    memset(&heard, 0, sizeof heard);
    const mixlight_load_options options = {.size = sizeof options, .mode = mode};
    mixlight_scene *scene;
    require_done(mixlight_load(context, path, &options, &scene));
    require_done(bake(scene, 0));
    return scene;
}

static mixlight_status render_at(mixlight_scene *scene, double seconds, const mixlight_image *frame)
{
    const mixlight_render_options options = {.size = sizeof options, .seconds = seconds};
    return mixlight_render(scene, &options, frame);
}

static void assert_all_near(float want)
{
    for (size_t i = 0; i < COUNT_OF(rgb); i++)
        assert_near(rgb[i], want, 0.005);
}

static void frames_follow_the_time_the_size_and_the_type(void **state)
{
    (void)state;
    /* The floor's albedo is 0.5, and the sun's intensity is half the time. */
    mixlight_scene *scene = baked(quick_scene(), NULL);
    require_done(render_at(scene, 1, &LINEAR));
    assert_all_near(0.25f);
    require_done(render_at(scene, 2, &LINEAR));
    assert_all_near(0.5f);

    uint8_t rgba[3 * 2 * 4 + 1] = {[3 * 2 * 4] = 77};
    require_done(render_at(scene, 0, &(mixlight_image){sizeof LINEAR, 3, 2, 4, 0, rgba, NULL}));
    for (size_t i = 0; i < sizeof rgba; i++)
        assert_int_equal(rgba[i], i + 1 == sizeof rgba ? 77 : i % 4 == 3 ? 255 : 0);
    mixlight_unload(scene);
}

static void the_mode_can_be_replaced(void **state)
{
    (void)state;
    /* Subtractive bakes the sun at the intensity beside its keys, which is 1. */
    mixlight_scene *scene = baked(quick_scene(), "Subtractive");
    require_done(render_at(scene, 0, &LINEAR));
    assert_all_near(0.5f);
    mixlight_unload(scene);
}

static void final_quality_smooths_edges_unless_told_otherwise(void **state)
{
    (void)state;
    mixlight_scene *scene;
    mixlight_load_options loading = {.size = sizeof loading, .quality = "best"};
    assert_fails(mixlight_load(context, quick_scene(), &loading, &scene), MIXLIGHT_BAD_USAGE,
                 "quality");
    loading.quality = "final";
    require_done(mixlight_load(context, quick_scene(), &loading, &scene));
    mixlight_render_options options = {.size = sizeof options, .seconds = 2};
    for (; options.antialias <= 1; options.antialias++) {
        require_done(mixlight_render(scene, &options, &LINEAR));
        assert_all_near(0.5f);
        assert_int_equal(mixlight_seconds(context, "antialias") > 0, options.antialias == 0);
    }
    assert_fails(mixlight_render(scene, &options, &LINEAR), MIXLIGHT_BAD_USAGE, "antialias");
    mixlight_unload(scene);
}

static void steps_are_timed_and_a_stored_bake_takes_no_time(void **state)
{
    (void)state;
    mixlight_scene *scene = baked(floor_scene("timed.json", 5), NULL);
    require(mixlight_seconds(context, "bake") > 0);
    require(heard.baking_fraction == 1 && !heard.baking_went_back);
    require_done(bake(scene, 0));
    require(mixlight_seconds(context, "bake") == 0);
    require_done(render_at(scene, 0, &LINEAR));
    const char *const stages[] = {"visibility", "gbuffer", "shadow_maps", "shade", "output"};
    double sum = 0;
    for (size_t i = 0; i < COUNT_OF(stages); i++) {
        require(mixlight_seconds(context, stages[i]) > 0);
        sum += mixlight_seconds(context, stages[i]);
    }
    require(sum <= mixlight_seconds(context, "frame"));
    require(mixlight_seconds(context, "kernel_builds") > 0);
    require(mixlight_seconds(context, "lunch") == -1);
    mixlight_unload(scene);
}

static void a_cancelled_or_failed_call_leaves_the_scene_usable(void **state)
{
    mixlight_scene *scene = baked(quick_scene(), NULL), *other = scene;
    heard.cancelled = "loading";
    assert_fails(mixlight_load(context, quick_scene(), NULL, &other), MIXLIGHT_CANCELLED,
                 "loading");
    assert_null(other);
    heard.cancelled = "baking";
    assert_fails(bake(scene, MIXLIGHT_FORCE_BAKE), MIXLIGHT_CANCELLED, "baking");
    heard.cancelled = "rendering";
    assert_fails(render_at(scene, 2, &LINEAR), MIXLIGHT_CANCELLED, "rendering");
    heard.cancelled = NULL;

    require_done(render_at(scene, 1, &LINEAR));
    mock_opencl.failing_call = mock_opencl.calls + 3;
    assert_fails(render_at(scene, 2, &LINEAR), MIXLIGHT_DEVICE_FAILURE, "CL_OUT_OF_RESOURCES");
    mock_opencl_reset(state);
    require_done(render_at(scene, 2, &LINEAR));
    assert_all_near(0.5f);
    mixlight_unload(scene);
}

static void mistakes_are_named(void **state)
{
    (void)state;
    mixlight_scene *scene;
    mixlight_context *other = context;
    const mixlight_open_options device = {.size = sizeof device, .device = "no such device"};
    assert_fails(mixlight_open(&device, &other), MIXLIGHT_DEVICE_FAILURE, "no such device");
    assert_null(other);
    assert_fails(mixlight_load(context, broken_scene(), NULL, &scene), MIXLIGHT_BAD_INPUT,
                 "broken.json:2:1");
    assert_fails(mixlight_load(NULL, quick_scene(), NULL, &scene), MIXLIGHT_BAD_USAGE, "context");
    const mixlight_load_options mode = {.size = sizeof mode, .mode = "shadowmsk"};
    assert_fails(mixlight_load(context, quick_scene(), &mode, &scene), MIXLIGHT_BAD_USAGE,
                 "did you mean \"shadowmask\"");
    assert_fails(mixlight_bake(NULL, NULL), MIXLIGHT_BAD_USAGE, "scene is NULL");

    scene = baked(quick_scene(), NULL);
    assert_fails(bake(scene, 6), MIXLIGHT_BAD_USAGE, "0x6");
    assert_fails(render_at(scene, NAN, &LINEAR), MIXLIGHT_BAD_USAGE, "seconds");
    assert_fails(render_at(scene, 0, NULL), MIXLIGHT_BAD_USAGE, "frame is NULL");
    const struct {
        mixlight_image frame;
        const char *message;
    } frames[] = {{{0, 1, 1, 4, 0, rgb, NULL}, "sizeof"},
                  {{sizeof LINEAR, 0, 1, 4, 0, rgb, NULL}, "0 x 1"},
                  {{sizeof LINEAR, 1, 20000, 4, 0, rgb, NULL}, "16384"},
                  {{sizeof LINEAR, 1, 1, 3, 0, rgb, NULL}, "4 channels of bytes"},
                  {{sizeof LINEAR, 1, 1, 3, 2, rgb, NULL}, "type"},
                  {{sizeof LINEAR, 1, 1, 4, 0, NULL, NULL}, "pixels"}};
    for (size_t i = 0; i < COUNT_OF(frames); i++)
        assert_fails(render_at(scene, 0, &frames[i].frame), MIXLIGHT_BAD_USAGE, frames[i].message);
    mixlight_unload(scene);
}

static void structs_of_earlier_and_later_versions_are_understood(void **state)
{
    (void)state;
    mixlight_scene *scene = baked(quick_scene(), NULL);
    struct {
        mixlight_render_options known;
        uint64_t added;
    } later = {{.size = sizeof later, .seconds = 2}, 0};
    require_done(mixlight_render(scene, &later.known, &LINEAR));
    assert_all_near(0.5f);
    later.added = 1;
    assert_fails(mixlight_render(scene, &later.known, &LINEAR), MIXLIGHT_BAD_USAGE, "later");
    later.known.size = offsetof(mixlight_render_options, seconds);
    require_done(mixlight_render(scene, &later.known, &LINEAR));
    assert_all_near(0.0f);
    mixlight_unload(scene);
}

static const char MANIFEST[] =
    "{\"version\": 1, \"width\": 12, \"height\": 7, \"normal_encoding\": \"signed\","
    " \"images\": {\"depth\": \"z\", \"normal\": \"n\", \"diffuse\": \"d\"},"
    " \"shadow_images\": {\"sun\": \"s\"},"
    " \"camera\": {\"position\": [0, 2, 0], \"target\": [0, 0, 0], \"up\": [0, 0, -1]},"
    " \"lighting\": {\"mode\": \"baked_indirect\", \"brdf\": \"lambert\", \"sky\": \"sky\"},"
    " \"lights\": [{\"name\": \"sun\", \"direction\": [3, -4, 0]}]}";

static void a_gbuffer_in_memory_is_lit_by_the_formula(void **state)
{
    (void)state;
    /* The first pixel is sky, and the second is in shadow. */
    float depth[PIXELS], normal[PIXELS][3] = {{0}}, sky[2] = {0.125f, 0.125f};
    uint8_t diffuse[PIXELS][3] = {{0}}, shadow[PIXELS];
    for (size_t i = 0; i < PIXELS; i++) {
        depth[i] = i == 0 ? 0 : 2;
        normal[i][1] = 1;
        diffuse[i][0] = 255;
        diffuse[i][1] = 188;
        shadow[i] = i == 1 ? 0 : 255;
    }
    mixlight_image images[] = {{sizeof LINEAR, WIDTH, HEIGHT, 1, MIXLIGHT_FLOATS, depth, "z"},
                               {sizeof LINEAR, WIDTH, HEIGHT, 3, MIXLIGHT_FLOATS, normal, "n"},
                               {sizeof LINEAR, WIDTH, HEIGHT, 3, MIXLIGHT_BYTES, diffuse, "d"},
                               {sizeof LINEAR, 2, 1, 1, MIXLIGHT_FLOATS, sky, "sky"},
                               {sizeof LINEAR, WIDTH, HEIGHT, 1, MIXLIGHT_BYTES, shadow, "s"}};
    require_done(mixlight_shade(context, MANIFEST, images, 5, &LINEAR));
    assert_near3(vec3_load(rgb), vec3_splat(0.125f), 0.002);
    assert_near3(vec3_load(rgb + 3), vec3_splat(0), 0.002);
    /* The cosine is 4/5, and 188 in sRGB is 0.503. */
    for (size_t i = 2; i < PIXELS; i++)
        assert_near3(vec3_load(rgb + 3 * i), ((Vec3){0.8f, 0.8f * 0.503f, 0}), 0.003);

    assert_fails(mixlight_shade(context, MANIFEST, images, 4, &LINEAR), MIXLIGHT_BAD_INPUT,
                 "shadow_images.sun: none of the images given is named \"s\"");
    mixlight_image small = LINEAR;
    small.height = 6;
    assert_fails(mixlight_shade(context, MANIFEST, images, 5, &small), MIXLIGHT_BAD_USAGE,
                 "12 x 6");
    images[1].height = 6;
    assert_fails(mixlight_shade(context, MANIFEST, images, 5, &LINEAR), MIXLIGHT_BAD_INPUT,
                 "images.normal: n is 12 x 6");
    images[1].name = "z";
    assert_fails(mixlight_shade(context, MANIFEST, images, 5, &LINEAR), MIXLIGHT_BAD_USAGE,
                 "images[1]: an earlier image");
}

static void *fail_elsewhere(void *unused)
{
    mixlight_bake(NULL, NULL);
    return unused;
}

static void a_scene_outlives_its_context_and_an_error_keeps_to_its_thread(void **state)
{
    (void)state;
    mixlight_context *other;
    mixlight_scene *scene;
    require_done(mixlight_open(NULL, &other));
    require_done(mixlight_load(other, quick_scene(), NULL, &scene));
    require(mixlight_seconds(other, "load") > 0 && mixlight_seconds(other, "frame") == -1);
    mixlight_close(other);
    require_done(bake(scene, 0));
    mixlight_unload(scene);

    assert_fails(mixlight_open(NULL, NULL), MIXLIGHT_BAD_USAGE, "context is NULL");
    pthread_t thread;
    require(pthread_create(&thread, NULL, fail_elsewhere, NULL) == 0);
    pthread_join(thread, NULL);
    assert_contains(mixlight_error(), "context is NULL");
}

static void the_callers_locale_holds_in_callbacks_alone(void **state)
{
    (void)state;
    use_comma_locale();
    mixlight_scene *scene =
        baked(scratch_write_json(
                  "buried.json",
                  "{'bake': {'texels_per_unit': 2, 'samples': 4, 'probes': [[0.25, 0, 0]]},"
                  " 'lighting': {'ambient': 1}, 'objects': [{'mesh': 'box'}]}"),
              NULL);
    assert_contains(heard.warnings, "(0.25, 0, 0)");
    assert_int_equal(heard.decimal_point, ',');
    assert_string_equal(localeconv()->decimal_point, ",");
    mixlight_unload(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_follow_the_time_the_size_and_the_type),
        cmocka_unit_test(the_mode_can_be_replaced),
        cmocka_unit_test(final_quality_smooths_edges_unless_told_otherwise),
        cmocka_unit_test(steps_are_timed_and_a_stored_bake_takes_no_time),
        cmocka_unit_test(a_cancelled_or_failed_call_leaves_the_scene_usable),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(structs_of_earlier_and_later_versions_are_understood),
        cmocka_unit_test(a_gbuffer_in_memory_is_lit_by_the_formula),
        cmocka_unit_test(a_scene_outlives_its_context_and_an_error_keeps_to_its_thread),
        cmocka_unit_test(the_callers_locale_holds_in_callbacks_alone),
    };
    return cmocka_run_group_tests(tests, open_context, close_context);
}
