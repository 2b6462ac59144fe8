#include "base/json_writer.h"

#include "base/memory.h"
#include "base/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static void append_bytes(JsonWriter *writer, const char *bytes, size_t size)
{
    Error err;
    writer->failed =
        writer->failed || !RESERVE(writer->text, writer->capacity, writer->size + size + 1, &err);
    if (writer->failed)
        return;
    memcpy(writer->text + writer->size, bytes, size);
    writer->size += size;
}

static void append(JsonWriter *writer, const char *text)
{
    append_bytes(writer, text, strlen(text));
}

static void append_string(JsonWriter *writer, const char *text)
{
    static const char SPECIAL[] = "\"\\\n\r\t", LETTERS[] = "\"\\nrt";
    append(writer, "\"");
    while (*text) {
        const size_t length = utf8_length(text);
        const char *special = strchr(SPECIAL, *text);
        char escape[8];
        if (special) {
            append(writer, (char[]){'\\', LETTERS[special - SPECIAL], '\0'});
        } else if (length == 0 || (uint8_t)*text < ' ') {
            snprintf(escape, sizeof escape, "\\u%04x", length ? (uint8_t)*text : 0xfffd);
            append(writer, escape);
        } else {
            append_bytes(writer, text, length);
        }
        text += length ? length : 1;
    }
    append(writer, "\"");
}

static void append_number(JsonWriter *writer, double value, bool single)
{
    char text[NUMBER_TEXT_SIZE] = "null";
    for (int digits = single ? 6 : 15; isfinite(value) && digits <= 17; digits++) {
        double read_back = 0;
        text_format_number(value, digits, text);
        text_parse_number(text, &read_back);
        if ((single ? (float)read_back : read_back) == value)
            break;
    }
    append(writer, text);
}

static void new_line(JsonWriter *writer)
{
    append(writer, "\n");
    for (int level = 0; level < writer->depth; level++)
        append(writer, "  ");
}

/* Writes all that precedes a value, then `start`. */
static void begin_item(JsonWriter *writer, const char *key, const char *start)
{
    if (writer->has_items)
        append(writer, ",");
    if (writer->depth > 0)
        new_line(writer);
    if (key) {
        append_string(writer, key);
        append(writer, ": ");
    }
    append(writer, start);
    writer->has_items = true;
}

static void begin_container(JsonWriter *writer, const char *key, const char *bracket)
{
    begin_item(writer, key, bracket);
    writer->depth++;
    writer->has_items = false;
}

static void end_container(JsonWriter *writer, const char *bracket)
{
    writer->depth--;
    if (writer->has_items)
        new_line(writer);
    append(writer, bracket);
    writer->has_items = true;
}

void json_begin_object(JsonWriter *writer, const char *key) { begin_container(writer, key, "{"); }
void json_end_object(JsonWriter *writer) { end_container(writer, "}"); }
void json_begin_array(JsonWriter *writer, const char *key) { begin_container(writer, key, "["); }
void json_end_array(JsonWriter *writer) { end_container(writer, "]"); }
void json_write_null(JsonWriter *writer, const char *key) { begin_item(writer, key, "null"); }

void json_write_bool(JsonWriter *writer, const char *key, bool value)
{
    begin_item(writer, key, value ? "true" : "false");
}

void json_write_text(JsonWriter *writer, const char *key, const char *text)
{
    begin_item(writer, key, text ? "" : "null");
    if (text)
        append_string(writer, text);
}

void json_write_integer(JsonWriter *writer, const char *key, int64_t value)
{
    char text[NUMBER_TEXT_SIZE];
    snprintf(text, sizeof text, "%" PRId64, value);
    begin_item(writer, key, text);
}

void json_write_double(JsonWriter *writer, const char *key, double value)
{
    begin_item(writer, key, "");
    append_number(writer, value, false);
}

void json_write_float(JsonWriter *writer, const char *key, float value)
{
    begin_item(writer, key, "");
    append_number(writer, value, true);
}

void json_write_floats(JsonWriter *writer, const char *key, const float *values, size_t count)
{
    begin_item(writer, key, "[");
    for (size_t i = 0; i < count; i++) {
        append(writer, i ? ", " : "");
        append_number(writer, values[i], true);
    }
    append(writer, "]");
}

void json_write_vec3(JsonWriter *writer, const char *key, Vec3 value)
{
    json_write_floats(writer, key, (float[]){value.x, value.y, value.z}, 3);
}

char *json_writer_finish(JsonWriter *writer, Error *err)
{
    append(writer, "\n");
    const JsonWriter finished = *writer;
    *writer = (JsonWriter){0};
    if (!finished.failed)
        return finished.text;
    free(finished.text);
    error_set(err, "out of memory while writing JSON");
    return NULL;
}

bool json_writer_save(JsonWriter *writer, const char *path, Error *err)
{
    char *text = json_writer_finish(writer, err);
    const bool ok = text && file_write(path, &(Span){text, strlen(text)}, 1, err);
    free(text);
    return ok;
}
