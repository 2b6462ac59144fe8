#include "formats/light_names.h"
#include "formats/scene_file/readers.h"

#include <string.h>

static LightType implied_type(const Json *entry)
{
    if (json_get(entry, "spot_angle"))
        return LIGHT_SPOT;
    if (json_get(entry, "ies"))
        return LIGHT_POINT;
    return json_get(entry, "position") && !json_get(entry, "direction") ? LIGHT_POINT
                                                                        : LIGHT_DIRECTIONAL;
}

static bool size_disc(const Json *entry, Light *light, Error *err)
{
    if (light->type != LIGHT_AREA || light->shape != AREA_DISC)
        return true;
    if (light->size.x != light->size.y)
        return json_error(culprit_key(entry, "size", "shape"), err,
                          "a disc's size is one number, its diameter");
    if (light->radius == 0.0f)
        return true;
    light->size = (Vec2){2.0f * light->radius, 2.0f * light->radius};
    light->radius = 0.0f;
    return !json_get(entry, "size") || json_error(culprit_key(entry, "size", "radius"), err,
                                                  "give a disc \"size\" or \"radius\", not both");
}

static bool check_light(const SceneFile *file, const Json *entry, const Light *light, Error *err)
{
    const int channel_count = (int)file->builder->scene->bake.mask_channels;
    if (light->channel >= channel_count)
        return json_error(culprit(json_get(entry, "channel"),
                                  json_get(json_get(file->root, "bake"), "mask_channels")),
                          err,
                          "channel %d is pinned, but the limit is %d; raise "
                          "bake.mask_channels for more",
                          light->channel, channel_count - 1);
    if (light->temperature > 0.0f && light->temperature < MIN_TEMPERATURE)
        return json_error(json_get(entry, "temperature"), err,
                          "%g K is too cold to glow; give %d to %d, or 0 for none",
                          light->temperature, MIN_TEMPERATURE, MAX_TEMPERATURE);
    if (light->cookie != NO_IMAGE && light->type == LIGHT_AREA)
        return json_error(culprit_key(entry, "cookie", "type"), err,
                          "an area light cannot have a cookie");
    if (light->ies != NO_IMAGE && light->type != LIGHT_POINT && light->type != LIGHT_SPOT)
        return json_error(culprit_key(entry, "ies", "type"), err,
                          "only a point or spot light can have an IES profile");
    return !json_get(entry, "inner_spot_angle") || light->inner_spot_angle <= light->spot_angle ||
           json_error(culprit_key(entry, "inner_spot_angle", "spot_angle"), err,
                      "the inner angle cannot exceed \"spot_angle\"");
}

static bool read_light(const SceneFile *file, const Json *entry, Light *light, Error *err)
{
    if (!light->name) { /* it is not one that a bare model brought */
        section_reset(&LIGHT_SECTION, light);
        light->type = implied_type(entry);
        light->position = vec3_sub(light->position, file->builder->scene->origin);
    }
    if (!read_section(file, entry, &LIGHT_SECTION, light, err))
        return false;
    const Json *name = json_get(entry, "name"), *direction = json_get(entry, "direction");
    free(light->name);
    light->name = NULL;
    if (name && name->text[0] && !(light->name = memory_format(err, "%s", name->text)))
        return false;
    if (light->type == LIGHT_AREA && !json_get(entry, "mode"))
        light->mode = LIGHT_BAKED;
    if (json_get(entry, "spot_angle") && !json_get(entry, "inner_spot_angle"))
        light->inner_spot_angle = light_default_inner_angle(light->spot_angle);
    if (direction)
        light->direction = vec3_normalize(light->direction);
    if (direction || json_get(entry, "position") || json_get(entry, "keys"))
        light->attachment = (Attachment){0};
    light_complete(light);
    return size_disc(entry, light, err) && check_light(file, entry, light, err);
}

static void warn_of_idle_keys(const Observer *observer, const Json *entry, const Light *light)
{
    const Json *keys = json_get(entry, "keys"), *mode = json_get(entry, "mode");
    if (light->type == LIGHT_AREA && mode && light->mode != LIGHT_BAKED)
        observer_warn(observer, "%s: \"%s\" is an area light, and those are always baked",
                      json_place(mode).text, light->name);
    else if (light->track.count > 0 && light->mode == LIGHT_BAKED)
        observer_warn(observer, "%s: \"%s\" is baked, so its keys do nothing",
                      json_place(keys).text, light->name);
}

static void warn_of_new_name(const Observer *observer, const Json *entry, const Light *light)
{
    const Json *name = json_get(entry, "name");
    if (name && name->text[0] && strcmp(name->text, light->name) != 0)
        observer_warn(observer, "%s: an earlier light is named \"%s\" too; this one is now \"%s\"",
                      json_place(name).text, name->text, light->name);
}

bool read_lights(const SceneFile *file, const Json *section, Error *err)
{
    SceneBuilder *builder = file->builder;
    Scene *scene = builder->scene;
    for (size_t i = 0; i < json_count(section); i++) {
        if (i == scene->light_count && !builder_add_light(builder, LIGHT_DIRECTIONAL, NULL, err))
            return json_context(section->items[i], err);
        if (!read_light(file, section->items[i], &scene->lights[i], err))
            return false;
    }
    if (!scene_name_lights(scene, err))
        return false;
    for (size_t i = 0; i < json_count(section); i++) {
        warn_of_idle_keys(builder->options.observer, section->items[i], &scene->lights[i]);
        warn_of_new_name(builder->options.observer, section->items[i], &scene->lights[i]);
    }
    return true;
}
