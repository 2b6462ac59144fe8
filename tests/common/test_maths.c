/* The polynomials that stand in for library functions keep the errors that they state. */
#include "support/rows.h"

enum { ROWS = 20001 };

static const char SOURCE[] =
    "#include \"eval/rows.h\"\n"
    "#include \"common/maths.h\"\n"
    "ROW_KERNEL(exponential) { give(rows, exp2_real(take(rows))); }\n"
    "ROW_KERNEL(logarithm) { give(rows, log2_real(take(rows))); }\n"
    "ROW_KERNEL(raised) { const real x = take(rows); give(rows, pow_real(x, take(rows))); }\n"
    "ROW_KERNEL(angle) { const real y = take(rows); give(rows, atan2_real(y, take(rows))); }\n"
    "ROW_KERNEL(limits) {\n"
    "    const real x = take(rows);\n"
    "    give3(rows, (real3){saturate(x), floor_real(x), abs_real(x)});\n"
    "}\n"
    "ROW_KERNEL(vectors) {\n"
    "    const real3 a = take3(rows), b = take3(rows);\n"
    "    give3(rows, normalize3(a));\n"
    "    give3(rows, cross3(a, b));\n"
    "}";

static Table run(void **state, const char *name, Table inputs, size_t output_columns)
{
    const RowKernel kernel = {.name = name, .program.source = SOURCE};
    return run_rows(state, &kernel, inputs, output_columns);
}

static void power_of_two_is_accurate_and_stays_finite(void **state)
{
    const Table x = random_rows(ROWS, 1, -120, 120), out = run(state, "exponential", x, 1);
    for (size_t i = 0; i < ROWS; i++)
        assert_near(out.values[i] / exp2((double)x.values[i]), 1, 3e-7);
    assert_near(run(state, "exponential", ROW(0), 1).values[0], 1, 0);
    assert_near(run(state, "exponential", ROW(-1e9f), 1).values[0], 0, 1e-37);
    assert_between(run(state, "exponential", ROW(INFINITY), 1).values[0], 1e37, 3e38);
}

static void log_two_is_accurate(void **state)
{
    const Table x = random_rows(ROWS, 1, -16, 16);
    for (size_t i = 0; i < ROWS; i++)
        x.values[i] = exp2f(x.values[i]);
    const Table out = run(state, "logarithm", x, 1);
    for (size_t i = 0; i < ROWS; i++)
        assert_near(out.values[i], log2((double)x.values[i]), 4e-6);
}

static void power_is_accurate_and_zero_at_zero(void **state)
{
    const Table in = random_rows(ROWS, 2, 0.01f, 3), out = run(state, "raised", in, 1);
    for (size_t i = 0; i < ROWS; i++)
        assert_near(out.values[i] / pow((double)in.values[2 * i], in.values[2 * i + 1]), 1, 1e-5);
    assert_near(run(state, "raised", ROW(0, 2.2f), 1).values[0], 0, 0);
}

static void angle_is_accurate_in_every_quadrant(void **state)
{
    const Table in = random_rows(ROWS, 2, -5, 5), out = run(state, "angle", in, 1);
    for (size_t i = 0; i < ROWS; i++)
        assert_near(out.values[i], atan2((double)in.values[2 * i], in.values[2 * i + 1]), 2e-5);
    assert_near(run(state, "angle", ROW(0, 0), 1).values[0], 0, 0);
    assert_near(run(state, "angle", ROW(0, -1), 1).values[0], M_PI, 1e-6);
}

static void clamping_and_rounding_are_exact_and_clear_nan(void **state)
{
    const Table x = random_rows(ROWS, 1, -3, 3), out = run(state, "limits", x, 3);
    for (size_t i = 0; i < ROWS; i++) {
        const float value = x.values[i];
        const Vec3 want = {fminf(fmaxf(value, 0), 1), floorf(value), fabsf(value)};
        assert_near3(vec3_load(table_row(&out, i)), want, 0);
    }
    assert_near(run(state, "limits", ROW(NAN), 3).values[0], 0, 0);
}

static void vectors_normalize_and_cross_right_handed(void **state)
{
    const float *out = run(state, "vectors", ROW(3, 4, 0, 0, 0, 2), 6).values;
    assert_near3(vec3_load(out), ((Vec3){0.6f, 0.8f, 0}), 1e-6);
    assert_near3(vec3_load(out + 3), ((Vec3){8, -6, 0}), 0);
    assert_near3(vec3_load(run(state, "vectors", ROW(0, 0, 0, 1, 1, 1), 6).values), vec3_splat(0),
                 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        AT_BOTH_WIDTHS(power_of_two_is_accurate_and_stays_finite),
        AT_BOTH_WIDTHS(log_two_is_accurate),
        AT_BOTH_WIDTHS(power_is_accurate_and_zero_at_zero),
        AT_BOTH_WIDTHS(angle_is_accurate_in_every_quadrant),
        AT_BOTH_WIDTHS(clamping_and_rounding_are_exact_and_clear_nan),
        AT_BOTH_WIDTHS(vectors_normalize_and_cross_right_handed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
