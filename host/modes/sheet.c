/* The contact sheet: the path trace and each mode along the top, and error maps below. */
#include "base/memory.h"
#include "formats/image_write.h"
#include "modes/canvas.h"
#include "modes/error_map.h"
#include "modes/write.h"

#include <string.h>

enum { PANEL_SIDE = 432, GAP = 16, LINE = LETTER_HEIGHT + 8, CAPTION_LINES = 3, SCALE_LINES = 5 };

static const uint8_t PAPER[] = {24, 24, 26, 255}, INK[] = {240, 240, 240, 255},
                     FAINT[] = {170, 170, 176, 255}, CHOSEN[] = {110, 220, 140, 255};

typedef struct {
    Image canvas;
    size_t picture_width, picture_height;
    size_t pictures_top, maps_top;
} ContactSheet;

static size_t column_left(size_t column) { return GAP + column * (PANEL_SIDE + GAP); }

static void put_line(ContactSheet *sheet, size_t column, size_t line, const char *text,
                     const uint8_t *color)
{
    canvas_text(&sheet->canvas, column_left(column), GAP + line * LINE, text, color);
}

static void put_picture(ContactSheet *sheet, size_t column, size_t top, const Image *picture)
{
    const Area area = {column_left(column), top, sheet->picture_width, sheet->picture_height};
    canvas_picture(&sheet->canvas, area, picture);
}

static void put_figures(ContactSheet *sheet, size_t column, size_t line, const ModeResult *result,
                        Figure first, Figure second)
{
    char text[2 * sizeof(Words) + 64];
    snprintf(text, sizeof text, "%s %s, %s %s", FIGURE_TITLES[first],
             figure_words(result, first).text, FIGURE_TITLES[second],
             figure_words(result, second).text);
    put_line(sheet, column, line, text, FAINT);
}

static void put_mode(ContactSheet *sheet, const Study *study, MixedMode mode)
{
    const ModeResult *result = &study->modes[mode];
    const bool is_chosen = mode == study_choice(study);
    const size_t column = 1 + (size_t)mode;
    char title[64];
    snprintf(title, sizeof title, "%s%s", MODE_TITLES[mode], is_chosen ? ": use this" : "");
    put_line(sheet, column, 0, title, is_chosen ? CHOSEN : INK);
    put_figures(sheet, column, 1, result, FIGURE_ERROR, FIGURE_FRAME);
    put_figures(sheet, column, 2, result, FIGURE_MEMORY, FIGURE_BAKE_TIME);
    put_picture(sheet, column, sheet->pictures_top, &result->picture);
    put_picture(sheet, column, sheet->maps_top, &result->error_map);
}

static void put_scale(ContactSheet *sheet)
{
    static const char BRIGHT[] = "too bright";
    Image *canvas = &sheet->canvas;
    const size_t top = sheet->maps_top + 2 * LINE;
    canvas_text(canvas, GAP, sheet->maps_top, "Error, as a share of the mean", INK);
    canvas_text(canvas, GAP, top - LINE, "too dark", FAINT);
    canvas_text(canvas, GAP + PANEL_SIDE - strlen(BRIGHT) * LETTER_WIDTH, top - LINE, BRIGHT,
                FAINT);
    for (size_t x = 0; x < PANEL_SIDE; x++) {
        uint8_t color[4];
        error_scale_color(2.0f * (float)x / (PANEL_SIDE - 1) - 1.0f, color);
        canvas_fill(canvas, (Area){GAP + x, top, 1, LINE}, color);
    }
    for (size_t i = 0; i < ERROR_SCALE_LABEL_COUNT; i++) {
        const size_t width = strlen(ERROR_SCALE_LABELS[i]) * LETTER_WIDTH;
        const size_t tick = i * (PANEL_SIDE - 2) / (ERROR_SCALE_LABEL_COUNT - 1);
        const size_t left = min_size(max_size(tick, width / 2) - width / 2, PANEL_SIDE - width);
        canvas_fill(canvas, (Area){GAP + tick, top + LINE, 2, LINE / 4}, FAINT);
        canvas_text(canvas, GAP + left, top + 3 * LINE / 2, ERROR_SCALE_LABELS[i], FAINT);
    }
}

bool study_save_sheet(const Study *study, const char *path, Error *err)
{
    const Image *reference = &study->reference;
    const size_t longer = max_size(reference->width, reference->height);
    ContactSheet sheet = {.picture_width = divide_up((size_t)PANEL_SIDE * reference->width, longer),
                          .picture_height =
                              divide_up((size_t)PANEL_SIDE * reference->height, longer),
                          .pictures_top = GAP + CAPTION_LINES * LINE};
    sheet.maps_top = sheet.pictures_top + sheet.picture_height + GAP;
    Image *canvas = &sheet.canvas;
    canvas->width = (uint32_t)column_left(1 + MODE_COUNT);
    canvas->height =
        (uint32_t)(sheet.maps_top + max_size(sheet.picture_height, SCALE_LINES * LINE) + GAP);
    if (!ALLOCATE(canvas->rgba, (size_t)4 * canvas->width * canvas->height, err))
        return false;
    canvas_fill(canvas, (Area){0, 0, canvas->width, canvas->height}, PAPER);
    put_line(&sheet, 0, 0, "Path trace", INK);
    put_line(&sheet, 0, 1, study_trace_words(study).text, FAINT);
    put_picture(&sheet, 0, sheet.pictures_top, reference);
    put_scale(&sheet);
    for (int mode = 0; mode < MODE_COUNT; mode++)
        put_mode(&sheet, study, (MixedMode)mode);
    const bool ok = image_write_png(path, canvas, false, err);
    free(canvas->rgba);
    return ok;
}
