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
                 {1, 2, 0, "lie outside 0..1"},
                 {1e30f, 1e30f, -1e30f, "lie outside 0..1"}};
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(valid_uvs_are_kept_where_they_suit_the_instance),
        cmocka_unit_test(unusable_uvs_are_replaced_with_a_warning),
        cmocka_unit_test(one_collapsed_face_is_noticed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
