/* Scenes at map coordinates, where floats step by half a unit, keep their millimetres. */
#include "formats/loading.h"
#include "formats/scene_file/write.h"
#include "scene/pose.h"

#define FAR_OBJ                                                                                    \
    "v 500000.125 120 5400000.001\nv 500001.125 120 5400000.001\nv 500000.125 121 5400000.203\nf " \
    "1 2 3\n"

static void assert_at(const Scene *scene, Vec3 position, double x, double y, double z)
{
    assert_near((double)scene->origin.x + position.x, x, 1e-5);
    assert_near((double)scene->origin.y + position.y, y, 1e-5);
    assert_near((double)scene->origin.z + position.z, z, 1e-5);
}

static Vec3 last_corner(const Scene *scene, size_t instance, double seconds)
{
    Error err;
    Pose pose = {0};
    require_ok(pose_at(scene, seconds, &pose, &err), err);
    const Vec3 point = transform_point(&pose.transforms[instance],
                                       corner(&pose.meshes[scene->instances[instance].mesh], 0, 2));
    pose_free(&pose);
    return point;
}

static Scene load_beside_obj(const char *text)
{
    scratch_bytes("far.obj", FAR_OBJ, strlen(FAR_OBJ));
    return load(scratch_write_json("far.json", "%s", text));
}

static void every_position_of_a_scene_file_is_read_and_written_in_full(void **state)
{
    (void)state;
    Scene scene = load_beside_obj(
        "{'camera': {'position': [500000, 120, 5400000.11], 'target': [500000, 120, 5400000.12]},"
        " 'bake': {'probes': [[500000, 121, 5400000.13]]},"
        " 'reflection_probes': [{'position': [500000, 121, 5400000.14]}],"
        " 'lights': [{'position': [500000, 122, 5400000.15]}, {}],"
        " 'objects': [{'mesh': 'far.obj'}, {'mesh': 'box', 'position': [500000, 120, 5400000.16]},"
        "  {'mesh': 'far.obj', 'keys': [{'time': 0, 'position': [0, 0, 0]},"
        "   {'time': 2, 'position': [0, 0, 0.02]}]}]}");
    assert_at(&scene, scene.camera.target, 500000, 120, 5400000.12);
    assert_at(&scene, scene.lights[1].position, 0, 0, 0);
    assert_at(&scene, last_corner(&scene, 0, 0), 500000.125, 121, 5400000.203);
    assert_at(&scene, scene.instances[1].transform.origin, 500000, 120, 5400000.16);
    assert_at(&scene, last_corner(&scene, 2, 1), 500000.125, 121, 5400000.213);
    Error err;
    JsonWriter json = {0};
    json_begin_object(&json, NULL);
    scene_write_settings(&json, &scene);
    scene_write_section(&json, "light", &scene, &LIGHT_SECTION, scene.lights);
    json_end_object(&json);
    char *text = json_writer_finish(&json, &err), wanted[32];
    for (int i = 11; i <= 15; i++) {
        snprintf(wanted, sizeof wanted, "5400000.%d]", i);
        assert_contains(text, wanted);
    }
    free(text);
    scene_free(&scene);
}

static void a_far_model_may_be_turned_scaled_or_brought_home(void **state)
{
    (void)state;
    Scene scene = load_beside_obj(
        "{'objects': [{'mesh': 'far.obj', 'rotation': [90, 30, 0], 'scale': 0.3}]}");
    const double x = 0.3 * 500000.125, y = 0.3 * -5400000.203, z = 0.3 * 121, cosine = sqrt(0.75);
    assert_at(&scene, last_corner(&scene, 0, 0), cosine * x + 0.5 * z, y, cosine * z - 0.5 * x);
    scene_free(&scene);
    scene = load_beside_obj(
        "{'objects': [{'mesh': 'far.obj', 'position': [-500000, -120, -5400000.1]}]}");
    assert_near3(last_corner(&scene, 0, 0), V3(0.125f, 1, 0.103f), 1e-5);
    scene_free(&scene);
}

static void a_scene_near_the_origin_or_wide_for_its_distance_is_left_alone(void **state)
{
    (void)state;
    const char *const objects[] = {"'position': [3000, 0, 0]",
                                   "'position': [9000, 0, 0], 'scale': 500"};
    for (int i = 0; i < 2; i++) {
        Scene scene =
            load(scratch_write_json("near.json", "{'objects': [{'mesh': 'box', %s}]}", objects[i]));
        require(vec3_length(scene.origin) == 0 && !scene.as_stated);
        scene_free(&scene);
    }
}

/* Its triangle's last corner is (0, 1, z), and its clip moves node 2 by 0.02 along X. */
static Scene load_gltf(float z, const char *nodes)
{
    const float data[] = {0, 0, z, 1, 0, z, 0, 1, z, 0, 2, 0, 0, 0, 0.02f, 0, 0};
    scratch_bytes("far.bin", data, sizeof data);
    return load(scratch_write_json(
        "far.gltf",
        "{'asset': {'version': '2.0'}, 'buffers': [{'uri': 'far.bin', 'byteLength': 68}],"
        " 'bufferViews': [{'buffer': 0, 'byteLength': 68}], 'accessors': ["
        "  {'bufferView': 0, 'componentType': 5126, 'type': 'VEC3', 'count': 3},"
        "  {'bufferView': 0, 'byteOffset': 36, 'componentType': 5126, 'type': 'SCALAR', 'count': "
        "2},"
        "  {'bufferView': 0, 'byteOffset': 44, 'componentType': 5126, 'type': 'VEC3', 'count': 2}],"
        " 'meshes': [{'primitives': [{'attributes': {'POSITION': 0}}]}],"
        " 'animations': [{'samplers': [{'input': 1, 'output': 2}],"
        "  'channels': [{'sampler': 0, 'target': {'node': 2, 'path': 'translation'}}]}],"
        " 'extensions': {'KHR_lights_punctual': {'lights': [{'type': 'point'}]}}, 'nodes': [%s]}",
        nodes));
}

static void the_nodes_of_a_gltf_add_up_in_double_precision(void **state)
{
    (void)state;
    /* The root turns Z up, which takes (x, y, z) to (x, z, -y). */
    Scene scene =
        load_gltf(0, "{'rotation': [-0.7071068, 0, 0, 0.7071068], 'children': [1]},"
                     "{'mesh': 0, 'translation': [500000.01, 5400000.02, 9], 'children': [2]},"
                     "{'mesh': 0, 'extensions': {'KHR_lights_punctual': {'light': 0}}}");
    assert_at(&scene, last_corner(&scene, 0, 0), 500000.01, 9, -5400001.02);
    assert_at(&scene, last_corner(&scene, 1, 1), 500000.02, 9, -5400001.02);
    assert_at(&scene, scene.lights->position, 500000.01, 9, -5400000.02);
    Error err;
    Pose pose = {0};
    require_ok(pose_at(&scene, 2, &pose, &err), err);
    assert_at(&scene, pose.lights->position, 500000.03, 9, -5400000.02);
    pose_free(&pose);
    scene_free(&scene);

    scene = load_gltf(
        5400000, "{'mesh': 0, 'translation': [0, 0, 0.01]},"
                 "{'mesh': 0, 'matrix': [1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,0.02,1]}, {'mesh': 0}");
    assert_at(&scene, last_corner(&scene, 0, 0), 0, 1, 5400000.01);
    assert_at(&scene, last_corner(&scene, 1, 0), 0, 1, 5400000.02);
    assert_at(&scene, last_corner(&scene, 2, 1), 0.01, 1, 5400000);
    scene_free(&scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_position_of_a_scene_file_is_read_and_written_in_full),
        cmocka_unit_test(a_far_model_may_be_turned_scaled_or_brought_home),
        cmocka_unit_test(a_scene_near_the_origin_or_wide_for_its_distance_is_left_alone),
        cmocka_unit_test(the_nodes_of_a_gltf_add_up_in_double_precision),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
