/* Text as people save and type it. Nothing here depends on the locale. */
#pragma once

#include "base/file.h"

#include <locale.h>

/* Turns UTF-16 and UTF-32 into UTF-8 and drops a byte-order mark. Other bytes stay as they are. */
bool text_decode(const char *file, Bytes *text, Error *err);
/* file_read, then text_decode. */
bool text_read(const char *path, size_t size_limit, Bytes *out, Error *err);

/* Writes one to four bytes and returns their number. */
size_t utf8_encode(uint32_t code_point, char *out);
/* The bytes in the character at `text`, or 0 if they are not UTF-8. */
size_t utf8_length(const char *text);

/* Gives this thread the "C" locale. Returns the one to go back to with uselocale. */
locale_t text_use_plain_locale(void);

/* Reads a decimal number, which may overflow to infinity. Returns its end, or NULL for none. */
const char *text_parse_number(const char *text, double *out);

enum { NUMBER_TEXT_SIZE = 32 };
/* As "%.*g", always with a decimal point. */
void text_format_number(double value, int digits, char text[NUMBER_TEXT_SIZE]);

/* Lists of names end in NULL. Case, spaces, hyphens and underscores are ignored, so "Distance
 * Shadowmask" finds "distance_shadowmask". Returns -1 for no match. */
int text_find_name(const char *text, const char *const *names);
/* The name that the fewest typing mistakes turn into `text`; NULL for an empty list. */
const char *text_nearest_name(const char *text, const char *const *names);
/* Whether the mistakes between them are few enough to be a slip. */
bool text_misspells(const char *text, const char *name);

typedef struct {
    char text[256];
} NameHint;

/* The end of a message about an unknown name: a question after a slip, else a plain statement of
 * the nearest name. The list must not be empty. */
NameHint text_name_hint(const char *text, const char *const *names);
