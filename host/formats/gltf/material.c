/* Materials, with their textures, samplers and images. */
#include "formats/gltf/material.h"

#include "formats/gltf/codes.h"
#include "formats/textures.h"

static bool read_image(Gltf *gltf, GltfItem image, uint32_t *index, Error *err)
{
    const Json *uri = json_get(image.json, "uri"), *view = json_get(image.json, "bufferView");
    if (!uri && !view)
        return json_error(image.json, err, "the image has neither \"uri\" nor \"bufferView\"");
    Bytes embedded = {0};
    ImageRequest request = {0};
    char *name = NULL;
    size_t stride;
    int added = 0;
    bool ok = view ? gltf_view(gltf, view, &request.encoded, &stride, err)
                   : gltf_uri(gltf, uri, &embedded, &name, err);
    if (!view)
        request.encoded = (Span){embedded.data, embedded.size};
    if (ok && !name)
        name = memory_format(err, "%s: images[%u]", gltf->path, image.index);
    request.name = name;
    ok = ok && name &&
         (builder_add_image(gltf->builder, &request, &added, err) || json_context(image.json, err));
    *index = (uint32_t)added;
    free(embedded.data);
    free(name);
    return ok;
}

static bool read_wrap(const Json *value, Wrap *wrap, Error *err)
{
    uint32_t code = GLTF_REPEAT;
    if (!json_uint(value, 0, UINT32_MAX, &code, err))
        return false;
    *wrap = code == GLTF_CLAMP_TO_EDGE     ? WRAP_CLAMP
            : code == GLTF_MIRRORED_REPEAT ? WRAP_MIRROR
                                           : WRAP_REPEAT;
    return *wrap != WRAP_REPEAT || code == GLTF_REPEAT ||
           json_error(value, err, "%u is not a wrap mode", code);
}

static bool read_sampler(const Gltf *gltf, const Json *reference, TextureMap *map, Error *err)
{
    GltfItem sampler;
    uint32_t filter = 0;
    const bool ok = gltf_item(gltf, "samplers", reference, &sampler, err) &&
                    json_uint(json_get(sampler.json, "magFilter"), 0, UINT32_MAX, &filter, err) &&
                    read_wrap(json_get(sampler.json, "wrapS"), &map->wrap_u, err) &&
                    read_wrap(json_get(sampler.json, "wrapT"), &map->wrap_v, err);
    map->nearest = filter == GLTF_NEAREST;
    return ok;
}

static bool read_coordinates(const Json *info, TextureMap *map, uint32_t *uv_set, Error *err)
{
    const Json *transform = gltf_extension(info, "KHR_texture_transform");
    const double most = MAX_COORDINATE;
    float scale[2] = {1, 1}, offset[2] = {0, 0}, radians = 0;
    const bool ok = json_uint(json_get(info, "texCoord"), 0, UINT32_MAX, uv_set, err) &&
                    json_uint(json_get(transform, "texCoord"), 0, UINT32_MAX, uv_set, err) &&
                    json_floats(json_get(transform, "scale"), 2, -most, most, scale, err) &&
                    json_floats(json_get(transform, "offset"), 2, -most, most, offset, err) &&
                    json_float(json_get(transform, "rotation"), -most, most, &radians, err);
    texture_map_transform(map, scale, radians, offset);
    return ok;
}

bool gltf_map(Gltf *gltf, const Json *info, TextureMap *map, Error *err)
{
    if (!info)
        return true;
    GltfItem texture, image;
    uint32_t uv_set = 0;
    if (!json_require(info, "index", err) ||
        !gltf_item(gltf, "textures", json_get(info, "index"), &texture, err) ||
        !gltf_item(gltf, "images", json_get(texture.json, "source"), &image, err) ||
        !read_sampler(gltf, json_get(texture.json, "sampler"), map, err) ||
        !read_coordinates(info, map, &uv_set, err))
        return false;
    if (uv_set > 1)
        observer_warn(gltf->builder->options.observer,
                      "%s: %s is left out: it uses TEXCOORD_%u, and maps can use sets 0 and 1",
                      json_place(info).text, info->key, uv_set);
    if (!image.json || uv_set > 1)
        return true;
    GltfSlot *slot = &gltf->images[image.index];
    slot->is_read = slot->is_read || read_image(gltf, image, &slot->index, err);
    map->image = (int)slot->index;
    map->uv_set = (int)uv_set;
    return slot->is_read;
}

bool gltf_fractions(const Json *value, size_t count, float *out, Error *err)
{
    const bool ok = count == 1 ? json_float(value, -FLT_MAX, FLT_MAX, out, err)
                               : json_floats(value, count, -FLT_MAX, FLT_MAX, out, err);
    for (size_t i = 0; i < count; i++)
        out[i] = clamp_float(out[i], 0.0f, 1.0f);
    return ok;
}

static bool read_base_color(Gltf *gltf, const Json *factor, const Json *texture, Material *material,
                            Error *err)
{
    float color[4] = {1, 1, 1, 1};
    const bool ok = gltf_fractions(factor, 4, color, err);
    material->albedo = vec3_load(color);
    material->alpha = color[3];
    return ok && gltf_map(gltf, texture, &material->maps[MAP_ALBEDO], err);
}

static bool read_metallic_roughness(Gltf *gltf, const Json *pbr, Material *material, Error *err)
{
    float roughness = material->metallic = 1.0f;
    const bool ok = json_expect(pbr, JSON_OBJECT, err) &&
                    read_base_color(gltf, json_get(pbr, "baseColorFactor"),
                                    json_get(pbr, "baseColorTexture"), material, err) &&
                    gltf_fractions(json_get(pbr, "metallicFactor"), 1, &material->metallic, err) &&
                    gltf_fractions(json_get(pbr, "roughnessFactor"), 1, &roughness, err) &&
                    gltf_map(gltf, json_get(pbr, "metallicRoughnessTexture"),
                             &material->maps[MAP_METALLIC_ROUGHNESS], err);
    material->smoothness = 1.0f - roughness;
    return ok;
}

static bool read_specular_glossiness(Gltf *gltf, const Json *pbr, Material *material, Error *err)
{
    if (!read_base_color(gltf, json_get(pbr, "diffuseFactor"), json_get(pbr, "diffuseTexture"),
                         material, err))
        return false;
    /* The factors alone, often 1, would turn the surface into a mirror. */
    if (json_get(pbr, "specularGlossinessTexture")) {
        observer_warn(gltf->builder->options.observer,
                      "%s: the material \"%s\" is drawn as a non-metal: its "
                      "specularGlossinessTexture is not supported",
                      gltf->path, material->name);
        return true;
    }
    float specular[3] = {1, 1, 1};
    material->smoothness = 1.0f;
    const bool ok =
        gltf_fractions(json_get(pbr, "specularFactor"), 3, specular, err) &&
        gltf_fractions(json_get(pbr, "glossinessFactor"), 1, &material->smoothness, err);
    material->specular_workflow = true;
    material->specular = vec3_load(specular);
    return ok;
}

static bool read_emission(Gltf *gltf, const Json *json, Material *material, Error *err)
{
    const Json *extension = gltf_extension(json, "KHR_materials_emissive_strength");
    float strength = 1.0f;
    Vec3 factor = {0};
    const bool ok =
        json_vec3(json_get(json, "emissiveFactor"), 0, MAX_BRIGHTNESS, &factor, err) &&
        json_float(json_get(extension, "emissiveStrength"), 0, MAX_BRIGHTNESS, &strength, err);
    material->emission = vec3_min(vec3_scale(factor, strength), vec3_splat((float)MAX_BRIGHTNESS));
    return ok &&
           gltf_map(gltf, json_get(json, "emissiveTexture"), &material->maps[MAP_EMISSION], err);
}

static bool read_material(Gltf *gltf, const Json *json, Material *material, Error *err)
{
    static const char *const ALPHA_MODES[] = {"OPAQUE", "MASK", "BLEND", NULL};
    const Json *normal = NULL, *occlusion = NULL, *pbr = NULL;
    const Json *specular = gltf_extension(json, "KHR_materials_pbrSpecularGlossiness");
    const JsonField fields[] = {
        FIELD_CHOICE("alphaMode", &material->alpha_mode, ALPHA_MODES),
        FIELD_FLOAT("alphaCutoff", &material->alpha_cutoff, 0, FLT_MAX),
        FIELD_BOOL("doubleSided", &material->double_sided),
        FIELD_VALUE("normalTexture", &normal),
        FIELD_VALUE("occlusionTexture", &occlusion),
        FIELD_VALUE("pbrMetallicRoughness", &pbr),
    };
    material->unlit = gltf_extension(json, "KHR_materials_unlit") != NULL;
    return json_known_fields(json, fields, COUNT_OF(fields), err) &&
           (specular ? read_specular_glossiness(gltf, specular, material, err)
                     : read_metallic_roughness(gltf, pbr, material, err)) &&
           read_emission(gltf, json, material, err) && gltf_dielectric(gltf, json, material, err) &&
           gltf_map(gltf, normal, &material->maps[MAP_NORMAL], err) &&
           json_float(json_get(normal, "scale"), -1000, 1000, &material->normal_scale, err) &&
           gltf_map(gltf, occlusion, &material->maps[MAP_OCCLUSION], err) &&
           gltf_fractions(json_get(occlusion, "strength"), 1, &material->occlusion_strength, err);
}

bool gltf_material(Gltf *gltf, const Json *reference, uint32_t *index, Error *err)
{
    GltfItem item;
    if (!reference)
        return builder_default_material(gltf->builder, index, err);
    if (!gltf_item(gltf, "materials", reference, &item, err))
        return false;
    GltfSlot *slot = &gltf->materials[item.index];
    if (!slot->is_read) {
        slot->index = (uint32_t)gltf->builder->scene->material_count;
        char *name = gltf_name(item, "material", err);
        Material *material = name ? builder_add_material(gltf->builder, name, err) : NULL;
        free(name);
        slot->is_read =
            material ? read_material(gltf, item.json, material, err) : json_context(item.json, err);
    }
    *index = slot->index;
    return slot->is_read;
}
