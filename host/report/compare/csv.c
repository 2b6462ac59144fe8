#include "report/compare/write.h"

#include "base/memory.h"

static void write_csv_cell(FILE *out, const Comparison *comparison, size_t row, size_t index)
{
    const ComparedColumn *column = &comparison->columns[index];
    const ComparedCell *cell = comparison_cell(comparison, row, index);
    const char *texts[] = {comparison->names[row], column->series->path,
                           series_device(column->series), VERDICT_NAMES[cell->verdict],
                           cell->verdict == VERDICT_FAILED ? cell->row->failure : ""};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        write_csv_text(out, texts[i]);
        fputc(',', out);
    }
    fprintf(out, "%zu,%zu,%s,%s,%s,%d\n", index + 1, column->baseline + 1,
            decimal(cell_ms(cell), 9).text, decimal(cell->ratio.value, 6).text,
            decimal(cell->ratio.noise, 4).text, cell->is_regression);
}

void comparison_write_csv(FILE *out, const Comparison *comparison)
{
    fputs("name,file,device,verdict,error_message,run,baseline_run,real_time_ms,ratio,noise,"
          "regression\n",
          out);
    for (size_t row = 0; row < comparison->row_count; row++)
        for (size_t column = 0; column < comparison->column_count; column++)
            write_csv_cell(out, comparison, row, column);
}
