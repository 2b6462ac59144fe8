#include "support/rows.h"

enum { URP_FADE = 2 };

/* A shadow distance of 20 that fades over its last fifth. */
static float builtin_fade(void **state, Vec3 p, float view_depth, float spherical)
{
    return EVALUATE(state, "shadow_fade_builtin", p.x, p.y, p.z, view_depth, 1, 0, 0, spherical,
                    0.25f, -4)[1];
}

static float urp_fade(void **state, float distance, float border)
{
    return EVALUATE(state, "shadow_fade_urp", 1, 2 + distance, 3, 1, 2, 3, 10, border)[URP_FADE];
}

static void close_fit_is_linear_in_view_depth_alone(void **state)
{
    const Vec3 far_to_the_side = {500, 0, 0};
    assert_near(builtin_fade(state, far_to_the_side, 3, 0), 0, 0);
    assert_near(builtin_fade(state, far_to_the_side, 16, 0), 0, 1e-6);
    assert_near(builtin_fade(state, far_to_the_side, 17, 0), 0.25, 1e-6);
    assert_near(builtin_fade(state, far_to_the_side, 20, 0), 1, 1e-6);
    assert_near(builtin_fade(state, far_to_the_side, 1e6f, 0), 1, 0);
}

static void stable_fit_is_linear_in_distance_from_the_centre_alone(void **state)
{
    /* (6, 12, 12) has length 18. */
    assert_near(builtin_fade(state, (Vec3){7, 12, -12}, 0, 1), 0.5, 1e-5);
    assert_near(builtin_fade(state, (Vec3){1, 0, 0}, 100, 1), 0, 0);
}

static void urp_is_linear_in_squared_distance(void **state)
{
    assert_near(urp_fade(state, 8, 0.2f), 0, 1e-5);
    assert_near(urp_fade(state, 9, 0.2f), (81.0 - 64) / (100 - 64), 1e-5);
    assert_near(urp_fade(state, 10, 0.2f), 1, 1e-5);
    assert_near(urp_fade(state, 5, 1), 0.25, 1e-6);
}

static void urp_without_a_border_cuts_off_at_the_shadow_distance(void **state)
{
    assert_near(urp_fade(state, 9.99f, 0), 0, 0);
    assert_near(urp_fade(state, 10.01f, 0), 1, 0);
}

static void fade_stays_in_range_and_never_falls_with_distance(void **state)
{
    const Table inputs = random_inputs("shadow_fade_urp");
    const Table near = evaluate(state, "shadow_fade_urp", inputs);
    for (size_t row = 0; row < inputs.row_count; row++) {
        float *in = table_row(&inputs, row);
        vec3_store(vec3_lerp(vec3_load(in + 3), vec3_load(in), 1.25f), in);
    }
    const Table far = evaluate(state, "shadow_fade_urp", inputs);
    for (size_t row = 0; row < inputs.row_count; row++) {
        assert_between(table_row(&near, row)[URP_FADE], 0, 1);
        assert_between(table_row(&far, row)[URP_FADE], table_row(&near, row)[URP_FADE], 1);
    }
}

static void both_fades_match_their_formulas(void **state)
{
    require_matches_formula(state, "shadow_fade_builtin");
    require_matches_formula(state, "shadow_fade_urp");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        AT_BOTH_WIDTHS(close_fit_is_linear_in_view_depth_alone),
        AT_BOTH_WIDTHS(stable_fit_is_linear_in_distance_from_the_centre_alone),
        AT_BOTH_WIDTHS(urp_is_linear_in_squared_distance),
        AT_BOTH_WIDTHS(urp_without_a_border_cuts_off_at_the_shadow_distance),
        AT_BOTH_WIDTHS(fade_stays_in_range_and_never_falls_with_distance),
        AT_BOTH_WIDTHS(both_fades_match_their_formulas),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
