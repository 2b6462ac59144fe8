/* Splits CSV text into cells: quotes, any line ending, and spaces around a value. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { CSV_CELL_SIZE = 128 };

typedef struct {
    const char *at; /* the text ends in a 0 */
    size_t line;    /* of `at`, from 1 */
    char separator;
} CsvCursor;

typedef struct {
    char text[CSV_CELL_SIZE]; /* a longer cell is cut and ends in "...", so it is no number */
    bool ends_row;
    bool lacks_closing_quote;
} CsvCell;

CsvCell csv_next_cell(CsvCursor *cursor);
/* The start of the next row. */
CsvCursor csv_after_row(CsvCursor cursor);
