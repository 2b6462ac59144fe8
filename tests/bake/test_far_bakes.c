/* A far scene's bake from before rebasing. */
#include "support/baked.h"

#include <string.h>

static Baked *load_roof(void)
{
    return load_json(
        "{'bake': {'texels_per_unit': 2, 'samples': 8, 'bounces': 0}, 'lights': [{}],"
        " 'objects': [{'mesh': 'box', 'scale': [4, 1, 4], 'position': [20000, 3, 0]}]}");
}

static float sunlight_at(const Baked *baked, Vec3 stated)
{
    return probes_sample(&baked->bake.probes, vec3_sub(stated, baked->scene.origin)).occlusion[0];
}

static void a_bake_made_where_the_scene_stood_is_used_until_one_is_forced(void **state)
{
    (void)state;
    Baked *earlier = load_roof();
    Scene *stated = earlier->scene.as_stated, rebased = earlier->scene;
    require(stated != NULL);
    earlier->scene = *stated;
    *stated = (Scene){0};
    scene_free(&rebased);
    baked_finish(earlier, (BakeOptions){0});
    for (int run = 0; run < 3; run++) {
        const Baked *baked = baked_finish(load_roof(), (BakeOptions){.force = run == 1});
        require(baked->outcome.reused == (run != 1));
        require((strcmp(baked->outcome.path, earlier->outcome.path) == 0) == (run == 0));
        assert_near(sunlight_at(baked, (Vec3){20000, 2, 0}), 0, 1e-3);
        assert_near(sunlight_at(baked, (Vec3){20000, 4, 0}), 1, 1e-3);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BAKE_TEST(a_bake_made_where_the_scene_stood_is_used_until_one_is_forced),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
