/* A scene while it is being read. Every reader adds to it through here, so limits hold for all. */
#pragma once

#include "base/file.h"
#include "formats/load.h"
#include "formats/rebase.h"

typedef enum {
    IMAGE_AS_STORED,
    IMAGE_ALPHA_ONLY,
    IMAGE_NORMAL_OR_HEIGHT,
    /* These are not textures but floats. Whoever asks for one fills it in. */
    IMAGE_RADIANCE,
    IMAGE_COOKIE,
    IMAGE_IES,
    IMAGE_GENERATED /* a sky, named after the file that has its numbers */
} ImageRole;

static inline bool image_role_is_texture(ImageRole role) { return role < IMAGE_RADIANCE; }

typedef struct {
    const char *name;       /* the file's path, or for embedded bytes their place in the model */
    Span encoded;           /* empty for a file */
    const char *alpha_path; /* a second file that gives the alpha, or NULL */
    ImageRole role;
} ImageRequest;

/* A copy of a request. Textures are decoded last, once it is known which of them are used. */
typedef struct {
    char *name, *alpha_path;
    Bytes encoded;
    ImageRole role;
} ImageSource;

typedef struct {
    Scene *scene;
    LoadOptions options;
    Rebasing *rebasing;   /* NULL where there are no models */
    ImageSource *sources; /* one per scene image */
    int default_material; /* -1 until it is needed */
    size_t stored_vertices, stored_triangles, placed_triangles, texture_count;
    size_t image_capacity, source_capacity, material_capacity, mesh_capacity, object_capacity,
        instance_capacity, light_capacity, lightmap_capacity, animation_capacity;
} SceneBuilder;

/* Fills `scene` with the defaults. `options` may be NULL. */
SceneBuilder builder_begin(Scene *scene, const LoadOptions *options);
void builder_free(SceneBuilder *builder);

/* Each appends an item with default values, whose pointer lasts until the next of its kind is
 * added. Names are copied. NULL means failure. */
Material *builder_add_material(SceneBuilder *builder, const char *name, Error *err);
Object *builder_add_object(SceneBuilder *builder, Error *err);
/* `name` may be NULL until scene_name_lights. */
Light *builder_add_light(SceneBuilder *builder, LightType type, const char *name, Error *err);
/* Places a mesh in the object added last. */
Instance *builder_add_instance(SceneBuilder *builder, const char *name, uint32_t mesh,
                               const Transform *in_object, Error *err);

/* Fails if a mesh of this size would pass the limits. */
bool builder_has_room(const SceneBuilder *builder, size_t vertices, size_t triangles, Error *err);
/* Takes over the mesh, even on failure. */
bool builder_add_mesh(SceneBuilder *builder, Mesh *mesh, uint32_t *index, Error *err);
/* Takes over the animation, unless it fails. */
bool builder_add_animation(SceneBuilder *builder, Animation *animation, Error *err);
/* A request with the same name, role and alpha gives the same image again. */
bool builder_add_image(SceneBuilder *builder, const ImageRequest *request, int *index, Error *err);
bool builder_default_material(SceneBuilder *builder, uint32_t *index, Error *err);
