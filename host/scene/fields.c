#include "scene/fields.h"

#include <stdlib.h>
#include <string.h>

const Field *section_field(const Section *section, const char *name)
{
    FOR_FIELDS (field, section)
        if (strcmp(field->name, name) == 0)
            return field;
    return NULL;
}

static bool is_image(const Field *field)
{
    return field->type == TYPE_IMAGE || field->type == TYPE_TEXTURE;
}

size_t field_number_count(const Field *field)
{
    if (field->type == TYPE_NUMBERS)
        return field->size / sizeof(float);
    return field->type <= TYPE_TEXTURE && field->size > 0;
}

static double initial_number(const Field *field, size_t index)
{
    if (field->type == TYPE_NUMBERS)
        return (float)field->initial[index];
    return is_image(field) ? NO_IMAGE : field->initial[0];
}

double field_number(const Field *field, const void *record, size_t index)
{
    const void *member = field_in(field, record);
    if (field->type == TYPE_NUMBERS)
        return ((const float *)member)[index];
    if (field->size == sizeof(bool))
        return *(const bool *)member;
    return initial_number(field, 0) < 0 ? (double)*(const int *)member : *(const uint32_t *)member;
}

void field_set_number(const Field *field, void *record, size_t index, double value)
{
    void *member = field_in(field, record);
    if (field->type == TYPE_NUMBERS)
        ((float *)member)[index] = (float)value;
    else if (field->size == sizeof(bool))
        *(bool *)member = value != 0;
    else
        *(uint32_t *)member = (uint32_t)(int64_t)value;
}

static bool is_auto(const Field *field, const void *record)
{
    return field->type == TYPE_NUMBERS && field->companion &&
           *(const bool *)field_companion(field, record);
}

bool field_is_default(const Field *field, const void *record)
{
    if (field->size == 0)
        return true;
    if (field->type == TYPE_SECTION)
        return field_is_default(field->section->fields, field_in(field, record));
    if (field->type == TYPE_KEYS)
        return ((const Track *)field_in(field, record))->count == 0;
    if (field->type == TYPE_POINTS)
        return *(const size_t *)field_companion(field, record) == 0;
    for (size_t i = 0; i < field_number_count(field); i++)
        if (field_number(field, record, i) != initial_number(field, i))
            return false;
    return !is_auto(field, record);
}

bool field_default_is_unstated(const Field *field)
{
    if (field->type == TYPE_WHOLE || field->type == TYPE_NUMBERS)
        return field->initial[0] < field->low || field->initial[0] > field->high;
    return field->type != TYPE_BOOL && field->type != TYPE_CHOICE;
}

void field_reset(const Field *field, void *record)
{
    if (field->size == 0)
        return;
    void *member = field_in(field, record);
    for (size_t i = 0; i < field_number_count(field); i++)
        field_set_number(field, record, i, initial_number(field, i));
    if (field->type == TYPE_SECTION) {
        section_reset(field->section, member);
    } else if (field->type == TYPE_KEYS) {
        free(((Track *)member)->keys);
        *(Track *)member = (Track){0};
    } else if (field->type == TYPE_POINTS) {
        free(*(Vec3 **)member);
        *(Vec3 **)member = NULL;
        *(size_t *)field_companion(field, record) = 0;
    } else if (field->companion) {
        *(bool *)field_companion(field, record) = false;
    }
}

void section_reset(const Section *section, void *record)
{
    FOR_FIELDS (field, section)
        field_reset(field, record);
}

void section_visit_images(const Section *section, void *record,
                          void (*visit)(void *context, int *image), void *context)
{
    FOR_FIELDS (field, section) {
        if (is_image(field) && !field_is_default(field, record))
            visit(context, field_in(field, record));
        if (field->type == TYPE_SECTION && field->size > 0)
            section_visit_images(field->section, field_in(field, record), visit, context);
    }
}

Hash hasher_image(const FieldHasher *hasher, int index)
{
    const Image *bytes = &hasher->scene->images[index].bytes;
    const FloatImage *floats = &hasher->scene->images[index].floats;
    Hash own = {0}, *hash = hasher->images ? &hasher->images[index] : &own;
    if (!hash_equal(*hash, own))
        return *hash;
    if (bytes->rgba)
        hash_bytes(hash, bytes->rgba, (size_t)bytes->width * bytes->height * 4);
    else
        hash_bytes(hash, floats->rgb, (size_t)floats->width * floats->height * sizeof(Vec3));
    return *hash;
}

/* Nothing here may depend on the order of an enum or of the pool, or on a struct's layout. */
static void hash_value(const FieldHasher *hasher, const Field *field, const void *record,
                       Hash *hash)
{
    const void *member = field_in(field, record);
    if (is_image(field)) {
        const SceneImage *image = &hasher->scene->images[*(const int *)member];
        const Hash pixels = hasher_image(hasher, *(const int *)member);
        HASH_VALUE(hash, pixels);
        HASH_VALUE(hash, *(image->bytes.rgba ? &image->bytes.width : &image->floats.width));
    } else if (field->type == TYPE_CHOICE) {
        hash_text(hash, field->names[(size_t)field_number(field, record, 0)]);
    } else if (field->type == TYPE_POINTS) {
        hash_bytes(hash, *(Vec3 *const *)member,
                   *(const size_t *)field_companion(field, record) * sizeof(Vec3));
    } else if (field->type == TYPE_KEYS) { /* a bake sees at most that there are some */
        hash_text(hash, "keys");
    } else if (is_auto(field, record)) {
        hash_text(hash, "auto");
    } else {
        hash_bytes(hash, member, field->size);
    }
}

/* The fields' hashes are summed, so that the order of a table's rows does not count. */
static void hash_fields(const FieldHasher *hasher, const Section *section, const void *record,
                        bool with_version_1, Hash *hash)
{
    Hash sum = {0};
    FOR_FIELDS (field, section) {
        const bool counts = with_version_1 || !field->is_version_1;
        if ((!counts && field->type != TYPE_SECTION) || field_is_default(field, record) ||
            (hasher->for_bake && !field_bears_on_bake(field, hasher->scene, record)))
            continue;
        Hash own = {0};
        if (field->type == TYPE_SECTION)
            hash_fields(hasher, field->section, field_in(field, record), counts, &own);
        else
            hash_value(hasher, field, record, &own);
        if (!hash_equal(own, (Hash){0}))
            hash_text(&own, field->name);
        sum = (Hash){sum.low + own.low, sum.high + own.high};
    }
    if (!hash_equal(sum, (Hash){0}))
        HASH_VALUE(hash, sum);
}

void section_hash(const FieldHasher *hasher, const Section *section, const void *record, Hash *hash)
{
    hash_text(hash, section->name);
    hash_fields(hasher, section, record, true, hash);
}

void section_hash_additions(const FieldHasher *hasher, const Section *section, const void *record,
                            Hash *hash)
{
    hash_fields(hasher, section, record, false, hash);
}
