/* What the ray tracer is built from. A user starts from a scene, and then changes what its rays
 * should see differently: the lights, the emission, the sky or the maps. */
#pragma once

#include "common/gpu_light.h"
#include "scene/pose.h"
#include "unwrap/unwrap.h"
#include "upload/materials.h"

typedef struct {
    const UvLayout *layout; /* NULL without a lightmap */
    Vec4 scale_offset;      /* as in Placement */
    AtlasSize atlas;
    uint32_t first_row;    /* of that atlas, in the stacked one */
    float texels_per_unit; /* as asked for */
} TraceLightmap;

typedef struct {
    uint32_t mesh;
    int material; /* replaces the mesh's own, or -1 */
    Transform transform;
    bool casts_shadows, receives_shadows;
    bool moves, deforms; /* whether trace_scene_move may change its transform, and its vertices */
    TraceLightmap lightmap;
} TraceInstance;

typedef struct {
    const FloatImage *image; /* NULL for a uniform sky */
    Vec3 color;              /* its radiance, or the factor on its image */
    float rotation;          /* degrees about +Y */
} TraceSky;

/* It owns `instances`, `materials`, `lights` and `indirect`. A zeroed one is safe to free. */
typedef struct {
    const Mesh *meshes;
    const SceneImage *images;
    TraceInstance *instances;
    MaterialUse *materials;
    const Light *patterned; /* the lights whose cookies and profiles `lights` may use */
    GpuLight *lights;       /* with room for all of the scene's */
    float *indirect;        /* each light's multiplier on its bounced light; at first 1 */
    size_t mesh_count, image_count, instance_count, material_count, light_count, patterned_count;
    TraceSky sky;
    Brdf brdf;
    Profile profile;
    bool emission_changes; /* that of the materials with keys, by trace_scene_set_emission */
    uint32_t bvh_width;    /* 4, 8, or 0 to suit the device */
    /* The most triangles that flattening may add to one copy of each mesh. */
    size_t most_copies;
} TraceDesc;

typedef enum {
    TRACE_STATIC, /* the static instances, with the maps that bounced light needs */
    TRACE_POSED   /* all instances, with normal maps too, for trace_desc_pose to move */
} TraceSubject;

/* Has the scene's sky and emission, and no lights or lightmaps. The scene must outlive it. */
bool trace_describe(const Scene *scene, TraceSubject subject, TraceDesc *desc, Error *err);
void trace_desc_free(TraceDesc *desc);

/* Appends trace_light's result, with the light's indirect multiplier. */
void trace_desc_add_light(TraceDesc *desc, const Light *light, LightMode mode, int channel);

/* An unlit material shows its albedo, and gives no light whatever its emission. */
void trace_desc_set_emission(TraceDesc *desc, size_t material, Vec3 emission);

/* For TRACE_STATIC. */
void trace_desc_add_lightmaps(TraceDesc *desc, const Scene *scene, const Unwrap *unwrap);
/* For TRACE_POSED: takes the transforms, meshes, emission and sky. The pose must outlive its use.
 */
void trace_desc_pose(TraceDesc *desc, const Pose *pose);

/* Bit 1 << MapKind for each kind of map that bounced light needs. */
unsigned trace_map_kinds(Brdf brdf);
/* Those that decide what passes glass. */
enum { GLASS_MAP_KINDS = 1 << MAP_ALBEDO | 1 << MAP_METALLIC_ROUGHNESS };

/* A light with nothing in it that only the rasteriser cares about. */
GpuLight trace_light(const Light *light, Profile profile, LightMode mode, int channel);

/* In the stacked atlas, each atlas starts on a row that is a multiple of this. */
enum { ATLAS_ALIGNMENT = 8 };

/* The row at which an atlas starts; past the last atlas, the height of them all. */
uint32_t stacked_atlas_row(const Unwrap *unwrap, size_t atlas);
