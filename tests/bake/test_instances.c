/* Bakes whose meshes are instanced, against closed forms and against the same ones flattened. */
#include "support/baked.h"

static const BakeOptions INSTANCED = {.tuning.instances_all = true};
static const Vec3 UP = {0, 1, 0};

#define bake_instanced(...) baked_finish(load_json(__VA_ARGS__), INSTANCED)

/* Walls that emit 1 and reflect a half give 1 + 1/2 + 1/4, whatever their shapes. */
static void an_emissive_room_full_of_instances_is_even(void **state)
{
    (void)state;
    const char *room = scratch_inward_cube();
    const Baked *baked = bake_instanced(
        "{'lighting': {'brdf': 'lambert'}, 'materials': {'wall': {'albedo': 0.5, 'emission': 1}},"
        " 'bake': {'texels_per_unit': 4, 'bounces': 2, 'probes': [[0, 0, 0]]}, 'objects': ["
        "  {'mesh': '%s', 'scale': [6, 4, -5], 'material': 'wall'},"
        "  {'mesh': '%s', 'position': [20, 0, 0]},"
        "  {'mesh': 'box', 'position': [1.5, -1, 0], 'scale': [1, 0.5, 2], 'material': 'wall'},"
        "  {'mesh': 'box', 'position': [-1.5, 0, 1], 'scale': [-1, 2, 0.5], 'material': 'wall',"
        "   'rotation': [20, 30, 40], 'probe_lit': true}]}",
        room, room);
    for (int i = -5; i <= 5; i++)
        assert_near(baked_at(baked, (Vec3){0.5f * i, -2, 0.3f * i}, UP).color.y, 1.75, 0.04);
    assert_near(baked_at(baked, (Vec3){1.5f, -0.75f, 0}, UP).color.y, 1.75, 0.04);
    assert_near(baked_probe_light(baked, (Vec3){0}, UP).y, 1.75, 0.04);
}

/* A ball of radiance L that is seen under the half-angle a gives L sin^2 a straight below it. */
static void an_instanced_emitter_shines_once_however_often_it_is_placed_there(void **state)
{
    (void)state;
#define LAMP "{'mesh': 'sphere', 'position': [0, 2, 0], 'material': 'lamp', 'probe_lit': true}"
    const Baked *baked = bake_instanced(
        "{'lighting': {'ambient': 0}, 'materials': {'lamp': {'albedo': 0, 'emission': 16}},"
        " 'bake': {'texels_per_unit': 8, 'bounces': 0, 'probes': [[0, 1, 0]]},"
        " 'objects': [{'mesh': 'plane', 'scale': 2}, " LAMP ", " LAMP ","
        "  {'mesh': 'sphere', 'position': [0, -2, 0], 'probe_lit': true}]}");
    assert_near(baked_on_floor(baked, 0, 0).color.x, 16 * 0.25 * 0.25, 0.02);
}

static void each_instance_has_its_own_material_and_shadow_flags(void **state)
{
    (void)state;
#define ROOF(x, more)                                                                              \
    ", {'mesh': 'box', 'position': [" #x ", 1, 0], 'scale': [1, 0.1, 1], 'probe_lit': true" more "}"
    const Baked *baked = bake_instanced(
        "{'bake': {'texels_per_unit': 8, 'bounces': 0, 'probes': [[0, 2, 0]]},"
        " 'materials': {'veil': {'alpha': 0.5, 'alpha_mode': 'blend'}},"
        " 'lights': [{'direction': [0, -1, 0]}], 'objects': [{'mesh': 'plane', 'scale': [6, 1, 2]}"
        "%s%s%s]}",
        ROOF(-2, ""), ROOF(0, ", 'cast_shadows': false"), ROOF(2, ", 'material': 'veil'"));
    assert_near(baked_on_floor(baked, -2, 0).mask[0], 0, 0.005);
    assert_near(baked_on_floor(baked, 0, 0).mask[0], 1, 0.005);
    assert_near(baked_on_floor(baked, 2, 0).mask[0], 0.5 * 0.5, 0.005);
}

/* The two bakes draw other random numbers, so they agree only within their noise. */
static void lightmapped_instances_get_the_light_of_flattened_ones(void **state)
{
    (void)state;
    const char *path = scratch_write_json(
        "boxes.json",
        "{'lighting': {'ambient': 0.4, 'mode': 'subtractive'}, 'materials': {'red': {'albedo':"
        " [0.9, 0.1, 0.1]}}, 'lights': [{'direction': [1, -1, 0.4]}],"
        " 'bake': {'texels_per_unit': 10, 'max_atlas_size': 64, 'probes': [[0, 2, 0]]},"
        " 'objects': [{'mesh': 'box', 'position': [0, -0.1, 0], 'scale': [5, 0.2, 4]},"
        "  {'mesh': 'box', 'position': [-1, 0.5, 0], 'material': 'red'},"
        "  {'mesh': 'box', 'position': [0.6, 0.3, 0], 'scale': 0.6, 'rotation': [0, 30, 0]},"
        "  {'mesh': 'box', 'position': [0, 0.5, 1.2], 'scale': [-1, 1, 1]},"
        "  {'mesh': 'box', 'position': [1, 0.8, -1], 'scale': [0.5, 2, -0.7], 'rotation': [9, 0, "
        "9], 'receive_shadows': false}]}");
    const Baked *flattened = baked_finish(baked_load(path), (BakeOptions){0});
    const Baked *instanced =
        baked_finish(baked_load(path), (BakeOptions){.force = true, .tuning = INSTANCED.tuning});
    require(instanced->bake.unwrap.atlas_count > 1);
    for (size_t instance = 0; instance < flattened->scene.instance_count; instance++)
        for (size_t triangle = 0; triangle < 12; triangle++)
            assert_near3(baked_on_triangle(instanced, instance, triangle, 0.3f, 0.4f).color,
                         baked_on_triangle(flattened, instance, triangle, 0.3f, 0.4f).color, 0.02);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BAKE_TEST(an_emissive_room_full_of_instances_is_even),
        BAKE_TEST(an_instanced_emitter_shines_once_however_often_it_is_placed_there),
        BAKE_TEST(each_instance_has_its_own_material_and_shadow_flags),
        BAKE_TEST(lightmapped_instances_get_the_light_of_flattened_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
