/* Reflection probes, traced reflections and the sky's visibility. Most walls here are black and
 * emit, so that what a mirror must show follows from geometry alone. */
#include "base/file.h"
#include "export/export.h"
#include "formats/image_read.h"
#include "support/rows.h"
#include "support/scratch.h"
#include "support/shot.h"
#include "support/test_device.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SCENE(...) scratch_write_json("scene.json", __VA_ARGS__)

#define BAKE "'bake': {'texels_per_unit': 3, 'samples': 16, 'probe_spacing': 1}, "
#define LAMP(name, color) "'" name "': {'albedo': 0, 'specular': 0, 'emission': " color "}, "
#define MATERIALS                                                                                  \
    "'materials': {" LAMP("red", "[1, 0, 0]") LAMP("green", "[0, 1, 0]") LAMP("blue", "[0, 0, 1]") \
        LAMP("grey",                                                                               \
             "0.5") "'matte': {'albedo': 0.5, 'specular': 0}, 'black': {'albedo': 0, 'specular': " \
                    "0},"                                                                          \
                    " 'steel': {'albedo': 0, 'specular': 0.8, 'smoothness': 0.4},"                 \
                    " 'glass': {'albedo': [1, 0.5, 1], 'transmission': 1, 'smoothness': 1},"       \
                    " 'mirror': {'albedo': 0, 'specular': 0.8, 'smoothness': 1}}, "
#define BOX(position, scale, material)                                                             \
    "{'mesh': 'box', 'position': " position ", 'scale': " scale ", 'material': '" material "'}"
/* From -2 to 2 in x and z, and from 0 to 2 in y. */
#define ROOM(floor, back, others)                                                                  \
    BOX("[0, -0.1, 0]", "[4.4, 0.2, 4.4]", floor)                                                  \
    "," BOX("[0, 2.1, 0]", "[4.4, 0.2, 4.4]", others) "," BOX(                                     \
        "[0, 1, -2.1]", "[4.4, 2, 0.2]",                                                           \
        back) "," BOX("[0, 1, 2.1]", "[4.4, 2, 0.2]",                                              \
                      others) "," BOX("[-2.1, 1, 0]", "[0.2, 2, 4]",                               \
                                      others) "," BOX("[2.1, 1, 0]", "[0.2, 2, 4]", others)
#define CAMERA "'camera': {'position': [0.5, 1, 1.5], 'target': [0.5, 0, 0], 'fov': 90}, "

static const float MIRROR = 0.8f;
static const char *const KINDS[] = {"probes", "traced"};

static Shot *small(Device *device, const char *scene, RenderPath path)
{
    return shoot(device, scene, (RenderOptions){.width = 64, .height = 64, .path = path});
}

/* Unity's Fresnel term for a mirror on the floor, seen from CAMERA. */
static float floor_reflectance(Vec3 point)
{
    return lerp_float(MIRROR, 1, powf(1 - 1 / vec3_distance(point, (Vec3){0.5f, 1, 1.5f}), 5));
}

/* From the camera, the floor mirrors the back wall up to z = 1/3, and the ceiling after that. A
 * probe without box projection would put that edge at z = -0.5. */
static void a_mirror_floor_shows_each_wall_where_it_is(void **state)
{
    const Vec3 far = {0.5f, 0, 0.1f}, near = {0.5f, 0, 0.55f};
    for (size_t kind = 0; kind < COUNT_OF(KINDS); kind++)
        for (RenderPath path = PATH_DEFERRED; path <= PATH_FORWARD; path++) {
            const Shot *shot = small(state_device(state),
                                     SCENE("{" CAMERA BAKE MATERIALS
                                           "'lighting': {'reflections': '%s'}, 'objects': [" ROOM(
                                               "mirror", "red", "grey") "]}",
                                           KINDS[kind]),
                                     path);
            assert_near3(shot_at(shot, far), ((Vec3){floor_reflectance(far), 0, 0}), 0.02);
            assert_near3(shot_at(shot, near), vec3_splat(0.5f * floor_reflectance(near)), 0.02);
        }
}

/* A lamp at height 1.9 lights the back wall, where the floor mirrors it at height 1. */
static void a_reflection_has_the_mixed_light_of_every_mode(void **state)
{
    const Vec3 point = {0.5f, 0, -0.25f};
    for (MixedMode mode = 0; mode <= MODE_SUBTRACTIVE; mode++)
        for (size_t kind = 0; kind < COUNT_OF(KINDS); kind++)
            for (int is_shaded = 0; is_shaded < 2; is_shaded++) {
                const Shot *shot = small(
                    state_device(state),
                    SCENE("{" CAMERA MATERIALS "'bake': {'texels_per_unit': 6, 'samples': 16, "
                          "'bounces': 0, 'probe_spacing': 1},"
                          " 'lighting': {'reflections': '%s', 'mode': '%s'}, 'objects': [" ROOM(
                              "mirror", "matte",
                              "black") "%s],"
                                       " 'lights': [{'position': [0.5, 1.9, 0], 'intensity': 4, "
                                       "'falloff': 'inverse_square'}]}",
                          KINDS[kind], MIXED_MODE_NAMES[mode],
                          is_shaded ? "," BOX("[0.5, 1.78, -0.3]", "[0.2, 0.12, 0.02]", "black")
                                    : ""),
                    PATH_AUTO);
                const double squared = 2 * 2 + 0.9 * 0.9,
                             lit = 0.5 * 4 / squared * 2 / sqrt(squared);
                assert_near(shot_at(shot, point).y, is_shaded ? 0 : lit * floor_reflectance(point),
                            0.025);
            }
}

static void a_sealed_room_reflects_no_sky(void **state)
{
    /* The last has its only probe elsewhere. */
    const char *const settings[] = {"'occluded'}", "'probes'}", "'traced'}",
                                    "'probes'}, 'reflection_probes': [{'position': [40, 0, 0]}]"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        const Shot *shot = small(
            state_device(state),
            SCENE("{" CAMERA BAKE MATERIALS
                  "'lighting': {'ambient': [0.1, 0.2, 0.6], 'reflections': %s, 'objects': [" ROOM(
                      "mirror", "grey",
                      "grey") ", {'mesh': 'box', 'position': [0.5, 0.3, 0.3], 'scale': 0.4, "
                              "'material': 'steel', 'static': false}]}",
                  settings[i]),
            PATH_AUTO);
        for (size_t pixel = 0; pixel < 64 * 64; pixel++) {
            const Vec3 color = vec3_load(shot->image.rgb + 3 * pixel);
            require(color.x > 0);
            assert_near(color.z, color.x, 0.02 * color.x);
        }
    }
}

/* A square roof hides its form factor of the sky, and the lamp must not pass for more sky. */
static void occluded_takes_the_skys_real_visibility(void **state)
{
    const Shot *shot =
        small(state_device(state),
              SCENE("{'camera': {'position': [0, 0.5, 0], 'target': [0, 0, 0], 'up': [0, 0, -1], "
                    "'orthographic_size': 0.5},"
                    " 'bake': {'texels_per_unit': 8, 'samples': 16, 'bounces': 0}, 'lighting': "
                    "{'ambient': 1, 'reflections': 'occluded'},"
                    " 'materials': {'gloss': {'albedo': 0, 'smoothness': 1}, 'black': {'albedo': "
                    "0}}, 'objects': [{'mesh': 'plane', 'material': 'gloss'},"
                    " {'mesh': 'plane', 'position': [0, 1, 0], 'scale': 2, 'material': 'black'}], "
                    "'lights': [{'position': [0, 0.8, 0], 'mode': 'baked', 'intensity': 9}]}"),
              PATH_AUTO);
    const double hidden = 4 / M_PI * M_SQRT1_2 * atan(M_SQRT1_2);
    assert_near(shot_at(shot, (Vec3){0}).x / 0.04, 1 - hidden, 0.04);
}

static void outdoors_a_mirror_shows_the_sky_and_there_is_no_probe(void **state)
{
    for (size_t kind = 0; kind < COUNT_OF(KINDS); kind++) {
        const Shot *shot =
            small(state_device(state),
                  SCENE("{" CAMERA BAKE MATERIALS
                        "'lighting': {'ambient': [0.1, 0.2, 0.6], 'reflections': '%s'},"
                        " 'objects': [{'mesh': 'plane', 'scale': 6, 'material': 'mirror'}, " BOX(
                            "[-2, 0.5, 0]", "1", "matte") "]}",
                        KINDS[kind]),
                  PATH_AUTO);
        const Vec3 point = {0.5f, 0, 0.5f};
        assert_int_equal(shot->bake.reflections.probe_count, 0);
        assert_near3(shot_at(shot, point),
                     vec3_scale((Vec3){0.1f, 0.2f, 0.6f}, floor_reflectance(point)), 0.005);
    }
}

/* Two rooms of 2 x 2 x 4 with a doorway between them, turned by 25 degrees. */
static void each_room_gets_a_probe_that_fits_it(void **state)
{
    (void)state;
    static const float WALLS[][6] = {
        {0, -0.1f, 0, 4.4f, 0.2f, 4.4f}, {0, 2.1f, 0, 4.4f, 0.2f, 4.4f},
        {0, 1, -2.1f, 4.4f, 2, 0.2f},    {0, 1, 2.1f, 4.4f, 2, 0.2f},
        {-2.1f, 1, 0, 0.2f, 2, 4},       {2.1f, 1, 0, 0.2f, 2, 4},
        {0, 1, -1.2f, 0.1f, 2, 1.6f},    {0, 1, 1.2f, 0.1f, 2, 1.6f}};
    const Transform turn = transform_from_euler((Vec3){0}, (Vec3){0, 25, 0}, vec3_splat(1));
    char objects[2048] = "";
    for (size_t i = 0; i < COUNT_OF(WALLS); i++) {
        const Vec3 p = transform_point(&turn, vec3_load(WALLS[i]));
        snprintf(strchr(objects, 0), 200,
                 "{'mesh': 'box', 'position': [%g, %g, %g], 'rotation': [0, 25, 0], 'scale': [%g, "
                 "%g, %g], 'material': 'grey'},",
                 p.x, p.y, p.z, WALLS[i][3], WALLS[i][4], WALLS[i][5]);
    }
    const Shot *shot = small(
        test_device(0), SCENE("{" CAMERA BAKE MATERIALS "'objects': [%s]}", objects), PATH_AUTO);
    const BakedReflections *found = &shot->bake.reflections;
    assert_int_equal(found->probe_count, 2);
    float sides = 0;
    for (size_t i = 0; i < 2; i++) {
        const GpuReflectionProbe *probe = &found->probes[i].gpu;
        const float side = copysignf(1, probe->centre[0]);
        sides += side;
        assert_near(asinf(probe->sin_yaw), to_radians(25), 0.005);
        assert_near3(vec3_load(probe->half_size), ((Vec3){0.975f, 1, 2}), 0.02);
        assert_near3(vec3_load(probe->centre), transform_point(&turn, (Vec3){1.025f * side, 1, 0}),
                     0.02);
    }
    assert_near(sides, 0, 0);
}

/* The ground is a sphere, so that it has many triangles. */
static void a_room_on_a_vast_terrain_is_found(void **state)
{
    (void)state;
    const Shot *shot =
        small(test_device(0),
              SCENE("{" CAMERA BAKE MATERIALS "'objects': [" ROOM(
                  "grey", "grey", "grey") ", {'mesh': 'sphere', 'position': [0, -3, 0], 'scale': "
                                          "[200, 1, 200], 'probe_lit': true}]}"),
              PATH_AUTO);
    assert_int_equal(shot->bake.reflections.probe_count, 1);
}

static void a_probe_inside_a_wall_is_warned_of(void **state)
{
    (void)state;
    const Shot *shot =
        small(test_device(0),
              SCENE("{" CAMERA BAKE MATERIALS "'objects': [" ROOM(
                  "grey", "grey", "grey") "], 'reflection_probes':"
                                          " [{'position': [0, 1, 0], 'resolution': 16}, "
                                          "{'position': [2.1, 1, 0], 'resolution': 16}]}"),
              PATH_AUTO);
    assert_contains(shot->warnings, "reflection_probes[1] is inside a solid");
    require(!strstr(shot->warnings, "[0]"));
}

/* The walls emit nothing at first, then red alone, and then, less brightly, green alone. */
static void with_realtime_gi_a_probe_follows_the_light(void **state)
{
    Shot *shot = small(
        state_device(state),
        SCENE("{" CAMERA BAKE "'lighting': {'realtime_gi': true}, 'materials': {'wall': {'albedo': "
              "0, 'specular': 0, 'keys':"
              " [{'time': 0, 'emission': 0}, {'time': 1, 'emission': [4, 0, 0]}, {'time': 2, "
              "'emission': [0, 0.5, 0]}]},"
              " 'mirror': {'albedo': 0, 'specular': 0.8, 'smoothness': 1}}, 'objects': [" ROOM(
                  "wall", "wall", "wall") ", {'mesh': 'plane', 'position': [0.5, 0.01, 0.5], "
                                          "'material': 'mirror', 'static': false}]}"),
        PATH_AUTO);
    const Vec3 point = {0.5f, 0.01f, 0.6f}, walls[] = {{0, 0, 0}, {4, 0, 0}, {0, 0.5f, 0}};
    for (int time = 0; time < 3; time++) {
        shot_redraw(shot, time);
        assert_near3(shot_at(shot, point), vec3_scale(walls[time], MIRROR),
                     0.05 * vec3_largest(walls[time]) + 1e-4);
    }
}

static void the_inside_of_a_double_sided_object_is_no_room(void **state)
{
    (void)state;
    const char *const meshes[] = {"sphere", "box"};
    for (size_t i = 0; i < 3; i++) {
        const Shot *shot = small(test_device(0),
                                 SCENE("{" BAKE "'materials': {'m': {'double_sided': true}}, "
                                       "'objects': [{'mesh': '%s', 'material': 'm'}],"
                                       " 'lights': [{'position': [0, %g, 0]}]}",
                                       meshes[i > 0], i == 2 ? 0.2 : 3.0),
                                 PATH_AUTO);
        assert_int_equal(shot->bake.reflections.probe_count,
                         i == 2); /* the box with a lamp in it */
    }
}

/* The small probe doubles the light. It ends at x = 0.5, and blends out over 0.4. */
static void placed_probes_blend_by_priority(void **state)
{
    const Shot *shot =
        small(state_device(state),
              SCENE("{" CAMERA BAKE MATERIALS "'objects': [" ROOM(
                  "mirror", "grey",
                  "grey") "], 'reflection_probes': ["
                          "{'position': [0, 1, 0], 'size': [4, 2, 4], 'resolution': 16},"
                          "{'position': [0, 1, 0], 'size': [1, 2, 4], 'blend_distance': 0.4, "
                          "'intensity': 2, 'box_projection': false, 'resolution': 16}]}"),
              PATH_AUTO);
    for (int i = 0; i < 3; i++) {
        const Vec3 point = {0.4f + 0.3f * (float)i, 0, 0.6f};
        assert_near(shot_at(shot, point).x, 0.5 * (2 - 0.5 * i) * floor_reflectance(point), 0.015);
    }
}

/* The probe's box takes in a closed, dark room beside the bright one that it stands in. */
static void a_probe_does_not_shine_where_the_lightmap_is_dark(void **state)
{
    const Shot *shot = small(
        state_device(state),
        SCENE("{" CAMERA BAKE MATERIALS "'objects': [" ROOM("mirror", "matte", "matte") "," BOX(
            "[-1, 1, 0]", "[0.8, 2, 4]",
            "matte") "], 'lights': [{'position': [-1.7, 1.5, 0], 'intensity': 2}],"
                     " 'reflection_probes': [{'position': [-1.7, 1, 0], 'offset': [1.7, 0, 0], "
                     "'size': [4, 2, 4], 'resolution': 16}]}"),
        PATH_AUTO);
    require(shot->bake.reflections.probes[0].gpu.sh[0][0] > 0.1f);
    assert_near(shot_at(shot, (Vec3){0.8f, 0, 0.4f}).x, 0, 1e-3);
}

/* Under the camera, the floor mirrors the ceiling, where a mirror shows the red back wall. */
static void a_mirror_in_a_mirror_is_followed_through_glass(void **state)
{
    const Vec3 point = {0.5f, 0, 0.75f};
    const float fresnel = floor_reflectance(point), passed = 0.96f * (1 - powf(1 - 0.6f, 5));
    for (int has_glass = 0; has_glass < 2; has_glass++) {
        const Shot *shot =
            small(state_device(state),
                  SCENE("{" CAMERA BAKE MATERIALS
                        "'lighting': {'reflections': 'traced'}, 'objects': [" ROOM(
                            "mirror", "green", "black") "," BOX("[0, 2, 0]", "[4, 0.02, 4]",
                                                                "mirror") "%s]}",
                        has_glass ? ", {'mesh': 'plane', 'position': [0, 1, -1.9], 'rotation': "
                                    "[90, 0, 0], 'scale': 4, 'material': 'glass'}"
                                  : ""),
                  PATH_AUTO);
        assert_near(shot_at(shot, point).y, fresnel * fresnel * (has_glass ? 0.5 * passed : 1),
                    0.025);
    }
}

static void a_moving_object_shows_where_it_is_at_that_time_alone(void **state)
{
    const char *scene =
        SCENE("{" CAMERA BAKE MATERIALS "'lighting': {'reflections': 'traced'}, 'objects': [" ROOM(
            "mirror", "grey",
            "grey") ", {'mesh': 'box', 'scale': 0.5, 'material': 'blue', 'keys': [{'time': 0, "
                    "'position': [-1.5, 1, -1]}, {'time': 1, 'position': [0.5, 1, -1]}]}]}");
    const Vec3 point = {0.5f, 0, 0.25f};
    Shot *late = small(state_device(state), scene, PATH_AUTO);
    const Shot *first = small(state_device(state), scene, PATH_AUTO);
    assert_near3(shot_at(first, point), vec3_splat(0.5f * floor_reflectance(point)), 0.01);
    shot_redraw(late, 1);
    assert_near3(shot_at(late, point), ((Vec3){0, 0, floor_reflectance(point)}), 0.01);
    shot_redraw(late, 0);
    assert_memory_equal(late->image.rgb, first->image.rgb, sizeof(Vec3) * 64 * 64);
}

/* Whatever the lobe, and however it is sampled and filtered, even surroundings reflect evenly. */
static void a_rough_metal_in_an_even_room_has_no_noise(void **state)
{
    for (size_t kind = 0; kind < COUNT_OF(KINDS); kind++)
        for (int step = 1; step <= 4; step++) {
            const double roughness = 0.2 * step - 0.05;
            const Shot *shot = small(
                state_device(state),
                SCENE("{'camera': {'position': [0, 1.5, 0], 'target': [0, 0, 0], 'up': [0, 0, "
                      "-1], 'fov': 10}," BAKE "'materials': {" LAMP(
                          "grey", "0.5") "'m': {'albedo': 0, 'specular': 0.8, 'smoothness': "
                                         "%g}}, 'lighting': {'reflections': '%s'}, 'objects': "
                                         "[" ROOM("grey", "grey",
                                                  "grey") ", {'mesh': 'plane', 'position': [0, "
                                                          "0.5, 0], 'material': 'm', 'static': "
                                                          "false}]}",
                      1 - roughness, KINDS[kind]),
                PATH_AUTO);
            for (size_t pixel = 0; pixel < 64 * 64; pixel++)
                assert_near(shot->image.rgb[3 * pixel], 0.4 / (1 + pow(roughness, 4)), 0.008);
        }
}

/* In a cube that is lit evenly, a floor that reflects 0.8 sends a sixth of that on to the walls. */
static void traced_reflections_bounce_what_a_mirror_reflects(void **state)
{
    Vec3 walls[2];
    for (size_t kind = 0; kind < COUNT_OF(KINDS); kind++) {
        const Shot *shot =
            small(state_device(state),
                  SCENE("{'camera': {'position': [0, 1, 1], 'target': [0, 1, 0]}, " MATERIALS
                        "'bake': {'texels_per_unit': 3, 'samples': 64, 'bounces': 1, "
                        "'probe_spacing': 1}, 'lighting': {'reflections': '%s'}, 'objects': "
                        "[" ROOM("mirror", "grey", "grey") "," BOX(
                            "[-2, 1, 0]", "[2, 2, 4]",
                            "grey") "," BOX("[2, 1, 0]", "[2, 2, 4]",
                                            "grey") "," BOX("[0, 1, -2]", "[4, 2, 2]",
                                                            "grey") "," BOX("[0, 1, 2.01]",
                                                                            "[4, 2, 1.98]",
                                                                            "grey") ", {'mesh': "
                                                                                    "'plane', "
                                                                                    "'position': "
                                                                                    "[0, 1, 0], "
                                                                                    "'rotation': "
                                                                                    "[90, 0, 0], "
                                                                                    "'scale': "
                                                                                    "0.2, "
                                                                                    "'material': "
                                                                                    "'matte', "
                                                                                    "'static': "
                                                                                    "false}]}",
                        KINDS[kind]),
                  PATH_AUTO);
        walls[kind] = shot_at(shot, (Vec3){0, 1, 0});
    }
    assert_near(walls[1].x - walls[0].x, 0.5 * 0.5 * (MIRROR + (1 - MIRROR) / 21) / 6, 0.005);
}

static const char *file_of(const Shot *shot)
{
    char name[64], key[HASH_TEXT_SIZE];
    hash_format(shot->bake.reflections.key, key);
    snprintf(name, sizeof name, "bakes/%s.reflections", key);
    return scratch_path(name);
}

/* A realtime light is no part of the bake, but shows in a probe. */
static void probes_are_stored_by_what_shows_in_them(void **state)
{
    (void)state;
#define LIT                                                                                        \
    "{'camera': {'position': [0, 1, %g]}, " BAKE MATERIALS "'objects': [" ROOM(                    \
        "mirror", "matte",                                                                         \
        "grey") "],"                                                                               \
                " 'lights': [{'position': [0, 1.5, 0], 'mode': 'realtime', 'intensity': %g}]}"
    const Shot *first = small(test_device(0), SCENE(LIT, 1.0, 1.0), PATH_AUTO);
    const Shot *brighter = small(test_device(0), SCENE(LIT, 1.0, 2.0), PATH_AUTO);
    require(hash_equal(first->bake.key, brighter->bake.key));
    require(brighter->bake.reflections.probes[0].gpu.sh[0][0] >
            first->bake.reflections.probes[0].gpu.sh[0][0]);
    Error err;
    require_ok(file_write(file_of(first), &(Span){"MXLREFL\n", 8}, 1, &err), err);
    for (int is_mended = 0; is_mended < 2; is_mended++) {
        const Shot *again = small(test_device(0), SCENE(LIT, 1.5, 1.0), PATH_AUTO);
        assert_int_equal(strstr(again->warnings, "making it again") == NULL, is_mended);
        assert_memory_equal(again->bake.reflections.texels, first->bake.reflections.texels,
                            first->bake.reflections.texel_count * sizeof(uint32_t));
    }
}

static void an_export_has_each_probe_as_a_panorama(void **state)
{
    (void)state;
    const Shot *shot =
        small(test_device(0),
              SCENE("{" CAMERA BAKE MATERIALS "'objects': [" ROOM("blue", "red", "green") "]}"),
              PATH_AUTO);
    Error err;
    FloatImage image;
    require_ok(export_bake(scratch_path("export"), &shot->scene, &shot->bake, NULL, &err), err);
    require(file_exists(scratch_path("export/reflections.json")));
    require_ok(image_read_linear(scratch_path("export/reflection-0.exr"), &image, &err), err);
    /* The middle looks along -Z, the left edge along +Z, and the last row down. */
    const size_t middle = (size_t)image.height / 2 * image.width;
    assert_near3(vec3_load(image.rgb + 3 * (middle + image.width / 2)), ((Vec3){1, 0, 0}), 0.01);
    assert_near3(vec3_load(image.rgb + 3 * middle), ((Vec3){0, 1, 0}), 0.01);
    assert_near3(vec3_load(image.rgb + 3 * (2 * middle - 1)), ((Vec3){0, 0, 1}), 0.01);
    free(image.rgb);
}

#define ONCE(test) cmocka_unit_test_teardown(test, free_shots)
#define NATIVE(test) SHOT_AT_WIDTH(test, "native lanes", 0)

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHOT_TEST(a_mirror_floor_shows_each_wall_where_it_is),
        NATIVE(a_reflection_has_the_mixed_light_of_every_mode),
        NATIVE(a_sealed_room_reflects_no_sky),
        SHOT_TEST(occluded_takes_the_skys_real_visibility),
        SHOT_TEST(outdoors_a_mirror_shows_the_sky_and_there_is_no_probe),
        ONCE(each_room_gets_a_probe_that_fits_it),
        ONCE(a_room_on_a_vast_terrain_is_found),
        ONCE(a_probe_inside_a_wall_is_warned_of),
        NATIVE(with_realtime_gi_a_probe_follows_the_light),
        ONCE(the_inside_of_a_double_sided_object_is_no_room),
        SHOT_TEST(placed_probes_blend_by_priority),
        NATIVE(a_probe_does_not_shine_where_the_lightmap_is_dark),
        NATIVE(a_mirror_in_a_mirror_is_followed_through_glass),
        NATIVE(a_moving_object_shows_where_it_is_at_that_time_alone),
        SHOT_TEST(a_rough_metal_in_an_even_room_has_no_noise),
        NATIVE(traced_reflections_bounce_what_a_mirror_reflects),
        ONCE(probes_are_stored_by_what_shows_in_them),
        ONCE(an_export_has_each_probe_as_a_panorama),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
