/* What cJSON lacks: lenient syntax, strict checks, and lines and columns. `source` is UTF-8 and
 * ends in a zero. */
#pragma once

#include "base/json.h"

/* Turns what people write into the strict JSON that cJSON reads. It checks the limits and all that
 * cJSON would let through, but not the grammar. The caller frees out->data, even on failure. */
bool json_make_strict(const char *file, Bytes source, Bytes *out, size_t *value_count, Error *err);

/* Sets the line and column of each value of a valid text, in the text's order. */
void json_locate_values(Bytes source, Json *values);

/* Says where and why the text is not valid, which cJSON does not. Leaves `err` alone if it is. */
void json_locate_fault(const char *file, Bytes source, Error *err);
