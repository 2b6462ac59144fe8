#include "support/rows.h"

enum { LIGHTMAP = 0, SHADOW_COLOR = 12, VISIBILITY = 15, STRENGTH = 16 };

/* A floor whose lightmap holds (1, 0.8, 0.1), under a white sun of 1 at the given cosine. */
static Vec3 estimate(void **state, float cosine, float visibility, float floor, float strength)
{
    const float sine = sqrtf(1 - cosine * cosine);
    return vec3_load(EVALUATE(state, "subtractive", 1, 0.8f, 0.1f, 0, 1, 0, sine, cosine, 0, 1, 1,
                              1, floor, floor, floor, visibility, strength));
}

static void shadow_takes_out_what_the_sun_added(void **state)
{
    assert_near3(estimate(state, 0.6f, 0, 0, 1), ((Vec3){0.4f, 0.2f, 0}), 1e-6);
    assert_near3(estimate(state, 0.6f, 0.5f, 0, 1), ((Vec3){0.7f, 0.5f, 0}), 1e-6);
}

static void shadow_color_is_a_floor_but_adds_no_light(void **state)
{
    assert_near3(estimate(state, 0.6f, 0, 0.3f, 1), ((Vec3){0.4f, 0.3f, 0.1f}), 1e-6);
}

static void strength_blends_after_the_floor(void **state)
{
    /* Blending first would give 0.5 in green. */
    assert_near3(estimate(state, 0.6f, 0, 0.3f, 0.5f), ((Vec3){0.7f, 0.55f, 0.1f}), 1e-6);
}

static void surface_facing_away_keeps_its_lightmap(void **state)
{
    assert_near3(estimate(state, -0.6f, 0, 0, 1), ((Vec3){1, 0.8f, 0.1f}), 0);
}

static void estimate_never_brightens_nor_passes_the_floor(void **state)
{
    const Table inputs = random_inputs("subtractive");
    const Table out = evaluate(state, "subtractive", inputs);
    for (size_t row = 0; row < inputs.row_count; row++) {
        const float *in = table_row(&inputs, row);
        for (int c = 0; c < 3; c++)
            assert_between(table_row(&out, row)[c],
                           fminf(in[LIGHTMAP + c], in[SHADOW_COLOR + c]) - 1e-6, in[LIGHTMAP + c]);
    }
}

static void full_light_or_no_strength_changes_nothing(void **state)
{
    const Table inputs = random_inputs("subtractive");
    for (size_t row = 0; row < inputs.row_count; row++)
        table_row(&inputs, row)[row % 2 ? VISIBILITY : STRENGTH] = row % 2;
    const Table out = evaluate(state, "subtractive", inputs);
    for (size_t row = 0; row < inputs.row_count; row++)
        assert_near3(vec3_load(table_row(&out, row)), vec3_load(table_row(&inputs, row)), 0);
}

static void estimate_matches_its_formula(void **state)
{
    require_matches_formula(state, "subtractive");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        AT_BOTH_WIDTHS(shadow_takes_out_what_the_sun_added),
        AT_BOTH_WIDTHS(shadow_color_is_a_floor_but_adds_no_light),
        AT_BOTH_WIDTHS(strength_blends_after_the_floor),
        AT_BOTH_WIDTHS(surface_facing_away_keeps_its_lightmap),
        AT_BOTH_WIDTHS(estimate_never_brightens_nor_passes_the_floor),
        AT_BOTH_WIDTHS(full_light_or_no_strength_changes_nothing),
        AT_BOTH_WIDTHS(estimate_matches_its_formula),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
