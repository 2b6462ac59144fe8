#include "report/cells.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

static bool is_printable(const char *text, size_t length)
{
    const uint8_t *bytes = (const uint8_t *)text;
    uint32_t code = length == 1 ? bytes[0] : bytes[0] & (0x7fu >> length);
    for (size_t i = 1; i < length; i++)
        code = code << 6 | (bytes[i] & 0x3fu);
    const bool is_control = code < ' ' || (code >= 0x7f && code < 0xa0);
    const bool reorders = (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
    return length > 0 && !is_control && !reorders;
}

/* Each character of `special` is written as the escape at the same index. */
static void write_escaped(FILE *out, const char *text, const char *special,
                          const char *const *escapes)
{
    while (*text) {
        const size_t length = utf8_length(text);
        const char *found = strchr(special, *text);
        if (found)
            fputs(escapes[found - special], out);
        else if (is_printable(text, length))
            fwrite(text, 1, length, out);
        else
            fputc('?', out);
        text += length ? length : 1;
    }
}

void write_line_text(FILE *out, const char *text)
{
    write_escaped(out, text, "\n", (const char *const[]){" "});
}

int line_text_width(const char *text)
{
    int width = 0;
    for (; *text; width++)
        text += utf8_length(text) ? utf8_length(text) : 1;
    return width;
}

void write_plain_text(FILE *out, const char *text)
{
    while (*text) {
        const size_t length = utf8_length(text);
        if (length == 0 || *text == '\n' || *text == '\t')
            fputc(*text, out);
        else if (is_printable(text, length))
            fwrite(text, 1, length, out);
        else
            fputc('?', out);
        text += length ? length : 1;
    }
}

void write_csv_text(FILE *out, const char *text)
{
    const char first = text[strspn(text, " \n")];
    fputs(first && strchr("=+-@", first) ? "\"'" : "\"", out);
    write_escaped(out, text, "\"\n", (const char *const[]){"\"\"", " "});
    fputc('"', out);
}

void write_html_text(FILE *out, const char *text)
{
    write_escaped(out, text, "&<>\"'\n",
                  (const char *const[]){"&amp;", "&lt;", "&gt;", "&quot;", "&#39;", " "});
}

Decimal decimal(double value, int places)
{
    Decimal number = {""};
    if (isnan(value))
        return number;
    if (fabs(value) >= 1e15) {
        text_format_number(value, 6, number.text);
        return number;
    }
    snprintf(number.text, sizeof number.text, "%.*f", places, value);
    /* The locale's mark may be a comma, or several bytes. */
    char *mark = number.text + strspn(number.text, "-0123456789");
    if (places > 0) {
        memmove(mark + 1, mark + strlen(mark) - places, (size_t)places + 1);
        *mark = '.';
    }
    return number;
}
