#include "eval/table.h"

#include "base/memory.h"
#include "base/vector.h"

size_t column_count(const Column *columns)
{
    size_t count = 0;
    while (columns[count].name)
        count++;
    return count;
}

bool table_create(size_t rows, size_t columns, Table *table, Error *err)
{
    float *values = memory_array(rows, max_size(columns, 1) * sizeof *values, err);
    *table = (Table){values, values ? rows : 0, columns};
    return values != NULL;
}

void table_free(Table *table)
{
    free(table->values);
    *table = (Table){0};
}
