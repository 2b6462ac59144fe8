#include "base/portable_math.h"
#include "formats/ies/ies.h"
#include "formats/loading.h"

#define HEADER(vertical, horizontal, type)                                                         \
    "TILT=NONE\n1 -1 2 " #vertical " " #horizontal " " #type " 2 0 0 0\n1 1 9\n"
#define DOWNLIGHT HEADER(3, 1, 1) "0 45 90\n0\n200 100 0\n"

static FloatImage profile;

static void decode(const char *text)
{
    Error err;
    free(profile.rgb);
    require_ok(ies_decode("p.ies", text, &profile, &err), err);
}

static float at(double polar, double azimuth)
{
    const size_t x = (size_t)(azimuth / 360 * profile.width),
                 y = (size_t)(polar / 180 * profile.height);
    return profile.rgb[3 * (y * profile.width + x)];
}

/* The tolerances are a pixel's worth of the tables' slopes. */
static void vertical_angles_run_down_the_image_and_end_where_the_table_does(void **state)
{
    (void)state;
    decode(DOWNLIGHT);
    assert_near(at(0, 0), 1, 0);
    assert_near(at(22.5, 100), 0.75, 0.005);
    assert_near(at(45, 300), 0.5, 0.005);
    assert_near(at(91, 0), 0, 0);
    decode(HEADER(2, 1, 1) "90 180 0 5 5");
    require(at(89, 0) == 0 && at(91, 0) == 1 && at(179.9, 0) == 1);
}

static void each_symmetry_fills_the_circle(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        float at[8]; /* every 45 degrees, in eighths */
    } CASES[] = {
        {HEADER(2, 2, 1) "0 180  0 90  8 8 4 4", {8, 6, 4, 6, 8, 6, 4, 6}},
        {HEADER(2, 2, 1) "0 180  0 180  8 8 4 4", {8, 7, 6, 5, 4, 5, 6, 7}},
        {HEADER(2, 2, 1) "0 180  90 270  8 8 4 4", {6, 7, 8, 7, 6, 5, 4, 5}},
        {HEADER(2, 2, 1) "0 180  -90 90  4 4 8 8", {6, 7, 8, 7, 6, 5, 4, 5}},
        {HEADER(2, 4, 1) "0 180  0 90 270 360  6 6 8 8 0 0 6 6", {6, 7, 8, 6, 4, 2, 0, 3}},
        {HEADER(2, 3, 1) "0 180  0 90 270  6 6 8 8 0 0", {6, 7, 8, 6, 4, 2, 0, 3}},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        decode(CASES[i].text);
        for (int k = 0; k < 8; k++)
            assert_near(at(60, 45 * k), CASES[i].at[k] / 8, 0.015);
    }
}

/* The table rises with the vertical angle alone. 60 degrees off the axis, halfway from right to
 * up, a ray is (0.612, 0.612, 0.5): 37.8 degrees of elevation, in a plane tilted by 50.8. */
static void types_a_and_b_turn_about_different_axes(void **state)
{
    (void)state;
    decode(HEADER(2, 2, 3) "-90 90  -90 90  0 180 0 180");
    assert_near(at(60, 45), (90 + 37.8) / 180, 0.01);
    assert_near(at(60, 270), 30.0 / 180, 0.01);
    assert_near(at(120, 0), 0, 0);
    decode(HEADER(2, 2, 2) "-90 90  0 90  0 180 0 180");
    assert_near(at(60, 45), (90 + 50.8) / 180, 0.01);
    assert_near(at(60, 135), (90 + 50.8) / 180, 0.01);
    decode(HEADER(2, 2, 2) "-90 90  -90 90  0 0 180 180");
    assert_near(at(60, 45), (90 + 37.8) / 180, 0.01);
    assert_near(at(60, 180), 30.0 / 180, 0.01);
}

static void every_edition_and_way_of_saving_gives_one_profile(void **state)
{
    (void)state;
    static const char *const TEXTS[] = {
        "a label of 1986, 90\xb0 wide\n" DOWNLIGHT "\x1a",
        "IES:LM-63-2019\r\n[TEST] not TILT=INCLUDE\r\n" DOWNLIGHT "END\r\n",
        "\xef\xbb\xbfIESNA91\r tilt = lamp.tlt\r1,-1,1,3,1,1,1,0-1-1\r1 1 9\r0.0,\t45,+9E1,\r.0 8 "
        "4 -0.01",
        "IESNA:LM-63-2002\nTILT=INCLUDE\n1\n2\n0 90\n1 0.9\n1 900 1 3.0 1 1 2 0 0 0 1 1 9 0 45 90 "
        "0 2 1 0",
    };
    decode(DOWNLIGHT);
    const FloatImage plain = profile;
    profile.rgb = NULL;
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++) {
        scratch_bytes("lamp.IES", TEXTS[i], strlen(TEXTS[i]));
        Scene scene = load(scratch_write_json(
            "s.json", "{'lights': [{'ies': 'lamp.IES', 'direction': [1, 0, 0]}]}"));
        const FloatImage *image = &scene.images[scene.lights->ies].floats;
        require(scene.lights->type == LIGHT_POINT && image->width == plain.width &&
                image->height == plain.height);
        for (size_t k = 0; k < (size_t)3 * plain.width * plain.height; k++)
            assert_near(image->rgb[k], plain.rgb[k], 1e-6);
        scene_free(&scene);
    }
    free(plain.rgb);
}

static void a_faulty_file_is_refused_with_its_line(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"Eulumdat\n1\n", "p.ies: not an IES LM-63 file"},
        {HEADER(3, 1, 1) "0 45 90\n0\n200 100\n", "p.ies:6: the file ends where a candela value"},
        {HEADER(3, 1, 1) "0 45 90\n0\n200 1O0 0\n",
         "p.ies:6: expected a candela value, found \"1O0\""},
        {HEADER(4, 1, 1) "0 45 90\r\n0\n200 100 0\n",
         "p.ies:5: a vertical angle of 0 follows one of 90"},
        {HEADER(2, 1, 1) "0 190", "p.ies:4: a vertical angle is 190"},
        {HEADER(2, 1, 4), "p.ies:2: the photometric type is 4"},
        {HEADER(1e9, 1, 1), "p.ies:2: the number of vertical angles is 1e+09"},
        {HEADER(2, 1, 1) "0 90 0 0 0", "p.ies: the profile gives no light"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Error err;
        FloatImage image;
        require(!ies_decode("p.ies", CASES[i][0], &image, &err) && !image.rgb);
        assert_contains(err.message, CASES[i][1]);
    }
}

static void the_portable_functions_agree_with_libm(void **state)
{
    (void)state;
    for (int i = -720; i <= 720; i++) {
        const double degrees = i * 0.75, radians = degrees * M_PI / 180, x = abs(i) / 720.0;
        assert_near(portable_sin(degrees), sin(radians), 1e-12);
        assert_near(portable_cos(degrees), cos(radians), 1e-12);
        assert_near(portable_atan2(i, i % 7 * 99), atan2(i, i % 7 * 99) * 180 / M_PI, 1e-12);
        assert_near(portable_decay(x * 20), exp(x * -20), 1e-12);
        assert_near(portable_power(x, abs(i % 9) * 0.3), pow(x, abs(i % 9) * 0.3), 1e-12);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vertical_angles_run_down_the_image_and_end_where_the_table_does),
        cmocka_unit_test(each_symmetry_fills_the_circle),
        cmocka_unit_test(types_a_and_b_turn_about_different_axes),
        cmocka_unit_test(every_edition_and_way_of_saving_gives_one_profile),
        cmocka_unit_test(a_faulty_file_is_refused_with_its_line),
        cmocka_unit_test(the_portable_functions_agree_with_libm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
