#include "formats/scene_file/readers.h"
#include "formats/textures.h"

#include <string.h>

static bool gains_map(const Json *entry, const char *key, const TextureMap *map)
{
    return json_get(entry, key) && map->image == NO_IMAGE;
}

/* The factors multiply the maps, so with a map they default to leaving it as it is. */
static void choose_defaults(const Json *entry, Material *material)
{
    if (gains_map(entry, "albedo_map", &material->maps[MAP_ALBEDO]))
        material->albedo = vec3_splat(1.0f);
    if (gains_map(entry, "emission_map", &material->maps[MAP_EMISSION]))
        material->emission = vec3_splat(1.0f);
    if (gains_map(entry, "metallic_roughness_map", &material->maps[MAP_METALLIC_ROUGHNESS])) {
        material->metallic = 1.0f;
        material->smoothness = 0.0f;
    }
}

static void update_uv_matrices(const Json *entry, Material *material)
{
    FOR_FIELDS (field, &MATERIAL_SECTION) {
        const Json *value = json_get(entry, field->name);
        if (field->section != &MAP_SECTION || !value || value->type != JSON_OBJECT)
            continue;
        TextureMap *map = field_in(field, material);
        texture_map_transform(map, (float[]){map->scale.x, map->scale.y}, to_radians(map->rotation),
                              (float[]){map->offset.x, map->offset.y});
    }
}

static bool read_material(const SceneFile *file, const Json *entry, Material *material, Error *err)
{
    const Json *metallic = json_get(entry, "metallic"), *specular = json_get(entry, "specular");
    choose_defaults(entry, material);
    if (!read_section(file, entry, &MATERIAL_SECTION, material, err))
        return false;
    if (metallic && specular)
        return json_error(culprit(specular, metallic), err,
                          "give \"metallic\" or \"specular\", not both");
    if (metallic || specular)
        material->specular_workflow = specular != NULL;
    if (!json_get(entry, "alpha_mode") && material->alpha_mode == ALPHA_OPAQUE) {
        if (json_get(entry, "alpha_cutoff"))
            material->alpha_mode = ALPHA_MASK;
        else if (json_get(entry, "alpha") && material->alpha < 1.0f)
            material->alpha_mode = ALPHA_BLEND;
    }
    update_uv_matrices(entry, material);
    return true;
}

bool read_materials(const SceneFile *file, const Json *section, Error *err)
{
    Scene *scene = file->builder->scene;
    const size_t brought = scene->material_count; /* by a bare model, which may repeat a name */
    bool ok = true;
    for (size_t i = 0; ok && i < json_count(section); i++) {
        const Json *entry = section->items[i];
        bool is_new = true;
        for (size_t k = 0; ok && k < brought; k++)
            if (strcmp(scene->materials[k].name, entry->key) == 0) {
                is_new = false;
                ok = read_material(file, entry, &scene->materials[k], err);
            }
        if (ok && is_new) {
            Material *material = builder_add_material(file->builder, entry->key, err);
            ok = material ? read_material(file, entry, material, err) : json_context(entry, err);
        }
    }
    return ok;
}
