/* A model file. Its meshes and materials go straight into the scene; objects then place its parts
 * as often as they like. */
#pragma once

#include "formats/builder.h"

typedef struct {
    char *name;
    uint32_t node; /* the glTF node's index, or the OBJ group's */
    uint32_t mesh;
    Transform transform;
    Attachment attachment;
} ModelPart;

/* Which of a model's animation clips play. */
typedef struct {
    enum { CLIPS_AUTOMATIC, CLIPS_NONE, CLIPS_ONE } clips;
    const char *name; /* for CLIPS_ONE; NULL to go by `index` */
    uint32_t index;
    bool loops;
} Playback;

typedef struct {
    ModelPart *parts;
    size_t part_count, part_capacity;
    Playback playback; /* set by the caller */
    bool is_bare;      /* set by the caller: the file's lights and camera go into the scene too */
    bool keeps_origin; /* set by the caller: keys turn or scale it about its own origin */
    Vec3 origin;       /* the parts count from this point of the file's coordinates */
    Vec3 far_origin;   /* the one that a second reading would use */
    bool has_camera;   /* the file's camera was used */
    char other_cameras[512]; /* the names of those not used, for a message */
} Model;

/* Whether the extension is .gltf, .glb or .obj. */
bool model_path_is_known(const char *path);
bool model_read(SceneBuilder *builder, const char *path, Model *model, Error *err);

/* Copies the part's name. */
bool model_add_part(Model *model, const char *name, uint32_t node, uint32_t mesh,
                    const Transform *transform, Error *err);
/* Adds an instance of each part to the object added last. A name prefix may be NULL. */
bool model_place(SceneBuilder *builder, const Model *model, const char *object_name, Error *err);
void model_free(Model *model);
