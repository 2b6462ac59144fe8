#include "formats/scene_file/readers.h"
#include "scene/generated_sky.h"

static SkyType implied_type(const Json *entry, SkyType brought)
{
    if (entry->type == JSON_STRING || json_get(entry, "image"))
        return SKY_IMAGE;
    if (json_get(entry, "sky_color") || json_get(entry, "equator_color"))
        return SKY_GRADIENT;
    if (json_get(entry, "tint") || json_get(entry, "atmosphere") ||
        json_get(entry, "sun_direction"))
        return SKY_PROCEDURAL;
    return brought;
}

bool choose_sky_type(const Json *entry, Sky *sky, Error *err)
{
    if (!entry)
        return true;
    int type = (int)implied_type(entry, sky->type);
    if (!json_choice(json_get(entry, "type"), section_field(&SKY_SECTION, "type")->names, &type,
                     err))
        return false;
    if (type != (int)sky->type) {
        section_reset(&SKY_SECTION, sky);
        sky->type = (SkyType)type;
        sky->ground_color = type == SKY_PROCEDURAL ? PROCEDURAL_GROUND_COLOR : sky->ground_color;
    }
    return true;
}

bool keeps_procedural_sky(const Json *lighting)
{
    const Json *entry = json_get(lighting, "sky"), *keys = json_get(lighting, "keys");
    bool has_ambient = json_get(lighting, "ambient") != NULL;
    for (size_t i = 0; i < json_count(keys); i++)
        has_ambient |= json_get(keys->items[i], "ambient") != NULL;
    if (!entry)
        return !has_ambient && !(lighting && lighting->type == JSON_NULL);
    Sky sky = {.type = SKY_PROCEDURAL};
    Error reported_later;
    return entry->type != JSON_NULL && choose_sky_type(entry, &sky, &reported_later) &&
           sky.type == SKY_PROCEDURAL;
}

/* That of the main light, or else of the brightest directional one, or else of a sun overhead. */
static Vec3 find_sun_direction(const Scene *scene)
{
    if (scene->lighting.main_light >= 0)
        return scene->lights[scene->lighting.main_light].direction;
    const Light *sun = NULL;
    for (size_t i = 0; i < scene->light_count; i++) {
        const Light *light = &scene->lights[i];
        if (light->type == LIGHT_DIRECTIONAL && (!sun || light->intensity > sun->intensity))
            sun = light;
    }
    return sun ? sun->direction : (Vec3){0, -1, 0};
}

bool complete_sky(const SceneFile *file, const Json *entry, Error *err)
{
    Scene *scene = file->builder->scene;
    Sky *sky = &scene->lighting.sky;
    if (sky->type == SKY_IMAGE)
        return !entry || sky->image != NO_IMAGE ||
               json_error(entry, err,
                          "a sky needs an \"image\", or a \"type\" of gradient or procedural");
    if (sky->image != NO_IMAGE)
        return json_error(culprit_key(entry, "image", "type"), err,
                          "a gradient or procedural sky takes no \"image\"");
    if (sky->type == SKY_PROCEDURAL && vec3_length(vec3_normalize(sky->sun_direction)) == 0.0f)
        sky->sun_direction = find_sun_direction(scene);
    const ImageRequest request = {.name = file->path, .role = IMAGE_GENERATED};
    return builder_add_image(file->builder, &request, &sky->image, err) &&
           sky_generate(sky, &scene->images[sky->image].floats, err);
}
