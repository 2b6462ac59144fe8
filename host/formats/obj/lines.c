#include "formats/obj/lines.h"

#include "base/text.h"
#include "formats/limits.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool is_blank(char c) { return c == ' ' || c == '\t'; }

static char *after_blanks(char *text)
{
    while (is_blank(*text))
        text++;
    return text;
}

static char *word_end(char *text)
{
    while (*text && !is_blank(*text))
        text++;
    return text;
}

bool lines_open(const char *path, Lines *out, Error *err)
{
    *out = (Lines){.path = path, .next_line = 1};
    if (!text_read(path, MAX_MODEL_FILE_BYTES, &out->text, err))
        return false;
    out->next = (char *)out->text.data;
    size_t size = out->text.size;
    while (size > 0 && out->next[size - 1] == '\0')
        size--;
    return strlen(out->next) == size ||
           error_set(err, "%s: not a text file: byte %zu is zero", path, strlen(out->next));
}

void lines_close(Lines *lines)
{
    free(lines->text.data);
    *lines = (Lines){0};
}

/* A backslash at the end of a line joins the next to it. */
static void cut_statement(Lines *lines)
{
    char *start = after_blanks(lines->next), *end = start;
    lines->line = lines->next_line;
    for (;;) {
        end += strcspn(end, "\r\n");
        const size_t break_size = end[0] == '\r' && end[1] == '\n' ? 2 : end[0] != '\0';
        lines->next = end + break_size;
        lines->next_line++;
        if (break_size == 0 || end == start || end[-1] != '\\' || *start == '#')
            break;
        memset(end - 1, ' ', break_size + 1);
    }
    while (end > start && is_blank(end[-1]))
        end--;
    *end = '\0';
    lines->at = after_blanks(start);
}

const char *lines_next(Lines *lines)
{
    while (*lines->next) {
        cut_statement(lines);
        if (!lines_at_end(lines))
            return lines_word(lines);
    }
    return NULL;
}

bool lines_at_end(const Lines *lines) { return *lines->at == '\0' || *lines->at == '#'; }

char *lines_word(Lines *lines)
{
    char *word = lines->at, *end = word_end(word);
    lines->at = after_blanks(end);
    *end = '\0';
    return word;
}

char *lines_rest(Lines *lines)
{
    char *rest = lines->at, *end = strstr(rest, " # ");
    lines->at += strlen(rest);
    while (end && end > rest && is_blank(end[-1]))
        end--;
    if (end)
        *end = '\0';
    return rest;
}

char *unquoted(char *name)
{
    const size_t length = strlen(name);
    if (length < 2 || name[0] != '"' || name[length - 1] != '"')
        return name;
    name[length - 1] = '\0';
    return name + 1;
}

/* The ways in which C libraries print values that are not finite. */
static bool is_non_finite(const char *word)
{
    word += *word == '-' || *word == '+';
    if (strncasecmp(word, "nan", 3) != 0 && strncasecmp(word, "inf", 3) != 0)
        return strncmp(word, "1.#", 3) == 0;
    return word[3] == '\0' || is_blank(word[3]) || word[3] == '(';
}

static size_t lines_try_numbers_from(Lines *lines, const float *origin, size_t most, float *out)
{
    size_t count = 0;
    for (; count < most; count++) {
        double value = 0;
        const char *end = text_parse_number(lines->at, &value);
        if (is_non_finite(lines->at)) {
            value = NAN;
            end = word_end(lines->at);
        } else if (!end || (*end != '\0' && *end != '#' && !is_blank(*end))) {
            break;
        }
        value -= origin && count < 3 ? origin[count] : 0.0f;
        out[count] = fabs(value) <= FLT_MAX ? (float)value : NAN;
        lines->at = after_blanks(lines->at + (end - lines->at));
    }
    return count;
}

size_t lines_try_numbers(Lines *lines, size_t most, float *out)
{
    return lines_try_numbers_from(lines, NULL, most, out);
}

bool lines_numbers(Lines *lines, const float *origin, size_t fewest, size_t most, float *out,
                   size_t *count, Error *err)
{
    *count = lines_try_numbers_from(lines, origin, most, out);
    if (*count < most && !lines_at_end(lines)) {
        const char *word = lines_word(lines);
        return lines_error(lines, err, "expected a number, found \"%.40s\"%s", word,
                           strchr(word, ',') ? "; decimals take a point" : "");
    }
    return *count >= fewest ||
           lines_error(lines, err, "expected %zu number(s), found %zu", fewest, *count);
}
