/* Limits that other systems have: small stacks, and watchdogs that end long launches. */
#include "base/memory.h"
#include "device/kernel.h"
#include "formats/load.h"
#include "selftest/courtyard.h"
#include "support/check.h"
#include "support/program.h"
#include "support/scratch.h"
#include "support/test_device.h"
#include "trace/geometry.h"

#include <stdio.h>
#include <string.h>

enum { WIDTH = 8 }; /* of a CPU's BVH */

/* A driver's threads get the same limit as the main one. */
#define run_on_small_stack(...)                                                                    \
    run_program("sh", "-c", "ulimit -s 512 && exec \"$@\"", "sh", mixlight_program(), __VA_ARGS__)

static void every_kernel_fits_a_stack_of_512_kib(void **state)
{
    (void)state;
    require_exit(run_on_small_stack("selftest"), 0);
    require_exit(run_on_small_stack("selftest", "--lanes", "1"), 0);
}

/* Each triangle is a fixed share of the size of the last, so the builder can only peel
 * them off one by one, until it reaches the depth that traversal allows. */
static const char *write_nested_model(void)
{
    const char *path = scratch_path("nested.obj");
    FILE *file = fopen(path, "w");
    require(file);
    for (int i = 0; i < 1710; i++) {
        const double size = 1e4 * pow(0.98, i);
        fprintf(file, "v %g %g 0\nv %g %g 0\nv %g %g %g\nf -3 -2 -1\n", size, size, 1.1 * size,
                size, size, size, -0.1 * size);
    }
    require(fclose(file) == 0);
    return path;
}

/* The most entries that a ray can have stacked below a node. */
static size_t stack_need(const Bvh *bvh, uint32_t node)
{
    size_t children = 0, deepest = 0;
    for (size_t i = 0; i < WIDTH && !(node & BVH_LEAF); i++) {
        const uint32_t child = bvh->words[(size_t)(node + BVH_CHILD_ROW) * WIDTH + i];
        children += child != 0;
        deepest = child ? max_size(deepest, stack_need(bvh, child)) : deepest;
    }
    return children ? deepest + children - 1 : 0;
}

static void require_deepest_tree(const char *path)
{
    Scene scene;
    TraceDesc desc;
    TraceGeometry geometry;
    Bvh bvh = {.width = WIDTH};
    Error err;
    require_ok(scene_load(path, &(LoadOptions){0}, &scene, &err) &&
                   trace_describe(&scene, TRACE_STATIC, &desc, &err) &&
                   trace_geometry_create(&desc, &geometry, &err) &&
                   bvh_build(geometry.shapes, geometry.flattened_count, true, &bvh, &err),
               err);
    assert_in_range(stack_need(&bvh, 0), BVH_STACK_SIZE(WIDTH) - WIDTH, BVH_STACK_SIZE(WIDTH) - 1);
    free(bvh.words);
    trace_geometry_free(&geometry);
    trace_desc_free(&desc);
    scene_free(&scene);
}

static void deepest_tree_bakes_the_same_picture_on_a_small_stack(void **state)
{
    (void)state;
    const char *scene =
        scratch_write_json("nested.json",
                           "{'camera': {'position': [0, 3, 4], 'target': [0, 0, 0]},"
                           " 'lighting': {'ambient': 0.2, 'shadow_resolution': 64},"
                           " 'bake': {'texels_per_unit': 4, 'samples': 16, 'probes': [[0, 0, 0]]},"
                           " 'objects': [{'mesh': 'plane', 'scale': 6, 'position': [0, -0.5, 0]},"
                           "   {'mesh': '%s', 'lightmap_scale': 0.001}],"
                           " 'lights': [{'direction': [-1, -1, 0]}]}",
                           write_nested_model());
    require_deepest_tree(scene);
    const char *usual = scratch_path("usual.pfm"), *limited = scratch_path("limited.pfm");
    require_exit(run_mixlight("render", scene, "-o", usual, "--size", "200x130", "--bake",
                              scratch_path("first")),
                 0);
    require_exit(run_on_small_stack("render", scene, "-o", limited, "--size", "200x130", "--bake",
                                    scratch_path("second")),
                 0);
    require(same_files(usual, limited));
}

static void count_lighting_launches(void *user, const char *kernel, size_t count)
{
    if (strcmp(kernel, "shade_deferred") == 0 || strcmp(kernel, "shade_forward") == 0)
        *(size_t *)user += count;
}

/* The lamps are all out of sight, so their number changes the launches and not the picture. */
static size_t draw_with_lamps(RenderPath path, size_t lamp_count, FloatImage *frame)
{
    Device *device = test_device(0);
    Courtyard yard;
    Light *lights;
    Error err;
    require_ok(courtyard_create(&yard, &err) && ALLOCATE(lights, lamp_count + 1, &err) &&
                   ALLOCATE(yard.bake.roles, lamp_count + 1, &err),
               err);
    lights[0] = yard.scene->lights[0];
    for (size_t i = 1; i <= lamp_count; i++) {
        lights[i] = light_default(LIGHT_POINT);
        lights[i].mode = LIGHT_REALTIME;
        lights[i].shadows = SHADOWS_NONE;
        lights[i].position.y = 100;
    }
    yard.scene->lights = lights;
    yard.scene->light_count = lamp_count + 1;
    const RenderOptions options = {.width = 700, .height = 500, .path = path};
    require_ok(
        light_plan(yard.scene, NULL, yard.bake.roles, &err) &&
            renderer_create(device, yard.scene, &yard.bake, &options, &yard.renderer, &err) &&
            renderer_draw(yard.renderer, 0, &(StageTimes){0}, &err) &&
            renderer_read_linear(yard.renderer, frame, &err),
        err);
    size_t launches = 0;
    kernel_take_launch_counts(device, count_lighting_launches, &launches);
    free(yard.bake.roles);
    courtyard_free(&yard);
    free(lights);
    return launches;
}

static void more_lights_make_more_launches_and_the_same_pixels(void **state)
{
    (void)state;
    for (RenderPath path = PATH_DEFERRED; path <= PATH_FORWARD; path++) {
        FloatImage whole = {0}, split = {0};
        assert_int_equal(draw_with_lamps(path, 10, &whole), 1);
        assert_in_range(draw_with_lamps(path, 1000, &split), 3, 4);
        assert_memory_equal(whole.rgb, split.rgb, sizeof(float) * 3 * whole.width * whole.height);
        free(whole.rgb);
        free(split.rgb);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kernel_fits_a_stack_of_512_kib),
        cmocka_unit_test(deepest_tree_bakes_the_same_picture_on_a_small_stack),
        cmocka_unit_test(more_lights_make_more_launches_and_the_same_pixels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
