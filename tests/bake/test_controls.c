/* What bends a bake away from physics: indirect multipliers, ambient occlusion, unlit materials. */
#include "support/baked.h"

static const Vec3 UP = {0, 1, 0}, DOWN = {0, -1, 0};

/* A black tile at a height of 1 looks down on a vast floor of albedo 0.5, which gets 1 from the
 * light. Takes the mode, whether the floor has no lightmap, and the light. */
#define BOUNCE                                                                                     \
    "{'lighting': {'brdf': 'lambert', 'mode': '%s'},"                                              \
    " 'bake': {'texels_per_unit': 4, 'probes': [[5, 1, 0]]},"                                      \
    " 'materials': {'grey': {'albedo': 0.5}, 'black': {'albedo': 0}}, 'objects': ["                \
    "  {'mesh': 'plane', 'scale': 200, 'lightmap_scale': 0.02, 'material': 'grey', 'probe_lit': "  \
    "%s},"                                                                                         \
    "  {'mesh': 'plane', 'position': [0, 1, 0], 'rotation': [180, 0, 0], 'material': 'black',"     \
    "   'cast_shadows': false}], 'lights': [{%s, 'direction': [0, -1, 0], 'indirect': %g}]}"

static void indirect_scales_a_lights_bounce_and_not_its_direct_light(void **state)
{
    (void)state;
    const struct {
        const char *mode, *light;
        bool shows;
    } cases[] = {
        {"baked_indirect", "'mode': 'mixed'", false},
        {"shadowmask", "'mode': 'baked'", true},
        {"subtractive", "'mode': 'mixed'", true},
        {"shadowmask", "'type': 'area', 'position': [0, 2, 0], 'size': 400, 'range': 1e4", true},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        for (int indirect = 0; indirect <= 3; indirect += 3)
            for (int is_uncached = 0; is_uncached < 2; is_uncached++) {
                const Baked *baked =
                    bake_json(BOUNCE, cases[i].mode, is_uncached ? "true" : "false", cases[i].light,
                              (double)indirect);
                const double want = 0.5 * indirect;
                assert_near(baked_at(baked, (Vec3){0.1f, 1, 0}, DOWN).color.x, want, 0.04 * want);
                /* A baked light's harmonics ring by up to a sixteenth. */
                assert_near(baked_probe_light(baked, (Vec3){0}, DOWN).x, want, 0.07 + 0.03 * want);
                if (!is_uncached)
                    assert_near(baked_on_floor(baked, 30, 0).color.x, cases[i].shows, 0.02);
            }
}

static void a_light_without_bounce_costs_no_gathering(void **state)
{
    (void)state;
    Baked *no_bounces = load_json(BOUNCE, "shadowmask", "false", "'mode': 'mixed'", 1.0);
    no_bounces->scene.bake.bounces = 0;
    assert_int_equal(
        bake_json(BOUNCE, "shadowmask", "false", "'mode': 'mixed'", 0.0)->outcome.launch_count,
        baked_finish(no_bounces, (BakeOptions){0})->outcome.launch_count);
}

/* Under a ceiling at height h, the rays that go further than d are the share (h / d)^2. The ceiling
 * glows with 1 in red. A sun gives 1 in green, and an area light 1 in blue. */
static void ambient_occlusion_raises_the_open_share_to_its_exponents(void **state)
{
    (void)state;
    const struct {
        double distance, indirect, direct, open;
    } cases[] = {
        {1, 1, 0, 0.25}, {1, 0.5, 1, 0.25}, {0.7071, 0, 2, 0.5}, {0.4, 1, 1, 1}, {0, 1, 1, 1}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const Baked *baked = bake_json(
            "{'bake': {'texels_per_unit': 4, 'bounces': 0, 'probes': [[0, 0.2, 0]],"
            "  'ambient_occlusion': {'distance': %g, 'indirect': %g, 'direct': %g}},"
            " 'materials': {'glow': {'emission': [1, 0, 0]}}, 'objects': [{'mesh': 'plane', "
            "'scale': 2},"
            "  {'mesh': 'plane', 'position': [0, 0.5, 0], 'rotation': [180, 0, 0], 'scale': 100,"
            "   'material': 'glow', 'probe_lit': true, 'cast_shadows': false}],"
            " 'lights': [{'mode': 'baked', 'direction': [0, -1, 0], 'color': [0, 1, 0]},"
            "  {'type': 'area', 'position': [0, 0.4, 0], 'size': 100, 'range': 1e4, 'color': [0, "
            "0, 1]},"
            "  {'direction': [0, -1, 0]}]}",
            cases[i].distance, cases[i].indirect, cases[i].direct);
        const float direct = (float)pow(cases[i].open, cases[i].direct);
        const BakedLight floor = baked_on_floor(baked, 0.1f, 0.3f);
        assert_near3(floor.color,
                     ((Vec3){(float)pow(cases[i].open, cases[i].indirect), direct, direct}), 0.025);
        assert_near(floor.mask[0], 1, 0);
        assert_near(baked_probe_light(baked, (Vec3){0}, UP).x, 1, 0.03);
    }
}

static void an_unlit_material_gives_no_light(void **state)
{
    (void)state;
    for (int unlit = 0; unlit < 2; unlit++) {
        const Baked *baked =
            bake_json("{'bake': {'texels_per_unit': 4, 'bounces': 0, 'probes': [[0, 0, 0]]},"
                      " 'materials': {'m': {'emission': %d, 'unlit': %s}},"
                      " 'objects': [{'mesh': '%s', 'material': 'm'}]}",
                      1 + unlit, unlit ? "true" : "false", scratch_inward_cube());
        assert_near(baked_at(baked, (Vec3){0, -0.5f, 0}, UP).color.x, !unlit, 0.02);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BAKE_TEST(indirect_scales_a_lights_bounce_and_not_its_direct_light),
        BAKE_TEST(a_light_without_bounce_costs_no_gathering),
        BAKE_TEST(ambient_occlusion_raises_the_open_share_to_its_exponents),
        BAKE_TEST(an_unlit_material_gives_no_light),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
