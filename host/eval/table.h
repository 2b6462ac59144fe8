/* Rows of numbers. A zeroed table is empty and safe to free. */
#pragma once

#include "base/error.h"

#include <stddef.h>

enum { MAX_TABLE_COLUMNS = 64 };

typedef struct {
    float *values; /* row after row */
    size_t row_count, column_count;
} Table;

typedef enum {
    COLUMN_NUMBER,
    COLUMN_FLAG,    /* 0 or 1 */
    COLUMN_CHANNEL, /* of a shadowmask, or NO_CHANNEL */
    COLUMN_ENCODING /* a LightmapEncoding, which files give by name */
} ColumnKind;

/* Lists of columns end in one without a name. */
typedef struct {
    const char *name;
    ColumnKind kind;
} Column;

size_t column_count(const Column *columns);

/* Full of zeros. */
bool table_create(size_t rows, size_t columns, Table *table, Error *err);
void table_free(Table *table);

static inline float *table_row(const Table *table, size_t row)
{
    return table->values + row * table->column_count;
}

/* A table over a two-dimensional array of floats. */
#define TABLE_OF(array)                                                                            \
    ((Table){(float *)(array), sizeof(array) / sizeof((array)[0]),                                 \
             sizeof((array)[0]) / sizeof(float)})
