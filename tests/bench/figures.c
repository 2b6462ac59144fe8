#include "bench/figures.h"

#include "base/json_writer.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>

void figures_add(Figures *figures, const char *name, double first, double second, const char *unit,
                 const char *note_format, ...)
{
    assert(figures->count < MAX_FIGURES);
    Figure *row = &figures->rows[figures->count++];
    *row = (Figure){.first = first, .second = second, .unit = unit};
    snprintf(row->name, sizeof row->name, "%s", name);
    va_list values;
    va_start(values, note_format);
    vsnprintf(row->note, sizeof row->note, note_format, values);
    va_end(values);
}

void figures_print(const Figures *figures)
{
    if (figures->count == 0)
        return;
    printf("\n%-17s %13s %13s %8s\n", "name", figures->columns[0], figures->columns[1],
           figures->columns[2]);
    for (const Figure *row = figures->rows; row < figures->rows + figures->count; row++) {
        if (isnan(row->first))
            printf("%-17s %13s %10.1f %-2s %8s", row->name, "", row->second, row->unit, "");
        else
            printf("%-17s %10.1f %-2s %10.1f %-2s %7.2fx", row->name, row->first, row->unit,
                   row->second, row->unit, row->second / row->first);
        printf("  %s\n", row->note);
    }
}

bool figures_save(const Figures *figures, const char *path, Error *err)
{
    JsonWriter writer = {0};
    json_begin_array(&writer, NULL);
    for (const Figure *row = figures->rows; row < figures->rows + figures->count; row++) {
        json_begin_object(&writer, NULL);
        json_write_text(&writer, "name", row->name);
        json_write_float(&writer, figures->columns[0], (float)row->first);
        json_write_float(&writer, figures->columns[1], (float)row->second);
        json_write_float(&writer, figures->columns[2], (float)(row->second / row->first));
        json_write_text(&writer, "unit", row->unit);
        json_write_text(&writer, "note", row->note);
        json_end_object(&writer);
    }
    json_end_array(&writer);
    return json_writer_save(&writer, path, err);
}
