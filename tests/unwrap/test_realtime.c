/* The UVs of the coarse lightmap. */
#include "unwrap/plane.h"
#include "unwrap/realtime.h"
#include "workbench.h"

static Unwrap coarse_of(Bench *bench, float texels_per_unit)
{
    Error err;
    Unwrap coarse;
    bench_unwrap(bench);
    bench->scene.bake.realtime_texels_per_unit = texels_per_unit;
    const Observer observer = warnings_observer(bench->warnings);
    require_ok(unwrap_realtime(&bench->scene, &bench->unwrap, &observer, &coarse, &err), err);
    return coarse;
}

static const UvLayout *layout_of(const Unwrap *unwrap, size_t instance)
{
    return &unwrap->layouts[unwrap->placements[instance].layout];
}

static UvBox chart_bounds(const Scene *scene, const Unwrap *unwrap, size_t instance, uint32_t chart)
{
    const UvLayout *layout = layout_of(unwrap, instance);
    UvBox box = box_empty();
    for (size_t t = 0; t < layout->triangle_count; t++) {
        Vec3 world[3];
        Vec2 texels[3];
        unwrapped_triangle(scene, unwrap, instance, t, world, texels);
        box = layout->charts[t] == chart ? box_add_triangle(box, texels) : box;
    }
    return box;
}

/* The bounds lie on texel centres, and with half a texel round them they are the chart's alone. */
static void claim_texels(UvBox box, AtlasSize atlas, bool *taken)
{
    const float bounds[] = {box.min.x, box.min.y, box.max.x, box.max.y};
    for (int i = 0; i < 4; i++) {
        assert_near(bounds[i] - floorf(bounds[i]), 0.5, 1e-3);
        assert_between(bounds[i], 0, i % 2 ? atlas.height : atlas.width);
    }
    for (size_t y = (size_t)box.min.y; y <= (size_t)box.max.y; y++)
        for (size_t x = (size_t)box.min.x; x <= (size_t)box.max.x; x++) {
            require(!taken[y * atlas.width + x]);
            taken[y * atlas.width + x] = true;
        }
}

static void check_rules(const Scene *scene, const Unwrap *coarse)
{
    Error err;
    bool *taken;
    assert_int_equal(coarse->atlas_count, 1);
    require_ok(ALLOCATE(taken, (size_t)coarse->atlases->width * coarse->atlases->height, &err),
               err);
    for (size_t i = 0; i < scene->instance_count; i++)
        for (uint32_t chart = 0; chart < layout_of(coarse, i)->chart_count; chart++)
            claim_texels(chart_bounds(scene, coarse, i, chart), coarse->atlases[0], taken);
    free(taken);
}

static Vec3 random_scale(uint64_t *seed)
{
    return (Vec3){expf(random_between(seed, -3, 2)), expf(random_between(seed, -3, 2)),
                  -expf(random_between(seed, -3, 2))};
}

static void charts_end_on_texel_centres_and_share_no_texel(void **state)
{
    (void)state;
    for (uint64_t trial = 1; trial <= 16; trial++) {
        uint64_t seed = trial;
        Bench bench = bench_begin(4);
        bench_primitive(&bench, PRIMITIVE_PLANE);
        bench_primitive(&bench, PRIMITIVE_BOX);
        Mesh *shards = bench_mesh(&bench, 20);
        for (int i = 0; i < 20; i++) {
            const Vec3 a = random_unit_vector(&seed), b = random_unit_vector(&seed);
            add_triangle(shards, a, b, random_unit_vector(&seed));
        }
        if (trial % 8 == 0)
            bench_primitive(&bench, PRIMITIVE_SPHERE);
        for (size_t i = 0; i < 6; i++) {
            Instance *instance =
                bench_place(&bench, &bench.scene.meshes[i % bench.scene.mesh_count], (Vec3){0},
                            random_scale(&seed));
            instance->merges_realtime_charts = random_between(&seed, 0, 1) < 0.3f;
            instance->lightmap_scale = random_between(&seed, 0.5f, 2);
        }
        Unwrap coarse = coarse_of(&bench, trial % 2 ? random_between(&seed, 0.1f, 3) : 0);
        check_rules(&bench.scene, &coarse);
        unwrap_free(&coarse);
        bench_end(&bench);
    }
}

static void instances_share_by_mesh_scale_and_resolution(void **state)
{
    (void)state;
    Bench bench = bench_begin(8);
    const Mesh *box = bench_primitive(&bench, PRIMITIVE_BOX);
    bench_add(&bench, box, 4);
    bench_add(&bench, box, 4)->transform =
        transform_from_euler((Vec3){9, 1, 2}, (Vec3){20, 30, 40}, vec3_splat(4));
    bench_add(&bench, box, 4.1f); /* close enough to share the baked layout */
    bench_add(&bench, box, 4)->lightmap_scale = 2;
    bench_add(&bench, bench_primitive(&bench, PRIMITIVE_BOX), 4);
    Unwrap coarse = coarse_of(&bench, 2);
    check_rules(&bench.scene, &coarse);
    assert_int_equal(coarse.placements[0].layout, coarse.placements[1].layout);
    assert_int_equal(coarse.layout_count, 4);
    for (size_t i = 0; i < 5; i++)
        assert_near(unwrapped_density(&bench.scene, &coarse, i), i == 3 ? 4 : 2, 0.06);
    unwrap_free(&coarse);
    bench_end(&bench);
}

/* A strip of 8 by 2, whose third set of UVs cuts it in two. `gap` below 0 makes them overlap. */
static void add_strip(Bench *bench, float gap)
{
    Error err;
    Mesh *mesh = bench_mesh(bench, 4);
    add_quad(mesh, (Vec3){0, 0, 0}, (Vec3){4, 0, 0}, (Vec3){4, 2, 0}, (Vec3){0, 2, 0});
    add_quad(mesh, (Vec3){4, 0, 0}, (Vec3){8, 0, 0}, (Vec3){8, 2, 0}, (Vec3){4, 2, 0});
    require_ok(ALLOCATE(mesh->uvs[2], mesh->vertex_count, &err), err);
    for (size_t v = 0; v < mesh->vertex_count; v++)
        mesh->uvs[2][v] =
            (Vec2){mesh->positions[v].x / 10 + (v >= 6 ? gap : 0), mesh->positions[v].y / 3};
    bench_add(bench, mesh, 1);
}

static void the_third_set_of_uvs_gives_the_charts_unless_it_is_unusable(void **state)
{
    (void)state;
    Bench bench = bench_begin(8);
    add_strip(&bench, 0.1f);
    add_strip(&bench, -0.2f);
    Unwrap coarse = coarse_of(&bench, 1);
    check_rules(&bench.scene, &coarse);
    assert_int_equal(layout_of(&bench.unwrap, 0)->chart_count, 1);
    assert_int_equal(layout_of(&coarse, 0)->chart_count, 2);
    const Vec2 size = box_size(chart_bounds(&bench.scene, &coarse, 0, 1));
    assert_near(size.x, 4, 1e-3);
    assert_near(size.y, 2, 1e-3);
    assert_int_equal(layout_of(&coarse, 1)->chart_count, 1);
    assert_contains(bench.warnings, "(TEXCOORD_2) overlap");
    unwrap_free(&coarse);
    bench_end(&bench);
}

static void merging_joins_charts_across_hard_edges_for_the_object_that_asks(void **state)
{
    (void)state;
    Bench bench = bench_begin(8);
    Mesh *roof = bench_mesh(&bench, 4);
    add_quad(roof, (Vec3){-2, 0, 0}, (Vec3){-2, 0, 3}, (Vec3){0, 1, 3}, (Vec3){0, 1, 0});
    add_quad(roof, (Vec3){0, 1, 0}, (Vec3){0, 1, 3}, (Vec3){2, 0, 3}, (Vec3){2, 0, 0});
    bench_add(&bench, roof, 1);
    bench_add(&bench, roof, 1)->merges_realtime_charts = true;
    Unwrap coarse = coarse_of(&bench, 2);
    check_rules(&bench.scene, &coarse);
    assert_int_equal(layout_of(&coarse, 0)->chart_count, 2);
    assert_int_equal(layout_of(&coarse, 1)->chart_count, 1);
    unwrap_free(&coarse);
    bench_end(&bench);
}

static void too_fine_a_density_is_refused_by_name(void **state)
{
    (void)state;
    Error err;
    Unwrap coarse;
    Bench bench = bench_begin(1);
    bench_add(&bench, bench_primitive(&bench, PRIMITIVE_BOX), 10);
    bench_unwrap(&bench);
    bench.scene.bake.realtime_texels_per_unit = 1e6f;
    require(!unwrap_realtime(&bench.scene, &bench.unwrap, NULL, &coarse, &err));
    assert_contains(err.message, "lower bake.realtime_texels_per_unit");
    bench_end(&bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(charts_end_on_texel_centres_and_share_no_texel),
        cmocka_unit_test(instances_share_by_mesh_scale_and_resolution),
        cmocka_unit_test(the_third_set_of_uvs_gives_the_charts_unless_it_is_unusable),
        cmocka_unit_test(merging_joins_charts_across_hard_edges_for_the_object_that_asks),
        cmocka_unit_test(too_fine_a_density_is_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
