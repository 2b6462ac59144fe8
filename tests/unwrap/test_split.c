/* Props on a vast ground. */
#include "support/baked.h"
#include "unwrap/split.h"
#include "workbench.h"

#include <stdio.h>

#define CRATES_ON_A_QUAD                                                                           \
    "{'bake': {'bounces': 0, 'probes': [[0, 5, 0]]}, 'objects': [{'mesh': 'plane', 'scale': "      \
    "1000},"                                                                                       \
    " {'mesh': 'box', 'position': [0, 1, 0], 'scale': [1, 2, 1]},"                                 \
    " {'mesh': 'box', 'position': [310, 1, -170], 'scale': [1, 2, 1]}],"                           \
    " 'lights': [{'mode': 'baked', 'direction': [1, -1, 0]}]}"

static Baked *split_and_bake(void)
{
    Error err;
    Baked *baked = load_json(CRATES_ON_A_QUAD);
    require_ok(split_grounds(&baked->scene, &err), err);
    require(baked->scene.meshes[baked->scene.instances[0].mesh].triangle_count > 2);
    return baked_finish(baked, (BakeOptions){0});
}

static void crates_far_apart_on_one_quad_have_shadows(void **state)
{
    (void)state;
    const Baked *baked = split_and_bake();
    check_unwrap(&baked->scene, &baked->bake.unwrap);
    for (int i = 0; i < 2; i++) {
        const float x = 310.0f * i, z = -170.0f * i;
        for (int step = 0; step < 30; step++)
            assert_between(baked_on_floor(baked, x + 0.7f + 0.05f * step, z + 0.2f).color.x, 0,
                           0.01);
        assert_near(baked_on_floor(baked, x + 1.5f, z + 0.8f).color.x, sqrt(0.5), 0.005);
        assert_near(baked_on_floor(baked, x + 2.8f, z).color.x, sqrt(0.5), 0.005);
    }
    require(remove(baked->outcome.path) == 0);
}

static void a_bake_from_before_the_split_is_used_as_it_is(void **state)
{
    (void)state;
    const Baked *before = bake_json(CRATES_ON_A_QUAD);
    const Baked *after = split_and_bake();
    require(after->outcome.reused);
    for (int i = -8; i <= 8; i++)
        assert_near(baked_on_floor(after, 0.7f * i, 0.3f).color.x,
                    baked_on_floor(before, 0.7f * i, 0.3f).color.x, 1e-3);
    require(remove(after->outcome.path) == 0);
}

static void scatter_boxes(Bench *bench, int side, float ground)
{
    Error err;
    bench_add(bench, bench_primitive(bench, PRIMITIVE_PLANE), ground);
    const Mesh *box = bench_primitive(bench, PRIMITIVE_BOX);
    for (int x = 0; x < side; x++)
        for (int z = 0; z < side; z++)
            bench_place(bench, box,
                        (Vec3){((x + 0.3f) / side - 0.5f) * ground, 0.5f,
                               ((z + 0.6f) / side - 0.5f) * ground},
                        vec3_splat(1));
    require_ok(split_grounds(&bench->scene, &err), err);
    bench_unwrap(bench);
}

/* Without T-junctions, each inner edge is walked once each way, so the open ones add up to the
 * outline. */
static void the_split_ground_has_no_cracks(void **state)
{
    (void)state;
    Bench bench = bench_begin(0);
    scatter_boxes(&bench, 2, 500);
    const Mesh *mesh = &bench.scene.meshes[bench.scene.instances[0].mesh];
    const Vec3 *p = mesh->positions;
    double open = 0;
    for (size_t a = 0; a < mesh->vertex_count; a++) {
        const size_t a_end = a - a % 3 + (a + 1) % 3;
        bool is_shared = false;
        for (size_t b = 0; b < mesh->vertex_count && !is_shared; b++)
            is_shared = vec3_distance(p[a_end], p[b]) == 0 &&
                        vec3_distance(p[a], p[b - b % 3 + (b + 1) % 3]) == 0;
        open += is_shared ? 0 : vec3_distance(p[a], p[a_end]);
    }
    require(mesh->triangle_count > 2 && !bench.warnings[0]);
    assert_near(open, 4, 1e-5);
    bench_end(&bench);
}

static void too_many_props_get_a_warning_with_the_remedy(void **state)
{
    (void)state;
    Error err;
    Bench bench = bench_begin(0);
    size_t room = BENCH_ROOM;
    require_ok(RESERVE(bench.scene.instances, room, 45 * 45 + 1, &err), err);
    scatter_boxes(&bench, 45, 2000);
    require(strstr(bench.warnings, "2025 objects") &&
            strstr(bench.warnings, "distance_shadowmask"));
    bench_end(&bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BAKE_TEST(crates_far_apart_on_one_quad_have_shadows),
        BAKE_TEST(a_bake_from_before_the_split_is_used_as_it_is),
        cmocka_unit_test(the_split_ground_has_no_cracks),
        cmocka_unit_test(too_many_props_get_a_warning_with_the_remedy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
