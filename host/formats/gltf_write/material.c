#include "formats/gltf/codes.h"
#include "formats/gltf_write/parts.h"

#include <stdio.h>

typedef enum {
    TRANSFORM,
    EMISSIVE_STRENGTH,
    SPECULAR_GLOSSINESS,
    UNLIT,
    TRANSMISSION,
    IOR,
    SPECULAR,
    EXTENSION_COUNT
} Extension;

static const char *const EXTENSION_NAMES[EXTENSION_COUNT] = {"KHR_texture_transform",
                                                             "KHR_materials_emissive_strength",
                                                             "KHR_materials_pbrSpecularGlossiness",
                                                             "KHR_materials_unlit",
                                                             "KHR_materials_transmission",
                                                             "KHR_materials_ior",
                                                             "KHR_materials_specular"};

typedef struct {
    JsonWriter *json;
    Uv1Target uv1_target; /* of the material being written */
    TextureMap *textures; /* texture i uses sampler i */
    size_t texture_count;
    bool uses[EXTENSION_COUNT];
} MaterialWriter;

static void begin_extension(MaterialWriter *writer, Extension extension)
{
    writer->uses[extension] = true;
    json_begin_object(writer->json, EXTENSION_NAMES[extension]);
}

static size_t find_texture(MaterialWriter *writer, const TextureMap *map)
{
    for (size_t i = 0; i < writer->texture_count; i++) {
        const TextureMap *known = &writer->textures[i];
        if (known->image == map->image && known->wrap_u == map->wrap_u &&
            known->wrap_v == map->wrap_v && known->nearest == map->nearest)
            return i;
    }
    writer->textures[writer->texture_count] = *map;
    return writer->texture_count++;
}

/* The inverse of texture_map_transform. */
static void write_transform(MaterialWriter *writer, const float m[2][3])
{
    if (m[0][0] == 1 && m[0][1] == 0 && m[0][2] == 0 && m[1][0] == 0 && m[1][1] == 1 &&
        m[1][2] == 0)
        return;
    const float width = hypotf(m[0][0], m[1][0]);
    const float angle = width > 0 ? atan2f(-m[1][0], m[0][0]) : atan2f(m[0][1], m[1][1]);
    const float height = m[0][1] * sinf(angle) + m[1][1] * cosf(angle);
    json_begin_object(writer->json, "extensions");
    begin_extension(writer, TRANSFORM);
    json_write_floats(writer->json, "offset", (float[]){m[0][2], m[1][2]}, 2);
    json_write_float(writer->json, "rotation", angle);
    json_write_floats(writer->json, "scale", (float[]){width, height}, 2);
    json_end_object(writer->json);
    json_end_object(writer->json);
}

static void write_map(MaterialWriter *writer, const char *key, const Material *material,
                      MapKind kind)
{
    static const int SET_1_BECOMES[UV1_TARGET_COUNT] = {1, 0, 2};
    const TextureMap *map = &material->maps[kind];
    if (map->image < 0)
        return;
    json_begin_object(writer->json, key);
    json_write_integer(writer->json, "index", find_texture(writer, map));
    json_write_integer(writer->json, "texCoord",
                       map->uv_set ? SET_1_BECOMES[writer->uv1_target] : 0);
    if (kind == MAP_NORMAL)
        json_write_float(writer->json, "scale", material->normal_scale);
    if (kind == MAP_OCCLUSION)
        json_write_float(writer->json, "strength", material->occlusion_strength);
    write_transform(writer, map->uv_matrix);
    json_end_object(writer->json);
}

static void write_base_color(MaterialWriter *writer, const char *factor_key, const char *map_key,
                             const Material *material)
{
    const Vec3 rgb = material->albedo;
    json_write_floats(writer->json, factor_key, (float[]){rgb.x, rgb.y, rgb.z, material->alpha}, 4);
    write_map(writer, map_key, material, MAP_ALBEDO);
}

static void write_one_number(MaterialWriter *writer, Extension extension, const char *key,
                             float number)
{
    begin_extension(writer, extension);
    json_write_float(writer->json, key, number);
    json_end_object(writer->json);
}

static void write_extensions(MaterialWriter *writer, const Material *material, float strength)
{
    JsonWriter *json = writer->json;
    const Vec3 tint = material->specular_color;
    const bool has_specular =
        material->specular_factor != 1 || tint.x != 1 || tint.y != 1 || tint.z != 1;
    const bool has_ior = material->ior != 1.5f, transmits = material->transmission > 0;
    if (strength == 1 && !material->specular_workflow && !material->unlit && !has_specular &&
        !has_ior && !transmits)
        return;
    json_begin_object(json, "extensions");
    if (strength != 1)
        write_one_number(writer, EMISSIVE_STRENGTH, "emissiveStrength", strength);
    if (transmits)
        write_one_number(writer, TRANSMISSION, "transmissionFactor", material->transmission);
    if (has_ior)
        write_one_number(writer, IOR, "ior", material->ior);
    if (has_specular) {
        begin_extension(writer, SPECULAR);
        json_write_float(json, "specularFactor", material->specular_factor);
        json_write_vec3(json, "specularColorFactor", tint);
        json_end_object(json);
    }
    if (material->specular_workflow) {
        begin_extension(writer, SPECULAR_GLOSSINESS);
        write_base_color(writer, "diffuseFactor", "diffuseTexture", material);
        json_write_vec3(json, "specularFactor", material->specular);
        json_write_float(json, "glossinessFactor", material->smoothness);
        json_end_object(json);
    }
    if (material->unlit) {
        begin_extension(writer, UNLIT);
        json_end_object(json);
    }
    json_end_object(json);
}

static void write_material(MaterialWriter *writer, const Material *material)
{
    static const char *const ALPHA_MODES[] = {"OPAQUE", "MASK", "BLEND"};
    JsonWriter *json = writer->json;
    json_begin_object(json, NULL);
    json_write_text(json, "name", material->name);
    json_begin_object(json, "pbrMetallicRoughness");
    write_base_color(writer, "baseColorFactor", "baseColorTexture", material);
    json_write_float(json, "metallicFactor", material->specular_workflow ? 0 : material->metallic);
    json_write_float(json, "roughnessFactor", 1 - material->smoothness);
    write_map(writer, "metallicRoughnessTexture", material, MAP_METALLIC_ROUGHNESS);
    json_end_object(json);
    write_map(writer, "normalTexture", material, MAP_NORMAL);
    write_map(writer, "occlusionTexture", material, MAP_OCCLUSION);
    write_map(writer, "emissiveTexture", material, MAP_EMISSION);
    const Vec3 emission = material->emission;
    const float strength = max_float(vec3_largest(emission), 1);
    json_write_vec3(json, "emissiveFactor",
                    (Vec3){emission.x / strength, emission.y / strength, emission.z / strength});
    json_write_text(json, "alphaMode", ALPHA_MODES[material->alpha_mode]);
    if (material->alpha_mode == ALPHA_MASK)
        json_write_float(json, "alphaCutoff", material->alpha_cutoff);
    json_write_bool(json, "doubleSided", material->double_sided);
    write_extensions(writer, material, strength);
    json_end_object(json);
}

static void write_samplers(const MaterialWriter *writer)
{
    static const int WRAPS[] = {[WRAP_REPEAT] = GLTF_REPEAT,
                                [WRAP_CLAMP] = GLTF_CLAMP_TO_EDGE,
                                [WRAP_MIRROR] = GLTF_MIRRORED_REPEAT};
    json_begin_array(writer->json, "samplers");
    for (size_t i = 0; i < writer->texture_count; i++) {
        const TextureMap *map = &writer->textures[i];
        json_begin_object(writer->json, NULL);
        json_write_integer(writer->json, "magFilter", map->nearest ? GLTF_NEAREST : GLTF_LINEAR);
        json_write_integer(writer->json, "minFilter", GLTF_LINEAR_MIPMAP_LINEAR);
        json_write_integer(writer->json, "wrapS", WRAPS[map->wrap_u]);
        json_write_integer(writer->json, "wrapT", WRAPS[map->wrap_v]);
        json_end_object(writer->json);
    }
    json_end_array(writer->json);
}

static bool write_textures(const MaterialWriter *writer, const GltfContent *content, Error *err)
{
    JsonWriter *json = writer->json;
    uint32_t *numbers; /* per scene image: its index in the file plus one, or 0 */
    if (!ALLOCATE(numbers, content->scene->image_count, err))
        return false;
    json_begin_array(json, "images");
    for (uint32_t i = 0, count = 0; i < writer->texture_count; i++) {
        const size_t image = writer->textures[i].image;
        if (numbers[image])
            continue;
        numbers[image] = ++count;
        char uri[256];
        snprintf(uri, sizeof uri, "%s" GLTF_IMAGE_NAME, content->image_folder, image);
        json_begin_object(json, NULL);
        json_write_text(json, "uri", uri);
        json_end_object(json);
    }
    json_end_array(json);
    json_begin_array(json, "textures");
    for (size_t i = 0; i < writer->texture_count; i++) {
        json_begin_object(json, NULL);
        json_write_integer(json, "source", numbers[writer->textures[i].image] - 1);
        json_write_integer(json, "sampler", i);
        json_end_object(json);
    }
    json_end_array(json);
    write_samplers(writer);
    free(numbers);
    return true;
}

static void write_extensions_used(const MaterialWriter *writer)
{
    bool any = false;
    for (int i = 0; i < EXTENSION_COUNT; i++) {
        if (!writer->uses[i])
            continue;
        if (!any)
            json_begin_array(writer->json, "extensionsUsed");
        any = true;
        json_write_text(writer->json, NULL, EXTENSION_NAMES[i]);
    }
    if (any)
        json_end_array(writer->json);
}

static void warn_of_losses(const Observer *observer, const Material *material, Uv1Target uv1_target)
{
    if (uv1_target == UV1_AS_SET_2)
        observer_warn(observer,
                      "material \"%s\": lightmap UVs take TEXCOORD_1, so its maps on that set move "
                      "to TEXCOORD_2, which mixlight itself does not draw",
                      material->name);
    if (material->specular_workflow && material->maps[MAP_METALLIC_ROUGHNESS].image >= 0)
        observer_warn(observer,
                      "material \"%s\": glTF cannot hold a roughness map beside a specular colour, "
                      "so readers will use only one of them",
                      material->name);
}

bool gltf_write_materials(GltfWriter *gltf, Error *err)
{
    MaterialWriter writer = {.json = &gltf->json};
    if (!ALLOCATE(writer.textures, gltf->material_count * MAP_COUNT, err))
        return false;
    json_begin_array(writer.json, "materials");
    for (size_t i = 0; i < gltf->material_count; i++) {
        const Material *material = &gltf->content->scene->materials[gltf->materials[i].material];
        writer.uv1_target = gltf->materials[i].uv1_target;
        write_material(&writer, material);
        warn_of_losses(gltf->content->observer, material, writer.uv1_target);
    }
    json_end_array(writer.json);
    write_extensions_used(&writer);
    const bool ok = writer.texture_count == 0 || write_textures(&writer, gltf->content, err);
    free(writer.textures);
    return ok;
}
