#include "formats/loading.h"

/* The one buffer of every test: each array has a view, in this order. */
static const struct {
    float square[4][3];
    uint16_t indices[6];
    int16_t quantized[3][4]; /* with a stride of 8 */
    uint8_t bytes[3][4];
    float broken[3][3];
    uint8_t joints[3][4];
} DATA = {
    {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}},
    {0, 1, 2, 2, 1, 3},
    {{-32768, 0, 0, 9}, {32767, 0, 0, 9}, {0, 32767, 0, 9}},
    {{255, 0, 0, 0}, {255, 0, 0, 0}, {51, 204, 0, 0}},
    {{0, 0, 0}, {NAN, 0, 0}, {0, 0, 1}},
    {{0}, {0}, {0, 1}},
};

static const char HEAD[] =
    "'asset': {'version': '2.0'}, 'bufferViews': [{'buffer': 0, 'byteLength': 48},"
    " {'buffer': 0, 'byteOffset': 48, 'byteLength': 12},"
    " {'buffer': 0, 'byteOffset': 60, 'byteLength': 24, 'byteStride': 8},"
    " {'buffer': 0, 'byteOffset': 84, 'byteLength': 12},"
    " {'buffer': 0, 'byteOffset': 96, 'byteLength': 36},"
    " {'buffer': 0, 'byteOffset': 132, 'byteLength': 12}],"
    "'accessors': [{'bufferView': 0, 'componentType': 5126, 'type': 'VEC3', 'count': 3},"
    " {'bufferView': 0, 'componentType': 5126, 'type': 'VEC3', 'count': 4},"
    " {'bufferView': 1, 'componentType': 5123, 'type': 'SCALAR', 'count': 6},"
    " {'bufferView': 2, 'componentType': 5122, 'type': 'VEC3', 'count': 3, 'normalized': true},"
    " {'bufferView': 3, 'componentType': 5121, 'type': 'VEC4', 'count': 3, 'normalized': true},"
    " {'bufferView': 4, 'componentType': 5126, 'type': 'VEC3', 'count': 3},"
    " {'bufferView': 5, 'componentType': 5121, 'type': 'VEC4', 'count': 3}%s]";

#define MESH(primitives) "'nodes': [{'mesh': 0}], 'meshes': [{'primitives': [" primitives "]}]"
#define TRIANGLE "{'attributes': {'POSITION': 0}}"
#define TRIANGLE_MESH "'meshes': [{'primitives': [" TRIANGLE "]}]"
#define WITH_MATERIAL MESH("{'attributes': {'POSITION': 0}, 'material': 0}")

/* `accessor` becomes number 7. */
static const char *write_gltf(const char *uri, const char *accessor, const char *body)
{
    char head[2048];
    snprintf(head, sizeof head, HEAD, accessor);
    scratch_bytes("m/d.bin", &DATA, sizeof DATA);
    return scratch_write_json("m/m.gltf", "{%s, 'buffers': [{%s%s%s'byteLength': %zu}], %s}", head,
                              uri ? "'uri': '" : "", uri ? uri : "", uri ? "', " : "", sizeof DATA,
                              body);
}

static Scene load_gltf(const char *body) { return load(write_gltf("d.bin", "", body)); }

static void primitives_merge_and_nodes_share_the_mesh(void **state)
{
    (void)state;
    Scene scene = load_gltf(
        "'nodes': [{'mesh': 0, 'translation': [0, 0, 5], 'rotation': [0, 0, 0.70710678, "
        "0.70710678],"
        " 'children': [1]}, {'mesh': 0, 'matrix': [-2,0,0,0, 0,1,0,0, 0,0,1,0, 3,0,0,1]}],"
        "'materials': [{}], 'meshes': [{'primitives': [" TRIANGLE ", {'mode': 1, 'attributes': {}},"
        " {'attributes': {'POSITION': 1}, 'indices': 2, 'material': 0}]}]");
    const Mesh *mesh = scene.meshes;
    require(scene.mesh_count == 1 && scene.instance_count == 2 && mesh->triangle_count == 3);
    assert_near3(transform_point(&scene.instances[1].transform, V3(1, 0, 0)), V3(0, 1, 5), 1e-6);
    assert_true(transform_mirrors(&scene.instances[1].transform));
    assert_near3(corner(mesh, 2, 2), V3(1, 1, 0), 0);
    const Material *own = &scene.materials[mesh->materials[2]];
    assert_true(own->metallic == 1 && own->smoothness == 0 && own->albedo.x == 1);
    assert_near(scene.materials[mesh->materials[0]].metallic, 0, 0);
    assert_contains(warnings.text, "points or lines");
    scene_free(&scene);
}

static void strips_keep_their_facing_and_fans_their_hub(void **state)
{
    (void)state;
    Scene scene = load_gltf(MESH("{'attributes': {'POSITION': 1}, 'mode': 5},"
                                 "{'attributes': {'POSITION': 1}, 'mode': 6}"));
    const Mesh *mesh = scene.meshes;
    require(mesh->triangle_count == 4);
    assert_near3(area_vector(mesh, 0), V3(0, 0, 0.5f), 0);
    assert_near3(area_vector(mesh, 1), V3(0, 0, 0.5f), 0);
    assert_near3(corner(mesh, 3, 0), V3(0, 1, 0), 0);
    assert_near3(corner(mesh, 3, 2), V3(0, 0, 0), 0);
    for (size_t i = 0; i < 12; i++) /* no normals are given, so they are flat */
        assert_near3(mesh->normals[mesh->indices[i]], vec3_normalize(area_vector(mesh, i / 3)), 0);
    scene_free(&scene);
}

static void integers_are_normalised_and_missing_colours_are_white(void **state)
{
    (void)state;
    Scene scene = load_gltf(MESH("{'attributes': {'POSITION': 3, 'COLOR_0': 4}}," TRIANGLE));
    const Mesh *mesh = scene.meshes;
    assert_near3(corner(mesh, 0, 0), V3(-1, 0, 0), 0);
    assert_near3(corner(mesh, 0, 2), V3(0, 1, 0), 0);
    assert_true(mesh->colors[2].x == 0.2f && mesh->colors[2].y == 0.8f && mesh->colors[2].w == 0);
    assert_true(mesh->colors[3].z == 1 && mesh->colors[3].w == 1);
    scene_free(&scene);
}

static void a_sparse_accessor_may_start_from_zeros(void **state)
{
    (void)state;
    Scene scene = load(write_gltf(
        "d.bin",
        ", {'componentType': 5126, 'type': 'VEC3', 'count': 3, 'sparse': {'count': 2, 'indices':"
        " {'bufferView': 1, 'byteOffset': 2, 'componentType': 5123},"
        " 'values': {'bufferView': 0, 'byteOffset': 24}}}",
        MESH("{'attributes': {'POSITION': 7}}")));
    assert_near3(corner(scene.meshes, 0, 0), V3(0, 0, 0), 0);
    assert_near3(corner(scene.meshes, 0, 1), V3(0, 1, 0), 0);
    assert_near3(corner(scene.meshes, 0, 2), V3(1, 1, 0), 0);
    scene_free(&scene);
}

static void values_that_are_not_finite_never_reach_the_mesh(void **state)
{
    (void)state;
    Scene scene = load_gltf(
        MESH("{'attributes': {'POSITION': 0, 'NORMAL': 5}}, {'attributes': {'POSITION': 5}}"));
    assert_int_equal(scene.meshes->triangle_count, 1);
    for (size_t i = 0; i < 3; i++)
        assert_near3(scene.meshes->normals[i], V3(0, 0, 1), 0);
    assert_near3(scene.meshes->bounds.max, V3(1, 1, 0), 0);
    scene_free(&scene);
}

static void default_morph_weights_apply_and_a_node_may_replace_them(void **state)
{
    (void)state;
    Scene scene = load_gltf("'nodes': [{'mesh': 0}, {'mesh': 0, 'weights': [2]}], 'meshes': [{"
                            "'weights': [0.5], 'primitives': [{'attributes': {'POSITION': 0},"
                            " 'targets': [{'POSITION': 0}]}]}]");
    assert_near(scene.meshes[scene.instances[0].mesh].bounds.max.x, 1.5, 0);
    assert_near(scene.meshes[scene.instances[1].mesh].bounds.max.x, 3, 0);
    scene_free(&scene);
}

static void a_skin_follows_its_joints_and_not_its_node(void **state)
{
    (void)state;
    Scene scene = load_gltf(
        "'nodes': [{'mesh': 0, 'skin': 0, 'translation': [50, 0, 0]}, {'translation': [0, 0, 1],"
        " 'children': [2]}, {'translation': [0, 10, 0]}], 'skins': [{'joints': [1, 2]}], 'meshes':"
        " [{'primitives': [{'attributes': {'POSITION': 0, 'JOINTS_0': 6, 'WEIGHTS_0': 4}}]}]");
    assert_near3(scene_bounds(&scene).max, V3(1, 1 + 0.8f * 10, 1), 1e-5);
    scene_free(&scene);
}

static void gpu_instances_are_placed_inside_their_node(void **state)
{
    (void)state;
    Scene scene =
        load_gltf("'extensionsRequired': ['EXT_mesh_gpu_instancing'], " TRIANGLE_MESH
                  ", 'nodes': [{'mesh': 0,"
                  " 'scale': [3, 3, 3], 'extensions': {'EXT_mesh_gpu_instancing': {'attributes':"
                  " {'TRANSLATION': 1}}}}]");
    require(scene.instance_count == 4 && scene.mesh_count == 1);
    assert_near3(scene.instances[3].transform.origin, V3(3, 3, 0), 0);
    scene_free(&scene);
}

static void the_default_scene_is_the_one_shown(void **state)
{
    (void)state;
    Scene scene =
        load_gltf(TRIANGLE_MESH ", 'scene': 1, 'scenes': [{'nodes': [0]}, {'nodes': [1]}],"
                                " 'nodes': [{'mesh': 0, 'name': 'a'}, {'mesh': 0, 'name': 'b'}]");
    assert_int_equal(scene.instance_count, 1);
    assert_string_equal(scene.instances->name, "b");
    scene_free(&scene);
}

static void materials_keep_factors_samplers_and_transforms(void **state)
{
    (void)state;
    scratch_png("m/\xc3\xa9 1.png", 1, 1, (uint8_t[]){1, 2, 3, 4});
    Scene scene = load_gltf(
        WITH_MATERIAL
        ", 'images': [{'uri': '%C3%A9%201.png'}, {'uri': 'unused.png'}],"
        " 'samplers': [{'magFilter': 9728, 'wrapS': 33071, 'wrapT': 33648}],"
        " 'textures': [{'source': 0, 'sampler': 0}], 'materials': [{'alphaMode': 'MASK',"
        " 'alphaCutoff': 0.25, 'doubleSided': true, 'emissiveFactor': [1, 0.5, 0],"
        " 'normalTexture': {'index': 0, 'scale': 2}, 'extensions': {"
        " 'KHR_materials_emissive_strength': {'emissiveStrength': 4}}, 'pbrMetallicRoughness': {"
        " 'roughnessFactor': 0.25, 'baseColorTexture': {'index': 0, 'extensions': {"
        " 'KHR_texture_transform': {'rotation': 1.57079633, 'scale': [2, 3], 'offset': [0, 1],"
        " 'texCoord': 1}}}}}]");
    const Material *m = scene.materials;
    const TextureMap *map = &m->maps[MAP_ALBEDO];
    assert_true(m->alpha_mode == ALPHA_MASK && m->alpha_cutoff == 0.25f && m->double_sided);
    assert_true(m->smoothness == 0.75f && m->normal_scale == 2);
    assert_near3(m->emission, V3(4, 2, 0), 0);
    assert_true(map->nearest && map->wrap_u == WRAP_CLAMP && map->wrap_v == WRAP_MIRROR);
    assert_true(scene.image_count == 1 && m->maps[MAP_NORMAL].image == 0 && map->uv_set == 1);
    /* A quarter turn anticlockwise sends +u up the image and +v to the right. */
    assert_near3(mapped(map, 1, 0), V3(0, -1, 0), 1e-6);
    assert_near3(mapped(map, 0, 1), V3(3, 1, 0), 1e-6);
    scene_free(&scene);
}

#define EXTENDED(extensions) WITH_MATERIAL ", 'materials': [{'extensions': {" extensions "}}]"

/* It is in the bake's key, though it gives no light. */
static void an_unlit_materials_fallback_emission_is_kept(void **state)
{
    (void)state;
    Scene scene = load_gltf(WITH_MATERIAL ", 'materials': [{'emissiveFactor': [1, 1, 1],"
                                          " 'extensions': {'KHR_materials_unlit': {}}}]");
    require(scene.materials->unlit);
    assert_near3(scene.materials->emission, V3(1, 1, 1), 0);
    scene_free(&scene);
}

static void the_reflectance_of_a_non_metal_is_that_of_khronos(void **state)
{
    (void)state;
    const Material plain = material_default();
    assert_near3(material_dielectric_f0(&plain), vec3_splat(0.04f), 0);
    /* An index of 3 gives 1/4. The colour's product is clamped before the factor. */
    Scene scene = load_gltf(EXTENDED("'KHR_materials_ior': {'ior': 3}, 'KHR_materials_specular':"
                                     " {'specularFactor': 0.5, 'specularColorFactor': [1, 2, 8]}"));
    assert_near3(material_dielectric_f0(scene.materials), V3(0.125f, 0.25f, 0.5f), 0);
    require(warnings.count == 0 && !scene.materials->specular_workflow);
    scene_free(&scene);
    scratch_png("m/s.png", 2, 1, (uint8_t[]){255, 255, 0, 0, 255, 0, 0, 102});
    scene =
        load_gltf(EXTENDED("'KHR_materials_ior': {'ior': 0}, 'KHR_materials_specular':"
                           " {'specularTexture': {'index': 0}, 'specularColorTexture': {'index': "
                           "0}}") ", 'images': [{'uri': 's.png'}], 'textures': [{'source': 0}]");
    assert_near3(material_dielectric_f0(scene.materials), V3(0.2f, 0.1f, 0), 1e-3);
    assert_int_equal(scene_texture_count(&scene), 0);
    scene_free(&scene);
}

static void a_volume_tints_glass_by_beers_law_and_nothing_else(void **state)
{
    (void)state;
#define VOLUME                                                                                     \
    "'KHR_materials_volume': {'thicknessFactor': 3, 'attenuationDistance': 2, "                    \
    "'attenuationColor': [1, 0.25, 0]}"
    Scene scene =
        load_gltf(EXTENDED("'KHR_materials_transmission': {'transmissionFactor': 1}," VOLUME));
    require(scene.materials->transmission == 1 && scene.materials->alpha_mode == ALPHA_OPAQUE);
    assert_near3(scene.materials->albedo, V3(1, 0.125f, 0), 1e-7);
    scene_free(&scene);
    scene = load_gltf(EXTENDED(VOLUME));
    assert_near3(scene.materials->albedo, V3(1, 1, 1), 0);
    scene_free(&scene);
}

/* The square's UVs are its positions. The other primitive has none, and so reads one corner. */
static void each_piece_of_a_mesh_gets_the_mean_of_its_transmission_texture(void **state)
{
    (void)state;
    scratch_png("m/t.png", 4, 1, (uint8_t[]){0, 9, 9, 9, 255, 9, 9, 9, 255, 9, 9, 9, 255, 9, 9, 9});
    scratch_bytes("m/d.bin", &DATA, sizeof DATA);
    static const float UVS[] = {0, 0, 1, 0, 0, 1, 1, 1};
    scratch_bytes("m/uv.bin", UVS, sizeof UVS);
    Scene scene = load(scratch_write_json(
        "m/glass.gltf", "{'asset': {'version': '2.0'}, 'buffers': [{'uri': 'd.bin', 'byteLength': "
                        "60}, {'uri': 'uv.bin', 'byteLength': 32}],"
                        " 'bufferViews': [{'buffer': 0, 'byteLength': 48}, {'buffer': 0, "
                        "'byteOffset': 48, 'byteLength': 12}, {'buffer': 1, 'byteLength': 32}],"
                        " 'accessors': [{'bufferView': 0, 'componentType': 5126, 'type': 'VEC3', "
                        "'count': 4},"
                        " {'bufferView': 1, 'componentType': 5123, 'type': 'SCALAR', 'count': 6},"
                        " {'bufferView': 2, 'componentType': 5126, 'type': 'VEC2', 'count': "
                        "4}], " MESH("{'attributes': {'POSITION': 0, 'NORMAL': 0, 'TEXCOORD_0': "
                                     "2}, 'indices': 1, 'material': 0},"
                                     " {'attributes': {'POSITION': 0}, 'indices': 1, 'material': "
                                     "0}") ", 'images': [{'uri': 't.png'}], 'textures': "
                                           "[{'source': 0}], 'materials': [{'name': 'lamp', "
                                           "'extensions':"
                                           " {'KHR_materials_transmission': {'transmissionFactor': "
                                           "0.5, 'transmissionTexture': {'index': 0}}}}]}"));
    require(scene.meshes->triangle_count == 4);
    for (size_t i = 0; i < 4; i++) {
        const Material *material = &scene.materials[scene.meshes->materials[i]];
        assert_near(material->transmission, i < 2 ? 0.5 * 0.75 : 0, 0);
        assert_string_equal(material->name, "lamp");
    }
    scene_free(&scene);
}

static void a_layer_or_a_faulty_extension_leaves_the_base_material(void **state)
{
    (void)state;
    Scene scene = load_gltf(
        EXTENDED("'KHR_materials_clearcoat': {'clearcoatFactor': 1}") ", 'extensionsUsed': "
                                                                      "['KHR_materials_clearcoat'],"
                                                                      " 'extensionsRequired':"
                                                                      " ['KHR_materials_clearcoat',"
                                                                      " 'KHR_materials_sheen', "
                                                                      "'KHR_materials_ior']");
    assert_int_equal(warnings.count, 2);
    assert_contains(warnings.text, "KHR_materials_sheen is not supported, so the base material");
    scene_free(&scene);
    scene = load_gltf(EXTENDED("'KHR_materials_transmission': {'transmissionFactor': 1, "
                               "'transmissionTexture': {'index': 4}}"));
    require(scene.materials->transmission == 0);
    assert_contains(warnings.text, "is drawn without KHR_materials_transmission");
    scene_free(&scene);
}

static void lights_and_camera_belong_to_a_bare_model_only(void **state)
{
    (void)state;
    Scene scene = load_gltf(
        TRIANGLE_MESH
        ", 'extensions': {'KHR_lights_punctual': {'lights': [{'type': 'spot', 'name':"
        " 'lamp', 'intensity': 6.2831853, 'spot': {'innerConeAngle': 0.52359878}}]}},"
        " 'cameras': [{'type': 'perspective', 'perspective': {'yfov': 0.52359878, 'znear': 0.5}}],"
        " 'nodes': [{'mesh': 0, 'extensions': {'KHR_lights_punctual': {'light': 0}}}, {'camera': 0,"
        " 'translation': [0, 4, 0], 'rotation': [-0.70710678, 0, 0, 0.70710678], 'scale': [2, 2, "
        "2],"
        " 'extensions': {'KHR_lights_punctual': {'light': 0}}}]");
    require(scene.light_count == 2);
    const Light *light = &scene.lights[1];
    assert_true(light->mode == LIGHT_MIXED && light->falloff == FALLOFF_GLTF &&
                isinf(light->range));
    assert_near(light->intensity, 2, 1e-6);
    assert_near(light->spot_angle, 90, 1e-4);
    assert_near(light->inner_spot_angle, 60, 1e-4);
    assert_near3(light->direction, V3(0, -1, 0), 1e-6);
    assert_string_not_equal(light->name, scene.lights[0].name);
    assert_near3(scene.camera.position, V3(0, 4, 0), 0);
    assert_near3(view_direction(&scene), V3(0, -1, 0), 1e-6);
    assert_near3(scene.camera.up, V3(0, 0, -1), 1e-6);
    assert_near(scene.camera.fov, 30, 1e-4);
    assert_true(scene.camera.near == 0.5f && isinf(scene.camera.far));
    scene_free(&scene);
    scene = load(scratch_write_json("s.json", "{'objects': [{'mesh': 'm/m.gltf'}]}"));
    assert_true(scene.light_count == 0 && scene.camera.fov == 60);
    scene_free(&scene);
}

/* A scene file's "far" ends at 1e9, and an export must read back. */
static void a_far_plane_beyond_the_world_is_none(void **state)
{
    (void)state;
    Scene scene = load_gltf(
        TRIANGLE_MESH ", 'nodes': [{'mesh': 0, 'camera': 0}], 'cameras': [{'type':"
                      " 'perspective', 'perspective': {'yfov': 1, 'znear': 1, 'zfar': 1e10}}]");
    assert_true(isinf(scene.camera.far));
    scene_free(&scene);
}

static void a_glb_reads_and_its_truncations_are_refused(void **state)
{
    (void)state;
    Error err;
    Bytes json, glb;
    require_ok(file_read(write_gltf(NULL, "", MESH(TRIANGLE)), 4096, &json, &err), err);
    const uint32_t length = (uint32_t)json.size, total = 28 + length + sizeof DATA;
    const Span parts[] = {{(uint32_t[]){0x46546c67, 2, total, length, 0x4e4f534a}, 20},
                          {json.data, length},
                          {(uint32_t[]){sizeof DATA, 0x4e4942}, 8},
                          {&DATA, sizeof DATA}};
    require_ok(file_write(scratch_path("m.glb"), parts, COUNT_OF(parts), &err), err);
    Scene scene = load(scratch_path("m.glb"));
    assert_near3(corner(scene.meshes, 0, 2), V3(0, 1, 0), 0);
    scene_free(&scene);
    require_ok(file_read(scratch_path("m.glb"), 4096, &glb, &err), err);
    for (size_t size = 0; size < glb.size; size += size < 32 ? 1 : 37)
        refusal(scratch_bytes("m.glb", glb.data, size));
    free(json.data);
    free(glb.data);
}

static void an_optional_extension_warns_once(void **state)
{
    (void)state;
    Scene scene =
        load_gltf(MESH(TRIANGLE) ", 'extensionsUsed': ['X_y', 'KHR_materials_unlit', 'X_y']");
    assert_int_equal(warnings.count, 1);
    assert_contains(warnings.text, "X_y");
    scene_free(&scene);
}

static void a_buffer_must_be_a_file_in_the_folder_tree(void **state)
{
    (void)state;
    const char *outside = scratch_bytes("outside.bin", &DATA, sizeof DATA);
    scratch_bytes("m/short.bin", &DATA, 10);
    const char *const cases[][2] = {
        {"../outside.bin", "--allow-outside-files"},
        {"%2e%2e%2foutside.bin", "--allow-outside-files"},
        {outside, "--allow-outside-files"},
        {"../absent.bin", "--allow-outside-files"},
        {"scheme:d.bin", "never fetched"},
        {"absent.bin", "absent.bin does not exist"},
        {"short.bin", "short.bin is cut short"},
        {"data:;base64,@@@@", "not valid base64"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(refusal(write_gltf(cases[i][0], "", MESH(TRIANGLE))), cases[i][1]);
    Scene scene = load_with(write_gltf("../outside.bin", "", MESH(TRIANGLE)), true);
    assert_int_equal(scene_triangle_count(&scene), 1);
    scene_free(&scene);
}

static void broken_structure_is_named(void **state)
{
    (void)state;
    static const char *const CASES[][3] = {
        {"", MESH(TRIANGLE) ", 'extensionsRequired': ['EXT_meshopt_compression']",
         "EXT_meshopt_compression is not supported; decompress"},
        {"", TRIANGLE_MESH, "has no triangles"},
        {"", "'nodes': [{'mesh': 3}]", "nodes[0].mesh: there is no meshes[3]"},
        {"", "'nodes': [{'children': [1]}, {'children': [0]}]", "cycle"},
        {"", "'nodes': [{'children': [1, 1]}, {}]", "already has a parent"},
        {"", MESH("{'attributes': {'POSITION': 0}, 'indices': 2}"), "index 3 is past"},
        {"", MESH("{'attributes': {'POSITION': 2}}"), "is a SCALAR"},
        {"", MESH("{'attributes': {'POSITION': 1, 'NORMAL': 0}}"), "3 elements, but 4 are needed"},
        {", {'bufferView': 0, 'componentType': 5126, 'type': 'VEC3', 'count': 5}",
         MESH("{'attributes': {'POSITION': 7}}"), "accessors[7]: 5 elements end at byte 60"},
        {", {'componentType': 5124, 'type': 'VEC3', 'count': 3}",
         MESH("{'attributes': {'POSITION': 7}}"), "not a component type"},
        {"",
         WITH_MATERIAL ", 'materials': [{'normalTexture': {'index': 0}}], 'textures':"
                       " [{'source': 0}], 'images': [{'bufferView': 1}]",
         "images[0]: not a readable"},
        {"", TRIANGLE_MESH ", 'nodes': [{'mesh': 0, 'scale': [1e38, 1, 1]}]", "too far"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        assert_contains(refusal(write_gltf("d.bin", CASES[i][0], CASES[i][1])), CASES[i][2]);
    assert_contains(refusal(scratch_write_json("old.gltf", "{'asset': {'version': '1.0'}}")),
                    "export it again as glTF 2.0");
}

#define VISIBLE(value) "'KHR_node_visibility': {'visible': " value "}"
#define LAMP "'KHR_lights_punctual': {'light': 0}"

static void a_hidden_node_hides_all_below_it(void **state)
{
    (void)state;
    const char *path = write_gltf(
        "d.bin", "",
        TRIANGLE_MESH
        ", 'extensionsRequired': ['KHR_node_visibility'],"
        " 'extensions': {'KHR_lights_punctual': {'lights': [{'type': 'point'}]}},"
        " 'cameras': [{'type': 'perspective', 'perspective': {'yfov': 1, 'znear': 1}}],"
        " 'nodes': [{'mesh': 0, 'children': [1], 'extensions': {" VISIBLE(
            "false") "}},"
                     "  {'name': 'below', 'mesh': 0, 'camera': 0, 'translation': [0, 0, 1],"
                     "   'extensions': {" VISIBLE("true") ", " LAMP "}},"
                                                          "  {'name': 'shown', 'mesh': 0, "
                                                          "'camera': 0, 'translation': [0, 0, 2],"
                                                          "   'extensions': {" VISIBLE(
                                                              "true") ", " LAMP "}}]");
    Scene scene = load(path);
    require(scene.instance_count == 1 && scene.light_count == 1 && warnings.count == 0);
    assert_string_equal(scene.instances->name, "shown");
    require(scene.lights->position.z == 2 && scene.camera.position.z == 2);
    scene_free(&scene);
    Error err;
    require_ok(scene_load(path, &(LoadOptions){.camera = "below"}, &scene, &err), err);
    require(scene.camera.position.z == 1);
    scene_free(&scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(primitives_merge_and_nodes_share_the_mesh),
        cmocka_unit_test(strips_keep_their_facing_and_fans_their_hub),
        cmocka_unit_test(integers_are_normalised_and_missing_colours_are_white),
        cmocka_unit_test(a_sparse_accessor_may_start_from_zeros),
        cmocka_unit_test(values_that_are_not_finite_never_reach_the_mesh),
        cmocka_unit_test(default_morph_weights_apply_and_a_node_may_replace_them),
        cmocka_unit_test(a_skin_follows_its_joints_and_not_its_node),
        cmocka_unit_test(gpu_instances_are_placed_inside_their_node),
        cmocka_unit_test(the_default_scene_is_the_one_shown),
        cmocka_unit_test(materials_keep_factors_samplers_and_transforms),
        cmocka_unit_test(lights_and_camera_belong_to_a_bare_model_only),
        cmocka_unit_test(a_far_plane_beyond_the_world_is_none),
        cmocka_unit_test(a_glb_reads_and_its_truncations_are_refused),
        cmocka_unit_test(an_unlit_materials_fallback_emission_is_kept),
        cmocka_unit_test(the_reflectance_of_a_non_metal_is_that_of_khronos),
        cmocka_unit_test(a_volume_tints_glass_by_beers_law_and_nothing_else),
        cmocka_unit_test(each_piece_of_a_mesh_gets_the_mean_of_its_transmission_texture),
        cmocka_unit_test(a_layer_or_a_faulty_extension_leaves_the_base_material),
        cmocka_unit_test(an_optional_extension_warns_once),
        cmocka_unit_test(a_buffer_must_be_a_file_in_the_folder_tree),
        cmocka_unit_test(broken_structure_is_named),
        cmocka_unit_test(a_hidden_node_hides_all_below_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
