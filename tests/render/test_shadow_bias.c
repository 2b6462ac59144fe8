/* Shadow maps neither leak under thin walls nor shadow smooth meshes, and take a light's biases. */
#include "support/rows.h"
#include "support/scratch.h"
#include "support/shot.h"

#include <stdio.h>

static Shot *draw(void **state, const char *camera, const char *lighting, const char *objects,
                  const char *light, RenderOptions options)
{
    return shoot(
        state_device(state),
        scratch_write_json("bias.json",
                           "{'camera': {%s}, 'lighting': {'brdf': 'lambert', 'ambient': 0, %s},"
                           " 'bake': {'bounces': 0, 'texels_per_unit': 2, 'samples': 16, "
                           "'probe_spacing': 8}, 'materials': {'white': {'albedo': 1}},"
                           " 'objects': [%s], 'lights': [{%s}]}",
                           camera, lighting, objects, light),
        options);
}

static void assert_black(const Shot *shot)
{
    for (uint32_t y = 0; y < shot->image.height; y++)
        for (uint32_t x = 0; x < shot->image.width; x++)
            assert_near(shot_pixel(shot, x, y).y, 0, 1e-4);
}

#define GROUND "{'mesh': 'plane', 'scale': 8, 'material': 'white'}"
#define WALL(thickness) "{'mesh': 'box', 'position': [0, 2, 0], 'scale': [" thickness ", 4, 8]"
#define SUN "'direction': [1, -0.8, 0.3]"

static const char *const WALL_LIGHTS[] = {
    SUN ", 'mode': 'realtime'", SUN ", 'mode': 'realtime', 'shadows': 'hard'",
    "'position': [-4, 3, -1], 'range': 50, 'mode': 'realtime'",
    ("'position': [-4, 3, -1], 'direction': [4, -3, 1], 'spot_angle': 80, 'range': 50, "
     "'mode': 'realtime'")};

/* The floor runs on under the wall, and the view is a few texels wide. */
static void no_light_gets_under_a_thin_wall(void **state)
{
    static const char *const WALLS[] = {
        GROUND "," WALL("0.001") "}", GROUND "," WALL("0.02") "}",
        GROUND
        "," WALL("0.001") ", 'static': false, 'keys': [{'time': 1, 'position': [0, 2, 0]}]}"};
    for (size_t i = 0; i < COUNT_OF(WALLS) * COUNT_OF(WALL_LIGHTS); i++) {
        assert_black(draw(state, "'position': [0.3, 0.3, 0.1], 'target': [0, 0, 0]",
                          "'mode': 'baked_indirect', 'shadow_resolution': 512",
                          WALLS[i % COUNT_OF(WALLS)], WALL_LIGHTS[i / COUNT_OF(WALLS)],
                          (RenderOptions){.path = i & 1 ? PATH_FORWARD : PATH_DEFERRED}));
        free_shots(state);
    }
}

/* Up to the wall, the floor shows the cosine of the sun's angle. */
static void the_lit_side_of_a_wall_stays_lit(void **state)
{
    const Shot *shot = draw(state, "'position': [-0.3, 0.3, 0], 'target': [0, 0, 0]",
                            "'mode': 'baked_indirect', 'shadow_resolution': 512",
                            GROUND "," WALL("0.001") "}", WALL_LIGHTS[0], (RenderOptions){0});
    for (uint32_t y = 49; y < 96; y++)
        for (uint32_t x = 0; x < 96; x++)
            assert_near(shot_pixel(shot, x, y).y, 0.8 / sqrt(1 + 0.64 + 0.09), 0.01);
}

/* The first two suns run along walls, which then cover no texel. */
static void a_sealed_room_stays_dark_in_its_corners_and_under_grazing_light(void **state)
{
    static const char *const LIGHTS[] = {"'direction': [0, -1, 0]", "'direction': [1, -1, 0]",
                                         "'direction': [1, -0.6, 0.7]",
                                         "'position': [-3.1, 6, -7], 'range': 50"};
    scratch_write("room.obj", "v -3 0 -3\nv 3 0 -3\nv 3 0 3\nv -3 0 3\n"
                              "v -3 3 -3\nv 3 3 -3\nv 3 3 3\nv -3 3 3\ns off\n"
                              "f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\n"
                              "f 4 1 5 8\n");
    for (size_t i = 0; i < COUNT_OF(LIGHTS); i++)
        assert_black(draw(state, "'position': [2, 1.5, 2], 'target': [-1, 1, -1], 'fov': 110",
                          "'mode': 'distance_shadowmask', 'shadow_resolution': 512",
                          "{'mesh': 'room.obj', 'material': 'white'}", LIGHTS[i],
                          (RenderOptions){0}));
}

static void write_ball(int around, int down)
{
    FILE *file = fopen(scratch_path("ball.obj"), "w");
    assert_non_null(file);
    for (int i = 0; i < around * (down + 1); i++) {
        const int ring = i / around;
        const float turn = 2 * PI * (float)(i % around) / (float)around,
                    tilt = PI * (float)ring / (float)down;
        const Vec3 p = {sinf(tilt) * cosf(turn), cosf(tilt), sinf(tilt) * sinf(turn)};
        fprintf(file, "v %f %f %f\nvn %f %f %f\n", p.x, p.y, p.z, p.x, p.y, p.z);
    }
    for (int i = 0; i < around * down; i++) {
        const int a = i + 1, b = i / around * around + (i + 1) % around + 1;
        fprintf(file, "f %d//%d %d//%d %d//%d %d//%d\n", a, a, b, b, b + around, b + around,
                a + around, a + around);
    }
    assert_int_equal(fclose(file), 0);
}

/* It is convex, so its map must change nothing. Under these lights it peaks at 1 or less. */
static void a_smooth_ball_of_few_faces_does_not_shadow_itself(void **state)
{
    static const char *const LIGHTS[] = {
        "'direction': [1, -0.5, -0.15], 'shadow_resolution': 1024",
        "'direction': [-1, -0.2, -0.6], 'shadow_resolution': 64",
        "'position': [3, 2, 1], 'falloff': 'inverse_square', 'intensity': 7"};
    for (size_t i = 0; i < 2 * COUNT_OF(LIGHTS); i++) {
        write_ball(i & 1 ? 6 : 12, i & 1 ? 4 : 7);
        const Shot *shots[2];
        for (int casts = 0; casts < 2; casts++) {
            char light[256];
            snprintf(light, sizeof light, "%s, 'mode': 'realtime', 'shadows': '%s'", LIGHTS[i / 2],
                     casts ? "soft" : "none");
            shots[casts] = draw(state, "'position': [0, 0.5, 3], 'target': [0, 0, 0], 'fov': 45",
                                "'shadow_resolution': 512",
                                "{'mesh': 'ball.obj', 'material': 'white', 'static': false}", light,
                                (RenderOptions){.path = i & 2 ? PATH_FORWARD : PATH_DEFERRED});
        }
        for (uint32_t p = 0; p < 96 * 96; p++)
            assert_near(shot_pixel(shots[1], p % 96, p / 96).y,
                        shot_pixel(shots[0], p % 96, p / 96).y, 0.02);
        free_shots(state);
    }
}

/* A floor under a roof that ends at x = 0, lit from 45 degrees by a spot far away. */
static const Shot *draw_roof(void **state, float height, const char *bias)
{
    char objects[256], light[256];
    snprintf(objects, sizeof objects,
             GROUND ", {'mesh': 'plane', 'position': [-2, %g, 0], 'scale': 4, 'static': false}",
             height);
    snprintf(light, sizeof light,
             "'position': [-70.7107, 70.7107, 0], 'direction': [1, -1, 0], 'spot_angle': 5, "
             "'falloff': 'inverse_square', 'intensity': 14142, 'mode': 'realtime', "
             "'shadow_resolution': 96, %s",
             bias);
    return draw(state,
                "'position': [0, 0.05, 0], 'target': [0, 0, 0], 'up': [0, 0, -1], 'near': 0.001, "
                "'orthographic_size': 0.0625",
                "'mode': 'baked_indirect'", objects, light,
                (RenderOptions){.width = 192, .height = 6});
}

/* The map's side, less a guard band of 2.5 texels and the normal bias all round. */
static float texel_with(float normal_bias)
{
    return 200 * tanf(to_radians(2.5f)) / (96 - 2 * (2.5f + normal_bias));
}

static float shadow_edge(const Shot *shot)
{
    float x = -1.9f;
    while (x < 1.9f && shot_at(shot, (Vec3){x, 0, 0}).y < 0.5f)
        x += 0.005f;
    return x;
}

static void a_normal_bias_moves_a_shadow_as_if_the_floor_were_higher(void **state)
{
    const float tolerance = texel_with(6); /* the map rounds the edge to 0.7 of this */
    assert_near(shadow_edge(draw_roof(state, 1.5f, "'shadow_bias': 0, 'shadow_normal_bias': 0")),
                1.5, tolerance);
    assert_near(shadow_edge(draw_roof(state, 1.5f, "'shadow_bias': 0, 'shadow_normal_bias': 6")),
                1.5 - 6 * texel_with(6), tolerance);
}

/* The roof is 0.5 sqrt(2) up the ray, which is 7.3 texels; the other biases and the filter
 * take under 4. */
static void a_depth_bias_lets_light_past_casters_nearer_than_it(void **state)
{
    const Vec3 under = {-1, 0, 0};
    const float open = shot_at(draw_roof(state, 0.5f, "'shadows': 'none'"), under).y;
    assert_between(open, 0.8, 1.02);
    assert_near(shot_at(draw_roof(state, 0.5f, "'shadow_bias': 3"), under).y, 0, 1e-4);
    assert_near(shot_at(draw_roof(state, 0.5f, "'shadow_bias': 8"), under).y, open, 1e-3);
    assert_near(shot_at(draw_roof(state, 1.5f, "'shadow_bias': 8"), under).y, 0, 1e-4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHOT_TEST(no_light_gets_under_a_thin_wall),
        SHOT_TEST(the_lit_side_of_a_wall_stays_lit),
        SHOT_TEST(a_sealed_room_stays_dark_in_its_corners_and_under_grazing_light),
        SHOT_TEST(a_smooth_ball_of_few_faces_does_not_shadow_itself),
        SHOT_TEST(a_normal_bias_moves_a_shadow_as_if_the_floor_were_higher),
        SHOT_TEST(a_depth_bias_lets_light_past_casters_nearer_than_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
