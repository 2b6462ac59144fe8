/* Multisampled edges. */
#include "common/views.h"
#include "support/rows.h"
#include "support/scratch.h"
#include "support/shot.h"
#include "support/test_device.h"

/* Pixels are 1 wide. A pane that glows with 1000 covers the black frame up to `edge`. */
static const char *glowing_pane(float edge, const char *material)
{
    return scratch_write_json(
        "pane.json",
        "{'camera': {'position': [0, 0, 5], 'target': [0, 0, 0], 'orthographic_size': 4},"
        " 'lighting': {'ambient': 0}, 'materials': {'glow': {'albedo': 0, 'emission': 1000%s}},"
        " 'objects': [{'mesh': 'plane', 'position': [%.9g, 0, 0], 'rotation': [90, 0, 0], "
        "'scale': 10, 'material': 'glow', 'static': false}]}",
        material, edge - 9);
}

/* Each sample has a column of the pixel to itself, so an upright edge has as many steps as that. */
static void a_bright_edge_has_the_light_of_its_coverage(void **state)
{
    for (uint32_t count = 4; count <= 8; count += 4)
        for (uint32_t step = 0; step < count; step++) {
            const float share = (float)step / (float)count, alpha = step % 2 ? 0.5f : 1;
            const Shot *shot = shoot(
                state_device(state),
                glowing_pane(4 + share, step % 2 ? ", 'alpha': 0.5, 'alpha_mode': 'blend'" : ""),
                (RenderOptions){.width = 8, .height = 8, .antialias = count});
            for (uint32_t x = 0; x < 8; x++)
                assert_near(shot_pixel(shot, x, 3).x,
                            1000 * alpha *
                                (x < 4    ? 1
                                 : x == 4 ? share
                                          : 0),
                            0.5);
            free_shots(state);
        }
}

/* Six small lamps turn on light culling. */
static const char *yard(MixedMode mode)
{
#define LAMP(x)                                                                                    \
    ", {'position': [" #x ", 0.4, 2], 'range': 2, 'mode': 'realtime', 'shadows': 'none'}"
    return scratch_write_json(
        "yard.json",
        "{'camera': {'position': [3, 2, 5], 'target': [0, 0.5, 0], 'fov': 40},"
        " 'lighting': {'mode': '%s', 'ambient': [0.2, 0.3, 0.4], 'shadow_resolution': 128, "
        "'reflections': 'sky'},"
        " 'bake': {'texels_per_unit': 3, 'samples': 16, 'bounces': 1, 'probe_spacing': 3},"
        " 'materials': {'dark': {'albedo': 0.05}, 'film': {'albedo': [1, 0, 0], 'alpha': 0.6, "
        "'alpha_mode': 'blend'}},"
        " 'objects': [{'mesh': 'plane', 'scale': 6}, {'mesh': 'box', 'position': [-1, 1, 0], "
        "'scale': [1, 2, 1], 'rotation': [0, 10, 5]},"
        "   {'mesh': 'box', 'position': [0, 0.6, 1], 'material': 'film', 'static': false, "
        "'cast_shadows': false},"
        "   {'mesh': 'sphere', 'position': [1, 0.5, 0], 'material': 'dark', 'keys': [{'time': 0, "
        "'position': [1, 0.5, 0]}, {'time': 1, 'position': [2, 1, 3]}]}],"
        " 'lights': [{'direction': [-1, -1.5, -0.3]}" LAMP(-2) LAMP(-1) LAMP(0) LAMP(1)
            LAMP(2) "]}",
        MIXED_MODE_NAMES[mode]);
}

static void four_samples_are_as_near_the_truth_as_supersampling(void **state)
{
    for (int variant = 0; variant < 8; variant++) {
        const char *scene = yard(variant / 2);
        RenderOptions options = {
            .width = 70, .height = 50, .path = variant % 2 ? PATH_FORWARD : PATH_DEFERRED};
        const Shot *plain = shoot(state_device(state), scene, options);
        options.supersampling = 2;
        const Shot *supersampled = shoot(state_device(state), scene, options);
        options.supersampling = 8;
        const Shot *truth = shoot(state_device(state), scene, options);
        options.supersampling = 1;
        options.antialias = 4;
        const Shot *multisampled = shoot(state_device(state), scene, options);
        /* Edges are where multisampling has anything to do; it leaves shadows as they are. */
        double errors[3] = {0};
        const Shot *shots[3] = {plain, supersampled, multisampled};
        for (size_t i = 0; i < (size_t)options.width * options.height * 3; i++)
            for (int k = 0; k < 3 && multisampled->image.rgb[i] != plain->image.rgb[i]; k++)
                errors[k] += fabsf(shots[k]->image.rgb[i] - truth->image.rgb[i]);
        assert_between(errors[2], 0, errors[1]);
        assert_between(errors[2], 0, errors[0] / 2);
        assert_between(shot_difference(multisampled, truth), 0, shot_difference(plain, truth) / 2);
        free_shots(state);
    }
}

static void no_sample_falls_between_triangles(void **state)
{
    const char *scene = scratch_write_json(
        "ball.json",
        "{'camera': {'position': [0.1, 0.2, 2], 'target': [0, 0, 0], 'fov': 16},"
        " 'lighting': {'ambient': 1000, 'brdf': 'lambert'}, 'materials': {'soot': {'albedo': 0}},"
        " 'objects': [{'mesh': 'sphere', 'material': 'soot', 'static': false}]}");
    const Shot *shot = shoot(state_device(state), scene, (RenderOptions){.antialias = 8});
    for (size_t i = 0; i < (size_t)shot->image.width * shot->image.height * 3; i++)
        assert_near(shot->image.rgb[i], 0, 0);
}

static void a_frame_keeps_nothing_of_the_one_before(void **state)
{
    const RenderOptions options = {.antialias = 4};
    const Shot *first = shoot(state_device(state), yard(MODE_SHADOWMASK), options);
    Shot *later = shoot(state_device(state), yard(MODE_SHADOWMASK), options);
    shot_redraw(later, 1);
    assert_between(shot_difference(later, first), 0.01, INFINITY);
    shot_redraw(later, 0);
    assert_near(shot_difference(later, first), 0, 0);
}

static void views_show_the_centres_of_pixels(void **state)
{
    const char *scene = yard(MODE_SHADOWMASK);
    assert_near(
        shot_difference(
            shoot(state_device(state), scene, (RenderOptions){.view = VIEW_DEPTH, .antialias = 4}),
            shoot(state_device(state), scene, (RenderOptions){.view = VIEW_DEPTH})),
        0, 0);
}

static void a_reference_gets_smooth_edges_too(void **state)
{
    const RenderOptions options = {
        .width = 8, .height = 8, .antialias = 4, .is_reference = true, .samples = 1};
    assert_near(shot_pixel(shoot(state_device(state), glowing_pane(4.5f, ""), options), 4, 3).x,
                500, 0.5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHOT_TEST(a_bright_edge_has_the_light_of_its_coverage),
        SHOT_TEST(four_samples_are_as_near_the_truth_as_supersampling),
        SHOT_TEST(no_sample_falls_between_triangles),
        SHOT_TEST(a_frame_keeps_nothing_of_the_one_before),
        SHOT_AT_WIDTH(views_show_the_centres_of_pixels, "native lanes", 0),
        SHOT_AT_WIDTH(a_reference_gets_smooth_edges_too, "native lanes", 0),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
