/* KHR_lights_punctual. */
#include "formats/gltf/document.h"
#include "scene/pose.h"

static float full_angle(float half_radians) { return min_float(half_radians * (360.0f / PI), 179); }

static bool read_light(const Json *json, Light *light, Error *err)
{
    const Json *spot = json_get(json, "spot");
    float range = 0, inner = 0, outer = PI / 4;
    const JsonField fields[] = {
        FIELD_VEC3("color", &light->color, 0, MAX_BRIGHTNESS),
        FIELD_FLOAT("intensity", &light->intensity, 0, MAX_BRIGHTNESS),
        FIELD_FLOAT("range", &range, 0, FLT_MAX),
    };
    if (!json_known_fields(json, fields, COUNT_OF(fields), err) ||
        !json_float(json_get(spot, "innerConeAngle"), 0, PI, &inner, err) ||
        !json_float(json_get(spot, "outerConeAngle"), 0, PI, &outer, err))
        return false;
    const bool has_range = range > 0 && range <= MAX_COORDINATE && light->type != LIGHT_DIRECTIONAL;
    light->intensity /= PI; /* Unity's diffuse term has no 1/pi */
    light->range = has_range ? range : INFINITY;
    light->falloff = FALLOFF_GLTF;
    light->spot_angle = max_float(full_angle(outer), 0.01f);
    light->inner_spot_angle = min_float(full_angle(inner), light->spot_angle);
    return true;
}

bool gltf_light(Gltf *gltf, GltfItem node, Error *err)
{
    static const char *const TYPES[] = {"directional", "point", "spot", NULL};
    static const char EXTENSION[] = "KHR_lights_punctual";
    const Json *reference = json_get(gltf_extension(node.json, EXTENSION), "light");
    if (!reference)
        return true;
    const Json *lights = json_get(gltf_extension(gltf->root, EXTENSION), "lights");
    GltfItem item;
    int type = 0;
    if (!gltf_item_of(lights, "lights", reference, &item, err) ||
        !json_require(item.json, "type", err) ||
        !json_choice(json_get(item.json, "type"), TYPES, &type, err))
        return false;
    const char *name = gltf_own_name(gltf_own_name(item.json) ? item.json : node.json);
    Light *light = builder_add_light(gltf->builder, (LightType)type, name, err);
    if (!light)
        return json_context(node.json, err);
    light_follow_node(light, &gltf->node_transforms[node.index]);
    if (!gltf_attach_point(gltf, node, &light->attachment, err))
        return false;
    if (light->attachment.is_animated) /* baked shadows would stay behind */
        light->mode = LIGHT_REALTIME;
    return read_light(item.json, light, err);
}
