/* Frames under realtime GI, and the transport that is stored for them. */
#include "common/views.h"
#include "export/export.h"
#include "formats/image_write.h"
#include "support/baked.h"
#include "support/program.h"
#include "support/shot.h"
#include "support/test_device.h"

#include <stdio.h>
#include <string.h>

#define FEW_PROBES "'probes': [[0, 0.5, 0]]"

static Shot *shoot_small(const char *path, RenderOptions options)
{
    options.width = options.height = 48;
    return shoot(test_device(0), path, options);
}

static bool same_pixels(const Shot *a, const Shot *b) { return shot_difference(a, b) == 0; }

/* Within a closed room of albedo a whose walls all emit E, every surface shows the series
 * E (1 + a + a^2 ...), one term for the emission and one more for each of the bounces + 1 arrivals.
 */
static const char *furnace(const char *lighting, const char *emission, const char *walls)
{
    return scratch_write_json(
        "furnace.json",
        "{'camera': {'position': [0, 0, 0.9], 'target': [0, 0, -1], 'fov': 80},"
        " 'lighting': {'brdf': 'lambert', 'realtime_gi': true, %s},"
        " 'bake': {'texels_per_unit': 4, 'samples': 16, 'bounces': 2, 'probes': [[0, 0, 0]]},"
        " 'materials': {'wall': {'albedo': 0.5, %s}, 'white': {'albedo': 1}},"
        " 'objects': [{'mesh': '%s', 'scale': 2, 'material': 'wall' %s},"
        "             {'mesh': 'box', 'scale': 0.3, 'material': 'white', 'static': false}]}",
        lighting, emission, scratch_inward_cube(), walls);
}

static void assert_furnace(const Shot *shot, float emission)
{
    const float arriving = emission * (1 + 0.5f + 0.25f);
    assert_near3(shot_at(shot, (Vec3){0.8f, 0.6f, -1}), vec3_splat(emission + 0.5f * arriving),
                 0.03 * arriving);
    assert_near3(shot_at(shot, (Vec3){0, 0, 0.15f}), vec3_splat(arriving), 0.05 * arriving);
}

static const char *const LIGHTINGS[] = {"'mode': 'baked_indirect'", "'mode': 'shadowmask'",
                                        "'mode': 'distance_shadowmask'", "'mode': 'subtractive'",
                                        "'mode': 'subtractive', 'profile': 'urp'"};
#define RISING "'emission': 5, 'keys': [{'time': 0, 'emission': 1}, {'time': 2, 'emission': 3}]"

static void emission_counts_once_in_every_mode_with_keys_or_without(void **state)
{
    (void)state;
    for (size_t i = 0; i < sizeof LIGHTINGS / sizeof *LIGHTINGS; i++) {
        Shot *shot = shoot_small(furnace(LIGHTINGS[i], RISING, ""), (RenderOptions){0});
        assert_furnace(shot, 1);
        shot_redraw(shot, 1);
        assert_furnace(shot, 2);
        assert_furnace(shoot_small(furnace(LIGHTINGS[i], "'emission': 1", ""), (RenderOptions){0}),
                       1);
    }
}

static void surfaces_without_a_lightmap_bounce_light_too(void **state)
{
    (void)state;
    assert_furnace(
        shoot_small(furnace(LIGHTINGS[0], RISING, ", 'probe_lit': true"), (RenderOptions){0}), 1);
}

/* So many spheres are instanced. They emit and reflect as the walls do, which changes nothing. */
static void instances_bounce_and_emit_light_too(void **state)
{
    (void)state;
    char walls[70 * 128] = "";
    for (int i = 0; i < 70; i++)
        snprintf(strchr(walls, 0), 128,
                 "}, {'mesh': 'sphere', 'scale': 0.2, 'position': [%g, %g, -0.6], 'material':"
                 " 'wall', 'probe_lit': true",
                 0.11 * (i % 10) - 0.85, 0.25 * (i % 7) - 0.85);
    assert_furnace(shoot_small(furnace(LIGHTINGS[0], RISING, walls), (RenderOptions){0}), 1);
}

/* A floor and a wall, with a dynamic box before them. */
static const char *corner(const char *lighting, const char *lights)
{
    return scratch_write_json(
        "corner.json",
        "{'camera': {'position': [2, 1.5, 3], 'target': [0, 0.7, -1], 'fov': 40},"
        " 'lighting': {'brdf': 'lambert', 'shadow_resolution': 128, %s},"
        " 'bake': {'texels_per_unit': 6, 'samples': 32, 'bounces': 2, " FEW_PROBES "},"
        " 'materials': {'red': {'albedo': [0.9, 0.3, 0.2]}},"
        " 'objects': [{'mesh': 'plane', 'scale': 4, 'material': 'red'},"
        "             {'mesh': 'box', 'position': [0, 1, -1.5], 'scale': [4, 2, 0.2]},"
        "             {'mesh': 'box', 'position': [0, 0.5, 0], 'scale': 0.4, 'static': false}],"
        " 'lights': [%s]}",
        lighting, lights);
}

#define SUN(mode) "{'mode': '" mode "', 'direction': [0.2, -1, 0.05]}"
#define LAMP(mode) "{'mode': '" mode "', 'position': [1, 1, 0], 'intensity': 2, 'shadows': 'none'}"
#define GI "'realtime_gi': true, "
#define MOVING_SUN                                                                                 \
    "{'mode': 'realtime', 'keys': [{'time': 0, 'direction': [1, -1, 0]},"                          \
    " {'time': 2, 'direction': [-1, -1, -1], 'color': [1, 0.5, 0]}]}"
#define DUSK "'ambient': 1, 'keys': [{'time': 0, 'ambient': 0.5}, {'time': 2, 'ambient': 0.1}]"

static void a_still_light_bounces_as_if_it_were_mixed(void **state)
{
    (void)state;
    const char *const mode = "'mode': 'baked_indirect', 'ambient': 0";
    const char *const with_gi = GI "'mode': 'baked_indirect', 'ambient': 0";
    const RenderOptions lit = {0};
    const Shot *mixed = shoot_small(corner(mode, SUN("mixed") "," LAMP("mixed")), lit);
    const Shot *plain = shoot_small(corner(mode, SUN("realtime") "," LAMP("realtime")), lit);
    assert_between(shot_difference(plain, mixed), 0.1, 1);
    const char *const mixtures[] = {SUN("realtime") "," LAMP("realtime"),
                                    SUN("mixed") "," LAMP("realtime")};
    for (int i = 0; i < 2; i++) {
        const Shot *shot = shoot_small(corner(with_gi, mixtures[i]), lit);
        assert_between(shot_difference(shot, mixed), 0, 0.03);
        const Vec3 on_box = {0, 0.5f, 0.2f};
        assert_near3(shot_at(shot, on_box), shot_at(mixed, on_box), 0.04);
    }
    assert_true(
        same_pixels(shoot_small(corner(with_gi, SUN("mixed") "," LAMP("mixed")), lit), mixed));
}

static void a_keyed_sky_lights_as_a_baked_one_of_that_moment(void **state)
{
    (void)state;
    Error err;
    float rgb[8 * 4 * 3];
    for (size_t i = 0; i < 8 * 4 * 3; i++)
        rgb[i] = i / 3 == 8 + 6 ? 9.0f : 0.2f;
    require_ok(image_write_linear(scratch_path("sky.pfm"), &(FloatImage){8, 4, rgb}, &err), err);
    const char *const skies[][2] = {
        {GI DUSK, "'ambient': 0.3"},
        {GI "'sky': {'image': 'sky.pfm', 'intensity': 0, 'rotation': 30},"
            " 'keys': [{'time': 0, 'sky_intensity': 1}, {'time': 2, 'sky_intensity': 0}]",
         "'sky': {'image': 'sky.pfm', 'intensity': 0.5, 'rotation': 30}"}};
    for (int i = 0; i < 2; i++) {
        Shot *keyed = shoot_small(corner(skies[i][0], ""), (RenderOptions){0});
        const Shot *baked = shoot_small(corner(skies[i][1], ""), (RenderOptions){0});
        shot_redraw(keyed, 1);
        assert_between(shot_difference(keyed, baked), 0, 0.05);
        assert_near3(shot_pixel(keyed, 47, 0), shot_pixel(baked, 47, 0), 1e-3);
    }
}

static void a_frame_depends_on_its_time_alone_on_either_path_and_any_width(void **state)
{
    (void)state;
    const char *path = corner(GI DUSK, MOVING_SUN);
    Shot *straight = shoot_small(path, (RenderOptions){0});
    Shot *winding = shoot_small(path, (RenderOptions){0});
    shot_redraw(straight, 1);
    assert_between(shot_difference(winding, straight), 0.1, 10);
    const double times[] = {2, 3, 0.5, 1, 1};
    for (int i = 0; i < 5; i++)
        shot_redraw(winding, times[i]);
    assert_true(same_pixels(winding, straight));
    Shot *others[] = {shoot_small(path, (RenderOptions){.path = PATH_FORWARD}),
                      shoot(test_device(1), path, (RenderOptions){.width = 48, .height = 48})};
    for (int i = 0; i < 2; i++) {
        shot_redraw(others[i], 1);
        assert_between(shot_difference(others[i], straight), 0, 0.01);
    }
}

static const char *sealed_room(const char *camera)
{
    return scratch_write_json(
        "sealed.json",
        "{'camera': {%s},"
        " 'lighting': {'brdf': 'lambert', " GI DUSK "},"
        " 'bake': {'texels_per_unit': 3, 'samples': 4, " FEW_PROBES "},"
        " 'objects': [{'mesh': 'plane', 'scale': 7, 'rotation': [0, 25, 0]},"
        "             {'mesh': 'box', 'position': [-1.6, 1, 0], 'scale': [0.02, 2.4, 4]},"
        "             {'mesh': 'box', 'position': [1.6, 1, 0], 'scale': [0.02, 2.4, 4]},"
        "             {'mesh': 'box', 'position': [0, 1, -1.7], 'scale': [4, 2.4, 0.02]},"
        "             {'mesh': 'box', 'position': [0, 1, 1.7], 'scale': [4, 2.4, 0.02]},"
        "             {'mesh': 'box', 'position': [0, 2, 0], 'scale': [4, 0.02, 4]}],"
        " 'lights': [" MOVING_SUN "]}",
        camera);
}

static void thin_walls_let_no_light_in_and_no_darkness_out(void **state)
{
    (void)state;
    /* Half a sky of 0.5 reaches the foot of the wall, and a texel is two thirds of a unit. */
    const Shot *outside =
        shoot_small(sealed_room("'position': [4, 4, 0], 'target': [1.8, 0, 0], 'fov': 30"),
                    (RenderOptions){.view = VIEW_REALTIME_LIGHTMAP});
    for (int i = -4; i <= 4; i++)
        assert_between(shot_at(outside, (Vec3){1.85f, 0, 0.25f * i}).z, 0.2, 1);
    const Shot *shot =
        shoot_small(sealed_room("'position': [1, 1.5, 1], 'target': [-1, 0.3, -1], 'fov': 100"),
                    (RenderOptions){0});
    for (uint32_t i = 0; i < 48 * 48; i++)
        assert_near3(shot_pixel(shot, i % 48, i / 48), vec3_splat(0), 1e-3);
}

/* A black sheet, which the camera sees through from behind, hangs over half of the floor. The
 * sunlit wall has a radiance of 1 and fills over a quarter of what the open floor sees. Under the
 * sheet, at three times its height from its edge, no more than an endless slit shows. A texel is
 * half a unit. */
static void smoothing_carries_no_light_under_a_low_sheet(void **state)
{
    (void)state;
    const Shot *shot = shoot_small(
        scratch_write_json(
            "sheet.json",
            "{'camera': {'position': [0, 5, 0.1], 'target': [0, 0, 0], 'fov': 40},"
            " 'lighting': {'brdf': 'lambert', " GI "'ambient': 0},"
            " 'bake': {'texels_per_unit': 4, 'samples': 32, 'bounces': 1, " FEW_PROBES "},"
            " 'materials': {'black': {'albedo': 0}, 'white': {'albedo': 1}},"
            " 'objects': [{'mesh': 'plane', 'scale': 4},"
            "             {'mesh': 'plane', 'position': [1.25, 0.25, 0], 'scale': [3, 1, 5],"
            "              'rotation': [180, 0, 0], 'material': 'black'},"
            "             {'mesh': 'plane', 'position': [-2, 4, 0], 'scale': 8,"
            "              'rotation': [0, 0, -90], 'material': 'white'}],"
            " 'lights': [{'mode': 'realtime', 'direction': [-1, 0, 0], 'shadows': 'none'}]}"),
        (RenderOptions){.view = VIEW_REALTIME_LIGHTMAP});
    for (int i = -2; i <= 2; i++) {
        assert_between(shot_at(shot, (Vec3){-0.75f, 0, 0.5f * i}).x, 0.25, 0.5);
        assert_between(shot_at(shot, (Vec3){0.5f, 0, 0.5f * i}).x, 0, (1 - 3 / sqrt(10)) / 2);
    }
}

/* The ledge lies deep in the wall and sticks out by a thirtieth of a texel. Both are black, and the
 * wall hides half of the sky. */
static void a_ledge_that_barely_sticks_out_of_a_wall_is_lit(void **state)
{
    (void)state;
    const Shot *shot = shoot_small(
        scratch_write_json(
            "ledge.json",
            "{'camera': {'position': [0, 1.3, 0.825], 'target': [0, 1.1, 0.512], 'fov': 8, "
            "'near': 0.1}, 'lighting': {'brdf': 'lambert', " GI DUSK "},"
            " 'bake': {'texels_per_unit': 3, 'samples': 16, " FEW_PROBES "},"
            " 'materials': {'black': {'albedo': 0}},"
            " 'objects': [{'mesh': 'box', 'position': [0, 2, 0], 'scale': [8, 4, 1], "
            "'material': 'black'},"
            "             {'mesh': 'box', 'position': [0, 1, 0.175], 'scale': [2, 0.2, 0.7], "
            "'material': 'black'}]}"),
        (RenderOptions){.view = VIEW_REALTIME_LIGHTMAP});
    for (int i = 1; i < 5; i++)
        assert_near3(shot_at(shot, (Vec3){0, 1.1f, 0.5f + 0.005f * i}), vec3_splat(0.25f), 0.03);
}

static void folders_exports_views_and_references_show_the_same_moment(void **state)
{
    (void)state;
    const char *path = corner(GI DUSK, MOVING_SUN), *bakes = scratch_path("bakes");
    Shot *shot = shoot_small(path, (RenderOptions){0});
    shot_redraw(shot, 1);

    Error err;
    require_ok(export_bake(scratch_path("export"), &shot->scene, &shot->bake, NULL, &err), err);
    Shot *exported = shoot_small(scratch_path("export/scene.json"), (RenderOptions){0});
    shot_redraw(exported, 1);
    assert_between(shot_difference(exported, shot), 0, 0.03);

    Shot *traced = shoot_small(path, (RenderOptions){.is_reference = true, .samples = 32});
    shot_redraw(traced, 1);
    assert_between(shot_difference(shot, traced), 0, 0.15);
    assert_near3(shot_pixel(traced, 47, 0), vec3_splat(0.3f), 1e-3);

    const char *frame = scratch_path("frame.pfm"), *relit = scratch_path("relit.pfm");
    require_exit(run_mixlight("render", path, "--bake", bakes, "--size", "32x32", "--frames", "1-1",
                              "--fps", "1", "--gbuffer-out", scratch_path("gbuffer"), "-o", frame),
                 0);
    require_exit(run_mixlight("shade", scratch_path("gbuffer"), "-o", relit), 0);
    assert_true(same_files(frame, relit));

    /* Nothing but the sky lights the open floor, but for a little from the wall. */
    const Shot *coarse =
        shoot_small(corner(GI DUSK, ""), (RenderOptions){.view = VIEW_REALTIME_LIGHTMAP});
    assert_near3(shot_at(coarse, (Vec3){0.9f, 0, 0}), vec3_splat(0.46f), 0.04);
    assert_near3(shot_at(coarse, (Vec3){0, 0.5f, 0.2f}), vec3_splat(0), 0);
    const Shot *charts =
        shoot_small(corner(GI DUSK, ""), (RenderOptions){.view = VIEW_REALTIME_CHARTS});
    const Vec3 floor = vec3_normalize(shot_at(charts, (Vec3){0.9f, 0, 0}));
    assert_near3(vec3_normalize(shot_at(charts, (Vec3){0.7f, 0, -0.9f})), floor, 0.01);
    assert_between(vec3_distance(vec3_normalize(shot_at(charts, (Vec3){0, 1.2f, -1.4f})), floor),
                   0.05, 2);
}

static void an_export_keeps_each_objects_coarse_density_and_merging(void **state)
{
    (void)state;
    Error err;
    const Baked *original = baked_finish(
        baked_load(scratch_write_json(
            "lawn.json", "{'lighting': {" GI DUSK "}, 'bake': {'texels_per_unit': 4, 'samples': 4,"
                         " 'realtime_texels_per_unit': 2, " FEW_PROBES "},"
                         " 'objects': [{'mesh': 'plane', 'scale': 20, 'lightmap_scale': 0.1},"
                         "  {'mesh': 'box', 'merge_realtime_charts': true}, {'mesh': 'box'}]}")),
        (BakeOptions){0});
    require_ok(export_bake(scratch_path("lawn"), &original->scene, &original->bake, NULL, &err),
               err);
    const Scene *exported = &baked_load(scratch_path("lawn/scene.json"))->scene;
    assert_int_equal(exported->instance_count, 3);
    for (size_t i = 0; i < 3; i++) {
        assert_true(exported->instances[i].lightmap_scale == (i == 0 ? 0.1f : 1.0f));
        assert_int_equal(exported->instances[i].merges_realtime_charts, i == 1);
    }
}

static Hash key_of(const char *lighting, const char *lights)
{
    return shoot_small(corner(lighting, lights), (RenderOptions){0})->bake.key;
}

static void the_key_leaves_out_what_changes_at_run_time(void **state)
{
    (void)state;
    const Hash key = key_of(GI DUSK, MOVING_SUN);
    assert_true(
        hash_equal(key, key_of(GI "'keys': [{'time': 9, 'ambient': 7}]", LAMP("realtime"))));
    assert_false(hash_equal(key, key_of(GI "'ambient': 0", "")));
    assert_false(hash_equal(key_of(GI "'ambient': 0", ""), key_of("'ambient': 0", "")));
}

static void shards_and_short_launches_store_the_same_bytes(void **state)
{
    (void)state;
    Error err;
    const char *path = corner(GI DUSK, SUN("mixed"));
    const Baked *whole =
        baked_finish(baked_load(path), (BakeOptions){.folder = scratch_path("whole")});
    BakeOptions split = {.folder = scratch_path("split"), .tuning.launch_rays = 5000};
    for (uint32_t i = 0; i < 2; i++)
        require_ok(bake_shard(test_device(0), &whole->scene, &split, i, 2, &(BakeOutcome){0}, &err),
                   err);
    split.merge = true;
    const Baked *merged = baked_finish(baked_load(path), split);
    assert_int_equal(merged->outcome.merged_parts, 2);
    assert_true(same_files(whole->outcome.path, merged->outcome.path));
}

#define render_dusk(frames, folder, ...)                                                           \
    require_exit(run_mixlight("render", corner(GI DUSK, MOVING_SUN), "--bake",                     \
                              scratch_path("bakes"), "--size", "16x16", "--fps", "2", "--frames",  \
                              frames, "-o", scratch_path(folder "/%d.pfm"), __VA_ARGS__),          \
                 0)

static void a_shard_and_a_resumed_run_give_the_frames_of_one_run(void **state)
{
    (void)state;
    render_dusk("0-3", "straight", "--quiet");
    render_dusk("0-3", "pieced", "--shard", "1/2");
    assert_contains(render_dusk("0-3", "pieced", "--resume").out, "2 rendered, 2 kept");
    assert_true(same_folders(scratch_path("straight"), scratch_path("pieced")));
    assert_false(same_files(scratch_path("pieced/1.pfm"), scratch_path("pieced/2.pfm")));
}

#define GI_TEST(test) cmocka_unit_test_teardown(test, free_shots)

int main(void)
{
    const struct CMUnitTest tests[] = {
        GI_TEST(emission_counts_once_in_every_mode_with_keys_or_without),
        GI_TEST(surfaces_without_a_lightmap_bounce_light_too),
        GI_TEST(instances_bounce_and_emit_light_too),
        GI_TEST(a_still_light_bounces_as_if_it_were_mixed),
        GI_TEST(a_keyed_sky_lights_as_a_baked_one_of_that_moment),
        GI_TEST(a_frame_depends_on_its_time_alone_on_either_path_and_any_width),
        GI_TEST(thin_walls_let_no_light_in_and_no_darkness_out),
        GI_TEST(smoothing_carries_no_light_under_a_low_sheet),
        GI_TEST(a_ledge_that_barely_sticks_out_of_a_wall_is_lit),
        GI_TEST(folders_exports_views_and_references_show_the_same_moment),
        GI_TEST(the_key_leaves_out_what_changes_at_run_time),
        GI_TEST(a_shard_and_a_resumed_run_give_the_frames_of_one_run),
        BAKE_TEST(an_export_keeps_each_objects_coarse_density_and_merging),
        BAKE_TEST(shards_and_short_launches_store_the_same_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
