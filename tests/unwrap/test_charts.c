#include "workbench.h"

typedef Vec3 (*Shape)(float u, float v);

static Mesh *add_shape(Bench *bench, Shape shape, int columns, int rows)
{
    Mesh *mesh = bench_mesh(bench, 2 * columns * rows + 2);
    for (int i = 0; i < columns; i++) {
        for (int j = 0; j < rows; j++) {
            const float u[2] = {(float)i / columns, (i + 1.0f) / columns};
            const float v[2] = {(float)j / rows, (j + 1.0f) / rows};
            add_quad(mesh, shape(u[0], v[0]), shape(u[1], v[0]), shape(u[1], v[1]),
                     shape(u[0], v[1]));
        }
    }
    bench_add(bench, mesh, 1);
    return mesh;
}

static Vec3 around(float turns, float radius, float height)
{
    return (Vec3){radius * cosf(2 * PI * turns), height, radius * sinf(2 * PI * turns)};
}

static Vec3 tube(float u, float v) { return around(u, 0.5f, 6 * v); }
static Vec3 ramp(float u, float v) { return around(2 * u, 1 + v, 2 * u); }
static Vec3 low_turn(float u, float v) { return around(0.995f * u, 4 + v, 0.8f * u); }
static Vec3 curtain(float u, float v) { return (Vec3){4 * u, 3 * v, 0.15f * sinf(40 * u)}; }
static Vec3 torus(float u, float v)
{
    return around(u, 2 + 0.7f * cosf(2 * PI * v), 0.7f * sinf(2 * PI * v));
}

static void a_box_has_a_chart_per_face_at_true_proportions(void **state)
{
    (void)state;
    Bench bench = bench_begin(20);
    bench_place(&bench, bench_primitive(&bench, PRIMITIVE_BOX), (Vec3){0}, (Vec3){8, -3, 0.3f});
    bench_unwrap(&bench);
    assert_int_equal(bench.unwrap.stats.chart_count, 6);
    assert_even_density(&bench, 0, 20, 0.02f);
    assert_near(bench.unwrap.stats.stretch, 1, 0.001);
    bench_end(&bench);
}

static void curved_surfaces_get_few_charts(void **state)
{
    (void)state;
    /* A bent strip unrolls whole, and a tube in two halves. */
    const struct {
        Shape shape;
        uint32_t most_charts;
        float most_stretch;
    } cases[] = {{curtain, 1, 1.001f}, {tube, 2, 1.001f}, {torus, 8, 1.1f}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Bench bench = bench_begin(16);
        add_shape(&bench, cases[i].shape, 160, 24);
        bench_unwrap(&bench);
        assert_in_range(bench.unwrap.stats.chart_count, 1, cases[i].most_charts);
        assert_between(bench.unwrap.stats.stretch, 0.999, cases[i].most_stretch);
        assert_near(bench_density(&bench, 0), 16, 0.5);
        bench_end(&bench);
    }
}

static void a_sphere_gets_few_charts(void **state)
{
    (void)state;
    Bench bench = bench_begin(32);
    bench_add(&bench, bench_primitive(&bench, PRIMITIVE_SPHERE), 2);
    bench_unwrap(&bench);
    assert_in_range(bench.unwrap.stats.chart_count, 2, 6);
    assert_between(bench.unwrap.stats.stretch, 1, 1.1);
    bench_end(&bench);
}

static void a_spiral_ramp_with_a_sliver_and_a_line_does_not_overlap(void **state)
{
    (void)state;
    Bench bench = bench_begin(16);
    Mesh *mesh = add_shape(&bench, ramp, 64, 2);
    add_triangle(mesh, (Vec3){3, 0, 0}, (Vec3){4, 0, 0}, (Vec3){3.5f, 0, 1e-5f});
    add_triangle(mesh, (Vec3){3, 1, 0}, (Vec3){4, 1, 0}, (Vec3){5, 1, 0});
    bench_unwrap(&bench);
    assert_in_range(bench.unwrap.stats.chart_count, 3, 6);
    Vec3 p[3];
    Vec2 uv[3];
    unwrapped_triangle(&bench.scene, &bench.unwrap, 0, mesh->triangle_count - 2, p, uv);
    const float twice_area =
        (uv[1].x - uv[0].x) * (uv[2].y - uv[0].y) - (uv[1].y - uv[0].y) * (uv[2].x - uv[0].x);
    assert_near(fabsf(twice_area), 16 * 1, 1.5); /* the sliver is 16 texels long and one high */
    bench_end(&bench);
}

static uint32_t chart_of(const Bench *bench, size_t triangle)
{
    return bench->unwrap.layouts[0].charts[triangle];
}

static void the_two_ends_of_one_turn_share_no_texel(void **state)
{
    (void)state;
    Bench bench = bench_begin(8);
    const Mesh *mesh = add_shape(&bench, low_turn, 64, 1);
    bench_unwrap(&bench);
    assert_int_not_equal(chart_of(&bench, 0), chart_of(&bench, mesh->triangle_count - 1));
    bench_end(&bench);
}

static void add_tile(Mesh *mesh, float x0, float z0, float x1, float z1)
{
    add_quad(mesh, (Vec3){x0, 0, z0}, (Vec3){x0, 0, z1}, (Vec3){x1, 0, z1}, (Vec3){x1, 0, z0});
}

static void tiles_that_meet_at_t_junctions_are_one_chart(void **state)
{
    (void)state;
    Bench bench = bench_begin(8);
    Mesh *mesh = bench_mesh(&bench, 6);
    add_tile(mesh, 0, 0, 2, 2);
    add_tile(mesh, 2, 0, 3, 1);
    add_tile(mesh, 2, 1, 3, 2);
    bench_add(&bench, mesh, 1);
    bench_unwrap(&bench);
    assert_int_equal(bench.unwrap.stats.chart_count, 1);
    bench_end(&bench);
}

static void doubled_and_opposite_faces_stay_apart(void **state)
{
    (void)state;
    Bench bench = bench_begin(8);
    Mesh *mesh = bench_mesh(&bench, 6);
    add_tile(mesh, 0, 0, 2, 2);
    add_tile(mesh, 0, 0, 2, 2);
    add_tile(mesh, 2, 0, 0, 2);
    for (size_t v = 0; v < mesh->vertex_count; v++)
        mesh->normals[v] = (Vec3){0, 1, 0}; /* so that shading alone would join them */
    bench_add(&bench, mesh, 1);
    bench_unwrap(&bench);
    assert_int_equal(bench.unwrap.stats.chart_count, 3);
    assert_near(bench_density(&bench, 0), 8, 0.1);
    bench_end(&bench);
}

static void a_fold_breaks_the_chart_only_if_shaded_hard(void **state)
{
    (void)state;
    Bench bench = bench_begin(8);
    Mesh *mesh = bench_mesh(&bench, 4);
    add_tile(mesh, 0, 0, 2, 2);
    add_quad(mesh, (Vec3){2, 0, 0}, (Vec3){2, 0, 2}, (Vec3){3, 1, 2}, (Vec3){3, 1, 0});
    bench_add(&bench, mesh, 1);
    bench_unwrap(&bench);
    assert_int_equal(bench.unwrap.stats.chart_count, 2);
    for (size_t v = 0; v < mesh->vertex_count; v++)
        mesh->normals[v] = (Vec3){0, 1, 0};
    bench_unwrap(&bench);
    assert_int_equal(bench.unwrap.stats.chart_count, 1);
    bench_end(&bench);
}

static void specks_and_flattened_objects_still_get_texels(void **state)
{
    (void)state;
    Bench bench = bench_begin(1);
    const Mesh *box = bench_primitive(&bench, PRIMITIVE_BOX);
    bench_add(&bench, box, 1e-4f);
    bench_add(&bench, box, 0);
    bench_place(&bench, box, (Vec3){0}, (Vec3){3, 0, 3});
    bench_unwrap(&bench);
    assert_int_equal(bench.unwrap.stats.chart_count, 6 + 1 + 2);
    assert_near(bench_density(&bench, 0), 1e4, 1e3); /* a texel for each face */
    bench_end(&bench);
}

static void crumpled_sheets_and_triangle_soups_are_valid(void **state)
{
    (void)state;
    for (uint64_t trial = 0; trial < 40; trial++) {
        uint64_t seed = trial;
        enum { SIDE = 12 };
        Vec3 grid[SIDE * SIDE];
        const float noise = random_between(&seed, 0, 1.5f);
        for (int i = 0; i < SIDE * SIDE; i++) {
            const int column = i % SIDE, row = i / SIDE;
            const Vec3 shift = {random_between(&seed, 0, 1), random_between(&seed, 0, 1),
                                random_between(&seed, 0, 1)};
            grid[i] = vec3_add_scaled((Vec3){column, 0, row}, shift, noise);
        }
        Bench bench = bench_begin(random_between(&seed, 0.2f, 6));
        Mesh *mesh = bench_mesh(&bench, 3 * SIDE * SIDE);
        for (int i = 0; i + SIDE + 1 < SIDE * SIDE; i++) {
            add_quad(mesh, grid[i], grid[i + SIDE], grid[i + SIDE + 1], grid[i + 1]);
            if (trial % 2)
                add_triangle(mesh, grid[i], grid[i + 1],
                             grid[(int)random_between(&seed, 0, SIDE * SIDE - 1)]);
        }
        for (size_t v = 0; v < mesh->vertex_count; v++)
            mesh->normals[v] = (Vec3){0, 1, 0};
        bench_add(&bench, mesh, 1);
        bench_unwrap(&bench);
        bench_end(&bench);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_box_has_a_chart_per_face_at_true_proportions),
        cmocka_unit_test(curved_surfaces_get_few_charts),
        cmocka_unit_test(a_sphere_gets_few_charts),
        cmocka_unit_test(a_spiral_ramp_with_a_sliver_and_a_line_does_not_overlap),
        cmocka_unit_test(the_two_ends_of_one_turn_share_no_texel),
        cmocka_unit_test(tiles_that_meet_at_t_junctions_are_one_chart),
        cmocka_unit_test(doubled_and_opposite_faces_stay_apart),
        cmocka_unit_test(a_fold_breaks_the_chart_only_if_shaded_hard),
        cmocka_unit_test(specks_and_flattened_objects_still_get_texels),
        cmocka_unit_test(crumpled_sheets_and_triangle_soups_are_valid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
