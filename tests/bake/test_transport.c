/* Lightmaps of scenes whose light is known in closed form. A texel holds irradiance over pi. */
#include "base/memory.h"
#include "formats/image_write.h"
#include "support/baked.h"
#include "support/test_device.h"

#include <string.h>

static const Vec3 UP = {0, 1, 0}, DOWN = {0, -1, 0};

#define BAKE(density, bounces, more)                                                               \
    "'bake': {'texels_per_unit': " #density ", 'bounces': " #bounces more                          \
    ", 'probes': [[0, 0.3, 0]]}"
#define LAMBERT "'lighting': {'brdf': 'lambert'}"
#define FLOOR "{'mesh': 'plane', 'scale': 4}"

/* The share of a point's view that a parallel square takes up, seen from under its middle. */
static float square_form_factor(float side, float height)
{
    const float x = side / 2 / height, root = sqrtf(1 + x * x);
    return 4.0f / PI * x / root * atanf(x / root);
}

static void an_open_floor_holds_the_skys_radiance(void **state)
{
    (void)state;
    const Baked *baked = bake_json(
        "{'lighting': {'ambient': [0.5, 1, 2]}, " BAKE(4, 2, "") ","
                                                                 " 'objects': [" FLOOR "]}");
    for (int i = -4; i <= 4; i++)
        assert_near3(baked_on_floor(baked, 0.5f * i, 2).color, ((Vec3){0.5f, 1, 2}), 1e-3);
}

static void direct_light_is_in_the_lightmap_only_if_baked_or_subtractive(void **state)
{
    (void)state;
    const char *const light_modes[] = {"realtime", "mixed", "baked"};
    for (MixedMode mode = 0; mode <= MODE_SUBTRACTIVE; mode++)
        for (LightMode light = 0; light <= LIGHT_BAKED; light++) {
            const Baked *baked = bake_json(
                "{'lighting': {'mode': '%s'}, " BAKE(
                    4, 0,
                    "") ", 'objects': [" FLOOR ","
                        " {'mesh': 'plane', 'position': [-2, 1, 0]},"
                        " {'mesh': 'plane', 'position': [0, 1, 0], 'static': false}],"
                        " 'lights': [{'mode': '%s', 'direction': [1, -1, 0], 'intensity': 2}]}",
                MIXED_MODE_NAMES[mode], light_modes[light]);
            const bool holds =
                light == LIGHT_BAKED || (light == LIGHT_MIXED && mode == MODE_SUBTRACTIVE);
            const bool masks = light == LIGHT_MIXED &&
                               (mode == MODE_SHADOWMASK || mode == MODE_DISTANCE_SHADOWMASK);
            assert_near(baked_on_floor(baked, 1, 0).color.x, holds ? sqrt(2) : 0, 2e-3);
            assert_near(baked_on_floor(baked, -1, 0).color.x, 0, 1e-6);
            assert_int_equal(baked->bake.lightmaps[0].masks[0] != NULL, masks);
            assert_near(baked_on_floor(baked, 1, 0).mask[0], masks, 1e-6);
            assert_near(baked_on_floor(baked, -1, 0).mask[0], 0, 1e-6);
        }
}

/* Walls that emit 1 and reflect a give 1 + a + ... + a^bounces everywhere. */
static void an_emissive_room_sums_exactly_the_bounces_asked_for(void **state)
{
    (void)state;
    const int counts[] = {0, 1, 2, 4, 9};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        const Baked *baked = bake_json(
            "{" LAMBERT ", " BAKE(
                8, % d, "") ", 'objects': [{'mesh': '%s', 'material': 'wall'}],"
                            " 'materials': {'wall': {'albedo': [0.8, 0.5, 0], 'emission': 1}}}",
            counts[i], scratch_inward_cube());
        const Vec3 want = {(1 - powf(0.8f, counts[i] + 1)) / 0.2f,
                           (1 - powf(0.5f, counts[i] + 1)) / 0.5f, 1};
        assert_near3(baked_at(baked, (Vec3){0, -0.5f, 0}, UP).color, want, 0.02 * want.x);
        assert_near3(baked_at(baked, (Vec3){0.45f, 0.5f, 0.45f}, DOWN).color, want, 0.04 * want.x);
        assert_near3(baked_probe_light(baked, (Vec3){0}, UP), want, 0.02 * want.x);
    }
}

static void emitters_and_area_lights_match_their_form_factors(void **state)
{
    (void)state;
    const float sides[] = {0.02f, 1.0f, 3.0f};
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        const float side = sides[i], want = 100 * square_form_factor(side, 1);
#define PANEL                                                                                      \
    "{'mesh': 'plane', 'position': [0, 1, 0], 'rotation': [180, 0, 0], 'scale': %g, 'material': "  \
    "'lamp'}"
#define SCENE                                                                                      \
    "{" LAMBERT ", " BAKE(8, 0, "") ", 'materials': {'lamp': {'emission': 100}}, 'objects': "      \
                                    "[" FLOOR
        assert_near(baked_on_floor(bake_json(SCENE ", " PANEL "]}", side), 0, 0).color.x, want,
                    0.025 * want);
        /* A face that is in the model twice shines once. */
        assert_near(
            baked_on_floor(bake_json(SCENE ", " PANEL ", " PANEL "]}", side, side), 0, 0).color.x,
            want, 0.025 * want);
#define AREA                                                                                       \
    "], 'lights': [{'type': 'area', 'position': [0, 1, 0], 'intensity': 100, 'size': %g, "         \
    "'shape': '%s'}]}"
        assert_near(baked_on_floor(bake_json(SCENE AREA, side, "rectangle"), 0, 0).color.x, want,
                    0.025 * want);
        const float disc = 100 * side * side / (side * side + 4);
        assert_near(baked_on_floor(bake_json(SCENE AREA, side, "disc"), 0, 0).color.x, disc,
                    0.025 * disc);
    }
}

static void an_emitter_shines_from_its_back_only_if_double_sided(void **state)
{
    (void)state;
    for (int both = 0; both < 2; both++) {
        const Baked *baked = bake_json(
            "{" LAMBERT
            ", " BAKE(8, 0, "") ", 'materials': {'lamp': {'emission': 1, 'double_sided': %s}},"
                                " 'objects': [" FLOOR
                                ", {'mesh': 'plane', 'position': [0, 1, 0], 'material': 'lamp'}]}",
            both ? "true" : "false");
        assert_near(baked_on_floor(baked, 0, 0).color.x, both * square_form_factor(1, 1), 0.006);
    }
}

static void a_sun_in_a_sky_image_casts_a_clean_shadow_where_the_rotation_puts_it(void **state)
{
    (void)state;
    enum { WIDTH = 256, HEIGHT = 128, ROW = 32, COLUMN = 192 };
    static float rgb[HEIGHT][WIDTH][3];
    for (size_t i = 0; i < (size_t)WIDTH * HEIGHT; i++)
        rgb[i / WIDTH][i % WIDTH][2] = 0.25f;
    rgb[ROW][COLUMN][0] = 8192; /* towards +X, 45 degrees up */
    Error err;
    require_ok(
        image_write_linear(scratch_path("sky.hdr"), &(FloatImage){WIDTH, HEIGHT, **rgb}, &err),
        err);
    const float polar = PI * (ROW + 0.5f) / HEIGHT;
    const float want = 2 * 8192 * (2 * PI / WIDTH) * (PI / HEIGHT) * sinf(polar) * cosf(polar) / PI;
    const Baked *baked = bake_json(
        "{'lighting': {'sky': {'image': 'sky.hdr', 'intensity': 2, 'rotation': 90}}, " BAKE(
            4, 0, ", 'denoise': false") ", 'objects': [" FLOOR
                                        ", {'mesh': 'plane', 'position': [0, 1, 0]}]}");
    /* A quarter turn about +Y takes +X to -Z. */
    assert_near(baked_on_floor(baked, 0, 1).color.x, 0, 1e-6);
    for (int i = -4; i <= 4; i++)
        assert_near(baked_on_floor(baked, 0.4f * i, -1).color.x, want, 0.01 * want);
    assert_near(baked_on_floor(baked, 0, 0).color.z, 0.5 * (1 - square_form_factor(1, 1)), 0.03);
}

/* A small panel high over a sunlit floor sees that floor's albedo times the form factor. */
static Vec3 bounce_off(const char *brdf, const char *floor, const char *material)
{
    const Baked *baked = bake_json(
        "{'lighting': {'brdf': '%s'}, " BAKE(
            1, 1, ", 'samples': 4096") ", 'materials': {'m': %s},"
                                       " 'objects': [{'scale': 8, 'material': 'm', %s}, {'mesh': "
                                       "'plane', 'scale': 0.05,"
                                       " 'position': [0, 2, 0], 'rotation': [180, 0, 0], "
                                       "'cast_shadows': false}], 'lights': [{'mode': 'mixed'}]}",
        brdf, material, floor);
    return vec3_scale(baked_at(baked, (Vec3){0, 2, 0}, DOWN).color, 1 / square_form_factor(8, 2));
}

static void light_bounces_with_the_albedo_of_materials_textures_and_vertices(void **state)
{
    (void)state;
    const Vec3 albedo = {0.8f, 0.4f, 0};
#define ORANGE "{'albedo': [0.8, 0.4, 0]"
    assert_near3(bounce_off("lambert", "'mesh': 'plane'", ORANGE "}"), albedo, 0.01);
    assert_near3(bounce_off("lambert", "'mesh': 'plane', 'probe_lit': true", ORANGE "}"), albedo,
                 0.01);
    assert_near3(bounce_off("lambert", "'mesh': 'plane', 'rotation': [180, 0, 0]", ORANGE "}"),
                 albedo, 0.01);
    /* Kd + F0 (1 - smoothness)^2 / 2 */
    assert_near3(bounce_off("standard", "'mesh': 'plane'", ORANGE ", 'smoothness': 0}"),
                 vec3_add_scaled(vec3_splat(0.02f), albedo, 0.96f), 0.01);
    assert_near3(
        bounce_off("standard", "'mesh': 'plane'", ORANGE ", 'metallic': 1, 'smoothness': 0.5}"),
        vec3_scale(albedo, 0.125f), 0.005);
    Error err;
    uint8_t texel[] = {255, 188, 0, 255}; /* 188 is sRGB for 0.503 */
    require_ok(image_write_png(scratch_path("tint.png"), &(Image){1, 1, texel}, false, &err), err);
    assert_near3(
        bounce_off("lambert", "'mesh': 'plane'", "{'albedo': 0.8, 'albedo_map': 'tint.png'}"),
        albedo, 0.01);
    /* Far finer than the lightmap, so it is shrunk first, in linear light. */
    static uint8_t stripes[512 * 512][4];
    for (size_t i = 0; i < COUNT_OF(stripes); i++)
        memcpy(stripes[i], (uint8_t[]){255, i % 2 ? 255 : 0, 0, 255}, 4);
    require_ok(image_write_png(scratch_path("fine.png"), &(Image){512, 512, *stripes}, false, &err),
               err);
    assert_near3(
        bounce_off("lambert", "'mesh': 'plane'", "{'albedo': 0.8, 'albedo_map': 'fine.png'}"),
        albedo, 0.01);
    scratch_write(
        "tinted.obj",
        "v -.5 0 -.5 1 0 0\nv -.5 0 .5 1 0 0\nv .5 0 .5 1 0 0\nv .5 0 -.5 1 0 0\nf 1 2 3 4\n");
    assert_near3(bounce_off("lambert", "'mesh': 'tinted.obj'", ORANGE "}"), ((Vec3){0.8f, 0, 0}),
                 0.01);
}

static void a_mirrored_instance_is_lit_on_its_front(void **state)
{
    (void)state;
    const Baked *baked = bake_json("{" BAKE(
        4, 0, "") ", 'objects': [{'mesh': 'plane', 'scale': [-4, 1, 4]},"
                  " {'mesh': 'plane', 'position': [1, 1, 1]}], 'lights': [{'mode': 'baked'}]}");
    assert_near(baked_on_floor(baked, 1, 1).color.x, 0, 1e-6);
    assert_near(baked_on_floor(baked, -1, 1).color.x, 1, 1e-3);
}

static void a_fifth_overlapping_light_is_in_the_lightmap_once(void **state)
{
    (void)state;
#define LAMP(intensity)                                                                            \
    "{'type': 'point', 'position': [0, 2, 0], 'falloff': 'inverse_square', 'range': 1000, "        \
    "'name': '" #intensity "', 'intensity': " #intensity "}"
    for (int run = 0; run < 2; run++) {
        const Baked *baked =
            bake_json("{" BAKE(8, 0, "") ", 'objects': [" FLOOR "], 'lights': [" LAMP(5) ", " LAMP(
                2) ", " LAMP(6) ", " LAMP(7) ", " LAMP(8) "]}");
        assert_int_equal(baked->outcome.reused, run);
        assert_contains(baked->warnings, "\"2\" falls back");
        const BakedLight light = baked_on_floor(baked, 0, 0);
        assert_near(light.color.x, 2.0 / 4, 0.003);
        for (int channel = 0; channel < MASK_CHANNEL_COUNT; channel++)
            assert_near(light.mask[channel], 1, 1e-6);
    }
}

static void directions_are_the_mean_direction_to_the_light(void **state)
{
    (void)state;
    /* The sky's mean direction is 2/3 of the normal. It gives 1, and so does the sun. */
    const Baked *baked = bake_json("{'lighting': {'ambient': 1}, " BAKE(
        4, 0, ", 'directional': true") ", 'objects': [" FLOOR "],"
                                       " 'lights': [{'mode': 'baked', 'direction': [-3, -4, 0], "
                                       "'intensity': 1.25}]}");
    const float mean[] = {0.6f / 2, (0.8f + 2.0f / 3) / 2, 0, (0.8f + 2.0f / 3) / 2};
    for (int i = 0; i < 4; i++)
        assert_near(baked_on_floor(baked, 0, 0).direction[i], mean[i] / 2 + 0.5f, 0.01);
}

/* Of a parallel rectangle with one corner straight above the point, at height 1. */
static double corner_form_factor(double a, double b)
{
    const double x = hypot(1, a), y = hypot(1, b);
    return (a / x * atan(b / x) + b / y * atan(a / y)) / (2 * PI);
}

/* The floor of a black room sees the sky through a hole from x = 1 to 2 and z = -0.5 to 0.5. */
static void rays_guided_to_a_skylight_give_its_form_factor(void **state)
{
    (void)state;
    scratch_write("roof.obj", "v -3 2 -3\nv 3 2 -3\nv 3 2 3\nv -3 2 3\n"
                              "v 1 2 -.5\nv 2 2 -.5\nv 2 2 .5\nv 1 2 .5\n"
                              "v -3 -1 -3\nv 3 -1 -3\nv 3 -1 3\nv -3 -1 3\n"
                              "f 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n"
                              "f 2 1 9 10\nf 3 2 10 11\nf 4 3 11 12\nf 1 4 12 9\n");
    const Baked *baked = bake_json(
        "{'lighting': {'brdf': 'lambert', 'ambient': 1}, 'materials': {'black': {'albedo': 0}},"
        " 'bake': {'texels_per_unit': 32, 'bounces': 3, 'samples': 128, 'denoise': false,"
        " 'probes': [[0, 1, 0]]}, 'objects': [{'mesh': 'plane'},"
        " {'mesh': 'roof.obj', 'material': 'black', 'probe_lit': true}]}");
    enum { SIDE = 25 };
    double mean = 0, squares = 0;
    for (int row = 0; row < SIDE; row++)
        for (int column = 0; column < SIDE; column++) {
            const float x = 0.03f * column - 0.36f, z = 0.03f * row - 0.36f;
            double want = 0;
            for (int side = -1; side <= 1; side += 2)
                want += corner_form_factor((2 - x) / 2, (0.5 + side * z) / 2) -
                        corner_form_factor((1 - x) / 2, (0.5 + side * z) / 2);
            const double error = baked_on_floor(baked, x, z).color.x / want - 1;
            mean += error / (SIDE * SIDE);
            squares += error * error / (SIDE * SIDE);
        }
    assert_near(mean, 0, 0.01);
    /* Unguided, about four rays find the hole, which gives a fifth even when they are stratified.
     */
    assert_between(sqrt(squares), 0, 0.12);
}

/* 1/256 of the map shines, and lights the floor as a small lamp does: L A / (pi h^2). Maps are
 * filtered before sRGB is decoded, so each of the lamp's rims counts as 0.31 of a texel. */
static void a_lamp_in_a_dark_emission_map_is_found(void **state)
{
    (void)state;
    enum { SIDE = 128, LAMP = 8 };
    for (int place = 0; place < 3; place++) {
        static uint8_t texels[SIDE][SIDE][4];
        memset(texels, 0, sizeof texels);
        for (int row = 0; row < LAMP; row++)
            memset(texels[40 + 17 * place + row][70 - 9 * place], 255, sizeof **texels * LAMP);
        Error err;
        require_ok(
            image_write_png(scratch_path("lamp.png"), &(Image){SIDE, SIDE, **texels}, false, &err),
            err);
        const Baked *baked =
            bake_json("{'bake': {'texels_per_unit': 64, 'bounces': 0, 'probes': [[0, 1, 0]]},"
                      " 'materials': {'lamp': {'emission': 256, 'emission_map': 'lamp.png'}},"
                      " 'objects': [{'mesh': 'plane'}, {'mesh': 'plane', 'material': 'lamp',"
                      "  'position': [0, 8, 0], 'rotation': [180, 0, 0]}]}");
        double sum = 0;
        for (int x = -4; x <= 4; x++)
            for (int z = -4; z <= 4; z++)
                sum += baked_on_floor(baked, 0.1f * x, 0.1f * z).color.x;
        assert_near(sum / 81 * PI * 8 * 8, pow((LAMP - 1 + 2 * 0.31) / LAMP, 2), 0.05);
    }
}

/* The two scenes' bakes share a file name, since version 1 could not tell them apart. */
static void an_emitter_that_becomes_unlit_is_baked_again(void **state)
{
    (void)state;
    for (int unlit = 0; unlit < 2; unlit++) {
        Baked *baked = load_json(
            "{'bake': {'texels_per_unit': 4, 'bounces': 0, 'probes': [[0, 0.5, 0]]},"
            " 'materials': {'lamp': {'emission': 1, 'unlit': %s}},"
            " 'objects': [{'mesh': 'plane'}, {'mesh': 'plane', 'material': 'lamp', 'scale': 20,"
            "  'position': [0, 1, 0], 'rotation': [180, 0, 0]}]}",
            unlit ? "true" : "false");
        Error err;
        require_ok(bake_obtain(test_device(0), &baked->scene,
                               &(BakeOptions){.folder = scratch_path("unlit")}, &baked->bake,
                               &baked->outcome, &err),
                   err);
        assert_near(baked_on_floor(baked, 0, 0).color.x, !unlit, 0.03);
    }
}

static void a_card_is_lit_by_normals_that_lie_in_its_plane(void **state)
{
    (void)state;
    scratch_write("card.obj", "v -1 0 0\nv 1 0 0\nv 1 1 0\nv -1 1 0\nvn 0 1 0\n"
                              "f 1//1 2//1 3//1 4//1\n");
    const Baked *baked =
        bake_json("{'bake': {'probes': [[0, 1, 1]]}, 'objects': [{'mesh': 'card.obj'}],"
                  " 'lights': [{'mode': 'baked', 'direction': [0, -4, -3]}]}");
    assert_near(baked_on_triangle(baked, 0, 0, 0.3f, 0.3f).color.x, 0.8, 0.01);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BAKE_TEST(a_lamp_in_a_dark_emission_map_is_found),
        BAKE_TEST(an_emitter_that_becomes_unlit_is_baked_again),
        BAKE_TEST(a_card_is_lit_by_normals_that_lie_in_its_plane),
        BAKE_TEST(an_open_floor_holds_the_skys_radiance),
        BAKE_TEST(direct_light_is_in_the_lightmap_only_if_baked_or_subtractive),
        BAKE_TEST(an_emissive_room_sums_exactly_the_bounces_asked_for),
        BAKE_TEST(emitters_and_area_lights_match_their_form_factors),
        BAKE_TEST(an_emitter_shines_from_its_back_only_if_double_sided),
        BAKE_TEST(a_sun_in_a_sky_image_casts_a_clean_shadow_where_the_rotation_puts_it),
        BAKE_TEST(light_bounces_with_the_albedo_of_materials_textures_and_vertices),
        BAKE_TEST(rays_guided_to_a_skylight_give_its_form_factor),
        BAKE_TEST(a_mirrored_instance_is_lit_on_its_front),
        BAKE_TEST(a_fifth_overlapping_light_is_in_the_lightmap_once),
        BAKE_TEST(directions_are_the_mean_direction_to_the_light),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
