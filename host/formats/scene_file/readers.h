/* The readers of a scene file's sections. Each takes NULL for a section that is left out. They read
 * over what the scene has already: defaults, or what a bare model brought. */
#pragma once

#include "base/json.h"
#include "base/memory.h"
#include "formats/held_images.h"
#include "formats/limits.h"
#include "formats/model.h"
#include "scene/sections.h"

typedef struct {
    SceneBuilder *builder;
    const char *path;
    const Json *root;
    const HeldImages *held; /* what names stand for in place of files, or NULL */
    bool is_gbuffer;        /* whose files must lie in its folder */
    /* For a bare model: the "mesh" that stands for it, and its parts. */
    const Json *bare_mesh;
    const Model *bare_model;
} SceneFile;

/* Reads each key of `entry` into its member of `record`, as the table says. */
bool read_section(const SceneFile *file, const Json *entry, const Section *section, void *record,
                  Error *err);

bool read_bake(const SceneFile *file, const Json *section, Error *err);
/* After the lights, one of which it may name. */
bool read_lighting(const SceneFile *file, const Json *section, Error *err);
/* Before and after the keys of its "sky" are read. The second makes a generated sky's image. */
bool choose_sky_type(const Json *entry, Sky *sky, Error *err);
bool complete_sky(const SceneFile *file, const Json *entry, Error *err);
/* False if the section, which may hold the nulls of --set, asks for another sky or none. */
bool keeps_procedural_sky(const Json *lighting);
bool read_materials(const SceneFile *file, const Json *section, Error *err);
bool read_objects(const SceneFile *file, const Json *section, Error *err);
/* Of one entry of "objects". */
bool read_playback(const Json *entry, Playback *playback, Error *err);
/* Whether its keys turn or scale it, which they do about the origin of its model. */
bool object_keeps_origin(const Json *entry);
bool read_lights(const SceneFile *file, const Json *section, Error *err);
bool read_reflection_probes(const SceneFile *file, const Json *section, Error *err);
/* After the objects, which decide where a camera stands by default. */
bool read_camera(const SceneFile *file, const Json *section, Error *err);
/* camera_change, in the scene's coordinates. */
bool read_camera_changes(const SceneFile *file, Camera *camera, const Json *changes, Error *err);

/* Where to report a conflict between two values: at the one that --set gave, or else at the first
 * that is not NULL. */
const Json *culprit(const Json *value, const Json *other);
/* The same for two keys of `entry`, which is the place if it has neither. */
const Json *culprit_key(const Json *entry, const char *key, const char *other);

/* An unknown name is reported at `value`. */
bool find_light(const Scene *scene, const Json *value, const char *name, int *index, Error *err);

/* The file that the path in `value` is relative to. */
const char *path_origin(const SceneFile *file, const Json *value);
/* The path of the existing file that the string `value` names, for the caller to free. */
char *find_named_file(const SceneFile *file, const Json *value, Error *err);
