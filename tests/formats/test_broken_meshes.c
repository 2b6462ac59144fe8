/* Broken geometry, from the file to the frame. */
#include "base/memory.h"
#include "support/scratch.h"
#include "support/shot.h"
#include "support/test_device.h"

/* Upright and thin or without area, so none of it shades the floor from a sun straight above. */
static const char BROKEN[] =
    "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 2 0 0\nv nan 0 0\nv 0 inf 0\nv 1e39 0 0\n"
    "v 1e-30 1e-30 0\nv 1 1e-42 0\n"
    "vt nan inf\nvt 0 0\nvt 1e17 -1e17\nvn 0 0 0\nvn nan nan nan\n"
    "f 1/1/1 2/2/2 3/3/1\n"
    "f 1 2 5\nf 1 6 2\nf 7 2 3\nf 1 2 5 3\n"
    "f 1 1 1\nf 1 2 2\nf 1 2 4\nf 1 2 4 2\nf 1 8 9\nf 1 9 4\n"
    "o all broken\nf 5 6 7\no all flat\nf 1 2 4\n";

static void nan_vertices_and_flat_triangles_leave_the_frame_finite_and_right(void **state)
{
    (void)state;
    scratch_write("broken.obj", BROKEN);
    const char *path = scratch_write_json(
        "scene.json",
        "{'camera': {'position': [0, 4, 4], 'target': [0, 0, 0]},"
        " 'lighting': {'brdf': 'lambert', 'shadow_resolution': 256},"
        " 'bake': {'texels_per_unit': 2, 'samples': 4, 'bounces': 1, 'directional': true},"
        " 'materials': {'grey': {'albedo': 0.5}, 'glow': {'emission': 1}},"
        " 'objects': [{'mesh': 'plane', 'scale': 8, 'material': 'grey'}, {'mesh': 'broken.obj'},"
        "  {'mesh': 'broken.obj', 'position': [-2, 0, 0], 'static': false},"
        "  {'mesh': 'box', 'position': [0, 1, 1], 'scale': 0, 'material': 'glow'},"
        "  {'mesh': 'box', 'position': [2, 1, -1], 'scale': [1, 1, 0]},"
        "  {'mesh': 'box', 'keys': [{'time': 0, 'scale': [0, 1, 1]}, {'time': 1, 'scale': 0}]}],"
        " 'lights': [{'direction': [0, -1, 0]}]}");
    const RenderPath paths[] = {PATH_DEFERRED, PATH_FORWARD};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        Shot *shot = shoot(test_device(0), path, (RenderOptions){.path = paths[i]});
        assert_contains(shot->warnings, "not finite are left out");
        for (int second = 0; second < 2; second++) {
            shot_redraw(shot, second);
            for (size_t k = 0; k < (size_t)shot->image.width * shot->image.height * 3; k++)
                assert_between(shot->image.rgb[k], 0, 1);
            assert_near3(shot_at(shot, (Vec3){-1, 0, 2}), vec3_splat(0.5f), 0.02);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(nan_vertices_and_flat_triangles_leave_the_frame_finite_and_right,
                                  free_shots),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
