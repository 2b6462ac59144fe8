#include "common/enums.h"
#include "support/rows.h"

enum { BUILTIN, URP, CHANNEL_COLUMN = 4 };

static void channels_count_from_red_to_alpha(void **state)
{
    for (int channel = 0; channel < MASK_CHANNEL_COUNT; channel++) {
        const float *out = EVALUATE(state, "channel_select", 0.125f, 0.25f, 0.375f, 0.5f, channel);
        assert_near(out[BUILTIN], 0.125 * (channel + 1), 0);
        assert_near(out[URP], 0.125 * (channel + 1), 0);
    }
}

static void light_without_a_channel_is_lit_under_a_black_mask(void **state)
{
    const float *out = EVALUATE(state, "channel_select", 0, 0, 0, 0, NO_CHANNEL);
    assert_near(out[BUILTIN], 1, 0);
    assert_near(out[URP], 1, 0);
}

static void only_the_builtin_pipeline_clamps(void **state)
{
    const float *above = EVALUATE(state, "channel_select", 1.5f, -0.5f, 0, 0, 0);
    const float *below = EVALUATE(state, "channel_select", 1.5f, -0.5f, 0, 0, 1);
    assert_near(above[BUILTIN], 1, 0);
    assert_near(above[URP], 1.5, 0);
    assert_near(below[BUILTIN], 0, 0);
    assert_near(below[URP], -0.5, 0);
}

static void other_channels_have_no_effect(void **state)
{
    const Table inputs = random_inputs("channel_select");
    const Table before = evaluate(state, "channel_select", inputs);
    for (size_t row = 0; row < inputs.row_count; row++) {
        float *in = table_row(&inputs, row);
        for (int channel = 0; channel < MASK_CHANNEL_COUNT; channel++)
            in[channel] = channel == (int)in[CHANNEL_COLUMN] ? in[channel] : 1 - in[channel];
    }
    const Table after = evaluate(state, "channel_select", inputs);
    for (size_t i = 0; i < before.row_count * before.column_count; i++)
        assert_near(after.values[i], before.values[i], 0);
}

static void selection_matches_its_formula(void **state)
{
    require_matches_formula(state, "channel_select");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        AT_BOTH_WIDTHS(channels_count_from_red_to_alpha),
        AT_BOTH_WIDTHS(light_without_a_channel_is_lit_under_a_black_mask),
        AT_BOTH_WIDTHS(only_the_builtin_pipeline_clamps),
        AT_BOTH_WIDTHS(other_channels_have_no_effect),
        AT_BOTH_WIDTHS(selection_matches_its_formula),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
