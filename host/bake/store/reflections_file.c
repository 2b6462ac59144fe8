#include "bake/store/reflections_file.h"

#include "bake/store/archive.h"
#include "base/memory.h"
#include "scene/pose.h"
#include "scene/sections.h"

#include <string.h>

/* Raise the revision whenever the results or BakedProbe change. It is in the key, so the files of
 * two builds lie side by side. */
enum { FORMAT_VERSION = 1, REVISION = 2, LARGEST_SIDE = 2048 };

static void hash_imported(const Lightmap *map, Hash *hash)
{
    const size_t values = 4 * lightmap_texel_count(map);
    const uint32_t shape[] = {map->width, map->encoding};
    HASH_VALUE(hash, shape);
    hash_bytes(hash, map->color, values * sizeof *map->color);
    hash_bytes(hash, map->direction, map->direction ? values : 0);
    for (int i = 0; i < MOST_MASKS; i++)
        hash_bytes(hash, map->masks[i], map->masks[i] ? values : 0);
}

/* Hashing pixels takes time, and the bake's key has those of most maps. */
static void hash_material(const FieldHasher *hasher, Material material, Hash *key)
{
    material.maps[MAP_ALBEDO].image = material.maps[MAP_METALLIC_ROUGHNESS].image = NO_IMAGE;
    section_hash(hasher, &MATERIAL_SECTION, &material, key);
}

static bool hash_look(const FieldHasher *hasher, const Pose *pose, Hash *key, Error *err)
{
    const Scene *scene = hasher->scene;
    Lighting lighting = pose->lighting;
    lighting.reflections = REFLECTIONS_PROBES;
    lighting.fog = (Fog){0};
    lighting.shadow_distance = lighting.shadow_distance > 0.0f; /* framing sets it */
    section_hash(hasher, &LIGHTING_SECTION, &lighting, key);
    for (size_t i = 0; i < scene->light_count; i++)
        section_hash(hasher, &LIGHT_SECTION, &pose->lights[i], key);
    for (size_t i = 0; i < scene->reflection_probe_count; i++)
        section_hash(hasher, &REFLECTION_PROBE_SECTION, &scene->reflection_probes[i], key);
    bool *is_hashed; /* by material */
    if (!ALLOCATE(is_hashed, scene->material_count, err))
        return false;
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        const size_t count =
            instance->material >= 0 ? 1 : scene->meshes[instance->mesh].triangle_count;
        for (size_t t = 0; instance->is_static && t < count; t++) {
            const uint32_t material = instance_material(scene, instance, t);
            if (!is_hashed[material])
                hash_material(hasher, pose->materials[material], key);
            is_hashed[material] = true;
        }
    }
    free(is_hashed);
    return true;
}

bool reflections_key(const Scene *scene, const Bake *bake, Hash *key, Error *err)
{
    const bool has_probes = uses_reflection_probes(&scene->lighting);
    const uint32_t facts[] = {REVISION, bake->revision, has_probes};
    *key = bake->key;
    HASH_VALUE(key, facts);
    for (size_t i = 0; i < scene->lightmap_count; i++)
        hash_imported(&scene->lightmaps[i], key);
    for (size_t i = 0; i < scene->instance_count; i++)
        if (scene->instances[i].is_static && scene->instances[i].lightmap >= 0) {
            HASH_VALUE(key, scene->instances[i].lightmap);
            HASH_VALUE(key, scene->instances[i].lightmap_scale_offset);
        }
    FieldHasher hasher = {.scene = scene};
    Pose pose = {0};
    double seconds;
    const bool ok =
        !has_probes || (ALLOCATE(hasher.images, scene->image_count, err) &&
                        reflections_moment(scene, &seconds, err) &&
                        pose_at(scene, seconds, &pose, err) && hash_look(&hasher, &pose, key, err));
    pose_free(&pose);
    free(hasher.images);
    return ok;
}

char *reflections_path(const char *bake_path, Hash key, Error *err)
{
    char name[HASH_TEXT_SIZE];
    hash_format(key, name);
    return memory_format(err, "%.*s%s.reflections", (int)(path_file_name(bake_path) - bake_path),
                         bake_path, name);
}

static ArchiveLabel label_of(Hash key)
{
    return (ArchiveLabel){{'M', 'X', 'L', 'R', 'E', 'F', 'L', '\n'}, FORMAT_VERSION, REVISION, key};
}

static bool pass_reflections(Archive *archive, BakedReflections *r)
{
    return archive_count(archive, &r->probe_count) &&
           ARCHIVE_ARRAY(archive, r->probes, r->probe_count) &&
           archive_count(archive, &r->texel_count) &&
           ARCHIVE_ARRAY(archive, r->texels, r->texel_count) &&
           archive_count(archive, &r->sky_occlusion_count) &&
           ARCHIVE_ARRAY(archive, r->sky_occlusion, r->sky_occlusion_count) &&
           archive_require(archive, archive->position == archive->size);
}

bool reflections_write(const char *path, const BakedReflections *reflections, Error *err)
{
    const ArchiveLabel label = label_of(reflections->key);
    BakedReflections view = *reflections;
    Archive archive;
    const bool ok = archive_begin(&archive, &label, err) && pass_reflections(&archive, &view) &&
                    archive_save(&archive, path);
    archive_free(&archive);
    return ok;
}

/* Whether the kernels can use them without leaving their buffers. */
static bool fit(const Scene *scene, const Bake *bake)
{
    const BakedReflections *r = &bake->reflections;
    size_t texels = 0;
    for (size_t i = 0; i < r->probe_count; i++) {
        GpuReflectionProbe probe = r->probes[i].gpu;
        reflection_probe_lay_out(&probe, &texels);
        if (probe.side < LEAST_PROBE_SIDE || probe.side > LARGEST_SIDE ||
            !vec3_is_finite(reflection_probe_position(&probe)) ||
            memcmp(probe.level_start, r->probes[i].gpu.level_start, sizeof probe.level_start) != 0)
            return false;
    }
    return r->probe_count <= MOST_REFLECTION_PROBES && texels == r->texel_count &&
           r->sky_occlusion_count ==
               bake_sky_start(bake, scene, bake->unwrap.atlas_count + scene->lightmap_count) +
                   bake->probes.count;
}

bool reflections_read(const char *path, Hash key, const Scene *scene, Bake *bake, Error *err)
{
    const ArchiveLabel label = label_of(key);
    Archive archive;
    bake->reflections.key = key;
    const bool ok = archive_open(&archive, path, &label, err) &&
                    pass_reflections(&archive, &bake->reflections) &&
                    archive_require(&archive, fit(scene, bake));
    archive_free(&archive);
    return ok;
}
