/* Typed, checked access to parsed values. */
#include "base/json.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

static const char *const TYPE_NAMES[] = {"null",     "true or false", "a number",
                                         "a string", "a list",        "an object"};

static int compare_key(const void *key, const void *member)
{
    return strcmp(key, (*(const Json *const *)member)->key);
}

const Json *json_get(const Json *object, const char *key)
{
    if (!object || object->type != JSON_OBJECT || object->count == 0)
        return NULL;
    const Json *const *sorted = object->items + object->count;
    const Json *const *found =
        bsearch(key, sorted, object->count, sizeof(const Json *), compare_key);
    return found ? *found : NULL;
}

const Json *json_at(const Json *array, size_t index)
{
    return array && array->type == JSON_ARRAY && index < array->count ? array->items[index] : NULL;
}

size_t json_count(const Json *array_or_object)
{
    return array_or_object ? array_or_object->count : 0;
}

/* From the root of the text that the value was parsed from. */
static void write_key_path(const Json *value, char *path, size_t size)
{
    const Json *parent = value->parent;
    if (!parent || parent->source != value->source)
        return;
    write_key_path(parent, path, size);
    uint32_t index = 0;
    while (index < parent->count && parent->items[index] != value)
        index++;
    if (parent->type == JSON_OBJECT)
        text_append(path, size, "%s%s", path[0] ? "." : "", value->key);
    else
        text_append(path, size, "[%u]", index);
}

void json_prepend_place(const Json *value, Error *err)
{
    char path[512] = "";
    write_key_path(value, path, sizeof path);
    if (path[0])
        error_prepend(err, "%s", path);
    if (value->line)
        error_prepend(err, "%s:%u:%u", value->source, value->line, value->column);
    else
        error_prepend(err, "%s", value->source);
}

JsonPlace json_place(const Json *value)
{
    JsonPlace place = {""};
    text_append(place.text, sizeof place.text, "%s", value->source);
    if (value->line)
        text_append(place.text, sizeof place.text, ":%u", value->line);
    return place;
}

bool json_unknown_name(const Json *value, const char *what, NearestName nearest, Error *err)
{
    return json_error(value, err, "unknown %s \"%.200s\"; %s", what, nearest.typed,
                      nearest_name_hint(nearest).text);
}

bool json_require(const Json *object, const char *key, Error *err)
{
    return json_expect(object, JSON_OBJECT, err) &&
           (json_get(object, key) || json_error(object, err, "the key \"%s\" is missing", key));
}

bool json_check_version(const Json *root, uint32_t newest, Error *err)
{
    const Json *value = json_get(root, "version");
    uint32_t version = newest;
    return json_uint(value, 1, UINT32_MAX, &version, err) &&
           (version <= newest ||
            json_error(value, err, "version %u needs a later mixlight; this one reads version %u",
                       version, newest));
}

bool json_expect(const Json *value, JsonType type, Error *err)
{
    if (!value || value->type == type)
        return true;
    if (value->type == JSON_STRING)
        return json_error(value, err, "expected %s, found the string \"%.60s\"", TYPE_NAMES[type],
                          value->text);
    return json_error(value, err, "expected %s, found %s", TYPE_NAMES[type],
                      TYPE_NAMES[value->type]);
}

bool json_bool(const Json *value, bool *out, Error *err)
{
    if (value && value->type == JSON_BOOL)
        *out = value->boolean;
    return json_expect(value, JSON_BOOL, err);
}

bool json_text(const Json *value, const char **out, Error *err)
{
    if (value && value->type == JSON_STRING)
        *out = value->text;
    return json_expect(value, JSON_STRING, err);
}

static bool out_of_range(const Json *value, double low, double high, Error *err)
{
    char got[NUMBER_TEXT_SIZE], limit[NUMBER_TEXT_SIZE];
    const bool too_high = value->number > high, positive = !too_high && low == JSON_ABOVE_ZERO;
    text_format_number(value->number, 12, got);
    text_format_number(too_high ? high : low, 10, limit);
    return json_error(value, err, "%s is out of range; %s %s", got,
                      too_high   ? "the limit is"
                      : positive ? "it must be above"
                                 : "it must be at least",
                      positive ? "0" : limit);
}

bool json_double(const Json *value, double low, double high, double *out, Error *err)
{
    if (!value || value->type != JSON_NUMBER)
        return json_expect(value, JSON_NUMBER, err);
    if (value->number < low || value->number > high)
        return out_of_range(value, low, high, err);
    *out = value->number;
    return true;
}

bool json_float(const Json *value, double low, double high, float *out, Error *err)
{
    double number = 0;
    if (!json_double(value, fmax(low, -FLT_MAX), fmin(high, FLT_MAX), &number, err))
        return false;
    if (value)
        *out = (float)number;
    return true;
}

bool json_uint(const Json *value, double low, double high, uint32_t *out, Error *err)
{
    double number = 0;
    if (!json_double(value, fmax(low, 0), fmin(high, UINT32_MAX), &number, err))
        return false;
    if (number != floor(number))
        return json_error(value, err, "expected a whole number");
    if (value)
        *out = (uint32_t)number;
    return true;
}

bool json_floats(const Json *value, size_t count, double low, double high, float *out, Error *err)
{
    if (!value)
        return true;
    if (value->type != JSON_ARRAY)
        return json_error(value, err, "expected a list of %zu numbers, found %s", count,
                          TYPE_NAMES[value->type]);
    if (value->count != count)
        return json_error(value, err, "expected %zu numbers, found %u", count, value->count);
    for (size_t i = 0; i < count; i++)
        if (!json_float(value->items[i], low, high, &out[i], err))
            return false;
    return true;
}

bool json_vec3(const Json *value, double low, double high, Vec3 *out, Error *err)
{
    float numbers[3] = {0};
    if (!json_floats(value, 3, low, high, numbers, err))
        return false;
    if (value)
        *out = vec3_load(numbers);
    return true;
}

bool json_choice(const Json *value, const char *const *names, int *out, Error *err)
{
    if (!value || value->type != JSON_STRING)
        return json_expect(value, JSON_STRING, err);
    const int index = text_find_name(value->text, names);
    if (index >= 0) {
        *out = index;
        return true;
    }
    json_unknown_name(value, "value", text_nearest_name(value->text, names), err);
    text_append_choices(names, err);
    return false;
}

static bool read_field(const Json *value, const JsonField *field, Error *err)
{
    int choice = 0;
    switch (field->kind) {
    case FIELD_KIND_VALUE:
        *field->out.value = value;
        return true;
    case FIELD_KIND_BOOL:
        return json_bool(value, field->out.boolean, err);
    case FIELD_KIND_TEXT:
        return json_text(value, field->out.text, err);
    case FIELD_KIND_DOUBLE:
        return json_double(value, field->low, field->high, field->out.wide, err);
    case FIELD_KIND_FLOAT:
        return json_float(value, field->low, field->high, field->out.real, err);
    case FIELD_KIND_UINT:
        return json_uint(value, field->low, field->high, field->out.whole, err);
    case FIELD_KIND_VEC3:
        return json_vec3(value, field->low, field->high, field->out.vector, err);
    case FIELD_KIND_CHOICE:
        break;
    }
    if (!json_choice(value, field->names, &choice, err))
        return false;
    *field->out.choice = (unsigned)choice;
    return true;
}

bool json_known_fields(const Json *object, const JsonField *fields, size_t count, Error *err)
{
    bool ok = json_expect(object, JSON_OBJECT, err);
    for (size_t i = 0; ok && i < count; i++) {
        const Json *value = json_get(object, fields[i].key);
        ok = !value || read_field(value, &fields[i], err);
    }
    return ok;
}

static bool check_key(const Json *member, const JsonField *fields, size_t count, Error *err)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(member->key, fields[i].key) == 0)
            return true;
    const char **names;
    if (!ALLOCATE(names, count + 1, err))
        return false;
    for (size_t i = 0; i < count; i++)
        names[i] = fields[i].key;
    const NearestName nearest = text_nearest_name(member->key, names);
    json_unknown_name(member, "key", nearest, err);
    if (!nearest.is_typo)
        text_append_choices(names, err);
    free(names);
    return false;
}

bool json_fields(const Json *object, const JsonField *fields, size_t count, Error *err)
{
    bool ok = json_expect(object, JSON_OBJECT, err);
    for (size_t i = 0; ok && i < json_count(object); i++)
        ok = check_key(object->items[i], fields, count, err);
    return ok && json_known_fields(object, fields, count, err);
}
