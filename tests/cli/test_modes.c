/* `modes`, and `render --reference`. */
#include "formats/image_read.h"
#include "scenes.h"

#include <stdlib.h>
#include <string.h>

/* Beyond the shadow distance, a roof keeps the sun off the left half of the view. Under the floor,
 * where they light nothing, four lamps overlap the sun and each other, and a fifth only the sun. */
static const char *distant_shadow_scene(void)
{
    return scratch_write_json(
        "<b>.json",
        "{'camera': {'position': [0, 3, 0], 'target': [0, 0, 0], 'up': [0, 0, -1], 'fov': 60},"
        " 'lighting': {'brdf': 'lambert', 'shadow_distance': 1, 'shadow_resolution': 64},"
        " 'bake': {'texels_per_unit': 12, 'samples': 4, 'bounces': 0, 'probe_spacing': 4},"
        " 'objects': [{'mesh': 'plane', 'scale': 4}, {'mesh': 'plane', 'position': [-2, 4, 0],"
        " 'scale': 4, 'probe_lit': true}], 'lights': [{'name': 'sun', 'type': 'directional'},"
        " {'name': 'a', 'type': 'point', 'position': [0, -3, 0], 'range': 1},"
        " {'name': 'b & c', 'type': 'point', 'position': [0, -3, 0], 'range': 1},"
        " {'name': 'd', 'type': 'point', 'position': [0, -3, 0], 'range': 1},"
        " {'name': '<script>', 'type': 'point', 'position': [0, -3, 0], 'range': 1},"
        " {'name': 'far', 'type': 'point', 'position': [9, -3, 0], 'range': 1}]}");
}

static ProcessResult run_modes(const char *output, const char *last_option)
{
    return require_exit(run_mixlight("modes", distant_shadow_scene(), "--size", "48x48", "--bake",
                                     scratch_path("bakes"), "-o", scratch_path(output), "--report",
                                     scratch_path("report.json"), last_option),
                        0);
}

static const Json *report(void) { return kept_json_file(scratch_path("report.json")); }

static const Json *mode_result(size_t mode)
{
    return json_at(member(member(report(), "context", JSON_OBJECT), "modes", JSON_ARRAY), mode);
}

static double figure(size_t mode, const char *key)
{
    return member(mode_result(mode), key, JSON_NUMBER)->number;
}

static double row_figure(const char *name, const char *key)
{
    return member(report_row(report(), name), key, JSON_NUMBER)->number;
}

/* Decodes the page's picture with that description. */
static Image embedded_picture(const char *page, const char *description)
{
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    static uint8_t bytes[1 << 16];
    const char *text = strstr(page, description);
    require(text && strstr(text, "base64,"));
    size_t size = 0;
    uint32_t bits = 0, held = 0;
    for (text = strstr(text, "base64,") + 7; *text && strchr(DIGITS, *text); text++) {
        bits = bits << 6 | (uint32_t)(strchr(DIGITS, *text) - DIGITS);
        if ((held += 6) >= 8 && size < sizeof bytes)
            bytes[size++] = (uint8_t)(bits >> (held -= 8));
    }
    Error err;
    Image image;
    require_ok(image_decode(description, (Span){bytes, size}, &image, &err), err);
    return image;
}

static void the_mode_that_loses_a_shadow_is_measured_mapped_and_not_chosen(void **state)
{
    (void)state;
    const ProcessResult run = run_modes("out/study.png", "--force");
    /* Baked Indirect lights both halves where the path trace lights one. */
    assert_near(figure(0, "error"), 1, 0.01);
    for (size_t mode = 1; mode < 4; mode++)
        assert_between(figure(mode, "error"), 0, 0.05);
    assert_contains(run.out, "baked_indirect         100%");
    assert_null(strstr(run.out, "Use Baked Indirect"));
    /* A mask adds four bytes to a texel's eight, and the G-buffer alone has 24 a pixel. */
    assert_true(figure(1, "baked_bytes") > figure(0, "baked_bytes"));
    assert_true(figure(1, "memory_bytes") > 24 * 48 * 48);
    assert_near(row_figure("subtractive/frame", "iterations"), 9, 0);

    const char *page = kept_text(scratch_path("out/study.html"));
    const Image map = embedded_picture(page, "Error map of Baked Indirect");
    require(map.width == 12 && map.height == 12);
    const uint8_t *too_bright = map.rgba, *right = map.rgba + 4 * 11;
    assert_between(too_bright[0] - too_bright[2], 100, 255);
    /* A step of the G-buffer's albedo is 2% of the mean: under half way to the first tint. */
    for (int channel = 0; channel < 3; channel++)
        assert_between(right[channel], 180, 255);
    Error err;
    Image sheet;
    require_ok(image_read(scratch_path("out/study.png"), &sheet, &err), err);
    /* The sheet has five panels across, and half of one is in the colour of that error. */
    size_t marked = 0;
    for (size_t i = 0; i < (size_t)sheet.width * sheet.height; i++)
        marked += memcmp(sheet.rgba + 4 * i, too_bright, 4) == 0;
    assert_between(marked / pow(sheet.width / 5.0, 2), 0.4, 0.65);
    free(sheet.rgba);
    free(map.rgba);
    require_exit(run_mixlight("compare", scratch_path("report.json")), 0);
}

static void a_light_that_fell_back_is_named_as_text_with_what_it_overlaps(void **state)
{
    (void)state;
    const ProcessResult run = run_modes("folder", NULL);
    assert_contains(run.out, "\"<script>\" fell back to baked in Shadowmask, Distance Shadowmask, "
                             "Subtractive. It overlaps \"sun\" (channel 0), \"a\" (channel 1), "
                             "\"b & c\" (channel 2), \"d\" (channel 3).");
    const char *warning = strstr(run.err, "falls back");
    assert_true(warning && !strstr(warning + 1, "falls back"));
    assert_int_equal(member(mode_result(0), "fell_back", JSON_ARRAY)->count, 0);
    const Json *fallen = json_at(member(mode_result(1), "fell_back", JSON_ARRAY), 0);
    assert_int_equal(member(fallen, "overlaps", JSON_ARRAY)->count, 4);
    const char *page = kept_text(scratch_path("folder/modes.html"));
    assert_contains(page, "&lt;script&gt;");
    assert_contains(page, "b &amp; c");
    assert_true(!strstr(page, "<script") && !strstr(page, "<b>") && !strstr(page, "http:"));
}

static void a_bake_is_timed_only_by_the_run_that_made_it(void **state)
{
    (void)state;
    assert_null(strstr(run_modes("a.html", "--force").out, "not timed"));
    assert_near(row_figure("distance_shadowmask/bake", "real_time"),
                row_figure("shadowmask/bake", "real_time"), 0);
    assert_contains(run_modes("a.html", NULL).out, "--force bakes again");
    assert_null(report_row(report(), "shadowmask/bake"));
    assert_true(member(mode_result(2), "bake_reused", JSON_BOOL)->boolean);
}

static void a_reference_needs_no_bake_and_plays_the_frames(void **state)
{
    (void)state;
    const ProcessResult run =
        require_exit(run_mixlight("render", quick_scene(), "--reference", "--samples", "3",
                                  "--size", "17x13", "--frames", "1-2", "--fps", "1", "--bake",
                                  scratch_path("none"), "-o", scratch_path("%d.exr")),
                     0);
    assert_contains(run.out, "reference, 3 samples");
    assert_int_equal(count_files(scratch_path("none")), 0);
    for (int frame = 1; frame <= 2; frame++) {
        Error err;
        FloatImage image;
        require_ok(image_read_linear(scratch_path(frame == 1 ? "1.exr" : "2.exr"), &image, &err),
                   err);
        for (size_t i = 0; i < 3 * 17 * 13; i++)
            assert_near(image.rgb[i], 0.5 * frame / 2, 1e-3);
        free(image.rgb);
    }
}

static void options_that_cannot_apply_are_refused(void **state)
{
    (void)state;
    const char *scene = quick_scene(), *out = scratch_path("x.png");
    assert_contains(require_exit(run_mixlight("render", scene, "-o", out, "--samples", "9"), 2).err,
                    "--samples is for --reference");
    assert_contains(
        require_exit(run_mixlight("render", scene, "-o", out, "--reference", "--view", "depth"), 2)
            .err,
        "--view does not apply");
    assert_contains(require_exit(run_mixlight("modes", scene, "--frames", "0-3"), 2).err,
                    "one frame");
    assert_contains(
        require_exit(run_mixlight("modes", scene, "-o", scratch_path("x.html"), "--report", out), 2)
            .err,
        "would replace");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_mode_that_loses_a_shadow_is_measured_mapped_and_not_chosen),
        cmocka_unit_test(a_light_that_fell_back_is_named_as_text_with_what_it_overlaps),
        cmocka_unit_test(a_bake_is_timed_only_by_the_run_that_made_it),
        cmocka_unit_test(a_reference_needs_no_bake_and_plays_the_frames),
        cmocka_unit_test(options_that_cannot_apply_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
