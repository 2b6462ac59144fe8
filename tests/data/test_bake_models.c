/* Real models and skies, at sizes from millimetres to kilometres. */
#include "base/color.h"
#include "base/memory.h"
#include "support/baked.h"

static Baked *under_a_unit_sky(const char *model)
{
    Baked *baked = baked_load(data_path(model));
    baked->scene.lighting.sky = lighting_default().sky;
    baked->scene.lighting.ambient = vec3_splat(1);
    baked->scene.bake.samples = 8;
    baked->scene.bake.bounces = 1;
    for (size_t i = 0; i < baked->scene.light_count; i++)
        baked->scene.lights[i].mode = LIGHT_REALTIME;
    for (size_t i = 0; i < baked->scene.material_count; i++)
        baked->scene.materials[i].emission = (Vec3){0};
    return baked_finish(baked, (BakeOptions){0});
}

static void a_towns_ground_is_open_and_its_probes_gather_round_the_houses(void **state)
{
    (void)state;
    const Baked *baked = under_a_unit_sky("data/scenes/truck_town/town_model.gltf");
    assert_near(baked_on_floor(baked, 700, -600).color.x, 1, 0.01);
    /* An even grid of as many probes over the 2 km ground would be over 30 m apart. */
    assert_between(baked->bake.probes.spacing, 1, 15);
}

/* No surface reflects more than it gets, so the sky's own radiance is the most that any can. */
static void a_millimetre_box_gets_light_but_no_more_than_the_sky_gives(void **state)
{
    (void)state;
    const Baked *baked = under_a_unit_sky("data/cornell/measured/cornell_box.obj");
    assert_between(baked_on_floor(baked, 450, 20).color.x, 0.3, 1);
    const Lightmap *map = &baked->bake.lightmaps[0];
    for (size_t i = 0; i < (size_t)map->width * map->height * 4; i++)
        assert_between(half_to_float(map->color[i]), 0, 1.1);
}

static void a_floor_under_a_photographed_sky_gets_its_integral(void **state)
{
    (void)state;
    char *path = realpath(data_path("data/skies/noon_grass_1k.hdr"), NULL);
    const Baked *baked = bake_json("{'lighting': {'sky': '%s'}, 'bake': {'texels_per_unit': 16},"
                                   " 'objects': [{'mesh': 'plane'}]}",
                                   path);
    free(path);
    const FloatImage *sky = scene_sky_image(&baked->scene);
    double want = 0.0;
    for (size_t y = 0; y < sky->height / 2; y++)
        for (size_t x = 0; x < sky->width; x++)
            want += sky->rgb[3 * (y * sky->width + x) + 1] * sin(2 * PI * (y + 0.5) / sky->height) *
                    PI / sky->width / sky->height;
    for (int i = -4; i <= 4; i++)
        assert_near(baked_on_floor(baked, 0.1f * i, 0).color.y, want, 0.01 * want);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BAKE_TEST(a_towns_ground_is_open_and_its_probes_gather_round_the_houses),
        BAKE_TEST(a_millimetre_box_gets_light_but_no_more_than_the_sky_gives),
        BAKE_TEST(a_floor_under_a_photographed_sky_gets_its_integral),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
