/* Cookies, IES profiles, temperature and the main light, however the light is computed. */
#include "common/views.h"
#include "support/rows.h"
#include "support/scratch.h"
#include "support/shot.h"

#include <stdio.h>

static const Vec3 RED = {1, 0, 0}, GREEN = {0, 1, 0}, BLUE = {0, 0, 1}, BLACK = {0, 0, 0};

/* Blocks of `side` x `side` pixels, given in rows from the top. */
static void write_blocks(const char *name, int columns, int rows, int side, const Vec3 *colors)
{
    FILE *file = fopen(scratch_path(name), "wb");
    assert_non_null(file);
    fprintf(file, "PF\n%d %d\n-1.0\n", columns * side, rows * side);
    for (int y = rows * side; y-- > 0;)
        for (int x = 0; x < columns * side; x++)
            assert_int_equal(fwrite(&colors[y / side * columns + x / side], sizeof(Vec3), 1, file),
                             1);
    assert_int_equal(fclose(file), 0);
}

static void write_quarters(void)
{
    write_blocks("quarters.pfm", 2, 2, 32, (Vec3[]){RED, GREEN, BLUE, BLACK});
}

typedef struct {
    const char *light_mode, *mode;
    RenderOptions options;
} Way;

static const Way LIVE = {"realtime", "baked_indirect", {0}};
static const Way WAYS[] = {{"realtime", "baked_indirect", {0}},
                           {"mixed", "shadowmask", {.path = PATH_FORWARD}},
                           {"mixed", "distance_shadowmask", {0}},
                           {"mixed", "subtractive", {0}},
                           {"baked", "baked_indirect", {0}},
                           {"mixed", "shadowmask", {.is_reference = true, .samples = 4}}};

/* A white floor from above, with -Z at the top. A pixel is its direct light. */
static Shot *draw(void **state, Way way, const char *light, const char *lighting,
                  const char *objects)
{
    return shoot(state_device(state),
                 scratch_write_json(
                     "pattern.json",
                     "{'camera': {'position': [0, 10, 0], 'target': [0, 0, 0], 'up': [0, 0, -1], "
                     "'fov': 45}, 'lighting': {'brdf': 'lambert', 'ambient': 0, 'mode': '%s', "
                     "'shadow_resolution': 256, 'shadow_color': 0 %s}, 'bake': {'bounces': 0, "
                     "'texels_per_unit': 6, "
                     "'samples': 16, 'probe_spacing': 4}, 'materials': {'white': {'albedo': 1}}, "
                     "'objects': [{'mesh': 'plane', 'scale': 9, 'material': 'white'} %s], "
                     "'lights': [{'mode': '%s', %s}]}",
                     way.mode, lighting, objects, way.light_mode, light),
                 way.options);
}

#define DOWN "'direction': [0, -1, 0], 'up': [0, 0, -1]"
#define LAMP DOWN ", 'position': [0, 4, 0], 'falloff': 'inverse_square', 'intensity': 16"

/* What LAMP gives the floor: the cube of the cosine. */
static float lamp_light(Vec3 p) { return powf(4 / sqrtf(16 + p.x * p.x + p.z * p.z), 3); }

static void a_spot_projects_its_cookie_upright_over_the_square_round_its_cone(void **state)
{
    write_blocks("spot.pfm", 4, 4, 16,
                 (Vec3[]){BLUE, RED, BLUE, BLUE, GREEN, RED, GREEN, BLUE, BLUE, BLUE, BLACK, RED,
                          BLUE, BLUE, BLUE, BLUE});
    /* At 90 degrees, each block is 2 wide on the floor. The last point is outside the cone. */
    static const Vec3 POINTS[] = {{-1, 0, -1},    {1, 0, -1},     {-1, 0, 1},   {1, 0, 1},
                                  {-2.4f, 0, -1}, {-1.6f, 0, -1}, {2.4f, 0, 1}, {3.4f, 0, 3.4f}};
    const Vec3 colors[] = {RED, GREEN, BLUE, BLACK, GREEN, RED, RED, BLACK};
    for (const Way *way = WAYS; way < WAYS + COUNT_OF(WAYS); way++) {
        const Shot *shot =
            draw(state, *way,
                 LAMP ", 'spot_angle': 90, 'inner_spot_angle': 85, 'cookie': 'spot.pfm'", "", "");
        for (size_t i = 0; i < COUNT_OF(POINTS); i++)
            assert_near3(shot_at(shot, POINTS[i]), vec3_scale(colors[i], lamp_light(POINTS[i])),
                         0.015);
    }
}

static void a_sun_tiles_its_cookie_round_its_position(void **state)
{
    write_quarters();
    for (const Way *way = WAYS; way < WAYS + COUNT_OF(WAYS); way++) {
        const Shot *shot =
            draw(state, *way,
                 DOWN ", 'position': [1, 0, 0], 'cookie': 'quarters.pfm', 'cookie_size': [4, 3]",
                 "", "");
        for (int tile = 0; tile < 2; tile++) {
            const float x = 1.0f - 4.0f * (float)tile, z = -3.0f * (float)tile;
            assert_near3(shot_at(shot, (Vec3){x - 0.6f, 0, z - 0.7f}), RED, 0.015);
            assert_near3(shot_at(shot, (Vec3){x + 0.6f, 0, z - 0.7f}), GREEN, 0.015);
            assert_near3(shot_at(shot, (Vec3){x - 0.6f, 0, z + 0.7f}), BLUE, 0.015);
            assert_near3(shot_at(shot, (Vec3){x + 0.6f, 0, z + 0.7f}), BLACK, 0.015);
        }
    }
}

static void a_cookie_finer_than_the_pixels_shows_its_mean(void **state)
{
    write_quarters();
    for (int baked = 0; baked < 2; baked++) {
        const Shot *shot = draw(state, (Way){baked ? "baked" : "realtime", "shadowmask", {0}},
                                DOWN ", 'cookie': 'quarters.pfm', 'cookie_size': 0.037", "", "");
        for (uint32_t x = 10; x < 86; x++)
            assert_near3(shot_pixel(shot, x, x), vec3_splat(0.25f), 0.01);
    }
}

/* The lamp is turned so that each face in turn shines on the floor. Seen from the lamp, every face
 * is upright but for the standing cross's last, and has its own brightness. */
static void a_point_light_takes_a_cube_map_in_each_layout(void **state)
{
    static const struct {
        int columns, rows, cells[6];
    } LAYOUTS[] = {{4, 3, {6, 4, 1, 9, 5, 7}},
                   {3, 4, {5, 3, 1, 7, 4, 10}},
                   {6, 1, {0, 1, 2, 3, 4, 5}},
                   {1, 6, {0, 1, 2, 3, 4, 5}}};
    static const char *const TURNS[] = {
        "[-1, 0, 0], 'up': [0, 0, -1]", "[1, 0, 0], 'up': [0, 0, -1]",
        "[0, 0, 1], 'up': [0, -1, 0]",  "[0, 0, -1], 'up': [0, 1, 0]",
        "[0, -1, 0], 'up': [0, 0, -1]", "[0, 1, 0], 'up': [0, 0, -1]"};
    for (size_t k = 0; k < COUNT_OF(LAYOUTS); k++) {
        const int columns = LAYOUTS[k].columns;
        Vec3 blocks[48] = {0};
        for (int face = 0; face < 6; face++) {
            const int cell = LAYOUTS[k].cells[face], flip = columns == 3 && face == 5;
            blocks[(cell / columns * 2 + flip) * 2 * columns + cell % columns * 2 + flip] =
                vec3_splat((float)(face + 1) / 6);
        }
        write_blocks("cube.pfm", 2 * columns, 2 * LAYOUTS[k].rows, 8, blocks);
        for (int face = 0; face < 6; face++) {
            char light[256];
            snprintf(light, sizeof light,
                     "'type': 'point', 'position': [0, 4, 0], 'falloff': 'inverse_square', "
                     "'intensity': 16, 'cookie': 'cube.pfm', 'direction': %s",
                     TURNS[face]);
            const Shot *shot = draw(state, LIVE, light, "", "");
            for (int corner = 0; corner < 4; corner++) {
                const Vec3 p = {corner & 1 ? 2 : -2, 0, corner & 2 ? 2 : -2};
                assert_near(shot_at(shot, p).y, corner ? 0 : lamp_light(p) * (face + 1) / 6, 0.005);
            }
            free_shots(state);
        }
    }
}

static void a_point_light_faces_the_middle_of_a_panorama(void **state)
{
    write_blocks("round.pfm", 4, 2, 32,
                 (Vec3[]){BLACK, RED, GREEN, BLACK, BLACK, BLUE, RED, BLACK});
    static const Vec3 POINTS[] = {{-2, 0, -2}, {2, 0, -2}, {-2, 0, 2}, {2, 0, 2}};
    const Vec3 colors[] = {RED, GREEN, BLUE, RED};
    for (const Way *way = WAYS; way < WAYS + COUNT_OF(WAYS); way++) {
        const Shot *shot =
            draw(state, *way, LAMP ", 'type': 'point', 'cookie': 'round.pfm'", "", "");
        for (size_t i = 0; i < COUNT_OF(POINTS); i++)
            assert_near3(shot_at(shot, POINTS[i]), vec3_scale(colors[i], lamp_light(POINTS[i])),
                         0.015);
    }
}

/* From the nadir to 90 degrees it falls linearly to 0 on the right, and to 3/4 at the top. */
static void an_ies_profile_scales_the_light_by_its_table(void **state)
{
    scratch_write("lamp.ies", "IESNA:LM-63-2002\nTILT=NONE\n1 -1 1 2 5 1 2 0 0 0\n1 1 10\n0 90\n"
                              "0 90 180 270 360\n80 0\n80 60\n80 40\n80 20\n80 0\n");
    static const Vec3 POINTS[] = {{3, 0, 0}, {0, 0, -3}, {-3, 0, 0}, {0, 0, 3}};
    static const float AT_90[] = {0, 0.75f, 0.5f, 0.25f};
    for (const Way *way = WAYS; way < WAYS + COUNT_OF(WAYS); way++) {
        const Shot *shot = draw(state, *way, LAMP ", 'ies': 'lamp.ies'", "", "");
        for (size_t i = 0; i < COUNT_OF(POINTS); i++)
            assert_near(shot_at(shot, POINTS[i]).y,
                        lamp_light(POINTS[i]) * (1 + (AT_90[i] - 1) * atanf(0.75f) / (PI / 2)),
                        0.01);
    }
}

/* So keys may move a mixed light's cookie, and a mask's texels do not blur its edges. */
static void a_shadowmask_holds_no_cookie(void **state)
{
    write_quarters();
    const Shot *shot = draw(state, (Way){"mixed", "shadowmask", {.view = VIEW_MASK_0}},
                            DOWN ", 'cookie': 'quarters.pfm'", "", "");
    assert_near(shot_at(shot, (Vec3){2, 0, 2}).y, 1, 0.005);
}

/* The roof is out of sight, and shades the floor's green quarter. Only the baked sun's light
 * remains. */
static void subtractive_takes_out_the_colour_that_the_cookie_put_in(void **state)
{
    write_quarters();
    const Shot *shot =
        draw(state, (Way){"mixed", "subtractive", {0}},
             DOWN ", 'cookie': 'quarters.pfm'}, {'mode': 'baked', 'intensity': 0.25", "",
             ", {'mesh': 'plane', 'position': [2, 12, -2], 'scale': 2, 'static': false}");
    assert_near3(shot_at(shot, (Vec3){2, 0, -2}), vec3_splat(0.25f), 0.01);
}

/* A floor that is lit all over gives a ceiling its mean colour, whatever carries the bounce. */
static void bounced_light_has_the_cookies_colour(void **state)
{
    write_blocks("stripes.pfm", 2, 1, 8, (Vec3[]){{1, 0.5f, 0}, {0, 0.5f, 0}});
    for (int way = 0; way < 3; way++) {
        Vec3 colors[2];
        for (int has_cookie = 0; has_cookie < 2; has_cookie++) {
            const char *scene = scratch_write_json(
                "bounce.json",
                "{'camera': {'position': [0, 0.5, 0], 'target': [0, 1, 0], 'up': [0, 0, 1], 'fov': "
                "20}, "
                "'lighting': {'brdf': 'lambert', 'ambient': 0, 'realtime_gi': %s}, 'bake': "
                "{'bounces': 1, "
                "'texels_per_unit': 3, 'samples': 64}, 'objects': [{'mesh': 'plane', 'scale': 8}, "
                "{'mesh': 'plane', 'position': [0, 1, 0], 'rotation': [180, 0, 0], 'scale': 2}], "
                "'lights': [{'mode': '%s', 'shadows': 'none', %s 'cookie_size': 0.05}]}",
                way == 0 ? "true" : "false", way == 0 ? "realtime" : "mixed",
                has_cookie ? "'cookie': 'stripes.pfm'," : "");
            const Shot *shot =
                shoot(state_device(state), scene,
                      (RenderOptions){
                          .width = 1, .height = 1, .is_reference = way == 2, .samples = 4096});
            colors[has_cookie] = shot_pixel(shot, 0, 0);
        }
        assert_between(colors[0].x, 0.3, 1);
        assert_near3(colors[1], vec3_mul(colors[0], (Vec3){0.5f, 0.5f, 0}), 0.015);
    }
}

/* A black body at 2856 K is CIE illuminant A, (x, y) = (0.44757, 0.40745), which is this in linear
 * sRGB. */
static void a_temperature_tints_the_light_and_its_keyed_colours(void **state)
{
    const Vec3 tint = {1, 0.4477f, 0.1264f};
    for (const Way *way = WAYS; way < WAYS + COUNT_OF(WAYS); way++)
        assert_near3(shot_at(draw(state, *way, "'temperature': 2856", "", ""), BLACK), tint, 0.01);
    Shot *keyed = draw(
        state, LIVE,
        "'temperature': 2856, 'keys': [{'time': 0, 'color': 1}, {'time': 1, 'color': [0.5, 1, 2]}]",
        "", "");
    shot_redraw(keyed, 1);
    assert_near3(shot_at(keyed, BLACK), vec3_mul(tint, (Vec3){0.5f, 1, 2}), 0.01);
}

/* In Subtractive, only the main light's shadow darkens the lightmap. */
static void a_scene_can_name_its_main_light(void **state)
{
    const char *suns = "'name': 'red', 'color': [1, 0, 0]}, {'name': 'green', 'color': [0, 1, 0], "
                       "'intensity': 0.5",
               *roof = ", {'mesh': 'plane', 'position': [0, 12, 0], 'scale': 2, 'static': false}";
    const Way way = {"mixed", "subtractive", {0}};
    assert_near3(shot_at(draw(state, way, suns, "", roof), BLACK), vec3_scale(GREEN, 0.5f), 0.01);
    assert_near3(shot_at(draw(state, way, suns, ", 'main_light': 'green'", roof), BLACK), RED,
                 0.01);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHOT_TEST(a_spot_projects_its_cookie_upright_over_the_square_round_its_cone),
        SHOT_AT_WIDTH(a_sun_tiles_its_cookie_round_its_position, "native lanes", 0),
        SHOT_TEST(a_cookie_finer_than_the_pixels_shows_its_mean),
        SHOT_AT_WIDTH(a_point_light_takes_a_cube_map_in_each_layout, "native lanes", 0),
        SHOT_AT_WIDTH(a_point_light_faces_the_middle_of_a_panorama, "native lanes", 0),
        SHOT_TEST(an_ies_profile_scales_the_light_by_its_table),
        SHOT_AT_WIDTH(a_shadowmask_holds_no_cookie, "native lanes", 0),
        SHOT_TEST(subtractive_takes_out_the_colour_that_the_cookie_put_in),
        SHOT_AT_WIDTH(bounced_light_has_the_cookies_colour, "native lanes", 0),
        SHOT_AT_WIDTH(a_temperature_tints_the_light_and_its_keyed_colours, "native lanes", 0),
        SHOT_AT_WIDTH(a_scene_can_name_its_main_light, "native lanes", 0),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
