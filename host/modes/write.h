/* A study as a table, a report, a contact sheet and a web page. */
#pragma once

#include "base/json_writer.h"
#include "modes/study.h"
#include "report/cells.h"

void study_write_table(FILE *out, const Study *study);
/* Adds members to a report's open context. */
void study_write_context(JsonWriter *writer, const Study *study);
bool study_save_sheet(const Study *study, const char *path, Error *err);
bool study_save_page(const Study *study, const char *path, Error *err);

/* The figures that all of them show, in words that are the same in each. */
typedef enum {
    FIGURE_ERROR,
    FIGURE_FRAME,
    FIGURE_STILL_FRAME,
    FIGURE_MEMORY,
    FIGURE_BAKED,
    FIGURE_BAKE_TIME,
    FIGURE_COUNT
} Figure;

typedef struct {
    char text[256];
} Words;

extern const char *const FIGURE_TITLES[FIGURE_COUNT];
/* NaN where it was not measured. */
double figure_value(const ModeResult *result, Figure figure);
Words figure_words(const ModeResult *result, Figure figure);

/* Sentences. The last two are empty where there is nothing to say. */
Words study_reason(const Study *study);
Words study_alternative(const Study *study);
Words study_bake_note(const Study *study);
/* Such as "64 samples, noise 0.8%". */
Words study_trace_words(const Study *study);
/* The titles of the modes in which a light fell back. */
Words study_fallback_modes(const Study *study, size_t light);
