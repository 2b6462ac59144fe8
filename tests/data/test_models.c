/* Counts and bounds are those that the data's catalogue states. The other facts are what each
 * Khronos sample was made to show. */
#include "formats/loading.h"

#define KHRONOS(name) "khronos/" name "/glTF/" name ".gltf"
#define KHRONOS_GLB(name) "khronos/" name "/glTF-Binary/" name ".glb"

static const char *model_path(const char *name)
{
    char path[256];
    snprintf(path, sizeof path, "data/%s", name);
    return data_path(path);
}

static Scene load_model(const char *name) { return load(model_path(name)); }

static const Material *material_named(const Scene *scene, const char *name)
{
    for (size_t i = 0; i < scene->material_count; i++)
        if (strcmp(scene->materials[i].name, name) == 0)
            return &scene->materials[i];
    check_fail(__FILE__, __LINE__, "no material is named %s", name);
}

static const Instance *instance_named(const Scene *scene, const char *name)
{
    for (size_t i = 0; i < scene->instance_count; i++)
        if (strcmp(scene->instances[i].name, name) == 0)
            return &scene->instances[i];
    check_fail(__FILE__, __LINE__, "no instance is named %s", name);
}

static void samples_have_their_triangles(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        size_t triangles;
    } MODELS[] = {
        {KHRONOS("Triangle"), 1},
        {KHRONOS("TriangleWithoutIndices"), 1},
        {"khronos/TriangleWithoutIndices/glTF-Embedded/TriangleWithoutIndices.gltf", 1},
        {KHRONOS("Box With Spaces"), 12},
        {KHRONOS("SimpleMeshes"), 2},
        {"khronos/MultiUVTest/glTF-Embedded/MultiUVTest.gltf", 12},
        {KHRONOS_GLB("NegativeScaleTest"), 7724},
        {KHRONOS("NormalTangentTest"), 7774},
        {KHRONOS("TextureTransformTest"), 24},
        {KHRONOS_GLB("MetalRoughSpheresNoTextures"), 1040409},
        {KHRONOS_GLB("BoxAnimated"), 254},
        {KHRONOS("SimpleSkin"), 8},
        {"cornell/CornellBox-Sphere.obj", 2188},
    };
    for (size_t i = 0; i < COUNT_OF(MODELS); i++) {
        Scene scene = load_model(MODELS[i].name);
        assert_int_equal(scene_triangle_count(&scene), MODELS[i].triangles);
        assert_int_equal(warnings.count, 0);
        scene_free(&scene);
    }
}

static void scenes_have_their_size_and_a_fitting_camera(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        size_t triangles;
        Bounds bounds;
        bool from_inside;
        Vec3 view; /* zero for any */
    } SCENES[] = {
        {"scenes/sponza/Sponza.gltf",
         262267,
         {{-15.37f, -1.01f, -9.46f}, {14.4f, 11.44f, 8.84f}},
         true,
         {0, 0, 0}},
        {"scenes/zdm2/zdm2.glb",
         58772,
         {{-33.88f, -11.97f, -29.29f}, {43.32f, 23.98f, 30.31f}},
         false,
         {0, 0, 0}},
        {"scenes/truck_town/town_model.gltf",
         30477,
         {{-1024, -4.64f, -1024}, {1024, 17.76f, 1024}},
         false,
         {0, 0, 0}},
        {"bakes/unity_factory/factory.gltf",
         129378,
         {{-44.1f, 0, -6.3f}, {44.1f, 8, 6.3f}},
         false,
         {0, 0, 0}},
        {"cornell/measured/cornell_box.obj",
         36,
         {{0, 0, 0}, {556, 548.8f, 559.2f}},
         false,
         {0, 0, 1}},
        {"cornell/CornellBox-Original.obj",
         36,
         {{-1.02f, 0, -1.04f}, {1, 1.99f, 0.99f}},
         false,
         {0, 0, -1}},
        {"bakes/bevy_cornell/CornellBox.glb",
         36,
         {{-556, 0, -559.2f}, {0, 548.8f, 0}},
         false,
         {0, 0, -1}},
    };
    for (size_t i = 0; i < COUNT_OF(SCENES); i++) {
        Scene scene = load_model(SCENES[i].name);
        const Bounds bounds = scene_bounds(&scene);
        const Vec3 with_eye = bounds_size(bounds_add(bounds, scene.camera.position));
        assert_int_equal(scene_triangle_count(&scene), SCENES[i].triangles);
        assert_near3(bounds.min, SCENES[i].bounds.min, 0.01);
        assert_near3(bounds.max, SCENES[i].bounds.max, 0.01);
        assert_int_equal(vec3_distance(with_eye, bounds_size(bounds)) == 0, SCENES[i].from_inside);
        if (vec3_length(SCENES[i].view) > 0)
            assert_near3(view_direction(&scene), SCENES[i].view, 1e-5);
        /* The town is a tenth as wide as its ground. */
        if (bounds.max.x > 1000)
            assert_between(vec3_distance(scene.camera.position, scene.camera.target), 50, 400);
        scene_free(&scene);
    }
}

static void every_packaging_gives_the_same_red_box(void **state)
{
    (void)state;
    static const char *const NAMES[] = {KHRONOS("Box"), KHRONOS_GLB("Box"),
                                        KHRONOS("BoxInterleaved"),
                                        "khronos/Box/glTF-Embedded/Box.gltf"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        Scene scene = load_model(NAMES[i]);
        const Mesh *mesh = scene.meshes;
        assert_int_equal(mesh->triangle_count, 12);
        assert_near3(scene.materials->albedo, V3(0.8f, 0, 0), 1e-6);
        for (size_t t = 0; t < mesh->triangle_count; t++) {
            const Vec3 normal = mesh->normals[mesh->indices[3 * t]];
            assert_near3(area_vector(mesh, t), vec3_scale(normal, 0.5f), 1e-6);
            assert_near(vec3_dot(normal, corner(mesh, t, 0)), 0.5, 1e-6);
        }
        scene_free(&scene);
    }
    assert_contains(refusal(model_path("khronos/Box/glTF-Draco/Box.gltf")),
                    "KHR_draco_mesh_compression is not supported; decompress");
}

static void lists_strips_and_fans_cover_their_shapes_from_the_front(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        double area;
    } SHAPES[] = {
        {"khronos/Mesh_PrimitiveMode/Mesh_PrimitiveMode_04.gltf", 1},
        {"khronos/Mesh_PrimitiveMode/Mesh_PrimitiveMode_05.gltf", 1},
        {"khronos/Mesh_PrimitiveMode/Mesh_PrimitiveMode_06.gltf", 1},
        {"khronos/Mesh_PrimitiveMode/Mesh_PrimitiveMode_13.gltf", 1},
        {KHRONOS("MeshPrimitiveModes"), 3 * 2.598},       /* three hexagons of radius 1 */
        {KHRONOS("SimpleSparseAccessor"), 6 + 1 + 2 + 3}, /* a strip with three peaks */
    };
    for (size_t i = 0; i < COUNT_OF(SHAPES); i++) {
        Scene scene = load_model(SHAPES[i].name);
        double area = 0;
        for (size_t m = 0; m < scene.mesh_count; m++)
            for (size_t t = 0; t < scene.meshes[m].triangle_count; t++)
                area += area_vector(&scene.meshes[m], t).z;
        assert_near(area, SHAPES[i].area, 1e-3);
        scene_free(&scene);
    }
}

static void the_colour_cube_is_coloured_by_position(void **state)
{
    (void)state;
    Scene scene = load_model(KHRONOS_GLB("BoxVertexColors"));
    const Mesh *mesh = scene.meshes;
    for (size_t i = 0; i < mesh->vertex_count; i++)
        assert_near3(V3(mesh->colors[i].x, mesh->colors[i].y, mesh->colors[i].z),
                     mesh->positions[i], 1e-6);
    scene_free(&scene);
}

static void the_quantised_cube_has_the_size_of_the_plain_one(void **state)
{
    (void)state;
    Scene plain = load_model(KHRONOS("AnimatedMorphCube"));
    Scene quantised = load_model("khronos/AnimatedMorphCube/glTF-Quantized/AnimatedMorphCube.gltf");
    assert_near3(scene_bounds(&quantised).min, scene_bounds(&plain).min, 1e-3);
    assert_near3(scene_bounds(&quantised).max, scene_bounds(&plain).max, 1e-3);
    scene_free(&plain);
    scene_free(&quantised);
}

static void the_inner_box_rises_and_turns_while_the_outer_is_static(void **state)
{
    (void)state;
    Scene scene = load_model(KHRONOS_GLB("BoxAnimated"));
    require(scene.instance_count == 2);
    const size_t inner = (size_t)(instance_named(&scene, "node 2") - scene.instances);
    assert_true(!scene.instances[inner].is_static && scene.instances[1 - inner].is_static);
    /* From 1.25 s to 2.5 s it stands at a height of 2.52 and makes half a turn about X. */
    Pose pose = {0};
    Error err;
    require_ok(pose_at(&scene, 1.875, &pose, &err), err);
    assert_near3(pose.transforms[inner].origin, V3(0, 2.52f, 0), 1e-6);
    assert_near3(vec3_abs(pose.transforms[inner].y), V3(0, 0, 1), 1e-6);
    pose_free(&pose);
    scene_free(&scene);
}

static void uvs_start_at_the_top_left(void **state)
{
    (void)state;
    Scene scene = load_model(KHRONOS_GLB("TextureCoordinateTest"));
    const Mesh *mesh = &scene.meshes[instance_named(&scene, "TopLeftObj")->mesh];
    for (size_t i = 0; i < mesh->vertex_count; i++)
        assert_true(mesh->uvs[0][i].x < 0.5f && mesh->uvs[0][i].y < 0.5f);
    scene_free(&scene);
    scene = load_model(KHRONOS("MultiUVTest"));
    assert_true(scene.meshes->uvs[1] && scene.materials->maps[MAP_EMISSION].uv_set == 1);
    scene_free(&scene);
}

static void two_negative_scales_cancel(void **state)
{
    (void)state;
    Scene scene = load_model(KHRONOS_GLB("NegativeScaleTest"));
    assert_true(transform_mirrors(&instance_named(&scene, "NotShinyMinus1")->transform));
    assert_true(transform_mirrors(&instance_named(&scene, "Shiny1")->transform));
    assert_false(transform_mirrors(&instance_named(&scene, "ShinyMinus1")->transform));
    scene_free(&scene);
}

static void materials_are_as_labelled(void **state)
{
    (void)state;
    Scene scene = load_model(KHRONOS("AlphaBlendModeTest"));
    assert_int_equal(material_named(&scene, "MatOpaque")->alpha_mode, ALPHA_OPAQUE);
    assert_int_equal(material_named(&scene, "MatBlend")->alpha_mode, ALPHA_BLEND);
    assert_near(material_named(&scene, "MatCutoff25")->alpha_cutoff, 0.25, 0);
    assert_near(material_named(&scene, "MatCutoffDefault")->alpha_cutoff, 0.5, 0);
    scene_free(&scene);
    scene = load_model(KHRONOS_GLB("EmissiveStrengthTest"));
    assert_near3(material_named(&scene, "Emit16")->emission,
                 vec3_scale(material_named(&scene, "Emit1")->emission, 16), 0);
    scene_free(&scene);
    scene = load_model(KHRONOS_GLB("UnlitTest"));
    assert_true(material_named(&scene, "Orange")->unlit);
    scene_free(&scene);
    scene = load_model("cornell/CornellBox-Original.obj");
    assert_near3(material_named(&scene, "light")->emission, V3(17, 12, 4), 0);
    scene_free(&scene);
}

static void own_lights_and_cameras_are_used(void **state)
{
    (void)state;
    Scene scene = load_model(KHRONOS("LightsPunctualLamp"));
    require(scene.light_count == 5 && warnings.count == 0);
    float transmission = 0;
    for (size_t i = 0; i < scene.material_count; i++)
        transmission = max_float(transmission, scene.materials[i].transmission);
    require(transmission == 1); /* the shade is glass */
    float candela = 0;
    for (size_t i = 0; i < scene.light_count; i++)
        candela += PI * scene.lights[i].intensity;
    assert_near(candela, 15 + 1.5 + 80 + 80 + 180, 1e-3);
    scene_free(&scene);
    scene = load_model(KHRONOS("Cameras"));
    assert_near(to_radians(scene.camera.fov), 0.7, 1e-6);
    assert_near3(scene.camera.position, V3(0.5f, 0.5f, 3), 0);
    scene_free(&scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_have_their_triangles),
        cmocka_unit_test(scenes_have_their_size_and_a_fitting_camera),
        cmocka_unit_test(every_packaging_gives_the_same_red_box),
        cmocka_unit_test(lists_strips_and_fans_cover_their_shapes_from_the_front),
        cmocka_unit_test(the_colour_cube_is_coloured_by_position),
        cmocka_unit_test(the_quantised_cube_has_the_size_of_the_plain_one),
        cmocka_unit_test(the_inner_box_rises_and_turns_while_the_outer_is_static),
        cmocka_unit_test(uvs_start_at_the_top_left),
        cmocka_unit_test(two_negative_scales_cancel),
        cmocka_unit_test(materials_are_as_labelled),
        cmocka_unit_test(own_lights_and_cameras_are_used),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
