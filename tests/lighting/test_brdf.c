#include "support/rows.h"

enum { SPECULAR = 3, NORMAL = 8, TO_EYE = 11, TO_LIGHT = 14, INDIRECT = 20 };
enum { BUILTIN56 = 0, BUILTIN2018 = 3, URP = 6 };

/* A grey surface with the eye and a white light straight above it. */
static const float *head_on(void **state, float diffuse, float specular, float smoothness)
{
    return EVALUATE(state, "brdf", diffuse, diffuse, diffuse, specular, specular, specular,
                    1 - specular, smoothness, 0, 1, 0, 0, 1, 0, 0, 1, 0, 1, 1, 1, 0, 0, 0, 0, 0, 0);
}

static Table inputs_without_indirect_light(void)
{
    const Table inputs = random_inputs("brdf");
    for (size_t row = 0; row < inputs.row_count; row++)
        for (size_t column = INDIRECT; column < inputs.column_count; column++)
            table_row(&inputs, row)[column] = 0;
    return inputs;
}

static void white_matte_surface_shows_the_lights_color(void **state)
{
    const float *out = head_on(state, 1, 0, 0.3f);
    assert_near(out[BUILTIN56], 1, 1e-6);
    assert_near(out[BUILTIN2018], 1, 1e-6);
    assert_near(out[URP], 1, 1e-6);
}

static void highlight_peaks_as_each_model_says(void **state)
{
    /* Head on, the Standard lobe is 1 / (4 a^2) and Lit's 1 / (a^2 (4 a + 2)), with a = 1/4. */
    const float *out = head_on(state, 0, 0.5f, 0.5f);
    assert_near(out[BUILTIN2018], 0.5 * 16 / 4, 1e-3);
    assert_near(out[URP], 0.5 * 16 / 3, 1e-3);
}

static void perfect_mirror_has_a_highlight_only_after_unity_5(void **state)
{
    const float *out = head_on(state, 0, 1, 1);
    assert_near(out[BUILTIN56], 0, 0);
    assert_near(out[BUILTIN2018], 0.25 * 4e-6 / (16e-12 + 1e-7), 1e-2);
}

static void light_from_behind_adds_nothing_and_none_is_negative(void **state)
{
    const Table inputs = inputs_without_indirect_light();
    const Table out = evaluate(state, "brdf", inputs);
    for (size_t row = 0; row < inputs.row_count; row++) {
        const float *in = table_row(&inputs, row);
        const bool is_behind = vec3_dot(vec3_load(in + NORMAL), vec3_load(in + TO_LIGHT)) < -1e-6f;
        for (size_t column = 0; column < out.column_count; column++)
            assert_between(table_row(&out, row)[column], 0, is_behind ? 0 : 1e9);
    }
}

static void light_opposite_the_eye_gives_finite_values(void **state)
{
    const Table inputs = inputs_without_indirect_light();
    for (size_t row = 0; row < inputs.row_count; row++) {
        float *in = table_row(&inputs, row);
        vec3_store(vec3_scale(vec3_load(in + TO_EYE), -1), in + TO_LIGHT);
    }
    const Table out = evaluate(state, "brdf", inputs);
    for (size_t i = 0; i < out.row_count * out.column_count; i++)
        assert_between(out.values[i], 0, 1e9);
}

static const char LAMBERT_SOURCE[] =
    "#include \"eval/rows.h\"\n"
    "#include \"lighting/brdf.h\"\n"
    "ROW_KERNEL(run) {\n"
    "    const Reflectance r = reflectance_lambert(take3(rows));\n"
    "    const real3 up = {0.0f, 1.0f, 0.0f}, to_eye = take3(rows), to_light = take3(rows);\n"
    "    give3(rows, brdf_direct(BRDF_LAMBERT, PROFILE_URP, r, up, to_eye, to_light));\n"
    "    give3(rows, brdf_indirect(BRDF_LAMBERT, PROFILE_URP, r, up, to_eye, splat3(2.0f),\n"
    "                              splat3(100.0f)));\n"
    "}";

static void lambert_is_albedo_times_cosine_with_nothing_specular(void **state)
{
    const RowKernel kernel = {.name = "run", .program.source = LAMBERT_SOURCE};
    const Table mirrored = ROW(1, 0.5f, 0, -0.8f, 0.6f, 0, 0.8f, 0.6f, 0);
    const float *out = run_rows(state, &kernel, mirrored, 6).values;
    assert_near3(vec3_load(out), ((Vec3){0.6f, 0.3f, 0}), 1e-6);
    assert_near3(vec3_load(out + 3), ((Vec3){2, 1, 0}), 1e-6);
}

static void metal_moves_its_albedo_into_the_specular_color(void **state)
{
    const Vec3 gold = {1, 0.8f, 0.3f};
    const float *metal =
        EVALUATE(state, "material_setup", 0, gold.x, gold.y, gold.z, 1, 0, 0, 0, 0);
    assert_near3(vec3_load(metal), vec3_splat(0), 0);
    assert_near3(vec3_load(metal + SPECULAR), gold, 1e-6);
    assert_near3(vec3_load(metal + 7), vec3_scale(gold, 0.5f), 1e-6); /* what a bake bounces */
    const float *paint =
        EVALUATE(state, "material_setup", 0, gold.x, gold.y, gold.z, 0, 0, 0, 0, 0);
    assert_near3(vec3_load(paint), vec3_scale(gold, 0.96f), 1e-6);
    assert_near3(vec3_load(paint + SPECULAR), vec3_splat(0.04f), 1e-6);
}

static void diffuse_and_specular_colors_never_sum_past_one(void **state)
{
    const Table out = evaluate(state, "material_setup", random_inputs("material_setup"));
    for (size_t row = 0; row < out.row_count; row++)
        for (int c = 0; c < 3; c++)
            assert_between(table_row(&out, row)[c] + table_row(&out, row)[SPECULAR + c], 0,
                           1 + 1e-6);
}

static void materials_and_brdfs_match_their_formulas(void **state)
{
    require_matches_formula(state, "material_setup");
    require_matches_formula(state, "brdf");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        AT_BOTH_WIDTHS(white_matte_surface_shows_the_lights_color),
        AT_BOTH_WIDTHS(highlight_peaks_as_each_model_says),
        AT_BOTH_WIDTHS(perfect_mirror_has_a_highlight_only_after_unity_5),
        AT_BOTH_WIDTHS(light_from_behind_adds_nothing_and_none_is_negative),
        AT_BOTH_WIDTHS(light_opposite_the_eye_gives_finite_values),
        AT_BOTH_WIDTHS(lambert_is_albedo_times_cosine_with_nothing_specular),
        AT_BOTH_WIDTHS(metal_moves_its_albedo_into_the_specular_color),
        AT_BOTH_WIDTHS(diffuse_and_specular_colors_never_sum_past_one),
        AT_BOTH_WIDTHS(materials_and_brdfs_match_their_formulas),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
