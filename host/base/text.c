#include "base/text.h"

#include "base/memory.h"
#include "base/vector.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    size_t unit_size;
    bool big_endian;
} Encoding;

/* Without a mark, the zero bytes of a first ASCII character give the encoding away. */
static Encoding detect_encoding(const Bytes *text)
{
    const uint8_t *b = text->data;
    if (text->size >= 4 && b[2] == 0 && b[3] == 0 && b[0] != 0 && (b[1] == 0 || b[1] == 0xfe))
        return (Encoding){4, false};
    if (text->size >= 4 && b[0] == 0 && b[1] == 0 && b[3] != 0 && (b[2] == 0 || b[2] == 0xfe))
        return (Encoding){4, true};
    if (text->size >= 2 && ((b[0] == 0xff && b[1] == 0xfe) || (b[0] != 0 && b[1] == 0)))
        return (Encoding){2, false};
    if (text->size >= 2 && ((b[0] == 0xfe && b[1] == 0xff) || (b[0] == 0 && b[1] != 0)))
        return (Encoding){2, true};
    return (Encoding){1, false};
}

static uint32_t unit_at(const Bytes *text, Encoding encoding, size_t offset)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.unit_size && offset + i < text->size; i++)
        unit |= (uint32_t)text->data[offset + i]
                << 8 * (encoding.big_endian ? encoding.unit_size - 1 - i : i);
    return unit;
}

static bool transcode(const char *file, Bytes *text, Encoding encoding, Error *err)
{
    Bytes utf8 = {0};
    if (!ALLOCATE(utf8.data, text->size / 2 * 3 + 5, err))
        return error_context(err, "%s", file);
    for (size_t offset = 0; offset < text->size; offset += encoding.unit_size) {
        uint32_t code = unit_at(text, encoding, offset);
        const uint32_t next = unit_at(text, encoding, offset + encoding.unit_size);
        if (code >> 10 == 0x36 && next >> 10 == 0x37) {
            code = 0x10000 + ((code & 0x3ff) << 10) + (next & 0x3ff);
            offset += encoding.unit_size;
        }
        if (code > 0x10ffff || code >> 11 == 0x1b || offset + encoding.unit_size > text->size) {
            free(utf8.data);
            return error_set(err, "%s: byte %zu is not valid UTF-%zu; save the file as UTF-8", file,
                             offset, encoding.unit_size * 8);
        }
        utf8.size += utf8_encode(code, (char *)utf8.data + utf8.size);
    }
    free(text->data);
    *text = utf8;
    return true;
}

bool text_decode(const char *file, Bytes *text, Error *err)
{
    const Encoding encoding = detect_encoding(text);
    if (encoding.unit_size > 1 && !transcode(file, text, encoding, err))
        return false;
    while (text->size >= 3 && memcmp(text->data, "\xef\xbb\xbf", 3) == 0) {
        text->size -= 3;
        memmove(text->data, text->data + 3, text->size + 1);
    }
    return true;
}

bool text_read(const char *path, size_t size_limit, Bytes *out, Error *err)
{
    if (file_read(path, size_limit, out, err) && text_decode(path, out, err))
        return true;
    free(out->data);
    *out = (Bytes){0};
    return false;
}

size_t utf8_encode(uint32_t code_point, char *out)
{
    static const uint8_t LEAD[] = {0, 0, 0xc0, 0xe0, 0xf0};
    const size_t length = 1 + (code_point >= 0x80) + (code_point >= 0x800) + (code_point > 0xffff);
    for (size_t i = length - 1; i > 0; i--, code_point >>= 6)
        out[i] = (char)(0x80 | (code_point & 0x3f));
    out[0] = (char)(LEAD[length] | code_point);
    return length;
}

size_t utf8_length(const char *text)
{
    static const uint32_t SMALLEST[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
        return 0;
    const size_t length = 2 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    uint32_t code = bytes[0] & (0x7fu >> length);
    for (size_t i = 1; i < length; i++) {
        if (bytes[i] >> 6 != 2)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fu);
    }
    return code >= SMALLEST[length] && code <= 0x10ffff && code >> 11 != 0x1b ? length : 0;
}

static locale_t plain_locale;
static void create_plain_locale(void) { plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0); }

locale_t text_use_plain_locale(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, create_plain_locale);
    return uselocale(plain_locale);
}

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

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

enum { FOLDED_SIZE = 64 };

static size_t fold_name(const char *name, char folded[FOLDED_SIZE])
{
    size_t length = 0;
    for (; *name && length + 1 < FOLDED_SIZE; name++)
        if (!strchr(" \t_-", *name))
            folded[length++] = (char)(*name >= 'A' && *name <= 'Z' ? *name - 'A' + 'a' : *name);
    folded[length] = '\0';
    return length;
}

int text_find_name(const char *text, const char *const *names)
{
    char wanted[FOLDED_SIZE], name[FOLDED_SIZE];
    fold_name(text, wanted);
    for (int i = 0; names[i]; i++) {
        fold_name(names[i], name);
        if (strcmp(name, wanted) == 0)
            return i;
    }
    return -1;
}

/* Edit distance in which swapping two neighbours is one mistake. */
static size_t typing_mistakes(const char *first, const char *second)
{
    char a[FOLDED_SIZE], b[FOLDED_SIZE];
    const size_t rows = fold_name(first, a), columns = fold_name(second, b);
    uint8_t cost[FOLDED_SIZE][FOLDED_SIZE] = {{0}};
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0)
                best = min_size(min_size(cost[i - 1][j], cost[i][j - 1]) + 1,
                                cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = min_size(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = (uint8_t)best;
        }
    /* Part of a longer name, such as "distance" of "shadow_distance" or "pos" of "position", is a
     * near miss too. */
    if (rows == 3 && strncmp(a, b, rows) == 0)
        return min_size(cost[rows][columns], 1);
    const bool contained = min_size(rows, columns) >= 4 && (strstr(a, b) || strstr(b, a));
    return contained ? min_size(cost[rows][columns], 2) : cost[rows][columns];
}

const char *text_nearest_name(const char *text, const char *const *names)
{
    const char *nearest = NULL;
    size_t fewest = SIZE_MAX;
    for (; *names; names++) {
        const size_t mistakes = typing_mistakes(text, *names);
        if (mistakes < fewest) {
            fewest = mistakes;
            nearest = *names;
        }
    }
    return nearest;
}

bool text_misspells(const char *text, const char *name)
{
    const size_t longer = min_size(max_size(strlen(text), strlen(name)), FOLDED_SIZE);
    return typing_mistakes(text, name) <= max_size(longer / 3, 1);
}

NameHint text_name_hint(const char *text, const char *const *names)
{
    const char *nearest = text_nearest_name(text, names);
    const bool is_slip = text_misspells(text, nearest);
    NameHint hint;
    snprintf(hint.text, sizeof hint.text, "%s \"%.200s\"%c",
             is_slip ? "did you mean" : "the nearest valid name is", nearest, is_slip ? '?' : '.');
    return hint;
}
