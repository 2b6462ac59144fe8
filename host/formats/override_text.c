#include "formats/override_text.h"

#include "base/json_writer.h"
#include "base/memory.h"
#include "base/text.h"

#include <stdio.h>
#include <string.h>

static const char *skip_dot(const char *path) { return path + (*path == '.'); }

const char *path_next_part(const char *path, PathPart *part)
{
    path = skip_dot(path);
    const bool has_brackets = *path == '[';
    path += has_brackets;
    const char *closing = *path == '"' || *path == '\'' ? strchr(path + 1, *path) : NULL;
    path += closing != NULL;
    const char *end = closing ? closing : path + strcspn(path, has_brackets ? "]=" : ".[=");
    snprintf(part->text, sizeof part->text, "%.*s", (int)(end - path), path);
    end += closing != NULL;
    return end + (has_brackets && *end == ']');
}

const char *path_after_name(const char *path, const char *name)
{
    const size_t length = strlen(name);
    const char *start = skip_dot(path);
    if (strncmp(start, name, length) == 0 && start[length] && strchr(".[=", start[length]) &&
        !strchr(name, '='))
        return start + length;
    PathPart part;
    const char *rest = path_next_part(path, &part);
    return strcmp(part.text, name) == 0 ? rest : NULL;
}

const char *override_value(const char *text)
{
    PathPart part;
    const char *rest = text;
    while (!path_is_done(rest))
        rest = path_next_part(rest, &part);
    return *rest && rest > text ? rest + 1 : NULL;
}

char *json_quote(const char *text, Error *err)
{
    JsonWriter json = {0};
    json_write_text(&json, NULL, text);
    return json_writer_finish(&json, err);
}

bool value_is_null(const char *typed) { return strcmp(typed, "null") == 0; }

/* One number, or up to four with commas or spaces between them and perhaps parentheses round them.
 * JSON would refuse ".5" and "+1". */
static bool spell_numbers(const char *typed, char *json, size_t size)
{
    const char *ending = *typed == '(' ? ")" : "";
    typed += strlen(ending);
    for (size_t count = 0; count < 4; count++) {
        double number = 0;
        typed = text_parse_number(typed + strspn(typed, " "), &number);
        if (!typed || !isfinite(number))
            return false;
        char digits[NUMBER_TEXT_SIZE];
        text_format_number(number, 17, digits);
        const size_t spaces = strspn(typed, " ");
        typed += spaces;
        const bool is_last = strcmp(typed, ending) == 0;
        const char *before = count > 0 ? "," : is_last ? "" : "[";
        text_append(json, size, "%s%s%s", before, digits, count > 0 && is_last ? "]" : "");
        if (is_last || (*typed != ',' && spaces == 0))
            return is_last;
        typed += *typed == ',';
    }
    return false;
}

char *value_as_json(const char *typed, const Field *field, Error *err)
{
    const FieldType type = field->type;
    const bool is_text = type == TYPE_TEXT || type == TYPE_CHOICE || type == TYPE_LIGHT ||
                         type == TYPE_IMAGE || type == TYPE_TEXTURE;
    const bool is_path = field->section && field->section->takes_path;
    const char *openings = is_text ? "\"" : is_path ? "\"{" : "\"{[";
    if (value_is_null(typed) || (*typed && strchr(openings, *typed)))
        return memory_format(err, "%s", typed);
    if (is_text || is_path)
        return json_quote(typed, err);
    static const char *const TRUTHS[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
    const bool is_switch = type == TYPE_BOOL || (field->section && field->section->takes_number);
    int truth = text_find_name(typed, TRUTHS);
    if (truth > 1 && (!is_switch || *typed == '-')) /* names are matched without hyphens */
        truth = -1;
    char numbers[5 * NUMBER_TEXT_SIZE] = "";
    if (truth < 0 && !spell_numbers(typed, numbers, sizeof numbers))
        return json_quote(typed, err);
    return memory_format(err, "%s", truth < 0 ? numbers : TRUTHS[truth % 2]);
}
