#include "report/compare/write.h"

enum { WIDEST_NAME = 48 };

static void write_legend(FILE *out, const Comparison *comparison)
{
    for (size_t i = 0; i < comparison->column_count; i++) {
        const ComparedColumn *column = &comparison->columns[i];
        fprintf(out, "#%zu ", i + 1);
        write_line_text(out, column->series->path);
        fputs(*series_device(column->series) ? ": " : "", out);
        write_line_text(out, series_device(column->series));
        if (i > 0)
            fprintf(out, " (against #%zu)", column->baseline + 1);
        fputc('\n', out);
    }
}

static void write_cell(FILE *out, size_t column, const ComparedCell *cell)
{
    const Phrase ratio = format_ratio(cell->ratio);
    fprintf(out, "  #%-3zu%12s", column + 1,
            isnan(cell_ms(cell)) ? "-" : format_ms(cell_ms(cell)).text);
    if (cell->verdict != VERDICT_NONE)
        fprintf(out, "%*s%s  %s", (int)fmax(18 - line_text_width(ratio.text), 1), "", ratio.text,
                format_verdict(cell).text);
    if (cell->verdict == VERDICT_FAILED) {
        fputs(": ", out);
        write_line_text(out, cell->row->failure);
    }
    fputc('\n', out);
}

void comparison_write_table(FILE *out, const Comparison *comparison)
{
    int width = line_text_width("benchmark");
    for (size_t row = 0; row < comparison->row_count; row++)
        width = (int)fmax(width, fmin(line_text_width(comparison->names[row]), WIDEST_NAME));
    write_legend(out, comparison);
    fprintf(out, "\n%-*s  %-4s%12s%18s\n", width, "benchmark", "run", "ms", "time ratio");
    for (size_t row = 0; row < comparison->row_count; row++)
        for (size_t column = 0; column < comparison->column_count; column++) {
            const char *name = column == 0 ? comparison->names[row] : "";
            write_line_text(out, name);
            fprintf(out, "%*s", (int)fmax(width - line_text_width(name), 0), "");
            write_cell(out, column, comparison_cell(comparison, row, column));
        }
}
