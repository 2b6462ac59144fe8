/* The baker with the 4-wide BVH of GPUs, which is a separate program to build. */
#include "bake/every_pass.h"
#include "support/baked.h"

#define PANE "{'mesh': 'plane', 'position': [1, 0.4, 1], 'scale': 2, 'material': 'glass'},"

static const Baked *bake_at_width(uint32_t bvh_width)
{
    const BakeOptions options = {.folder = scratch_path(bvh_width == 4 ? "narrow" : "wide"),
                                 .tuning.bvh_width = bvh_width};
    return baked_finish(baked_load(scene_with(PANE, "")), options);
}

static void the_narrow_tree_of_gpus_gives_the_same_light(void **state)
{
    (void)state;
    const Baked *wide = bake_at_width(8), *narrow = bake_at_width(4);
    for (int i = -10; i <= 10; i++)
        assert_near3(baked_on_floor(narrow, 1.6f, 0.2f * i).color,
                     baked_on_floor(wide, 1.6f, 0.2f * i).color, 0.005);
}

int main(void)
{
    const struct CMUnitTest tests[] = {BAKE_TEST(the_narrow_tree_of_gpus_gives_the_same_light)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
