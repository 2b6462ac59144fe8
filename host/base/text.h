/* Text as people save and type it. Nothing here depends on the locale. */
#pragma once

#include "base/file.h"

#include <locale.h>

/* Turns UTF-16 and UTF-32 into UTF-8 and drops a byte-order mark. Other bytes stay as they are. */
bool text_decode(const char *file, Bytes *text, Error *err);
/* file_read, then text_decode. */
bool text_read(const char *path, size_t size_limit, Bytes *out, Error *err);

/* False for half of a surrogate pair, and past the end of Unicode. */
bool unicode_is_character(uint32_t code_point);
/* The code point of a surrogate pair, or 0 if the two units are not one. */
uint32_t utf16_join(uint32_t first, uint32_t second);
/* Writes one to four bytes and returns their number. */
size_t utf8_encode(uint32_t code_point, char *out);
/* The bytes in the character at `text`, or 0 if they are not UTF-8. */
size_t utf8_length(const char *text);

/* Gives this thread the "C" locale. Returns the one to go back to with uselocale. */
locale_t text_use_plain_locale(void);

/* Reads a decimal number, which may overflow to infinity. Returns its end, or NULL for none. */
const char *text_parse_number(const char *text, double *out);

/* Whether it is one or more digits and nothing else. */
bool text_is_digits(const char *text);

enum { NUMBER_TEXT_SIZE = 32 };
/* As "%.*g", always with a decimal point. */
void text_format_number(double value, int digits, char text[NUMBER_TEXT_SIZE]);

/* Adds to the text in a buffer of `size` bytes. What does not fit is left out. */
void text_append(char *text, size_t size, const char *format, ...) PRINTF_LIKE(3);

/* Whether they are equal. Either may be NULL. */
bool text_same(const char *a, const char *b);

/* Lists of names end in NULL. Case, spaces, hyphens and underscores are ignored, so "Distance
 * Shadowmask" finds "distance_shadowmask". Returns -1 for no match. */
int text_find_name(const char *text, const char *const *names);

/* The first of the offered names with the least edit distance from `typed`. */
typedef struct {
    const char *typed; /* set this in a zeroed one */
    const char *name;  /* NULL until one is offered */
    size_t distance;
    bool is_typo; /* the distance is small enough that this name was probably meant */
} NearestName;

void nearest_name_offer(NearestName *nearest, const char *name);
NearestName text_nearest_name(const char *typed, const char *const *names);

typedef struct {
    char text[384];
} NameHint;

/* Both give the end of a message about an unknown name: "did you mean" after a typo, else a plain
 * statement of the nearest name. */
NameHint nearest_name_hint(NearestName nearest);
NameHint text_name_hint(const char *typed, const char *const *names);

/* Adds "The choices are a, b" to the message. A long list is cut short. */
void text_append_choices(const char *const *names, Error *err);
