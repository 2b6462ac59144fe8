#include "formats/overrides.h"

#include "formats/override_text.h"
#include "formats/scene_file/readers.h"

#include <stdio.h>
#include <string.h>

/* A place in the document on the way down an override's path. */
typedef struct {
    JsonDocument *document;
    const Override *override;
    const char *rest; /* of the path */
    const Json *container;
    Field field;   /* of the container and then, after a step, of the slot */
    JsonSlot slot; /* in the container */
    PathPart part; /* that names the slot */
    bool is_named_item;
} Cursor;

static const Json *at_slot(const Cursor *cursor)
{
    return cursor->slot.key ? json_get(cursor->container, cursor->slot.key)
                            : json_at(cursor->container, cursor->slot.index);
}

static bool unknown_key(const Section *section, const char *typed, Error *err)
{
    const char *names[MAX_SECTION_FIELDS + 1] = {0};
    FOR_FIELDS (field, section) {
        names[field - section->fields] = field->name;
        if (section == &SCENE_SECTION && field->type == TYPE_SECTION &&
            section_field(field->section, typed))
            return error_set(err, "unknown key \"%s\"; did you mean \"%s.%s\"?", typed, field->name,
                             typed);
    }
    const NearestName nearest = text_nearest_name(typed, names);
    error_set(err, "unknown key \"%s\"; %s", typed, nearest_name_hint(nearest).text);
    if (!nearest.is_typo)
        text_append_choices(names, err);
    return false;
}

static bool step_to_key(Cursor *cursor, Error *err)
{
    const Section *section = cursor->field.section;
    cursor->rest = path_next_part(cursor->rest, &cursor->part);
    const Field *field = section_field(section, cursor->part.text);
    if (!field)
        return unknown_key(section, cursor->part.text, err);
    cursor->field = *field;
    cursor->slot = (JsonSlot){.key = field->name};
    return true;
}

/* NULL for an item without a name. A light without one goes by the name that it will be given. */
static const char *item_name(const Cursor *cursor, size_t index, PathPart *buffer)
{
    const Json *item = cursor->container->items[index], *name = json_get(item, "name");
    if (cursor->field.type == TYPE_BY_NAME)
        return item->key;
    if (name && name->type == JSON_STRING && name->text[0])
        return name->text;
    snprintf(buffer->text, sizeof buffer->text, "light_%zu", index);
    return cursor->field.section == &LIGHT_SECTION ? buffer->text : NULL;
}

/* Finds the longest name that the path goes on with, so that a name may hold dots. Returns how many
 * items have it. */
static size_t find_by_name(Cursor *cursor, size_t *index)
{
    const char *path = cursor->rest;
    size_t matches = 0;
    cursor->rest = path_next_part(path, &cursor->part);
    for (size_t i = 0; i < cursor->container->count; i++) {
        PathPart buffer;
        const char *name = item_name(cursor, i, &buffer);
        const char *rest = name ? path_after_name(path, name) : NULL;
        if (!rest || rest < cursor->rest)
            continue;
        matches = rest > cursor->rest ? 1 : matches + 1;
        *index = matches == 1 ? i : *index;
        cursor->rest = rest;
        snprintf(cursor->part.text, sizeof cursor->part.text, "%s", name);
    }
    return matches;
}

static bool unknown_item(const Cursor *cursor, Error *err)
{
    const size_t count = cursor->container->count;
    const char *list = cursor->field.name, *typed = cursor->part.text;
    PathPart buffer, best = {""};
    NearestName nearest = {.typed = typed};
    for (size_t i = 0; i < count; i++) {
        const char *name = item_name(cursor, i, &buffer);
        if (name)
            nearest_name_offer(&nearest, name);
        if (name && nearest.name == name) { /* the buffer does not last */
            snprintf(best.text, sizeof best.text, "%s", name);
            nearest.name = best.text;
        }
    }
    error_set(err, "\"%s\" has no item \"%s\"; ", list, typed);
    if (nearest.name && !text_is_digits(typed))
        text_append(err->message, sizeof err->message, "%s", nearest_name_hint(nearest).text);
    else
        text_append(err->message, sizeof err->message, "it has %zu, counted from 0.", count);
    if (!nearest.is_typo && cursor->field.section)
        text_append(err->message, sizeof err->message, " To add an item, set it to {...}");
    return false;
}

/* A material that no object asks for is more likely a typo than a new one. */
static bool may_make_item(const Cursor *cursor)
{
    const Json *objects = json_get(cursor->document->root, "objects");
    bool is_wanted = cursor->field.section == &NODE_LIGHTMAP_SECTION;
    for (size_t i = 0; cursor->field.section == &MATERIAL_SECTION && i < json_count(objects); i++) {
        const Json *name = json_get(objects->items[i], "material");
        is_wanted |= name && name->type == JSON_STRING && !strcmp(name->text, cursor->part.text);
    }
    return is_wanted;
}

static bool step_to_item(Cursor *cursor, bool removes, Error *err)
{
    const Field list = cursor->field;
    const size_t count = cursor->container->count;
    size_t index = count;
    const size_t matches = find_by_name(cursor, &index);
    const bool is_index =
        matches == 0 && text_is_digits(cursor->part.text) && list.section != &NODE_LIGHTMAP_SECTION;
    if (is_index)
        index = strtoull(cursor->part.text, NULL, 10);
    if (matches > 1 && list.section != &LIGHT_SECTION) /* a later light gets another name */
        return error_set(err, "%zu %s are named \"%s\"; give an index", matches, list.name,
                         cursor->part.text);
    const bool is_whole = path_is_done(cursor->rest) && !removes;
    const bool can_add = is_index ? index == count && list.type != TYPE_BY_NAME
                                  : list.type == TYPE_BY_NAME || list.type == TYPE_LIST;
    if (index >= count && !(can_add && (is_whole || may_make_item(cursor))))
        return unknown_item(cursor, err);
    cursor->slot = (JsonSlot){.index = index};
    if (list.type == TYPE_BY_NAME)
        cursor->slot.key = index < count ? cursor->container->items[index]->key : cursor->part.text;
    cursor->is_named_item = list.type == TYPE_LIST && !is_index;
    cursor->field = (Field){list.name, .type = list.section ? TYPE_SECTION : TYPE_NUMBERS,
                            .size = list.type == TYPE_POINTS ? sizeof(Vec3) : sizeof(float),
                            .section = list.section};
    return true;
}

/* Frees `text`, which is NULL after a failure. */
static const Json *put(const Cursor *cursor, const char *source, char *text, Error *err)
{
    const Json *value =
        text ? json_put(cursor->document, cursor->container, cursor->slot, source, text, err)
             : NULL;
    free(text);
    return value;
}

static bool put_string(const Cursor *cursor, const Json *object, const char *key,
                       const char *source, const char *text, Error *err)
{
    const Cursor inside = {cursor->document, .container = object, .slot.key = key};
    return put(&inside, source, json_quote(text, err), err) != NULL;
}

static bool put_number(const Cursor *cursor, const Json *object, const char *key, const Json *old,
                       Error *err)
{
    const Cursor inside = {cursor->document, .container = object, .slot.key = key};
    char digits[NUMBER_TEXT_SIZE];
    text_format_number(old->type == JSON_BOOL ? old->boolean : old->number, 17, digits);
    return put(&inside, old->source, memory_format(err, "%s", digits), err) != NULL;
}

/* Makes what the slot holds the container. One that is missing is made, and a path or number that
 * stands for a section becomes that section. */
static bool enter_slot(Cursor *cursor, Error *err)
{
    const Field *field = &cursor->field;
    const char *source = cursor->override->source;
    const bool is_object = field->type == TYPE_SECTION || field->type == TYPE_BY_NAME;
    const Json *old = at_slot(cursor), *value = old;
    if (!field->section && field->type != TYPE_POINTS && !(old && old->type == JSON_ARRAY)) {
        error_set(err,
                  field_number_count(field) > 1 ? "the scene does not list the numbers of "
                                                  "\"%s\"; set them all, as in 1,2,3"
                                                : "\"%s\" has no keys of its own",
                  field->name);
        return error_context(err, "%s", source);
    }
    const bool is_path =
        old && old->type == JSON_STRING && field->section && field->section->takes_path;
    const bool is_number = old && (old->type == JSON_NUMBER || old->type == JSON_BOOL) &&
                           field->section && field->section->takes_number;
    if (!old || old->type == JSON_NULL || is_path || is_number)
        value = put(cursor, source, memory_format(err, is_object ? "{}" : "[]"), err);
    cursor->container = value;
    return value && json_expect(value, is_object ? JSON_OBJECT : JSON_ARRAY, err) &&
           (!is_number || put_number(cursor, value, field->section->fields->name, old, err)) &&
           (!is_path ||
            put_string(cursor, value, field->section->fields->name, old->source, old->text, err));
}

/* Reads a plain value of the camera, the lighting or the bake, for its errors alone. */
static bool check_alone(const Cursor *cursor, const Json *value, Error *err)
{
    Scene room = {0}; /* for any of their records */
    const Section only = {.fields = &cursor->field, .count = 1};
    return cursor->field.type > TYPE_CHOICE || value->type == JSON_NULL ||
           read_section(NULL, cursor->container, &only, &room, err);
}

/* A trial is on an empty document, and ends where the path needs the scene's own items. */
static bool apply(const Override *override, JsonDocument *document, bool is_trial, Error *err)
{
    const char *typed = override_value(override->text);
    Cursor cursor = {document, override, override->text, document->root,
                     .field = {.type = TYPE_SECTION, .section = &SCENE_SECTION}};
    for (;;) {
        cursor.is_named_item = false;
        if (cursor.field.type == TYPE_SECTION ? !step_to_key(&cursor, err)
                                              : !step_to_item(&cursor, value_is_null(typed), err))
            return error_context(err, "%s", override->source);
        if (path_is_done(cursor.rest))
            break;
        if (is_trial && cursor.field.type != TYPE_SECTION)
            return true;
        if (!enter_slot(&cursor, err))
            return false;
    }
    const Json *value =
        put(&cursor, override->source, value_as_json(typed, &cursor.field, err), err);
    if (value && cursor.is_named_item && value->type == JSON_OBJECT && !json_get(value, "name"))
        return put_string(&cursor, value, "name", override->source, cursor.part.text, err);
    return value && (!is_trial || check_alone(&cursor, value, err));
}

bool overrides_apply(Overrides overrides, OverridePart part, JsonDocument *document, Error *err)
{
    bool ok = json_expect(document->root, JSON_OBJECT, err);
    for (size_t i = 0; ok && i < overrides.count; i++) {
        const char *path = overrides.items[i].text;
        const OverridePart own = path_after_name(path, "materials") ? OVERRIDE_MATERIALS
                                 : path_after_name(path, "lights")  ? OVERRIDE_LIGHTS
                                                                    : OVERRIDE_OTHERS;
        ok = own != part || apply(&overrides.items[i], document, false, err);
    }
    return ok;
}

void overrides_drop_nulls(const Json *value)
{
    for (size_t i = value->count; i-- > 0;) {
        const Json *item = value->items[i];
        if (item->type == JSON_NULL && item->source != value->source)
            json_remove(item);
        else
            overrides_drop_nulls(item);
    }
}

bool overrides_add(Overrides *overrides, const char *text, const char *source, const char *origin,
                   Error *err)
{
    size_t capacity = overrides->count;
    if (!RESERVE(overrides->items, capacity, overrides->count + 1, err))
        return false;
    Override *added = &overrides->items[overrides->count++];
    *added = (Override){memory_format(err, "%s", text), memory_format(err, "%s", source), origin};
    JsonDocument empty = {0};
    const bool ok = added->text && added->source &&
                    (override_value(text) ||
                     error_set(err, "%s: expected PATH=VALUE, as in bake.samples=64", source)) &&
                    json_parse("", (Span){"{}", 2}, &empty, err) && apply(added, &empty, true, err);
    json_free(&empty);
    if (!ok)
        overrides_classify(*overrides, err);
    return ok;
}

void overrides_free(Overrides *overrides)
{
    for (size_t i = 0; i < overrides->count; i++) {
        free(overrides->items[i].text);
        free(overrides->items[i].source);
    }
    free(overrides->items);
    *overrides = (Overrides){0};
}

const Override *override_of(Overrides overrides, const Json *value)
{
    for (size_t i = 0; value->line == 0 && i < overrides.count; i++)
        if (strcmp(value->source, overrides.items[i].source) == 0)
            return &overrides.items[i];
    return NULL;
}

void overrides_classify(Overrides overrides, Error *err)
{
    for (size_t i = 0; i < overrides.count; i++) {
        const Override *override = &overrides.items[i];
        if (!override->origin[0] && override->source &&
            strncmp(err->message, override->source, strlen(override->source)) == 0)
            err->kind = ERROR_USAGE;
    }
}
