/* Gathers and masks have separate code for each width, so these run at all five. */
#include "support/rows.h"

enum { ROWS = 1024, TABLE_SIZE = 500 };

static const char SOURCE[] =
    "#include \"eval/rows.h\"\n"
    "#include \"common/gather.h\"\n"
    "ROW_KERNEL(gathers) {\n"
    "    const ureal index = as_ureal(to_ireal(take(rows)));\n"
    "    ureal first, second;\n"
    "    gather_pair(rows->data, index, &first, &second);\n"
    "    const real4 quad = gather_quad(rows->data, index);\n"
    "    give3(rows, (real3){gather_real(rows->data, index), as_real(first), as_real(second)});\n"
    "    give3(rows, xyz(quad));\n"
    "    give(rows, quad.w);\n"
    "}\n"
    "ROW_KERNEL(permutes) {\n"
    "    const real values = take(rows);\n"
    "    give(rows, permute(values, as_ureal(to_ireal(take(rows)))));\n"
    "}\n"
    "ROW_KERNEL(masks) {\n"
    "    const mask m = take(rows) > 0.0f;\n"
    "    give(rows, to_real(lane_numbers()));\n"
    "    give(rows, (float)mask_bits(m));\n"
    "    give(rows, any_lane(m) ? 1.0f : 0.0f);\n"
    "    give(rows, all_lanes(m) ? 1.0f : 0.0f);\n"
    "    give(rows, any_lane(m) ? (float)first_where(as_ureal(lane_numbers()), m) : -1.0f);\n"
    "    give(rows, (mask_of(true) & !m) | mask_of(false) ? 1.0f : 0.0f);\n"
    "}";

static void gathers_fetch_each_lanes_own_entries(void **state)
{
    float entries[TABLE_SIZE];
    for (int i = 0; i < TABLE_SIZE; i++)
        entries[i] = 1000.0f + i;
    RowKernel kernel = {.name = "gathers", .program.source = SOURCE};
    Error err;
    require_ok(
        buffer_create(state_device(state), "a table", sizeof entries, entries, &kernel.data, &err),
        err);
    const int offsets[] = {0, 0, 1, 0, 1, 2, 3};
    const Table indices = random_rows(ROWS, 1, 0, TABLE_SIZE - 3);
    const Table out = run_rows(state, &kernel, indices, COUNT_OF(offsets));
    buffer_free(&kernel.data);
    for (size_t row = 0; row < ROWS; row++)
        for (size_t i = 0; i < COUNT_OF(offsets); i++)
            assert_near(table_row(&out, row)[i], entries[(int)indices.values[row] + offsets[i]], 0);
}

static void permuting_fetches_from_the_named_lane(void **state)
{
    const size_t lanes = device_info(state_device(state))->lanes;
    require(lanes > 0);
    const Table in = random_rows(ROWS, 2, 0, 0.999f * lanes);
    const Table out =
        run_rows(state, &(RowKernel){.name = "permutes", .program.source = SOURCE}, in, 1);
    for (size_t row = 0; row < ROWS; row++) {
        const size_t from = row / lanes * lanes + (size_t)table_row(&in, row)[1];
        assert_near(out.values[row], table_row(&in, from)[0], 0);
    }
}

static void masks_have_one_bit_for_each_row_of_a_work_item(void **state)
{
    const size_t lanes = device_info(state_device(state))->lanes;
    require(lanes > 0);
    const Table in = random_rows(ROWS, 1, -1, 1);
    for (size_t row = 0; row < 2 * lanes; row++)
        in.values[row] = row < lanes;
    const Table out =
        run_rows(state, &(RowKernel){.name = "masks", .program.source = SOURCE}, in, 6);
    for (size_t row = 0; row < ROWS; row++) {
        const float *item = in.values + row / lanes * lanes, *got = table_row(&out, row);
        int bits = 0;
        for (size_t lane = 0; lane < lanes; lane++)
            bits |= (item[lane] > 0) << lane;
        assert_near(got[0], row % lanes, 0);
        assert_near(got[1], bits, 0);
        assert_near(got[2], bits != 0, 0);
        assert_near(got[3], bits == (1 << lanes) - 1, 0);
        assert_near(got[4], __builtin_ffs(bits) - 1, 0);
        assert_near(got[5], !(in.values[row] > 0), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        AT_EVERY_WIDTH(gathers_fetch_each_lanes_own_entries),
        AT_EVERY_WIDTH(permuting_fetches_from_the_named_lane),
        AT_EVERY_WIDTH(masks_have_one_bit_for_each_row_of_a_work_item),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
