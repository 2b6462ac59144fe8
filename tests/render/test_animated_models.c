/* An animated mesh must be drawn exactly as a dynamic object that was modelled in that pose. */
#include "support/gltf_file.h"
#include "support/rows.h"
#include "support/scratch.h"
#include "support/shot.h"

#include <string.h>

#define SQUARE(x) FLOAT_ARRAY(3, (x)-1, 1, -1, (x)-1, 1, 1, (x) + 1, 1, -1, (x) + 1, 1, 1)
#define STRIP(more) "'meshes': [{'primitives': [{'attributes': {'POSITION': 0" more "}]}]"
#define CLIP(node, path)                                                                           \
    ", 'animations': [{'channels': [{'sampler': 0, 'target': {'node': " #node ", 'path': '" path   \
    "'}}], 'samplers': [{'input': 1, 'output': 2}]}]"
#define TIMES FLOAT_ARRAY(1, 0, 2)
#define JOURNEY FLOAT_ARRAY(3, 0, 0, 0, 40, 0, 0)

static const Vec3 SHADE = {2, 0, 0}, SUNLIT = {-2, 0, 0}; /* on the floor, once it has come */

static Shot *shoot_model(void **state, const char *keys)
{
    const char *path = scratch_write_json(
        "s.json",
        "{'camera': {'position': [0, 9, 0], 'target': [0, 0, 0], 'up': [0, 0, -1]}, 'lighting':"
        " {'brdf': 'lambert', 'ambient': 0.2}, 'bake': {'texels_per_unit': 1, 'samples': 16,"
        " 'probe_spacing': 2}, 'objects': [{'mesh': 'plane', 'scale': 10}, {'mesh': "
        "'model.gltf'%s}],"
        " 'lights': [{'type': 'directional', 'direction': [2, -1, 0]}, {'type': 'point', 'mode':"
        " 'baked', 'position': [0, 3, 3], 'range': 4.2}]}",
        keys);
    return shoot(state_device(state), path, (RenderOptions){0});
}

/* The square starts 20 units out of view, and after a second it is in the middle. */
static void assert_arrives(void **state)
{
    Shot *shot = shoot_model(state, "");
    float first[96 * 96 * 3];
    memcpy(first, shot->image.rgb, sizeof first);
    assert_near3(shot_at(shot, SHADE), shot_at(shot, SUNLIT), 0.01);
    shot_redraw(shot, 1);
    /* Sun and sky on an albedo of 0.8; then the sky alone. */
    assert_near(shot_at(shot, SUNLIT).x, 0.8 * (0.2 + 1 / sqrt(5)), 0.01);
    assert_near(shot_at(shot, SHADE).x, 0.8 * 0.2, 0.01);
    SCRATCH_GLTF(STRIP("}, 'mode': 5") ", 'nodes': [{'mesh': 0}]", SQUARE(0));
    assert_between(shot_difference(shot, shoot_model(state, ", 'static': false")), 0, 0.003);
    shot_redraw(shot, 0);
    assert_memory_equal(shot->image.rgb, first, sizeof first);
}

static void a_moving_node_brings_its_shadow_and_takes_the_probes_there(void **state)
{
    SCRATCH_GLTF(STRIP("}, 'mode': 5") ", 'nodes': [{'mesh': 0}]" CLIP(0, "translation"),
                 SQUARE(-20), TIMES, JOURNEY);
    assert_arrives(state);
}

static void so_does_a_skin(void **state)
{
    SCRATCH_GLTF(
        STRIP(", 'JOINTS_0': 3, 'WEIGHTS_0': 4}, 'mode': 5") ", 'skins': [{'joints': [1]}],"
                                                             " 'nodes': [{'mesh': 0, 'skin': 0}, "
                                                             "{}]" CLIP(1, "translation"),
        SQUARE(-20), TIMES, JOURNEY, STORED_ARRAY(STORED_BYTE, 4, [15] = 0),
        FLOAT_ARRAY(4, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0));
    assert_arrives(state);
}

static void so_does_a_morph_target(void **state)
{
    SCRATCH_GLTF(
        STRIP("}, 'mode': 5, 'targets': [{'POSITION': 3}]") ", 'nodes': [{'mesh': 0}]" CLIP(
            0, "weights"),
        SQUARE(-20), TIMES, FLOAT_ARRAY(1, 0, 2),
        FLOAT_ARRAY(3, 20, 0, 0, 20, 0, 0, 20, 0, 0, 20, 0, 0));
    assert_arrives(state);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHOT_TEST(a_moving_node_brings_its_shadow_and_takes_the_probes_there),
        SHOT_TEST(so_does_a_skin),
        SHOT_TEST(so_does_a_morph_target),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
