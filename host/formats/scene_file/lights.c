#include "formats/light_names.h"
#include "formats/scene_file/sections.h"

#include <string.h>

const char *const FALLOFF_NAMES[] = {"profile", "builtin", "inverse_square", "gltf", NULL};
const char *const SHADOWS_NAMES[] = {"soft", "hard", "baked", "none", NULL};
const char *const MASK_MODE_NAMES[] = {"scene", "shadowmask", "distance_shadowmask", NULL};
const char *const SHAPE_NAMES[] = {"rectangle", "disc", NULL};

static bool read_size(const Json *size, Light *light, Error *err)
{
    const bool is_disc = light->type == LIGHT_AREA && light->shape == AREA_DISC;
    float sides[2] = {light->size.x, light->size.y};
    if (size && size->type == JSON_NUMBER) {
        if (!json_float(size, JSON_ABOVE_ZERO, MAX_COORDINATE, sides, err))
            return false;
        sides[1] = sides[0];
    } else if (!json_floats(size, 2, JSON_ABOVE_ZERO, MAX_COORDINATE, sides, err)) {
        return false;
    }
    if (is_disc && sides[0] != sides[1])
        return json_error(size, err, "a disc's size is one number, its diameter");
    if (is_disc && light->radius > 0.0f) {
        if (size)
            return json_error(size, err, "give a disc \"size\" or \"radius\", not both");
        sides[0] = sides[1] = 2.0f * light->radius;
        light->radius = 0.0f;
    }
    light->size = (Vec2){sides[0], sides[1]};
    return true;
}

static bool read_channel(const Json *value, uint32_t channel_count, Light *light, Error *err)
{
    uint32_t channel = 0;
    if (!value || value->type == JSON_NULL)
        return true;
    if (!json_uint(value, 0, MOST_MASK_CHANNELS - 1, &channel, err))
        return false;
    if (channel >= channel_count)
        return json_error(value, err, "the limit is %u; raise bake.mask_channels for more",
                          channel_count - 1);
    light->channel = (int)channel;
    return true;
}

/* The defaults that depend on other keys. */
static bool complete_light(const Json *entry, Light *light, Error *err)
{
    const Json *inner_angle = json_get(entry, "inner_spot_angle");
    if (!inner_angle)
        light->inner_spot_angle = light_default_inner_angle(light->spot_angle);
    else if (light->inner_spot_angle > light->spot_angle)
        return json_error(inner_angle, err, "the inner angle cannot exceed \"spot_angle\"");
    const bool is_physical =
        light->falloff == FALLOFF_INVERSE_SQUARE || light->falloff == FALLOFF_GLTF;
    if (light->type == LIGHT_DIRECTIONAL || (is_physical && !json_get(entry, "range")))
        light->range = INFINITY;
    light->direction = vec3_normalize(light->direction);
    return check_direction(json_get(entry, "direction"), light->direction, err);
}

static bool read_light(SceneBuilder *builder, const Json *entry, Error *err)
{
    int type = json_get(entry, "position") && !json_get(entry, "direction") ? LIGHT_POINT
                                                                            : LIGHT_DIRECTIONAL;
    type = json_get(entry, "spot_angle") ? LIGHT_SPOT : type;
    const char *name = NULL;
    if (!json_choice(json_get(entry, "type"), LIGHT_TYPE_NAMES, &type, err) ||
        !json_text(json_get(entry, "name"), &name, err))
        return false;
    Light *light = builder_add_light(builder, (LightType)type, name, err);
    if (!light)
        return json_context(entry, err);
    const Json *size = NULL, *channel = NULL, *keys = NULL;
    const JsonField fields[] = {
        FIELD_TEXT("name", &name),
        FIELD_CHOICE("type", &light->type, LIGHT_TYPE_NAMES),
        FIELD_CHOICE("mode", &light->mode, LIGHT_MODE_NAMES),
        FIELD_POINT("position", &light->position),
        FIELD_VEC3("direction", &light->direction, -FLT_MAX, FLT_MAX),
        FIELD_RADIANCE("color", &light->color),
        FIELD_BRIGHTNESS("intensity", &light->intensity),
        FIELD_POSITIVE("range", &light->range),
        FIELD_CHOICE("falloff", &light->falloff, FALLOFF_NAMES),
        FIELD_FLOAT("spot_angle", &light->spot_angle, 0.01, 179),
        FIELD_FLOAT("inner_spot_angle", &light->inner_spot_angle, 0, 179),
        FIELD_CHOICE("shape", &light->shape, SHAPE_NAMES),
        FIELD_VALUE("size", &size),
        FIELD_LENGTH("radius", &light->radius),
        FIELD_FLOAT("angle", &light->angle, 0, 90),
        FIELD_CHOICE("shadows", &light->shadows, SHADOWS_NAMES),
        FIELD_FRACTION("shadow_strength", &light->shadow_strength),
        FIELD_SHADOW_RESOLUTION("shadow_resolution", &light->shadow_resolution),
        FIELD_CHOICE("mask_mode", &light->mask_mode, MASK_MODE_NAMES),
        FIELD_VALUE("channel", &channel),
        FIELD_VALUE("keys", &keys),
    };
    const unsigned animated = 1u << KEY_POSITION | 1u << KEY_DIRECTION | 1u << KEY_COLOR |
                              1u << KEY_INTENSITY | 1u << KEY_RANGE;
    return json_fields(entry, fields, COUNT_OF(fields), err) && read_size(size, light, err) &&
           read_channel(channel, builder->scene->bake.mask_channels, light, err) &&
           read_track(keys, animated, &light->track, err) && complete_light(entry, light, err);
}

static void warn_of_idle_keys(const SceneFile *file, const Json *entry, const Light *light)
{
    const Observer *observer = file->builder->options.observer;
    const Json *keys = json_get(entry, "keys"), *mode = json_get(entry, "mode");
    if (light->type == LIGHT_AREA && mode && light->mode != LIGHT_BAKED)
        observer_warn(observer, "%s:%u: \"%s\" is an area light, and those are always baked",
                      file->path, mode->line, light->name);
    else if (light->track.count > 0 && light->mode == LIGHT_BAKED)
        observer_warn(observer, "%s:%u: \"%s\" is baked, so its keys do nothing", file->path,
                      keys->line, light->name);
}

static void warn_of_new_name(const SceneFile *file, const Json *entry, const Light *light)
{
    const Json *name = json_get(entry, "name");
    if (name && name->text[0] && strcmp(name->text, light->name) != 0)
        observer_warn(file->builder->options.observer,
                      "%s:%u: an earlier light is named \"%s\" too; this one is now \"%s\"",
                      file->path, name->line, name->text, light->name);
}

bool read_lights(const SceneFile *file, const Json *section, Error *err)
{
    if (!json_expect(section, JSON_ARRAY, err))
        return false;
    if (json_count(section) > MAX_LIGHTS)
        return json_error(section, err, "there are %u lights; the limit is %d", section->count,
                          MAX_LIGHTS);
    for (size_t i = 0; i < json_count(section); i++)
        if (!read_light(file->builder, section->items[i], err))
            return false;
    if (!scene_name_lights(file->builder->scene, err))
        return false;
    for (size_t i = 0; i < json_count(section); i++) {
        warn_of_idle_keys(file, section->items[i], &file->builder->scene->lights[i]);
        warn_of_new_name(file, section->items[i], &file->builder->scene->lights[i]);
    }
    return true;
}
