#include "common/enums.h"
#include "support/rows.h"

enum { BUILTIN = 0, URP = 3 };

static void hdr_is_taken_as_it_is(void **state)
{
    const float *out = EVALUATE(state, "lightmap_decode", LIGHTMAP_HDR, 40, 0.5f, 0, 0);
    assert_near3(vec3_load(out), ((Vec3){40, 0.5f, 0}), 0);
}

static void rgbm_spans_five_in_gamma_space(void **state)
{
    assert_near(EVALUATE(state, "lightmap_decode", LIGHTMAP_RGBM, 1, 1, 1, 1)[0], pow(5, 2.2),
                1e-3);
    assert_near(EVALUATE(state, "lightmap_decode", LIGHTMAP_RGBM, 1, 1, 1, 0.2f)[0], 1, 2e-5);
    assert_near(EVALUATE(state, "lightmap_decode", LIGHTMAP_RGBM, 1, 1, 1, 0)[0], 0, 0);
}

static void dldr_spans_two_in_gamma_space_which_urp_rounds(void **state)
{
    const float *out = EVALUATE(state, "lightmap_decode", LIGHTMAP_DLDR, 1, 1, 1, 0);
    assert_near(out[BUILTIN], pow(2, 2.2), 5e-5);
    assert_near(out[URP], 4.59, 1e-6);
}

static void direction_map_returns_the_lightmap_at_the_baked_normal(void **state)
{
    const Table inputs = random_inputs("lightmap_directional");
    uint64_t seed = 5;
    for (size_t row = 0; row < inputs.row_count; row++) {
        float *in = table_row(&inputs, row);
        const Vec3 mean_direction = vec3_scale(random_unit_vector(&seed), 0.8f);
        vec3_store(vec3_add_scaled(vec3_splat(0.5f), mean_direction, 0.5f), in + 3);
        in[6] = vec3_dot(vec3_load(in + 7), mean_direction) / 2 + 0.5f;
    }
    const Table out = evaluate(state, "lightmap_directional", inputs);
    for (size_t row = 0; row < inputs.row_count; row++)
        assert_near3(vec3_load(table_row(&out, row)), vec3_load(table_row(&inputs, row)), 2e-5);
}

static void normal_at_right_angles_to_the_light_gets_half(void **state)
{
    const float *out = EVALUATE(state, "lightmap_directional", 2, 2, 2, 0.5f, 1, 0.5f, 1, 1, 0, 0);
    assert_near(out[0], 1, 1e-6);
}

static void empty_direction_texel_does_not_divide_by_zero(void **state)
{
    const float *out =
        EVALUATE(state, "lightmap_directional", 1, 0, 1, 0.5f, 0.5f, 0.5f, 0, 0, 1, 0);
    assert_near3(vec3_load(out), ((Vec3){5000, 0, 5000}), 1e-2);
}

static void decoding_matches_its_formulas(void **state)
{
    require_matches_formula(state, "lightmap_decode");
    require_matches_formula(state, "lightmap_directional");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        AT_BOTH_WIDTHS(hdr_is_taken_as_it_is),
        AT_BOTH_WIDTHS(rgbm_spans_five_in_gamma_space),
        AT_BOTH_WIDTHS(dldr_spans_two_in_gamma_space_which_urp_rounds),
        AT_BOTH_WIDTHS(direction_map_returns_the_lightmap_at_the_baked_normal),
        AT_BOTH_WIDTHS(normal_at_right_angles_to_the_light_gets_half),
        AT_BOTH_WIDTHS(empty_direction_texel_does_not_divide_by_zero),
        AT_BOTH_WIDTHS(decoding_matches_its_formulas),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
