/* What probes hold, where they stand, and the light between them. */
#include "base/random.h"
#include "support/baked.h"

static const Vec3 UP = {0, 1, 0}, DOWN = {0, -1, 0};

#define QUICK "'texels_per_unit': 2, 'samples': 32"

static float occlusion_at(const Baked *baked, Vec3 position)
{
    return probes_sample(&baked->bake.probes, position).occlusion[0];
}

static void without_static_geometry_probes_hold_the_sky_and_baked_lights(void **state)
{
    (void)state;
    const Baked *baked = bake_json(
        "{'lighting': {'ambient': [0.5, 0, 0]}, 'objects': [{'mesh': 'box', 'static': false}],"
        " 'lights': [{'mode': 'baked', 'color': [0, 1, 0]}, {'mode': 'mixed'}]}");
    assert_int_equal(baked->bake.unwrap.atlas_count, 0);
    /* L2 harmonics give 17/16 of a light that they face, and 1/16 of one behind. */
    assert_near3(baked_probe_light(baked, (Vec3){40, -3, 7}, UP), ((Vec3){0.5f, 17.0f / 16, 0}),
                 2e-3);
    assert_near3(baked_probe_light(baked, (Vec3){0}, DOWN), ((Vec3){0.5f, 1.0f / 16, 0}), 2e-3);
    assert_near(occlusion_at(baked, (Vec3){0}), 1, 1e-6);

    baked = bake_json("{'bake': {" QUICK "}, 'objects': [{'mesh': 'box', 'static': false}], "
                      "'lights': [{'mode': 'baked', 'type': 'point',"
                      " 'position': [9, 3, 0], 'falloff': 'inverse_square', 'range': 1000}]}");
    assert_near(baked_probe_light(baked, (Vec3){9, 0, 0}, UP).x, 17.0 / 16 / 9, 0.008);
}

static void probes_hold_the_bounce_of_a_mixed_light_and_never_its_direct_light(void **state)
{
    (void)state;
    for (MixedMode mode = 0; mode <= MODE_SUBTRACTIVE; mode++) {
        const Baked *baked =
            bake_json("{'lighting': {'mode': '%s', 'brdf': 'lambert'}, 'bake': {'texels_per_unit': "
                      "0.02, 'bounces': 1, 'probes': [[0, 1, 0]]},"
                      " 'materials': {'red': {'albedo': [0.8, 0, 0]}}, 'objects': [{'mesh': "
                      "'plane', 'scale': 2000, 'material': 'red'}],"
                      " 'lights': [{'mode': 'mixed', 'direction': [3, -4, 0]}]}",
                      MIXED_MODE_NAMES[mode]);
        assert_near3(baked_probe_light(baked, UP, DOWN), ((Vec3){0.8f * 0.8f, 0, 0}), 0.005);
        assert_near3(baked_probe_light(baked, UP, UP), ((Vec3){0}), 0.005);
        assert_near(occlusion_at(baked, UP), mode != MODE_BAKED_INDIRECT, 1e-6);
    }
}

static void the_automatic_grid_serves_points_on_above_and_beyond_a_floor(void **state)
{
    (void)state;
    const Baked *baked =
        bake_json("{'lighting': {'ambient': 1}, 'bake': {" QUICK ", 'bounces': 0},"
                  " 'objects': [{'mesh': 'plane', 'scale': 10}], 'lights': [{'mode': 'mixed'}]}");
    const Vec3 points[] = {{0, 0, 0}, {1, 0.01f, 2}, {0, 3, 0}, {-4, 0.5f, 4}, {30, 20, -50}};
    for (int i = 0; i < 5; i++) {
        assert_near(occlusion_at(baked, points[i]), 1, 1e-3);
        assert_near(baked_probe_light(baked, points[i], UP).x, 1, 0.06);
    }
    assert_near(occlusion_at(baked, (Vec3){0, -0.1f, 0}), 0, 1e-3);
    assert_near(baked_probe_light(baked, (Vec3){0, 0.3f, 0}, DOWN).x, 0, 0.06);
}

static void occlusion_follows_a_roofs_shadow_even_on_a_vast_ground(void **state)
{
    (void)state;
    const char *const grounds[] = {"", "{'mesh': 'plane', 'scale': 2000, 'lightmap_scale': 0.01},"};
    for (int i = 0; i < 2; i++) {
        const Baked *baked = bake_json("{'bake': {" QUICK ", 'bounces': 0}, 'objects': [%s"
                                       " {'mesh': 'box', 'scale': [4, 0.1, 4], 'position': [0, 3, "
                                       "0]}], 'lights': [{'direction': [0.4, -1, 0]}]}",
                                       grounds[i]);
        assert_near(occlusion_at(baked, (Vec3){1, 0.5f, 0}), 0, 0.01);
        assert_near(occlusion_at(baked, (Vec3){0, 2.9f, 0}), 0, 0.01);
        assert_near(occlusion_at(baked, (Vec3){0, 3.1f, 0}), 1, 0.01);
        assert_near(occlusion_at(baked, (Vec3){-3, 0.5f, 0}), 1, 0.01);
    }
}

static void a_narrow_spot_is_not_dimmed_by_the_probes_beside_its_cone(void **state)
{
    (void)state;
    const Baked *baked = bake_json(
        "{'bake': {" QUICK ", 'probe_spacing': 1}, 'objects': [{'mesh': 'plane', 'scale': 12}],"
        " 'lights': [{'type': 'spot', 'position': [0, 4, 0], 'spot_angle': 10}]}");
    assert_near(occlusion_at(baked, (Vec3){0, 1, 0}), 1, 1e-3);
    assert_near(occlusion_at(baked, (Vec3){5, 1, 0}), 0, 1e-6);
}

static void a_buried_probe_is_ignored_and_light_is_continuous_past_it(void **state)
{
    (void)state;
    const Baked *baked =
        bake_json("{'lighting': {'ambient': 1, 'brdf': 'lambert'}, 'bake': {'texels_per_unit': 2, "
                  "'probe_spacing': 1},"
                  " 'materials': {'white': {'albedo': 1}}, 'objects': [{'mesh': 'plane', 'scale': "
                  "7, 'material': 'white'},"
                  " {'mesh': 'box', 'position': [0, 0.5, 0], 'material': 'white'}]}");
    assert_int_equal(probes_buried_count(&baked->bake.probes), 1);
    /* Everything is white, so the light is that of the sky everywhere. */
    for (int i = -1200; i <= 1200; i++)
        assert_near(baked_probe_light(baked, (Vec3){0.01f * i, 0.5f, 0.6f}, (Vec3){0, 0, -1}).x, 1,
                    0.05);

    baked = bake_json(
        "{'lighting': {'ambient': 1}, 'bake': {" QUICK ", 'bounces': 0, 'probe_spacing': 1},"
        " 'objects': [{'mesh': 'plane', 'scale': 7}, {'mesh': 'box', 'position': [0, 0.5, 0]}]}");
    for (int i = -1200; i < 1200; i++)
        assert_near(
            baked_probe_light(baked, (Vec3){0.01f * i, 0.5f, 0.8f}, (Vec3){0, 0, -1}).x,
            baked_probe_light(baked, (Vec3){0.01f * (i + 1), 0.5f, 0.8f}, (Vec3){0, 0, -1}).x,
            0.01);
}

static void given_probes_are_exact_at_their_places_and_buried_ones_are_reported(void **state)
{
    (void)state;
    const Baked *baked = bake_json("{'bake': {" QUICK
                                   ", 'probes': [[-2, 0, 0], [0, 2, 0], [0, -2, 0], [0.1, 0, 0]]},"
                                   " 'objects': [{'mesh': 'box'}], 'lights': [{'mode': 'mixed'}]}");
    assert_int_equal(baked->bake.probes.count, 4);
    assert_contains(baked->warnings, "(0.1, 0, 0)");
    assert_near(occlusion_at(baked, (Vec3){-2, 0, 0}), 1, 1e-5);
    assert_near(occlusion_at(baked, (Vec3){0, -2, 0}), 0, 1e-5);
    /* The origin is halfway from a lit probe to the shadowed one. */
    assert_near(occlusion_at(baked, (Vec3){0}), 0.5, 1e-5);
}

static void the_sky_outside_a_room_does_not_reach_objects_by_its_walls(void **state)
{
    (void)state;
    const Baked *baked =
        bake_json("{'lighting': {'ambient': 100}, 'bake': {" QUICK ", 'probe_spacing': 1},"
                  " 'objects': [{'mesh': '%s', 'scale': 4}]}",
                  scratch_inward_cube());
    for (int i = 0; i <= 19; i++)
        assert_near(baked_probe_light(baked, (Vec3){0.1f * i, -1.9f, 0.05f * i}, UP).x, 0, 0.01);
}

static void no_light_comes_through_a_slanted_wall(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int turn = 0; turn < 4; turn++) {
        const Vec3 degrees = {turn % 2 ? random_between(&seed, 0, 90) : 0,
                              random_between(&seed, 0, 90), 0};
        const Baked *baked = bake_json(
            "{'lighting': {'ambient': 100}, 'bake': {'texels_per_unit': 0.5, 'samples': 8,"
            " 'bounces': 0, 'probe_spacing': 1}, 'objects': [{'mesh': '%s', 'scale': [4, 3, 5],"
            " 'rotation': [%g, %g, 0]}]}",
            scratch_inward_cube(), degrees.x, degrees.y);
        for (int i = 0; i < 5000; i++) {
            /* Most of these lie close to a wall, an edge or a corner. */
            float inside[3];
            for (int axis = 0; axis < 3; axis++)
                inside[axis] = clamp_float(random_between(&seed, -0.7f, 0.7f), -0.49f, 0.49f);
            const Vec3 position =
                transform_point(&baked->scene.instances->transform, vec3_load(inside));
            assert_near(baked_probe_light(baked, position, UP).x, 0, 0.01);
        }
    }
}

/* The lamp reaches the probes at x = -2 alone. */
static void light_falls_linearly_between_given_probes(void **state)
{
    (void)state;
    const Baked *baked = bake_json(
        "{'bake': {'probes': [[-2, 1, 0], [-2, 1, 2], [2, 1, 0], [2, 1, 2]]},"
        " 'lights': [{'mode': 'baked', 'position': [-2, 3, 0], 'range': 3, 'intensity': 5}]}");
    const float whole = baked_probe_light(baked, (Vec3){-2, 1, 0}, UP).x;
    require(whole > 0.1f);
    for (int x = -1; x <= 3; x++)
        assert_near(baked_probe_light(baked, (Vec3){x, 1.5f, 0}, UP).x / whole,
                    x < 2 ? (2 - x) / 4.0 : 0, 1e-4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BAKE_TEST(without_static_geometry_probes_hold_the_sky_and_baked_lights),
        BAKE_TEST(probes_hold_the_bounce_of_a_mixed_light_and_never_its_direct_light),
        BAKE_TEST(the_automatic_grid_serves_points_on_above_and_beyond_a_floor),
        BAKE_TEST(occlusion_follows_a_roofs_shadow_even_on_a_vast_ground),
        BAKE_TEST(a_narrow_spot_is_not_dimmed_by_the_probes_beside_its_cone),
        BAKE_TEST(a_buried_probe_is_ignored_and_light_is_continuous_past_it),
        BAKE_TEST(given_probes_are_exact_at_their_places_and_buried_ones_are_reported),
        BAKE_TEST(the_sky_outside_a_room_does_not_reach_objects_by_its_walls),
        BAKE_TEST(no_light_comes_through_a_slanted_wall),
        BAKE_TEST(light_falls_linearly_between_given_probes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
