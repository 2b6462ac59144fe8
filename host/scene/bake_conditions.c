#include "scene/sections.h"

static bool holds_for_light(BakeCondition condition, const Light *light)
{
    const LightType type = light->type;
    const bool is_baked = light_is_baked(light);
    const bool is_point_or_spot = type == LIGHT_POINT || type == LIGHT_SPOT;
    switch (condition) {
    case IF_NOT_AREA:
        return type != LIGHT_AREA;
    case IF_BAKED_DIRECTIONAL:
        return is_baked && type == LIGHT_DIRECTIONAL;
    case IF_BAKED_NOT_DIRECTIONAL:
        return is_baked && type != LIGHT_DIRECTIONAL;
    case IF_BAKED_PLACED:
        return is_baked && (type != LIGHT_DIRECTIONAL || light_has_pattern(light));
    case IF_BAKED_AIMED:
        return is_baked && (type != LIGHT_POINT || light_has_pattern(light));
    case IF_BAKED_WITH_PATTERN:
        return is_baked && light_has_pattern(light);
    case IF_BAKED_WITH_TILED_COOKIE:
        return is_baked && type == LIGHT_DIRECTIONAL && light->cookie != NO_IMAGE;
    case IF_BAKED_POINT_OR_SPOT:
        return is_baked && is_point_or_spot;
    case IF_BAKED_ROUND:
        return is_baked && (is_point_or_spot || (type == LIGHT_AREA && light->shape == AREA_DISC));
    case IF_BAKED_SPOT:
        return is_baked && type == LIGHT_SPOT;
    case IF_BAKED_AREA:
        return type == LIGHT_AREA;
    default:
        return is_baked;
    }
}

bool field_bears_on_bake(const Field *field, const Scene *scene, const void *record)
{
    const Lighting *lighting = &scene->lighting;
    const bool is_sky_baked = !(lighting->realtime_gi && lighting->track.count > 0);
    /* The condition says which of these the record is. */
    const Material *material = record;
    const ObjectRecord *object = record;
    switch (field->bakes) {
    case NEVER:
        return false;
    case ALWAYS:
        return true;
    case IF_REALTIME_GI:
        return lighting->realtime_gi;
    case IF_STANDARD_BRDF:
        return lighting->brdf == BRDF_STANDARD || material->transmission > 0.0f;
    case IF_GLASS:
        return material->transmission > 0.0f;
    case IF_SKY_BAKED:
        return is_sky_baked;
    case IF_AMBIENT_BAKED:
        return is_sky_baked && lighting->sky.image == NO_IMAGE;
    case IF_EMISSION_BAKED:
        return !(lighting->realtime_gi && material->track.count > 0);
    case IF_METALLIC:
        return (lighting->brdf == BRDF_STANDARD || material->transmission > 0.0f) &&
               !material->specular_workflow;
    case IF_NOT_OPAQUE:
        return material->alpha_mode != ALPHA_OPAQUE;
    case IF_STATIC:
        return object->instance.is_static;
    case IF_STATIC_WITH_REALTIME_GI:
        return object->instance.is_static && lighting->realtime_gi;
    default:
        return holds_for_light(field->bakes, record);
    }
}
