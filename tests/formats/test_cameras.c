/* Choosing one of a model's cameras, and changing the camera from outside the scene. */
#include "formats/loading.h"
#include "support/program.h"

static const char *model_with_cameras(void)
{
    return scratch_write_json(
        "cameras.gltf",
        "{'asset': {'version': '2.0'}, 'buffers': [{'byteLength': 36, 'uri': "
        "'data:application/octet-stream;base64,"
        "AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA'}], 'bufferViews': [{'buffer': 0, "
        "'byteLength': 36}],"
        " 'accessors': [{'bufferView': 0, 'componentType': 5126, 'type': 'VEC3', 'count': 3}],"
        " 'meshes': [{'primitives': [{'attributes': {'POSITION': 0}}]}],"
        " 'cameras': [{'name': 'Wide Lens', 'type': 'perspective', 'perspective': {'yfov': 1, "
        "'znear': 0.1}},"
        "  {'type': 'orthographic', 'orthographic': {'ymag': 2, 'znear': 0.1}}],"
        " 'nodes': [{'mesh': 0}, {'name': 'plan', 'camera': 1, 'translation': [0, 0, 5]},"
        "  {'name': 'door', 'camera': 0, 'translation': [0, 0, 7]}]}");
}

static void camera_is_chosen_by_index_or_by_either_name(void **state)
{
    (void)state;
    const struct {
        const char *choice;
        float z, orthographic_size;
    } cases[] = {{NULL, 5, 2}, {"1", 5, 2}, {"0", 7, 0}, {"door", 7, 0}, {"wide_lens", 7, 0}};
    Error err;
    Scene scene;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        require_ok(scene_load(model_with_cameras(), &(LoadOptions){.camera = cases[i].choice},
                              &scene, &err),
                   err);
        assert_near(scene.camera.position.z, cases[i].z, 0);
        assert_near(scene.camera.orthographic_size, cases[i].orthographic_size, 0);
        scene_free(&scene);
    }
    require(!scene_load(model_with_cameras(), &(LoadOptions){.camera = "2"}, &scene, &err));
    assert_contains(err.message, "no camera \"2\"; the model has 1 \"plan\", 0 \"door\"");
    require(
        !scene_load(scratch_write("s.json", "{}"), &(LoadOptions){.camera = "0"}, &scene, &err));
    assert_contains(err.message, "only a bare glTF");
}

static Scene changed(const char *path, const char *changes)
{
    Error err;
    Scene scene;
    require_ok(scene_load(path, &(LoadOptions){.camera_changes = kept_json(changes)}, &scene, &err),
               err);
    return scene;
}

static void changes_replace_only_what_they_name(void **state)
{
    (void)state;
    const char *path = scratch_write_json(
        "s.json", "{'camera': {'position': [0, 0, 3], 'target': [0, 1, 0], 'exposure': 2, 'keys': "
                  "[{'time': 1, 'position': [1, 0, 3], 'fov': 9}]}}");
    Scene scene = changed(path, "{\"fov\": 20}");
    require(scene.camera.fov == 20 && scene.camera.exposure == 2 && scene.camera.track.count == 1);
    assert_int_equal(scene.camera.track.keys[0].fields, 1u << KEY_POSITION);
    scene_free(&scene);
    scene = changed(path, "{\"position\": [9, 0, 0]}");
    require(scene.camera.position.x == 9 && scene.camera.target.y == 1 &&
            scene.camera.track.count == 0);
    scene_free(&scene);
}

static void changed_view_of_a_model_keeps_its_sun_and_its_shadows(void **state)
{
    (void)state;
    Scene plain = load(model_with_cameras());
    Scene far = changed(model_with_cameras(), "{\"position\": [100, 0, 0], \"exposure\": 1}");
    assert_near3(far.lights[0].direction, plain.lights[0].direction, 0);
    require(far.lighting.shadow_distance > 100 && !far.camera.auto_exposure);
    scene_free(&plain);
    scene_free(&far);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(camera_is_chosen_by_index_or_by_either_name),
        cmocka_unit_test(changes_replace_only_what_they_name),
        cmocka_unit_test(changed_view_of_a_model_keeps_its_sun_and_its_shadows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
