/* Default records: the tables' defaults, and those that depend on other values. */
#include "scene/sections.h"

Camera camera_default(void)
{
    Camera camera = {0};
    section_reset(&CAMERA_SECTION, &camera);
    return camera;
}

Lighting lighting_default(void)
{
    Lighting lighting = {0};
    section_reset(&LIGHTING_SECTION, &lighting);
    return lighting;
}

BakeSettings bake_settings_default(void)
{
    BakeSettings bake = {0};
    section_reset(&BAKE_SECTION, &bake);
    return bake;
}

Material material_default(void)
{
    Material material = {0};
    section_reset(&MATERIAL_SECTION, &material);
    for (TextureMap *map = material.maps; map < material.maps + MAP_COUNT; map++)
        map->uv_matrix[0][0] = map->uv_matrix[1][1] = 1.0f;
    return material;
}

ReflectionProbe reflection_probe_default(void)
{
    ReflectionProbe probe = {0};
    section_reset(&REFLECTION_PROBE_SECTION, &probe);
    return probe;
}

ObjectRecord object_record_default(void)
{
    ObjectRecord record = {.instance = {.in_object = transform_identity(),
                                        .transform = transform_identity(),
                                        .material = -1,
                                        .lightmap = -1,
                                        .lightmap_scale_offset = {1, 1, 0, 0}}};
    section_reset(&OBJECT_SECTION, &record);
    return record;
}

Instance instance_default(void) { return object_record_default().instance; }

Light light_default(LightType type)
{
    Light light = {0};
    section_reset(&LIGHT_SECTION, &light);
    light.type = type;
    light.mode = type == LIGHT_AREA ? LIGHT_BAKED : light.mode;
    light_complete(&light);
    return light;
}

void light_complete(Light *light)
{
    const bool needs_range = (light->type == LIGHT_POINT || light->type == LIGHT_SPOT) &&
                             light->falloff != FALLOFF_INVERSE_SQUARE &&
                             light->falloff != FALLOFF_GLTF;
    if (light->type == LIGHT_DIRECTIONAL)
        light->range = INFINITY;
    else if (needs_range && isinf(light->range))
        light->range = 10.0f; /* as in Unity */
    if (light->inner_spot_angle < 0.0f)
        light->inner_spot_angle = light_default_inner_angle(light->spot_angle);
}

float light_default_inner_angle(float spot_angle)
{
    return atanf(46.0f / 64.0f * tanf(to_radians(spot_angle / 2.0f))) * (360.0f / PI);
}
