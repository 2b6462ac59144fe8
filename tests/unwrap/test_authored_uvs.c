#include "workbench.h"

/* Each face's 0..1 UVs are scaled by `side` and put in a grid of three by two. */
static Mesh *add_cube(Bench *bench, float side, float pitch, float start)
{
    Error err;
    Mesh *mesh = bench_primitive(bench, PRIMITIVE_BOX);
    require_ok(ALLOCATE(mesh->uvs[1], mesh->vertex_count, &err), err);
    for (size_t c = 0; c < 3 * mesh->triangle_count; c++) {
        const size_t face = c / 6, column = face % 3, row = face / 3, v = mesh->indices[c];
        mesh->uvs[1][v] = (Vec2){start + column * pitch + mesh->uvs[0][v].x * side,
                                 start + row * pitch + mesh->uvs[0][v].y * side};
    }
    return mesh;
}

static bool keeps_own_uvs(const Bench *bench, size_t instance)
{
    const Mesh *mesh = bench->scene.meshes;
    const Vec2 *corners = bench->unwrap.layouts[bench->unwrap.placements[instance].layout].corners;
    bool same = true;
    for (size_t c = 0; c < 3 * mesh->triangle_count; c++) {
        const Vec2 own = mesh->uvs[1][mesh->indices[c]];
        same &= corners[c].x == own.x && corners[c].y == own.y;
    }
    return same;
}

static void valid_uvs_are_kept_where_they_suit_the_instance(void **state)
{
    (void)state;
    Bench bench = bench_begin(20);
    const Mesh *mesh = add_cube(&bench, 0.25f, 0.3f, 0.1f);
    bench_add(&bench, mesh, 2);
    bench_add(&bench, mesh, 2);
    bench_add(&bench, mesh, 0.2f); /* the gaps would be 0.8 texels */
    bench_place(&bench, mesh, (Vec3){0}, (Vec3){8, 3, 0.3f});
    bench_unwrap(&bench);
    assert_string_equal(bench.warnings, "");
    for (size_t i = 0; i < 4; i++) {
        assert_int_equal(keeps_own_uvs(&bench, i), i < 2);
        assert_even_density(&bench, i, 20, 0.03f);
    }
    bench_end(&bench);
}

static void unusable_uvs_are_replaced_with_a_warning(void **state)
{
    (void)state;
    const struct {
        float side, pitch, start;
        const char *fault;
    } cases[] = {{1, 0, 0, "overlap"},
                 {0.3f, 0.28f, 0, "overlap"},
                 {0, 0, 0, "are collapsed"},
                 {1e30f, 1e30f, -1e30f, "lie far outside 0..1"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Bench bench = bench_begin(20);
        const Mesh *mesh = add_cube(&bench, cases[i].side, cases[i].pitch, cases[i].start);
        bench_add(&bench, mesh, 1);
        bench_add(&bench, mesh, 3);
        bench_unwrap(&bench);
        assert_contains(bench.warnings, "mesh \"box\"");
        assert_contains(bench.warnings, cases[i].fault);
        assert_string_equal(strchr(bench.warnings, '\n'), "\n"); /* once for the mesh */
        assert_even_density(&bench, 0, 20, 0.02f);
        bench_end(&bench);
    }
}

static void one_collapsed_face_is_noticed(void **state)
{
    (void)state;
    Bench bench = bench_begin(20);
    Mesh *mesh = add_cube(&bench, 0.25f, 0.3f, 0.1f);
    for (size_t c = 0; c < 6; c++)
        mesh->uvs[1][mesh->indices[c]].x = 0;
    bench_add(&bench, mesh, 1);
    bench_unwrap(&bench);
    assert_contains(bench.warnings, "are collapsed");
    bench_end(&bench);
}

static void uvs_outside_the_unit_square_are_fitted_by_their_bounds(void **state)
{
    (void)state;
    Bench bench = bench_begin(20);
    bench_add(&bench, add_cube(&bench, 1, 1.21f, -1.5f), 2);
    bench_unwrap(&bench);
    assert_string_equal(bench.warnings, "");
    require(keeps_own_uvs(&bench, 0));
    assert_even_density(&bench, 0, 20, 0.03f);
    bench.scene.instances[0].lightmap_uvs = LIGHTMAP_UVS_GENERATE;
    bench_unwrap(&bench);
    require(!keeps_own_uvs(&bench, 0));
    bench_end(&bench);
}

static void keep_changes_no_uvs_and_reports_their_faults(void **state)
{
    (void)state;
    const struct {
        float pitch;
        Vec3 scale;
        const char *warning;
    } cases[] = {{0.3f, {8, 3, 0.3f}, NULL},
                 {0.3f, {300, 300, 300}, "too large for an atlas"},
                 {0.3f, {0.2f, 0.2f, 0.2f}, "too little padding at this size; keeping them"},
                 {0.2f, {2, 2, 2}, "overlap; keeping them"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Error err;
        Bench bench = bench_begin(20);
        bench.scene.bake.max_atlas_size = 512;
        const Mesh *mesh = add_cube(&bench, 0.25f, cases[i].pitch, 0.1f);
        bench_place(&bench, mesh, (Vec3){0}, cases[i].scale)->lightmap_uvs = LIGHTMAP_UVS_KEEP;
        const Observer observer = warnings_observer(bench.warnings);
        require_ok(unwrap_scene(&bench.scene, &observer, &bench.unwrap, &err), err);
        require(keeps_own_uvs(&bench, 0));
        require(cases[i].warning ? strstr(bench.warnings, cases[i].warning) != NULL
                                 : !bench.warnings[0]);
        bench_end(&bench);
    }
}

/* Along either axis, between any corners of two charts. */
static float least_gap(const Bench *bench)
{
    enum { CORNERS = 36 };
    float least = INFINITY;
    const size_t count = CORNERS * bench->scene.instance_count;
    for (size_t a = 0; a < count; a++)
        for (size_t b = 0; b < a / 6 * 6; b++) {
            Vec3 world[3];
            Vec2 p[3], q[3];
            unwrapped_triangle(&bench->scene, &bench->unwrap, a / CORNERS, a % CORNERS / 3, world,
                               p);
            unwrapped_triangle(&bench->scene, &bench->unwrap, b / CORNERS, b % CORNERS / 3, world,
                               q);
            least = min_float(
                least, max_float(fabsf(p[a % 3].x - q[b % 3].x), fabsf(p[a % 3].y - q[b % 3].y)));
        }
    return least;
}

static void padding_holds_between_own_repacked_and_generated_charts(void **state)
{
    (void)state;
    Bench bench = bench_begin(20);
    const Mesh *mesh = add_cube(&bench, 0.25f, 0.3f, 0.1f);
    bench_add(&bench, mesh, 4); /* with gaps of 16 texels */
    bench_add(&bench, mesh, 1); /* and of 4 */
    for (int i = 0; i < 2; i++)
        bench_add(&bench, mesh, 1)->lightmap_uvs = LIGHTMAP_UVS_GENERATE;
    bench_unwrap(&bench);
    assert_between(least_gap(&bench), 1, 2);
    bench.scene.bake.padding = 7;
    bench_unwrap(&bench);
    assert_between(least_gap(&bench), 8, 10);
    require(keeps_own_uvs(&bench, 0) && !keeps_own_uvs(&bench, 1));
    bench_end(&bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(valid_uvs_are_kept_where_they_suit_the_instance),
        cmocka_unit_test(unusable_uvs_are_replaced_with_a_warning),
        cmocka_unit_test(uvs_outside_the_unit_square_are_fitted_by_their_bounds),
        cmocka_unit_test(keep_changes_no_uvs_and_reports_their_faults),
        cmocka_unit_test(padding_holds_between_own_repacked_and_generated_charts),
        cmocka_unit_test(one_collapsed_face_is_noticed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
