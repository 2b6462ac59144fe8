#include "formats/loading.h"

#include <unistd.h>

#define TRIANGLE "v 0 0 0\nv 1 0 0\nv 0 1 0\n"

static Scene load_obj(const char *text) { return load(scratch_write("m/m.obj", text)); }

static Scene load_material(const char *statements)
{
    scratch_write_json("m/m.mtl", "newmtl a\n%s\n", statements);
    return load_obj("mtllib m.mtl\nusemtl a\n" TRIANGLE "f 1 2 3\n");
}

static void indices_of_every_form_and_sign_are_read(void **state)
{
    (void)state;
    Scene scene = load_obj(TRIANGLE "vt 0.25 0.125\rvn 0 3 0 # up\r\nf -3/-1/1 \\\n 2//1\t3/1/ \n"
                                    "o second\nf 1 2 3 # done");
    const Mesh *mesh = scene.meshes;
    require(scene.mesh_count == 2 && mesh->vertex_count == 3);
    assert_true(mesh->uvs[0][0].x == 0.25f && mesh->uvs[0][0].y == 0.875f);
    assert_near3(mesh->normals[1], V3(0, 1, 0), 0);
    assert_near3(mesh->normals[2], V3(0, 0, 1), 0);
    assert_string_equal(scene.instances[1].name, "second");
    assert_false(scene.materials[0].double_sided);
    scene_free(&scene);
}

static void random_star_polygons_are_covered_exactly(void **state)
{
    (void)state;
    uint64_t seed = 11;
    for (int round = 0; round < 60; round++) {
        const int count = 4 + round;
        const Transform tilt =
            transform_from_euler(V3(1, 2, 3), V3(37.0f * round, 50, 0), V3(1, 1, 1));
        const double step = 2 * M_PI / count;
        char text[8192], *end = text;
        float radii[64];
        for (int i = 0; i < count; i++) {
            radii[i] = random_between(&seed, 0.1f, 1);
            const Vec3 p =
                transform_point(&tilt, V3(radii[i] * cos(i * step), radii[i] * sin(i * step), 0));
            end += sprintf(end, "v %.8f %.8f %.8f\n", p.x, p.y, p.z);
        }
        double expected = 0, area = 0;
        for (int i = 0; i < count; i++) {
            end += sprintf(end, "%s %d", i ? "" : "f", i + 1);
            expected += 0.5 * radii[i] * radii[(i + 1) % count] * sin(step);
        }
        Scene scene = load_obj(text);
        assert_int_equal(scene.meshes->triangle_count, count - 2);
        for (int t = 0; t < count - 2; t++)
            area += vec3_length(area_vector(scene.meshes, t));
        assert_near(area, expected, 1e-5);
        scene_free(&scene);
    }
}

static void a_polygon_with_a_bridged_hole_keeps_the_hole(void **state)
{
    (void)state;
    Scene scene =
        load_obj("v 0 0 0\nv 3 0 0\nv 3 3 0\nv 0 3 0\nv 1 1 0\nv 1 2 0\nv 2 2 0\nv 2 1 0\n"
                 "f 1 2 3 4 1 5 6 7 8 5\n");
    double area = 0;
    for (size_t t = 0; t < scene.meshes->triangle_count; t++)
        area += vec3_length(area_vector(scene.meshes, t));
    assert_near(area, 8, 1e-6);
    scene_free(&scene);
}

static void only_faces_of_one_smoothing_group_share_normals(void **state)
{
    (void)state;
    static const char *const GROUPS[][2] = {{"1", "1"}, {"1", "2"}, {"off", "0"}};
    for (size_t i = 0; i < COUNT_OF(GROUPS); i++) {
        Scene scene =
            load(scratch_write_json("s.obj", TRIANGLE "v 0 0 1\ns %s\nf 1 2 3\ns %s\nf 1 3 4\n",
                                    GROUPS[i][0], GROUPS[i][1]));
        assert_near3(scene.meshes->normals[0], vec3_normalize(V3(i == 0, 0, 1)), 1e-6);
        assert_int_equal(scene.meshes->vertex_count, i == 0 ? 4 : 6);
        scene_free(&scene);
    }
}

static void vertex_colours_are_srgb(void **state)
{
    (void)state;
    Scene scene = load_obj("v 0 0 0\nv 1 0 0 1 0.5 0\nv 0 1 0\nf 1 2 3\n");
    assert_near(scene.meshes->colors[1].y, 0.214041, 1e-5);
    assert_true(scene.meshes->colors[0].y == 1 && scene.meshes->colors[2].y == 1);
    scene_free(&scene);
}

static void a_dark_colour_among_bytes_stays_dark(void **state)
{
    (void)state;
    Scene scene = load_obj("v 0 0 0 1 0 1\nv 1 0 0\nv 0 1 0 255 51 0\nf 1 2 3\n");
    const Vec4 *colors = scene.meshes->colors;
    assert_near(colors[0].x, 1 / 255.0 / 12.92, 1e-7);
    assert_near(colors[1].y, 1, 0);
    assert_near(colors[2].y, 0.033105, 1e-5);
    scene_free(&scene);
}

static void triangles_at_no_finite_place_are_left_out(void **state)
{
    (void)state;
    Scene scene = load_obj(TRIANGLE "v nan -1.#IND00 1e99\nvn 0 0 0\nf 1//1 2//1 3//1\nf 1 2 4\n");
    assert_int_equal(scene.meshes->triangle_count, 1);
    for (size_t i = 0; i < scene.meshes->vertex_count; i++) {
        assert_true(vec3_is_finite(scene.meshes->positions[i]));
        assert_near(vec3_length(scene.meshes->normals[i]), 1, 1e-6);
    }
    assert_near3(scene.meshes->normals[0], V3(0, 0, 1), 0);
    assert_contains(warnings.text, "not finite");
    scene_free(&scene);
}

static void colours_and_gloss_are_translated(void **state)
{
    (void)state;
    Scene scene = load_material("Kd 0.1 0.2 0.3 # c\nKe 17\nKs 0 0 0\nTr 0.25");
    const Material *m = scene.materials;
    assert_near3(m->albedo, V3(0.1f, 0.2f, 0.3f), 0);
    assert_near3(m->emission, V3(17, 17, 17), 0);
    assert_true(m->specular_workflow && m->specular.x == 0);
    assert_true(m->alpha == 0.75f && m->alpha_mode == ALPHA_BLEND);
    scene_free(&scene);
    scene = load_material("Ks 0.5 0.5 0.5\nNs 30\nillum 2\nd 1\nTr 1");
    m = scene.materials;
    assert_true(!m->specular_workflow && m->metallic == 0 && m->alpha_mode == ALPHA_OPAQUE);
    assert_near(m->smoothness, 0.5, 1e-6); /* (2 / 32) ^ (1 / 4) is a half */
    scene_free(&scene);
    scene = load_material("Pm 1\nPr 0.25");
    assert_true(scene.materials->metallic == 1 && scene.materials->smoothness == 0.75f);
    scene_free(&scene);
}

static void texture_options_and_windows_paths_work(void **state)
{
    (void)state;
    scratch_png("m/Maps/old wood.png", 2, 1, (uint8_t[]){1, 2, 3, 255, 4, 5, 6, 255});
    scratch_png("m/mask.png", 1, 1, (uint8_t[]){70, 70, 70, 255});
    Scene scene = load_material("map_Kd -blendu off -s 2 3 -o 0.5 0.25 0 -clamp on -mm 0 1 "
                                "maps\\Old Wood.PNG\nmap_d C:\\Users\\x\\mask.png");
    const TextureMap *map = &scene.materials->maps[MAP_ALBEDO];
    assert_int_equal(warnings.count, 0);
    assert_memory_equal(scene.images[map->image].bytes.rgba, "\1\2\3\x46\4\5\6\x46", 8);
    assert_true(map->wrap_u == WRAP_CLAMP && scene.materials->alpha_mode == ALPHA_MASK);
    /* OBJ's (1, 0) goes to its (2.5, 0.25); ours count v from the top. */
    assert_near3(mapped(map, 1, 1), V3(2.5f, 0.75f, 0), 1e-6);
    scene_free(&scene);
}

static void a_grey_bump_map_becomes_normals_that_lean_downhill(void **state)
{
    (void)state;
    static uint8_t heights[64 * 64 * 4];
    for (size_t i = 0; i < sizeof heights; i++)
        heights[i] = (uint8_t)(16 * (i / 4 % 8) + 16 * (i / 4 / 64 % 8)); /* rises right and down */
    scratch_png("m/h.png", 64, 64, heights);
    Scene scene = load_material("bump -bm 2 h.png");
    const uint8_t *normal = scene.images->bytes.rgba + 4 * (4 * 64 + 4);
    assert_true(normal[0] < 127 && normal[1] > 128 && normal[2] > 250);
    assert_near(scene.materials->normal_scale, 2, 0);
    scene_free(&scene);
    scratch_png("m/h.png", 1, 1, (uint8_t[]){100, 150, 250, 255});
    scene = load_material("map_Bump h.png");
    assert_memory_equal(scene.images->bytes.rgba, "\x64\x96\xfa", 3);
    scene_free(&scene);
}

static void what_is_missing_gets_one_warning(void **state)
{
    (void)state;
    Scene scene =
        load_obj("mtllib no such.mtl\nusemtl a\n" TRIANGLE "f 1 2 3\nusemtl b\nf 1 2 3\n");
    assert_int_equal(warnings.count, 1);
    assert_contains(warnings.text, "no such.mtl does not exist");
    assert_near3(scene.materials->albedo, vec3_splat(0.8f), 0);
    scene_free(&scene);
    scene = load_material("map_Kd gone.png");
    assert_int_equal(warnings.count, 1);
    assert_contains(warnings.text, "m.mtl:2: the texture");
    scene_free(&scene);
}

static void files_outside_the_folder_need_permission(void **state)
{
    (void)state;
    const char *outside = scratch_write("m-other/o.mtl", "newmtl a\nKd 1 0 0\n");
    scratch_write("m/m.obj", "");
    require(symlink(outside, scratch_path("m/link.mtl")) == 0);
    const char *const names[] = {"../m-other/o.mtl", "..\\M-other\\o.mtl", outside, "link.mtl"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *path =
            scratch_write_json("m/m.obj", "mtllib %s\nusemtl a\n" TRIANGLE "f 1 2 3\n", names[i]);
        assert_contains(refusal(path), "--allow-outside-files");
        Scene scene = load_with(path, true);
        assert_near3(scene.materials->albedo, V3(1, 0, 0), 0);
        scene_free(&scene);
    }
}

static void habits_of_exporters_are_put_up_with(void **state)
{
    (void)state;
    scratch_png("m/art/Oak.png", 1, 1, (uint8_t[]){9, 8, 7, 255});
    scratch_write("m/my own.mtl", "newmtl a\nmap_Kd C:\\Users\\x\\Art\\oak.png\n");
    Scene scene =
        load_obj("mtllib \"my own.mtl\"\nusemtl a\n" TRIANGLE "f 1 2\nf 1/1/1 2/2/2 3/0/3");
    require(scene_texture_count(&scene) == 1 && scene.images->bytes.rgba[0] == 9);
    require(scene.meshes->triangle_count == 1);
    assert_near3(scene.meshes->normals[0], V3(0, 0, 1), 0);
    assert_int_equal(warnings.count, 2);
    assert_contains(warnings.text, "1 point(s), line(s)");
    assert_contains(warnings.text, "no vt or vn line");
    scene_free(&scene);
}

static void mistakes_are_named_with_their_line(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {TRIANGLE, "has no triangles"},
        {TRIANGLE "f 1 2 4", "m.obj:4: vertex index 4 is out of range"},
        {TRIANGLE "f 0 1 2", "index 0 is out of range"},
        {TRIANGLE "f -4 1 2", "index -4 is out of range"},
        {TRIANGLE "vt 0 0\nf 1/1 2/2 3/1", "texture coordinate index 2"},
        {TRIANGLE "f 1", "needs 3 corners"},
        {TRIANGLE "f 1 2 x", "expected an index"},
        {"\n\nv 0,5 1 2", "m.obj:3: expected a number, found \"0,5\"; decimals take a point"},
        {"v 1 2", "expected 3 number(s), found 2"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        assert_contains(refusal(scratch_write("m/m.obj", CASES[i][0])), CASES[i][1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(indices_of_every_form_and_sign_are_read),
        cmocka_unit_test(random_star_polygons_are_covered_exactly),
        cmocka_unit_test(a_polygon_with_a_bridged_hole_keeps_the_hole),
        cmocka_unit_test(only_faces_of_one_smoothing_group_share_normals),
        cmocka_unit_test(vertex_colours_are_srgb),
        cmocka_unit_test(a_dark_colour_among_bytes_stays_dark),
        cmocka_unit_test(triangles_at_no_finite_place_are_left_out),
        cmocka_unit_test(colours_and_gloss_are_translated),
        cmocka_unit_test(texture_options_and_windows_paths_work),
        cmocka_unit_test(a_grey_bump_map_becomes_normals_that_lean_downhill),
        cmocka_unit_test(what_is_missing_gets_one_warning),
        cmocka_unit_test(files_outside_the_folder_need_permission),
        cmocka_unit_test(habits_of_exporters_are_put_up_with),
        cmocka_unit_test(mistakes_are_named_with_their_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
