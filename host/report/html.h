/* What our pages share. A page has no scripts, and loads nothing. */
#pragma once

#include "formats/image_write.h"
#include "report/cells.h"

/* Leaves the <style> element open, for the page's own rules. `title` is markup. */
void html_begin(FILE *out, const char *title);
void html_begin_body(FILE *out);
void html_end(FILE *out);

/* NULL gives an empty cell. */
void html_text_cell(FILE *out, const char *text);
/* A share as a percentage from 0 to 100, for a length in a drawing. */
Decimal html_percent(double share);
/* Writes the file as a data URI. */
void html_png_uri(FILE *out, const EncodedImage *png);
