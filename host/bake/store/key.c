/* The functions here hash the fields of version 1, in an order that can never change. Later fields
 * enter from their tables, and need no line here. */
#include "bake/store/key.h"

#include "bake/realtime/sources.h"
#include "base/memory.h"
#include "scene/sections.h"
#include "unwrap/unwrap.h"

/* Raise this whenever the baker, the unwrapper or realtime GI's precompute changes its results. */
const uint32_t BAKER_REVISION = 11;

/* The first word that is hashed. Like all that goes into a key, it is part of the format. */
enum { KEY_SALT = 5 };

/* Indices shift when a dynamic object comes or goes, so shared things are hashed by content, each
 * once. A zero entry has not been hashed yet. */
typedef struct {
    const Scene *scene;
    FieldHasher fields;
    Hash *materials;
    uint32_t *mesh_ranks; /* from 1, in the order that static instances first use them */
    uint32_t mesh_count;
} Digests;

static void hash_number(Hash *hash, uint64_t number) { HASH_VALUE(hash, number); }

static void hash_map(Digests *digests, const TextureMap *map, Hash *hash)
{
    const Image *image = &digests->scene->images[map->image].bytes;
    const Hash pixels = hasher_image(&digests->fields, map->image);
    const uint32_t sampling[] = {image->width, map->uv_set, map->wrap_u, map->wrap_v, map->nearest};
    HASH_VALUE(hash, pixels);
    HASH_VALUE(hash, sampling);
    HASH_VALUE(hash, map->uv_matrix);
}

static Hash material_digest(Digests *digests, uint32_t index)
{
    const Material *material = &digests->scene->materials[index];
    const Lighting *lighting = &digests->scene->lighting;
    Hash *hash = &digests->materials[index];
    if (!hash_equal(*hash, (Hash){0}))
        return *hash;
    HASH_VALUE(hash, material->albedo);
    const Vec3 emission =
        material_is_source(digests->scene, index) ? (Vec3){0} : material->emission;
    HASH_VALUE(hash, emission);
    hash_number(hash, material->double_sided);
    hash_number(hash, material->alpha_mode);
    if (material->alpha_mode != ALPHA_OPAQUE) {
        HASH_VALUE(hash, material->alpha);
        HASH_VALUE(hash, material->alpha_cutoff);
    }
    /* What glass passes depends on its metal and its specular under either BRDF. */
    const Brdf brdf = material->transmission > 0.0f ? BRDF_STANDARD : lighting->brdf;
    if (brdf == BRDF_STANDARD) {
        HASH_VALUE(hash, material->smoothness);
        if (material->specular_workflow) {
            HASH_VALUE(hash, material->specular);
            hash_number(hash, lighting->profile == PROFILE_URP);
        } else {
            HASH_VALUE(hash, material->metallic);
        }
    }
    for (int kind = 0; kind < MAP_COUNT; kind++)
        if ((trace_map_kinds(brdf) >> kind & 1) && material->maps[kind].image >= 0) {
            hash_number(hash, kind);
            hash_map(digests, &material->maps[kind], hash);
        }
    section_hash_additions(&digests->fields, &MATERIAL_SECTION, material, hash);
    return *hash;
}

static void hash_mesh(const Mesh *mesh, Hash *hash)
{
    hash_bytes(hash, mesh->positions, mesh->vertex_count * sizeof(Vec3));
    hash_bytes(hash, mesh->normals, mesh->vertex_count * sizeof(Vec3));
    for (int set = 0; set < UV_SET_COUNT; set++)
        hash_bytes(hash, mesh->uvs[set], mesh->uvs[set] ? mesh->vertex_count * sizeof(Vec2) : 0);
    hash_bytes(hash, mesh->colors, mesh->colors ? mesh->vertex_count * sizeof(Vec4) : 0);
    hash_bytes(hash, mesh->indices, mesh->triangle_count * 3 * sizeof(uint32_t));
}

static void hash_instance(Digests *digests, const Instance *placed, Hash *hash)
{
    const Scene *scene = digests->scene;
    Instance as_loaded = *placed;
    as_loaded.mesh = instance_source_mesh(scene, placed);
    const Instance *instance = &as_loaded;
    const Mesh *mesh = &scene->meshes[instance->mesh];
    if (digests->mesh_ranks[instance->mesh] == 0) {
        digests->mesh_ranks[instance->mesh] = ++digests->mesh_count;
        hash_mesh(mesh, hash);
    }
    const bool lightmapped = unwrap_wants_lightmap(scene, instance);
    const uint32_t facts[] = {digests->mesh_ranks[instance->mesh],
                              instance->cast_shadows + 2 * !instance->receive_shadows, lightmapped};
    HASH_VALUE(hash, facts);
    HASH_VALUE(hash, instance->transform);
    if (lightmapped)
        HASH_VALUE(hash, instance->lightmap_scale);
    for (size_t t = 0; t < mesh->triangle_count; t++) {
        const uint32_t material = instance_material(scene, instance, t);
        if (t > 0 && material == instance_material(scene, instance, t - 1))
            continue;
        const Hash digest = material_digest(digests, material);
        hash_number(hash, t);
        HASH_VALUE(hash, digest);
    }
}

/* Field by field, so that the kernels' struct may change. */
static void hash_light(GpuLight light, Hash *hash)
{
    const struct {
        Vec3 position;
        float inverse_range_squared;
        Vec3 direction;
        int32_t type;
        Vec3 color;
        int32_t curve;
        float cone[2];
        int32_t mode, channel;
        Vec3 right;
        int32_t shape;
        float sizes[3];
        int32_t shadows;
    } record = {vec3_load(light.position),
                light.inverse_range_squared,
                vec3_load(light.direction),
                light.type,
                vec3_load(light.color),
                light.curve,
                {light.cos_outer, light.cos_inner},
                light.mode,
                light.channel,
                vec3_load(light.right),
                light.shape,
                {light.half_size[0], light.half_size[1], light.radius},
                light.shadows};
    HASH_VALUE(hash, record);
}

static void hash_settings(const Scene *scene, Hash *hash)
{
    const Lighting *lighting = &scene->lighting;
    const BakeSettings *bake = &scene->bake;
    const MixedMode mode =
        lighting->mode == MODE_DISTANCE_SHADOWMASK ? MODE_SHADOWMASK : lighting->mode;
    const uint32_t choices[] = {KEY_SALT,       mode,
                                lighting->brdf, bake->samples,
                                bake->bounces,  bake->max_atlas_size,
                                bake->denoise,  bake->directional};
    const float sizes[] = {bake->texels_per_unit, bake->probe_spacing};
    HASH_VALUE(hash, choices);
    HASH_VALUE(hash, sizes);
    if (bake->mask_channels > MASK_CHANNEL_COUNT)
        HASH_VALUE(hash, bake->mask_channels);
    hash_bytes(hash, bake->probe_positions, bake->probe_position_count * sizeof(Vec3));
    const FloatImage *sky = scene_sky_image(scene);
    if (!sky || sky_is_source(scene)) {
        const Vec3 ambient = sky_is_source(scene) ? (Vec3){0} : lighting->ambient;
        HASH_VALUE(hash, ambient);
        return;
    }
    hash_number(hash, sky->width);
    hash_bytes(hash, sky->rgb, (size_t)sky->width * sky->height * sizeof(Vec3));
    HASH_VALUE(hash, lighting->sky.intensity);
    HASH_VALUE(hash, lighting->sky.rotation);
}

static bool hash_scene(const Scene *scene, const LightRole *roles, Hash *key, Error *err)
{
    *key = (Hash){0};
    hash_settings(scene, key);
    for (size_t i = 0; i < scene->light_count; i++)
        if (roles[i].mode != LIGHT_REALTIME)
            hash_light(trace_light(&scene->lights[i], scene->lighting.profile, roles[i].mode,
                                   roles[i].channel),
                       key);
    Digests digests = {scene, .fields = {scene, .for_bake = true}};
    const bool ok = ALLOCATE(digests.fields.images, scene->image_count, err) &&
                    ALLOCATE(digests.materials, scene->material_count, err) &&
                    ALLOCATE(digests.mesh_ranks, scene->mesh_count, err);
    for (size_t i = 0; ok && i < scene->instance_count; i++)
        if (scene->instances[i].is_static)
            hash_instance(&digests, &scene->instances[i], key);
    if (ok)
        scene_hash_additions(&digests.fields, key);
    free(digests.fields.images);
    free(digests.materials);
    free(digests.mesh_ranks);
    return ok && (!scene->lighting.realtime_gi || sources_add_to_key(scene, key, err));
}

static bool is_unlit_emitter(const Material *material)
{
    return material->unlit &&
           (vec3_largest(material->emission) > 0.0f || material->track.count > 0);
}

/* Which static triangles those are, by the order in which their materials come. */
static void hash_unlit_emitters(const Scene *scene, Hash *key)
{
    uint64_t place = 0;
    for (const Instance *instance = scene->instances;
         instance < scene->instances + scene->instance_count; instance++) {
        const size_t count = !instance->is_static ? 0
                             : instance->material >= 0
                                 ? 1
                                 : scene->meshes[instance->mesh].triangle_count;
        for (size_t t = 0; t < count; t++) {
            const uint32_t material = instance_material(scene, instance, t);
            if (t > 0 && material == instance_material(scene, instance, t - 1))
                continue;
            if (is_unlit_emitter(&scene->materials[material]))
                hash_number(key, place);
            place++;
        }
    }
}

bool bake_key(const Scene *scene, const LightRole *roles, Hash *key, Hash *name, Error *err)
{
    Scene before = *scene;
    before.materials = memory_copy(scene->materials, scene->material_count, sizeof(Material), err);
    bool has_glass = false, has_unlit = false;
    for (size_t i = 0; before.materials && i < scene->material_count; i++) {
        Material *material = &before.materials[i];
        has_unlit |= is_unlit_emitter(material);
        has_glass |= material->is_glass_in_model && material->transmission > 0.0f;
        material->transmission *= !material->is_glass_in_model;
    }
    bool ok = before.materials && hash_scene(&before, roles, name, err);
    *key = *name;
    ok = ok && (!has_glass || hash_scene(scene, roles, key, err));
    if (has_unlit)
        hash_unlit_emitters(scene, key);
    free(before.materials);
    return ok;
}
