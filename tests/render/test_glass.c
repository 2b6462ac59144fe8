/* Glass, F0 and indirect multipliers in frames, and in the reference that they must agree with. */
#include "support/rows.h"
#include "support/scratch.h"
#include "support/shot.h"

#define SCENE(...) scratch_write_json("scene.json", __VA_ARGS__)

/* Straight down from a height of 2. */
#define VIEW                                                                                       \
    "'camera': {'position': [0, 2, 0], 'target': [0, 0, 0], 'up': [0, 0, -1],"                     \
    " 'orthographic_size': 0.5}, "
#define FLOOR "{'mesh': 'plane', 'scale': 2, 'material': 'floor'}"
#define GLASS "'glass': {'albedo': [1, 0.75, 0.5], 'transmission': 1, 'smoothness': 1"
#define BAKE "'bake': {'texels_per_unit': 4, 'samples': 16, 'bounces': 0, 'probe_spacing': 2}, "

static const Vec3 TINT = {1, 0.75f, 0.5f}, SPOT = {0.1f, 0, 0.2f};

static const RenderOptions WAYS[] = {
    {.width = 16, .height = 16, .path = PATH_DEFERRED},
    {.width = 16, .height = 16, .path = PATH_FORWARD},
    {.width = 16, .height = 16, .is_reference = true, .samples = 64}};
enum { RASTER_WAYS = 2, ALL_WAYS = 3 };

static Vec3 seen(void **state, const char *scene, size_t way)
{
    return shot_at(shoot(state_device(state), scene, WAYS[way]), SPOT);
}

/* The glass is above the camera, and mirrors nothing, so that it passes whole quarters. */
#define SHADED                                                                                     \
    "{" VIEW BAKE "'lighting': {'brdf': 'lambert', 'mode': '%s'},"                                 \
    " 'materials': {'floor': {'albedo': 1}, " GLASS ", 'ior': 1}}, 'objects': [" FLOOR ","         \
    " {'mesh': '%s', 'position': [0, 3, 0], 'scale': [3, 0.1, 3], 'material': 'glass',"            \
    "  'static': %s}], 'lights': [{'direction': [0, -1, 0], 'mode': '%s'}]}"

static void a_mixed_light_is_tinted_in_every_mode(void **state)
{
    for (MixedMode mode = 0; mode <= MODE_SUBTRACTIVE; mode++)
        for (size_t way = 0; way < (mode ? RASTER_WAYS : ALL_WAYS); way++) {
            const char *name = MIXED_MODE_NAMES[mode];
            assert_near3(seen(state, SCENE(SHADED, name, "plane", "true", "mixed"), way), TINT,
                         0.01);
            assert_near3(seen(state, SCENE(SHADED, name, "box", "true", "mixed"), way),
                         vec3_mul(TINT, TINT), 0.01);
        }
}

static void without_a_bake_a_shadow_map_passes_the_mean_of_the_tint(void **state)
{
    const Vec3 mean = vec3_splat(0.75f);
    assert_near3(seen(state, SCENE(SHADED, "shadowmask", "plane", "true", "realtime"), 0), mean,
                 0.01);
    assert_near3(seen(state, SCENE(SHADED, "shadowmask", "plane", "false", "mixed"), 1), mean,
                 0.01);
}

/* Glass at a height of 1 over an unlit white floor. Takes more of the lighting and of the glass,
 * and the glass's mesh and rotation. */
#define LAYER                                                                                      \
    "{" VIEW BAKE "'lighting': {'reflections': 'sky', %s},"                                        \
    " 'materials': {'floor': {'albedo': 1, 'unlit': true}, " GLASS ", %s}}, 'objects': [" FLOOR    \
    ", {'mesh': '%s', 'position': [0, 1, 0], 'scale': [2, 0.001, 2], 'rotation': [%d, 0, 0],"      \
    "  'material': 'glass', 'static': false}]}"

static void glass_tints_what_is_behind_it_and_mirrors_at_full_strength(void **state)
{
    const Vec3 once = vec3_scale(TINT, 0.96f), mirrored = vec3_splat(0.04f * 5);
    const char *sky = "'ambient': 5", *one = "'double_sided': false",
               *both = "'double_sided': true";
    for (size_t way = 0; way < ALL_WAYS; way++) {
        assert_near3(seen(state, SCENE(LAYER, sky, one, "plane", 0), way), vec3_add(once, mirrored),
                     0.01);
        assert_near3(seen(state, SCENE(LAYER, sky, one, "box", 0), way), vec3_add(once, mirrored),
                     0.01);
        assert_near3(seen(state, SCENE(LAYER, sky, one, "plane", 180), way), vec3_splat(1), 0.01);
        assert_near3(seen(state, SCENE(LAYER, sky, both, "plane", 180), way),
                     vec3_add(once, mirrored), 0.01);
        assert_near3(seen(state, SCENE(LAYER, "'ambient': 0", both, "box", 0), way),
                     vec3_mul(once, once), 0.01);
    }
}

/* Each unit of fog keeps half of the light and adds 2. So 2.5 reaches the glass from behind. */
static void fog_is_tinted_behind_glass_and_not_before_it(void **state)
{
    const char *fog = "'fog': {'mode': 'exponential', 'density': 0.693147, 'color': 4}";
    for (size_t way = 0; way < ALL_WAYS; way++)
        assert_near3(seen(state, SCENE(LAYER, fog, "'ior': 1", "plane", 0), way),
                     vec3_add_scaled(vec3_splat(2), TINT, 0.5f * 2.5f), 0.01);
}

static void a_black_dielectric_mirrors_the_sky_by_its_f0(void **state)
{
    const struct {
        const char *keys;
        Vec3 f0;
    } cases[] = {{"'ior': 3", {0.25f, 0.25f, 0.25f}},
                 {"'specular_color': [4, 2, 1], 'specular_factor': 0.5", {0.08f, 0.04f, 0.02f}},
                 {"'specular_factor': 0", {0, 0, 0}}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        for (size_t way = 0; way < ALL_WAYS; way++)
            assert_near3(
                seen(state,
                     SCENE("{" VIEW BAKE "'lighting': {'ambient': 1, 'reflections': 'sky'},"
                           " 'materials': {'floor': {'albedo': 0, 'smoothness': 1, %s}},"
                           " 'objects': [" FLOOR "]}",
                           cases[i].keys),
                     way),
                cases[i].f0, 0.002);
}

/* A white floor under a vast ceiling of albedo 0.5. A red light shines on the floor alone, and a
 * green one on the ceiling alone. Takes realtime_gi, the green light's mode, and more objects. */
#define BOUNCE                                                                                     \
    "{" VIEW "'lighting': {'brdf': 'lambert', 'realtime_gi': %s},"                                 \
    " 'bake': {'texels_per_unit': 4, 'bounces': 1, 'probe_spacing': 100},"                         \
    " 'materials': {'floor': {'albedo': 1}, 'grey': {'albedo': 0.5}, " GLASS ", 'ior': 1}},"       \
    " 'objects': [" FLOOR ", {'mesh': 'plane', 'position': [0, 3, 0], 'rotation': [180, 0, 0],"    \
    "  'scale': 200, 'lightmap_scale': 0.02, 'material': 'grey'} %s], 'lights': ["                 \
    "  {'direction': [0, -1, 0], 'color': [1, 0, 0], 'shadows': 'none', 'indirect': 0},"           \
    "  {'direction': [0, 1, 0], 'color': [0, 1, 0], 'shadows': 'none', 'indirect': 3, 'mode': "    \
    "'%s'}]}"

static void indirect_acts_alike_baked_relit_and_traced(void **state)
{
    const Vec3 want = {1, 1.5f, 0};
    assert_near3(seen(state, SCENE(BOUNCE, "false", "", "mixed"), 0), want, 0.03);
    assert_near3(seen(state, SCENE(BOUNCE, "true", "", "realtime"), 0), want, 0.03);
    assert_near3(seen(state, SCENE(BOUNCE, "false", "", "mixed"), 2), want, 0.03);
}

/* Green is also the mean of the tint, which is what realtime GI's links pass. */
static void bounced_light_passes_glass_baked_relit_and_traced(void **state)
{
    const char *pane = ", {'mesh': 'plane', 'position': [0, 2.5, 0], 'scale': 200, "
                       "'lightmap_scale': 0.02, 'material': 'glass'}";
    assert_near(seen(state, SCENE(BOUNCE, "false", pane, "mixed"), 0).y, 1.5 * TINT.y, 0.03);
    assert_near(seen(state, SCENE(BOUNCE, "true", pane, "realtime"), 0).y, 1.5 * TINT.y, 0.05);
    assert_near(seen(state, SCENE(BOUNCE, "false", pane, "mixed"), 2).y, 1.5 * TINT.y, 0.03);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHOT_TEST(a_mixed_light_is_tinted_in_every_mode),
        SHOT_TEST(without_a_bake_a_shadow_map_passes_the_mean_of_the_tint),
        SHOT_TEST(glass_tints_what_is_behind_it_and_mirrors_at_full_strength),
        SHOT_TEST(fog_is_tinted_behind_glass_and_not_before_it),
        SHOT_TEST(a_black_dielectric_mirrors_the_sky_by_its_f0),
        SHOT_AT_WIDTH(indirect_acts_alike_baked_relit_and_traced, "native lanes", 0),
        SHOT_AT_WIDTH(bounced_light_passes_glass_baked_relit_and_traced, "native lanes", 0),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
