#include "base/memory.h"
#include "common/enums.h"
#include "eval/csv.h"
#include "support/check.h"
#include "support/comma_locale.h"
#include "support/scratch.h"

#include <stdlib.h>
#include <string.h>

static const Column NUMBERS[] = {{"near_z", COLUMN_NUMBER}, {"far", COLUMN_NUMBER}, {0}};
static const Column CHOICES[] = {
    {"on", COLUMN_FLAG}, {"channel", COLUMN_CHANNEL}, {"encoding", COLUMN_ENCODING}, {0}};

static void require_values(const char *path, const Column *columns, const float *want, size_t count)
{
    Table table;
    Error err;
    require_ok(csv_read(path, columns, &table, &err), err);
    assert_int_equal(table.row_count * table.column_count, count);
    for (size_t i = 0; i < count; i++)
        assert_near(table.values[i], want[i], 0);
    table_free(&table);
}

static void require_usual_values(const char *path)
{
    require_values(path, NUMBERS, (float[]){0.5f, -2, 1.125f, 3e-7f}, 4);
}

static void require_refusal(const Column *columns, const char *text, const char *message)
{
    Table table;
    Error err;
    if (csv_read(scratch_write("in.csv", text), columns, &table, &err))
        check_fail(__FILE__, __LINE__, "this was accepted: %s", text);
    assert_contains(err.message, message);
    assert_null(table.values);
}

static void every_spelling_of_a_sheet_gives_the_same_values(void **state)
{
    (void)state;
    const char *const spellings[] = {
        "near_z,far\n0.5,-2\n1.125,3e-7",
        "\xef\xbb\xbfnear_z,far\r\n0.5,-2\r\n1.125,3E-07\r\n",
        "near_z,far\r.5,-2.\r+1.125,3e-7\r",
        "near_z;far\n0,5;-2\n1,125;3e-7\n",
        "near_z;far\n0.5;-2\n1.125;3e-7\n",
        "sep=;\nnear_z;far;\n0,5;-2;\n;;\n1,125;3,0E-7;\n",
        "near_z\tfar\n0,5\t-2\n1,125\t3e-7\n",
        "\"near_z\",\"far\"\n\"0,5\",\"-2\"\n\"1,125\",\"3e-7\"\n",
        " Near Z , FAR \n 0.5 ,\u22122\u00a0\n\n 1.125, \"3e-7\"\n\n",
        "far,out_a,near_z\n-2,x,0.5\n3e-7,,1.125\n",
        "note,near_z,far\n\"a \"\"b\"\",\nc\",0.5,-2\n#2 of 5\",1.125,3e-7\n",
        "near_z,far,note\n0.5,-2,caf\xe9\n1.125,3e-7\n",
        "Shadow cases, far and near\n\nnear_z,far\n# first\n0.5,-2\nnear_z,far\n1.125,3e-7\n",
    };
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        require_usual_values(scratch_write("in.csv", spellings[i]));
}

static void utf16_is_read_in_both_byte_orders(void **state)
{
    (void)state;
    const char text[] = "near_z\tfar\r\n0.5\t-2\r\n1.125\t3e-7\r\n";
    for (size_t big_endian = 0; big_endian <= 1; big_endian++) {
        uint8_t bytes[2 * sizeof text] = {big_endian ? 0xfe : 0xff, big_endian ? 0xff : 0xfe};
        for (size_t i = 0; text[i]; i++)
            bytes[2 + 2 * i + big_endian] = (uint8_t)text[i];
        Error err;
        require_ok(file_write(scratch_path("wide.csv"), &(Span){bytes, sizeof bytes}, 1, &err),
                   err);
        require_usual_values(scratch_path("wide.csv"));
    }
}

static void flags_and_encodings_may_be_words(void **state)
{
    (void)state;
    const char *path = scratch_write("in.csv", "on,channel,encoding\nTRUE,-1,RGBM\n0,3.0,dLDR\n");
    require_values(path, CHOICES, (float[]){1, -1, LIGHTMAP_RGBM, 0, 3, LIGHTMAP_DLDR}, 6);
}

static void header_alone_is_an_empty_table(void **state)
{
    (void)state;
    require_values(scratch_write("in.csv", "near_z,far\n"), NUMBERS, NULL, 0);
}

static void bad_cells_are_named_by_line_and_column(void **state)
{
    (void)state;
    require_refusal(NUMBERS, "far,near_z\r\n\r\n1,two\r\n",
                    "in.csv:3: column 2 (near_z): \"two\" is not");
    require_refusal(NUMBERS, "x,far,near_z\n\"a\nb\",1,2\n,,2\n",
                    "in.csv:4: column 2 (far): the cell is empty");
    require_refusal(NUMBERS, "near_z,far\nnan,1\n", "\"nan\" is not a number");
    require_refusal(NUMBERS, "near_z,far\n#N/A,1\n", "\"#N/A\" is not a number");
    require_refusal(NUMBERS, "near_z,far\n1,1e39\n", "too large");
    require_refusal(NUMBERS, "near_z,far\n1,\"2\n",
                    "in.csv:2: column 2: the quote is never closed");
    require_refusal(CHOICES, "on,channel,encoding\n2,0,hdr\n", "column 1 (on)");
    require_refusal(CHOICES, "on,channel,encoding\n1,4,hdr\n", "column 2 (channel)");
    require_refusal(CHOICES, "on,channel,encoding\n1,0.5,hdr\n", "column 2 (channel)");
    require_refusal(CHOICES, "on,channel,encoding\n1,0,bc6h\n", "hdr, rgbm or dldr");
}

static void bad_headers_name_the_columns(void **state)
{
    (void)state;
    require_refusal(NUMBERS, "",
                    "in.csv:1: there is no header; it must name the columns near_z, far");
    require_refusal(NUMBERS, "1,2\n", "there is no header");
    require_refusal(NUMBERS, "\nnear_z,fra\n1,2\n", "in.csv:2: the header lacks the column far");
    require_refusal(NUMBERS, "far,near_z,Far\n1,2,3\n", "column 3 (far): column 1 has that name");
}

static void rows_that_could_be_misread_are_refused(void **state)
{
    (void)state;
    require_refusal(NUMBERS, "near_z,far\n0,5,2\n", "in.csv:2: column 3: the row has 3 cells");
    require_refusal(NUMBERS, "near_z,far,out_a\n1,2\n", "in.csv:2: column 3: the row has 2 cells");
    require_refusal(NUMBERS, "near_z,far\n\"1,250\",2\n", "column 1 (near_z): \"1,250\" may hold");
    require_refusal(NUMBERS, "near_z;far\n0,5;1.250\n", "column 2 (far): \"1.250\" may hold");
    require_refusal(NUMBERS, "near_z;far\n1.250,5;1\n", "thousands separators");
}

static void values_are_written_exactly_and_with_points_in_any_locale(void **state)
{
    (void)state;
    use_comma_locale();
    float values[] = {0.1f, -0x1.fffffep127f, 0x1p-149f, 1.0f / 3};
    FILE *out = fopen(scratch_path("out.csv"), "w");
    require(out);
    csv_write(out, NUMBERS, &(Table){values, 2, 2});
    fclose(out);
    require_values(scratch_path("out.csv"), NUMBERS, values, 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_of_a_sheet_gives_the_same_values),
        cmocka_unit_test(utf16_is_read_in_both_byte_orders),
        cmocka_unit_test(flags_and_encodings_may_be_words),
        cmocka_unit_test(header_alone_is_an_empty_table),
        cmocka_unit_test(bad_cells_are_named_by_line_and_column),
        cmocka_unit_test(bad_headers_name_the_columns),
        cmocka_unit_test(rows_that_could_be_misread_are_refused),
        cmocka_unit_test(values_are_written_exactly_and_with_points_in_any_locale),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
