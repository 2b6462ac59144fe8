/* Leaks, seams, dark borders and noise. */
#include "base/color.h"
#include "base/memory.h"
#include "support/baked.h"

#include <stdio.h>
#include <string.h>

#define ONE_PROBE "'probes': [[0, 0.5, 0]]"

static void a_sealed_room_is_black_under_any_sky(void **state)
{
    (void)state;
    const char *const placings[] = {
        "'scale': 2", "'scale': [3, 2, 5], 'rotation': [20, 33, 7], 'position': [300, 0, -70]"};
    for (size_t i = 0; i < COUNT_OF(placings); i++) {
        const Baked *baked = bake_json("{'lighting': {'ambient': 100}, 'bake': {'texels_per_unit': "
                                       "8, 'samples': 32, 'probe_spacing': 0.5},"
                                       " 'objects': [{'mesh': '%s', %s}], 'lights': [{'mode': "
                                       "'baked', 'direction': [1, -2, 3]}]}",
                                       scratch_inward_cube(), placings[i]);
        const Lightmap *map = &baked->bake.lightmaps[0];
        for (size_t k = 0; k < (size_t)map->width * map->height * 4; k++)
            require(k % 4 == 3 || map->color[k] == 0);
        const Transform *room = &baked->scene.instances[0].transform;
        const Vec3 axes[] = {room->x, room->y, room->z};
        size_t inside_count = 0;
        for (size_t p = 0; p < baked->bake.probes.count; p++) {
            const Probe *probe = &baked->bake.probes.probes[p];
            bool inside = true;
            for (int k = 0; k < 3; k++)
                inside &= fabsf(vec3_dot(vec3_sub(probe->position, room->origin), axes[k])) <
                          0.499f * vec3_dot(axes[k], axes[k]);
            inside_count += inside;
            require(!inside || (probe->light.sh[0].x == 0 && !probe->buried));
        }
        require(inside_count >= 64);
    }
}

/* Two rooms on one floor quad of 4 texels per unit, with a lamp in the one at -x. */
static const Baked *two_rooms(const char *wall, float x, float degrees, const char *settings,
                              const char *mode)
{
    return bake_json(
        "{'lighting': {'ambient': 1}, 'bake': {'texels_per_unit': 4, 'samples': 64, %s, " ONE_PROBE
        "},"
        " 'objects': [{'mesh': 'plane', 'scale': 8},"
        "  {'mesh': '%s', 'scale': [6.1, 2.5, 4.1], 'position': [0, 0.75, 0]},"
        "  {'position': [%g, 1, 0], 'rotation': [0, %g, %s}],"
        " 'lights': [{'type': 'point', 'mode': '%s', 'position': [-1.5, 1, 0], 'intensity': 5}]}",
        settings, scratch_inward_cube(), x, degrees, wall, mode);
}

static void check_dark_room(const Baked *baked, float x, float degrees, float half_thickness)
{
    const float lit = baked_on_floor(baked, -1, 0).color.x;
    require(lit > 0.5f);
    for (int row = -20; row <= 20; row++) {
        const float z = 0.102f * row;
        const float wall =
            x + z * tanf(to_radians(degrees)) + half_thickness / cosf(to_radians(degrees));
        for (int step = 0; step <= 20; step++) {
            const BakedLight light =
                baked_on_floor(baked, lerp_float(wall + 0.001f, 3.049f, step * step / 400.0f), z);
            assert_between(light.color.x, 0, 0.001 * lit);
            assert_between(light.mask[0], 0, 0.01);
        }
    }
}

static void no_light_crosses_a_wall_that_stands_on_a_shared_floor(void **state)
{
    (void)state;
    const char *thick = "0], 'mesh': 'box', 'scale': [0.25, 3, 6]";
    for (int i = 0; i < 6; i++) {
        const float x = 0.043f * i, degrees = i < 4 ? 0.0f : 23.0f;
        check_dark_room(two_rooms(thick, x, degrees, i % 2 ? "'denoise': false" : "'denoise': true",
                                  i % 3 ? "baked" : "mixed"),
                        x, degrees, 0.125f);
    }
    /* Walls of no thickness, facing either way. */
    check_dark_room(
        two_rooms("90], 'mesh': 'plane', 'scale': 6", 0.07f, 0, "'bounces': 4", "mixed"), 0.07f, 0,
        0);
    check_dark_room(
        two_rooms("-90], 'mesh': 'plane', 'scale': 6", 0.18f, 0, "'bounces': 4", "baked"), 0.18f, 0,
        0);
}

static void texels_under_an_object_do_not_darken_the_floor_round_it(void **state)
{
    (void)state;
    /* A box, one sunk into the floor, and a rug. The sun is overhead, so none has a shadow. */
    const Baked *baked =
        bake_json("{'bake': {'texels_per_unit': 4, 'bounces': 0, " ONE_PROBE
                  "}, 'objects': [{'mesh': 'plane', 'scale': 8},"
                  " {'mesh': 'box', 'position': [-2.03, 0.5, 0], 'rotation': [0, 30, 0]}, {'mesh': "
                  "'box', 'position': [0.06, 0.2, 0], 'rotation': [0, 30, 0]},"
                  " {'mesh': 'plane', 'position': [2.1, 0.002, 0], 'rotation': [0, 30, 0]}], "
                  "'lights': [{'mode': 'baked'}, {'mode': 'mixed'}]}");
    for (size_t object = 1; object < 4; object++)
        for (int i = 0; i < 80; i++) {
            const float along = floorf(i / 4.0f) / 20 - 0.5f, out = i % 2 ? 0.501f : -0.501f;
            const Vec3 p =
                transform_point(&baked->scene.instances[object].transform,
                                i % 4 < 2 ? (Vec3){along, 0, out} : (Vec3){out, 0, along});
            const BakedLight light = baked_at(baked, (Vec3){p.x, -1, p.z}, (Vec3){0, 1, 0});
            assert_between(light.color.x, 0.97, 1.001);
            assert_between(light.mask[0], 0.97, 1.001);
        }
}

static const Baked *tiled_floor(int tiles, bool denoise)
{
    char objects[2048] = "";
    for (int z = 0; z < tiles; z++)
        for (int x = 0; x < tiles; x++)
            snprintf(strchr(objects, 0), 128,
                     "{'mesh': 'plane', 'scale': %d, 'position': [%d, 0, %d]},", 6 / tiles,
                     2 * x + 1 - tiles, 2 * z + 1 - tiles);
    return bake_json(
        "{'lighting': {'ambient': 1}, 'bake': {'texels_per_unit': 7.3, 'denoise': %s, " ONE_PROBE
        "},"
        " 'objects': [%s {'mesh': 'box', 'position': [0.2, 0.6, 0.1], 'scale': 1.2}]}",
        denoise ? "true" : "false", objects);
}

/* From inside the wall, the partition's end looks like an open surface. */
static void corners_where_a_partition_meets_a_wall_are_not_dark(void **state)
{
    (void)state;
    for (int i = 0; i < 12; i++) {
        const float z = 0.021f * i;
        const Baked *baked =
            bake_json("{'bake': {'texels_per_unit': 4, 'bounces': 0, " ONE_PROBE "}, 'objects': ["
                      " {'mesh': 'plane', 'scale': 4},"
                      " {'mesh': 'box', 'position': [0, 1, %.9g], 'scale': [0.6, 3, 1]},"
                      " {'mesh': 'box', 'position': [0, 1, %.9g], 'scale': [5, 3, 0.5]}],"
                      " 'lights': [{'mode': 'baked'}]}",
                      z - 0.5f, z + 0.25f);
        for (int side = -1; side <= 1; side += 2)
            assert_between(
                baked_at(baked, (Vec3){0.31f * side, -1, z - 0.01f}, (Vec3){0, 1, 0}).color.x, 0.97,
                1.001);
    }
}

static void floor_tiles_show_no_outlines_and_match_a_single_quad(void **state)
{
    (void)state;
    for (int denoise = 0; denoise < 2; denoise++) {
        const Baked *tiles = tiled_floor(3, denoise), *whole = tiled_floor(1, denoise);
        for (int i = 0; i < 4 * 59; i++) {
            const float along = 0.1f * floorf(i / 4.0f) - 2.913f, edge = i % 2 ? 1.0f : -1.0f;
            float sides[2];
            for (int side = 0; side < 2; side++) {
                const float across = edge + (side ? 0.002f : -0.002f);
                const float x = i % 4 < 2 ? along : across, z = i % 4 < 2 ? across : along;
                sides[side] = baked_on_floor(tiles, x, z).color.x;
                assert_near(sides[side] / baked_on_floor(whole, x, z).color.x, 1,
                            denoise ? 0.02 : 0.06);
            }
            assert_near(sides[0] / sides[1], 1, 0.02);
        }
    }
}

/* Every point on an edge between two triangles, looked up through both. */
static float largest_step(const Baked *baked, float floor_level, float *lowest, float *highest)
{
    const Mesh *mesh = &baked->scene.meshes[0];
    float largest = 0.0f;
    for (size_t a = 0; a < mesh->triangle_count * 3; a++) {
        const size_t a_next = a - a % 3 + (a + 1) % 3;
        const Vec3 from = mesh->positions[mesh->indices[a]],
                   to = mesh->positions[mesh->indices[a_next]];
        const Vec2 middles[] = {{0.5f, 0}, {0.5f, 0.5f}, {0, 0.5f}};
        const float here =
            baked_on_triangle(baked, 0, a / 3, middles[a % 3].x, middles[a % 3].y).color.x;
        require(here >= 0);
        *lowest = min_float(here, *lowest);
        *highest = max_float(here, *highest);
        for (size_t b = 0; b < a; b++)
            if (vec3_distance(mesh->positions[mesh->indices[b]], to) < 1e-6f &&
                vec3_distance(mesh->positions[mesh->indices[b - b % 3 + (b + 1) % 3]], from) <
                    1e-6f) {
                const float there =
                    baked_on_triangle(baked, 0, b / 3, middles[b % 3].x, middles[b % 3].y).color.x;
                largest = max_float(fabsf(here - there) / max_float(here, floor_level), largest);
            }
    }
    return largest;
}

static void a_smooth_sphere_has_no_seams(void **state)
{
    (void)state;
#define SPHERE                                                                                     \
    "{'lighting': {'ambient': 0.25}, 'bake': {'texels_per_unit': 16, " ONE_PROBE                   \
    "}, 'objects': [{'mesh': 'sphere'}]"
    float lowest = INFINITY, highest = 0.0f;
    largest_step(bake_json(SPHERE "}"), 0.25f, &lowest, &highest);
    require(lowest > 0.25f * 0.995f && highest < 0.25f * 1.005f);
    const Baked *sunny =
        bake_json(SPHERE ", 'lights': [{'mode': 'baked', 'direction': [1, -2, 2]}]}");
    require(sunny->bake.unwrap.stats.chart_count > 1);
    assert_between(largest_step(sunny, 0.25f, &lowest, &highest), 0, 0.02);
    uint64_t seed = 1;
    for (int i = 0; i < 200; i++) {
        const Vec3 n =
            vec3_normalize((Vec3){random_between(&seed, -1, 1), random_between(&seed, -1, 1),
                                  random_between(&seed, -1, 1)});
        const float want = 0.25f + max_float(vec3_dot(n, (Vec3){-1, 2, -2}) / 3, 0);
        assert_near(baked_at(sunny, vec3_scale(n, 0.5f), n).color.x, want, 0.035);
    }
}

static void slivers_get_valid_light_and_triangles_without_area_do_no_harm(void **state)
{
    (void)state;
    scratch_write("slivers.obj", "v 0 0 0\nv 0 0 1\nv 1 0 0\nv 2 0 0\nv 2 0 1e-5\nv 7 0 0\nv 8 0 "
                                 "0\nv 8 0 1e-4\nv 8.0001 0 0\n"
                                 "f 1 2 3\nf 4 5 6\nf 7 8 9\nf 1 3 4\n");
    const Baked *baked =
        bake_json("{'lighting': {'ambient': 1}, 'bake': {'texels_per_unit': 4, " ONE_PROBE "},"
                  " 'objects': [{'mesh': 'slivers.obj'}], 'lights': [{'mode': 'baked'}]}");
    for (size_t triangle = 0; triangle < 3; triangle++)
        for (int corner = 0; corner < 3; corner++)
            assert_near(baked_on_triangle(baked, 0, triangle, corner == 1, corner == 2).color.x, 2,
                        0.005);
}

/* The floor's mean error under a square roof, against the form factor of a rectangle's corner. */
static double error_under_roof(bool denoise)
{
    const Baked *baked = bake_json("{'lighting': {'ambient': 1}, 'bake': {'texels_per_unit': 16, "
                                   "'bounces': 0, 'samples': 16, 'denoise': %s, " ONE_PROBE "},"
                                   " 'objects': [{'mesh': 'plane', 'scale': 2}, {'mesh': 'plane', "
                                   "'scale': 2, 'position': [0, 1, 0]}]}",
                                   denoise ? "true" : "false");
    double error = 0.0;
    for (int i = 0; i < 400; i++) {
        const float x = 0.09f * (float)(i % 20) - 0.85f, z = 0.09f * floorf(i / 20.0f) - 0.85f;
        double open = 1.0;
        for (int corner = 0; corner < 4; corner++) {
            const double a = 1 + (corner & 1 ? x : -x), b = 1 + (corner & 2 ? z : -z);
            open -= (a / hypot(1, a) * atan(b / hypot(1, a)) +
                     b / hypot(1, b) * atan(a / hypot(1, b))) /
                    (2 * PI);
        }
        error += fabs(baked_on_floor(baked, x, z).color.x - open) / 400;
    }
    return error;
}

static void the_denoiser_removes_most_of_the_error(void **state)
{
    (void)state;
    assert_between(error_under_roof(true), 0, error_under_roof(false) / 3);
}

/* The floor passes under a one-sided wall from under a roof, and juts out by two texels. */
static void a_ledge_outside_a_dark_room_is_lit(void **state)
{
    (void)state;
    for (int i = 0; i < 4; i++) {
        const float wall = 1.47f + 0.06f * i;
        const Baked *baked =
            bake_json("{'bake': {'texels_per_unit': 4, 'bounces': 0, " ONE_PROBE "}, 'objects': ["
                      " {'mesh': 'plane', 'scale': 4}, {'mesh': 'plane', 'scale': 6,"
                      "  'position': [%g, 1, 0], 'rotation': [0, 0, -90]},"
                      " {'mesh': 'box', 'scale': [4, 0.1, 6], 'position': [%g, 2, 0]}],"
                      " 'lights': [{'mode': 'baked'}]}",
                      wall, wall - 2);
        assert_between(baked_on_floor(baked, wall + 0.02f, 0.1f).color.x, 0.97, 1.001);
        assert_between(baked_on_floor(baked, wall - 0.55f, 0.1f).color.x, 0, 0.001);
    }
}

static void kept_uvs_with_a_collapsed_face_give_an_even_padded_lightmap(void **state)
{
    (void)state;
    Error err;
    Baked *baked =
        load_json("{'lighting': {'ambient': 1}, 'bake': {'texels_per_unit': 8, 'padding': 6, "
                  "'probes': [[0, 2, 0]]}, 'objects': [{'mesh': 'box', 'lightmap_uvs': 'keep'}]}");
    Mesh *mesh = &baked->scene.meshes[0];
    require_ok(ALLOCATE(mesh->uvs[1], mesh->vertex_count, &err), err);
    /* The faces lie on one another, and the first is a point. */
    for (size_t c = 6; c < 3 * mesh->triangle_count; c++)
        mesh->uvs[1][mesh->indices[c]] = mesh->uvs[0][mesh->indices[c]];
    baked_finish(baked, (BakeOptions){0});
    require(strstr(baked->warnings, "keeping them"));
    const Lightmap *map = &baked->bake.lightmaps[0];
    for (size_t k = 0; k < (size_t)map->width * map->height; k++)
        assert_near(ldexpf(half_to_float(map->color[4 * k]), map->exponent), 1, 0.01);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BAKE_TEST(a_sealed_room_is_black_under_any_sky),
        BAKE_TEST(no_light_crosses_a_wall_that_stands_on_a_shared_floor),
        BAKE_TEST(texels_under_an_object_do_not_darken_the_floor_round_it),
        BAKE_TEST(corners_where_a_partition_meets_a_wall_are_not_dark),
        BAKE_TEST(floor_tiles_show_no_outlines_and_match_a_single_quad),
        BAKE_TEST(a_smooth_sphere_has_no_seams),
        BAKE_TEST(slivers_get_valid_light_and_triangles_without_area_do_no_harm),
        BAKE_TEST(a_ledge_outside_a_dark_room_is_lit),
        BAKE_TEST(kept_uvs_with_a_collapsed_face_give_an_even_padded_lightmap),
        BAKE_TEST(the_denoiser_removes_most_of_the_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
