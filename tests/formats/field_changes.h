/* Changes each field of a small scene in turn, in the ways that its row allows, so that a new row
 * is tested without a line here. A condition that no context makes true needs a new context. */
#pragma once

#include "formats/loading.h"
#include "scene/sections.h"

typedef enum {
    OF_CAMERA,
    OF_LIGHTING,
    OF_BAKE,
    OF_MATERIAL,
    OF_OBJECT,
    OF_LIGHT,
    OF_PROBE,
    PART_COUNT
} Part;

static const struct {
    const char *path;
    const Section *section;
} PARTS[PART_COUNT] = {{"camera", &CAMERA_SECTION},
                       {"lighting", &LIGHTING_SECTION},
                       {"bake", &BAKE_SECTION},
                       {"materials.m", &MATERIAL_SECTION},
                       {"objects.0", &OBJECT_SECTION},
                       {"lights.0", &LIGHT_SECTION},
                       {"reflection_probes.0", &REFLECTION_PROBE_SECTION}};

/* The parts whose fields to change, as bits, and overrides to apply first, with spaces between. */
typedef struct {
    unsigned parts;
    const char *overrides;
} Context;

#define ONLY(part) (1u << (part))
#define ALL_MAPS                                                                                   \
    "materials.m={'albedo_map':'a.png','metallic_roughness_map':'a.png','normal_map':'a.png',"     \
    "'emission_map':'a.png','occlusion_map':'a.png','alpha_mode':'mask'}"

typedef struct {
    Scene scene;
    ObjectRecord object;
} Loaded;

typedef struct {
    Part part;
    const Context *context;
    const Loaded *before, *after;
    const Field *field, *parent; /* the latter holds the nested section, or is NULL */
    char text[256];              /* PATH=VALUE */
} Change;

static inline void *record_of(const Loaded *loaded, Part part, const Field *parent)
{
    const Scene *scene = &loaded->scene;
    const void *records[] = {&scene->camera,          &scene->lighting, &scene->bake,
                             scene->materials,        &loaded->object,  scene->lights,
                             scene->reflection_probes};
    return parent ? field_in(parent, records[part]) : (void *)records[part];
}

static inline int write_field_files(void **state)
{
    (void)state;
    Error err;
    float a[] = {1, 2, 3, 4, 5, 6}, b[] = {6, 5, 4, 3, 2, 1};
    require_ok(image_write_linear(scratch_path("a.pfm"), &(FloatImage){2, 1, a}, &err) &&
                   image_write_linear(scratch_path("b.pfm"), &(FloatImage){2, 1, b}, &err),
               err);
    scratch_png("a.png", 1, 1, (uint8_t[]){200, 100, 50, 255});
    scratch_png("b.png", 2, 1, (uint8_t[]){10, 20, 30, 40, 50, 60, 70, 80});
    scratch_write_json(
        "clip.gltf",
        "{'asset': {'version': '2.0'}, 'scenes': [{'nodes': [0]}], 'nodes': [{'mesh': 0}],"
        " 'meshes': [{'primitives': [{'attributes': {'POSITION': 0}}]}],"
        " 'animations': [{'samplers': [{'input': 1, 'output': 2}],"
        "  'channels': [{'sampler': 0, 'target': {'node': 0, 'path': 'translation'}}]}],"
        " 'accessors': [{'bufferView': 0, 'componentType': 5126, 'count': 3, 'type': 'VEC3'},"
        "  {'bufferView': 0, 'byteOffset': 36, 'componentType': 5126, 'count': 2, 'type': "
        "'SCALAR'},"
        "  {'bufferView': 0, 'byteOffset': 44, 'componentType': 5126, 'count': 2, 'type': 'VEC3'}],"
        " 'bufferViews': [{'buffer': 0, 'byteLength': 68}],"
        " 'buffers': [{'byteLength': 68, 'uri': 'data:application/octet-stream;base64,"
        "AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAAAAAAAAAAgD8AAAAAAAAAAAAAAAAAAAAAAACAPwAAAA"
        "A='}]}");
    scratch_write_json("fields.json",
                       "{'camera': {'position': [1, 2, 3], 'target': [0, 0, 0], 'near': 0.01},"
                       " 'materials': {'m': {}, 'other': {'albedo': 0.1}},"
                       " 'objects': [{'mesh': 'box', 'material': 'm'},"
                       "  {'mesh': 'plane', 'scale': 20, 'material': 'm'}],"
                       " 'reflection_probes': [{'name': 'hall', 'position': [0, 1, 0]}],"
                       " 'lights': [{'type': 'directional', 'direction': [1, -2, 3]}]}");
    return 0;
}

/* False where the reader refuses the result, as it does if two keys disagree. */
static inline bool load_changed(const char *context, const char *change, Loaded *loaded)
{
    Error err;
    LoadOptions options = {0};
    char text[2048], *rest = text;
    snprintf(text, sizeof text, "%s %s", context, change);
    for (char *quote; (quote = strchr(text, '\''));)
        *quote = '"';
    bool ok = true;
    for (const char *word; ok && (word = strsep(&rest, " "));)
        ok = !*word || overrides_add(&options.overrides, word, word, scratch_path("x"), &err);
    ok = ok && scene_load(scratch_path("fields.json"), &options, &loaded->scene, &err);
    overrides_free(&options.overrides);
    require_ok(ok || *change, err);
    if (ok)
        loaded->object = object_record(&loaded->scene, loaded->scene.instances);
    return ok;
}

static inline bool same_value(const Field *field, const Loaded *a, const void *in_a,
                              const Loaded *b, const void *in_b)
{
    if (field->size == 0 || (field_is_default(field, in_a) && field_is_default(field, in_b)))
        return true;
    if (field->type >= TYPE_IMAGE && field_is_default(field, in_a) != field_is_default(field, in_b))
        return false;
    const void *x = field_in(field, in_a), *y = field_in(field, in_b);
    const void *beside_x = field_companion(field, in_a), *beside_y = field_companion(field, in_b);
    bool same = true;
    if (field->type == TYPE_IMAGE || field->type == TYPE_TEXTURE) {
        same = hash_equal(hasher_image(&(FieldHasher){.scene = &a->scene}, *(const int *)x),
                          hasher_image(&(FieldHasher){.scene = &b->scene}, *(const int *)y));
    } else if (field->type == TYPE_POINTS) {
        const size_t count = *(const size_t *)beside_x;
        same = count == *(const size_t *)beside_y &&
               memcmp(*(void *const *)x, *(void *const *)y, count * sizeof(Vec3)) == 0;
    } else if (field->type == TYPE_KEYS) {
        const Track *first = x, *second = y;
        same = first->count == second->count;
        for (size_t i = 0; same && i < first->count; i++)
            FOR_FIELDS (inner, field->section)
                same &= first->keys[i].fields == second->keys[i].fields &&
                        same_value(inner, a, &first->keys[i], b, &second->keys[i]);
    } else if (field->type == TYPE_SECTION) {
        FOR_FIELDS (inner, field->section)
            same &= same_value(inner, a, x, b, y);
    } else {
        same = !field->companion || *(const bool *)beside_x == *(const bool *)beside_y;
        /* A direction is normalised again, and glTF has roughness and radians. */
        for (size_t i = 0; i < field_number_count(field); i++) {
            const double p = field_number(field, in_a, i), q = field_number(field, in_b, i);
            same &= p == q || fabs(p - q) <= 1e-6 * fmin(fabs(p) + 1, 100);
        }
    }
    return same;
}

/* Number `index` of the values to try, or false after the last. The reader weeds them out. */
static inline bool other_value(const Field *field, const void *record, size_t index, char *out,
                               size_t size)
{
    static const char *const TEXTS[] = {"b.png", "sphere", "other", NULL};
    static const char *const TRUTHS[] = {"true", "false", NULL};
    static const char *const SINGLES[] = {[TYPE_LIGHT] = "light_0",
                                          [TYPE_IMAGE] = "b.pfm",
                                          [TYPE_TEXTURE] = "b.png",
                                          [TYPE_POINTS] = "[[0,1,0],[2,1,0.1]]",
                                          [TYPE_BY_NAME] = "{'box':{'color':'b.png'}}"};
    const size_t count = field_number_count(field);
    *out = '\0';
    if (field->type == TYPE_WHOLE && index < 3) {
        const double stepped = field_number(field, record, 0) + (const int[]){1, -1, 3}[index];
        text_append(out, size, "%.0f", fmax(stepped, field->low));
    } else if (field->type == TYPE_NUMBERS && index <= count) { /* each number, and then all */
        for (size_t i = 0; i < count; i++) {
            const double now = fmin(field_number(field, record, i), 4000);
            const double nudged = now * 0.875 + (field->high - field->low) / (field->high + 1) / 32;
            text_append(out, size, "%s%.9g", i ? "," : "",
                        index == count ? fmin(7, field->high)
                        : i == index   ? nudged
                                       : now);
        }
    } else if (field->type == TYPE_NUMBERS && field->companion && index == count + 1) {
        text_append(out, size, "auto");
    } else if (field->type == TYPE_KEYS && index + 1 < field->section->count) {
        const Field *inner = &field->section->fields[index + 1];
        text_append(out, size, "[{'time':1,'%s':%s},{'time':2}]", inner->name,
                    field_number_count(inner) > 1 ? "[0.5,0.25,2]" : "0.5");
    } else if (field->type == TYPE_BOOL || field->type == TYPE_CLIP || field->type == TYPE_TEXT ||
               field->type == TYPE_CHOICE) {
        const char *const *names = field->names               ? field->names
                                   : field->type == TYPE_TEXT ? TEXTS
                                                              : TRUTHS;
        text_append(out, size, "%s", names[index] ? names[index] : "");
    } else if (index == 0 && field->type < COUNT_OF(SINGLES) && SINGLES[field->type]) {
        text_append(out, size, "%s", SINGLES[field->type]);
    }
    return *out != '\0';
}

/* Whether the scene keeps the field's value in a member. */
static inline bool is_kept(const Change *change)
{
    return change->field->size > 0 && (!change->parent || change->parent->size > 0);
}

typedef void ChangeVisitor(const Change *change);

static inline void change_field(Change change, ChangeVisitor *visit)
{
    const Field *field = change.field, *parent = change.parent;
    LightmapRecord lightmap = {0}; /* the only record that a scene does not keep */
    section_reset(&LIGHTMAP_SECTION, &lightmap);
    const void *record =
        parent && parent->size == 0 ? &lightmap : record_of(change.before, change.part, parent);
    char value[128];
    for (size_t i = 0; other_value(field, record, i, value, sizeof value); i++) {
        snprintf(change.text, sizeof change.text, "%s.%s%s%s=%s", PARTS[change.part].path,
                 parent ? parent->name : "", parent ? "." : "", field->name, value);
        Loaded after;
        if (!load_changed(change.context->overrides, change.text, &after))
            continue;
        change.after = &after;
        if (!is_kept(&change) || !same_value(field, change.before, record, &after,
                                             record_of(&after, change.part, parent)))
            visit(&change);
        scene_free(&after.scene);
    }
}

/* Visits only the changes that reach their field's member, if it has one. */
static inline void change_every_field(const Context *context, ChangeVisitor *visit)
{
    Loaded before;
    require(load_changed(context->overrides, "", &before));
    for (Part part = 0; part < PART_COUNT; part++)
        FOR_FIELDS (field, PARTS[part].section) {
            if (!(context->parts & ONLY(part)))
                continue;
            change_field((Change){part, context, &before, .field = field}, visit);
            if (field->type == TYPE_SECTION)
                FOR_FIELDS (inner, field->section)
                    change_field((Change){part, context, &before, .field = inner, field}, visit);
        }
    scene_free(&before.scene);
}

/* The rows that a test has seen do what it asks of them. */
static const Field *seen_fields[1024];
static size_t seen_count;

static inline bool was_seen(const Field *field)
{
    for (size_t i = 0; i < seen_count; i++)
        if (seen_fields[i] == field)
            return true;
    return false;
}

static inline void mark_seen(const Change *change)
{
    require(seen_count + 2 <= COUNT_OF(seen_fields));
    if (!was_seen(change->field))
        seen_fields[seen_count++] = change->field;
    if (change->parent && !was_seen(change->parent))
        seen_fields[seen_count++] = change->parent;
}

static inline void require_seen(const Section *section, bool (*is_wanted)(const Field *field))
{
    FOR_FIELDS (field, section) {
        if (!is_wanted(field))
            continue;
        if (!was_seen(field))
            check_fail(__FILE__, __LINE__, "no change to the %s's \"%s\" had the effect",
                       section->name, field->name);
        if (field->type == TYPE_SECTION)
            require_seen(field->section, is_wanted);
    }
}
