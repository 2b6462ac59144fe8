#include "formats/ies/table.h"

#include "base/memory.h"
#include "base/text.h"

#include <math.h>
#include <string.h>
#include <strings.h>

enum { MOST_ANGLES = 100000 };

static const double MOST_CANDELAS = 1e30;
static const char SEPARATORS[] = " \t\r\n\f,\x1a"; /* the last ends a DOS file */

typedef struct {
    const char *name, *text;
    const char *at, *token; /* the latter is where the last number began */
    Error *err;
} Parser;

/* Starts the message with the place of the last token. */
static bool add_place(const Parser *parser)
{
    size_t line = 1;
    for (const char *c = parser->text; c < parser->token; c++)
        line += *c == '\n' || (*c == '\r' && c[1] != '\n');
    return error_context(parser->err, "%s:%zu", parser->name, line);
}

#define FAIL(parser, ...) (error_set((parser)->err, __VA_ARGS__), add_place(parser))

static bool read_number(Parser *parser, const char *what, double *out)
{
    const char *token = parser->at + strspn(parser->at, SEPARATORS);
    if (!*token)
        return FAIL(parser, "the file ends where %s should follow", what);
    parser->token = token;
    parser->at = text_parse_number(token, out);
    /* Fixed-width columns leave no space before a minus sign. */
    if (parser->at && isfinite(*out) && (*parser->at == '-' || strchr(SEPARATORS, *parser->at)))
        return true;
    const size_t length = strcspn(token, SEPARATORS);
    return FAIL(parser, "expected %s, found \"%.*s\"", what, length < 40 ? (int)length : 40, token);
}

static bool read_whole(Parser *parser, const char *what, size_t least, size_t most, size_t *out)
{
    double number = 0;
    if (!read_number(parser, what, &number))
        return false;
    if (number < (double)least || number > (double)most || number != floor(number))
        return FAIL(parser, "%s is %g; it must be a whole number from %zu to %zu", what, number,
                    least, most);
    *out = (size_t)number;
    return true;
}

static bool skip_numbers(Parser *parser, const char *what, size_t count)
{
    double unused;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = read_number(parser, what, &unused);
    return ok;
}

static const char *skip_blanks(const char *text) { return text + strspn(text, " \t"); }

/* Free text comes first, up to a line "TILT=". Tilt data scale the whole table by one factor, which
 * a profile with a peak of 1 does not need. So the file that TILT may name is not opened. */
static bool skip_preamble(Parser *parser)
{
    for (const char *line = parser->text; *line; line += strspn(line, "\r\n")) {
        const char *word = skip_blanks(line);
        line += strcspn(line, "\r\n");
        if (strncasecmp(word, "TILT", 4) != 0 || *skip_blanks(word + 4) != '=')
            continue;
        const char *value = skip_blanks(skip_blanks(word + 4) + 1);
        const size_t length = strcspn(value, SEPARATORS);
        size_t pairs = 0;
        parser->token = word;
        parser->at = line;
        return length != strlen("INCLUDE") || strncasecmp(value, "INCLUDE", length) != 0 ||
               (skip_numbers(parser, "the lamp's geometry", 1) &&
                read_whole(parser, "the number of tilt angles", 0, MOST_ANGLES, &pairs) &&
                skip_numbers(parser, "a tilt angle or factor", 2 * pairs));
    }
    return error_set(parser->err, "%s: not an IES LM-63 file: no line starts with \"TILT=\"",
                     parser->name);
}

static bool read_header(Parser *parser, IesTable *table)
{
    size_t type = 0;
    const bool ok = skip_numbers(parser, "the lamp count, lumens or multiplier", 3) &&
                    read_whole(parser, "the number of vertical angles", 1, MOST_ANGLES,
                               &table->vertical.count) &&
                    read_whole(parser, "the number of horizontal angles", 1, MOST_ANGLES,
                               &table->horizontal.count) &&
                    read_whole(parser, "the photometric type", IES_TYPE_C, IES_TYPE_A, &type) &&
                    skip_numbers(parser, "the unit, a size, a ballast factor or the watts", 7);
    table->type = (IesType)type;
    return ok;
}

static bool read_angles(Parser *parser, const char *what, double least, double most,
                        IesAngles *angles)
{
    if (!ALLOCATE(angles->degrees, angles->count, parser->err))
        return add_place(parser);
    for (double *angle = angles->degrees; angle < angles->degrees + angles->count; angle++) {
        if (!read_number(parser, what, angle))
            return false;
        if (*angle < least || *angle > most)
            return FAIL(parser, "%s is %g; it must be from %g to %g", what, *angle, least, most);
        if (angle > angles->degrees && *angle < angle[-1])
            return FAIL(parser,
                        "%s of %g follows one of %g; they must rise, or else the header counts "
                        "them wrongly",
                        what, *angle, angle[-1]);
    }
    return true;
}

static bool read_candelas(Parser *parser, IesTable *table)
{
    const size_t count = table->vertical.count * table->horizontal.count;
    if (count > strlen(parser->at))
        return FAIL(parser, "the file ends before its %zu candela values do", count);
    if (!ALLOCATE(table->candelas, count, parser->err))
        return add_place(parser);
    for (double *value = table->candelas; value < table->candelas + count; value++) {
        if (!read_number(parser, "a candela value", value))
            return false;
        *value = fmin(fmax(*value, 0), MOST_CANDELAS); /* a meter's noise can be below 0 */
    }
    return true;
}

bool ies_table_parse(const char *name, const char *text, IesTable *table, Error *err)
{
    Parser parser = {name, text, text, text, err};
    *table = (IesTable){0};
    if (!skip_preamble(&parser) || !read_header(&parser, table))
        return false;
    const bool is_c = table->type == IES_TYPE_C;
    return read_angles(&parser, "a vertical angle", is_c ? 0 : -180, 180, &table->vertical) &&
           read_angles(&parser, "a horizontal angle", -180, is_c ? 360 : 180, &table->horizontal) &&
           read_candelas(&parser, table);
}

void ies_table_free(IesTable *table)
{
    free(table->vertical.degrees);
    free(table->horizontal.degrees);
    free(table->candelas);
    *table = (IesTable){0};
}
