#include "eval/csv_header.h"

#include "base/text.h"

#include <string.h>
#include <strings.h>

enum { MAX_ROWS_ABOVE_HEADER = 100 };

typedef struct {
    CsvHeader header;
    size_t line, found_count;
    size_t repeated_position; /* of the first wanted name to come twice, or 0 */
    int repeated_column;
} Candidate;

static Candidate read_candidate(CsvCursor cursor, const Column *columns)
{
    const char *names[MAX_TABLE_COLUMNS + 1] = {0};
    for (size_t i = 0; columns[i].name; i++)
        names[i] = columns[i].name;
    Candidate candidate = {.line = cursor.line};
    CsvHeader *header = &candidate.header;
    for (CsvCell cell = {0}; !cell.ends_row;) {
        cell = csv_next_cell(&cursor);
        const size_t position = ++header->most_cells;
        const int column =
            text_find_name(cell.text + (position == 1 && cell.text[0] == '#'), names);
        /* Rows must reach the last input or result column: a shorter one may have lost a cell. */
        if (column >= 0 || strncasecmp(cell.text, "out_", 4) == 0)
            header->least_cells = position;
        if (column >= 0 && !header->positions[column]) {
            header->positions[column] = position;
            candidate.found_count++;
        } else if (column >= 0 && !candidate.repeated_position) {
            candidate.repeated_position = position;
            candidate.repeated_column = column;
        }
    }
    header->body = cursor;
    return candidate;
}

static Candidate best_candidate(const char *text, const Column *columns)
{
    Candidate best = {.line = 1};
    for (const char *separator = ",;\t|"; *separator; separator++) {
        CsvCursor cursor = {text, 1, *separator};
        for (size_t row = 0; *cursor.at && row <= MAX_ROWS_ABOVE_HEADER; row++) {
            const Candidate candidate = read_candidate(cursor, columns);
            if (candidate.found_count > best.found_count)
                best = candidate;
            if (best.found_count == column_count(columns))
                return best;
            cursor = candidate.header.body;
        }
    }
    return best;
}

bool csv_find_header(const char *file, const char *text, const Column *columns, CsvHeader *header,
                     Error *err)
{
    const Candidate best = best_candidate(text, columns);
    *header = best.header;
    char missing[2048] = "";
    for (size_t i = 0; columns[i].name; i++)
        if (!header->positions[i])
            text_append(missing, sizeof missing, "%s%s", missing[0] ? ", " : "", columns[i].name);
    if (best.found_count == 0)
        return error_set(err, "%s:1: there is no header; it must name the columns %s", file,
                         missing);
    if (missing[0])
        return error_set(err, "%s:%zu: the header lacks the column%s %s", file, best.line,
                         strchr(missing, ',') ? "s" : "", missing);
    return !best.repeated_position ||
           error_set(err, "%s:%zu: column %zu (%s): column %zu has that name already", file,
                     best.line, best.repeated_position, columns[best.repeated_column].name,
                     header->positions[best.repeated_column]);
}

bool csv_repeats_header(CsvCursor cursor, const Column *columns, const CsvHeader *header)
{
    const Candidate row = read_candidate(cursor, columns);
    return memcmp(row.header.positions, header->positions, sizeof header->positions) == 0;
}
