#include "workbench.h"

#include "base/hash.h"

#include <sched.h>

static void a_strip_and_many_cubes_waste_little(void **state)
{
    (void)state;
    Bench bench = bench_begin(16);
    bench_place(&bench, bench_primitive(&bench, PRIMITIVE_PLANE), (Vec3){0}, (Vec3){50, 1, 1});
    const Mesh *box = bench_primitive(&bench, PRIMITIVE_BOX);
    for (int i = 0; i < 100; i++)
        bench_place(&bench, box, (Vec3){i, 0, 0}, vec3_splat(0.5f + 0.0002f * i));
    bench_unwrap(&bench);
    assert_int_equal(bench.unwrap.layout_count, 2);
    for (size_t i = 0; i < bench.scene.instance_count; i++)
        assert_even_density(&bench, i, 16, 0.05f);
    assert_between(bench.unwrap.stats.occupancy, 0.85, 1);
    bench_end(&bench);
}

static void objects_choose_their_density_or_probes(void **state)
{
    (void)state;
    Bench bench = bench_begin(10);
    const Mesh *box = bench_primitive(&bench, PRIMITIVE_BOX);
    bench.scene.bake.probe_lit_below = 0.25f;
    bench_add(&bench, box, 1)->lightmap_scale = 3;
    bench_place(&bench, box, (Vec3){0}, (Vec3){4, 3, 0.1f});    /* a wall */
    bench_place(&bench, box, (Vec3){0}, (Vec3){0.1f, 3, 0.1f}); /* a pole */
    bench_add(&bench, box, 0.2f);
    bench_add(&bench, box, 1)->probe_lit = true;
    bench_add(&bench, box, 1)->is_static = false;
    bench_add(&bench, box, 1)->lightmap = 0;
    bench_unwrap(&bench);
    assert_even_density(&bench, 0, 30, 0.01f);
    assert_near(bench_density(&bench, 1), 10, 0.1);
    for (size_t i = 2; i < bench.scene.instance_count; i++)
        assert_int_equal(bench.unwrap.placements[i].layout, -1);
    bench_end(&bench);
}

static void a_scene_without_lightmaps_has_no_atlas(void **state)
{
    (void)state;
    Bench bench = bench_begin(0);
    bench_add(&bench, bench_primitive(&bench, PRIMITIVE_BOX), 1)->is_static = false;
    bench_unwrap(&bench);
    assert_int_equal(bench.unwrap.atlas_count, 0);
    bench_end(&bench);
}

static void what_one_atlas_cannot_hold_goes_to_others(void **state)
{
    (void)state;
    for (uint64_t trial = 0; trial < 20; trial++) {
        uint64_t seed = trial;
        Bench bench = bench_begin(10);
        bench.scene.bake.max_atlas_size = 64 + trial;
        const Mesh *box = bench_primitive(&bench, PRIMITIVE_BOX);
        for (int i = 0; i < 30; i++)
            bench_place(&bench, box, (Vec3){0},
                        (Vec3){random_between(&seed, 1, 2), random_between(&seed, 1, 2),
                               random_between(&seed, 1, 2)});
        bench_unwrap(&bench);
        assert_string_equal(bench.warnings, "");
        assert_in_range(bench.unwrap.atlas_count, 5, 18);
        for (size_t i = 0; i < bench.scene.instance_count; i++)
            assert_even_density(&bench, i, 10, 0.17f);
        bench_end(&bench);
    }
}

static void an_object_too_large_for_an_atlas_gets_fewer_texels(void **state)
{
    (void)state;
    Bench bench = bench_begin(10);
    bench.scene.bake.max_atlas_size = 128;
    const Mesh *plane = bench_primitive(&bench, PRIMITIVE_PLANE);
    bench_add(&bench, plane, 2);
    bench_place(&bench, plane, (Vec3){0}, (Vec3){100, 1, 2});
    bench_add(&bench, bench_primitive(&bench, PRIMITIVE_BOX), 20);
    bench_unwrap(&bench);
    assert_null(strstr(bench.warnings, "thing 0"));
    assert_contains(bench.warnings, "\"thing 1\" is too large");
    assert_contains(bench.warnings, "\"thing 2\" is too large");
    assert_near(bench_density(&bench, 0), 10, 0.1);
    assert_between(bench_density(&bench, 1), 1.1, 1.28 * 1.1);
    assert_between(bench_density(&bench, 2), 1.7, 128.0 / 3 / 20); /* three faces to a row */
    bench_end(&bench);
}

static void an_absurd_density_is_refused(void **state)
{
    (void)state;
    Error err;
    Bench bench = bench_begin(1e6f);
    bench_add(&bench, bench_primitive(&bench, PRIMITIVE_BOX), 1);
    assert_false(unwrap_scene(&bench.scene, NULL, &bench.unwrap, &err));
    assert_contains(err.message, "bake.texels_per_unit");
    bench_end(&bench);
}

static void the_automatic_density_ignores_the_unit_of_length(void **state)
{
    (void)state;
    double texels_across[2];
    for (int i = 0; i < 2; i++) {
        const float size = i ? 556 : 0.556f;
        Bench bench = bench_begin(0);
        bench_add(&bench, bench_primitive(&bench, PRIMITIVE_BOX), size);
        bench_unwrap(&bench);
        texels_across[i] = bench_density(&bench, 0) * size;
        bench_end(&bench);
    }
    assert_between(texels_across[0], 64, 256);
    assert_near(texels_across[1], texels_across[0], 1);
}

static void a_vast_ground_does_not_starve_a_town(void **state)
{
    (void)state;
    Bench bench = bench_begin(0);
    const Mesh *box = bench_primitive(&bench, PRIMITIVE_BOX);
    for (int x = 0; x < 6; x++)
        for (int z = 0; z < 6; z++)
            bench_place(&bench, box, (Vec3){8 * x, 2, 8 * z}, vec3_splat(4));
    bench_unwrap(&bench);
    const double alone = bench_density(&bench, 0);
    bench_add(&bench, bench_primitive(&bench, PRIMITIVE_PLANE), 2000);
    bench_unwrap(&bench);
    assert_between(bench_density(&bench, 0), alone / 2, alone);
    bench_end(&bench);
}

static void a_curved_surface_takes_texels_from_a_flat_one_at_no_cost(void **state)
{
    (void)state;
    enum { DENSITY = 8, SIDE = 16 };
    Bench bench = bench_begin(DENSITY);
    bench_add(&bench, bench_primitive(&bench, PRIMITIVE_PLANE), SIDE);
    const Mesh *sphere = bench_primitive(&bench, PRIMITIVE_SPHERE);
    for (int i = 0; i < 4; i++)
        bench_add(&bench, sphere, 1);
    bench_unwrap(&bench);
    const double floor = bench_density(&bench, 0), ball = bench_density(&bench, 1);
    assert_between(ball, 2 * DENSITY, 3.3 * DENSITY);
    assert_between(floor, 0.7 * DENSITY, DENSITY);
    assert_near((SIDE * SIDE * floor * floor + 4 * PI * ball * ball) /
                    ((SIDE * SIDE + 4 * PI) * DENSITY * DENSITY),
                1, 0.05);
    bench_end(&bench);
}

static Hash hash_of_unwrap(Bench *bench)
{
    bench_unwrap(bench);
    const Unwrap *unwrap = &bench->unwrap;
    Hash hash = {0};
    hash_bytes(&hash, unwrap->placements, unwrap->placement_count * sizeof(Placement));
    for (size_t i = 0; i < unwrap->layout_count; i++)
        hash_bytes(&hash, unwrap->layouts[i].corners,
                   3 * sizeof(Vec2) * unwrap->layouts[i].triangle_count);
    return hash;
}

static void one_core_gives_the_same_bits_as_all(void **state)
{
    (void)state;
    Bench bench = bench_begin(12);
    const Mesh *sphere = bench_primitive(&bench, PRIMITIVE_SPHERE);
    for (int i = 1; i < 5; i++)
        bench_place(&bench, sphere, (Vec3){0}, (Vec3){i, 2, 1});
    const Hash on_all = hash_of_unwrap(&bench);
    cpu_set_t all, one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    require(sched_getaffinity(0, sizeof all, &all) == 0 &&
            sched_setaffinity(0, sizeof one, &one) == 0);
    const Hash on_one = hash_of_unwrap(&bench);
    require(sched_setaffinity(0, sizeof all, &all) == 0);
    assert_true(hash_equal(on_all, on_one));
    bench_end(&bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_strip_and_many_cubes_waste_little),
        cmocka_unit_test(objects_choose_their_density_or_probes),
        cmocka_unit_test(a_scene_without_lightmaps_has_no_atlas),
        cmocka_unit_test(what_one_atlas_cannot_hold_goes_to_others),
        cmocka_unit_test(an_object_too_large_for_an_atlas_gets_fewer_texels),
        cmocka_unit_test(an_absurd_density_is_refused),
        cmocka_unit_test(the_automatic_density_ignores_the_unit_of_length),
        cmocka_unit_test(a_vast_ground_does_not_starve_a_town),
        cmocka_unit_test(a_curved_surface_takes_texels_from_a_flat_one_at_no_cost),
        cmocka_unit_test(one_core_gives_the_same_bits_as_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
