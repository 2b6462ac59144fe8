/* A light's cookie, frame and temperature, the main light, and the keys beside them that have
 * rules of their own. test_fields.c reads and writes every key. */
#include "base/color.h"
#include "formats/loading.h"

static Scene load_text(const char *text) { return load(scratch_write_json("s.json", "%s", text)); }

static void require_cookie(uint8_t rgba[8], Vec3 first, Vec3 second)
{
    scratch_png("c.png", 2, 1, rgba);
    Scene scene = load_text("{'lighting': {'sky': 'c.png'}, 'lights': [{'cookie': 'c.png'}]}");
    const float *rgb = scene.images[scene.lights->cookie].floats.rgb;
    assert_near3(vec3_load(rgb), first, 1e-3);
    assert_near3(vec3_load(rgb + 3), second, 1e-3);
    assert_near(scene_sky_image(&scene)->rgb[0], srgb_to_linear(rgba[0] / 255.0f), 0);
    scene_free(&scene);
}

static void a_cookie_is_its_linear_colour_or_else_its_alpha(void **state)
{
    (void)state;
    require_cookie((uint8_t[]){188, 188, 188, 255, 0, 0, 0, 255}, vec3_splat(0.503f), V3(0, 0, 0));
    require_cookie((uint8_t[]){0, 0, 0, 51, 0, 0, 0, 255}, vec3_splat(0.2f), V3(1, 1, 1));
    require_cookie((uint8_t[]){255, 0, 0, 51, 0, 255, 0, 255}, V3(0.2f, 0, 0), V3(0, 1, 0));
}

static void up_turns_the_frame_unless_it_is_in_line(void **state)
{
    (void)state;
    Light light = light_default(LIGHT_SPOT);
    Vec3 right, up;
    light.direction = V3(0, 0, -1);
    for (int along = 0; along < 2; along++) {
        light.up = V3(0, 0, 5.0f * along);
        light_frame(&light, &right, &up);
        assert_near3(right, V3(1, 0, 0), 0);
        assert_near3(up, V3(0, 1, 0), 0);
    }
    light.up = V3(3, 0, 7);
    light_frame(&light, &right, &up);
    assert_near3(right, V3(0, -1, 0), 1e-6);
    assert_near3(up, V3(1, 0, 0), 1e-6);
}

/* CIE's illuminant A is a black body. The other rows are points of the Planckian locus. */
static void a_temperature_gives_the_chromaticity_of_a_black_body(void **state)
{
    (void)state;
    static const float LOCUS[][3] = {{2856, 0.4476f, 0.4074f},
                                     {4000, 0.3805f, 0.3768f},
                                     {6500, 0.3135f, 0.3237f},
                                     {10000, 0.2807f, 0.2884f},
                                     {20000, 0.2565f, 0.2577f}};
    Light light = light_default(LIGHT_POINT);
    assert_near3(light_tint(&light), V3(1, 1, 1), 0);
    for (size_t i = 0; i < COUNT_OF(LOCUS); i++) {
        light.temperature = LOCUS[i][0];
        const Vec3 rgb = light_tint(&light);
        const float x = vec3_dot(rgb, V3(0.4124f, 0.3576f, 0.1805f)), y = luminance(rgb);
        const float sum = x + y + vec3_dot(rgb, V3(0.0193f, 0.1192f, 0.9505f));
        assert_near3(V3(x / sum, y / sum, vec3_largest(rgb)), V3(LOCUS[i][1], LOCUS[i][2], 1),
                     0.002);
    }
    light.temperature = 1000; /* outside sRGB */
    require(light_tint(&light).x == 1 && light_tint(&light).z == 0);
}

static void ambient_occlusion_is_an_object_a_number_or_a_switch(void **state)
{
    (void)state;
    static const struct {
        const char *value;
        float distance, direct;
    } CASES[] = {{"true", 1, 0}, {"false", 0, 0}, {"0.25", 0.25f, 0}, {"{'direct': 2}", 1, 2}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Scene scene = load(
            scratch_write_json("s.json", "{'bake': {'ambient_occlusion': %s}}", CASES[i].value));
        const AmbientOcclusion got = scene.bake.ambient_occlusion;
        assert_near3(V3(got.distance, got.indirect, got.direct),
                     V3(CASES[i].distance, 1, CASES[i].direct), 0);
        scene_free(&scene);
    }
}

static void keys_that_cannot_work_are_refused(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"{'lights': [{'type': 'area', 'cookie': 'c.png'}]}", "an area light cannot have a cookie"},
        {"{'lights': [{'type': 'directional', 'ies': 'p.ies'}]}", "only a point or spot light"},
        {"{'lights': [{'ies': 'c.png'}]}", "c.png"},
        {"{'lights': [{'temperature': 65}]}", "give 1000 to 20000, or 0"},
        {"{'lighting': {'main_light': 'sn'}, 'lights': [{'name': 'sun'}]}", "did you mean \"sun\""},
        {"{'lighting': {'main_light': 'sun'}}", "lighting.main_light"},
        {"{'lighting': {'main_light': 'light_0'}, 'lights': [{'type': 'spot'}]}",
         "must be directional"},
        {"{'reflection_probes': [{'size': 4}]}", "\"position\" is missing"},
    };
    scratch_png("c.png", 1, 1, (uint8_t[]){1, 2, 3, 4});
    scratch_write("p.ies", "TILT=NONE\n1 1 1 2 1 1 1 0 0 0 1 1 1 0 90 0 1 1");
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        assert_contains(refusal(scratch_write_json("s.json", "%s", CASES[i][0])), CASES[i][1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cookie_is_its_linear_colour_or_else_its_alpha),
        cmocka_unit_test(up_turns_the_frame_unless_it_is_in_line),
        cmocka_unit_test(a_temperature_gives_the_chromaticity_of_a_black_body),
        cmocka_unit_test(ambient_occlusion_is_an_object_a_number_or_a_switch),
        cmocka_unit_test(keys_that_cannot_work_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
