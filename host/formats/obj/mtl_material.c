#include "formats/obj/mtl_material.h"

#include "base/memory.h"
#include "formats/limits.h"
#include "formats/named_file.h"
#include "formats/textures.h"

#include <string.h>
#include <strings.h>

MtlMaterial mtl_material_default(void)
{
    const Vec3 none = vec3_splat(NAN);
    return (MtlMaterial){.diffuse = none,
                         .specular = none,
                         .emission = none,
                         .shininess = NAN,
                         .dissolve = NAN,
                         .transparency = NAN,
                         .roughness = NAN,
                         .metallic = NAN,
                         .illumination = NAN};
}

static bool check_range(Lines *lines, const float *values, size_t count, Error *err)
{
    for (size_t i = 0; i < count; i++)
        if (!(fabsf(values[i]) <= MAX_BRIGHTNESS))
            return lines_error(lines, err, "a number is not finite or is too large");
    return true;
}

/* One number stands for all three. Spectral and CIE XYZ colours keep the default. */
static bool read_color(Lines *lines, Vec3 *out, Error *err)
{
    float v[3];
    size_t count;
    if (strncmp(lines->at, "spectral", 8) == 0 || strncmp(lines->at, "xyz", 3) == 0)
        return true;
    if (!lines_numbers(lines, NULL, 1, 3, v, &count, err) || !check_range(lines, v, count, err))
        return false;
    *out = vec3_max(count == 3 ? vec3_load(v) : vec3_splat(v[0]), (Vec3){0});
    return true;
}

static bool read_number(Lines *lines, float *out, Error *err)
{
    size_t count;
    if (strncmp(lines->at, "-halo", 5) == 0)
        lines_word(lines);
    return lines_numbers(lines, NULL, 1, 1, out, &count, err) && check_range(lines, out, 1, err);
}

static void read_map_option(Lines *lines, MtlMap *map)
{
    const char *option = lines_word(lines);
    float unused[3];
    if (strcmp(option, "-s") == 0)
        lines_try_numbers(lines, 3, map->scale);
    else if (strcmp(option, "-o") == 0)
        lines_try_numbers(lines, 3, map->offset);
    else if (strcmp(option, "-bm") == 0)
        lines_try_numbers(lines, 1, &map->bump_scale);
    else if (strcmp(option, "-clamp") == 0)
        map->clamp = strcmp(lines_word(lines), "on") == 0;
    else if (strcmp(option, "-t") == 0 || strcmp(option, "-mm") == 0)
        lines_try_numbers(lines, option[1] == 't' ? 3 : 2, unused);
    else
        lines_word(lines); /* every other option has one value */
}

static bool read_map(Lines *lines, MtlMap *map, Error *err)
{
    *map = (MtlMap){.line = lines->line, .scale = {1, 1, 1}, .bump_scale = 1.0f};
    while (lines->at[0] == '-' && strpbrk(lines->at, " \t"))
        read_map_option(lines, map);
    char *name = unquoted(lines_rest(lines));
    map->name = name[0] ? name : NULL;
    return check_range(lines, map->scale, 2, err) && check_range(lines, map->offset, 2, err) &&
           check_range(lines, &map->bump_scale, 1, err);
}

bool mtl_material_read(MtlMaterial *stated, const char *keyword, Lines *lines, Error *err)
{
    const struct {
        const char *keyword;
        Vec3 *color;
        float *number;
        MtlMap *map;
    } statements[] = {
        {"Kd", .color = &stated->diffuse},          {"Ks", .color = &stated->specular},
        {"Ke", .color = &stated->emission},         {"Ns", .number = &stated->shininess},
        {"d", .number = &stated->dissolve},         {"Tr", .number = &stated->transparency},
        {"Pr", .number = &stated->roughness},       {"Pm", .number = &stated->metallic},
        {"illum", .number = &stated->illumination}, {"map_Kd", .map = &stated->diffuse_map},
        {"map_Ke", .map = &stated->emission_map},   {"map_d", .map = &stated->alpha_map},
        {"norm", .map = &stated->normal_map},       {"bump", .map = &stated->bump_map},
        {"map_bump", .map = &stated->bump_map},
    };
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        if (strcasecmp(keyword, statements[i].keyword) == 0)
            return (!statements[i].color || read_color(lines, statements[i].color, err)) &&
                   (!statements[i].number || read_number(lines, statements[i].number, err)) &&
                   (!statements[i].map || read_map(lines, statements[i].map, err));
    return true;
}

static float fraction(float value) { return clamp_float(value, 0.0f, 1.0f); }

/* Exporters write Ks 0.5 for plain plastic, so only the mirror models take it as a reflectance. */
static void convert_gloss(const MtlMaterial *stated, Material *out)
{
    const float model = stated->illumination;
    /* A Blinn-Phong exponent n matches a microfacet width alpha of sqrt(2 / (n + 2)) (Walter et al.
     * 2007), and alpha is roughness squared. */
    if (!isnan(stated->shininess))
        out->smoothness = 1.0f - powf(2.0f / (max_float(stated->shininess, 0) + 2.0f), 0.25f);
    if (!isnan(stated->roughness) || !isnan(stated->metallic)) {
        out->metallic = fraction(stated->metallic);
        if (!isnan(stated->roughness))
            out->smoothness = 1.0f - fraction(stated->roughness);
    } else if (vec3_largest(stated->specular) == 0.0f || model == 0 || model == 1) {
        out->specular_workflow = true;
        out->specular = (Vec3){0};
        out->smoothness = 0.0f;
    } else if (!isnan(stated->specular.x) && (model == 3 || model == 5 || model == 8)) {
        out->specular_workflow = true;
        out->specular = vec3_min(stated->specular, vec3_splat(1.0f));
    }
}

/* Exporters write a black colour beside a map that is meant to be used unchanged. */
static Vec3 color_or_default(Vec3 stated, bool has_map, Vec3 fallback)
{
    if (has_map && !(vec3_largest(stated) > 0.0f))
        return vec3_splat(1.0f);
    return isnan(stated.x) ? fallback : stated;
}

typedef struct {
    SceneBuilder *builder;
    const char *model_path, *mtl_path;
} MapFinder;

/* *path stays NULL for no map or a missing file. */
static bool find_map(const MapFinder *finder, const MtlMap *map, char **path, Error *err)
{
    const LoadOptions *options = &finder->builder->options;
    if (!map->name)
        return true;
    *path = named_file_search(finder->model_path, finder->mtl_path, map->name,
                              options->allow_outside_files, err);
    if (!*path)
        return error_context(err, "%s:%zu", finder->mtl_path, map->line);
    if (!file_exists(*path)) {
        observer_warn(options->observer, "%s:%zu: the texture %s does not exist and is left out",
                      finder->mtl_path, map->line, *path);
        free(*path);
        *path = NULL;
    }
    return true;
}

static bool add_map(const MapFinder *finder, const MtlMap *map, ImageRequest request,
                    TextureMap *out, Error *err)
{
    if (!request.name)
        return true;
    /* MTL measures v from the bottom of the image. */
    const float offset[2] = {map->offset[0], 1.0f - map->scale[1] - map->offset[1]};
    texture_map_transform(out, map->scale, 0.0f, offset);
    out->wrap_u = out->wrap_v = map->clamp ? WRAP_CLAMP : WRAP_REPEAT;
    return builder_add_image(finder->builder, &request, &out->image, err) ||
           error_context(err, "%s:%zu", finder->mtl_path, map->line);
}

static bool convert_maps(const MapFinder *finder, const MtlMaterial *stated, Material *out,
                         Error *err)
{
    const MtlMap *relief = stated->normal_map.name ? &stated->normal_map : &stated->bump_map;
    char *color = NULL, *alpha = NULL, *emission = NULL, *normal = NULL;
    bool ok = find_map(finder, &stated->diffuse_map, &color, err) &&
              find_map(finder, &stated->alpha_map, &alpha, err) &&
              find_map(finder, &stated->emission_map, &emission, err) &&
              find_map(finder, relief, &normal, err);
    const ImageRequest albedo = color ? (ImageRequest){.name = color, .alpha_path = alpha}
                                      : (ImageRequest){.name = alpha, .role = IMAGE_ALPHA_ONLY};
    ok = ok &&
         add_map(finder, color ? &stated->diffuse_map : &stated->alpha_map, albedo,
                 &out->maps[MAP_ALBEDO], err) &&
         add_map(finder, &stated->emission_map, (ImageRequest){.name = emission},
                 &out->maps[MAP_EMISSION], err) &&
         add_map(finder, relief, (ImageRequest){.name = normal, .role = IMAGE_NORMAL_OR_HEIGHT},
                 &out->maps[MAP_NORMAL], err);
    out->albedo = vec3_min(color_or_default(stated->diffuse, color, out->albedo), vec3_splat(1.0f));
    out->emission = color_or_default(stated->emission, emission, out->emission);
    out->alpha_mode = out->alpha < 1.0f ? ALPHA_BLEND : alpha ? ALPHA_MASK : ALPHA_OPAQUE;
    out->normal_scale = normal ? clamp_float(relief->bump_scale, -1000.0f, 1000.0f) : 1.0f;
    free(color);
    free(alpha);
    free(emission);
    free(normal);
    return ok;
}

bool mtl_material_convert(const MtlMaterial *stated, SceneBuilder *builder, const char *model_path,
                          const char *mtl_path, Material *out, Error *err)
{
    char *name = out->name;
    *out = material_default();
    out->name = name;
    convert_gloss(stated, out);
    /* Some exporters write "Tr 1" for an opaque surface, and nobody means an invisible one. */
    if (!isnan(stated->dissolve))
        out->alpha = fraction(stated->dissolve);
    else if (stated->transparency < 1.0f)
        out->alpha = 1.0f - fraction(stated->transparency);
    return convert_maps(&(MapFinder){builder, model_path, mtl_path}, stated, out, err);
}
