/* The value of everything that a file leaves unsaid. */
#include "scene/scene.h"

Material material_default(void)
{
    Material material = {
        .albedo = {0.8f, 0.8f, 0.8f},
        .alpha = 1.0f,
        .specular = {0.04f, 0.04f, 0.04f},
        .smoothness = 0.5f,
        .alpha_cutoff = 0.5f,
        .normal_scale = 1.0f,
        .occlusion_strength = 1.0f,
    };
    for (int kind = 0; kind < MAP_COUNT; kind++)
        material.maps[kind] = (TextureMap){.image = NO_IMAGE, .uv_matrix = {{1, 0, 0}, {0, 1, 0}}};
    return material;
}

Instance instance_default(void)
{
    return (Instance){
        .in_object = transform_identity(),
        .transform = transform_identity(),
        .material = -1,
        .is_static = true,
        .cast_shadows = true,
        .receive_shadows = true,
        .lightmap_scale = 1.0f,
        .lightmap = -1,
        .lightmap_scale_offset = {1, 1, 0, 0},
    };
}

Light light_default(LightType type)
{
    return (Light){
        .type = type,
        .mode = type == LIGHT_AREA ? LIGHT_BAKED : LIGHT_MIXED,
        .direction = {0, -1, 0},
        .color = {1, 1, 1},
        .intensity = 1.0f,
        .range = type == LIGHT_POINT || type == LIGHT_SPOT ? 10.0f : INFINITY,
        .spot_angle = 30.0f,
        .inner_spot_angle = light_default_inner_angle(30.0f),
        .size = {1, 1},
        .shadow_strength = 1.0f,
        .channel = NO_CHANNEL,
    };
}

float light_default_inner_angle(float spot_angle)
{
    return atanf(46.0f / 64.0f * tanf(to_radians(spot_angle / 2.0f))) * (360.0f / PI);
}

Lighting lighting_default(void)
{
    return (Lighting){
        .mode = MODE_SHADOWMASK,
        .sky = {.image = NO_IMAGE, .intensity = 1.0f},
        .fog = {.color = {0.214f, 0.214f, 0.214f}, .density = 0.01f, .end = 300.0f},
        .shadow_distance = 50.0f,
        .shadow_color = {0.147f, 0.194f, 0.351f}, /* Unity's sRGB (0.42, 0.478, 0.627) */
        .shadow_border = 0.2f,
        .shadow_cascades = 4,
        .shadow_resolution = 2048,
    };
}

BakeSettings bake_settings_default(void)
{
    return (BakeSettings){
        .bounces = 4, .max_atlas_size = 4096, .denoise = true, .mask_channels = MASK_CHANNEL_COUNT};
}
