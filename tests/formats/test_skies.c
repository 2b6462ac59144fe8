/* Gradient and procedural skies. */
#include "formats/loading.h"

static Scene scene;

static void load_sky(const char *sky, const char *rest)
{
    scene_free(&scene);
    scene =
        load(scratch_write_json("s.json", "{'lighting': {'sky': %s%s}", sky, *rest ? rest : "}"));
}

/* The azimuth is in degrees from -Z towards +X. */
static Vec3 at(double elevation, double azimuth)
{
    const FloatImage *image = scene_sky_image(&scene);
    const size_t x = (size_t)((azimuth + 180) / 360 * image->width),
                 y = (size_t)((90 - elevation) / 180 * image->height);
    return vec3_load(image->rgb + 3 * (y * image->width + x));
}

static void a_gradient_blends_its_three_colours_by_height(void **state)
{
    (void)state;
    load_sky("{'sky_color': [2, 0, 0], 'equator_color': [0, 2, 0], 'ground_color': [0, 0, 2]}", "");
    require(scene.lighting.sky.type == SKY_GRADIENT);
    assert_near3(at(90, 0), V3(2, 0, 0), 0.001);
    assert_near3(at(30, 70), V3(1, 1, 0), 0.015);
    assert_near3(at(0, -120), V3(0, 2, 0), 0.015);
    assert_near3(at(-30, 0), V3(0, 1, 1), 0.015);
}

/* Unity stores that mean in a scene, as m_IndirectSpecularColor. Its default sun is 50 degrees
 * high. */
static void the_procedural_sky_gives_the_light_of_unitys_default_skybox(void **state)
{
    (void)state;
    load_sky("{'type': 'procedural'}", "}, 'lights': [{'direction': [1, -1.19, 0]}]");
    Vec3 mean = {0};
    for (int row = 0; row < 400; row++)
        for (int azimuth = -175; azimuth < 180; azimuth += 10)
            mean = vec3_add_scaled(mean, at(asin((row + 0.5) / 200 - 1) * 180 / M_PI, azimuth),
                                   1.0f / (400 * 36));
    assert_near3(mean, V3(0.180f, 0.226f, 0.307f), 0.01);
    require(at(80, 0).z > 2 * at(80, 0).x && at(2, 0).y > 3 * at(80, 0).y &&
            at(2, 0).y > 3 * at(-20, 0).y);
    /* No disc: the sun is a light of its own. */
    assert_between(at(50, -90).y / at(50, 90).y, 1.1, 3);
}

static void the_procedural_sky_follows_the_main_light(void **state)
{
    (void)state;
#define SUNS                                                                                       \
    "'lights': [{'name': 'east', 'direction': [-1, -0.05, 0]}, {'direction': [0, 1, 0], "          \
    "'intensity': 2}]"
    load_sky("{'atmosphere': 1}", ", 'main_light': 'east'}, " SUNS);
    const Vec3 sunset = at(1, 90);
    require(sunset.x > 1.5f * sunset.y && sunset.y > 2 * sunset.z && sunset.x > at(1, -90).x);
    require(at(85, 0).z > at(85, 0).x);
    load_sky("{'atmosphere': 1}", "}, " SUNS);
    assert_near3(at(10, 0), V3(0, 0, 0), 0);
    load_sky("{'atmosphere': 0, 'ground_color': 0.5}", "");
    assert_near3(at(10, 0), V3(0, 0, 0), 0);
    assert_near3(at(-10, 0), V3(0.5f, 0.5f, 0.5f), 0);
    load_sky("{'tint': [8, 1, 0.1]}", "");
    require(at(60, 0).x > at(60, 0).z);
}

static void a_sky_is_of_one_type(void **state)
{
    (void)state;
    scene_free(&scene);
    scratch_png("a.png", 1, 1, (uint8_t[]){1, 2, 3, 4});
    assert_contains(
        refusal(scratch_write_json("s.json", "{'lighting': {'sky': {'intensity': 2}}}")),
        "a sky needs an \"image\", or a \"type\"");
    assert_contains(refusal(scratch_write_json(
                        "s.json", "{'lighting': {'sky': {'image': 'a.png', 'type': 'gradient'}}}")),
                    "takes no \"image\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_gradient_blends_its_three_colours_by_height),
        cmocka_unit_test(the_procedural_sky_gives_the_light_of_unitys_default_skybox),
        cmocka_unit_test(the_procedural_sky_follows_the_main_light),
        cmocka_unit_test(a_sky_is_of_one_type),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
