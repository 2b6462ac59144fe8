/* Realtime shadows in whole frames, and how they meet baked ones. */
#include "support/rows.h"
#include "support/scratch.h"
#include "support/shot.h"

#include <stdio.h>

#define FROM_ABOVE "'position': [0, 20, 0], 'target': [0, 0, 0], 'up': [0, 0, -1], 'fov': 45"
#define FLOOR "{'mesh': 'plane', 'scale': 18, 'material': 'white'}"
/* Under SUN these shade the floor from x = 1 to 5: a static one for z < -1, a dynamic one for z
 * > 1. */
#define STATIC_ROOF "{'mesh': 'plane', 'position': [-1, 4, -3], 'scale': 4"
#define DYNAMIC_ROOF "{'mesh': 'plane', 'position': [-1, 4, 3], 'scale': 4, 'static': false"
#define SUN "{'direction': [1, -1, 0], 'intensity': 1.41421356"

static const Vec3 STATIC_SHADE = {3.5f, 0, -3}, DYNAMIC_SHADE = {3.5f, 0, 3}, OPEN = {6.5f, 0, 0};
static const float TOLERANCE = 0.006f;

typedef struct {
    const char *camera, *lighting, *objects, *lights;
    RenderOptions options;
} Setting;

/* White, matte, and without sky or bounce, so that a pixel is its direct light. */
static Shot *draw(void **state, Setting s)
{
    return shoot(
        state_device(state),
        scratch_write_json(
            "shadows.json",
            "{'camera': {%s}, 'lighting': {'brdf': 'lambert', 'shadow_resolution': 512, %s},"
            " 'bake': {'bounces': 0, 'texels_per_unit': 3, 'samples': 16, 'probe_spacing': 4}, "
            "'materials': {'white': {'albedo': 1}, 'veil': {'alpha': 0.5}},"
            " 'objects': [%s], 'lights': [%s]}",
            s.camera ? s.camera : FROM_ABOVE, s.lighting, s.objects, s.lights),
        s.options);
}

static float fade_at(Profile profile, bool stable, Vec3 eye, Vec3 forward, Vec3 point, float fov,
                     float distance)
{
    const Vec3 offset = vec3_sub(point, eye);
    if (profile == PROFILE_URP)
        return clamp_float((vec3_dot(offset, offset) / (distance * distance) - 0.64f) / 0.36f, 0,
                           1);
    const float radius = stable ? distance * (0.6f + 0.4f * fov / 180.0f) : distance;
    const float d = stable ? vec3_distance(offset, vec3_scale(forward, distance - radius))
                           : vec3_dot(offset, forward);
    return clamp_float(1.0f + 5.0f * (d - radius) / distance, 0, 1);
}

/* A long wall shades the ground along the view, through all four cascades and past their end. */
static void a_shadow_fades_or_hands_over_at_the_shadow_distance(void **state)
{
    const Vec3 eye = {0, 4, 0}, forward = vec3_normalize((Vec3){0, -4, -9});
    for (int variant = 0; variant < 16; variant++) {
        const bool hands_over = variant & 1, stable = variant & 2;
        const Profile profile = variant >> 2;
        char lighting[256];
        snprintf(lighting, sizeof lighting,
                 "'mode': '%s', 'profile': '%s', 'shadow_fit': '%s', 'shadow_distance': 20",
                 hands_over ? "distance_shadowmask" : "baked_indirect", PROFILE_NAMES[profile],
                 stable ? "stable" : "close");
        const Shot *shot = draw(
            state, (Setting){"'position': [0, 4, 0], 'target': [0, 0, -9], 'fov': 80",
                             lighting,
                             "{'mesh': 'plane', 'position': [0, 0, -20], 'scale': [12, 1, 44], "
                             "'material': 'white'},"
                             "{'mesh': 'box', 'position': [-3, 3, -20], 'scale': [0.2, 6, 44]}",
                             SUN "}",
                             {.width = 15, .height = 512}});
        for (uint32_t y = 170; y < 511; y++) {
            const float rise = (1.0f - ((float)y + 0.5f) / 256.0f) * tanf(to_radians(40));
            const Vec3 ray = vec3_add_scaled(forward, vec3_cross((Vec3){1, 0, 0}, forward), rise);
            const Vec3 point = vec3_add_scaled(eye, ray, -eye.y / ray.y);
            assert_near(shot_pixel(shot, 7, y).y,
                        hands_over ? 0.0f : fade_at(profile, stable, eye, forward, point, 80, 20),
                        TOLERANCE);
        }
        free_shots(state);
    }
}

static void a_caster_past_the_shadow_distance_shades_nearer_ground(void **state)
{
    const Shot *shot = draw(
        state,
        (Setting){"'position': [0, 3, 8], 'target': [0, 0, 0]",
                  "'shadow_distance': 14",
                  FLOOR ", {'mesh': 'box', 'position': [0, 20, -20], 'scale': 2, 'static': false}",
                  "{'direction': [0, -1, 1]}",
                  {0}});
    assert_near(shot_at(shot, (Vec3){0, 0, 0}).y, 0, TOLERANCE);
    assert_near(shot_at(shot, (Vec3){3, 0, 0}).y, sqrtf(0.5f), TOLERANCE);
}

#define COVER "{'mesh': 'plane', 'position': [-3, 6, -3], 'scale': [4, 1, 8], 'static': false}"

/* Subtractive needs a shadow colour no darker than the baked shade for this, as in Unity. */
static void overlapping_shadows_do_not_darken_twice(void **state)
{
    for (int mode = 0; MIXED_MODE_NAMES[mode]; mode++) {
        char lighting[128];
        snprintf(lighting, sizeof lighting, "'mode': '%s', 'ambient': 0.3, 'shadow_color': 0.3",
                 MIXED_MODE_NAMES[mode]);
        const Shot *one =
            draw(state, (Setting){NULL, lighting, FLOOR "," STATIC_ROOF "}", SUN "}", {0}});
        const Shot *both =
            draw(state, (Setting){NULL, lighting, FLOOR "," STATIC_ROOF "}," COVER, SUN "}", {0}});
        assert_between(shot_at(one, STATIC_SHADE).y, 0.25,
                       0.3); /* the sky, less what the roof hides */
        assert_near3(shot_at(both, STATIC_SHADE), shot_at(one, STATIC_SHADE), 1e-3);
    }
}

static void a_penumbra_under_a_weak_shadow_takes_the_darker_of_the_two(void **state)
{
    const char *sun = SUN ", 'shadow_strength': 0.5, 'angle': 20}";
    const Shot *one =
        draw(state, (Setting){NULL, "'mode': 'shadowmask'", FLOOR "," STATIC_ROOF "}", sun, {0}});
    const Shot *both = draw(
        state, (Setting){NULL, "'mode': 'shadowmask'", FLOOR "," STATIC_ROOF "}," COVER, sun, {0}});
    int partly_shaded = 0;
    for (uint32_t y = 28; y < 50; y++) {
        const float baked = shot_pixel(one, 68, y).y;
        partly_shaded += baked > 0.1f && baked < 0.9f;
        assert_near(shot_pixel(both, 68, y).y, min_float(baked, 0.5f), TOLERANCE);
    }
    assert_true(partly_shaded >= 4);
}

static void strength_lightens_the_map_but_not_the_mask(void **state)
{
    const Shot *shot = draw(state, (Setting){NULL,
                                             "'mode': 'shadowmask'",
                                             FLOOR "," STATIC_ROOF "}," DYNAMIC_ROOF "}",
                                             SUN ", 'shadow_strength': 0.6}",
                                             {0}});
    assert_near(shot_at(shot, DYNAMIC_SHADE).y, 0.4, TOLERANCE);
    assert_near(shot_at(shot, STATIC_SHADE).y, 0, TOLERANCE);
    assert_near(shot_at(shot, OPEN).y, 1, TOLERANCE);
}

static void strength_acts_twice_in_subtractive(void **state)
{
    const Shot *shot = draw(state, (Setting){NULL,
                                             "'mode': 'subtractive', 'shadow_color': 0",
                                             FLOOR "," DYNAMIC_ROOF "}",
                                             SUN ", 'shadow_strength': 0.6}",
                                             {0}});
    assert_near(shot_at(shot, DYNAMIC_SHADE).y, 1.0 - 0.6 * 0.6, TOLERANCE);
}

static void check_shades(const Shot *shot, float under_static, float under_dynamic)
{
    assert_near(shot_at(shot, STATIC_SHADE).y, under_static, TOLERANCE);
    assert_near(shot_at(shot, DYNAMIC_SHADE).y, under_dynamic, TOLERANCE);
}

static void a_light_without_a_map_keeps_its_mask_unless_it_has_no_shadows(void **state)
{
    const char *objects = FLOOR "," STATIC_ROOF "}," DYNAMIC_ROOF "}";
    check_shades(
        draw(state,
             (Setting){
                 NULL, "'mode': 'distance_shadowmask'", objects, SUN ", 'shadows': 'baked'}", {0}}),
        0, 1);
    check_shades(
        draw(state,
             (Setting){
                 NULL, "'mode': 'distance_shadowmask'", objects, SUN ", 'shadows': 'none'}", {0}}),
        1, 1);
    check_shades(draw(state, (Setting){NULL,
                                       "'mode': 'distance_shadowmask', 'shadow_distance': 0",
                                       objects,
                                       SUN "}",
                                       {0}}),
                 0, 1);
}

static void objects_can_refuse_to_cast_or_receive(void **state)
{
    for (int mode = 0; MIXED_MODE_NAMES[mode]; mode++) {
        char lighting[64];
        snprintf(lighting, sizeof lighting, "'mode': '%s'", MIXED_MODE_NAMES[mode]);
        check_shades(
            draw(state, (Setting){NULL,
                                  lighting,
                                  FLOOR "," STATIC_ROOF ", 'cast_shadows': false}," DYNAMIC_ROOF
                                        ", 'cast_shadows': false}",
                                  SUN "}",
                                  {0}}),
            1, 1);
        check_shades(
            draw(state, (Setting){NULL,
                                  lighting,
                                  "{'mesh': 'plane', 'scale': 18, 'material': 'white', "
                                  "'receive_shadows': false}," STATIC_ROOF "}," DYNAMIC_ROOF "}",
                                  SUN "}",
                                  {0}}),
            1, 1);
    }
}

/* At half strength a map's shadow is 0.5 and a mask's 0, which tells the two apart. */
static void each_light_can_pick_its_own_mask_mode(void **state)
{
    for (int mode = MODE_SHADOWMASK; mode <= MODE_DISTANCE_SHADOWMASK; mode++) {
        char lighting[64];
        snprintf(lighting, sizeof lighting, "'mode': '%s'", MIXED_MODE_NAMES[mode]);
        const Shot *shot = draw(
            state,
            (Setting){
                NULL,
                lighting,
                FLOOR "," STATIC_ROOF "}",
                SUN ", 'shadow_strength': 0.5, 'color': [1, 0, 0], 'mask_mode': 'shadowmask'}," SUN
                    ", 'shadow_strength': 0.5, 'color': [0, 1, 0], 'mask_mode': "
                    "'distance_shadowmask'}," SUN ", 'shadow_strength': 0.5, 'color': [0, 0, 1]}",
                {0}});
        assert_near3(shot_at(shot, STATIC_SHADE),
                     ((Vec3){0, 0.5f, mode == MODE_SHADOWMASK ? 0.0f : 0.5f}), TOLERANCE);
    }
}

static void several_suns_each_fade_to_their_own_mask(void **state)
{
    /* With Close Fit the floor, 20 away, is halfway through the fade from 0.8 D to D. */
    const Shot *shot =
        draw(state,
             (Setting){
                 NULL,
                 "'mode': 'distance_shadowmask', 'shadow_fit': 'close', 'shadow_distance': 22.2222",
                 FLOOR "," STATIC_ROOF "}," DYNAMIC_ROOF "}",
                 SUN ", 'color': [1, 0, 0]}, {'direction': [-1, -1, 0], 'intensity': 1.41421356, "
                     "'color': [0, 1, 0]}",
                 {0}});
    assert_near3(shot_at(shot, STATIC_SHADE), ((Vec3){0, 1, 0}), TOLERANCE);
    assert_near3(shot_at(shot, DYNAMIC_SHADE), ((Vec3){0.5f, 1, 0}), TOLERANCE);
    assert_near3(shot_at(shot, (Vec3){-5.5f, 0, -3}), ((Vec3){1, 0, 0}), TOLERANCE);
    assert_near3(shot_at(shot, (Vec3){-5.5f, 0, 3}), ((Vec3){1, 0.5f, 0}), TOLERANCE);
}

static double penumbra_width(const Shot *shot)
{
    int width = 0;
    for (uint32_t x = 0; x < shot->image.width; x++)
        width += fabsf(shot_pixel(shot, x, 1).y - 0.5f) < 0.48f;
    return width;
}

/* From 2% to 98% takes a bilinear filter 0.96 texels, and a quadratic spline 2 - 2 sqrt(0.04). */
/* The static veil is in no map, so it must not bring on the filter for blended casters. */
static void hard_shadows_have_narrower_edges_than_soft(void **state)
{
    Setting setting = {
        "'position': [5, 3, 3], 'target': [5, 0, 3], 'up': [0, 0, -1], 'orthographic_size': 0.004",
        "'shadow_cascades': 1, 'mode': 'shadowmask'",
        FLOOR "," DYNAMIC_ROOF "}, {'mesh': 'plane', 'position': [-7, 1, -7], 'material': 'veil'}",
        SUN ", 'shadows': 'hard', 'shadow_resolution': 64}",
        {.width = 512, .height = 2}};
    const double hard = penumbra_width(draw(state, setting));
    setting.lights = SUN ", 'shadows': 'soft', 'shadow_resolution': 64}";
    assert_near(penumbra_width(draw(state, setting)) / hard, 1.6 / 0.96, 0.04);
}

static float lamp_light(Vec3 lamp, Vec3 point, Vec3 normal)
{
    const Vec3 offset = vec3_sub(lamp, point);
    return 10.0f * vec3_dot(offset, normal) / powf(vec3_length(offset), 3.0f);
}

static void a_spot_casts_a_shadow_inside_its_cone(void **state)
{
    for (int wide = 0; wide < 2; wide++) {
        char light[256];
        snprintf(light, sizeof light,
                 "{'type': 'spot', 'mode': 'realtime', 'position': [0, 6, 0], 'spot_angle': %d, "
                 "'inner_spot_angle': 90, 'falloff': 'inverse_square', 'intensity': 10}",
                 wide ? 150 : 100);
        const Shot *shot = draw(state, (Setting){NULL,
                                                 "'mode': 'shadowmask'",
                                                 FLOOR ", {'mesh': 'plane', 'position': [2, 3, 0]}",
                                                 light,
                                                 {0}});
        assert_near(shot_at(shot, (Vec3){4, 0, 0}).y, 0, 1e-4);
        assert_near(shot_at(shot, (Vec3){-4, 0, 0}).y,
                    lamp_light((Vec3){0, 6, 0}, (Vec3){-4, 0, 0}, (Vec3){0, 1, 0}), 0.002);
        assert_true((shot_at(shot, (Vec3){-7, 0, -7}).y > 0.0f) == wide);
    }
}

/* Inside a box, a panel beside the lamp shades a square on the wall behind it, and the rest of that
 * wall is lit evenly across the seams of the cube map. */
static void a_point_light_casts_shadows_on_all_six_sides(void **state)
{
    static const Vec3 AXES[] = {{1, 0, 0},  {-1, 0, 0}, {0, 1, 0},
                                {0, -1, 0}, {0, 0, 1},  {0, 0, -1}};
    for (int side = 0; side < 6; side++) {
        const Vec3 a = AXES[side], across = AXES[(side + 2) % 6], up = AXES[(side + 4) % 6];
        char camera[256], objects[512];
        snprintf(camera, sizeof camera,
                 "'position': [%g, %g, %g], 'target': [%g, %g, %g], 'up': [%g, %g, %g], 'fov': 150",
                 a.x * 2, a.y * 2, a.z * 2, a.x * 4, a.y * 4, a.z * 4, up.x, up.y, up.z);
        snprintf(objects, sizeof objects,
                 "{'mesh': 'box', 'position': [%g, %g, %g], 'scale': [%g, %g, %g], 'material': "
                 "'white', 'static': false},"
                 "{'mesh': 'box', 'position': [%g, %g, %g], 'scale': 0.4, 'static': false}",
                 a.x * 4.5, a.y * 4.5, a.z * 4.5, 20 - 19 * fabsf(a.x), 20 - 19 * fabsf(a.y),
                 20 - 19 * fabsf(a.z), a.x, a.y, a.z);
        const Shot *shot = draw(state, (Setting){camera,
                                                 "'shadow_distance': 100",
                                                 objects,
                                                 "{'position': [0, 0, 0], 'mode': 'realtime', "
                                                 "'falloff': 'inverse_square', 'intensity': 10}",
                                                 {.width = 192, .height = 192}});
        assert_near(shot_at(shot, vec3_scale(a, 4)).y, 0, 1e-4);
        for (int step = 15; step < 70; step++) {
            const Vec3 point = vec3_add_scaled(vec3_scale(a, 4), across, 0.1f * (float)step);
            assert_near(shot_at(shot, point).y, lamp_light((Vec3){0}, point, vec3_scale(a, -1)),
                        0.004);
        }
    }
}

/* With nothing to cast one, a shadow map must change no pixel, at any slant or distance. */
static void a_surface_never_shadows_itself(void **state)
{
    static const char *const LIGHTS[] = {
        "'direction': [1, -0.03, 0.4]", "'direction': [0.3, -1, 0.2]",
        "'direction': [-1, -0.4, -1], 'shadow_resolution': 32",
        "'position': [1, 0.2, -2], 'range': 60",
        "'type': 'spot', 'position': [0, 1, 6], 'direction': [0, -0.2, -1], 'range': 90"};
    for (size_t i = 0; i < COUNT_OF(LIGHTS); i++) {
        const Shot *shots[2];
        for (int casts = 0; casts < 2; casts++) {
            char light[256];
            snprintf(light, sizeof light, "{'mode': 'realtime', 'shadows': '%s', %s}",
                     casts ? "soft" : "none", LIGHTS[i]);
            shots[casts] = draw(state, (Setting){"'position': [0, 2, 8], 'target': [0, 0, 0]",
                                                 "'shadow_distance': 80",
                                                 "{'mesh': 'plane', 'scale': 2000, 'rotation': [0, "
                                                 "20, 0], 'material': 'white', 'static': false}",
                                                 light,
                                                 {0}});
        }
        assert_near(shot_difference(shots[1], shots[0]), 0, 1e-4);
    }
}

static void a_cut_out_and_a_blended_caster_let_light_through(void **state)
{
    const Shot *shot =
        shoot(state_device(state),
              scratch_write_json("alpha.json",
                                 "{'camera': {" FROM_ABOVE
                                 "}, 'lighting': {'brdf': 'lambert', 'shadow_resolution': 512},"
                                 " 'materials': {'white': {'albedo': 1}, 'gone': {'alpha': 0.3, "
                                 "'alpha_mode': 'mask'}, 'veil': {'alpha': 0.5}},"
                                 " 'objects': [{'mesh': 'plane', 'scale': 18, 'material': 'white', "
                                 "'static': false}," STATIC_ROOF
                                 ", 'material': 'gone', 'static': false}," DYNAMIC_ROOF
                                 ", 'material': 'veil'}],"
                                 " 'lights': [" SUN ", 'mode': 'realtime'}]}"),
              (RenderOptions){0});
    assert_near(shot_at(shot, STATIC_SHADE).y, 1, TOLERANCE);
    assert_near(shot_at(shot, DYNAMIC_SHADE).y, 0.5, TOLERANCE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHOT_TEST(a_shadow_fades_or_hands_over_at_the_shadow_distance),
        SHOT_TEST(a_caster_past_the_shadow_distance_shades_nearer_ground),
        SHOT_TEST(overlapping_shadows_do_not_darken_twice),
        SHOT_TEST(a_penumbra_under_a_weak_shadow_takes_the_darker_of_the_two),
        SHOT_TEST(strength_lightens_the_map_but_not_the_mask),
        SHOT_TEST(strength_acts_twice_in_subtractive),
        SHOT_TEST(a_light_without_a_map_keeps_its_mask_unless_it_has_no_shadows),
        SHOT_TEST(objects_can_refuse_to_cast_or_receive),
        SHOT_TEST(each_light_can_pick_its_own_mask_mode),
        SHOT_TEST(several_suns_each_fade_to_their_own_mask),
        SHOT_TEST(hard_shadows_have_narrower_edges_than_soft),
        SHOT_TEST(a_spot_casts_a_shadow_inside_its_cone),
        SHOT_TEST(a_point_light_casts_shadows_on_all_six_sides),
        SHOT_TEST(a_surface_never_shadows_itself),
        SHOT_TEST(a_cut_out_and_a_blended_caster_let_light_through),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
