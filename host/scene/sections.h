/* The sections of a scene file, each with the record that it fills. */
#pragma once

#include "scene/fields.h"

enum { SCENE_FILE_VERSION = 1 };

/* An entry of "objects". Each instance that it places gets the fields that lie in `instance`. */
typedef struct {
    Object object;
    Instance instance;
} ObjectRecord;

ObjectRecord object_record_default(void);

static inline ObjectRecord object_record(const Scene *scene, const Instance *instance)
{
    return (ObjectRecord){scene->objects[instance->object], *instance};
}

typedef enum { FLIP_NONE, FLIP_X, FLIP_Z } DirectionFlip;

/* An object's "lightmap", or one of its "nodes", but for the paths. */
typedef struct {
    DirectionFlip flip;
    LightmapEncoding encoding;
    Vec4 scale_offset; /* Unity's: from the image's bottom left */
} LightmapRecord;

extern const Section SCENE_SECTION; /* the top level, which has no record */
extern const Section CAMERA_SECTION, LIGHTING_SECTION, SKY_SECTION, BAKE_SECTION, MATERIAL_SECTION,
    MAP_SECTION, OBJECT_SECTION, LIGHTMAP_SECTION, NODE_LIGHTMAP_SECTION, LIGHT_SECTION,
    REFLECTION_PROBE_SECTION;
extern const Section NAMED_CAMERA_SECTION; /* in a job file */

/* section_hash_additions of the whole scene but its materials. */
void scene_hash_additions(const FieldHasher *hasher, Hash *hash);

/* The bit of Key.fields for a field of a key frame, or 0 for its time. */
unsigned key_field_bit(const Field *field);
