#include "base/memory.h"
#include "formats/image_read.h"
#include "formats/image_write.h"
#include "formats/load.h"
#include "support/check.h"
#include "support/program.h"
#include "support/scratch.h"

#include <stdio.h>
#include <string.h>

#define QUICK_BAKE "'bake': {'texels_per_unit': 5, 'samples': 32, 'probe_spacing': 2"
#define CAMERA "'camera': {'position': [4, 4, 6], 'target': [0, 0.5, 0], 'fov': 45"

static const char *in(const char *folder, const char *name)
{
    char path[256];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return scratch_path(path);
}

static int write_images(void **state)
{
    (void)state;
    Error err;
    uint8_t checker[] = {255, 40, 40, 255, 40, 255, 40, 0, 40, 40, 255, 0, 255, 255, 40, 255};
    float sky[] = {0.1f, 0.2f, 0.6f, 0.6f, 0.3f, 0.1f, 0.1f, 0.1f, 0.1f, 0, 0.1f, 0};
    return !(image_write_png(scratch_path("checker.png"), &(Image){2, 2, checker}, true, &err) &&
             image_write_linear(scratch_path("sky.pfm"), &(FloatImage){2, 2, sky}, &err));
}

/* Five mixed lights overlap, so that one falls back. Everything in view has a lightmap. */
static const char *write_yard(const char *name, const char *more_objects)
{
    return scratch_write_json(
        name,
        "{" CAMERA ", 'keys': [{'time': 0, 'fov': 45}, {'time': 1, 'fov': 50}]},"
        " 'lighting': {'sky': {'image': 'sky.pfm', 'rotation': 30}, 'shadow_distance': 8,"
        "  'shadow_resolution': 256, 'fog': {'density': 0.02}},"
        " " QUICK_BAKE ", 'max_atlas_size': 48, 'directional': true},"
        " 'materials': {'tiles': {'albedo_map': {'image': 'checker.png', 'scale': [3, -2],"
        "   'rotation': 20, 'offset': [0.1, 0.3], 'wrap_u': 'mirror', 'filter': 'nearest'}},"
        "  'fence': {'albedo_map': 'checker.png', 'alpha_cutoff': 0.4, 'double_sided': true},"
        "  'lamp': {'emission': [3, 2, 0.5]}, 'brass': {'specular': [0.6, 0.4, 0.1]}},"
        " 'objects': [{'mesh': 'plane', 'scale': 8, 'material': 'tiles'},"
        "  {'mesh': 'box', 'position': [-2, 0.5, 0], 'material': 'brass'},"
        "  {'mesh': 'box', 'position': [0, 0.5, -2], 'scale': [-1, 1, 1], 'name': '0'},"
        "  {'mesh': 'box', 'position': [2, 1, -2], 'scale': 0.4, 'material': 'lamp'},"
        "  {'mesh': 'sphere', 'position': [0, 0.8, 0], 'scale': 1.6},"
        "  {'mesh': 'plane', 'position': [2, 1.5, 0], 'scale': 2, 'material': 'fence'}%s],"
        " 'lights': [{'name': 'sun', 'direction': [0.4, -1, -0.3], 'angle': 2},"
        "  {'position': [-2, 2, 2], 'color': [1, 0, 0], 'intensity': 0.5},"
        "  {'position': [2, 3, 2], 'color': [0, 1, 0], 'falloff': 'inverse_square'},"
        "  {'name': 'weakest', 'position': [0, 3, 1], 'intensity': 0.4},"
        "  {'type': 'spot', 'position': [0, 4, 0], 'spot_angle': 70, 'channel': 0},"
        "  {'type': 'area', 'position': [-3, 2, -3], 'shape': 'disc', 'radius': 0.5},"
        "  {'mode': 'realtime', 'position': [3, 1, 3], 'shadows': 'none',"
        "   'keys': [{'time': 0, 'intensity': 0}, {'time': 1, 'intensity': 1}]}]}",
        more_objects);
}

static const char *write_floor(const char *name)
{
    return scratch_write_json(name, "{" CAMERA "}, " QUICK_BAKE "}, 'lights': [{}],"
                                    " 'objects': [{'mesh': 'plane', 'scale': 4}]}");
}

static void export_to(const char *scene, const char *folder, const char *mode)
{
    require_exit(run_mixlight("bake", scene, "--export", scratch_path(folder), "--mode", mode), 0);
}

/* Half a second in. `mode` is NULL for the file's own. */
static FloatImage render(const char *scene, const char *mode)
{
    Error err;
    FloatImage image;
    const char *path = scratch_path("frame.pfm");
    require_exit(run_mixlight("render", scene, "-o", path, "--size", "96x64", "--frames", "1-1",
                              "--fps", "2", mode ? "--mode" : NULL, mode),
                 0);
    require_ok(image_read_linear(path, &image, &err), err);
    return image;
}

static double frame_difference(const char *scene, const char *mode, const char *folder)
{
    const FloatImage want = render(scene, mode), got = render(in(folder, "scene.json"), NULL);
    double difference = 0, sum = 0;
    for (size_t i = 0; i < (size_t)want.width * want.height * 3; i++) {
        difference += fabsf(got.rgb[i] - want.rgb[i]);
        sum += want.rgb[i];
    }
    free(want.rgb);
    free(got.rgb);
    return difference / sum;
}

static Scene load(const char *path)
{
    Error err;
    Scene scene;
    require_ok(scene_load(path, NULL, &scene, &err), err);
    return scene;
}

static void an_export_renders_the_same_frame_in_each_mode(void **state)
{
    (void)state;
    const char *yard = write_yard("yard.json", "");
    for (const char *const *mode = MIXED_MODE_NAMES; *mode; mode++) {
        export_to(yard, "modes", *mode);
        assert_between(frame_difference(yard, *mode, "modes"), 0, 1e-4);
        assert_int_equal(file_exists(in("modes", "shadowmask-0.png")),
                         strstr(*mode, "shadowmask") != NULL);
    }
    Scene scene = load(in("modes", "scene.json"));
    assert_in_range(scene.lightmap_count, 2, 4);
    for (size_t i = 0; i < scene.instance_count; i++)
        assert_in_range(scene.instances[i].lightmap, 0, scene.lightmap_count - 1);
    assert_int_equal(scene.mesh_count, 6); /* each has a material or a layout of its own */
    assert_int_equal(scene.lights[4].channel, 0);
    assert_int_equal(scene.lights[0].channel, 1);
    assert_int_equal(scene.lights[3].mode, LIGHT_BAKED);
    scene_free(&scene);
}

static void an_export_can_be_exported_again(void **state)
{
    (void)state;
    const char *yard = write_yard("yard.json", "");
    export_to(yard, "first", "shadowmask");
    export_to(in("first", "scene.json"), "second", "shadowmask");
    assert_true(same_files(in("first", "shadowmask-0.png"), in("second", "shadowmask-0.png")));
    assert_between(frame_difference(yard, "shadowmask", "second"), 0, 1e-4);
}

static void objects_lit_by_probes_and_their_keys_carry_over(void **state)
{
    (void)state;
    const char *yard = write_yard(
        "busy.json",
        ", {'mesh': 'box', 'position': [2, 0.3, 2], 'scale': 0.6, 'probe_lit': true},"
        " {'mesh': 'box', 'position': [-1, 0.3, 2], 'scale': 0.6, 'cast_shadows': false},"
        " {'mesh': 'sphere', 'position': [1, 0.5, 2], 'static': false},"
        " {'mesh': 'box', 'keys': [{'time': 0, 'position': [-3, 2, 0], 'rotation': [0, 0, 0]},"
        "                          {'time': 1, 'position': [-1, 2, 0], 'rotation': [0, 60, 0]}]},"
        " {'mesh': 'box', 'scale': 0.5, 'keys': [{'time': 0, 'position': [0, 2.2, 0]}]}");
    export_to(yard, "busy", "distance_shadowmask");
    /* The probes are baked again, and differ by their noise. */
    assert_between(frame_difference(yard, "distance_shadowmask", "busy"), 0, 0.005);
    /* One texture; and for still, shadowless, dynamic and moving objects a model and its buffer. */
    assert_int_equal(count_files(in("busy", "assets")), 1 + 4 * 2);
    Scene whole = load(in("busy", "scene.gltf"));
    assert_int_equal(whole.instance_count, 11);
    scene_free(&whole);
}

static void probes_under_a_bare_sky_hold_its_radiance(void **state)
{
    (void)state;
    const char *scene = scratch_write_json(
        "sky.json", "{'lighting': {'ambient': [0.25, 0.5, 1]}, 'bake': {'probes': [[1, 2, 3]]},"
                    " 'objects': [{'mesh': 'box', 'static': false}]}");
    export_to(scene, "sky", "shadowmask");
    const Json *root = kept_json((const char *)kept_file(in("sky", "probes.json")).data);
    const Json *probe = json_at(member(root, "probes", JSON_ARRAY), 0);
    const Json *sh = member(probe, "sh", JSON_ARRAY);
    assert_int_equal(json_count(sh), 27);
    for (size_t i = 0; i < 27; i++)
        assert_near(json_at(sh, i)->number, i < 3 ? 0.25 * (1 << i) : 0, 0.02);
    assert_near(json_at(member(probe, "position", JSON_ARRAY), 2)->number, 3, 0);
}

static void sheared_models_and_maps_on_the_second_uv_set_survive(void **state)
{
    (void)state;
    /* A triangle whose UVs of set 1, (0, 0), (2, 0), (0, 2), cannot serve a lightmap. */
    scratch_write_json(
        "shard.gltf",
        "{'asset': {'version': '2.0'}, 'nodes': [{'mesh': 0, 'rotation': [0, 0, 0.38268, "
        "0.92388]}],"
        " 'meshes': [{'primitives': [{'attributes': {'POSITION': 0, 'TEXCOORD_1': 1},"
        "  'material': 0}]}], 'images': [{'uri': 'checker.png'}], 'textures': [{'source': 0}],"
        " 'materials': [{'pbrMetallicRoughness': {'metallicFactor': 0,"
        "  'baseColorTexture': {'index': 0, 'texCoord': 1}}}],"
        " 'accessors': [{'bufferView': 0, 'componentType': 5126, 'count': 3, 'type': 'VEC3'},"
        "  {'bufferView': 0, 'componentType': 5126, 'count': 3, 'type': 'VEC2'}],"
        " 'bufferViews': [{'buffer': 0, 'byteLength': 36, 'byteStride': 12}],"
        " 'buffers': [{'uri': 'shard.bin', 'byteLength': 36}]}");
    Error err;
    const float corners[] = {0, 0, 0, 2, 0, 0, 0, 2, 0};
    require_ok(file_write(scratch_path("shard.bin"), &(Span){corners, sizeof corners}, 1, &err),
               err);
    const char *scene = scratch_write_json(
        "shard.json",
        "{" CAMERA "}, " QUICK_BAKE "}, 'lights': [{'direction': [0, -1, -1],"
        " 'mode': 'baked'}], 'objects': [{'mesh': 'shard.gltf', 'scale': [2, 1, 1]}]}");
    export_to(scene, "shard", "shadowmask");
    assert_between(frame_difference(scene, "shadowmask", "shard"), 0, 1e-4);
    const Json *root = kept_json((const char *)kept_file(in("shard", "scene.gltf")).data);
    assert_int_equal(json_count(member(root, "nodes", JSON_ARRAY)), 2);
}

static void a_broken_scene_does_not_stop_the_others(void **state)
{
    (void)state;
    const ProcessResult run =
        run_mixlight("bake", write_floor("one.json"), scratch_write("two.json", "{\"objects\": ["),
                     write_floor("three.json"), write_floor("other/one.json"), "--export",
                     scratch_path("batch"));
    require_exit(run, 1);
    assert_contains(run.err, "two.json");
    assert_true(file_exists(in("batch", "one/scene.gltf")));
    assert_true(file_exists(in("batch", "three/scene.gltf")));
    assert_true(file_exists(in("batch", "one-4/scene.gltf")));
    assert_int_equal(count_files(scratch_path("batch")), 3);
}

static void only_an_earlier_export_is_replaced(void **state)
{
    (void)state;
    const char *floor = write_floor("floor.json"), *yard = write_yard("yard.json", "");
    scratch_write("kept/notes.txt", "mine");
    export_to(yard, "kept", "shadowmask");
    export_to(floor, "kept", "baked_indirect");
    /* The notes and the list; the scene file, model, buffer, probes and one lightmap. */
    assert_int_equal(count_files(scratch_path("kept")), 2 + 5);

    /* Found out only after most of the files are written. */
    const Bytes before = kept_file(in("kept", "scene.json"));
    const char *mine = scratch_write("kept/sky.exr", "mine");
    const ProcessResult run = run_mixlight("bake", yard, "--export", scratch_path("kept"));
    require_exit(run, 1);
    assert_contains(run.err, "sky.exr is not from an earlier export");
    assert_string_equal(kept_file(mine).data, "mine");
    assert_string_equal(kept_file(in("kept", "scene.json")).data, before.data);
    assert_int_equal(count_files(scratch_path("kept")), 2 + 5 + 1);

    const char *source = write_floor("source/scene.json");
    require_exit(run_mixlight("bake", source, "--export", scratch_path("source")), 1);
    assert_true(same_files(source, floor));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_export_renders_the_same_frame_in_each_mode),
        cmocka_unit_test(an_export_can_be_exported_again),
        cmocka_unit_test(objects_lit_by_probes_and_their_keys_carry_over),
        cmocka_unit_test(probes_under_a_bare_sky_hold_its_radiance),
        cmocka_unit_test(sheared_models_and_maps_on_the_second_uv_set_survive),
        cmocka_unit_test(a_broken_scene_does_not_stop_the_others),
        cmocka_unit_test(only_an_earlier_export_is_replaced),
    };
    return cmocka_run_group_tests(tests, write_images, NULL);
}
