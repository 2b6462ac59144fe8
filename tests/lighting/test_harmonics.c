#include "support/rows.h"

static const char SOURCE[] = "#include \"eval/rows.h\"\n"
                             "#include \"lighting/harmonics.h\"\n"
                             "ROW_KERNEL(run) {\n"
                             "    real weights[SH_TERMS];\n"
                             "    real3 coefficients[SH_TERMS];\n"
                             "    sh_project(take3(rows), weights);\n"
                             "    for (int i = 0; i < SH_TERMS; i++)\n"
                             "        coefficients[i] = splat3(weights[i]);\n"
                             "    const real3 normal = take3(rows);\n"
                             "    give(rows, sh_sum(coefficients, normal).x);\n"
                             "    give(rows, sh_irradiance(coefficients, normal).x);\n"
                             "}";

/* The light that a source of colour 1 in the first direction gives a normal along the second,
 * after a trip through the nine coefficients: as it is, and clamped. */
static const RowKernel ROUND_TRIP = {.name = "run", .program.source = SOURCE};

static void one_light_peaks_at_seventeen_sixteenths(void **state)
{
    const Table facing = ROW(0.6f, 0, 0.8f, 0.6f, 0, 0.8f);
    assert_near(run_rows(state, &ROUND_TRIP, facing, 2).values[0], 17.0 / 16, 1e-6);
}

static void one_light_gives_the_clamped_cosines_first_three_bands(void **state)
{
    const Table inputs = rows_of_zeros(1001, 6);
    uint64_t seed = 3;
    for (size_t i = 0; i < inputs.row_count * 2; i++)
        vec3_store(random_unit_vector(&seed), inputs.values + 3 * i);
    const Table out = run_rows(state, &ROUND_TRIP, inputs, 2);
    for (size_t row = 0; row < inputs.row_count; row++) {
        const float *in = table_row(&inputs, row);
        const double c = vec3_dot(vec3_load(in), vec3_load(in + 3));
        /* The Legendre series of max(c, 0). */
        const double want = 0.25 + 0.5 * c + 5.0 / 16 * (3 * c * c - 1) / 2;
        assert_near(table_row(&out, row)[0], want, 2e-6);
        assert_near(table_row(&out, row)[1], fmax(want, 0), 2e-6);
    }
}

static void uniform_sky_gives_its_radiance(void **state)
{
    /* Six axes integrate a polynomial of degree three exactly, each standing for 4 pi / 6. */
    const Table inputs = rows_of_zeros(6, 6);
    for (size_t row = 0; row < 6; row++) {
        table_row(&inputs, row)[row / 2] = row % 2 ? 1 : -1;
        vec3_store((Vec3){0.48f, 0.6f, 0.64f}, table_row(&inputs, row) + 3);
    }
    const Table out = run_rows(state, &ROUND_TRIP, inputs, 2);
    double sum = 0;
    for (size_t row = 0; row < 6; row++)
        sum += table_row(&out, row)[0] * 4 / 6;
    assert_near(sum, 1, 1e-6);
}

static void evaluation_matches_its_formula(void **state)
{
    require_matches_formula(state, "sh_eval");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        AT_BOTH_WIDTHS(one_light_peaks_at_seventeen_sixteenths),
        AT_BOTH_WIDTHS(one_light_gives_the_clamped_cosines_first_three_bands),
        AT_BOTH_WIDTHS(uniform_sky_gives_its_radiance),
        AT_BOTH_WIDTHS(evaluation_matches_its_formula),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
