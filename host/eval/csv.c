#include "eval/csv.h"

#include "base/memory.h"
#include "base/text.h"
#include "common/enums.h"
#include "eval/csv_header.h"
#include "scene/image.h"

#include <float.h>
#include <math.h>
#include <string.h>

static const char DIGITS[] = "0123456789";
static const char *const FLAG_NAMES[] = {"false", "true", "no", "yes", NULL};

typedef struct {
    size_t line, column; /* a line of 0 stands for no cell */
    char text[CSV_CELL_SIZE];
} SeenCell;

/* What a file has shown of its use of the point, or of the comma: whether it is surely a decimal
 * mark somewhere, and the first cell like "1,234", where it could be a thousands separator. */
typedef struct {
    bool is_decimal;
    SeenCell first_ambiguous;
} MarkUse;

typedef struct {
    const char *file;
    const Column *columns;
    CsvHeader header;
    CsvCursor cursor;
    MarkUse point, comma;
} Reader;

static bool cell_context(const Reader *reader, size_t line, size_t column, Error *err)
{
    return error_context(err, "%s:%zu: column %zu (%s)", reader->file, line,
                         reader->header.positions[column], reader->columns[column].name);
}

static bool could_group_thousands(const char *number, const char *mark)
{
    const char *digits = number + (*number == '-' || *number == '+');
    return *digits != '0' && mark > digits && mark - digits <= 3 && strlen(mark) == 4 &&
           strspn(mark + 1, DIGITS) == 3;
}

static bool read_number(Reader *reader, const SeenCell *cell, double *value, Error *err)
{
    char number[CSV_CELL_SIZE];
    memcpy(number, cell->text, sizeof number);
    char *mark = strpbrk(number, ".,");
    if (mark) {
        MarkUse *use = *mark == '.' ? &reader->point : &reader->comma;
        if (!could_group_thousands(number, mark))
            use->is_decimal = true;
        else if (!use->first_ambiguous.line)
            use->first_ambiguous = *cell;
        *mark = '.';
    }
    const char *end = text_parse_number(number, value);
    if (!end || *end)
        return error_set(err, "\"%s\" is not a number%s", cell->text,
                         end && strchr(".,' ", *end) && strspn(end + 1, DIGITS) > 0
                             ? "; leave out thousands separators"
                             : "");
    /* FLT_MAX printed with eight or nine digits reads back as a little more, hence the margin. */
    return fabs(*value) <= FLT_MAX * (1 + 0x1p-26) ||
           error_set(err, "%s is too large for a 32-bit float", cell->text);
}

static bool read_value(Reader *reader, const SeenCell *cell, double *value, Error *err)
{
    const ColumnKind kind = reader->columns[cell->column].kind;
    const char *text = cell->text;
    if (!text[0])
        return error_set(err, "the cell is empty");
    if (kind == COLUMN_ENCODING) {
        *value = text_find_name(text, LIGHTMAP_ENCODING_NAMES);
        return *value >= 0 || error_set(err, "\"%s\" is not hdr, rgbm or dldr", text);
    }
    const int word = kind == COLUMN_FLAG ? text_find_name(text, FLAG_NAMES) : -1;
    if (word >= 0)
        *value = word % 2;
    else if (!read_number(reader, cell, value, err))
        return false;
    if (kind == COLUMN_FLAG && *value != 0 && *value != 1)
        return error_set(err, "%s is neither 0 nor 1", text);
    if (kind == COLUMN_CHANNEL &&
        (*value != floor(*value) || *value < NO_CHANNEL || *value >= MASK_CHANNEL_COUNT))
        return error_set(err, "%s is not a channel from 0 to 3, or -1 for none", text);
    return true;
}

/* "#N/A" is a spreadsheet's error value and "#2" may label a row, so a comment needs the space. */
static bool holds_no_data(CsvCursor cursor)
{
    if (strncmp(cursor.at, "# ", 2) == 0)
        return true;
    CsvCell cell = csv_next_cell(&cursor);
    while (!cell.ends_row && !cell.text[0])
        cell = csv_next_cell(&cursor);
    return !cell.text[0] && !cell.lacks_closing_quote;
}

static bool check_cell_count(const Reader *reader, Error *err)
{
    CsvCursor cursor = reader->cursor;
    const size_t line = cursor.line;
    const CsvHeader *header = &reader->header;
    size_t count = 0, last_filled = 0;
    for (CsvCell cell = {0}; !cell.ends_row;) {
        cell = csv_next_cell(&cursor);
        count++;
        last_filled = cell.text[0] ? count : last_filled;
        if (cell.lacks_closing_quote)
            return error_set(err, "%s:%zu: column %zu: the quote is never closed", reader->file,
                             line, count);
    }
    const bool too_many = last_filled > header->most_cells;
    return (count >= header->least_cells && !too_many) ||
           error_set(err, "%s:%zu: column %zu: the row has %zu cell%s but the header has %zu%s",
                     reader->file, line, (too_many ? header->most_cells : count) + 1, count,
                     count == 1 ? "" : "s", header->most_cells,
                     too_many && cursor.separator == ','
                         ? "; with decimal commas, separate the cells by semicolons"
                         : "");
}

static bool read_row(Reader *reader, float *values, Error *err)
{
    if (!check_cell_count(reader, err))
        return false;
    CsvCell cell = {0};
    for (size_t position = 1; !cell.ends_row; position++) {
        SeenCell seen = {.line = reader->cursor.line};
        cell = csv_next_cell(&reader->cursor);
        while (reader->columns[seen.column].name &&
               reader->header.positions[seen.column] != position)
            seen.column++;
        if (!reader->columns[seen.column].name)
            continue;
        memcpy(seen.text, cell.text, sizeof seen.text);
        double value;
        if (!read_value(reader, &seen, &value, err))
            return cell_context(reader, seen.line, seen.column, err);
        values[seen.column] = (float)value;
    }
    return true;
}

/* The rest of the file decides what "1,234" and "1.234" mean. Where it cannot, that is an error. */
static bool check_decimal_marks(const Reader *reader, Error *err)
{
    const MarkUse *point = &reader->point, *comma = &reader->comma;
    const bool comma_is_decimal = !point->is_decimal && !point->first_ambiguous.line &&
                                  (comma->is_decimal || reader->cursor.separator == ';');
    const SeenCell *ambiguous =
        comma->first_ambiguous.line && !comma_is_decimal   ? &comma->first_ambiguous
        : point->first_ambiguous.line && comma->is_decimal ? &point->first_ambiguous
                                                           : NULL;
    if (!ambiguous)
        return true;
    error_set(err,
              "\"%s\" may hold a decimal mark or a thousands separator; use one decimal mark "
              "throughout, and no thousands separators",
              ambiguous->text);
    return cell_context(reader, ambiguous->line, ambiguous->column, err);
}

static bool read_rows(Reader *reader, Table *table, Error *err)
{
    size_t capacity = 0;
    for (reader->cursor = reader->header.body; *reader->cursor.at;) {
        const CsvCursor start = reader->cursor;
        const bool holds_data = !holds_no_data(start);
        if (!RESERVE(table->values, capacity, (table->row_count + 1) * table->column_count, err))
            return error_context(err, "%s", reader->file);
        if (holds_data && read_row(reader, table_row(table, table->row_count), err))
            table->row_count++;
        else if (!holds_data || csv_repeats_header(start, reader->columns, &reader->header))
            reader->cursor = csv_after_row(start);
        else
            return false;
    }
    return check_decimal_marks(reader, err);
}

bool csv_parse(const char *file, Bytes *text, const Column *columns, Table *table, Error *err)
{
    *table = (Table){.column_count = column_count(columns)};
    if (!text_decode(file, text, err))
        return false;
    const char *characters = (const char *)text->data;
    if (strlen(characters) != text->size)
        return error_set(err, "%s: byte %zu is a zero, so this is not text; save the sheet as CSV",
                         file, strlen(characters));
    Reader reader = {.file = file, .columns = columns};
    if (csv_find_header(file, characters, columns, &reader.header, err) &&
        read_rows(&reader, table, err))
        return true;
    table_free(table);
    return false;
}

bool csv_read(const char *path, const Column *columns, Table *table, Error *err)
{
    *table = (Table){0};
    Bytes text;
    const bool ok =
        file_read(path, MAX_CSV_BYTES, &text, err) && csv_parse(path, &text, columns, table, err);
    free(text.data);
    return ok;
}

void csv_write(FILE *out, const Column *columns, const Table *table)
{
    const size_t last = table->column_count - 1;
    for (size_t column = 0; column <= last; column++)
        fprintf(out, "%s%c", columns[column].name, column < last ? ',' : '\n');
    for (size_t row = 0; row < table->row_count; row++)
        for (size_t column = 0; column <= last; column++) {
            char number[NUMBER_TEXT_SIZE];
            text_format_number(table_row(table, row)[column], FLT_DECIMAL_DIG, number);
            fprintf(out, "%s%c", number, column < last ? ',' : '\n');
        }
}
