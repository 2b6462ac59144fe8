/* G-buffer folders: those that frames are saved as, and those that other programs write. */
#include "base/color.h"
#include "formats/image_read.h"
#include "formats/loading.h"
#include "render/gbuffer/save.h"
#include "render/gbuffer/shader.h"
#include "support/rows.h"
#include "support/shot.h"
#include "support/test_device.h"

#include <unistd.h>

/* Two steps of a half float. */
static const double HALF_ROUNDING = 0x1p-9;

static const Observer KEEPER = {.warn = keep_warning, .user = &warnings};

/* The picture lasts until the next call. */
static const Shot *shade_folder(Device *device, const char *folder)
{
    static Shot result;
    Error err;
    Gbuffer gbuffer;
    GbufferShader shader;
    warnings = (Warnings){0};
    free(result.image.rgb);
    result.image = (FloatImage){0};
    require_ok(gbuffer_load(folder, &(LoadOptions){.observer = &KEEPER}, &gbuffer, &err), err);
    require_ok(gbuffer_shader_create(device, &gbuffer, &KEEPER, &shader, &err), err);
    require_ok(gbuffer_shader_draw(&shader, &err), err);
    require_ok(film_read_linear(&shader.film, &result.image, &err), err);
    gbuffer_shader_free(&shader);
    gbuffer_free(&gbuffer);
    return &result;
}

static void write_floats(const char *name, ChannelImage image)
{
    Error err;
    require_ok(image_write_channels(scratch_path(name), &image, &err), err);
}

/* The second sun outshines the first at half a second, but the first stays the main light. */
static const char *yard(int mode, int profile, const char *camera, const char *lighting)
{
    write_floats("sky.pfm", (ChannelImage){2, 2, 1, (float[]){0.9f, 0.5f, 0.2f, 0.1f}});
    return scratch_write_json(
        "yard.json",
        "{'camera': {'target': [0, 0.5, 0], 'position': [3, 3, 5], 'keys': [{'time': 0, 'fov': 70},"
        " {'time': 1, 'fov': 40}]%s}, 'lighting': {'mode': '%s', 'profile': '%s', 'ambient': 0.2,"
        " 'shadow_distance': 8, 'shadow_resolution': 128%s},"
        " 'bake': {'texels_per_unit': 2, 'samples': 4, 'bounces': 0, 'probe_spacing': 3},"
        " 'materials': {'gold': {'albedo': [1, 0.7, 0.3], 'metallic': 1, 'emission': 0.1}},"
        " 'objects': [{'mesh': 'plane', 'scale': 8},"
        "  {'mesh': 'box', 'position': [-1, 1, 0], 'scale': [1, 2, 1]},"
        "  {'mesh': 'box', 'position': [0, 0.3, 0], 'scale': 0.6, 'receive_shadows': false},"
        "  {'mesh': 'box', 'position': [1, 1, 1], 'rotation': [20, 30, 0], 'material': 'gold',"
        "   'static': false}],"
        " 'lights': [{'direction': [-1, -1, 0], 'intensity': 0.2, 'keys': [{'time': 0, 'intensity':"
        "   2}]}, {'direction': [1, -1.5, 0.3], 'shadow_strength': 0.8},"
        "  {'position': [2, 2, 2], 'color': [1, 0.3, 0.1], 'mask_mode': 'distance_shadowmask'},"
        "  {'position': [-2, 1, 2], 'shadows': 'baked'}, {'position': [0, 2, 2], 'intensity': 0.5},"
        "  {'type': 'spot', 'mode': 'realtime', 'position': [0, 4, 1], 'spot_angle': 70,"
        "   'shadows': 'hard'}, {'position': [3, 1, 0], 'mode': 'realtime', 'range': 1.2},"
        "  {'position': [-2, 1, 2], 'mode': 'baked'}]}",
        camera, MIXED_MODE_NAMES[mode], PROFILE_NAMES[profile], lighting);
}

static void require_round_trip(void **state, const char *scene, uint32_t supersampling, bool ldr)
{
    Error err;
    Shot *shot = shoot(
        state_device(state), scene,
        (RenderOptions){
            .width = 51, .height = 37, .supersampling = supersampling, .path = PATH_DEFERRED});
    shot_redraw(shot, 0.5);
    require_ok(gbuffer_save(shot->renderer, scratch_path("saved"), &err), err);
    const Shot *shaded = shade_folder(state_device(state), scratch_path("saved"));
    assert_int_equal(warnings.count, 0);
    assert_near(shot_difference(shaded, shot), 0, 1e-5);
    for (size_t i = 0; i < (size_t)51 * 37 * 3; i++) {
        const double want = shot->image.rgb[i], ldr_step = exp2(want) / 1023 / M_LN2;
        assert_near(shaded->image.rgb[i], want, want * HALF_ROUNDING + (ldr ? ldr_step : 1e-6));
    }
    free_shots(state);
}

static void a_saved_frame_comes_back_in_every_mode_and_profile(void **state)
{
    for (int mode = 0; MIXED_MODE_NAMES[mode]; mode++)
        for (int profile = 0; PROFILE_NAMES[profile]; profile++)
            require_round_trip(state, yard(mode, profile, "", ""), 1, false);
}

static void a_saved_frame_comes_back_with_every_setting(void **state)
{
    for (int mode = 0; MIXED_MODE_NAMES[mode]; mode++) {
        require_round_trip(state, yard(mode, mode, "", ", 'light_buffer': 'ldr'"), 1, true);
        require_round_trip(
            state, yard(mode, 0, ", 'orthographic_size': 3, 'far': 9", ", 'fog': {'end': 20}"), 1,
            false);
        require_round_trip(state, yard(mode, 0, "", ", 'shadow_fit': 'close'"), 3, false);
    }
    require_round_trip(state,
                       yard(MODE_SHADOWMASK, 0, "",
                            ", 'sky': {'image': 'sky.pfm', "
                            "'intensity': 2, 'rotation': 40}"),
                       1, false);
}

static void saved_images_hold_what_the_format_states(void **state)
{
    /* From above, at 4 pixels a metre: a floor, and a slab whose shadow falls towards +X, -Z. */
    const char *scene = scratch_write_json(
        "slab.json",
        "{'camera': {'position': [0, 5, 0], 'target': [0, 0, 0], 'up': [0, 0, -1],"
        " 'orthographic_size': 4}, 'lighting': {'mode': 'baked_indirect', 'shadow_resolution': "
        "512},"
        " 'bake': {'texels_per_unit': 1, 'samples': 4, 'bounces': 0, 'probe_spacing': 3},"
        " 'materials': {'m': {'albedo': [0.5, 0, 1], 'specular': 0, 'smoothness': 0.2,"
        " 'emission': [0, 3, 0]}}, 'objects': [{'mesh': 'plane', 'scale': 6, 'material': 'm'},"
        " {'mesh': 'plane', 'position': [0, 2, 0], 'static': false}],"
        " 'lights': [{'direction': [1, -1, -1], 'shadow_strength': 0.5}]}");
    static const struct {
        const char *file;
        size_t x, y;
        Vec4 value;
    } PIXELS[] = {
        {"s/depth.exr", 0, 0, {0, 0, 0, 1}},         {"s/depth.exr", 8, 8, {5, 5, 5, 1}},
        {"s/depth.exr", 16, 16, {3, 3, 3, 1}},       {"s/normal.exr", 8, 8, {0.5f, 1, 0.5f, 1}},
        {"s/diffuse.png", 8, 8, {0.735f, 0, 1, 1}},  {"s/specular.png", 8, 8, {0, 0, 0, 0.2f}},
        {"s/light.exr", 8, 8, {0, 3, 0, 1}},         {"s/lightmapped.png", 8, 8, {1, 1, 1, 1}},
        {"s/lightmapped.png", 16, 16, {0, 0, 0, 1}}, {"s/shadow-0.exr", 24, 8, {0, 0, 0, 1}},
        {"s/shadow-0.exr", 24, 24, {1, 1, 1, 1}},    {"s/shadow-0.exr", 8, 8, {1, 1, 1, 1}},
    };
    Error err;
    const Shot *shot = shoot(state_device(state), scene,
                             (RenderOptions){.width = 32, .height = 32, .path = PATH_DEFERRED});
    require_ok(gbuffer_save(shot->renderer, scratch_path("s"), &err), err);
    for (size_t i = 0; i < COUNT_OF(PIXELS); i++) {
        ChannelImage image;
        require_ok(image_read_channels(scratch_path(PIXELS[i].file), false, &image, &err), err);
        const Vec4 got = channel_image_pixel(&image, PIXELS[i].y * 32 + PIXELS[i].x),
                   want = PIXELS[i].value;
        assert_near3(V3(got.x, got.y, got.z), V3(want.x, want.y, want.z), 1.0 / 255);
        assert_near(got.w, want.w, 1.0 / 255);
        free(image.values);
    }
}

/* A 2 x 2 view down on a white floor, 2 m below. Its pixels are at x, z = -1 and 1. */
static const char *floor_folder(const char *images, const char *rest)
{
    write_floats("f/depth.pfm", (ChannelImage){2, 2, 1, (float[]){2, 2, 2, 2}});
    write_floats("f/up.exr",
                 (ChannelImage){2, 2, 3, (float[]){0, 1, 0, 0, 5, 0, 0, 1, 0, 0, 1, 0}});
    write_floats("f/white.pfm", (ChannelImage){2, 2, 1, (float[]){1, 1, 1, 1}});
    scratch_write_json("f/gbuffer.json",
                       "{'version': 1, 'width': 2, 'height': 2, 'normal_encoding': 'signed',\n"
                       "'camera': {'position': [0, 2, 0], 'target': [0, 0, 0], 'up': [0, 0, -1], "
                       "'fov': 90},\n'images': {'depth': 'depth.pfm', 'normal': 'up.exr', "
                       "'diffuse': 'white.pfm'%s}%s}",
                       images, rest);
    return scratch_path("f");
}

static void require_greys(const Shot *shot, const double want[4])
{
    for (uint32_t i = 0; i < 4; i++) /* a normal in 10 bits is up to 0.1 degrees off */
        assert_near3(shot_pixel(shot, i % 2, i / 2), V3(want[i], want[i], want[i]),
                     0.005 * want[i] + 1e-6);
}

static void three_images_place_a_floor_under_a_lamp(void **state)
{
    const char *folder =
        floor_folder("", ", 'lighting': {'brdf': 'lambert'}, 'lights': [{'position': [1, 2, -1], "
                         "'falloff': 'inverse_square', 'intensity': 4}]");
    /* 4 cos / d^2 with cos = 2 / d; the lamp is above the top right pixel. */
    require_greys(shade_folder(state_device(state), folder),
                  (double[]){8 / pow(8, 1.5), 1, 8 / pow(12, 1.5), 8 / pow(8, 1.5)});
}

static void masks_and_shadow_images_mix_as_each_mode_says(void **state)
{
    scratch_png("f/mask.png", 2, 2,
                (uint8_t[]){9, 9, 255, 0, 9, 9, 51, 0, 9, 9, 255, 0, 9, 9, 204, 0});
    write_floats("f/sun.exr", (ChannelImage){2, 2, 1, (float[]){1, 1, 0, 0.25f}});
    static const struct {
        const char *mode, *shadows;
        float distance;
        double want[4];
    } CASES[] = {
        /* With strength 0.8, the image's shadows become 1, 1, 0.2 and 0.4. */
        {"baked_indirect", "'sun': 'sun.exr'", 50, {1, 1, 0.2, 0.4}},
        {"baked_indirect", "'sun': 'sun.exr'", 1, {1, 1, 1, 1}},
        {"shadowmask", "'sun': 'sun.exr'", 50, {1, 0.2, 0.2, 0.4}},
        {"distance_shadowmask", "'sun': 'sun.exr'", 50, {1, 1, 0.2, 0.4}},
        {"distance_shadowmask", "'sun': 'sun.exr'", 1, {1, 0.2, 1, 0.8}},
        {"distance_shadowmask", "'sun': null", 50, {1, 1, 1, 1}},
        {"distance_shadowmask", "", 50, {1, 0.2, 1, 0.8}},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        char rest[512];
        snprintf(rest, sizeof rest,
                 ", 'lighting': {'brdf': 'lambert', 'mode': '%s', 'shadow_distance': %g}, 'lights':"
                 " [{'name': 'sun', 'channel': 2, 'shadow_strength': 0.8}], 'shadow_images': {%s}",
                 CASES[i].mode, CASES[i].distance, CASES[i].shadows);
        require_greys(
            shade_folder(state_device(state), floor_folder(", 'shadowmask': 'mask.png'", rest)),
            CASES[i].want);
    }
    shade_folder(state_device(state),
                 floor_folder(", 'shadowmask': 'mask.png'", ", 'lights': [{}]"));
    assert_contains(warnings.text, "has no \"channel\"");
}

static void smoothness_may_have_an_image_of_its_own(void **state)
{
    const float smoothness[] = {0, 0.2f, 0.4f, 0.6f};
    write_floats("f/smooth.pfm", (ChannelImage){2, 2, 1, (float *)smoothness});
    const char *folder =
        floor_folder(", 'specular': 'white.pfm', 'smoothness': 'smooth.pfm'",
                     ", 'lighting': {'profile': 'urp'}, 'lights': [{'mode': 'realtime'}]");
    /* URP's Lit, with L straight up. Ten bits have no zero, so the stored normal leans. */
    const Vec3 normal = vec3_normalize(V3(1, 1023, 1));
    double want[4];
    for (int i = 0; i < 4; i++) {
        const Vec3 to_eye = vec3_normalize(V3(i % 2 ? -1 : 1, 2, i / 2 ? -1 : 1)),
                   half = vec3_normalize(vec3_add(to_eye, V3(0, 1, 0)));
        const double a = pow(1 - smoothness[i], 2), nh2 = pow(vec3_dot(normal, half), 2);
        want[i] = 1 + a * a / (pow(nh2 * (a * a - 1) + 1.00001, 2) * pow(half.y, 2) * (4 * a + 2));
    }
    require_greys(shade_folder(state_device(state), folder), want);
}

static void a_folder_of_version_1_still_shades(void **state)
{
    const Shot *shot = shade_folder(state_device(state), "tests/render/gbuffer_v1");
    /* The sky; a lightmap of 1.5, lit, then ignoring its shadow; held at the shadow colour; half
     * shadowed under an occlusion of 0.4; and a tilted dynamic surface with 0.2 in its channel. */
    const float lights[] = {0, 1.5f, 1.5f, 0.75f, 1.0f * 0.4f, 0.8f * 0.2f};
    assert_near3(shot_pixel(shot, 0, 0), V3(0.25f, 0.5f, 1), 0);
    for (uint32_t i = 1; i < COUNT_OF(lights); i++)
        assert_near3(shot_pixel(shot, i % 3, i / 3),
                     V3(lights[i], lights[i] * srgb_to_linear(188 / 255.0f), 0.25f), 0.002);
}

static void no_value_gives_nan_or_spoils_another_pixel(void **state)
{
    static const float ODD[] = {NAN, INFINITY, -INFINITY, -1, -0.0f, 1e-40f, 3e38f, 0.5f};
    for (size_t i = 0; i < COUNT_OF(ODD) * (TARGET_COUNT + 1); i++) {
        const size_t spoilt = i / COUNT_OF(ODD);
        const float odd = ODD[i % COUNT_OF(ODD)];
        char images[1024] = "";
        write_floats("odd/good.exr",
                     (ChannelImage){2, 1, 4, (float[]){0.5f, 1, 0.5f, 1, 0.5f, 1, 0.5f, 1}});
        write_floats("odd/odd.exr",
                     (ChannelImage){2, 1, 4, (float[]){odd, odd, odd, odd, 0.5f, 1, 0.5f, 1}});
        for (size_t k = 0; k < TARGET_COUNT; k++)
            snprintf(images + strlen(images), sizeof images - strlen(images), "'%s': '%s.exr',",
                     TARGET_NAMES[k], k == spoilt ? "odd" : "good");
        scratch_write_json("odd/gbuffer.json",
                           "{'version': 1, 'width': 2, 'height': 1, 'images': {%s}, 'camera': "
                           "{'position': [0, 1, 0], 'target': [0, 0, 0]}, 'shadow_images': {'sun': "
                           "'%s.exr'}, 'lighting': {'mode': 'subtractive'}, 'lights': [{'name': "
                           "'sun', 'channel': 0}, {'position': [0, 2, 0], 'mode': 'realtime'}]}",
                           images, spoilt == TARGET_COUNT ? "odd" : "good");
        const Shot *shot = shade_folder(state_device(state), scratch_path("odd"));
        static Vec3 neighbour;
        neighbour = i == 0 ? shot_pixel(shot, 1, 0) : neighbour;
        assert_near3(shot_pixel(shot, 1, 0), neighbour, 0);
        for (size_t k = 0; k < 6; k++)
            assert_between(shot->image.rgb[k], k < 3 ? 0 : 0.5, 65504);
    }
}

static void a_png_keeps_sixteen_bits_of_depth(void **state)
{
    (void)state;
    Error err;
    Gbuffer gbuffer;
    const char *folder = floor_folder("", ", 'depth_scale': 655.35");
    /* 2 x 2 grey pixels of 257, 258, 259 and 0. */
    static const char PNG[] =
        "\x89\x50\x4e\x47\x0d\x0a\x1a\x0a\x00\x00\x00\x0d\x49\x48\x44\x52\x00\x00\x00\x02"
        "\x00\x00\x00\x02\x10\x00\x00\x00\x00\x07\x4d\x8e\xbb\x00\x00\x00\x12\x49\x44\x41"
        "\x54\x78\x9c\x63\x60\x64\x64\x64\x62\x60\x64\x66\x60\x00\x00\x00\x3b\x00\x0a\x84"
        "\x84\xbe\x31\x00\x00\x00\x00\x49\x45\x4e\x44\xae\x42\x60\x82";
    scratch_bytes("f/depth.pfm", PNG, sizeof PNG - 1);
    require_ok(gbuffer_load(folder, NULL, &gbuffer, &err), err);
    for (size_t i = 0; i < 4; i++)
        assert_near(
            gbuffer_get(&gbuffer.pixels, TARGET_DEPTH, gbuffer_index(&gbuffer.pixels, i % 2, i / 2))
                .x,
            i < 3 ? 2.57 + 0.01 * (double)i : 0, 1e-5);
    gbuffer_free(&gbuffer);
}

static const char *refused(const char *folder)
{
    static Error err;
    Gbuffer gbuffer;
    require(!gbuffer_load(folder, NULL, &gbuffer, &err));
    gbuffer_free(&gbuffer);
    assert_int_equal(err.kind, ERROR_INPUT);
    assert_contains(err.message, "gbuffer.json");
    return err.message;
}

static void errors_name_the_file_and_the_place(void **state)
{
    (void)state;
    write_floats("f/wide.pfm", (ChannelImage){3, 1, 1, (float[]){1, 1, 1}});
    write_floats("outside.pfm", (ChannelImage){2, 2, 1, (float[]){1, 1, 1, 1}});
    require(symlink("../outside.pfm", scratch_path("f/link.pfm")) == 0);
    scratch_write("f/short.pfm", "Pf 2 2 -1 x");
    static const char *const CASES[][3] = {
        {", 'ligth': 'white.pfm'", "", "did you mean \"light\""},
        {", 'light': 'gone.exr'", "", "images.light: the file"},
        {", 'light': 'wide.pfm'", "", "wide.pfm is 3 x 1 pixels"},
        {", 'light': 'short.pfm'", "", "cut short"},
        {", 'light': '../outside.pfm'", "", "--allow-outside-files"},
        {", 'light': 'link.pfm'", "", "--allow-outside-files"},
        {"", ", 'lighting': {'sky': '../outside.pfm'}", "--allow-outside-files"},
        {"", ", 'lighting': {'sky': {'image': '..\\\\outside.pfm'}}", "--allow-outside-files"},
        {", 'lightmap': 'white.pfm'", "", "only Subtractive"},
        {"", ", 'supersample': 2", "make 4 x 4"},
        {"", ", 'objects': []", "gbuffer.json:3:"},
        {"", ", 'lights': [{'name': 'sun'}], 'shadow_images': {'sum': null}", "mean \"sun\""},
        {"", ", 'lights': [{'keys': []}]", "lights[0].keys"},
        {"", ", 'lights': [{'name': 'a', 'type': 'spot'}], 'main_light': 'a'", "directional"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        assert_contains(refused(floor_folder(CASES[i][0], CASES[i][1])), CASES[i][2]);
    assert_contains(refused(scratch_write_json("f/gbuffer.json", "{'version': 2, 'new': 1}")),
                    "needs a later mixlight");
    Error err;
    Gbuffer gbuffer;
    require_ok(gbuffer_load(floor_folder(", 'light': '../outside.pfm'", ""),
                            &(LoadOptions){.allow_outside_files = true}, &gbuffer, &err),
               err);
    gbuffer_free(&gbuffer);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHOT_AT_WIDTH(a_saved_frame_comes_back_in_every_mode_and_profile, "native lanes", 0),
        SHOT_AT_WIDTH(a_saved_frame_comes_back_with_every_setting, "native lanes", 0),
        SHOT_TEST(saved_images_hold_what_the_format_states),
        SHOT_TEST(three_images_place_a_floor_under_a_lamp),
        SHOT_TEST(masks_and_shadow_images_mix_as_each_mode_says),
        SHOT_TEST(smoothness_may_have_an_image_of_its_own),
        SHOT_TEST(a_folder_of_version_1_still_shades),
        SHOT_TEST(no_value_gives_nan_or_spoils_another_pixel),
        cmocka_unit_test(a_png_keeps_sixteen_bits_of_depth),
        cmocka_unit_test(errors_name_the_file_and_the_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
