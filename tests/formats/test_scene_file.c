#include "formats/loading.h"
#include "scene/pose.h"

static Scene load_text(const char *text) { return load(scratch_write_json("s.json", "%s", text)); }

static void an_empty_file_is_a_scene_of_defaults(void **state)
{
    (void)state;
    Scene scene = load_text("{}");
    assert_near(scene.camera.fov, 60, 0);
    assert_near(vec3_length(view_direction(&scene)), 1, 1e-6);
    assert_near3(scene.lighting.ambient, V3(0, 0, 0), 0);
    assert_int_equal(scene.lighting.profile, PROFILE_BUILTIN2018);
    assert_false(scene.camera.auto_exposure);
    assert_int_equal(scene.light_count + scene.instance_count, 0);
    scene_free(&scene);
}

static void primitives_are_closed_face_outward_and_have_their_size(void **state)
{
    (void)state;
    Scene scene = load_text("{'objects': [{'mesh': 'plane'}, {'mesh': 'box'}, {'mesh': 'sphere'},"
                            " {'mesh': 'Box'}]}");
    const double areas[] = {1, 6, M_PI}, volumes[] = {0, 1, M_PI / 6};
    assert_int_equal(scene.mesh_count, 3);
    assert_int_equal(scene.meshes[2].triangle_count, 64 * 31 * 2);
    assert_near3(scene.materials[scene.meshes[0].materials[0]].albedo, vec3_splat(0.8f), 0);
    for (size_t i = 0; i < 3; i++) {
        const Mesh *mesh = &scene.meshes[i];
        double area = 0, volume = 0;
        for (size_t t = 0; t < mesh->triangle_count; t++) {
            const Vec3 face = area_vector(mesh, t);
            area += vec3_length(face);
            volume += vec3_dot(face, corner(mesh, t, 0)) / 3;
            assert_between(vec3_dot(vec3_normalize(face), mesh->normals[mesh->indices[3 * t]]),
                           0.99, 1.001);
        }
        assert_near(area, areas[i], 0.01);
        assert_near(volume, volumes[i], 0.003);
        assert_non_null(mesh->uvs[0]);
    }
    assert_near3(scene.meshes[0].normals[0], V3(0, 1, 0), 0);
    scene_free(&scene);
}

static void settings_reach_their_fields(void **state)
{
    (void)state;
    Scene scene = load_text(
        "{'camera': {'position': [1, 2, 3], 'target': [0, 1, 0], 'up': [1, 0, 0], 'fov': 30,"
        "  'orthographic_size': 4, 'near': 0.5, 'far': 9, 'exposure': 'Auto', 'tone_map': 'none'},"
        " 'lighting': {'mode': 'Distance Shadowmask', 'profile': 'URP', 'brdf': 'lambert',"
        "  'ambient': [1, 2, 3], 'reflections': 'sky', 'light_buffer': 'ldr', 'probe_lookup': "
        "'pixel',"
        "  'shadow_distance': 7, 'shadow_color': 0.25, 'shadow_fit': 'close', 'shadow_border': 0.5,"
        "  'shadow_cascades': 2, 'shadow_resolution': 512, 'realtime_gi': false,"
        "  'fog': {'mode': 'exponential', 'color': [0, 1, 0], 'density': 0.5, 'start': 1, 'end': "
        "2}},"
        " 'bake': {'texels_per_unit': 3, 'samples': 5, 'bounces': 0, 'max_atlas_size': 256,"
        "  'denoise': false, 'directional': true, 'probe_spacing': 2, 'probes': [[4, 5, 6]],"
        "  'probe_lit_below': 0.25, 'mask_channels': 4}}");
    const Camera *c = &scene.camera;
    const Lighting *l = &scene.lighting;
    const BakeSettings *b = &scene.bake;
    assert_true(c->position.z == 3 && c->target.y == 1 && c->up.x == 1 && c->fov == 30);
    assert_true(c->orthographic_size == 4 && c->near == 0.5f && c->far == 9);
    assert_true(c->auto_exposure && c->tone_map == TONE_MAP_NONE);
    assert_true(l->mode == MODE_DISTANCE_SHADOWMASK && l->profile == PROFILE_URP);
    assert_true(l->brdf == BRDF_LAMBERT && l->ambient.z == 3 && l->reflections == REFLECTIONS_SKY);
    assert_true(l->light_buffer == LIGHT_BUFFER_LDR && l->probe_lookup == PROBE_LOOKUP_PIXEL);
    assert_true(l->shadow_distance == 7 && l->shadow_color.y == 0.25f && l->shadow_border == 0.5f);
    assert_true(l->shadow_fit == SHADOW_FIT_CLOSE && l->shadow_cascades == 2);
    assert_true(l->shadow_resolution == 512 && l->fog.mode == FOG_EXPONENTIAL);
    assert_true(l->fog.color.y == 1 && l->fog.density == 0.5f && l->fog.start == 1 &&
                l->fog.end == 2);
    assert_true(b->texels_per_unit == 3 && b->samples == 5 && b->bounces == 0);
    assert_true(b->max_atlas_size == 256 && !b->denoise && b->directional && b->probe_spacing == 2);
    assert_true(b->probe_position_count == 1 && b->probe_positions[0].z == 6);
    assert_true(b->probe_lit_below == 0.25f);
    scene_free(&scene);
}

static void lights_get_defaults_that_suit_them(void **state)
{
    (void)state;
    Scene scene = load_text(
        "{'lights': [{'direction': [0, 0, -5], 'angle': 2, 'channel': 3, 'mask_mode': "
        "'shadowmask'},"
        " {'type': 'point', 'falloff': 'inverse_square', 'name': 'light_0', 'shadows': 'baked'},"
        " {'type': 'spot', 'spot_angle': 90, 'mode': 'Realtime', 'shadow_strength': 0.5},"
        " {'type': 'area', 'shape': 'disc', 'radius': 2}, {'type': 'area', 'size': [2, 3]},"
        " {'position': [1, 1, 1], 'name': 'light_0', 'channel': null}]}");
    const Light *l = scene.lights;
    assert_near3(l[0].direction, V3(0, 0, -1), 0);
    assert_true(l[0].type == LIGHT_DIRECTIONAL && l[0].mode == LIGHT_MIXED && l[0].channel == 3);
    assert_true(l[0].mask_mode == MASK_MODE_SHADOWMASK && l[0].angle == 2);
    assert_true(isinf(l[1].range) && l[1].shadows == SHADOWS_BAKED);
    assert_true(l[2].range == 10 && l[2].mode == LIGHT_REALTIME && l[2].shadow_strength == 0.5f);
    assert_near(tanf(to_radians(l[2].inner_spot_angle / 2)), 46.0 / 64, 1e-5);
    assert_true(l[3].size.x == 4 && l[3].size.y == 4 && l[3].mode == LIGHT_BAKED);
    assert_true(l[4].size.x == 2 && l[4].size.y == 3);
    assert_true(l[5].type == LIGHT_POINT && l[5].channel == NO_CHANNEL);
    assert_string_equal(l[1].name, "light_0");
    for (size_t i = 0; i < scene.light_count; i++)
        for (size_t k = 0; k < i; k++)
            assert_string_not_equal(l[i].name, l[k].name);
    assert_int_equal(warnings.count, 1);
    scene_free(&scene);
}

static void only_the_textures_in_use_are_decoded(void **state)
{
    (void)state;
    scratch_png("tex/Red.png", 1, 1, (uint8_t[]){255, 0, 0, 9});
    scratch_write("broken.png", "not an image");
    Scene scene = load_text(
        "{'materials': {'unused': {'albedo_map': 'broken.png', 'alpha': 0.5, 'specular': 0.3},"
        " 'red': {'albedo_map': 'tex/Red.png', 'alpha_cutoff': 0.1, 'double_sided': true,"
        "  'emission_map': {'image': 'tex\\\\red.png', 'scale': [2, 3], 'offset': [1, 0],"
        "   'wrap_v': 'mirror', 'filter': 'nearest', 'uv_set': 1}}},"
        " 'objects': [{'mesh': 'box', 'material': 'red'}]}");
    const Material *red = &scene.materials[scene.instances[0].material];
    const TextureMap *map = &red->maps[MAP_EMISSION];
    assert_int_equal(scene.image_count, 1);
    assert_memory_equal(scene.images[map->image].bytes.rgba, "\xff\0\0\x09", 4);
    assert_true(red->albedo.x == 1 && red->emission.x == 1 && red->alpha_mode == ALPHA_MASK);
    assert_true(map->wrap_u == WRAP_REPEAT && map->wrap_v == WRAP_MIRROR && map->nearest);
    assert_near3(mapped(map, 1, 1), V3(3, 3, 0), 0);
    assert_true(scene.materials[0].alpha_mode == ALPHA_BLEND &&
                scene.materials[0].specular_workflow);
    assert_int_equal(scene.materials[0].maps[MAP_ALBEDO].image, -1);
    scene_free(&scene);
}

static void a_model_used_twice_is_loaded_once(void **state)
{
    (void)state;
    scratch_write("m.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\ng a\nf 1 2 3\ng b\nf 3 2 1\n");
    Scene scene = load_text("{'objects': [{'mesh': 'm.obj', 'name': 'x', 'cast_shadows': false,"
                            " 'lightmap_scale': 2}, {'mesh': 'm.obj', 'position': [5, 0, 0],"
                            " 'scale': 2, 'receive_shadows': false, 'probe_lit': true}]}");
    const Instance *i = scene.instances;
    assert_true(scene.mesh_count == 2 && scene.instance_count == 4 && scene.light_count == 0);
    assert_string_equal(i[1].name, "x/b");
    assert_true(!i[1].cast_shadows && i[1].receive_shadows && i[1].lightmap_scale == 2);
    assert_true(i[3].cast_shadows && !i[3].receive_shadows && i[3].probe_lit && i[3].object == 1);
    assert_near3(scene_bounds(&scene).max, V3(7, 2, 0), 0);
    scene_free(&scene);
}

static void keys_move_things_at_run_time_only(void **state)
{
    (void)state;
    Scene scene = load_text(
        "{'camera': {'position': [0, 0, 5], 'keys': [{'time': 1, 'fov': 20}, {'time': 3, 'fov': "
        "40}]},"
        " 'objects': [{'mesh': 'box', 'position': [9, 9, 9], 'keys': [{'time': 0, 'position':"
        "  [0, 0, 0]}, {'time': 1, 'rotation': [0, 90, 0]}, {'time': 4, 'position': [8, 0, 0]}]}],"
        " 'lights': [{'intensity': 7, 'keys': [{'time': 0, 'direction': [9, 0, 0]},"
        "  {'time': 4, 'direction': [0, 1, 0]}]}]}");
    Error err;
    Pose pose = {0};
    assert_false(scene.instances[0].is_static);
    assert_near3(scene.instances[0].transform.origin, V3(9, 9, 9), 0);
    require_ok(pose_at(&scene, 2, &pose, &err), err);
    assert_near(pose.camera.fov, 30, 1e-5);
    assert_near3(transform_point(&pose.transforms[0], V3(1, 0, 0)), V3(4, 0, -1), 1e-6);
    assert_near3(pose.lights[0].direction, V3(sqrtf(0.5f), sqrtf(0.5f), 0), 1e-6);
    assert_near(pose.lights[0].intensity, 7, 0);
    require_ok(pose_at(&scene, -1, &pose, &err), err);
    assert_near(pose.camera.fov, 20, 0);
    require_ok(pose_at(&scene, 99, &pose, &err), err);
    assert_near3(pose.transforms[0].origin, V3(8, 0, 0), 0);
    pose_free(&pose);
    scene_free(&scene);
}

static void a_file_as_people_save_it_reads_like_the_clean_one(void **state)
{
    (void)state;
    Scene scene = load(scratch_write_json(
        "sc\xc3\xa8nes 1/s.json", "\xef\xbb\xbf// a scene\r\n{'lights': [ /* one */\r\n"
                                  "{'mode': 'Mixed', 'type': 'Point', 'intensity': 2.5,},],}\r\n"));
    assert_true(scene.lights[0].type == LIGHT_POINT && scene.lights[0].intensity == 2.5f);
    scene_free(&scene);
}

static void mistakes_are_named_with_their_place(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"[]", "s.json:1:1: expected an object, found a list"},
        {"{'version': 2, 'new': 1}", "version 2 needs a later mixlight"},
        {"{'lights': [{},\n {'intensty': 1}]}",
         "s.json:2:3: lights[1].intensty: unknown key \"intensty\"; did you mean \"intensity\"?"},
        {"{'lighting': {'distance': 1}}", "did you mean \"shadow_distance\"?"},
        {"{'lighting': {'mode': 'subtractve'}}", "did you mean \"subtractive\"?"},
        {"{'lights': [{'direction': [0, 0, 0]}]}",
         "lights[0].direction: a direction cannot be zero"},
        {"{'lights': [{'intensity': -1}]}", "it must be at least 0"},
        {"{'lights': [{'range': 0}]}", "it must be above 0"},
        {"{'lights': [{'channel': 4}]}", "the limit is 3"},
        {"{'lights': [{'inner_spot_angle': 50}]}", "cannot exceed"},
        {"{'lights': [{'keys': [{'time': 0, 'fov': 1}]}]}", "keys[0].fov: unknown key"},
        {"{'lights': [{'keys': [{'time': 2}, {'time': 1}]}]}", "rising time"},
        {"{'lights': [{'keys': [{'intensity': 2}]}]}", "\"time\" is missing"},
        {"{'lights': [7]}", "lights[0]: expected an object"},
        {"{'camera': {'fov': 180}}", "camera.fov: 180 is out of range"},
        {"{'camera': {'near': 2, 'far': 1}}", "must be beyond"},
        {"{'camera': {'position': [1, 1, 1], 'target': [1, 1, 1]}}", "own position"},
        {"{'lighting': {'keys': [{'time': 0, 'emission': 1}]}}", "emission"},
        {"{'bake': {'mask_channels': 17}}", "the limit is 16"},
        {"{'bake': {'max_atlas_size': 1e6}}", "bake.max_atlas_size: 1000000 is out of range"},
        {"{'materials': {'a': {'metallic': 1, 'specular': 1}}}", "not both"},
        {"{'materials': {'a': {'albedo': [255, 0, 0]}}}", "materials.a.albedo[0]: 255 is out"},
        {"{'materials': {'a': {'albedo_map': 'no.png'}}}", "no.png does not exist"},
        {"{'objects': [{}]}", "\"mesh\" is missing"},
        {"{'objects': [{'mesh': 'cube'}]}", "use plane, box, sphere"},
        {"{'objects': [{'mesh': 'no.glb'}]}", "no.glb does not exist"},
        {"{'objects': [{'mesh': 'box', 'position': [1e30, 0, 0]}]}", "position[0]: 1e+30 is out"},
        {"{'materials': {'red': {}}, 'objects': [{'mesh': 'box', 'material': 'Red'}]}",
         "unknown material \"Red\"; did you mean \"red\"?"},
        {"{'objects': [{'mesh': 'box', 'static': true, 'keys': [{'time': 0}]}]}",
         "a static object cannot have keys"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        assert_contains(refusal(scratch_write_json("s.json", "%s", CASES[i][0])), CASES[i][1]);
    assert_contains(refusal(scratch_write("m.ply", "ply")), "nor a .gltf, .glb or .obj model");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_empty_file_is_a_scene_of_defaults),
        cmocka_unit_test(primitives_are_closed_face_outward_and_have_their_size),
        cmocka_unit_test(settings_reach_their_fields),
        cmocka_unit_test(lights_get_defaults_that_suit_them),
        cmocka_unit_test(only_the_textures_in_use_are_decoded),
        cmocka_unit_test(a_model_used_twice_is_loaded_once),
        cmocka_unit_test(keys_move_things_at_run_time_only),
        cmocka_unit_test(a_file_as_people_save_it_reads_like_the_clean_one),
        cmocka_unit_test(mistakes_are_named_with_their_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
