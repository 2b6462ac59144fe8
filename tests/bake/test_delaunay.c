/* Interpolation between placed probes, on sets that are degenerate in every way. */
#include "bake/delaunay.h"
#include "base/random.h"
#include "base/transform.h"
#include "support/check.h"

#include <string.h>

enum { MOST_POINTS = 400 };

static Vec3 points[MOST_POINTS];

static Delaunay mesh_of(size_t count)
{
    Error err;
    Delaunay mesh;
    require_ok(delaunay_create(points, count, &mesh, &err), err);
    return mesh;
}

/* The weight of each point. */
static void weigh(const Delaunay *mesh, Vec3 position, double all[MOST_POINTS])
{
    double weights[4];
    const Simplex simplex = delaunay_weights(mesh, position, weights);
    memset(all, 0, MOST_POINTS * sizeof *all);
    for (uint32_t i = 0; i < simplex.count; i++) {
        require(weights[i] >= 0);
        all[simplex.corners[i]] = weights[i];
    }
}

static Vec3 random_point(uint64_t *seed, Vec3 low, Vec3 high)
{
    const float x = random_between(seed, low.x, high.x), y = random_between(seed, low.y, high.y);
    return (Vec3){x, y, random_between(seed, low.z, high.z)};
}

/* Linear interpolation gives the position itself back, or outside the grid the nearest one in it.
 * It draws on one cell alone, and has no jumps. */
static void check_grid(Vec3 last, const Transform *place)
{
    size_t count = 0;
    for (int copy = 0; copy < 2; copy++)
        for (int z = 0; z <= (int)last.z; z++)
            for (int y = 0; y <= (int)last.y; y++)
                for (int x = 0; x <= (int)last.x; x++)
                    points[count++] = transform_point(place, (Vec3){x, y, z});
    Delaunay mesh = mesh_of(count);
    assert_int_equal(mesh.dimension, (last.x > 0) + (last.y > 0) + (last.z > 0));
    uint64_t seed = 1;
    for (int trial = 0; trial < 500; trial++) {
        Vec3 local = random_point(&seed, vec3_splat(-1), vec3_add(last, vec3_splat(1)));
        local.x = trial % 2 ? local.x : roundf(local.x); /* on a face between cells */
        const Vec3 nearest = transform_point(place, vec3_min(vec3_max(local, (Vec3){0}), last));
        double weights[2][MOST_POINTS];
        for (int side = 0; side < 2; side++)
            weigh(&mesh,
                  transform_point(place, vec3_add(local, (Vec3){side ? 1e-3f : -1e-3f, 0, 0})),
                  weights[side]);
        Vec3 sum = {0};
        for (size_t i = 0; i < count; i++) {
            sum = vec3_add_scaled(sum, points[i], (float)weights[0][i]);
            require(weights[0][i] < 1e-3 || vec3_distance(points[i], nearest) < 1.75f);
            assert_near(weights[0][i], weights[1][i], 0.01);
        }
        assert_near3(sum, nearest, 3e-3);
    }
    delaunay_free(&mesh);
}

static void grids_of_any_dimension_and_at_any_angle_interpolate_linearly(void **state)
{
    (void)state;
    const Vec3 lasts[] = {{0, 0, 0}, {1, 0, 0}, {9, 0, 0}, {1, 0, 1},
                          {7, 0, 5}, {1, 1, 1}, {5, 3, 6}};
    const Transform places[] = {
        transform_identity(),
        transform_from_euler((Vec3){9, -4, 20}, (Vec3){20, 35, 50}, vec3_splat(1))};
    for (int i = 0; i < 14; i++)
        check_grid(lasts[i / 2], &places[i % 2]);
}

/* Of all triangulations, Delaunay's gives the least interpolated value of |p|^2. So no four points
 * round a position can give less than the mesh does. */
static void the_tetrahedra_are_delaunays(void **state)
{
    (void)state;
    enum { COUNT = 60 };
    uint64_t seed = 2;
    for (int i = 0; i < COUNT; i++)
        points[i] = random_point(&seed, vec3_splat(-1), vec3_splat(1));
    Delaunay mesh = mesh_of(COUNT);
    for (int trial = 0; trial < 5000; trial++) {
        Vec3 position = {0};
        double lifted = 0, weights[MOST_POINTS];
        for (int i = 0; i < 4; i++) {
            const Vec3 corner = points[(int)random_between(&seed, 0, COUNT - 0.5f)];
            position = vec3_add_scaled(position, corner, 0.25f);
            lifted += 0.25 * vec3_dot(corner, corner);
        }
        weigh(&mesh, position, weights);
        Vec3 sum = {0};
        for (int i = 0; i < COUNT; i++) {
            sum = vec3_add_scaled(sum, points[i], (float)weights[i]);
            lifted -= weights[i] * vec3_dot(points[i], points[i]);
        }
        assert_near3(sum, position, 1e-3);
        require(lifted > -1e-3);
    }
    delaunay_free(&mesh);
}

static void points_on_a_sphere_are_all_used_and_no_points_give_no_corners(void **state)
{
    (void)state;
    uint64_t seed = 3;
    double weights[MOST_POINTS];
    for (int i = 0; i < 100; i++)
        points[i] = random_unit_vector(&seed);
    Delaunay mesh = mesh_of(100);
    for (int i = 0; i < 100; i++) {
        weigh(&mesh, vec3_scale(points[i], 3), weights);
        assert_near(weights[i], 1, 1e-4);
    }
    delaunay_free(&mesh);
    mesh = mesh_of(0);
    assert_int_equal(delaunay_weights(&mesh, (Vec3){0}, weights).count, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(grids_of_any_dimension_and_at_any_angle_interpolate_linearly),
        cmocka_unit_test(the_tetrahedra_are_delaunays),
        cmocka_unit_test(points_on_a_sphere_are_all_used_and_no_points_give_no_corners),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
