/* A comparison as a table, as CSV and as a web page. */
#pragma once

#include "report/cells.h"
#include "report/compare/comparison.h"

void comparison_write_table(FILE *out, const Comparison *comparison);
void comparison_write_csv(FILE *out, const Comparison *comparison);
/* The page has no scripts, and loads nothing. */
void comparison_write_html(FILE *out, const Comparison *comparison);

/* With about four digits. */
Decimal format_ms(double ms);

typedef struct {
    char text[128];
} Phrase;

/* Such as "1.25x ±3.0%". It is empty where there is no ratio. */
Phrase format_ratio(Estimate ratio);
Phrase format_verdict(const ComparedCell *cell);
