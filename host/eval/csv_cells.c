#include "eval/csv_cells.h"

#include <string.h>

/* What spreadsheets and word processors put in place of a space or a minus. */
static const struct {
    const char *bytes;
    char plain;
} LOOKALIKES[] = {{"\xc2\xa0", ' '},     {"\xe2\x80\xaf", ' '}, {"\xe2\x80\x8b", ' '},
                  {"\xef\xbb\xbf", ' '}, {"\xe2\x88\x92", '-'}, {"\xe2\x80\x93", '-'}};

static bool is_line_end(char c) { return c == '\n' || c == '\r'; }
static bool is_blank(char c) { return c == ' ' || c == '\t' || is_line_end(c) || c == '\x1a'; }

static char take_character(CsvCursor *cursor)
{
    for (size_t i = 0; *cursor->at & 0x80 && i < sizeof LOOKALIKES / sizeof *LOOKALIKES; i++) {
        const size_t length = strlen(LOOKALIKES[i].bytes);
        if (strncmp(cursor->at, LOOKALIKES[i].bytes, length) == 0) {
            cursor->at += length;
            return LOOKALIKES[i].plain;
        }
    }
    const char c = *cursor->at++;
    cursor->at += c == '\r' && *cursor->at == '\n';
    cursor->line += is_line_end(c);
    return c;
}

static void append(CsvCell *cell, size_t *length, char c)
{
    if (*length == 0 && is_blank(c))
        return;
    if (*length < CSV_CELL_SIZE - 1)
        cell->text[(*length)++] = c;
    else if (!is_blank(c))
        memset(cell->text + *length - 3, '.', 3);
}

CsvCell csv_next_cell(CsvCursor *cursor)
{
    CsvCell cell = {0};
    size_t length = 0;
    bool in_quotes = false;
    while (*cursor->at &&
           (in_quotes || (*cursor->at != cursor->separator && !is_line_end(*cursor->at)))) {
        const char c = take_character(cursor);
        if (c != '"' || (!in_quotes && length > 0))
            append(&cell, &length, c);
        else if (in_quotes && *cursor->at == '"')
            append(&cell, &length, take_character(cursor));
        else
            in_quotes = !in_quotes;
    }
    while (length > 0 && is_blank(cell.text[length - 1]))
        cell.text[--length] = '\0';
    cell.lacks_closing_quote = in_quotes;
    cell.ends_row = *cursor->at != cursor->separator;
    if (*cursor->at)
        take_character(cursor);
    return cell;
}

CsvCursor csv_after_row(CsvCursor cursor)
{
    while (!csv_next_cell(&cursor).ends_row)
        continue;
    return cursor;
}
