/* A scene as plain data: right-handed, Y up, linear colours. It owns all that it points to. */
#pragma once

#include "base/error.h"
#include "base/transform.h"
#include "scene/camera.h"
#include "scene/light.h"
#include "scene/material.h"
#include "scene/mesh.h"
#include "scene/reflection_probe.h"
#include "scene/settings.h"

/* One entry of a scene file's "objects". It places one or more instances. */
typedef struct {
    Vec3 position, rotation, scale;
    Track track;
} Object;

/* Whether the baker uses a mesh's own lightmap UVs: where they are valid, always, or never. */
typedef enum { LIGHTMAP_UVS_AUTO, LIGHTMAP_UVS_KEEP, LIGHTMAP_UVS_GENERATE } LightmapUvs;

typedef enum { OWN_LOOKUP_SCENE, OWN_LOOKUP_OBJECT, OWN_LOOKUP_PIXEL } OwnProbeLookup;

/* A mesh in the world: what Unity calls a renderer. */
typedef struct {
    char *name;
    uint32_t mesh, object;
    Transform in_object; /* the node's place in its model */
    Transform transform; /* to the world, without keys, at an animation's time 0 */
    int material;        /* replaces the mesh's own, or -1 */
    bool is_static;      /* takes part in the bake */
    bool probe_lit;      /* static, but asks for probes in place of a lightmap */
    bool cast_shadows, receive_shadows;
    bool merges_realtime_charts;
    LightmapUvs lightmap_uvs;
    float lightmap_scale;       /* multiplies the texel density */
    int lightmap;               /* a bake made elsewhere, into Scene.lightmaps, or -1 */
    Vec4 lightmap_scale_offset; /* for that bake: uvs[1] * xy + zw, from the image's top left */
    OwnProbeLookup probe_lookup;
    Attachment attachment;
} Instance;

/* Static, at the origin, casting and receiving shadows, and without a name. */
Instance instance_default(void);

typedef struct Scene {
    Camera camera;
    Lighting lighting;
    BakeSettings bake;
    SceneImage *images; /* the pool, to which others refer by index */
    Material *materials;
    Mesh *meshes;
    Object *objects;
    Instance *instances;
    Light *lights;
    ReflectionProbe *reflection_probes; /* with none, they are placed automatically */
    Lightmap *lightmaps;
    Animation *animations;
    size_t image_count, material_count, mesh_count, object_count, instance_count, light_count,
        reflection_probe_count, lightmap_count, animation_count;
    /* All positions count from this point of the user's coordinates. It is zero unless the scene
     * is far away; see formats/rebase.h. */
    Vec3 origin;
    struct Scene *as_stated; /* a rebased scene as it was first read, without images; or NULL */
} Scene;

typedef struct {
    char text[64];
} PositionText;

/* "(x, y, z)" in the user's coordinates, for messages. */
PositionText position_text(Vec3 origin, Vec3 position);

static inline uint32_t instance_material(const Scene *scene, const Instance *instance,
                                         size_t triangle)
{
    return instance->material >= 0 ? (uint32_t)instance->material
                                   : scene->meshes[instance->mesh].materials[triangle];
}

/* Its mesh as it was loaded. */
static inline uint32_t instance_source_mesh(const Scene *scene, const Instance *instance)
{
    const MeshSource *source = &scene->meshes[instance->mesh].source;
    return source->triangles ? source->mesh : instance->mesh;
}

static inline bool instance_moves(const Scene *scene, const Instance *instance)
{
    return !instance->is_static &&
           (instance->attachment.is_animated || scene->objects[instance->object].track.count > 0);
}

static inline bool instance_samples_probes_per_pixel(const Scene *scene, const Instance *instance)
{
    return instance->probe_lookup == OWN_LOOKUP_SCENE
               ? scene->lighting.probe_lookup == PROBE_LOOKUP_PIXEL
               : instance->probe_lookup == OWN_LOOKUP_PIXEL;
}

/* NULL for a uniform sky. */
static inline const FloatImage *scene_sky_image(const Scene *scene)
{
    const int index = scene->lighting.sky.image;
    return index != NO_IMAGE && scene->image_count > 0 ? &scene->images[index].floats : NULL;
}

/* Calls `visit` with each reference to the pool: of materials, "lighting" and lights, in turn. */
void scene_visit_images(Scene *scene, void (*visit)(void *context, int *image), void *context);
/* The images of bytes. */
size_t scene_texture_count(const Scene *scene);

/* Of the instances without their keys; empty where there are none. */
Bounds scene_bounds(const Scene *scene);
Bounds scene_static_bounds(const Scene *scene);
size_t scene_triangle_count(const Scene *scene);
/* Per material, whether any instance uses it. The caller frees it; NULL on failure. */
bool *scene_used_materials(const Scene *scene, Error *err);
/* The length of the longest animation, or 0. */
float scene_animation_seconds(const Scene *scene);

/* Twice the limit of a position, which leaves room for the object that stands there. */
#define WORLD_REACH 2e9f
bool bounds_within_world(Bounds bounds);

/* A zeroed scene is safe to free. */
void scene_free(Scene *scene);
