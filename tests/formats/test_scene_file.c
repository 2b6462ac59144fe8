#include "formats/load.h"
#include "support/check.h"
#include "support/scratch.h"

static void primitives_are_placed_and_named(void **state)
{
    (void)state;
    Error err;
    Scene scene;
    const char *path = scratch_write_json(
        "scene.json", "{'materials': {'red': {'albedo': [1, 0, 0]}}, 'lights': [{'mode': 'Baked'}],"
                      " 'objects': [{'mesh': 'plane', 'scale': [4, 1, 6]}, {'mesh': 'sphere'},"
                      " {'mesh': 'box', 'position': [0, 2, 0], 'material': 'red'},]}");
    require_ok(scene_load(path, NULL, &scene, &err), err);
    assert_int_equal(scene_triangle_count(&scene), 2 + 64 * 31 * 2 + 12);
    assert_near3(scene_bounds(&scene).max, ((Vec3){2, 2.5f, 3}), 0);
    assert_int_equal(scene.instances[2].material, 0);
    assert_int_equal(scene.lights[0].mode, LIGHT_BAKED);
    assert_string_equal(scene.lights[0].name, "light_0");
    scene_free(&scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(primitives_are_placed_and_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
