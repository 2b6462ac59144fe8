/* The "lighting" and "bake" sections. */
#include "formats/scene_file/sections.h"

const char *const ASSIGNMENT_NAMES[] = {"search", "greedy", NULL};
const char *const BRDF_NAMES[] = {"standard", "lambert", NULL};
const char *const SHADOW_FIT_NAMES[] = {"stable", "close", NULL};
const char *const LIGHT_BUFFER_NAMES[] = {"hdr", "ldr", NULL};
const char *const PROBE_LOOKUP_NAMES[] = {"object", "pixel", NULL};
const char *const REFLECTIONS_NAMES[] = {"occluded", "sky", "none", NULL};
const char *const FOG_MODE_NAMES[] = {"none", "linear", "exponential", "exponential_squared", NULL};

static bool read_fog(const Json *section, Fog *fog, Error *err)
{
    if (!section)
        return true;
    const bool has_distances = json_get(section, "start") || json_get(section, "end");
    fog->mode = has_distances ? FOG_LINEAR : FOG_EXPONENTIAL_SQUARED;
    const JsonField fields[] = {
        FIELD_CHOICE("mode", &fog->mode, FOG_MODE_NAMES),
        FIELD_RADIANCE("color", &fog->color),
        FIELD_LENGTH("density", &fog->density),
        FIELD_FLOAT("start", &fog->start, -MAX_COORDINATE, MAX_COORDINATE),
        FIELD_LENGTH("end", &fog->end),
    };
    return json_fields(section, fields, COUNT_OF(fields), err) &&
           (fog->start < fog->end || json_error(section, err, "\"end\" must be beyond \"start\""));
}

/* A path, or an object that holds one. */
static bool read_sky(const SceneFile *file, const Json *section, Sky *sky, Error *err)
{
    if (!section)
        return true;
    const Json *image = section;
    const JsonField fields[] = {
        FIELD_VALUE("image", &image),
        FIELD_BRIGHTNESS("intensity", &sky->intensity),
        FIELD_FLOAT("rotation", &sky->rotation, -MAX_COORDINATE, MAX_COORDINATE),
    };
    if (section->type != JSON_STRING && !(json_fields(section, fields, COUNT_OF(fields), err) &&
                                          json_require(section, "image", err)))
        return false;
    char *path = find_named_file(file, image, err);
    const ImageRequest request = {.name = path, .role = IMAGE_FLOATS};
    bool ok = path && builder_add_image(file->builder, &request, &sky->image, err);
    FloatImage *pixels = ok ? &file->builder->scene->images[sky->image].floats : NULL;
    ok = ok && (held_image_read_linear(file->held, path, pixels, err) || json_context(image, err));
    for (size_t i = 0; ok && i < (size_t)pixels->width * pixels->height * 3; i++)
        pixels->rgb[i] = clamp_float(pixels->rgb[i], 0.0f, (float)MAX_BRIGHTNESS);
    free(path);
    return ok;
}

bool read_lighting(const SceneFile *file, const Json *section, Error *err)
{
    Lighting *lighting = &file->builder->scene->lighting;
    const Json *fog = NULL, *sky = NULL, *keys = NULL;
    const JsonField fields[] = {
        FIELD_CHOICE("mode", &lighting->mode, MIXED_MODE_NAMES),
        FIELD_CHOICE("profile", &lighting->profile, PROFILE_NAMES),
        FIELD_CHOICE("brdf", &lighting->brdf, BRDF_NAMES),
        FIELD_RADIANCE("ambient", &lighting->ambient),
        FIELD_VALUE("sky", &sky),
        FIELD_CHOICE("reflections", &lighting->reflections, REFLECTIONS_NAMES),
        FIELD_VALUE("fog", &fog),
        FIELD_CHOICE("light_buffer", &lighting->light_buffer, LIGHT_BUFFER_NAMES),
        FIELD_CHOICE("probe_lookup", &lighting->probe_lookup, PROBE_LOOKUP_NAMES),
        FIELD_LENGTH("shadow_distance", &lighting->shadow_distance),
        FIELD_RADIANCE("shadow_color", &lighting->shadow_color),
        FIELD_CHOICE("shadow_fit", &lighting->shadow_fit, SHADOW_FIT_NAMES),
        FIELD_FRACTION("shadow_border", &lighting->shadow_border),
        FIELD_UINT("shadow_cascades", &lighting->shadow_cascades, 1, 4),
        FIELD_SHADOW_RESOLUTION("shadow_resolution", &lighting->shadow_resolution),
        FIELD_BOOL("realtime_gi", &lighting->realtime_gi),
        FIELD_VALUE("keys", &keys),
    };
    return json_fields(section, fields, COUNT_OF(fields), err) &&
           read_track(keys, 1u << KEY_AMBIENT | 1u << KEY_SKY_INTENSITY, &lighting->track, err) &&
           read_fog(fog, &lighting->fog, err) && read_sky(file, sky, &lighting->sky, err);
}

static bool read_probes(const Json *list, BakeSettings *bake, Error *err)
{
    if (!json_expect(list, JSON_ARRAY, err))
        return false;
    if (!list || list->count == 0)
        return true;
    if (list->count > MAX_PROBE_POSITIONS)
        return json_error(list, err, "there are %u probes; the limit is %d", list->count,
                          MAX_PROBE_POSITIONS);
    bool ok = ALLOCATE(bake->probe_positions, list->count, err);
    bake->probe_position_count = list->count;
    for (size_t i = 0; ok && i < list->count; i++)
        ok = json_vec3(list->items[i], -MAX_COORDINATE, MAX_COORDINATE, &bake->probe_positions[i],
                       err);
    return ok;
}

bool read_bake_settings(const SceneFile *file, const Json *section, Error *err)
{
    BakeSettings *bake = &file->builder->scene->bake;
    const Json *probes = NULL;
    const JsonField fields[] = {
        FIELD_FLOAT("texels_per_unit", &bake->texels_per_unit, JSON_ABOVE_ZERO, 1e6),
        FIELD_FLOAT("realtime_texels_per_unit", &bake->realtime_texels_per_unit, JSON_ABOVE_ZERO,
                    1e6),
        FIELD_UINT("samples", &bake->samples, 1, 1 << 20),
        FIELD_UINT("bounces", &bake->bounces, 0, 256),
        FIELD_UINT("max_atlas_size", &bake->max_atlas_size, 32, MAX_IMAGE_SIDE),
        FIELD_BOOL("denoise", &bake->denoise),
        FIELD_BOOL("directional", &bake->directional),
        FIELD_POSITIVE("probe_spacing", &bake->probe_spacing),
        FIELD_VALUE("probes", &probes),
        FIELD_LENGTH("probe_lit_below", &bake->probe_lit_below),
        FIELD_UINT("mask_channels", &bake->mask_channels, MASK_CHANNEL_COUNT, MOST_MASK_CHANNELS),
        FIELD_CHOICE("channel_assignment", &bake->channel_assignment, ASSIGNMENT_NAMES),
    };
    return json_fields(section, fields, COUNT_OF(fields), err) && read_probes(probes, bake, err);
}
