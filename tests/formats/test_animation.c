/* glTF animation. Expected values are worked out from the formulas of the specification. */
#include "formats/loading.h"
#include "scene/pose.h"
#include "support/gltf_file.h"

#define HALF_ROOT 0.70710678f

/* Accessor 0 is the triangle, 1 the times and 2 the keys. */
#define TRIANGLE FLOAT_ARRAY(3, 0, 0, 0, 1, 0, 0, 0, 1, 0)
#define MESH_WITH(attributes, more)                                                                \
    "'meshes': [{'primitives': [{'attributes': {'POSITION': 0" attributes "}" more "}]}]"
#define MESH MESH_WITH("", "")
#define CHANNEL(node, path) "{'sampler': 0, 'target': {'node': " #node ", 'path': '" path "'}}"
#define CLIP(name, channels, interpolation, output)                                                \
    "{'name': '" name "', 'channels': [" channels                                                  \
    "], 'samplers': [{'input': 1, 'output': " #output ", 'interpolation': '" interpolation "'}]}"
#define PLAYING(node, path, interpolation)                                                         \
    ", 'animations': [" CLIP("a", CHANNEL(node, path), interpolation, 2) "]"
#define ONE_NODE(path, interpolation)                                                              \
    MESH ", 'nodes': [{'mesh': 0}]" PLAYING(0, path, interpolation)

static Scene scene;
static Pose pose;

static int forget(void **state)
{
    (void)state;
    pose_free(&pose);
    scene_free(&scene);
    return 0;
}

static void open_scene(const char *path)
{
    forget(NULL);
    scene = load(path);
}

static const Pose *at(double seconds)
{
    Error err;
    require_ok(pose_at(&scene, seconds, &pose, &err), err);
    return &pose;
}

static const Mesh *mesh_at(double seconds, size_t instance)
{
    return &at(seconds)->meshes[scene.instances[instance].mesh];
}

static Vec3 vertex_at(double seconds, size_t instance, size_t vertex)
{
    const Mesh *mesh = mesh_at(seconds, instance);
    return transform_point(&pose.transforms[instance], mesh->positions[vertex]);
}

static Vec3 on_circle(float degrees)
{
    return V3(cosf(to_radians(degrees)), sinf(to_radians(degrees)), 0);
}

static void linear_keys_blend_and_hold_at_both_ends(void **state)
{
    (void)state;
    open_scene(SCRATCH_GLTF(ONE_NODE("translation", "LINEAR"), TRIANGLE, FLOAT_ARRAY(1, 1, 3, 4),
                            FLOAT_ARRAY(3, 2, 0, 0, 6, 4, 0, 6, 4, 8)));
    assert_false(scene.instances->is_static);
    assert_near(scene_animation_seconds(&scene), 4, 0);
    assert_near3(scene.instances->transform.origin, V3(2, 0, 0), 0);
    assert_near3(vertex_at(99, 0, 0), V3(6, 4, 8), 0);
    assert_near3(vertex_at(1.5, 0, 0), V3(3, 1, 0), 0);
    assert_near3(vertex_at(3.75, 0, 0), V3(6, 4, 6), 0);
    assert_near3(vertex_at(0, 0, 0), V3(2, 0, 0), 0);
}

static void a_step_comes_on_the_frame_of_its_key(void **state)
{
    (void)state;
    /* As a float, 0.1 is a little later than frame 3 of 30 a second. */
    open_scene(SCRATCH_GLTF(ONE_NODE("scale", "STEP"), TRIANGLE, FLOAT_ARRAY(1, 0, 0.1f, 1),
                            FLOAT_ARRAY(3, 1, 1, 1, 2, 3, 1, 5, 5, 5)));
    assert_near3(vertex_at(0.0999, 0, 1), V3(1, 0, 0), 0);
    assert_near3(vertex_at(3 / 30.0, 0, 1), V3(2, 0, 0), 0);
    assert_near3(vertex_at(0.9, 0, 2), V3(0, 3, 0), 0);
}

static void rotations_turn_evenly_and_the_short_way(void **state)
{
    (void)state;
    /* 120 degrees about Z, as the negated quaternion and in 16 bits. A straight blend of the two
     * would be at 27.8 degrees after a quarter of the time. */
    open_scene(
        SCRATCH_GLTF(ONE_NODE("rotation", "LINEAR"), TRIANGLE, FLOAT_ARRAY(1, 0, 4),
                     STORED_ARRAY(STORED_UNIT_SHORT, 4, 0, 0, 0, 1, 0, 0, -0.8660254f, -0.5f)));
    for (int second = 0; second <= 4; second++)
        assert_near3(vertex_at(second, 0, 1), on_circle(30.0f * second), 1e-4);
}

static void a_spline_scales_its_tangents_by_the_time_between_keys(void **state)
{
    (void)state;
    /* At t = 1/4 the basis is 27/32, 9/64, 5/32 and -3/64, and the keys are 2 s apart. */
    open_scene(SCRATCH_GLTF(ONE_NODE("translation", "CUBICSPLINE"), TRIANGLE, FLOAT_ARRAY(1, 1, 3),
                            FLOAT_ARRAY(3, 9, 9, 9, 1, 0, 0, 0, 1, 0, 0, 0, 1, 2, 0, 0, 7, 7, 7)));
    assert_near3(vertex_at(1.5, 0, 0),
                 V3(27 / 32.0f + 2 * 5 / 32.0f, 2 * 9 / 64.0f, 2 * -3 / 64.0f), 1e-6);
    assert_near3(vertex_at(0, 0, 0), V3(1, 0, 0), 0);
    assert_near3(vertex_at(5, 0, 0), V3(2, 0, 0), 0);
    /* Halfway between no turn and a half turn the quaternion is (0, 0, 1/2, 1/2), normalised. */
    open_scene(SCRATCH_GLTF(
        ONE_NODE("rotation", "CUBICSPLINE"), TRIANGLE, FLOAT_ARRAY(1, 0, 1),
        FLOAT_ARRAY(4, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0)));
    assert_near3(vertex_at(0.5, 0, 1), V3(0, 1, 0), 1e-6);
}

#define QUARTER_TURN FLOAT_ARRAY(1, 0, 1), FLOAT_ARRAY(4, 0, 0, 0, 1, 0, 0, HALF_ROOT, HALF_ROOT)

static void children_move_with_their_parent_and_the_rest_stays_static(void **state)
{
    (void)state;
    SCRATCH_GLTF(MESH ", 'nodes': [{'mesh': 0, 'translation': [2, 0, 0]}, {'children': [0],"
                      " 'translation': [0, 0, 1]}, {'mesh': 0}]" PLAYING(1, "rotation", "LINEAR"),
                 TRIANGLE, QUARTER_TURN);
    open_scene(scratch_write_json(
        "s.json", "{'objects': [{'mesh': 'model.gltf', 'position': [5, 0, 0], 'scale': 2},"
                  " {'mesh': 'model.gltf', 'keys': [{'time': 0, 'position': [0, 0, 0]},"
                  " {'time': 2, 'position': [0, 0, 8]}]}]}"));
    require(scene.instance_count == 4 && scene.mesh_count == 1);
    assert_true(!scene.instances[0].is_static && scene.instances[1].is_static);
    assert_near3(vertex_at(1, 0, 1), V3(5, 6, 2), 1e-5);
    assert_near3(vertex_at(1, 1, 1), V3(7, 0, 0), 0);
    assert_near3(vertex_at(1, 2, 1), V3(0, 3, 5), 1e-5);
}

static void a_channel_that_never_changes_poses_its_node_and_leaves_it_static(void **state)
{
    (void)state;
    open_scene(SCRATCH_GLTF(ONE_NODE("translation", "LINEAR"), TRIANGLE, FLOAT_ARRAY(1, 0, 1),
                            FLOAT_ARRAY(3, 2, 0, 0, 2, 0, 0)));
    assert_true(scene.instances->is_static);
    assert_near3(vertex_at(0.5, 0, 0), V3(2, 0, 0), 0);
}

#define TARGETS ", 'targets': [{'POSITION': 3}, {'POSITION': 4}]"
#define OFFSETS FLOAT_ARRAY(3, 0, 0, 0, 0, 0, 1, 0, 0, 0), FLOAT_ARRAY(3, 0, 0, 0, 0, 0, 0, 0, 4, 0)

static void weights_morph_only_their_own_node_and_flat_normals_follow(void **state)
{
    (void)state;
    open_scene(SCRATCH_GLTF(MESH_WITH("", TARGETS) ", 'nodes': [{'mesh': 0}, {'mesh': 0}]" PLAYING(
                                1, "weights", "LINEAR"),
                            TRIANGLE, FLOAT_ARRAY(1, 0, 2), FLOAT_ARRAY(1, 0, 0, 2, 1), OFFSETS));
    assert_true(scene.instances[0].is_static && !scene.instances[1].is_static);
    assert_near3(vertex_at(1, 0, 1), V3(1, 0, 0), 0);
    assert_near3(vertex_at(1, 1, 1), V3(1, 0, 1), 0);
    assert_near3(mesh_at(1, 1)->bounds.max, V3(1, 3, 1), 0);
    assert_near3(mesh_at(1, 1)->normals[0], V3(-HALF_ROOT, 0, HALF_ROOT), 1e-6);
    assert_near3(mesh_at(0, 1)->bounds.max, V3(1, 1, 0), 0);
}

static void cubic_weights_come_as_all_in_tangents_then_values_then_out_tangents(void **state)
{
    (void)state;
    open_scene(SCRATCH_GLTF(
        MESH_WITH("", TARGETS) ", 'nodes': [{'mesh': 0}]" PLAYING(0, "weights", "CUBICSPLINE"),
        TRIANGLE, FLOAT_ARRAY(1, 0, 1), FLOAT_ARRAY(1, 9, 9, 0, 0, 8, 0, 0, 0, 0, 1, 9, 9),
        OFFSETS));
    assert_near3(vertex_at(0.5, 0, 1), V3(1, 0, 8 / 8.0f), 1e-6);
    assert_near3(vertex_at(0.5, 0, 2), V3(0, 1 + 4 / 2.0f, 0), 1e-6);
}

#define SKIN_ATTRIBUTES                                                                            \
    ", 'JOINTS_0': 3, 'WEIGHTS_0': 4, 'JOINTS_1': 5, 'WEIGHTS_1': 6, 'NORMAL': 8"
#define SKINNED(root)                                                                              \
    MESH_WITH(SKIN_ATTRIBUTES, ", 'targets': [{'POSITION': 0}]")                                   \
    ", 'skins': [{'joints': [1, 2], 'inverseBindMatrices': 7}], 'nodes': [{'mesh': 0, 'skin': 0,"  \
    " 'weights': [1], 'translation': [50, 0, 0]}, {'children': [2]}, {'translation': [1, 0, 0]},"  \
    " {'children': [0, 1]" root "}]" PLAYING(2, "rotation", "LINEAR")
/* The second joint stands at x = 1. It holds none of vertex 0, all of 1, and half of 2. */
#define SKIN_ARRAYS(last_joint, last_weight)                                                       \
    TRIANGLE, QUARTER_TURN, STORED_ARRAY(STORED_BYTE, 4, 0, 9, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0),      \
        FLOAT_ARRAY(4, 1, 0, 0, 0, 1, 0, 0, 0, 0.5f, 0, 0, 0),                                     \
        STORED_ARRAY(STORED_BYTE, 4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, last_joint),                 \
        FLOAT_ARRAY(4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, last_weight),                              \
        FLOAT_ARRAY(16, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, \
                    0, 1, 0, -1, 0, 0, 1),                                                         \
        FLOAT_ARRAY(3, 1, 0, 0, 1, 0, 0, 1, 0, 0)

static void a_skin_sums_every_set_of_joints_after_morphing(void **state)
{
    (void)state;
    /* The morph doubles the triangle. The joint then takes (x, y) to (1 - y, x - 1). */
    open_scene(SCRATCH_GLTF(SKINNED(""), SKIN_ARRAYS(1, 0.5f)));
    assert_false(scene.instances->is_static);
    assert_near3(vertex_at(1, 0, 0), V3(0, 0, 0), 1e-6);
    assert_near3(vertex_at(1, 0, 1), V3(1, 1, 0), 1e-6);
    assert_near3(vertex_at(1, 0, 2), V3((0 - 1) / 2.0f, (2 - 1) / 2.0f, 0), 1e-6);
    assert_near3(mesh_at(1, 0)->normals[1], V3(0, 1, 0), 1e-6);
    assert_near3(mesh_at(1, 0)->normals[2], on_circle(45), 1e-6);
    assert_near3(vertex_at(0, 0, 1), V3(2, 0, 0), 1e-6);
}

static void a_mirrored_skin_keeps_its_front(void **state)
{
    (void)state;
    open_scene(SCRATCH_GLTF(SKINNED(", 'scale': [-1, 1, 1]"), SKIN_ARRAYS(1, 0.5f)));
    assert_near3(area_vector(mesh_at(0, 0), 0), V3(0, 0, 2), 1e-6);
    assert_near3(mesh_at(0, 0)->normals[0], V3(-1, 0, 0), 1e-6);
}

static void the_camera_and_lights_of_a_bare_model_follow_their_nodes(void **state)
{
    (void)state;
    open_scene(SCRATCH_GLTF(
        MESH ", 'cameras': [{'type': 'perspective', 'perspective': {'yfov': 1, 'znear': 0.1}}],"
             "'extensions': {'KHR_lights_punctual': {'lights': [{'type': 'spot'}]}}, 'nodes': ["
             "{'mesh': 0, 'extensions': {'KHR_lights_punctual': {'light': 0}}}, {'children': [2]},"
             "{'camera': 0, 'translation': [0, 0, 3], 'extensions': {'KHR_lights_punctual':"
             " {'light': 0}}}]" PLAYING(1, "rotation", "LINEAR"),
        TRIANGLE, FLOAT_ARRAY(1, 0, 1), FLOAT_ARRAY(4, 0, 0, 0, 1, 0, HALF_ROOT, 0, HALF_ROOT)));
    require(scene.light_count == 2);
    assert_true(scene.lights[0].mode == LIGHT_MIXED && scene.lights[1].mode == LIGHT_REALTIME);
    const Camera camera = at(1)->camera;
    assert_near3(camera.position, V3(3, 0, 0), 1e-6);
    assert_near3(vec3_normalize(vec3_sub(camera.target, camera.position)), V3(-1, 0, 0), 1e-6);
    assert_near3(pose.lights[1].position, V3(3, 0, 0), 1e-6);
    assert_near3(pose.lights[1].direction, V3(-1, 0, 0), 1e-6);
    assert_near3(pose.lights[0].direction, V3(0, 0, -1), 0);
}

static void the_framing_camera_sees_the_whole_journey(void **state)
{
    (void)state;
    open_scene(SCRATCH_GLTF(ONE_NODE("translation", "LINEAR"), TRIANGLE, FLOAT_ARRAY(1, 0, 1, 2),
                            FLOAT_ARRAY(3, 0, 0, 0, 3, 20, 0, 0, 0, 9)));
    const Camera *camera = &scene.camera;
    const Vec3 forward = view_direction(&scene), right = vec3_perpendicular(forward);
    for (int i = 0; i < 3 * 9; i++) {
        const div_t step = div(i, 3);
        const Vec3 seen = vec3_sub(vertex_at(step.quot / 4.0, 0, step.rem), camera->position);
        const float half_height = vec3_dot(seen, forward) * tanf(to_radians(camera->fov / 2));
        assert_between(vec3_dot(seen, vec3_cross(right, forward)) / half_height, -1, 1);
        assert_between(vec3_dot(seen, right) / half_height, -4 / 3.0, 4 / 3.0);
        assert_between(vec3_length(seen), 0, 0.8 * scene.lighting.shadow_distance);
    }
}

/* "walk" and "run" both drive node 0, and "wave" drives node 1. */
static const char *with_three_clips(const char *keys)
{
    // clang-format off
    SCRATCH_GLTF(MESH ", 'nodes': [{'mesh': 0, 'translation': [0, 7, 0]}, {'mesh': 0}], 'animations': ["
                 CLIP("walk", CHANNEL(0, "translation"), "LINEAR", 2) ","
                 CLIP("run", CHANNEL(0, "translation"), "LINEAR", 3) ","
                 CLIP("wave", CHANNEL(1, "translation"), "LINEAR", 3) "]",
                 TRIANGLE, FLOAT_ARRAY(1, 0, 2), FLOAT_ARRAY(3, 0, 0, 0, 2, 0, 0),
                 FLOAT_ARRAY(3, 0, 0, 0, 0, 0, 8));
    // clang-format on
    return scratch_write_json(
        "s.json", "{'objects': [{'mesh': 'model.gltf', %s}, {'mesh': 'model.gltf'}]}", keys);
}

static void clips_play_together_unless_they_contend_or_one_is_chosen(void **state)
{
    (void)state;
    const struct {
        const char *keys;
        double seconds;
        Vec3 first, second;
    } cases[] = {
        {"'animation': true", 1, {1, 0, 0}, {0, 0, 4}},
        {"'animation': 'run'", 1, {0, 0, 4}, {0, 0, 0}},
        {"'animation': 2", 1, {0, 7, 0}, {0, 0, 4}},
        {"'animation': false", 1, {0, 7, 0}, {0, 0, 0}},
        {"'loop': false", 4.5, {2, 0, 0}, {0, 0, 8}},
        {"'loop': true", 4.5, {0.5f, 0, 0}, {0, 0, 2}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        open_scene(with_three_clips(cases[i].keys));
        assert_near3(vertex_at(cases[i].seconds, 0, 0), cases[i].first, 0);
        assert_near3(vertex_at(cases[i].seconds, 1, 0), cases[i].second, 0);
        assert_int_equal(scene.instances[0].is_static, cases[i].first.y == 7);
        assert_near3(vertex_at(1, 2, 0), V3(1, 0, 0), 0);
    }
}

static void a_clip_that_cannot_be_chosen_is_refused(void **state)
{
    (void)state;
    assert_contains(refusal(with_three_clips("'animation': 'wlak'")), "did you mean \"walk\"");
    assert_contains(refusal(with_three_clips("'animation': 3")), "the file has 3");
    assert_contains(refusal(with_three_clips("'animation': []")), "a clip's name or index");
    assert_contains(refusal(with_three_clips("'lightmap': {'nodes': {'0': {}}}")), "animated node");
    assert_contains(
        refusal(scratch_write_json("s.json", "{'objects': [{'mesh': 'box', 'animation': 0}]}")),
        "only a glTF model");
}

#define TIMES FLOAT_ARRAY(1, 0, 1)
#define MOVES FLOAT_ARRAY(3, 0, 0, 0, 1, 0, 0)
#define SLIDING ONE_NODE("translation", "LINEAR")
#define assert_refused(message, ...) assert_contains(refusal(SCRATCH_GLTF(__VA_ARGS__)), message)

static void bad_animation_data_is_refused_with_its_place_and_cause(void **state)
{
    (void)state;
    assert_refused("samplers[0].input: key 1 is earlier", SLIDING, TRIANGLE, FLOAT_ARRAY(1, 1, 0),
                   MOVES);
    assert_refused("input: element 1 of the accessor is not finite", SLIDING, TRIANGLE,
                   FLOAT_ARRAY(1, 0, NAN), MOVES);
    assert_refused("output: element 0 of the accessor is not finite", SLIDING, TRIANGLE, TIMES,
                   FLOAT_ARRAY(3, 0, 0, INFINITY, 1, 0, 0));
    assert_refused("has 2 elements, but 2 key(s) need 6", ONE_NODE("scale", "CUBICSPLINE"),
                   TRIANGLE, TIMES, MOVES);
    assert_refused("is a VEC3", ONE_NODE("rotation", "LINEAR"), TRIANGLE, TIMES, MOVES);
    assert_refused("key 1 is not a unit quaternion", ONE_NODE("rotation", "STEP"), TRIANGLE, TIMES,
                   FLOAT_ARRAY(4, 0, 0, 0, 1, 0, 0, 0, 0));
    assert_refused("CUBICSPLINE", ONE_NODE("scale", "CUBICSPLIN"), TRIANGLE, TIMES, MOVES);
    assert_refused("target.path", ONE_NODE("colour", "STEP"), TRIANGLE, TIMES, MOVES);
    assert_refused("no mesh with morph targets", ONE_NODE("weights", "STEP"), TRIANGLE, TIMES,
                   TIMES);
    assert_refused("there is no nodes[4]",
                   MESH ", 'nodes': [{'mesh': 0}]" PLAYING(4, "scale", "STEP"), TRIANGLE, TIMES,
                   MOVES);
    assert_refused(
        "has a \"matrix\"",
        MESH ", 'nodes': [{'mesh': 0, 'matrix': [1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1]}]" PLAYING(
            0, "scale", "STEP"),
        TRIANGLE, TIMES, MOVES);
    assert_refused("channels[1]: an earlier channel",
                   MESH ", 'nodes': [{'mesh': 0}], 'animations': [" CLIP(
                       "a", CHANNEL(0, "scale") "," CHANNEL(0, "scale"), "STEP", 2) "]",
                   TRIANGLE, TIMES, MOVES);
    assert_refused("too far from the origin", SLIDING, TRIANGLE, TIMES,
                   FLOAT_ARRAY(3, 0, 0, 0, 1e30f, 0, 0));
    assert_refused("joint 2 is past the skin's 2 joints", SKINNED(""), SKIN_ARRAYS(2, 0.5f));
    assert_refused("a weight of vertex 2 is not finite", SKINNED(""), SKIN_ARRAYS(1, NAN));
}

#define TEST(test) cmocka_unit_test_teardown(test, forget)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(linear_keys_blend_and_hold_at_both_ends),
        TEST(a_step_comes_on_the_frame_of_its_key),
        TEST(rotations_turn_evenly_and_the_short_way),
        TEST(a_spline_scales_its_tangents_by_the_time_between_keys),
        TEST(children_move_with_their_parent_and_the_rest_stays_static),
        TEST(a_channel_that_never_changes_poses_its_node_and_leaves_it_static),
        TEST(weights_morph_only_their_own_node_and_flat_normals_follow),
        TEST(cubic_weights_come_as_all_in_tangents_then_values_then_out_tangents),
        TEST(a_skin_sums_every_set_of_joints_after_morphing),
        TEST(a_mirrored_skin_keeps_its_front),
        TEST(the_camera_and_lights_of_a_bare_model_follow_their_nodes),
        TEST(the_framing_camera_sees_the_whole_journey),
        TEST(clips_play_together_unless_they_contend_or_one_is_chosen),
        TEST(a_clip_that_cannot_be_chosen_is_refused),
        TEST(bad_animation_data_is_refused_with_its_place_and_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
