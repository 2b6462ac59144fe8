#include "support/rows.h"

enum { LIGHTMAPPED, HAS_MAP, REALTIME, BAKED, FADE };
enum { TUTORIAL, BUILTIN56, BUILTIN2018, URP, PROFILE_COUNT };
enum { BAKED_INDIRECT, SHADOWMASK, DISTANCE_SHADOWMASK, SUBTRACTIVE, MODE_COUNT };

static const char *const MODES[MODE_COUNT] = {"mix_baked_indirect", "mix_shadowmask",
                                              "mix_distance_shadowmask", "mix_subtractive"};

static void require_profiles(const float *got, const float want[PROFILE_COUNT])
{
    for (int profile = 0; profile < PROFILE_COUNT; profile++)
        assert_near(got[profile], want[profile], 1e-6);
}

static Table inputs_with_a_map(void)
{
    const Table inputs = random_inputs(MODES[0]);
    for (size_t row = 0; row < inputs.row_count; row++)
        table_row(&inputs, row)[HAS_MAP] = 1;
    return inputs;
}

static void each_mode_and_profile_follows_its_rule(void **state)
{
    /* With r = 0.4, b = 0.8 and f = 0.5: r + f = 0.9, mix(r, 1, f) = 0.7, mix(r, b, f) = 0.6. */
    const float want[MODE_COUNT][PROFILE_COUNT] = {{0.9f, 0.9f, 0.7f, 0.7f},
                                                   {0.8f, 0.8f, 0.8f, 0.7f},
                                                   {0.8f, 0.6f, 0.6f, 0.6f},
                                                   {0.9f, 0.9f, 0.8f, 0.7f}};
    for (int mode = 0; mode < MODE_COUNT; mode++)
        require_profiles(EVALUATE(state, MODES[mode], 0, 1, 0.4f, 0.8f, 0.5f), want[mode]);
}

static void light_without_a_map_keeps_its_baked_shadow_at_any_fade(void **state)
{
    for (int mode = 0; mode < SUBTRACTIVE; mode++)
        for (int fade = 0; fade <= 1; fade++)
            require_profiles(EVALUATE(state, MODES[mode], 1, 0, 0, 0.3f, fade),
                             (float[]){0.3f, 0.3f, 0.3f, 0.3f});
}

static void subtractive_without_a_map_drops_light_by_profile(void **state)
{
    require_profiles(EVALUATE(state, MODES[SUBTRACTIVE], 1, 0, 1, 0.3f, 0),
                     (float[]){0, 0, 0, 0.3f});
    require_profiles(EVALUATE(state, MODES[SUBTRACTIVE], 0, 0, 1, 0.3f, 0),
                     (float[]){0, 0, 0.3f, 0.3f});
}

static void mixing_stays_between_zero_and_one(void **state)
{
    for (int mode = 0; mode < MODE_COUNT; mode++) {
        const Table out = evaluate(state, MODES[mode], random_inputs(MODES[mode]));
        for (size_t i = 0; i < out.row_count * out.column_count; i++)
            assert_between(out.values[i], 0, 1);
    }
}

static void overlapping_shadows_never_darken_twice(void **state)
{
    const Table inputs = inputs_with_a_map();
    for (int mode = 0; mode < MODE_COUNT; mode++) {
        const Table out = evaluate(state, MODES[mode], inputs);
        for (size_t row = 0; row < inputs.row_count; row++) {
            const float *in = table_row(&inputs, row);
            for (int profile = 0; profile < PROFILE_COUNT; profile++)
                assert_between(table_row(&out, row)[profile], fminf(in[REALTIME], in[BAKED]) - 1e-6,
                               1);
        }
    }
}

static void beyond_the_shadow_distance_only_the_mask_remains(void **state)
{
    const Table inputs = inputs_with_a_map();
    for (size_t row = 0; row < inputs.row_count; row++)
        table_row(&inputs, row)[FADE] = 1;
    for (int mode = 0; mode < SUBTRACTIVE; mode++) {
        const Table out = evaluate(state, MODES[mode], inputs);
        for (size_t row = 0; row < inputs.row_count; row++) {
            const float want = mode == BAKED_INDIRECT ? 1 : table_row(&inputs, row)[BAKED];
            require_profiles(table_row(&out, row), (float[]){want, want, want, want});
        }
    }
}

static void deeper_shadows_never_brighten(void **state)
{
    const Table lighter = inputs_with_a_map(), darker = inputs_with_a_map();
    for (size_t row = 0; row < darker.row_count; row++)
        table_row(&darker, row)[row % 2 ? REALTIME : BAKED] *= 0.5f;
    for (int mode = 0; mode < MODE_COUNT; mode++) {
        const Table before = evaluate(state, MODES[mode], lighter);
        const Table after = evaluate(state, MODES[mode], darker);
        for (size_t i = 0; i < before.row_count * before.column_count; i++)
            assert_between(after.values[i], 0, before.values[i] + 1e-6);
    }
}

static const char STRENGTH_SOURCE[] =
    "#include \"eval/rows.h\"\n"
    "#include \"lighting/mixing.h\"\n"
    "ROW_KERNEL(run) {\n"
    "    const real visibility = take(rows), strength = take(rows);\n"
    "    give(rows, shadow_with_strength(visibility, strength));\n"
    "}";

static void strength_scales_the_depth_of_a_shadow(void **state)
{
    const RowKernel kernel = {.name = "run", .program.source = STRENGTH_SOURCE};
    assert_near(run_rows(state, &kernel, ROW(0, 0.75f), 1).values[0], 0.25, 1e-7);
    assert_near(run_rows(state, &kernel, ROW(0.5f, 0.5f), 1).values[0], 0.75, 1e-7);
    assert_near(run_rows(state, &kernel, ROW(0.2f, 0), 1).values[0], 1, 0);
}

static void every_mode_matches_its_formula(void **state)
{
    for (int mode = 0; mode < MODE_COUNT; mode++)
        require_matches_formula(state, MODES[mode]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        AT_BOTH_WIDTHS(each_mode_and_profile_follows_its_rule),
        AT_BOTH_WIDTHS(light_without_a_map_keeps_its_baked_shadow_at_any_fade),
        AT_BOTH_WIDTHS(subtractive_without_a_map_drops_light_by_profile),
        AT_BOTH_WIDTHS(mixing_stays_between_zero_and_one),
        AT_BOTH_WIDTHS(overlapping_shadows_never_darken_twice),
        AT_BOTH_WIDTHS(beyond_the_shadow_distance_only_the_mask_remains),
        AT_BOTH_WIDTHS(deeper_shadows_never_brighten),
        AT_BOTH_WIDTHS(strength_scales_the_depth_of_a_shadow),
        AT_BOTH_WIDTHS(every_mode_matches_its_formula),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
