/* Baked shadows: what casts them, and their edges. */
#include "formats/image_write.h"
#include "support/baked.h"
#include "support/shot.h"
#include "support/test_device.h"

/* A floor of 8 texels per unit under a roof at height 1. */
static const char *roofed(const char *roof, const char *material, const char *lights)
{
    return scratch_write_json(
        "roofed.json",
        "{'camera': {'position': [0, 0.9, 0], 'target': [0, 0, 0], 'up': [0, 0, -1], 'fov': 100},"
        " 'lighting': {'mode': 'distance_shadowmask', 'brdf': 'lambert', 'shadow_distance': 5, "
        "'shadow_resolution': 256},"
        " 'bake': {'texels_per_unit': 8, 'bounces': 0, 'probes': [[0.3, 0.5, 0.6]]},"
        " 'materials': {'roof': {%s}, 'white': {'albedo': 1}},"
        " 'objects': [{'mesh': 'plane', 'scale': 4, 'material': 'white'}, {'mesh': 'plane', "
        "'material': 'roof', %s}],"
        " 'lights': [%s]}",
        material, roof, lights);
}

static const Baked *bake_roofed(const char *roof, const char *material, const char *lights)
{
    return baked_finish(baked_load(roofed(roof, material, lights)), (BakeOptions){0});
}

#define MIDDLE "'position': [0, 1, 0], 'scale': 2"
#define LEFT_HALF "'position': [-5, 1, 0], 'scale': 10"
#define BOTH_SUNS "{'mode': 'mixed'}, {'mode': 'baked', 'color': [1, 0, 0]}"

static void holes_of_a_cut_out_agree_in_mask_lightmap_and_realtime_shadow(void **state)
{
    Error err;
    uint8_t checker[] = {255, 255, 255, 255, 255, 255, 255, 0,
                         255, 255, 255, 0,   255, 255, 255, 255};
    require_ok(image_write_png(scratch_path("checker.png"), &(Image){2, 2, checker}, true, &err),
               err);
    const char *material =
        "'alpha_mode': 'mask', 'albedo_map': {'image': 'checker.png', 'filter': 'nearest'}";
    const Baked *baked = bake_roofed(MIDDLE, material, BOTH_SUNS);
    const Shot *shot =
        shoot(test_device(0), roofed(MIDDLE, material, "{'mode': 'realtime'}"), (RenderOptions){0});
    for (int i = 0; i < 4; i++) {
        const float x = (float)(i & 1) - 0.5f, z = (float)(i >> 1) - 0.5f, open = i == 1 || i == 2;
        assert_near(baked_on_floor(baked, x, z).mask[0], open, 1e-6);
        assert_near(baked_on_floor(baked, x, z).color.x, open, 1e-3);
        assert_near(shot_at(shot, (Vec3){x, 0, z}).x, open, 0.01);
    }
    free_shots(state);
}

static void a_blended_surface_lets_through_what_it_does_not_cover(void **state)
{
    (void)state;
    const Baked *baked = bake_roofed(MIDDLE, "'alpha_mode': 'blend', 'alpha': 0.25", BOTH_SUNS);
    assert_near(baked_on_floor(baked, 0.3f, 0.6f).mask[0], 0.75, 0.004);
    assert_near(baked_on_floor(baked, 0.3f, 0.6f).color.x, 0.75, 0.002);
    assert_near(baked->bake.probes.probes[0].light.occlusion[0], 0.75, 1e-6);
}

static void both_sides_cast_unless_the_object_or_the_light_opts_out(void **state)
{
    (void)state;
    assert_near(baked_on_floor(bake_roofed(MIDDLE ", 'rotation': [180, 0, 0]", "", BOTH_SUNS), 0, 0)
                    .mask[0],
                0, 1e-6);
    assert_near(
        baked_on_floor(bake_roofed(MIDDLE ", 'probe_lit': true", "", BOTH_SUNS), 0, 0).mask[0], 0,
        1e-6);
    const BakedLight through =
        baked_on_floor(bake_roofed(MIDDLE ", 'cast_shadows': false", "", BOTH_SUNS), 0, 0);
    assert_near(through.mask[0], 1, 1e-6);
    assert_near(through.color.x, 1, 1e-3);
    assert_near(
        baked_on_floor(bake_roofed(MIDDLE, "", "{'mode': 'baked', 'shadows': 'none'}"), 0, 0)
            .color.x,
        1, 1e-3);
}

static void a_hard_edge_is_anti_aliased_in_its_true_place(void **state)
{
    (void)state;
    /* The edge runs through the origin at 10 degrees to the texel grid. */
    const Baked *baked =
        bake_roofed("'position': [-4.924039, 1, 0.868241], 'scale': 10, 'rotation': [0, 10, 0]", "",
                    "{'mode': 'mixed'}");
    for (int row = -20; row <= 20; row++) {
        const float z = 0.05f * row;
        float lit_width = 0.0f;
        for (int i = -100; i < 100; i++)
            lit_width += 0.005f * baked_on_floor(baked, 0.005f * (i + 0.5f), z).mask[0];
        assert_near(lit_width, 0.5f - z * tanf(to_radians(10)), 0.1 / 8);
    }
}

/* The share of a disc that lies beyond a line, at `x` radii from the disc's centre. */
static float disc_share(float x) { return 0.5f + (asinf(x) + x * sqrtf(1 - x * x)) / PI; }

static void a_source_with_a_size_gives_the_penumbra_of_a_disc(void **state)
{
    (void)state;
    const Baked *sun = bake_roofed(LEFT_HALF, "", "{'mode': 'mixed', 'angle': 53.130102}");
    const Baked *lamp = bake_roofed(
        LEFT_HALF, "", "{'type': 'point', 'position': [0, 11, 0], 'range': 99, 'radius': 5}");
    for (int i = -4; i <= 4; i++) {
        assert_near(baked_on_floor(sun, 0.1f * i, 0).mask[0], disc_share(0.2f * i), 0.03);
        assert_near(baked_on_floor(lamp, 0.1f * i, 0).mask[0], disc_share(0.2f * i), 0.04);
    }
    assert_near(baked_on_floor(sun, 0.8f, 0).mask[0], 1, 1e-6);
}

static void lights_that_share_a_channel_are_zero_outside_their_volumes(void **state)
{
    (void)state;
    const Baked *baked =
        bake_roofed("'position': [1, 0.2, 0], 'scale': 0.3", "",
                    "{'type': 'point', 'position': [1, 0.4, 0], 'range': 0.95},"
                    "{'type': 'spot', 'position': [-1, 0.5, 0], 'range': 0.95, 'spot_angle': 90}");
    require(baked->bake.roles[0].channel == 0 && baked->bake.roles[1].channel == 0);
    const float wanted[][2] = {{-1.75f, 0}, {-1, 1}, {-0.1f, 0}, {0.45f, 1}, {1, 0}};
    for (int i = 0; i < 5; i++)
        assert_near(baked_on_floor(baked, wanted[i][0], 0).mask[0], wanted[i][1], 1e-6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BAKE_TEST(holes_of_a_cut_out_agree_in_mask_lightmap_and_realtime_shadow),
        BAKE_TEST(a_blended_surface_lets_through_what_it_does_not_cover),
        BAKE_TEST(both_sides_cast_unless_the_object_or_the_light_opts_out),
        BAKE_TEST(a_hard_edge_is_anti_aliased_in_its_true_place),
        BAKE_TEST(a_source_with_a_size_gives_the_penumbra_of_a_disc),
        BAKE_TEST(lights_that_share_a_channel_are_zero_outside_their_volumes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
