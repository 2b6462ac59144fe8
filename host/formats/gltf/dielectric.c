/* The extensions that describe a non-metal. A material has no maps for them, so the mean of a
 * texture stands in for it. */
#include "base/color.h"
#include "base/portable_math.h"
#include "formats/gltf/material.h"
#include "formats/image_read.h"

#include <string.h>

enum { THUMBNAIL_SIDE = 256 };

static bool decode_source(const ImageSource *source, Image *out, Error *err)
{
    return source->encoded.data
               ? image_decode(source->name, (Span){source->encoded.data, source->encoded.size}, out,
                              err)
               : image_read(source->name, out, err);
}

/* Every so many pixels of a texture. It has none where `info` gives no image. */
static bool read_thumbnail(Gltf *gltf, const Json *info, TextureMap *map, Image *out, Error *err)
{
    *map = material_default().maps[0];
    *out = (Image){0};
    Image full;
    if (!gltf_map(gltf, info, map, err))
        return false;
    if (map->image == NO_IMAGE)
        return true;
    if (!decode_source(&gltf->builder->sources[map->image], &full, err))
        return false;
    const size_t width = min_size(full.width, THUMBNAIL_SIDE),
                 height = min_size(full.height, THUMBNAIL_SIDE);
    const bool ok = ALLOCATE(out->rgba, 4 * width * height, err);
    for (size_t i = 0; ok && i < width * height; i++) {
        const size_t x = (2 * (i % width) + 1) * full.width / (2 * width);
        const size_t y = (2 * (i / width) + 1) * full.height / (2 * height);
        memcpy(out->rgba + 4 * i, full.rgba + 4 * (y * full.width + x), 4);
    }
    out->width = (uint32_t)width;
    out->height = (uint32_t)height;
    free(full.rgba);
    return ok;
}

/* White where there is no texture. `is_srgb` does not apply to alpha. */
static bool read_mean(Gltf *gltf, const Json *info, bool is_srgb, float mean[4], Error *err)
{
    TextureMap map;
    Image image;
    if (!read_thumbnail(gltf, info, &map, &image, err))
        return false;
    const size_t count = (size_t)image.width * image.height;
    for (int channel = 0; channel < 4; channel++) {
        size_t histogram[256] = {0};
        for (size_t i = 0; i < count; i++)
            histogram[image.rgba[4 * i + channel]]++;
        double sum = 0;
        for (int i = 0; count > 0 && i < 256; i++) {
            const float value = (float)i / 255.0f;
            sum += (double)histogram[i] * (is_srgb && channel < 3 ? srgb_to_linear(value) : value);
        }
        mean[channel] = count > 0 ? (float)(sum / (double)count) : 1.0f;
    }
    free(image.rgba);
    return true;
}

/* An index of 0 stands for an infinite one. */
static bool read_ior(Gltf *gltf, const Json *json, Material *material, Error *err)
{
    (void)gltf;
    float ior = material->ior;
    if (!json_float(json_get(json, "ior"), -FLT_MAX, FLT_MAX, &ior, err))
        return false;
    material->ior = ior == 0.0f ? MAX_IOR : clamp_float(ior, 1.0f, MAX_IOR);
    return true;
}

static bool read_specular(Gltf *gltf, const Json *json, Material *material, Error *err)
{
    float factor = 1.0f, strength[4], tint[4];
    Vec3 color = {1, 1, 1};
    if (!gltf_fractions(json_get(json, "specularFactor"), 1, &factor, err) ||
        !json_vec3(json_get(json, "specularColorFactor"), -FLT_MAX, FLT_MAX, &color, err) ||
        !read_mean(gltf, json_get(json, "specularTexture"), false, strength, err) ||
        !read_mean(gltf, json_get(json, "specularColorTexture"), true, tint, err))
        return false;
    material->specular_factor = factor * strength[3];
    material->specular_color =
        vec3_min(vec3_max(vec3_mul(color, vec3_load(tint)), vec3_splat(0.0f)),
                 vec3_splat(MAX_SPECULAR_COLOR));
    return true;
}

static GltfGlass *glass_of(const Gltf *gltf, const Material *material)
{
    return &gltf->glasses[material - gltf->builder->scene->materials];
}

static bool read_transmission(Gltf *gltf, const Json *json, Material *material, Error *err)
{
    GltfGlass glass = {.albedo = material->albedo, .attenuation = {1, 1, 1}};
    if (!gltf_fractions(json_get(json, "transmissionFactor"), 1, &glass.factor, err) ||
        (glass.factor > 0.0f && !read_thumbnail(gltf, json_get(json, "transmissionTexture"),
                                                &glass.map, &glass.thumbnail, err)))
        return false;
    *glass_of(gltf, material) = glass;
    return true;
}

/* Thin glass has no inside, so its tint is what Beer's law leaves after the stated thickness. */
static bool read_volume(Gltf *gltf, const Json *json, Material *material, Error *err)
{
    GltfGlass *glass = glass_of(gltf, material);
    float color[3] = {1, 1, 1}, thickness = 0.0f, distance = 0.0f, map[4];
    if (!gltf_fractions(json_get(json, "attenuationColor"), 3, color, err) ||
        !json_float(json_get(json, "thicknessFactor"), 0, FLT_MAX, &thickness, err) ||
        !json_float(json_get(json, "attenuationDistance"), 0, FLT_MAX, &distance, err))
        return false;
    if (glass->factor == 0.0f || distance == 0.0f)
        return true;
    if (!read_mean(gltf, json_get(json, "thicknessTexture"), false, map, err))
        return false;
    for (int i = 0; i < 3; i++)
        color[i] = (float)portable_power(color[i], (double)thickness * map[1] / distance);
    glass->attenuation = vec3_load(color);
    return true;
}

bool gltf_dielectric(Gltf *gltf, const Json *json, Material *material, Error *err)
{
    static const struct {
        const char *name;
        bool (*read)(Gltf *gltf, const Json *json, Material *material, Error *err);
    } EXTENSIONS[] = {{"KHR_materials_ior", read_ior},
                      {"KHR_materials_specular", read_specular},
                      {"KHR_materials_transmission", read_transmission},
                      {"KHR_materials_volume", read_volume}};
    if (!RESERVE(gltf->glasses, gltf->glass_capacity, gltf->builder->scene->material_count, err))
        return false;
    for (size_t i = 0; i < COUNT_OF(EXTENSIONS); i++) {
        const Json *extension = gltf_extension(json, EXTENSIONS[i].name);
        Error fault;
        if (extension && !EXTENSIONS[i].read(gltf, extension, material, &fault))
            observer_warn(gltf->builder->options.observer,
                          "%s; the material \"%s\" is drawn without %s", fault.message,
                          material->name, EXTENSIONS[i].name);
    }
    if (glass_of(gltf, material)->factor > 0.0f)
        glass_apply(glass_of(gltf, material), 1.0f, material);
    return true;
}
