/* Mask channels, and the overlap of light volumes that decides them. */
#include "bake/lights/light_volume.h"
#include "base/random.h"
#include "support/baked.h"

#include <string.h>

enum { MOST_LIGHTS = 10 };

typedef struct {
    Light lights[MOST_LIGHTS];
    LightRole roles[MOST_LIGHTS];
    char warning[512];
    int warning_count;
} Plan;

static void note(void *user, const char *message)
{
    Plan *plan = user;
    strncpy(plan->warning, message, sizeof plan->warning - 1);
    plan->warning_count++;
}

/* Point lights of range 1, named "0" to "9". */
static void line_up(Plan *plan, float gap)
{
    static char names[MOST_LIGHTS][2];
    *plan = (Plan){0};
    for (int i = 0; i < MOST_LIGHTS; i++) {
        names[i][0] = (char)('0' + i);
        plan->lights[i] = light_default(LIGHT_POINT);
        plan->lights[i].name = names[i];
        plan->lights[i].range = 1.0f;
        plan->lights[i].position.x = gap * i;
    }
}

static void decide(Plan *plan, size_t count, MixedMode mode)
{
    Error err;
    const Scene scene = {.lighting.mode = mode, .lights = plan->lights, .light_count = count};
    plan->warning_count = 0;
    require_ok(light_plan(&scene, &(Observer){.warn = note, .user = plan}, plan->roles, &err), err);
}

static void the_weakest_of_five_overlapping_lights_is_baked_and_named(void **state)
{
    (void)state;
    Plan plan;
    line_up(&plan, 0.1f);
    plan.lights[2].intensity = 0.5f;
    for (MixedMode mode = MODE_SHADOWMASK; mode <= MODE_SUBTRACTIVE; mode++) {
        decide(&plan, 5, mode);
        const int channels[] = {0, 1, NO_CHANNEL, 2, 3};
        for (int i = 0; i < 5; i++) {
            assert_int_equal(plan.roles[i].channel, channels[i]);
            assert_int_equal(plan.roles[i].mode, i == 2 ? LIGHT_BAKED : LIGHT_MIXED);
            assert_int_equal(plan.roles[i].fell_back, i == 2);
        }
        assert_int_equal(plan.warning_count, 1);
        assert_contains(plan.warning, "\"2\"");
    }
    decide(&plan, 5, MODE_BAKED_INDIRECT);
    assert_int_equal(plan.warning_count, 0);
    for (int i = 0; i < 5; i++)
        require(plan.roles[i].mode == LIGHT_MIXED && plan.roles[i].channel == NO_CHANNEL);
}

static void disjoint_lights_share_a_channel_but_not_the_suns(void **state)
{
    (void)state;
    Plan plan;
    line_up(&plan, 2.01f);
    decide(&plan, 10, MODE_SHADOWMASK);
    for (int i = 0; i < 10; i++)
        assert_int_equal(plan.roles[i].channel, 0);
    plan.lights[9].type = LIGHT_DIRECTIONAL;
    plan.lights[9].intensity = 0.01f;
    decide(&plan, 10, MODE_SHADOWMASK);
    for (int i = 0; i < 10; i++)
        assert_int_equal(plan.roles[i].channel, i == 9 ? 0 : 1);
    assert_int_equal(plan.warning_count, 0);
}

static void pins_come_first_and_some_lights_need_no_channel(void **state)
{
    (void)state;
    Plan plan;
    line_up(&plan, 0.1f);
    plan.lights[1].shadows = SHADOWS_NONE;
    plan.lights[2].type = LIGHT_AREA;
    plan.lights[3].mode = LIGHT_REALTIME;
    plan.lights[4].channel = 0;
    decide(&plan, 5, MODE_SHADOWMASK);
    const LightMode modes[] = {LIGHT_MIXED, LIGHT_MIXED, LIGHT_BAKED, LIGHT_REALTIME, LIGHT_MIXED};
    const int channels[] = {1, NO_CHANNEL, NO_CHANNEL, NO_CHANNEL, 0};
    for (int i = 0; i < 5; i++)
        require(plan.roles[i].mode == modes[i] && plan.roles[i].channel == channels[i]);
    assert_int_equal(plan.warning_count, 0);

    plan.lights[0].channel = 0;
    decide(&plan, 5, MODE_SHADOWMASK);
    require(plan.roles[0].channel == 0 && plan.roles[4].channel == 0);
    assert_contains(plan.warning, "both pinned");
}

static size_t plan_with(Light *lights, size_t count, uint32_t channels, ChannelAssignment how,
                        LightRole *roles)
{
    Error err;
    const Scene scene = {.lighting.mode = MODE_SHADOWMASK,
                         .bake = {.mask_channels = channels, .channel_assignment = how},
                         .lights = lights,
                         .light_count = count};
    require_ok(light_plan(&scene, NULL, roles, &err), err);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t held = 0;
        for (size_t other = 0; other < count; other++)
            held |= light_plan_conflicts(&scene, roles, i, other) ? 1u << roles[other].channel : 0;
        if (roles[i].fell_back)
            continue;
        assert_in_range(roles[i].channel, 0, channels - 1);
        require(!(held >> roles[i].channel & 1));
        require(lights[i].channel == NO_CHANNEL || lights[i].channel == roles[i].channel);
        kept++;
    }
    return kept;
}

/* Two suns leave two channels, which are enough for a chain. Taken ends first, it needs three. */
static void the_search_frees_a_channel_that_the_greedy_order_wasted(void **state)
{
    (void)state;
    Plan plan;
    line_up(&plan, 1.5f);
    plan.lights[0].intensity = plan.lights[3].intensity = 2;
    plan.lights[4].type = plan.lights[5].type = LIGHT_DIRECTIONAL;
    assert_int_equal(plan_with(plan.lights, 6, 4, ASSIGNMENT_GREEDY, plan.roles), 5);
    assert_int_equal(plan_with(plan.lights, 6, 4, ASSIGNMENT_SEARCH, plan.roles), 6);
    plan.lights[0].channel = plan.lights[3].channel = 3;
    assert_int_equal(plan_with(plan.lights, 6, 4, ASSIGNMENT_SEARCH, plan.roles), 5);
}

static void the_search_keeps_all_that_greedy_keeps_and_more(void **state)
{
    (void)state;
    enum { COUNT = 150 };
    uint64_t seed = 3;
    for (uint32_t channels = 4; channels <= 16; channels += 6) {
        Light lights[COUNT];
        LightRole greedy[COUNT], searched[COUNT];
        for (int i = 0; i < COUNT; i++) {
            lights[i] = light_default(i % 3 ? LIGHT_POINT : LIGHT_SPOT);
            lights[i].name = "lamp";
            lights[i].position =
                (Vec3){random_between(&seed, 0, 20), 0, random_between(&seed, 0, 20)};
            lights[i].direction = random_unit_vector(&seed);
            lights[i].range = 0.7f * sqrtf(channels);
        }
        lights[COUNT - 1].channel = 2;
        require(plan_with(lights, COUNT, channels, ASSIGNMENT_SEARCH, searched) >
                plan_with(lights, COUNT, channels, ASSIGNMENT_GREEDY, greedy));
        for (int i = 0; i < COUNT; i++)
            require(greedy[i].fell_back || !searched[i].fell_back);
    }
}

/* With equal intensities, greedy goes in scene order. */
static void the_greedy_channels_are_those_that_all_pairs_give(void **state)
{
    (void)state;
    enum { COUNT = 300 };
    uint64_t seed = 5;
    Light lights[COUNT];
    LightRole roles[COUNT];
    for (int i = 0; i < COUNT; i++) {
        lights[i] = light_default(i == 0 ? LIGHT_DIRECTIONAL : i % 3 ? LIGHT_POINT : LIGHT_SPOT);
        lights[i].name = "lamp";
        lights[i].position = vec3_scale(random_unit_vector(&seed), 10);
        lights[i].direction = random_unit_vector(&seed);
        lights[i].range = i % 99 ? random_between(&seed, 0.1f, 2) : INFINITY;
    }
    plan_with(lights, COUNT, 4, ASSIGNMENT_GREEDY, roles);
    for (int i = 0; i < COUNT; i++) {
        unsigned open = 15;
        for (int k = 0; k < i; k++)
            if (!roles[k].fell_back && light_volumes_overlap(&lights[k], &lights[i]))
                open &= ~(1u << roles[k].channel);
        assert_int_equal(roles[i].channel, open ? __builtin_ctz(open) : NO_CHANNEL);
    }
}

static void spots_overlap_by_their_cones_and_not_their_ranges(void **state)
{
    (void)state;
    Light a = light_default(LIGHT_SPOT), b = a, ball = light_default(LIGHT_POINT);
    /* Parallel cones of range 10 and half angle 15 degrees are 10 sin 15 = 2.588 wide each way. */
    b.position.x = 5.1f;
    require(light_volumes_overlap(&a, &b));
    b.position.x = 5.25f;
    require(!light_volumes_overlap(&a, &b));
    b.direction = (Vec3){-1, 0, 0};
    require(light_volumes_overlap(&a, &b));
    /* (4, -4, 0) is 30 degrees off the cone's side, so 4 sqrt(2) sin 30 = 2.828 from it. */
    ball.position = (Vec3){4, -4, 0};
    ball.range = 2.8f;
    require(!light_volumes_overlap(&a, &ball) && !light_volumes_overlap(&ball, &a));
    ball.range = 2.86f;
    require(light_volumes_overlap(&a, &ball) && light_volumes_overlap(&ball, &a));
    a.range = b.range = INFINITY;
    b.direction = (Vec3){0, 1, 0};
    require(!light_volumes_overlap(&a, &b));
    b.direction = a.direction;
    require(light_volumes_overlap(&a, &b));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_weakest_of_five_overlapping_lights_is_baked_and_named),
        cmocka_unit_test(disjoint_lights_share_a_channel_but_not_the_suns),
        cmocka_unit_test(pins_come_first_and_some_lights_need_no_channel),
        cmocka_unit_test(the_search_frees_a_channel_that_the_greedy_order_wasted),
        cmocka_unit_test(the_search_keeps_all_that_greedy_keeps_and_more),
        cmocka_unit_test(the_greedy_channels_are_those_that_all_pairs_give),
        cmocka_unit_test(spots_overlap_by_their_cones_and_not_their_ranges),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
