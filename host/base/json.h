/* Checked access to JSON that cJSON has parsed. Errors name the file, line, column and key path.
 * It refuses repeated keys, numbers that are not finite and text after the value. It accepts what
 * editors add: byte-order marks, UTF-16, any line ending, comments and trailing commas. */
#pragma once

#include "base/text.h"
#include "base/vector.h"

#include <float.h>

enum { JSON_MAX_DEPTH = 128, JSON_MAX_VALUES = 1 << 24 };

typedef enum { JSON_NULL, JSON_BOOL, JSON_NUMBER, JSON_STRING, JSON_ARRAY, JSON_OBJECT } JsonType;

typedef struct Json Json;
struct Json {
    JsonType type;
    uint32_t line, column; /* from 1; a member's are its key's; 0 in a value of json_put */
    uint32_t count;        /* of `items` */
    const Json *parent;
    const char *key;    /* of an object's member */
    const char *source; /* the file's name, or the `source` given to json_put */
    union {
        bool boolean;
        double number;
        const char *text;         /* UTF-8 */
        const Json *const *items; /* of an array or an object, in the file's order */
    };
};

typedef struct {
    const Json *root;
    struct JsonStorage *storage;
} JsonDocument; /* safe to free when zeroed, as it is after a failure */

bool json_read(const char *path, size_t size_limit, JsonDocument *out, Error *err);
/* Copies `text`. `file` is the name for messages. */
bool json_parse(const char *file, Span text, JsonDocument *out, Error *err);
void json_free(JsonDocument *document);

typedef struct {
    const char *key; /* in an object */
    size_t index;    /* in a list */
} JsonSlot;

/* Parses `text` and lays it over a slot of `container`, which is an object or a list in `document`.
 * A slot that is not there is added at the end. Messages about the value, or what it holds, start
 * with `source` (such as "--set bake.samples") and no line. Returns the value, or NULL. */
const Json *json_put(JsonDocument *document, const Json *container, JsonSlot slot,
                     const char *source, const char *text, Error *err);
/* Takes a value out of its object or list. */
void json_remove(const Json *value);

/* These take NULL or a value of another type, and then give NULL or 0. */
const Json *json_get(const Json *object, const char *key);
const Json *json_at(const Json *array, size_t index);
size_t json_count(const Json *array_or_object);

/* Each yields false and starts the message with "file:line:column: key.path[2]: ". */
#define json_error(value, err, ...) (error_set(err, __VA_ARGS__), json_context(value, err))
#define json_context(value, err) error_false((json_prepend_place(value, err), false))
void json_prepend_place(const Json *value, Error *err);

typedef struct {
    char text[1024];
} JsonPlace;

/* For warnings: "file:line", or the `source` given to json_put. */
JsonPlace json_place(const Json *value);

/* Fails, suggesting the nearest name. `what` is a noun. */
bool json_unknown_name(const Json *value, const char *what, NearestName nearest, Error *err);

/* Fails unless `object` is an object that has the key. */
bool json_require(const Json *object, const char *key, Error *err);

/* Fails if the "version" of `root` is past `newest`. Call it first: the keys of a later version
 * should not be reported as typing mistakes. */
bool json_check_version(const Json *root, uint32_t newest, Error *err);

/* The getters succeed on a NULL value and leave *out as it is, so that it can hold the default.
 * Ranges include their ends; a `low` of JSON_ABOVE_ZERO stands for any positive number. */
#define JSON_ABOVE_ZERO FLT_MIN
bool json_expect(const Json *value, JsonType type, Error *err);
bool json_bool(const Json *value, bool *out, Error *err);
bool json_text(const Json *value, const char **out, Error *err);
bool json_double(const Json *value, double low, double high, double *out, Error *err);
bool json_float(const Json *value, double low, double high, float *out, Error *err);
bool json_uint(const Json *value, double low, double high, uint32_t *out, Error *err);
bool json_floats(const Json *value, size_t count, double low, double high, float *out, Error *err);
bool json_vec3(const Json *value, double low, double high, Vec3 *out, Error *err);
/* The index of a string among `names`, matched as by text_find_name. */
bool json_choice(const Json *value, const char *const *names, int *out, Error *err);

/* A table of an object's keys, written with the macros below, reads and checks it in one call. */
typedef struct {
    const char *key;
    enum {
        FIELD_KIND_VALUE,
        FIELD_KIND_BOOL,
        FIELD_KIND_TEXT,
        FIELD_KIND_DOUBLE,
        FIELD_KIND_FLOAT,
        FIELD_KIND_UINT,
        FIELD_KIND_VEC3,
        FIELD_KIND_CHOICE
    } kind;
    union {
        const Json **value;
        bool *boolean;
        const char **text;
        double *wide;
        float *real;
        uint32_t *whole;
        Vec3 *vector;
        unsigned *choice; /* an enum */
    } out;
    double low, high;
    const char *const *names;
} JsonField;

// clang-format off
#define FIELD_VALUE(key, out) {key, FIELD_KIND_VALUE, {.value = (out)}, 0, 0, NULL}
#define FIELD_BOOL(key, out) {key, FIELD_KIND_BOOL, {.boolean = (out)}, 0, 0, NULL}
#define FIELD_TEXT(key, out) {key, FIELD_KIND_TEXT, {.text = (out)}, 0, 0, NULL}
#define FIELD_DOUBLE(key, out, low, high) {key, FIELD_KIND_DOUBLE, {.wide = (out)}, low, high, NULL}
#define FIELD_FLOAT(key, out, low, high) {key, FIELD_KIND_FLOAT, {.real = (out)}, low, high, NULL}
#define FIELD_UINT(key, out, low, high) {key, FIELD_KIND_UINT, {.whole = (out)}, low, high, NULL}
#define FIELD_VEC3(key, out, low, high) {key, FIELD_KIND_VEC3, {.vector = (out)}, low, high, NULL}
#define FIELD_CHOICE(key, out, names) {key, FIELD_KIND_CHOICE, {.choice = (out)}, 0, 0, names}
// clang-format on

/* A key that the table lacks is an error that suggests the nearest one. `object` may be NULL. */
bool json_fields(const Json *object, const JsonField *fields, size_t count, Error *err);
/* The same for formats that others extend: keys that the table lacks are passed over. */
bool json_known_fields(const Json *object, const JsonField *fields, size_t count, Error *err);
