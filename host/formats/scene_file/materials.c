#include "formats/scene_file/sections.h"
#include "formats/textures.h"

static const char *const ALPHA_MODE_NAMES[] = {"opaque", "mask", "blend", NULL};
static const char *const WRAP_NAMES[] = {"repeat", "clamp", "mirror", NULL};
static const char *const FILTER_NAMES[] = {"linear", "nearest", NULL};

static bool read_map_options(const Json *entry, TextureMap *map, const Json **image, Error *err)
{
    const Json *scale_value = NULL, *offset_value = NULL;
    float scale[2] = {1, 1}, offset[2] = {0, 0}, degrees = 0;
    uint32_t uv_set = 0;
    unsigned filter = 0;
    const JsonField fields[] = {
        FIELD_VALUE("image", image),
        FIELD_UINT("uv_set", &uv_set, 0, 1),
        FIELD_CHOICE("wrap_u", &map->wrap_u, WRAP_NAMES),
        FIELD_CHOICE("wrap_v", &map->wrap_v, WRAP_NAMES),
        FIELD_CHOICE("filter", &filter, FILTER_NAMES),
        FIELD_VALUE("scale", &scale_value),
        FIELD_VALUE("offset", &offset_value),
        FIELD_FLOAT("rotation", &degrees, -MAX_COORDINATE, MAX_COORDINATE),
    };
    if (!json_fields(entry, fields, COUNT_OF(fields), err) || !json_require(entry, "image", err) ||
        !json_floats(scale_value, 2, -MAX_COORDINATE, MAX_COORDINATE, scale, err) ||
        !json_floats(offset_value, 2, -MAX_COORDINATE, MAX_COORDINATE, offset, err))
        return false;
    map->uv_set = (int)uv_set;
    map->nearest = filter == 1;
    texture_map_transform(map, scale, to_radians(degrees), offset);
    return true;
}

/* A path, or an object that holds one. */
static bool read_map(const SceneFile *file, const Json *entry, TextureMap *map, Error *err)
{
    const Json *image = entry;
    if (entry->type == JSON_OBJECT && !read_map_options(entry, map, &image, err))
        return false;
    char *path = find_named_file(file, image, err);
    const bool ok =
        path && builder_add_image(file->builder, &(ImageRequest){.name = path}, &map->image, err);
    free(path);
    return ok;
}

/* The factors multiply the maps, so with a map they default to leaving it as it is. */
static void choose_defaults(const Json *entry, Material *material)
{
    if (json_get(entry, "albedo_map"))
        material->albedo = vec3_splat(1.0f);
    if (json_get(entry, "emission_map"))
        material->emission = vec3_splat(1.0f);
    if (json_get(entry, "metallic_roughness_map")) {
        material->metallic = 1.0f;
        material->smoothness = 0.0f;
    }
    material->specular_workflow = json_get(entry, "specular") != NULL;
}

static bool read_material(const SceneFile *file, const Json *entry, Error *err)
{
    Material *material = builder_add_material(file->builder, entry->key, err);
    if (!material)
        return json_context(entry, err);
    const Json *maps[MAP_COUNT] = {0}, *keys = NULL;
    const JsonField fields[] = {
        FIELD_SPLAT("albedo", &material->albedo, 0, 1),
        FIELD_FRACTION("metallic", &material->metallic),
        FIELD_SPLAT("specular", &material->specular, 0, 1),
        FIELD_FRACTION("smoothness", &material->smoothness),
        FIELD_RADIANCE("emission", &material->emission),
        FIELD_FRACTION("alpha", &material->alpha),
        FIELD_CHOICE("alpha_mode", &material->alpha_mode, ALPHA_MODE_NAMES),
        FIELD_FRACTION("alpha_cutoff", &material->alpha_cutoff),
        FIELD_BOOL("double_sided", &material->double_sided),
        FIELD_BOOL("unlit", &material->unlit),
        FIELD_VALUE("albedo_map", &maps[MAP_ALBEDO]),
        FIELD_VALUE("metallic_roughness_map", &maps[MAP_METALLIC_ROUGHNESS]),
        FIELD_VALUE("normal_map", &maps[MAP_NORMAL]),
        FIELD_VALUE("emission_map", &maps[MAP_EMISSION]),
        FIELD_VALUE("occlusion_map", &maps[MAP_OCCLUSION]),
        FIELD_FLOAT("normal_scale", &material->normal_scale, -1000, 1000),
        FIELD_FRACTION("occlusion_strength", &material->occlusion_strength),
        FIELD_VALUE("keys", &keys),
    };
    choose_defaults(entry, material);
    if (!json_fields(entry, fields, COUNT_OF(fields), err) ||
        !read_track(keys, 1u << KEY_EMISSION, &material->track, err))
        return false;
    if (material->specular_workflow && json_get(entry, "metallic"))
        return json_error(entry, err, "give \"metallic\" or \"specular\", not both");
    if (!json_get(entry, "alpha_mode"))
        material->alpha_mode = json_get(entry, "alpha_cutoff") ? ALPHA_MASK
                               : material->alpha < 1.0f        ? ALPHA_BLEND
                                                               : ALPHA_OPAQUE;
    for (int kind = 0; kind < MAP_COUNT; kind++)
        if (maps[kind] && !read_map(file, maps[kind], &material->maps[kind], err))
            return false;
    return true;
}

bool read_materials(const SceneFile *file, const Json *section, Error *err)
{
    bool ok = json_expect(section, JSON_OBJECT, err);
    for (size_t i = 0; ok && i < json_count(section); i++)
        ok = read_material(file, section->items[i], err);
    return ok;
}
