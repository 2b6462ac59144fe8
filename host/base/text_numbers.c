#include "base/text.h"

#include "base/memory.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

static locale_t plain_locale;
static void create_plain_locale(void) { plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0); }

locale_t text_use_plain_locale(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, create_plain_locale);
    return uselocale(plain_locale);
}

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool text_is_digits(const char *text) { return text[0] && !text[strspn(text, "0123456789")]; }

const char *text_parse_number(const char *text, double *out)
{
    static const double POWERS[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const char *at = text + (*text == '-' || *text == '+');
    double whole = 0;
    size_t digits = 0, decimals = 0;
    for (; is_digit(*at); at++, digits++)
        whole = whole * 10 + (*at - '0');
    if (*at == '.')
        for (at++; is_digit(*at); at++, digits++, decimals++)
            whole = whole * 10 + (*at - '0');
    if (digits == 0)
        return NULL;
    /* Both operands are exact, so the quotient is rounded correctly, and far sooner. */
    if (digits < COUNT_OF(POWERS) && *at != 'e' && *at != 'E') {
        *out = (*text == '-' ? -whole : whole) / POWERS[decimals];
        return at;
    }
    char *end;
    const locale_t previous = text_use_plain_locale();
    *out = strtod(text, &end);
    uselocale(previous);
    return end;
}

void text_format_number(double value, int digits, char text[NUMBER_TEXT_SIZE])
{
    const locale_t previous = text_use_plain_locale();
    snprintf(text, NUMBER_TEXT_SIZE, "%.*g", digits, value);
    uselocale(previous);
}
