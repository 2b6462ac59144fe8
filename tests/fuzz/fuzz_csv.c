/* Any bytes give either a table of finite values or an error that names the file. */
#include "base/memory.h"
#include "eval/csv.h"

#include <math.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Names of one letter are soon found without any seeds. */
static const Column COLUMNS[] = {{"x", COLUMN_NUMBER},  {"y", COLUMN_NUMBER},   {"f", COLUMN_FLAG},
                                 {"c", COLUMN_CHANNEL}, {"e", COLUMN_ENCODING}, {0}};

static void parse(const uint8_t *data, size_t size, const Column *columns)
{
    Error err;
    Bytes text = {.size = size};
    if (!ALLOCATE(text.data, size + 1, &err))
        return;
    memcpy(text.data, data, size);
    Table table;
    if (!csv_parse("fuzz.csv", &text, columns, &table, &err) && !strstr(err.message, "fuzz.csv"))
        abort();
    for (size_t i = 0; i < table.row_count * table.column_count; i++)
        if (!isfinite(table.values[i]))
            abort();
    table_free(&table);
    free(text.data);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    parse(data, size, COLUMNS);
    parse(data, size, (const Column[]){COLUMNS[0], {0}});
    return 0;
}
