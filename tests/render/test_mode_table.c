/* Where each term comes from, for every kind of light, receiver and caster in every mode. */
#include "support/rows.h"
#include "support/scratch.h"
#include "support/shot.h"

enum { STATIC_CASTER, DYNAMIC_CASTER, NO_CASTER, CASTER_KINDS };

static const float COS_45 = 0.70710678f, SHADOW_COLOR = 0.2f, TOLERANCE = 0.006f;

/* A white floor under a sun at 45 degrees, with no sky and no bounce. Three strips lie along x, at
 * z = -6, 0 and 6: under a static caster, a dynamic one, and nothing. In each, the floor at
 * z - 1 is the static receiver, and a tile at z + 1 the dynamic one. */
static Shot *table_scene(void **state, MixedMode mode, Profile profile, LightMode light,
                         bool within, RenderPath path)
{
#define TILE(z)                                                                                    \
    "{'mesh': 'plane', 'position': [0, 0.2, " #z "], 'material': 'white', 'static': false}"
    return shoot(
        state_device(state),
        scratch_write_json(
            "table.json",
            "{'camera': {'position': [2, 20, 0], 'target': [2, 0, 0], 'up': [0, 0, -1], 'fov': 50},"
            " 'lighting': {'mode': '%s', 'profile': '%s', 'brdf': 'lambert', 'shadow_distance': "
            "%d, 'shadow_color': %g, 'shadow_resolution': 256},"
            " 'bake': {'bounces': 0, 'texels_per_unit': 3, 'samples': 16, 'probes': [[0, 0.2, -5], "
            "[0, 0.2, 1], [0, 0.2, 7]]},"
            " 'materials': {'white': {'albedo': 1}},"
            " 'objects': [{'mesh': 'plane', 'scale': 20, 'material': 'white'},"
            "   {'mesh': 'plane', 'position': [-4, 4, -6], 'scale': [4, 1, 5]},"
            "   {'mesh': 'plane', 'position': [-4, 4, 0], 'scale': [4, 1, 5], 'static': "
            "false}, " TILE(-5) ", " TILE(1) ", " TILE(
                7) "],"
                   " 'lights': [{'mode': '%s', 'direction': [1, -1, 0]}]}",
            MIXED_MODE_NAMES[mode], PROFILE_NAMES[profile], within ? 100 : 5, SHADOW_COLOR,
            LIGHT_MODE_NAMES[light]),
        (RenderOptions){.path = path});
#undef TILE
}

static float table_cell(MixedMode mode, LightMode light, bool within, int caster, bool is_dynamic)
{
    /* L2 harmonics give 1/4 + c/2 + 5/32 (3c^2 - 1) for the cosine c. */
    const float lit =
        light == LIGHT_BAKED && is_dynamic ? 0.25f + COS_45 / 2.0f + 5.0f / 64.0f : COS_45;
    if (caster == NO_CASTER)
        return lit;
    if (light == LIGHT_BAKED)
        return caster == STATIC_CASTER ? 0.0f : lit;
    const bool has_baked_shadows = light == LIGHT_MIXED && mode != MODE_BAKED_INDIRECT;
    if (caster == STATIC_CASTER)
        return within || has_baked_shadows ? 0.0f : lit;
    if (!within)
        return lit;
    return light == LIGHT_MIXED && mode == MODE_SUBTRACTIVE && !is_dynamic ? SHADOW_COLOR : 0.0f;
}

static void check_cells(void **state, MixedMode mode, Profile profile, LightMode light,
                        RenderPath path)
{
    for (int within = 0; within < 2; within++) {
        const Shot *shot = table_scene(state, mode, profile, light, within, path);
        for (int cell = 0; cell < 2 * CASTER_KINDS; cell++) {
            const int caster = cell / 2, is_dynamic = cell % 2;
            const float z = 6.0f * (float)(caster - 1) + (is_dynamic ? 1.0f : -1.0f);
            const float got = shot_at(shot, (Vec3){0, is_dynamic ? 0.2f : 0.0f, z}).y,
                        want = table_cell(mode, light, within, caster, is_dynamic);
            if (!(fabsf(got - want) <= TOLERANCE))
                check_fail(__FILE__, __LINE__,
                           "%s, %s, %s, %s light, %s the shadow distance, caster %d, %s receiver: "
                           "%g, not %g",
                           MIXED_MODE_NAMES[mode], PROFILE_NAMES[profile], PATH_NAMES[path],
                           LIGHT_MODE_NAMES[light], within ? "within" : "beyond", caster,
                           is_dynamic ? "dynamic" : "static", got, want);
        }
        free_shots(state);
    }
}

static void mixed_lights_follow_the_table_in_every_profile_and_path(void **state)
{
    for (int mode = 0; MIXED_MODE_NAMES[mode]; mode++)
        for (int profile = 0; PROFILE_NAMES[profile]; profile++) {
            check_cells(state, mode, profile, LIGHT_MIXED, PATH_DEFERRED);
            check_cells(state, mode, profile, LIGHT_MIXED, PATH_FORWARD);
        }
}

static void realtime_and_baked_lights_ignore_the_mode(void **state)
{
    for (int mode = 0; MIXED_MODE_NAMES[mode]; mode++) {
        check_cells(state, mode, PROFILE_BUILTIN2018, LIGHT_REALTIME, PATH_DEFERRED);
        check_cells(state, mode, PROFILE_BUILTIN2018, LIGHT_BAKED, PATH_DEFERRED);
    }
}

/* The sun stands over a wide floor of albedo 0.5, so its radiance is 0.5. Seen from below, two
 * small tiles just above it get that bounce and nothing else.
 */
static void bounce_reaches_both_receivers_unless_the_light_is_realtime(void **state)
{
    for (int mode = 0; MIXED_MODE_NAMES[mode]; mode++)
        for (int light = 0; LIGHT_MODE_NAMES[light]; light++) {
            const Shot *shot =
                shoot(state_device(state),
                      scratch_write_json(
                          "bounce.json",
                          "{'camera': {'position': [0, 0.1, 0], 'target': [0, 1, 0], 'up': [0, 0, "
                          "1], 'fov': 100},"
                          " 'lighting': {'mode': '%s', 'brdf': 'lambert', 'shadow_resolution': 64},"
                          " 'bake': {'bounces': 1, 'texels_per_unit': 8, 'samples': 256, 'probes': "
                          "[[0.5, 1, 0]]},"
                          " 'materials': {'white': {'albedo': 1}, 'grey': {'albedo': 0.5}},"
                          " 'objects': [{'mesh': 'plane', 'scale': 400, 'material': 'grey', "
                          "'lightmap_scale': 0.01},"
                          "   {'mesh': 'plane', 'position': [-0.5, 1, 0], 'rotation': [180, 0, 0], "
                          "'scale': 0.3, 'material': 'white', 'cast_shadows': false},"
                          "   {'mesh': 'plane', 'position': [0.5, 1, 0], 'rotation': [180, 0, 0], "
                          "'scale': 0.3, 'material': 'white', 'static': false}],"
                          " 'lights': [{'mode': '%s'}]}",
                          MIXED_MODE_NAMES[mode], LIGHT_MODE_NAMES[light]),
                      (RenderOptions){0});
            const float bounce = light == LIGHT_REALTIME ? 0.0f : 0.5f;
            /* From straight behind, a baked light rings at 1/4 - 1/2 + 5/16 in the harmonics. */
            const float ringing = light == LIGHT_BAKED ? 1.0f / 16.0f : 0.0f;
            assert_near(shot_at(shot, (Vec3){-0.5f, 1, 0}).y, bounce, 0.015);
            assert_near(shot_at(shot, (Vec3){0.5f, 1, 0}).y, bounce + ringing, 0.015);
        }
}

static Shot *lone_floor(void **state, MixedMode mode, LightMode light, const char *brdf)
{
    return shoot(
        state_device(state),
        scratch_write_json(
            "floor.json",
            "{'camera': {'position': [0, 5, 0], 'target': [0, 0, 0], 'up': [0, 0, -1], 'fov': 5},"
            " 'lighting': {'mode': '%s', 'brdf': '%s', 'ambient': 0.25, 'reflections': 'none', "
            "'shadow_resolution': 64},"
            " 'bake': {'texels_per_unit': 4, 'probes': [[0, 1, 0]]}, 'materials': {'m': {'albedo': "
            "0.5, 'smoothness': 0.5}},"
            " 'objects': [{'mesh': 'plane', 'scale': 4, 'material': 'm'}], 'lights': [{'mode': "
            "'%s', 'intensity': 2}]}",
            MIXED_MODE_NAMES[mode], brdf, LIGHT_MODE_NAMES[light]),
        (RenderOptions){.width = 32, .height = 32});
}

static void a_light_counts_once_whatever_its_mode(void **state)
{
    for (int mode = 0; MIXED_MODE_NAMES[mode]; mode++)
        for (int light = 0; LIGHT_MODE_NAMES[light]; light++)
            assert_near3(shot_at(lone_floor(state, mode, light, "lambert"), (Vec3){0}),
                         vec3_splat(0.5f * (2.0f + 0.25f)), 0.012);
}

static void only_live_light_has_a_highlight(void **state)
{
    /* Head on, GGX times pi is 1 / roughness^2 = 16, visibility is 1/4 and Fresnel 0.04. */
    const float diffuse = 0.96f * 0.5f * (2.0f + 0.25f), highlight = 2.0f * 16.0f * 0.25f * 0.04f;
    for (int mode = 0; MIXED_MODE_NAMES[mode]; mode++)
        for (int light = 0; LIGHT_MODE_NAMES[light]; light++) {
            const bool live =
                light == LIGHT_REALTIME || (light == LIGHT_MIXED && mode != MODE_SUBTRACTIVE);
            assert_near(shot_at(lone_floor(state, mode, light, "standard"), (Vec3){0}).y,
                        diffuse + (live ? highlight : 0.0f), 0.015);
        }
}

static void subtractive_gives_a_map_to_the_main_light_alone(void **state)
{
    const Shot *shot = shoot(
        state_device(state),
        scratch_write_json(
            "two.json",
            "{'camera': {'position': [0, 20, 0], 'target': [0, 0, 0], 'up': [0, 0, -1], 'fov': 40},"
            " 'lighting': {'mode': 'subtractive', 'brdf': 'lambert', 'shadow_color': 0, "
            "'shadow_resolution': 256},"
            " 'bake': {'bounces': 0, 'texels_per_unit': 1, 'probes': [[0, 1, 0]]}, 'materials': "
            "{'white': {'albedo': 1}},"
            " 'objects': [{'mesh': 'plane', 'scale': 16, 'material': 'white'},"
            "   {'mesh': 'plane', 'position': [0, 0.1, 1.5], 'scale': [14, 1, 2], 'material': "
            "'white', 'static': false},"
            "   {'mesh': 'plane', 'position': [0, 4, 0], 'scale': [2, 1, 8], 'static': false}],"
            " 'lights': [{'direction': [-1, -1, 0], 'color': [0, 2, 0], 'intensity': 0.5}, "
            "{'direction': [1, -1, 0], 'color': [1, 0, 0]}]}"),
        (RenderOptions){0});
    for (int is_dynamic = 0; is_dynamic < 2; is_dynamic++) {
        const float z = is_dynamic ? 1.5f : -1.5f;
        assert_near3(shot_at(shot, (Vec3){4, 0, z}), ((Vec3){0, COS_45, 0}), TOLERANCE);
        assert_near3(shot_at(shot, (Vec3){-4, 0, z}), ((Vec3){COS_45, COS_45, 0}), TOLERANCE);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHOT_TEST(mixed_lights_follow_the_table_in_every_profile_and_path),
        SHOT_TEST(realtime_and_baked_lights_ignore_the_mode),
        SHOT_TEST(bounce_reaches_both_receivers_unless_the_light_is_realtime),
        SHOT_TEST(a_light_counts_once_whatever_its_mode),
        SHOT_TEST(only_live_light_has_a_highlight),
        SHOT_TEST(subtractive_gives_a_map_to_the_main_light_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
