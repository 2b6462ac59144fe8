/* Relighting a part of the grid of probes, against relighting the whole. */
#include "base/random.h"
#include "render/realtime/relit_probes.h"
#include "support/check.h"

enum { SIDE = 20, COUNT = SIDE * SIDE * SIDE + 1 };

static Vec3 random_point(uint64_t *seed, float low, float high)
{
    const float x = random_between(seed, low, high), y = random_between(seed, low, high);
    return (Vec3){x, y, random_between(seed, low, high)};
}

/* A solid ball buries probes more deeply than filling reaches. The last probe is a given one. */
static ProbeSet set_round_a_ball(void)
{
    static Probe probes[COUNT];
    static float planes[SIDE];
    for (int i = 0; i < COUNT; i++) {
        const int x = i % SIDE, y = i / SIDE % SIDE, z = i / SIDE / SIDE;
        planes[x] = (float)x;
        probes[i] = (Probe){.position = {x, y, z}, .reach = {{9, 9}, {9, 9}, {9, 9}}};
        probes[i].buried = vec3_distance(probes[i].position, vec3_splat(9)) < 6;
    }
    static ProbeSet set = {probes, COUNT, 1,
                           .grid = {{SIDE, SIDE, SIDE}, {planes, planes, planes}}};
    Error err;
    require_ok(probes_index(&set, &err), err);
    return set;
}

static void relight(RelitProbes *probes, Bounds region, uint64_t frame)
{
    Error err;
    relit_probes_choose(probes, region);
    for (size_t i = 0; i < probes->part.count; i++) {
        uint64_t seed = frame * COUNT + probes->numbers[i];
        probes->gathered[i][0] = random_point(&seed, 0, 1);
    }
    require_ok(relit_probes_finish(probes, &err), err);
}

static void a_part_gives_what_the_whole_does_and_is_far_smaller(void **state)
{
    (void)state;
    Error err;
    const ProbeSet baked = set_round_a_ball();
    RelitProbes whole, part;
    require_ok(relit_probes_create(&baked, &whole, &err), err);
    require_ok(relit_probes_create(&baked, &part, &err), err);
    uint64_t seed = 1;
    for (uint64_t frame = 0; frame < 40; frame++) {
        const Vec3 corner = frame ? random_point(&seed, -1, SIDE) : (Vec3){0, 0, SIDE - 0.5f};
        const Bounds region = {corner, vec3_add(corner, vec3_splat(0.9f))};
        relight(&whole, bounds_everywhere(), frame);
        relight(&part, region, frame);
        assert_int_equal(whole.part.count, COUNT);
        assert_in_range(part.part.count, 2, COUNT / 3);
        assert_false(relit_probes_choose(&part, region));
        assert_near3(probes_sample(&part.sum, region.min).sh[0],
                     probes_sample(&whole.sum, region.min).sh[0], 0);
        assert_near3(probes_sample(&part.sum, region.max).sh[0],
                     probes_sample(&whole.sum, region.max).sh[0], 0);
    }
    relit_probes_choose(&part, bounds_empty());
    assert_int_equal(part.part.count, 0);
    relit_probes_free(&whole);
    relit_probes_free(&part);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_part_gives_what_the_whole_does_and_is_far_smaller),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
