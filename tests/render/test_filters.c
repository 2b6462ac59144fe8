/* The filters of final quality: anisotropic, specular and bicubic. */
#include "common/views.h"
#include "formats/image_write.h"
#include "support/rows.h"
#include "support/scratch.h"
#include "support/shot.h"

#define FROM_ABOVE                                                                                 \
    "'camera': {'position': [0, 40, 0], 'target': [0, 0, 0], 'up': [0, 0, -1], "                   \
    "'orthographic_size': 2}"

static const RenderOptions FINE = {.width = 32, .height = 32, .fine_filters = true};

/* Upright stripes, one period to the image. */
static void write_stripes(const char *name, const uint8_t first[4], const uint8_t second[4])
{
    enum { SIDE = 8 };
    uint8_t rgba[SIDE * SIDE * 4];
    for (size_t i = 0; i < sizeof rgba; i++)
        rgba[i] = (i / 4 % SIDE < SIDE / 2 ? first : second)[i % 4];
    Error err;
    require_ok(image_write_png(scratch_path(name), &(Image){SIDE, SIDE, rgba}, true, &err), err);
}

/* A tile that fills the view, so a pixel is `texels` wide and high in its map. */
static const Shot *striped_tile(void **state, Vec2 texels, int degrees)
{
    write_stripes("stripes.png", (uint8_t[]){0, 0, 0, 255}, (uint8_t[]){255, 255, 255, 255});
    return shoot(
        state_device(state),
        scratch_write_json("stripes.json",
                           "{" FROM_ABOVE ", 'materials': {'m': {'unlit': true, 'albedo_map': "
                           "{'image': 'stripes.png', 'scale': [%g, %g]}}}, 'objects': [{'mesh': "
                           "'plane', 'material': 'm', 'scale': 8, 'rotation': [0, %d, 0], "
                           "'static': false}]}",
                           8 * texels.x, 8 * texels.y, degrees),
        FINE);
}

static void stripes_stay_sharp_along_a_slant(void **state)
{
    for (int degrees = 0; degrees < 90; degrees += 30)
        assert_near(shot_difference(striped_tile(state, (Vec2){0.9f, 14}, degrees),
                                    striped_tile(state, (Vec2){0.9f, 0.9f}, degrees)),
                    0, 0.01);
}

static void stripes_across_a_slant_average_to_half_their_light(void **state)
{
    const Shot *shot = striped_tile(state, (Vec2){8, 1}, 0);
    for (uint32_t i = 0; i < FINE.width; i++)
        assert_near(shot_pixel(shot, i, i).y, 0.5, 0.01);
}

static double smoothness_of(void **state, const char *mesh, const char *material)
{
    RenderOptions options = FINE;
    options.view = VIEW_SMOOTHNESS;
    const char *scene = scratch_write_json(
        "smooth.json",
        "{" FROM_ABOVE ", 'materials': {'m': {'smoothness': 1%s}}, 'objects': [{'mesh': '%s', "
        "'material': 'm', 'scale': 4, 'static': false}]}",
        material, mesh);
    return shot_pixel(shoot(state_device(state), scene, options), 16, 16).x;
}

static void normals_that_vary_within_a_pixel_count_as_roughness(void **state)
{
    assert_near(smoothness_of(state, "plane", ""), 1, 0);
    /* The ball's radius is 16 pixels. Each axis has the variance of a Gaussian of 1 / (2 pi). */
    assert_near(smoothness_of(state, "sphere", ""), 1 - pow(2 / (2 * PI * 16 * 16), 0.25), 0.01);
    /* Normals lean left and right by asin(0.6), so their mean is 0.8 long. */
    write_stripes("ridges.png", (uint8_t[]){51, 128, 229, 255}, (uint8_t[]){204, 128, 229, 255});
    assert_near(
        smoothness_of(state, "plane", ", 'normal_map': {'image': 'ridges.png', 'scale': [64, 64]}"),
        1 - pow(2 * 0.2 / 0.8, 0.25), 0.015);
    assert_near(smoothness_of(state, "plane", ", 'normal_map': 'ridges.png'"), 1, 0);
}

static double spline(double x)
{
    x = fabs(x);
    return x < 1 ? (4 - 6 * x * x + 3 * x * x * x) / 6 : x < 2 ? pow(2 - x, 3) / 6 : 0;
}

enum { ATLAS_SIDE = 16 };

/* Writes an atlas whose texels are 1 within the given columns and rows, and else 0. */
static void write_atlas(int left, int right, int top, int bottom)
{
    static Vec3 texels[ATLAS_SIDE][ATLAS_SIDE];
    for (int y = 0; y < ATLAS_SIDE; y++)
        for (int x = 0; x < ATLAS_SIDE; x++)
            texels[y][x] = vec3_splat(x >= left && x <= right && y >= top && y <= bottom);
    Error err;
    require_ok(image_write_linear(scratch_path("atlas.pfm"),
                                  &(FloatImage){ATLAS_SIDE, ATLAS_SIDE, &texels[0][0].x}, &err),
               err);
}

/* With a `share` of 1, a texel is two pixels wide. */
static const Shot *lightmapped_tile(void **state, View view, float share, const char *others)
{
    RenderOptions options = FINE;
    options.view = view;
    return shoot(
        state_device(state),
        scratch_write_json(
            "atlas.json",
            "{" FROM_ABOVE ", 'objects': [{'mesh': 'plane', 'scale': 4, 'lightmap': "
            "{'color': 'atlas.pfm', 'shadowmask': 'atlas.pfm', 'scale_offset': [%g, 1, 0, 0]}}%s]}",
            share, others),
        options);
}

static void one_texel_shows_as_a_cubic_b_spline(void **state)
{
    write_atlas(7, 7, 8, 8);
    for (int mask = 0; mask < 2; mask++) {
        const Shot *shot = lightmapped_tile(state, mask ? VIEW_MASK_0 : VIEW_LIGHTMAP, 1, "");
        for (uint32_t y = 0; y < FINE.height; y++)
            for (uint32_t x = 0; x < FINE.width; x++)
                assert_near(shot_pixel(shot, x, y).x,
                            spline(x / 2.0 - 7.25) * spline(y / 2.0 - 8.25), 0.003);
    }
}

static void bicubic_lookups_stay_inside_their_chart(void **state)
{
    /* The chart ends just short of the centre of column 7. */
    write_atlas(8, ATLAS_SIDE, 0, ATLAS_SIDE);
    const Shot *shot = lightmapped_tile(state, VIEW_LIGHTMAP, 7.4f / ATLAS_SIDE, "");
    for (uint32_t x = 0; x < FINE.width; x++)
        assert_near(shot_pixel(shot, x, 9).x, 0, 0);
}

static void bicubic_lookups_do_not_reach_through_a_wall(void **state)
{
    /* The wall stands between the dark and the lit texels, from 6.9 to 8.1 in texels. */
    write_atlas(8, ATLAS_SIDE, 0, ATLAS_SIDE);
    const char *wall = ", {'mesh': 'box', 'position': [0, 0.5, 0], 'scale': [0.3, 1, 6], "
                       "'lightmap': {'color': 'atlas.pfm'}}";
    assert_near(shot_pixel(lightmapped_tile(state, VIEW_LIGHTMAP, 1, ""), 14, 9).x, spline(1.25),
                0.003);
    assert_near(shot_pixel(lightmapped_tile(state, VIEW_LIGHTMAP, 1, wall), 14, 9).x, 0, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHOT_TEST(stripes_stay_sharp_along_a_slant),
        SHOT_TEST(stripes_across_a_slant_average_to_half_their_light),
        SHOT_AT_WIDTH(normals_that_vary_within_a_pixel_count_as_roughness, "native lanes", 0),
        SHOT_AT_WIDTH(one_texel_shows_as_a_cubic_b_spline, "native lanes", 0),
        SHOT_AT_WIDTH(bicubic_lookups_stay_inside_their_chart, "native lanes", 0),
        SHOT_AT_WIDTH(bicubic_lookups_do_not_reach_through_a_wall, "native lanes", 0),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
