/* Escapes untrusted text for terminals, CSV and HTML, and formats numbers whatever the locale. */
#pragma once

#include <stdio.h>

/* Control characters, marks that reorder text and bytes that are not UTF-8 become "?". */
void write_line_text(FILE *out, const char *text);
/* The number of characters that write_line_text writes. */
int line_text_width(const char *text);

/* For a message on a terminal: as write_line_text, but line breaks, tabs and bytes that are not
 * UTF-8 stay, since a path may have them. */
void write_plain_text(FILE *out, const char *text);

/* A quoted cell. One that a spreadsheet would take for a formula starts with an apostrophe. */
void write_csv_text(FILE *out, const char *text);

/* Safe in an element and in a quoted attribute. */
void write_html_text(FILE *out, const char *text);

typedef struct {
    char text[48];
} Decimal;

/* With a point and `places` digits after it, up to 9. It is empty for NaN. */
Decimal decimal(double value, int places);
