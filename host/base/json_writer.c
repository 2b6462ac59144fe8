#include "base/json_writer.h"

#include "base/memory.h"
#include "base/text.h"

#include <cjson/cJSON.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* A copy with U+FFFD for each byte that is not UTF-8, which cJSON would print as it is. */
static char *valid_utf8(const char *text)
{
    char *copy = malloc(3 * strlen(text) + 1), *out = copy;
    if (!copy)
        return NULL;
    while (*text) {
        const size_t length = utf8_length(text);
        out = length ? mempcpy(out, text, length) : stpcpy(out, "\ufffd");
        text += length ? length : 1;
    }
    *out = '\0';
    return copy;
}

/* Takes over `item`, which is NULL if there was no memory for it. */
static void add(JsonWriter *writer, const char *key, cJSON *item)
{
    char *name = key ? valid_utf8(key) : NULL;
    if (writer->failed || !item)
        writer->failed = true;
    else if (writer->depth == 0)
        writer->root = item;
    else if (key)
        writer->failed = !cJSON_AddItemToObject(writer->open[writer->depth - 1], name, item);
    else
        writer->failed = !cJSON_AddItemToArray(writer->open[writer->depth - 1], item);
    if (writer->failed)
        cJSON_Delete(item);
    free(name);
}

static void begin(JsonWriter *writer, const char *key, cJSON *container)
{
    add(writer, key, container);
    writer->failed =
        writer->failed || !memory_reserve(&writer->open, &writer->capacity, writer->depth + 1,
                                          sizeof(cJSON *), &(Error){0});
    if (!writer->failed)
        writer->open[writer->depth] = container;
    writer->depth++;
}

void json_begin_object(JsonWriter *writer, const char *key)
{
    begin(writer, key, cJSON_CreateObject());
}

void json_begin_array(JsonWriter *writer, const char *key)
{
    begin(writer, key, cJSON_CreateArray());
}

void json_end_object(JsonWriter *writer) { writer->depth--; }
void json_end_array(JsonWriter *writer) { writer->depth--; }
void json_write_null(JsonWriter *writer, const char *key) { add(writer, key, cJSON_CreateNull()); }

void json_write_bool(JsonWriter *writer, const char *key, bool value)
{
    add(writer, key, cJSON_CreateBool(value));
}

void json_write_text(JsonWriter *writer, const char *key, const char *text)
{
    char *valid = text ? valid_utf8(text) : NULL;
    add(writer, key, text ? cJSON_CreateString(valid) : cJSON_CreateNull());
    free(valid);
}

/* Numbers go to cJSON as their digits. Its own are all doubles, printed to within one unit in the
 * last place, so 0.1f would be long, and 64-bit integers and some doubles would not read back. */
void json_write_integer(JsonWriter *writer, const char *key, int64_t value)
{
    char text[NUMBER_TEXT_SIZE];
    snprintf(text, sizeof text, "%" PRId64, value);
    add(writer, key, cJSON_CreateRaw(text));
}

static cJSON *shortest_number(double value, bool single)
{
    char text[NUMBER_TEXT_SIZE] = "null";
    for (int digits = single ? 6 : 15; isfinite(value) && digits <= 17; digits++) {
        double read_back = 0;
        text_format_number(value, digits, text);
        text_parse_number(text, &read_back);
        if ((single ? (float)read_back : read_back) == value)
            break;
    }
    return cJSON_CreateRaw(text);
}

void json_write_double(JsonWriter *writer, const char *key, double value)
{
    add(writer, key, shortest_number(value, false));
}

void json_write_float(JsonWriter *writer, const char *key, float value)
{
    add(writer, key, shortest_number(value, true));
}

/* Printed at once: as a tree, the numbers of an export's probes would take ten times the memory. */
void json_write_floats(JsonWriter *writer, const char *key, const float *values, size_t count)
{
    cJSON *list = cJSON_CreateArray();
    bool ok = list != NULL;
    for (size_t i = 0; ok && i < count; i++)
        ok = cJSON_AddItemToArray(list, shortest_number(values[i], true));
    char *printed = ok ? cJSON_Print(list) : NULL;
    add(writer, key, cJSON_CreateRaw(printed));
    cJSON_free(printed);
    cJSON_Delete(list);
}

void json_write_vec3(JsonWriter *writer, const char *key, Vec3 value)
{
    json_write_floats(writer, key, (float[]){value.x, value.y, value.z}, 3);
}

/* cJSON lays its text out with tabs, and escapes those in strings. Scripts search reports for
 * `"key": value`, so a tab after a colon becomes one space, and any other two. */
static char *with_spaces(const char *printed)
{
    char *text = malloc(2 * strlen(printed) + 2), *out = text;
    if (!text)
        return NULL;
    for (const char *at = printed; *at; at++) {
        if (*at == '\t')
            out = stpcpy(out, at[-1] == ':' ? " " : "  ");
        else
            *out++ = *at;
    }
    memcpy(out, "\n", 2);
    return text;
}

void json_writer_discard(JsonWriter *writer)
{
    cJSON_Delete(writer->root);
    free(writer->open);
    *writer = (JsonWriter){0};
}

char *json_writer_finish(JsonWriter *writer, Error *err)
{
    char *printed = writer->failed ? NULL : cJSON_Print(writer->root);
    json_writer_discard(writer);
    char *text = printed ? with_spaces(printed) : NULL;
    cJSON_free(printed);
    if (!text)
        error_set(err, "out of memory while writing JSON");
    return text;
}

bool json_writer_save(JsonWriter *writer, const char *path, Error *err)
{
    char *text = json_writer_finish(writer, err);
    const bool ok = text && file_write(path, &(Span){text, strlen(text)}, 1, err);
    free(text);
    return ok;
}
