/* Baked light behind thin glass. Head-on, an index of 1.5 mirrors ((1.5 - 1) / (1.5 + 1))^2 = 4%.
 */
#include "support/baked.h"

static const Vec3 UP = {0, 1, 0}, TINT = {1, 0.5f, 0.25f};

/* The cosine-weighted mean of Schlick's (1 - cos)^5 is 1 / 21. */
#define MEAN_PASSED (0.96f * 20 / 21)

/* Takes the lighting, the bounces, more of the glass, more objects and the lights. */
#define SCENE                                                                                      \
    "{'lighting': {'brdf': 'lambert', %s},"                                                        \
    " 'bake': {'texels_per_unit': 4, 'bounces': %d, 'probes': [[0.1, 0.1, 0.3]]},"                 \
    " 'materials': {'glass': {'albedo': [1, 0.5, 0.25], %s}, 'black': {'albedo': 0},"              \
    "  'white': {'albedo': 1}, 'lamp': {'albedo': 0, 'emission': 1}},"                             \
    " 'objects': [{'mesh': 'plane', 'scale': 2, 'material': 'black'}, %s], 'lights': [%s]}"
#define DARK "'ambient': 0"
#define THIN "'transmission': 1"
#define VAST "'scale': 200, 'probe_lit': true"
#define PANE "{'mesh': 'plane', 'position': [0, 0.2, 0], 'material': 'glass', " VAST "}"
#define SUN "{'mode': 'baked', 'direction': [0, -1, 0]}"

static Vec3 floor_light(const Baked *baked) { return baked_on_floor(baked, 0.1f, 0.3f).color; }

static void a_pane_passes_its_tint_less_what_it_mirrors(void **state)
{
    (void)state;
    const struct {
        const char *glass, *sun;
        float share;
    } cases[] = {
        {THIN, SUN, 0.96f},
        {THIN ", 'ior': 3", SUN, 0.75f},
        {THIN ", 'specular_factor': 0", SUN, 1},
        {"'transmission': 0.5", SUN, 0.48f},
        {THIN ", 'metallic': 0.75", SUN, 0.24f},
        {THIN ", 'metallic': 1", SUN, 0},
        /* At a cosine of 7 / 25. */
        {THIN, "{'mode': 'baked', 'direction': [24, -7, 0]}", 0.28f * 0.96f * (1 - powf(0.72f, 5))},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Baked *baked = load_json(SCENE, DARK, 0, cases[i].glass, PANE, cases[i].sun);
        assert_near3(floor_light(baked_finish(baked, (BakeOptions){.force = true})),
                     vec3_scale(TINT, cases[i].share), 0.002);
    }
    assert_near3(floor_light(bake_json(SCENE, DARK, 0, THIN ", 'alpha': 0.5", PANE, SUN)),
                 vec3_add_scaled(vec3_splat(0.5f), TINT, 0.48f), 0.002);
}

static void a_solid_tints_at_both_its_faces_and_buries_nothing(void **state)
{
    (void)state;
    const char *slab = "{'mesh': 'box', 'position': [0, 0.4, 0], 'scale': [4, 0.7, 4],"
                       " 'material': 'glass'}";
    const Baked *baked = bake_json(SCENE, DARK, 0, THIN, slab, SUN);
    assert_near3(floor_light(baked), vec3_scale(vec3_mul(TINT, TINT), 0.96f * 0.96f), 0.002);
    assert_false(baked->bake.probes.probes[0].buried);
}

static void sky_emitters_area_lights_and_bounces_are_tinted_alike(void **state)
{
    (void)state;
#define CEILING(material)                                                                          \
    PANE ", {'mesh': 'plane', 'position': [0, 1, 0], 'rotation': [180, 0, 0], " VAST               \
         ", 'material': '" material "'}"
    /* Each fills the upper hemisphere with a radiance of 1. */
    const Baked *all[] = {
        bake_json(SCENE, "'ambient': 1", 0, THIN, PANE, ""),
        bake_json(SCENE, DARK, 0, THIN, CEILING("lamp"), ""),
        bake_json(SCENE, DARK, 0, THIN, PANE,
                  "{'type': 'area', 'position': [0, 1, 0], 'size': 200, 'range': 1000}"),
        bake_json(SCENE, DARK, 1, THIN, CEILING("white"),
                  "{'direction': [0, 1, 0], 'shadows': 'none'}"),
    };
    for (size_t i = 0; i < sizeof all / sizeof(void *); i++) {
        assert_near3(floor_light(all[i]), vec3_scale(TINT, MEAN_PASSED), 0.02);
        const Vec3 probe = baked_probe_light(all[i], (Vec3){0}, UP);
        assert_near3(vec3_scale(probe, 1 / probe.x), TINT, 0.03);
    }
}

static void a_mixed_light_keeps_the_grey_part_in_its_mask_and_bakes_the_rest(void **state)
{
    (void)state;
    const Baked *baked =
        bake_json(SCENE, "'mode': 'shadowmask'", 0, THIN, PANE, "{'direction': [0, -1, 0]}");
    const Vec3 rest = vec3_scale(vec3_sub(TINT, vec3_splat(0.25f)), 0.96f);
    assert_near(baked_on_floor(baked, 0, 0).mask[0], 0.24, 1.0 / 255);
    assert_near3(floor_light(baked), rest, 0.002);
    assert_near(baked->bake.probes.probes[0].light.occlusion[0], 0.24, 1e-4);
    /* Three bands of harmonics overshoot the cosine's peak by a sixteenth. */
    assert_near3(baked_probe_light(baked, (Vec3){0}, UP), vec3_scale(rest, 17.0f / 16), 0.002);
}

static void light_does_not_slip_through_a_wall_that_glass_touches(void **state)
{
    (void)state;
    const char *roof =
        PANE ", {'mesh': 'plane', 'position': [0, 0.2, 0], 'material': 'black', " VAST "}";
    assert_near(floor_light(bake_json(SCENE, "'ambient': 1", 2, THIN, roof, "")).x, 0, 0.001);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BAKE_TEST(a_pane_passes_its_tint_less_what_it_mirrors),
        BAKE_TEST(a_solid_tints_at_both_its_faces_and_buries_nothing),
        BAKE_TEST(sky_emitters_area_lights_and_bounces_are_tinted_alike),
        BAKE_TEST(a_mixed_light_keeps_the_grey_part_in_its_mask_and_bakes_the_rest),
        BAKE_TEST(light_does_not_slip_through_a_wall_that_glass_touches),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
