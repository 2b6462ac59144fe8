#include "bench/scene.h"

#include "base/color.h"
#include "base/memory.h"
#include "scene/primitives.h"

enum { MAX_OBJECTS = 64, TEXTURE_SIDE = 1024, KEY_COUNT = 4, FULL_HEIGHT = 720, FLOOR_REPEATS = 8 };
enum { PAVING, STONE, BRICK, PAINT, BRASS, MATERIAL_COUNT };

float bench_texture(Vec2 uv)
{
    return 1 - BENCH_WAVE_HEIGHT + BENCH_WAVE_HEIGHT * sinf(2 * PI * uv.x) * sinf(2 * PI * uv.y);
}

static bool add_texture(Scene *scene, Error *err)
{
    if (!ALLOCATE(scene->images, 1, err))
        return false;
    Image *image = &scene->images[scene->image_count++].bytes;
    *image = (Image){.width = TEXTURE_SIDE, .height = TEXTURE_SIDE};
    if (!ALLOCATE(image->rgba, 4 * TEXTURE_SIDE * TEXTURE_SIDE, err))
        return false;
    uint8_t *texel = image->rgba;
    for (int y = 0; y < TEXTURE_SIDE; y++)
        for (int x = 0; x < TEXTURE_SIDE; x++, texel += 4) {
            const Vec2 uv = {(x + 0.5f) / TEXTURE_SIDE, (y + 0.5f) / TEXTURE_SIDE};
            texel[0] = texel[1] = texel[2] = unorm8_from_float(srgb_from_linear(bench_texture(uv)));
            texel[3] = UINT8_MAX;
        }
    return true;
}

static bool add_materials(Scene *scene, Error *err)
{
    static const struct {
        const char *name;
        Vec3 albedo;
        float metallic, smoothness, repeats;
    } FINISHES[MATERIAL_COUNT] = {
        {"paving", {0.7f, 0.68f, 0.62f}, 0, 0.3f, FLOOR_REPEATS},
        {"stone", {0.85f, 0.8f, 0.7f}, 0, 0.2f, 1},
        {"brick", {0.75f, 0.3f, 0.2f}, 0, 0.1f, 1},
        {"paint", {0.2f, 0.45f, 0.8f}, 0, 0.5f, 0},
        {"brass", {0.9f, 0.7f, 0.3f}, 0.6f, 0.45f, 0},
    };
    if (!ALLOCATE(scene->materials, MATERIAL_COUNT, err))
        return false;
    for (int i = 0; i < MATERIAL_COUNT; i++) {
        Material *material = &scene->materials[scene->material_count++];
        *material = material_default();
        material->albedo = FINISHES[i].albedo;
        material->metallic = FINISHES[i].metallic;
        material->smoothness = FINISHES[i].smoothness;
        TextureMap *map = &material->maps[MAP_ALBEDO];
        if (FINISHES[i].repeats > 0) {
            map->image = 0;
            map->uv_matrix[0][0] = map->uv_matrix[1][1] = FINISHES[i].repeats;
        }
        material->name = memory_format(err, "%s", FINISHES[i].name);
        if (!material->name)
            return false;
    }
    return true;
}

/* Keys a field to `step` past its value at the odd seconds from `moment` on. */
static bool add_swing(Track *track, KeyField field, Vec3 value, Vec3 step, int moment, Error *err)
{
    if (!ALLOCATE(track->keys, KEY_COUNT, err))
        return false;
    track->count = KEY_COUNT;
    for (int i = 0; i < KEY_COUNT; i++) {
        track->keys[i] = (Key){.time = (float)i, .fields = 1u << field};
        track->keys[i].values[field] = i >= moment && i % 2 ? vec3_add(value, step) : value;
    }
    return true;
}

static bool add_static(Scene *scene, Primitive mesh, int material, Vec3 position, Vec3 size,
                       Error *err)
{
    const uint32_t index = (uint32_t)scene->object_count++;
    scene->objects[index] = (Object){.position = position, .scale = size};
    Instance *instance = &scene->instances[scene->instance_count++];
    *instance = instance_default();
    instance->name = memory_format(err, "%s %u", PRIMITIVE_NAMES[mesh], index);
    instance->mesh = mesh;
    instance->object = index;
    instance->transform = transform_from_euler(position, (Vec3){0}, size);
    instance->material = material;
    return instance->name != NULL;
}

static bool add_dynamic(Scene *scene, Primitive mesh, int material, Vec3 position, Error *err)
{
    const size_t index = scene->object_count;
    if (!add_static(scene, mesh, material, position, vec3_splat(1.1f), err))
        return false;
    scene->instances[index].is_static = false;
    return add_swing(&scene->objects[index].track, KEY_POSITION, position, (Vec3){0.4f, 0.2f, 0},
                     MOMENT_STILL_LIGHTS, err);
}

static bool add_objects(Scene *scene, Error *err)
{
    bool ok = ALLOCATE(scene->meshes, PRIMITIVE_COUNT, err) &&
              ALLOCATE(scene->objects, MAX_OBJECTS, err) &&
              ALLOCATE(scene->instances, MAX_OBJECTS, err);
    for (int i = 0; ok && i < PRIMITIVE_COUNT; i++)
        ok = primitive_create((Primitive)i, &scene->meshes[scene->mesh_count++], err);
    ok = ok && add_static(scene, PRIMITIVE_PLANE, PAVING, (Vec3){0}, (Vec3){24, 1, 24}, err);
    for (int i = 0; ok && i < 4; i++)
        ok = add_static(scene, PRIMITIVE_BOX, BRICK, (Vec3){6.0f * i - 9, 3, -11}, (Vec3){6, 6, 2},
                        err);
    for (int i = 0; ok && i < 10; i++) {
        const int row = i / 2;
        const float x = i % 2 ? 6 : -6, z = 3.5f * row - 8;
        ok = add_static(scene, PRIMITIVE_BOX, STONE, (Vec3){x, 1.5f, z}, (Vec3){1.5f, 3, 1.5f},
                        err) &&
             add_static(scene, PRIMITIVE_SPHERE, BRASS, (Vec3){x, 3.7f, z}, vec3_splat(1.4f), err);
    }
    for (int i = 0; ok && i < 20; i++) {
        const int column = i % 4, row = i / 4;
        ok =
            add_dynamic(scene, i % 7 == 3 ? PRIMITIVE_BOX : PRIMITIVE_SPHERE, i % 3 ? PAINT : BRASS,
                        (Vec3){2.4f * column - 3.8f, 0.8f + 0.4f * (i % 3), 3.0f * row - 6}, err);
    }
    return ok;
}

static bool add_lights(Scene *scene, Error *err)
{
    static const struct {
        const char *name;
        LightType type;
        LightMode mode;
        Vec3 position, direction, color;
    } LAMPS[] = {
        {"sun",
         LIGHT_DIRECTIONAL,
         LIGHT_MIXED,
         {0, 0, 0},
         {0.6f, -0.7f, -0.3f},
         {1.2f, 1.1f, 0.9f}},
        {"warm spot", LIGHT_SPOT, LIGHT_MIXED, {-3, 7, 5}, {0.1f, -1, -0.2f}, {4, 2.4f, 1}},
        {"cool spot", LIGHT_SPOT, LIGHT_REALTIME, {4, 7, -3}, {-0.2f, -1, 0}, {1, 2, 4}},
        {"lantern", LIGHT_POINT, LIGHT_MIXED, {0, 5, -7}, {0, -1, 0}, {2, 2, 1.2f}},
    };
    if (!ALLOCATE(scene->lights, COUNT_OF(LAMPS), err))
        return false;
    for (size_t i = 0; i < COUNT_OF(LAMPS); i++) {
        Light *light = &scene->lights[scene->light_count++];
        *light = light_default(LAMPS[i].type);
        light->name = memory_format(err, "%s", LAMPS[i].name);
        light->mode = LAMPS[i].mode;
        light->position = LAMPS[i].position;
        light->direction = vec3_normalize(LAMPS[i].direction);
        light->color = LAMPS[i].color;
        light->spot_angle = 80;
        light->inner_spot_angle = 50;
        const bool is_sun = light->type == LIGHT_DIRECTIONAL;
        light->range = is_sun ? INFINITY : 16;
        if (!light->name || !add_swing(&light->track, is_sun ? KEY_DIRECTION : KEY_POSITION,
                                       is_sun ? light->direction : light->position,
                                       (Vec3){0.05f, 0, 0.05f}, MOMENT_MOVING_LIGHTS, err))
            return false;
    }
    return true;
}

static void choose_settings(uint32_t frame_height, Scene *scene)
{
    const uint32_t shrink = frame_height >= FULL_HEIGHT       ? 1
                            : frame_height >= FULL_HEIGHT / 4 ? 2
                                                              : 4;
    scene->lighting = lighting_default();
    scene->lighting.ambient = (Vec3){0.16f, 0.2f, 0.28f};
    scene->lighting.reflections = REFLECTIONS_SKY;
    scene->lighting.shadow_distance = 22;
    scene->lighting.shadow_resolution = 2048 / shrink;
    scene->bake = bake_settings_default();
    scene->bake.texels_per_unit = 4.0f / (float)shrink;
    scene->bake.samples = 32;
    scene->bake.bounces = 2;
    scene->bake.probe_spacing = shrink == 4 ? 6 : 4;
    scene->camera = (Camera){.position = {0.5f, 7, 12},
                             .target = {0, 0, 0},
                             .up = {0, 1, 0},
                             .fov = 50,
                             .near = 0.3f,
                             .far = 100,
                             .tone_map = TONE_MAP_FILMIC};
}

bool bench_scene_create(uint32_t frame_height, Scene *scene, Error *err)
{
    *scene = (Scene){0};
    choose_settings(frame_height, scene);
    if (add_texture(scene, err) && add_materials(scene, err) && add_objects(scene, err) &&
        add_lights(scene, err) &&
        add_swing(&scene->camera.track, KEY_POSITION, scene->camera.position, (Vec3){-2, 0, 0},
                  MOMENT_STILL_LIGHTS, err))
        return true;
    scene_free(scene);
    return false;
}
