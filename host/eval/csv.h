/* Tables as CSV. */
#pragma once

#include "base/file.h"
#include "eval/table.h"

#include <stdio.h>

enum { MAX_CSV_BYTES = 1 << 30 };

/* Reads the named columns, in any order and among any others, as a spreadsheet may have saved them:
 * in any Unicode encoding, below a title, separated by commas, semicolons, tabs or bars, with
 * decimal points or commas. Errors name the file, line and column. */
bool csv_read(const char *path, const Column *columns, Table *table, Error *err);
/* The same from memory. `text` is decoded in place and stays the caller's. */
bool csv_parse(const char *file, Bytes *text, const Column *columns, Table *table, Error *err);

/* Every value reads back exactly. */
void csv_write(FILE *out, const Column *columns, const Table *table);
