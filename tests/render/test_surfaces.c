/* Materials, skies, probes and bakes made elsewhere in whole frames, and the views of them. */
#include "base/color.h"
#include "common/views.h"
#include "formats/image_write.h"
#include "support/rows.h"
#include "support/scratch.h"
#include "support/shot.h"

#define FROM_ABOVE                                                                                 \
    "'camera': {'position': [0, 10, 0], 'target': [0, 0, 0], 'up': [0, 0, -1], "                   \
    "'orthographic_size': 2}"

static void write_png(const char *name, uint32_t width, uint32_t height, uint8_t *rgba)
{
    Error err;
    require_ok(image_write_png(scratch_path(name), &(Image){width, height, rgba}, true, &err), err);
}

/* A tile 4 wide that fills the view, with the top of its textures at the top of the picture. */
static Shot *tile(void **state, const char *material, const char *object, const char *rest,
                  View view)
{
    return shoot(
        state_device(state),
        scratch_write_json(
            "tile.json",
            "{" FROM_ABOVE
            ", 'materials': {'m': {%s}}, 'objects': [{'mesh': 'plane', 'material': 'm', %s}]%s}",
            material, object, rest),
        (RenderOptions){.view = view, .path = PATH_DEFERRED});
}

#define LOOSE "'scale': 4, 'static': false"

static void the_gbuffer_holds_what_the_maps_say(void **state)
{
    write_png("albedo.png", 2, 2,
              (uint8_t[]){200, 100, 50, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255, 255, 255, 0});
    write_png("packed.png", 1, 1, (uint8_t[]){102, 51, 153, 255});
    const char *material = "'albedo_map': {'image': 'albedo.png', 'filter': 'nearest'}, "
                           "'metallic_roughness_map': 'packed.png', 'occlusion_map': 'packed.png',"
                           " 'emission_map': 'packed.png', 'emission': 3, 'alpha_cutoff': 0.5";
    const Vec3 top_left = {-1, 0, -1},
               albedo = {srgb_to_linear(200 / 255.0f), srgb_to_linear(100 / 255.0f),
                         srgb_to_linear(50 / 255.0f)};
    const Shot *diffuse = tile(state, material, LOOSE, "", VIEW_DIFFUSE);
    assert_near3(shot_at(diffuse, top_left), vec3_scale(albedo, 0.96f * 0.4f), 0.003);
    assert_near3(shot_at(diffuse, (Vec3){1, 0, -1}), ((Vec3){0, 0.96f * 0.4f, 0}), 0.003);
    assert_near3(shot_at(diffuse, (Vec3){1, 0, 1}), vec3_splat(0), 0); /* cut out */
    assert_near3(shot_at(tile(state, material, LOOSE, "", VIEW_SPECULAR), top_left),
                 vec3_lerp(vec3_splat(0.04f), albedo, 0.6f), 0.003);
    assert_near(shot_at(tile(state, material, LOOSE, "", VIEW_SMOOTHNESS), top_left).x, 0.8, 0.003);
    assert_near(shot_at(tile(state, material, LOOSE, "", VIEW_OCCLUSION), top_left).x, 0.4, 0.003);
    assert_near(shot_at(tile(state, material, LOOSE, "", VIEW_DEPTH), top_left).x, 10, 0.01);
    assert_near3(
        shot_at(tile(state, material, LOOSE, "", VIEW_LIGHT_BUFFER), top_left),
        vec3_scale((Vec3){srgb_to_linear(0.4f), srgb_to_linear(0.2f), srgb_to_linear(0.6f)}, 3),
        0.003);
}

static Vec3 normal_at_centre(const Shot *shot)
{
    return vec3_sub(vec3_scale(shot_at(shot, (Vec3){0}), 2), vec3_splat(1));
}

static void a_normal_map_leans_right_and_up_the_image(void **state)
{
    write_png("normal.png", 1, 1, (uint8_t[]){204, 153, 230, 255});
    const Vec3 lean = vec3_normalize((Vec3){0.6f, 0.2f, 230 / 127.5f - 1});
    const char *material = "'normal_map': 'normal.png', 'double_sided': true";
    assert_near3(normal_at_centre(tile(state, material, LOOSE, "", VIEW_NORMAL)),
                 ((Vec3){lean.x, lean.z, -lean.y}), 0.004);
    assert_near3(normal_at_centre(tile(state, material, "'scale': [-4, 1, 4], 'static': false", "",
                                       VIEW_NORMAL)),
                 ((Vec3){-lean.x, lean.z, -lean.y}), 0.004);
    /* From behind, the whole normal turns round. */
    assert_near3(
        normal_at_centre(tile(state, material, LOOSE ", 'rotation': [180, 0, 0]", "", VIEW_NORMAL)),
        ((Vec3){-lean.x, lean.z, -lean.y}), 0.004);
}

static void a_distant_checker_averages_to_half_its_light(void **state)
{
    write_png("checker.png", 2, 2,
              (uint8_t[]){255, 255, 255, 255, 0, 0, 0, 255, 0, 0, 0, 255, 255, 255, 255, 255});
    const Shot *shot =
        tile(state, "'albedo_map': {'image': 'checker.png', 'scale': [301, 301]}, 'unlit': true",
             LOOSE, "", VIEW_LIT);
    for (uint32_t i = 0; i < shot->image.width; i++)
        assert_near(shot_pixel(shot, i, i).y, 0.5, 0.005);
}

static void a_metal_mirrors_the_sky(void **state)
{
    const char *metal = "'albedo': [1, 0.5, 0.25], 'metallic': 1, 'smoothness': 0.5";
    /* Head on there is no Fresnel, and roughness 1/4 takes away 1/17. */
    assert_near3(
        shot_at(tile(state, metal, LOOSE, ", 'lighting': {'ambient': 2}", VIEW_LIT), (Vec3){0}),
        vec3_scale((Vec3){1, 0.5f, 0.25f}, 2 * 16 / 17.0f), 0.02);
    assert_near3(shot_at(tile(state, metal, LOOSE,
                              ", 'lighting': {'ambient': 2, 'reflections': 'none'}", VIEW_LIT),
                         (Vec3){0}),
                 vec3_splat(0), 0);
}

/* Its radiance is 1 plus the direction, so each channel tells one axis. */
static void write_compass_sky(void)
{
    static Vec3 texels[64][128];
    for (int y = 0; y < 64; y++)
        for (int x = 0; x < 128; x++) {
            const float down = ((float)y + 0.5f) * PI / 64, turn = ((float)x + 0.5f - 64) * PI / 64;
            texels[y][x] =
                (Vec3){1 + sinf(down) * sinf(turn), 1 + cosf(down), 1 - sinf(down) * cosf(turn)};
        }
    Error err;
    require_ok(image_write_linear(scratch_path("compass.pfm"),
                                  &(FloatImage){128, 64, &texels[0][0].x}, &err),
               err);
}

/* A mirror under a wide emitter of radiance e, with a black sky, shows its own colour times e. */
static void a_metal_indoors_mirrors_the_baked_light(void **state)
{
    const Shot *shot = shoot(
        state_device(state),
        scratch_write_json(
            "gold.json",
            "{'camera': {'position': [0, 0.5, 0], 'target': [0, 0, 0], 'up': [0, 0, 1]},"
            " 'bake': {'texels_per_unit': 4, 'bounces': 0, 'probes': [[0, 0.5, 0]]}, 'materials':"
            " {'gold': {'albedo': [1, 0.7, 0.3], 'metallic': 1, 'smoothness': 1},"
            "  'glow': {'emission': 0.5}}, 'objects': [{'mesh': 'plane', 'material': 'gold'},"
            " {'mesh': 'plane', 'material': 'glow', 'position': [0, 1, 0], 'scale': 100,"
            "  'rotation': [180, 0, 0], 'probe_lit': true}]}"),
        (RenderOptions){.width = 16, .height = 16});
    assert_near3(shot_at(shot, (Vec3){0}), ((Vec3){0.5f, 0.35f, 0.15f}), 0.01);
}

static void a_sky_image_shows_behind_in_mirrors_and_in_probes(void **state)
{
    write_compass_sky();
    for (int rough = 0; rough < 2; rough++) {
        const Shot *shot =
            shoot(state_device(state),
                  scratch_write_json(
                      "sky.json",
                      "{'camera': {'position': [0, 3, 4], 'target': [0, 0, 0]}, 'lighting': "
                      "{'sky': {'image': 'compass.pfm', 'rotation': 90}, 'reflections': 'sky'},"
                      " 'materials': {'m': {'albedo': 1, 'metallic': 1, 'smoothness': %d}}, "
                      "'objects': [{'mesh': 'plane', 'material': 'm', 'static': false}]}",
                      !rough),
                  (RenderOptions){0});
        /* Turned by 90 degrees about +Y, the world's direction (x, y, z) shows the image's (-z, y,
         * x). */
        const Vec3 behind = vec3_normalize((Vec3){2, -3, -4});
        assert_near3(shot_at(shot, (Vec3){2, 0, 0}),
                     ((Vec3){1 - behind.z, 1 + behind.y, 1 + behind.x}), 0.005);
        /* The roughest lobe is a cosine, which keeps 2/3 of a linear sky, and is then halved. */
        const float kept = rough ? 2 / 3.0f : 1.0f;
        assert_near3(shot_at(shot, (Vec3){0}),
                     vec3_scale((Vec3){1 + 0.8f * kept, 1 + 0.6f * kept, 1}, rough ? 0.5f : 1.0f),
                     0.01);
    }
    const Shot *lit =
        tile(state, "", LOOSE ", 'rotation': [0, 0, 30]",
             ", 'lighting': {'sky': {'image': 'compass.pfm', 'rotation': 90}}", VIEW_LIGHTMAP);
    assert_near3(shot_at(lit, (Vec3){0}), ((Vec3){1, 1 + sqrtf(0.75f) * 2 / 3, 1 - 0.5f * 2 / 3}),
                 0.02);
}

static void imported_lightmaps_decode_after_filtering(void **state)
{
    write_png("rgbm.png", 2, 1, (uint8_t[]){255, 255, 255, 51, 255, 0, 0, 153});
    const Shot *rgbm =
        tile(state, "", "'scale': 4, 'lightmap': {'color': 'rgbm.png', 'encoding': 'rgbm'}", "",
             VIEW_LIGHTMAP);
    const float left = shot_at(rgbm, (Vec3){-1.5f, 0, 0}).y > 0.5f ? -1.5f : 1.5f;
    assert_near3(shot_at(rgbm, (Vec3){left, 0, 0}), vec3_splat(powf(5 * 0.2f, 2.2f)), 0.004);
    assert_near3(shot_at(rgbm, (Vec3){0}), vec3_scale((Vec3){1, 0.5f, 0.5f}, powf(5 * 0.4f, 2.2f)),
                 0.02);
    const Shot *dldr = tile(state, "",
                            "'scale': 4, 'lightmap': {'color': 'rgbm.png', 'encoding': 'dldr', "
                            "'scale_offset': [0.2, 1, 0.8, 0]}",
                            "", VIEW_LIGHTMAP);
    assert_near3(shot_at(dldr, (Vec3){left, 0, 0}), ((Vec3){powf(2, 2.2f), 0, 0}), 0.004);
}

static void imported_masks_and_directions_light_a_frame(void **state)
{
    write_png("white.png", 1, 1, (uint8_t[]){255, 255, 255, 255});
    write_png("mask.png", 1, 1, (uint8_t[]){51, 102, 153, 0});
    write_png("direction.png", 1, 1, (uint8_t[]){128, 204, 128, 102});
    const char *object = "'scale': 4, 'lightmap': {'color': 'white.png', 'shadowmask': 'mask.png', "
                         "'direction': 'direction.png'}";
    const char *rest =
        ", 'lighting': {'brdf': 'lambert'}, 'lights': [{'color': [1, 0, 0], 'channel': 2}, "
        "{'color': [0, 1, 0], 'channel': 3}, {'color': [0, 0, 1], 'channel': 0}]";
    const float baked = 0.8f / 0.4f; /* (N . (direction - 1/2) + 1/2) / w */
    assert_near3(shot_at(tile(state, "'albedo': 1", object, rest, VIEW_LIT), (Vec3){0}),
                 ((Vec3){baked + 0.6f, baked, baked + 0.2f}), 0.005);
    assert_near3(shot_at(tile(state, "", object, rest, VIEW_SHADOWMASK), (Vec3){0}),
                 ((Vec3){0.2f, 0.4f, 0.6f}), 0.001);
    for (int channel = 0; channel < 4; channel++)
        assert_near(shot_at(tile(state, "", object, rest, VIEW_MASK_0 + channel), (Vec3){0}).x,
                    channel < 3 ? 0.2 * (channel + 1) : 0, 0.001);
}

/* A long dynamic plank lies half under a static roof. */
static void probes_can_be_looked_up_per_pixel(void **state)
{
    const char *const lookups[] = {"object", "pixel"};
    for (int run = 0; run < 4; run++) {
        const bool per_pixel = run % 2, is_own = run / 2;
        const Shot *shot = shoot(
            state_device(state),
            scratch_write_json("plank.json",
                               "{'camera': {'position': [0, 1.5, 9], 'target': [0, 0.5, 0], 'fov': "
                               "70}, 'lighting': {'brdf': 'lambert', 'probe_lookup': '%s'},"
                               " 'bake': {'bounces': 0, 'texels_per_unit': 1, 'samples': 16, "
                               "'probe_spacing': 1}, 'materials': {'white': {'albedo': 1}},"
                               " 'objects': [{'mesh': 'plane', 'scale': [12, 1, 6]}, {'mesh': "
                               "'plane', 'position': [-2, 2, 0], 'scale': [8, 1, 6]},"
                               "   {'mesh': 'plane', 'position': [0, 0.5, 0], 'scale': [11, 1, 5], "
                               "'material': 'white', 'static': false, 'probe_lookup': '%s'}],"
                               " 'lights': [{}]}",
                               lookups[per_pixel != is_own], is_own ? lookups[per_pixel] : "scene"),
            (RenderOptions){.width = 256, .height = 256});
        assert_near(shot_at(shot, (Vec3){-4, 0.5f, 0}).y, 0, 0.02);
        assert_near(shot_at(shot, (Vec3){4.5f, 0.5f, 0}).y, per_pixel, 0.02);
    }
}

static Shot *shaded_floor(void **state, const char *lights, View view)
{
    const uint32_t side = view == VIEW_PROBES ? 768 : 96; /* the balls are small */
    return shoot(
        state_device(state),
        scratch_write_json("views.json",
                           "{'camera': {'position': [0, 20, 0], 'target': [0, 0, 0], 'up': [0, 0, "
                           "-1], 'fov': 45}, 'lighting': {'shadow_fit': 'close', "
                           "'shadow_distance': 22.2222, 'shadow_resolution': 256, 'ambient': 0.5},"
                           " 'bake': {'bounces': 0, 'texels_per_unit': 1, 'samples': 16, 'probes': "
                           "[[0, 1, 7], [0, 1, -7]]},"
                           " 'objects': [{'mesh': 'plane', 'scale': 18}, {'mesh': 'plane', "
                           "'position': [-1, 4, -3], 'scale': 4}, {'mesh': 'plane', 'position': "
                           "[-1, 4, 3], 'scale': 4, 'static': false}],"
                           " 'lights': [%s]}",
                           lights),
        (RenderOptions){.width = side, .height = side, .view = view});
}

static void shadow_views_show_each_step_of_the_mixing(void **state)
{
    const char *sun = "{'direction': [1, -1, 0], 'shadow_strength': 0.9}";
    const Vec3 under_static = {3, 0, -3}, under_dynamic = {3, 0, 3};
    assert_near(shot_at(shaded_floor(state, sun, VIEW_FADE), under_static).x, 0.5, 0.002);
    const Shot *realtime = shaded_floor(state, sun, VIEW_REALTIME_SHADOW),
               *mixed = shaded_floor(state, sun, VIEW_MIXED_SHADOW);
    assert_near(shot_at(realtime, under_static).x, 1, 0.002);
    assert_near(shot_at(realtime, under_dynamic).x, 0.1, 0.002);
    assert_near(shot_at(mixed, under_static).x, 0, 0.002);
    assert_near(shot_at(mixed, under_dynamic).x, 0.6, 0.002);
    const Vec3 last_cascade = shot_at(shaded_floor(state, sun, VIEW_CASCADES), under_static);
    assert_true(last_cascade.x > last_cascade.y && last_cascade.y > last_cascade.z); /* orange */
}

static size_t count_pure_red(const Shot *shot, uint32_t first_column, uint32_t end_column)
{
    size_t count = 0;
    for (uint32_t y = 0; y < shot->image.height; y++)
        for (uint32_t x = first_column; x < end_column; x++)
            count += shot_pixel(shot, x, y).x > 0.4f && shot_pixel(shot, x, y).y == 0.0f;
    return count;
}

static void the_overlap_view_marks_a_light_that_fell_back(void **state)
{
    const Shot *shot = shaded_floor(state, "{}, {}, {}, {}, {'position': [5, 1, 0], 'range': 3}",
                                    VIEW_LIGHT_OVERLAP);
    assert_int_equal(count_pure_red(shot, 0, 48), 0);
    /* Stripes cover half of a disc of radius sqrt(8), at 48 / (20 tan 22.5) pixels to the unit. */
    assert_near((double)count_pure_red(shot, 48, 96),
                0.5 * PI * 8 * pow(48 / (20 * tan(PI / 8.0)), 2), 40);
}

static void layout_views_show_texels_charts_and_probes(void **state)
{
    const Shot *texels = shaded_floor(state, "", VIEW_TEXEL_DENSITY);
    int changes = 0;
    for (uint32_t x = 1; x < 96; x++)
        changes += fabsf(shot_pixel(texels, x, 4).x - shot_pixel(texels, x - 1, 4).x) > 0.3f;
    assert_near(changes, 40 * tan(PI / 8.0), 2); /* one per unit across the view */
    const Shot *charts = shaded_floor(state, "", VIEW_UV_CHARTS);
    assert_near3(vec3_normalize(shot_at(charts, (Vec3){6, 0, 6})),
                 vec3_normalize(shot_at(charts, (Vec3){-7, 0, -5})), 0.002);
    assert_true(vec3_distance(vec3_normalize(shot_at(charts, (Vec3){-1, 4, -3})),
                              vec3_normalize(shot_at(charts, (Vec3){6, 0, 6}))) > 0.05f);
    /* A white ball faces the eye, 20 degrees off the vertical, and the floor hides the sky below.
     */
    assert_near(shot_at(shaded_floor(state, "", VIEW_PROBES), (Vec3){0, 1, 7}).y,
                0.25 * (1 + cos(0.353)), 0.02);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHOT_TEST(the_gbuffer_holds_what_the_maps_say),
        SHOT_TEST(a_normal_map_leans_right_and_up_the_image),
        SHOT_TEST(a_distant_checker_averages_to_half_its_light),
        SHOT_TEST(a_metal_mirrors_the_sky),
        SHOT_TEST(a_metal_indoors_mirrors_the_baked_light),
        SHOT_TEST(a_sky_image_shows_behind_in_mirrors_and_in_probes),
        SHOT_TEST(imported_lightmaps_decode_after_filtering),
        SHOT_TEST(imported_masks_and_directions_light_a_frame),
        SHOT_TEST(probes_can_be_looked_up_per_pixel),
        SHOT_TEST(shadow_views_show_each_step_of_the_mixing),
        SHOT_TEST(the_overlap_view_marks_a_light_that_fell_back),
        SHOT_TEST(layout_views_show_texels_charts_and_probes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
