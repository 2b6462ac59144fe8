#include "support/rows.h"

enum { ROWS = 20001, FINITE_HALVES = 0x7c00 };

static const char SOURCE[] =
    "#include \"eval/rows.h\"\n"
    "#include \"common/packing.h\"\n"
    "ureal take_bits(Rows *rows) { return as_ureal(to_ireal(take(rows))); }\n"
    "void give_bits(Rows *rows, ureal bits) { give(rows, to_real(as_ireal(bits))); }\n"
    "ROW_KERNEL(srgb) {\n"
    "    const real x = take(rows);\n"
    "    give(rows, srgb_decode(x));\n"
    "    give(rows, srgb_encode(x));\n"
    "}\n"
    "ROW_KERNEL(srgb_byte) {\n"
    "    const real4 color = unpack_srgba8(take_bits(rows) * 0x01010101u);\n"
    "    const ureal word = pack_srgba8(xyz(color), color.w);\n"
    "    give_bits(rows, word & 0xffffu);\n"
    "    give_bits(rows, word >> 16);\n"
    "}\n"
    "ROW_KERNEL(rgba8) {\n"
    "    const ureal word = pack_rgba8(take4(rows));\n"
    "    give_bits(rows, word & 0xffffu);\n"
    "    give_bits(rows, word >> 16);\n"
    "}\n"
    "ROW_KERNEL(rgb10) { give3(rows, unpack_rgb10(pack_rgb10(take3(rows)))); }\n"
    "ROW_KERNEL(from_half) { give(rows, unpack_half(take_bits(rows) | 0xabcd0000u)); }\n"
    "ROW_KERNEL(to_half) { give_bits(rows, pack_half(take(rows))); }";

static Table run(void **state, const char *name, Table inputs, size_t output_columns)
{
    const RowKernel kernel = {.name = name, .program.source = SOURCE};
    return run_rows(state, &kernel, inputs, output_columns);
}

static Table counting(size_t count)
{
    const Table table = rows_of_zeros(count, 1);
    for (size_t i = 0; i < count; i++)
        table.values[i] = (float)i;
    return table;
}

static double half_value(unsigned bits)
{
    const int exponent = (int)(bits >> 10), fraction = (int)(bits & 1023);
    return exponent ? ldexp(1024 + fraction, exponent - 25) : ldexp(fraction, -24);
}

static void srgb_curves_keep_their_stated_errors(void **state)
{
    const Table in = random_rows(ROWS, 1, 0, 1), out = run(state, "srgb", in, 2);
    for (size_t i = 0; i < ROWS; i++) {
        const double x = in.values[i];
        const double decoded = x <= 0.04045 ? x / 12.92 : pow((x + 0.055) / 1.055, 2.4);
        const double encoded = x <= 0.0031308 ? x * 12.92 : 1.055 * pow(x, 1 / 2.4) - 0.055;
        assert_near(table_row(&out, i)[0], decoded, 4e-4 * decoded);
        assert_near(table_row(&out, i)[1], encoded, 4e-5);
    }
}

static void every_srgb_byte_survives_a_round_trip(void **state)
{
    const Table out = run(state, "srgb_byte", counting(256), 2);
    for (size_t byte = 0; byte < 256; byte++) {
        assert_near(table_row(&out, byte)[0], byte * 0x101, 0);
        assert_near(table_row(&out, byte)[1], byte * 0x101, 0);
    }
}

static void bytes_round_clamp_and_put_red_lowest(void **state)
{
    const float *out = run(state, "rgba8", ROW(1.4f / 255, 1.6f / 255, 7, -1), 2).values;
    assert_near(out[0], 0x0201, 0);
    assert_near(out[1], 0x00ff, 0);
    assert_near(run(state, "rgba8", ROW(NAN, INFINITY, 0, 0), 2).values[0], 0xff00, 0);
}

static void ten_bit_channels_are_within_half_a_step(void **state)
{
    const Table in = random_rows(ROWS, 3, 0, 1), out = run(state, "rgb10", in, 3);
    for (size_t i = 0; i < (size_t)ROWS * 3; i++)
        assert_near(out.values[i], in.values[i], 0.5 / 1023 + 2e-7);
}

static void every_half_unpacks_exactly_and_packs_back(void **state)
{
    const Table values = run(state, "from_half", counting(FINITE_HALVES), 1);
    const Table bits = run(state, "to_half", values, 1);
    for (unsigned half = 0; half < FINITE_HALVES; half++) {
        assert_near(values.values[half], half_value(half), 0);
        assert_near(bits.values[half], half, 0);
    }
}

static void floats_round_to_the_nearest_half(void **state)
{
    const Table in = rows_of_zeros(FINITE_HALVES - 1, 1);
    for (unsigned half = 0; half < in.row_count; half++)
        in.values[half] =
            lerp_float(half_value(half), half_value(half + 1), half % 3 ? 0.49f : 0.51f);
    const Table bits = run(state, "to_half", in, 1);
    for (unsigned half = 0; half < in.row_count; half++)
        assert_near(bits.values[half], half + (half % 3 == 0), 0);
}

static void halves_saturate_and_clear_negatives_and_nan(void **state)
{
    assert_near(run(state, "to_half", ROW(INFINITY), 1).values[0], FINITE_HALVES - 1, 0);
    assert_near(run(state, "to_half", ROW(-1), 1).values[0], 0, 0);
    assert_near(run(state, "to_half", ROW(NAN), 1).values[0], 0, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        AT_BOTH_WIDTHS(srgb_curves_keep_their_stated_errors),
        AT_BOTH_WIDTHS(every_srgb_byte_survives_a_round_trip),
        AT_BOTH_WIDTHS(bytes_round_clamp_and_put_red_lowest),
        AT_BOTH_WIDTHS(ten_bit_channels_are_within_half_a_step),
        AT_BOTH_WIDTHS(every_half_unpacks_exactly_and_packs_back),
        AT_BOTH_WIDTHS(floats_round_to_the_nearest_half),
        AT_BOTH_WIDTHS(halves_saturate_and_clear_negatives_and_nan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
