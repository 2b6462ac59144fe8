/* From JSON to a record, by its table. */
#include "formats/cookie.h"
#include "formats/ies/ies.h"
#include "formats/image_write.h"
#include "formats/named_file.h"
#include "formats/scene_file/readers.h"

#include <string.h>

const Json *culprit(const Json *value, const Json *other)
{
    return !value || (other && value->line > 0 && other->line == 0) ? other : value;
}

const Json *culprit_key(const Json *entry, const char *key, const char *other)
{
    const Json *value = culprit(json_get(entry, key), json_get(entry, other));
    return value ? value : entry;
}

const char *path_origin(const SceneFile *file, const Json *value)
{
    const Override *override = override_of(file->builder->options.overrides, value);
    return override ? override->origin : file->path;
}

char *find_named_file(const SceneFile *file, const Json *value, Error *err)
{
    if (!json_expect(value, JSON_STRING, err))
        return NULL;
    if (file->held) {
        if (held_image_find(file->held, value->text))
            return memory_format(err, "%s", value->text);
        json_error(value, err, "none of the images given is named \"%.200s\"", value->text);
        return NULL;
    }
    char *path = named_file_resolve(path_origin(file, value), value->text, err);
    if (!path)
        return NULL;
    if (file->is_gbuffer && !file->builder->options.allow_outside_files &&
        !named_file_check_inside(file->path, path, err))
        json_error(value, err,
                   "%s lies outside the G-buffer's folder; move it in, or pass "
                   "--allow-outside-files",
                   value->text);
    else if (!file_exists(path))
        json_error(value, err, "the file %s does not exist", path);
    else
        return path;
    free(path);
    return NULL;
}

bool find_light(const Scene *scene, const Json *value, const char *name, int *index, Error *err)
{
    for (*index = 0; *index < (int)scene->light_count; ++*index)
        if (strcmp(scene->lights[*index].name, name) == 0)
            return true;
    NearestName nearest = {.typed = name};
    for (size_t i = 0; i < scene->light_count; i++)
        nearest_name_offer(&nearest, scene->lights[i].name);
    return json_unknown_name(value, "light", nearest, err);
}

static bool decode_floats(const SceneFile *file, const char *path, ImageDecoding decoding,
                          FloatImage *image, Error *err)
{
    if (image->rgb) /* an earlier key named it too */
        return true;
    /* Exports and G-buffer folders hold a profile as the image that it became. */
    if (decoding == DECODE_IES && !file->held && !image_path_is_linear(path))
        return ies_read(path, image, err);
    if (!(decoding == DECODE_COOKIE ? cookie_read : held_image_read_linear)(file->held, path, image,
                                                                            err))
        return false;
    for (size_t i = 0; i < (size_t)image->width * image->height * 3; i++)
        image->rgb[i] = clamp_float(image->rgb[i], 0.0f, (float)MAX_BRIGHTNESS);
    return true;
}

static bool read_image(const SceneFile *file, const Json *value, const Field *field, int *index,
                       Error *err)
{
    static const ImageRole ROLES[] = {[DECODE_RADIANCE] = IMAGE_RADIANCE,
                                      [DECODE_COOKIE] = IMAGE_COOKIE,
                                      [DECODE_IES] = IMAGE_IES};
    const bool is_texture = field->type == TYPE_TEXTURE;
    char *path = find_named_file(file, value, err);
    const ImageRequest request = {.name = path,
                                  .role = is_texture ? IMAGE_AS_STORED : ROLES[field->decoding]};
    const bool ok = path && builder_add_image(file->builder, &request, index, err) &&
                    (is_texture ||
                     decode_floats(file, path, field->decoding,
                                   &file->builder->scene->images[*index].floats, err) ||
                     json_context(value, err));
    free(path);
    return ok;
}

/* Of three numbers that have been checked. */
static Vec3 rebased(const SceneFile *file, const Json *value)
{
    const Vec3 origin = file ? file->builder->scene->origin : (Vec3){0};
    return (Vec3){(float)(value->items[0]->number - origin.x),
                  (float)(value->items[1]->number - origin.y),
                  (float)(value->items[2]->number - origin.z)};
}

static bool read_numbers(const SceneFile *file, const Json *value, const Field *field, void *record,
                         Error *err)
{
    float *numbers = field_in(field, record);
    const size_t count = field_number_count(field);
    field_reset(field, record);
    if (field->companion && value->type == JSON_STRING) {
        *(bool *)field_companion(field, record) = true;
        return text_find_name(value->text, (const char *[]){"auto", NULL}) == 0 ||
               json_error(value, err, "expected a number or \"auto\", found \"%.60s\"",
                          value->text);
    }
    const bool is_one = count == 1 || (field->takes_one && value->type == JSON_NUMBER);
    if (is_one ? !json_float(value, field->low, field->high, numbers, err)
               : !json_floats(value, count, field->low, field->high, numbers, err))
        return false;
    for (size_t i = 1; is_one && i < count; i++)
        numbers[i] = numbers[0];
    if (field->is_position)
        vec3_store(rebased(file, value), numbers);
    return !field->is_direction || vec3_length(vec3_normalize(vec3_load(numbers))) > 0.0f ||
           json_error(value, err, "a direction cannot be zero");
}

static bool read_points(const SceneFile *file, const Json *list, const Field *field, void *record,
                        Error *err)
{
    Vec3 **points = field_in(field, record);
    bool ok = list->count == 0 || ALLOCATE(*points, list->count, err);
    *(size_t *)field_companion(field, record) = ok ? list->count : 0;
    for (size_t i = 0; ok && i < list->count; i++) {
        ok = json_vec3(list->items[i], -MAX_COORDINATE, MAX_COORDINATE, &(*points)[i], err);
        if (ok)
            (*points)[i] = rebased(file, list->items[i]);
    }
    return ok;
}

static bool read_track(const SceneFile *file, const Json *list, const Section *section,
                       Track *track, Error *err)
{
    if (list->count > 0 && !ALLOCATE(track->keys, list->count, err))
        return json_context(list, err);
    track->count = list->count;
    for (size_t i = 0; i < track->count; i++) {
        const Json *entry = list->items[i];
        Key *key = &track->keys[i];
        if (!read_section(file, entry, section, key, err))
            return false;
        FOR_FIELDS (field, section)
            key->fields |= json_get(entry, field->name) ? key_field_bit(field) : 0;
        key->values[KEY_DIRECTION] = vec3_normalize(key->values[KEY_DIRECTION]);
        if (i > 0 && key->time < key[-1].time)
            return json_error(
                culprit(json_get(entry, "time"), json_get(list->items[i - 1], "time")), err,
                "this key is out of order; list keys by rising time");
    }
    return true;
}

static bool check_list(const Json *list, const Field *field, Error *err)
{
    return json_expect(list, JSON_ARRAY, err) &&
           (field->high == 0 || list->count <= field->high ||
            json_error(list, err, "there are %u %s; the limit is %.0f", list->count, field->name,
                       field->high));
}

static bool store(const Field *field, void *record, double number)
{
    if (field->size > 0)
        field_set_number(field, record, 0, number);
    return true;
}

static bool read_field(const SceneFile *file, const Json *value, const Field *field, void *record,
                       Error *err)
{
    uint32_t whole = 0;
    int choice = 0;
    if (field->takes_null && value->type == JSON_NULL) {
        field_reset(field, record);
        return true;
    }
    switch (field->type) {
    case TYPE_BOOL:
        return json_expect(value, JSON_BOOL, err) && store(field, record, value->boolean);
    case TYPE_WHOLE:
        return json_uint(value, field->low, field->high, &whole, err) &&
               store(field, record, whole);
    case TYPE_CHOICE:
        return json_choice(value, field->names, &choice, err) && store(field, record, choice);
    case TYPE_NUMBERS:
        return read_numbers(file, value, field, record, err);
    case TYPE_LIGHT:
        return json_expect(value, JSON_STRING, err) &&
               find_light(file->builder->scene, value, value->text, field_in(field, record), err);
    case TYPE_IMAGE:
    case TYPE_TEXTURE:
        return read_image(file, value, field, field_in(field, record), err);
    case TYPE_POINTS:
        field_reset(field, record);
        return check_list(value, field, err) && read_points(file, value, field, record, err);
    case TYPE_KEYS:
        field_reset(field, record);
        return check_list(value, field, err) &&
               read_track(file, value, field->section, field_in(field, record), err);
    case TYPE_SECTION:
        return field->size == 0 ||
               read_section(file, value, field->section, field_in(field, record), err);
    case TYPE_TEXT:
        return json_expect(value, JSON_STRING, err);
    case TYPE_LIST:
        return check_list(value, field, err);
    case TYPE_BY_NAME:
        return json_expect(value, JSON_OBJECT, err);
    case TYPE_CLIP:
        break;
    }
    return true;
}

bool read_section(const SceneFile *file, const Json *entry, const Section *section, void *record,
                  Error *err)
{
    if (!entry)
        return true;
    if (section->takes_path && entry->type == JSON_STRING)
        return read_field(file, entry, section->fields, record, err);
    if (section->takes_number && entry->type == JSON_NUMBER)
        return read_field(file, entry, section->fields, record, err);
    if (section->takes_number && entry->type == JSON_BOOL)
        return store(section->fields, record, entry->boolean);
    const Json *values[MAX_SECTION_FIELDS] = {0};
    JsonField keys[MAX_SECTION_FIELDS];
    for (size_t i = 0; i < section->count; i++)
        keys[i] = (JsonField)FIELD_VALUE(section->fields[i].name, &values[i]);
    bool ok = json_fields(entry, keys, section->count, err);
    for (size_t i = 0; ok && i < section->count; i++) {
        const Field *field = &section->fields[i];
        if (values[i])
            ok = read_field(file, values[i], field, record, err);
        else if (field->is_required && field_is_default(field, record))
            ok = json_require(entry, field->name, err);
    }
    return ok;
}
