/* The readers of a scene file's sections. Each takes NULL for a section that is left out. */
#pragma once

#include "base/json.h"
#include "base/memory.h"
#include "formats/held_images.h"
#include "formats/limits.h"
#include "formats/model.h"

enum { SCENE_FILE_VERSION = 1 };

/* The values of keys, in enum order, ending in NULL. */
extern const char *const ASSIGNMENT_NAMES[];
extern const char *const BRDF_NAMES[];
extern const char *const FALLOFF_NAMES[];
extern const char *const FOG_MODE_NAMES[];
extern const char *const LIGHT_BUFFER_NAMES[];
extern const char *const MASK_MODE_NAMES[];
extern const char *const PROBE_LOOKUP_NAMES[];
extern const char *const REFLECTIONS_NAMES[];
extern const char *const SHADOW_FIT_NAMES[];
extern const char *const SHADOWS_NAMES[];
extern const char *const SHAPE_NAMES[];
extern const char *const TONE_MAP_NAMES[];

/* The ranges that many keys share. */
// clang-format off
#define FIELD_POINT(key, out) FIELD_VEC3(key, out, -MAX_COORDINATE, MAX_COORDINATE)
#define FIELD_SCALE(key, out) FIELD_SPLAT(key, out, -MAX_COORDINATE, MAX_COORDINATE)
#define FIELD_LENGTH(key, out) FIELD_FLOAT(key, out, 0, MAX_COORDINATE)
#define FIELD_POSITIVE(key, out) FIELD_FLOAT(key, out, JSON_ABOVE_ZERO, MAX_COORDINATE)
#define FIELD_FRACTION(key, out) FIELD_FLOAT(key, out, 0, 1)
#define FIELD_BRIGHTNESS(key, out) FIELD_FLOAT(key, out, 0, MAX_BRIGHTNESS)
#define FIELD_RADIANCE(key, out) FIELD_SPLAT(key, out, 0, MAX_BRIGHTNESS)
#define FIELD_FOV(key, out) FIELD_FLOAT(key, out, 0.001, 179)
#define FIELD_SHADOW_RESOLUTION(key, out) FIELD_UINT(key, out, 16, MAX_IMAGE_SIDE)
// clang-format on

typedef struct {
    SceneBuilder *builder;
    const char *path;
    const Json *materials;  /* its members are the scene's first materials, in order */
    const HeldImages *held; /* what names stand for in place of files, or NULL */
    bool sets_shadow_distance;
} SceneFile;

bool read_lighting(const SceneFile *file, const Json *section, Error *err);
bool read_bake_settings(const SceneFile *file, const Json *section, Error *err);
bool read_materials(const SceneFile *file, const Json *section, Error *err);
bool read_objects(const SceneFile *file, const Json *section, Error *err);
bool read_lights(const SceneFile *file, const Json *section, Error *err);
/* After the objects, which decide where a camera stands by default. */
bool read_camera(const SceneFile *file, const Json *section, Error *err);

/* The name, kind and range of one of the values that a key may set. */
JsonField key_field(KeyField field, Vec3 *value);
/* `allowed` has bit 1 << KeyField for each value that these keys may set. */
bool read_track(const Json *keys, unsigned allowed, Track *track, Error *err);

/* Fails if the direction that `value` gave has no length. */
bool check_direction(const Json *value, Vec3 direction, Error *err);

/* The path of the existing file that the string `value` names, for the caller to free. */
char *find_named_file(const SceneFile *file, const Json *value, Error *err);
