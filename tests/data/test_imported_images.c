#include "base/color.h"
#include "base/json.h"
#include "base/json_writer.h"
#include "formats/image_read.h"
#include "formats/loading.h"

#include <unistd.h>

#define BAKE(name) "data/bakes/" name "/Lightmap-0_comp_light.exr"

static void float_images_agree_with_other_decoders(void **state)
{
    (void)state;
    /* The mean of each top half, by OpenEXR's C++ RgbaInputFile and by stb_image. */
    static const struct {
        const char *name;
        Vec3 mean;
    } IMAGES[] = {
        {BAKE("unity_primitives_day"), {0.658508f, 0.679988f, 0.702385f}},
        {BAKE("unity_primitives_night"), {0.027416f, 0.042689f, 0.071959f}},
        {BAKE("unity_shadowmask_3lights"), {0.141255f, 0.183110f, 0.238698f}},
        {BAKE("unity_thirdroom"), {0.713375f, 0.753386f, 0.866719f}},
        {"data/bakes/bevy_cornell/CornellBox-Large.exr", {0.242358f, 0.267723f, 0.221786f}},
        {"data/skies/aristea_wreck_puresky_1k.hdr", {1.165145f, 1.204901f, 1.335544f}},
        {"data/skies/noon_grass_1k.hdr", {5.779099f, 5.840447f, 5.943873f}},
    };
    for (size_t i = 0; i < COUNT_OF(IMAGES); i++) {
        Error err;
        FloatImage image;
        require_ok(image_read_linear(data_path(IMAGES[i].name), &image, &err), err);
        const size_t count = (size_t)image.width * image.height / 2;
        double sum[3] = {0};
        for (size_t k = 0; k < 3 * count; k++)
            sum[k % 3] += image.rgb[k];
        assert_near3(V3(sum[0] / count, sum[1] / count, sum[2] / count), IMAGES[i].mean, 2e-6);
        free(image.rgb);
    }
}

/* Lets a scratch scene file name the bake's files as "folder/file". */
static void link_bake(const char *data_folder, const char *folder)
{
    char *target = realpath(data_path(data_folder), NULL);
    require(target && symlink(target, scratch_path(folder)) == 0);
    free(target);
}

static void a_shadowmask_without_alpha_keeps_its_three_channels(void **state)
{
    (void)state;
    link_bake("data/bakes/unity_shadowmask_3lights", "three");
    Scene scene =
        load(scratch_write_json("s.json", "{'objects': [{'mesh': 'plane', 'lightmap': {'color': "
                                          "'three/Lightmap-0_comp_light.exr', 'shadowmask': "
                                          "'three/Lightmap-0_comp_shadowmask.png'}}]}"));
    uint8_t brightest[4] = {0};
    for (size_t i = 0; i < 512 * 512 * 4; i++)
        brightest[i % 4] = (uint8_t)max_size(brightest[i % 4], scene.lightmaps->masks[0][i]);
    assert_memory_equal(brightest, "\xff\xff\xff\0", 4);
    scene_free(&scene);
}

static float light_at(const Scene *scene, const Instance *instance, Vec2 uv)
{
    const Lightmap *atlas = &scene->lightmaps[instance->lightmap];
    const Vec4 so = instance->lightmap_scale_offset;
    /* Unity packs charts right up to the atlas's edge. */
    const Vec2 at = {uv.x * so.x + so.z, uv.y * so.y + so.w};
    assert_between(at.x, -1e-6, 1 + 1e-6);
    assert_between(at.y, -1e-6, 1 + 1e-6);
    const size_t x = (size_t)clamp_float(at.x * atlas->width, 0, atlas->width - 1);
    const size_t y = (size_t)clamp_float(at.y * atlas->height, 0, atlas->height - 1);
    return half_to_float(atlas->color[4 * (y * atlas->width + x) + 1]);
}

static void the_baked_shadow_on_the_plane_lies_behind_the_wall(void **state)
{
    (void)state;
    link_bake("data/bakes/unity_primitives_day", "day");
    Scene scene = load(scratch_write_json(
        "s.json", "{'objects': [{'mesh': 'plane', 'scale': 50, 'lightmap': {'color': "
                  "'day/Lightmap-0_comp_light.exr', 'direction': 'day/Lightmap-0_comp_dir.png',"
                  " 'scale_offset': [0.78125, 0.78125, 0, 0]}}]}"));
    /* Unity's sun travels along (0.06, -0.53, 0.84), past a wall at z = -0.5 that is 3.6 high. So
     * z = 3 is in shadow and z = -4 is lit. The plane's UV is 0.5 + (x, z) / 50. */
    const float shaded = light_at(&scene, scene.instances, (Vec2){0.5f, 0.5f + 3.0f / 50});
    const float lit = light_at(&scene, scene.instances, (Vec2){0.5f, 0.5f - 4.0f / 50});
    assert_between(lit - shaded, 0.4, 0.9); /* 0.53 from the sun, and some off the wall */
    scene_free(&scene);
}

static const char *write_factory_scene(const Json *placements)
{
    Error err;
    JsonWriter writer = {0};
    const Json *renderers = json_get(placements, "renderers");
    json_begin_object(&writer, NULL);
    for (size_t i = 0; i < json_count(renderers); i++) {
        const Json *entry = json_at(renderers, i);
        const size_t atlas = (size_t)json_get(entry, "lightmapIndex")->number;
        char color[256];
        float scale_offset[4];
        snprintf(color, sizeof color, "factory/%s",
                 json_at(json_get(placements, "lightmaps"), atlas)->text);
        require_ok(json_floats(json_get(entry, "scaleOffset"), 4, -1, 1, scale_offset, &err), err);
        json_begin_object(&writer, json_get(entry, "node")->text);
        json_write_text(&writer, "color", color);
        json_write_floats(&writer, "scale_offset", scale_offset, 4);
        json_end_object(&writer);
    }
    json_end_object(&writer);
    char *nodes = json_writer_finish(&writer, &err);
    const char *path = scratch_write_json(
        "factory.json",
        "{'objects': [{'mesh': 'factory/factory.gltf', 'lightmap': {'nodes': %s}}]}", nodes);
    free(nodes);
    return path;
}

static void the_factory_takes_two_atlases_on_fourteen_nodes(void **state)
{
    (void)state;
    Error err;
    JsonDocument placements;
    link_bake("data/bakes/unity_factory", "factory");
    require_ok(json_read(scratch_path("factory/placements.json"), 1 << 20, &placements, &err), err);
    Scene scene = load(write_factory_scene(placements.root));
    size_t lightmapped = 0;
    for (const Instance *i = scene.instances; i < scene.instances + scene.instance_count; i++) {
        const Mesh *mesh = &scene.meshes[i->mesh];
        lightmapped += i->lightmap >= 0;
        for (size_t v = 0; i->lightmap >= 0 && v < mesh->vertex_count; v++)
            assert_between(light_at(&scene, i, mesh->uvs[1][v]), 0, 1);
    }
    assert_true(lightmapped == 14 && scene.lightmap_count == 2 && scene.lightmaps->width == 2048);
    scene_free(&scene);
    json_free(&placements);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(float_images_agree_with_other_decoders),
        cmocka_unit_test(a_shadowmask_without_alpha_keeps_its_three_channels),
        cmocka_unit_test(the_baked_shadow_on_the_plane_lies_behind_the_wall),
        cmocka_unit_test(the_factory_takes_two_atlases_on_fourteen_nodes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
