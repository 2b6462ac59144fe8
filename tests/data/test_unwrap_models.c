#include "formats/load.h"
#include "support/check.h"
#include "support/scratch.h"
#include "support/unwrap_check.h"

typedef struct {
    Scene scene;
    Unwrap unwrap;
} Model;

static Model unwrap_model(const char *name, float texels_per_unit)
{
    Error err;
    Model model;
    require_ok(scene_load(data_path(name), NULL, &model.scene, &err), err);
    model.scene.bake.texels_per_unit = texels_per_unit;
    require_ok(unwrap_scene(&model.scene, NULL, &model.unwrap, &err), err);
    check_unwrap(&model.scene, &model.unwrap);
    assert_between(model.unwrap.stats.stretch, 0.999, 1.1);
    return model;
}

static void model_free(Model *model)
{
    unwrap_free(&model->unwrap);
    scene_free(&model->scene);
}

static double used_texels(const Unwrap *unwrap)
{
    assert_int_equal(unwrap->atlas_count, 1);
    return (double)unwrap->stats.occupancy * unwrap->atlases->width * unwrap->atlases->height;
}

static void sponza_fills_its_budget_with_few_charts(void **state)
{
    (void)state;
    Model model = unwrap_model("data/scenes/sponza/Sponza.gltf", 0);
    assert_between(used_texels(&model.unwrap), 0.7e6, 1e6);
    assert_between(model.unwrap.stats.coverage, 0.7, 1);
    assert_in_range(model.unwrap.stats.chart_count, 1, scene_triangle_count(&model.scene) / 30);
    model_free(&model);
}

static void a_game_level_packs_tightly(void **state)
{
    (void)state;
    for (int density = 0; density <= 8; density += 8) {
        Model model = unwrap_model("data/scenes/zdm2/zdm2.glb", density);
        assert_between(model.unwrap.stats.coverage, 0.7, 1);
        model_free(&model);
    }
}

static void a_town_on_a_vast_ground_keeps_its_detail(void **state)
{
    (void)state;
    Model model = unwrap_model("data/scenes/truck_town/town_model.gltf", 0);
    assert_between(used_texels(&model.unwrap), 1e5, 1e6);
    for (size_t i = 0; i < model.scene.instance_count; i++) {
        const Instance *instance = &model.scene.instances[i];
        const Bounds bounds =
            transform_bounds(&instance->transform, model.scene.meshes[instance->mesh].bounds);
        /* Spread evenly, a million texels would give everything 0.5 to the metre. */
        if (vec3_largest(bounds_size(bounds)) < 1000)
            assert_between(unwrapped_density(&model.scene, &model.unwrap, i), 2.5, 20);
    }
    model_free(&model);
}

static void a_box_in_millimetres_needs_no_settings(void **state)
{
    (void)state;
    Model model = unwrap_model("data/cornell/measured/cornell_box.obj", 0);
    assert_between(model.unwrap.stats.texels_per_unit * 556, 64, 256);
    model_free(&model);
}

static void lightmap_uvs_from_other_tools_are_used(void **state)
{
    (void)state;
    Model model = unwrap_model("data/bakes/bevy_cornell/CornellBox.glb", 0);
    size_t kept = 0;
    for (size_t i = 0; i < model.unwrap.layout_count; i++) {
        const UvLayout *layout = &model.unwrap.layouts[i];
        const Mesh *mesh = &model.scene.meshes[layout->mesh];
        kept += mesh->uvs[1] && layout->corners[0].x == mesh->uvs[1][mesh->indices[0]].x &&
                layout->corners[0].y == mesh->uvs[1][mesh->indices[0]].y;
    }
    assert_in_range(kept, 3, 4); /* the room and its two blocks; perhaps the lamp */
    model_free(&model);
    model = unwrap_model("data/bakes/unity_factory/factory.gltf", 0);
    model_free(&model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sponza_fills_its_budget_with_few_charts),
        cmocka_unit_test(a_game_level_packs_tightly),
        cmocka_unit_test(a_town_on_a_vast_ground_keeps_its_detail),
        cmocka_unit_test(a_box_in_millimetres_needs_no_settings),
        cmocka_unit_test(lightmap_uvs_from_other_tools_are_used),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
