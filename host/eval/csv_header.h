/* Finds a CSV file's header and separator, by where the wanted names turn up. */
#pragma once

#include "eval/csv_cells.h"
#include "eval/table.h"

typedef struct {
    CsvCursor body;                      /* just after the header */
    size_t positions[MAX_TABLE_COLUMNS]; /* each wanted column's position in a row, from 1 */
    size_t least_cells, most_cells;      /* in a row: columns of notes at the end may be left off */
} CsvHeader;

bool csv_find_header(const char *file, const char *text, const Column *columns, CsvHeader *header,
                     Error *err);

/* Whether the row at the cursor is the header again, as where files were joined. */
bool csv_repeats_header(CsvCursor cursor, const Column *columns, const CsvHeader *header);
