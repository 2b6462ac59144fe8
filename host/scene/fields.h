/* Each section of the scene file is a table with a row for each key; sections.c has the tables.
 * Defaults, reading, writing, --set, the JSON schema and hashes all follow from them. A *record* is
 * the struct that a section fills. */
#pragma once

#include "base/hash.h"
#include "scene/scene.h"

typedef enum {
    TYPE_BOOL,
    TYPE_WHOLE,   /* a uint32_t, or an int whose default is negative */
    TYPE_NUMBERS, /* a float, or as many as the member holds */
    TYPE_CHOICE,  /* an enum or a bool: an index into `names` */
    TYPE_LIGHT,   /* a name in a file; an int in the record, into Scene.lights or -1 */
    TYPE_IMAGE,   /* a path in a file; an int in the record, to floats in Scene.images */
    TYPE_TEXTURE, /* the same, to bytes */
    TYPE_POINTS,  /* a Vec3 pointer, with its count at `companion` */
    TYPE_KEYS,    /* a Track, whose key frames are of `section` */
    TYPE_SECTION, /* a record of `section` */
    /* These have no member. The reader of their section acts on them. */
    TYPE_TEXT,
    TYPE_CLIP,    /* a name, an index, true or false */
    TYPE_LIST,    /* of `section` */
    TYPE_BY_NAME, /* an object whose values are of `section` */
} FieldType;

/* When a field bears on the bake. One of a material also needs a static object to use that
 * material, and one of a nested section needs the section itself to bear on the bake. */
typedef enum {
    NEVER,
    ALWAYS,
    IF_REALTIME_GI,
    IF_STANDARD_BRDF, /* or glass, which passes only what its specular and metal leave */
    IF_GLASS,
    /* Under realtime GI, a sky or an emission with key frames is left out of the bake. */
    IF_SKY_BAKED,
    IF_AMBIENT_BAKED, /* the sky is baked, and has no image */
    /* Of a material. */
    IF_EMISSION_BAKED,
    IF_METALLIC, /* as IF_STANDARD_BRDF, without "specular" */
    IF_NOT_OPAQUE,
    /* Of an object. */
    IF_STATIC,
    IF_STATIC_WITH_REALTIME_GI,
    /* Of a light. */
    IF_NOT_AREA,
    IF_BAKED, /* baked or mixed; those below also ask for a type */
    IF_BAKED_DIRECTIONAL,
    IF_BAKED_NOT_DIRECTIONAL,
    IF_BAKED_PLACED, /* any but a directional light without a cookie */
    IF_BAKED_AIMED,  /* any but a point light without a pattern */
    IF_BAKED_WITH_PATTERN,
    IF_BAKED_WITH_TILED_COOKIE,
    IF_BAKED_POINT_OR_SPOT,
    IF_BAKED_ROUND, /* a point, a spot or a disc */
    IF_BAKED_SPOT,
    IF_BAKED_AREA,
} BakeCondition;

/* How the file of a TYPE_IMAGE becomes floats. */
typedef enum { DECODE_RADIANCE, DECODE_COOKIE, DECODE_IES } ImageDecoding;

enum { MAX_SECTION_FIELDS = 64 };

typedef struct Section Section;

typedef struct {
    const char *name, *description;
    size_t offset, size; /* of the member in the record; a size of 0 for none */
    double initial[4];   /* the default. Outside the range it means "automatic" or "none" */
    double low, high;    /* the range; of a list, `high` is the most items */
    const char *const *names;
    const Section *section;
    size_t companion; /* a second member's offset; of a number, a bool that "auto" sets */
    FieldType type;
    ImageDecoding decoding;
    BakeCondition bakes;
    bool is_required;
    bool default_varies;  /* the reader chooses it from other keys */
    bool takes_one;       /* one number may stand for all */
    bool takes_null;      /* which means the default */
    bool is_position;     /* files have it in the user's coordinates, records from Scene.origin */
    bool is_direction;    /* it cannot be zero */
    bool bakes_by_effect; /* it bears only where it alters a result, such as a light's channel */
    bool is_version_1;    /* its place in hashes is fixed; see section_hash_additions */
} Field;

struct Section {
    const char *name; /* in the schema */
    const Field *fields;
    size_t count;
    bool takes_path;   /* a string may stand for an object that has only the first field */
    bool takes_number; /* so may a number, or true for 1 and false for 0 */
};

#define FOR_FIELDS(field, of)                                                                      \
    for (const Field *(field) = (of)->fields; (field) < (of)->fields + (of)->count; (field)++)

static inline void *field_in(const Field *field, const void *record)
{
    return (char *)record + field->offset;
}

static inline void *field_companion(const Field *field, const void *record)
{
    return (char *)record + field->companion;
}

/* NULL for a key that the section lacks. */
const Field *section_field(const Section *section, const char *name);

/* A field of the first seven types holds one to four numbers. Others hold none. */
size_t field_number_count(const Field *field);
double field_number(const Field *field, const void *record, size_t index);
void field_set_number(const Field *field, void *record, size_t index, double value);

/* A nested section counts as left out while its first field is at its default. */
bool field_is_default(const Field *field, const void *record);
/* Whether a file can say so only by leaving the key out. */
bool field_default_is_unstated(const Field *field);

/* Both free what the fields held, so the record must be valid or zeroed. */
void field_reset(const Field *field, void *record);
void section_reset(const Section *section, void *record);

bool field_bears_on_bake(const Field *field, const Scene *scene, const void *record);

/* Calls `visit` with each of the record's references to Scene.images. */
void section_visit_images(const Section *section, void *record,
                          void (*visit)(void *context, int *image), void *context);

typedef struct {
    const Scene *scene;
    bool for_bake; /* leave out what does not bear on it */
    Hash *images;  /* NULL, or a cache with a zeroed entry for each of the scene's */
} FieldHasher;

/* Of the pixels alone. */
Hash hasher_image(const FieldHasher *hasher, int index);
/* Adds all the fields that are not at their defaults, by name and value. */
void section_hash(const FieldHasher *hasher, const Section *section, const void *record,
                  Hash *hash);
/* Adds the fields that are later than version 1 and not at their defaults, by name and value. With
 * none, `hash` stays as it is, so a new field changes the hash of no earlier scene. */
void section_hash_additions(const FieldHasher *hasher, const Section *section, const void *record,
                            Hash *hash);
