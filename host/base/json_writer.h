/* Builds a cJSON tree and prints it, indented. Start from a zeroed writer, and finish or discard
 * it. Running out of memory is remembered, and reported then. */
#pragma once

#include "base/file.h"
#include "base/vector.h"

typedef struct {
    struct cJSON *root;
    struct cJSON **open; /* the objects and arrays not yet ended, outermost first */
    size_t depth, capacity;
    bool failed;
} JsonWriter;

/* `key` names the value inside an object. It is NULL inside an array and for the root. */
void json_begin_object(JsonWriter *writer, const char *key);
void json_end_object(JsonWriter *writer);
void json_begin_array(JsonWriter *writer, const char *key);
void json_end_array(JsonWriter *writer);

void json_write_null(JsonWriter *writer, const char *key);
void json_write_bool(JsonWriter *writer, const char *key, bool value);
/* NULL becomes null, and bytes that are not UTF-8 become U+FFFD. */
void json_write_text(JsonWriter *writer, const char *key, const char *text);
void json_write_integer(JsonWriter *writer, const char *key, int64_t value);
/* Numbers read back exactly, each in its own precision. One that is not finite becomes null. */
void json_write_double(JsonWriter *writer, const char *key, double value);
void json_write_float(JsonWriter *writer, const char *key, float value);
void json_write_floats(JsonWriter *writer, const char *key, const float *values, size_t count);
void json_write_vec3(JsonWriter *writer, const char *key, Vec3 value);

/* Frees what has been written. Safe on a zeroed or finished writer. */
void json_writer_discard(JsonWriter *writer);
/* Both leave the writer zeroed. The text ends in a newline and is the caller's to free. */
char *json_writer_finish(JsonWriter *writer, Error *err);
bool json_writer_save(JsonWriter *writer, const char *path, Error *err);
