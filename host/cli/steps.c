#include "cli/steps.h"

#include "base/clock.h"
#include "cli/console.h"
#include "formats/load.h"
#include "unwrap/split.h"

static bool ever_shines(Vec3 at_rest, const Track *track, KeyField field)
{
    bool shines = vec3_largest(at_rest) > 0.0f;
    for (size_t i = 0; i < track->count; i++)
        shines |= (track->keys[i].fields >> field & 1) &&
                  vec3_largest(track->keys[i].values[field]) > 0.0f;
    return shines;
}

static bool is_dark(const Scene *scene)
{
    const Lighting *lighting = &scene->lighting;
    bool emits = false;
    for (size_t i = 0; i < scene->material_count; i++) {
        const Material *material = &scene->materials[i];
        emits |= material->unlit || ever_shines(material->emission, &material->track, KEY_EMISSION);
    }
    return !emits && scene->light_count == 0 && scene->lightmap_count == 0 &&
           !scene_sky_image(scene) &&
           !ever_shines(lighting->ambient, &lighting->track, KEY_AMBIENT);
}

bool step_load(const Arguments *arguments, const char *path, BakedScene *baked, Error *err)
{
    const double start = clock_seconds();
    const LoadOptions options = {.allow_outside_files = arguments->allow_outside_files,
                                 .camera = arguments->camera,
                                 .overrides = arguments->overrides,
                                 .camera_changes = arguments->camera_changes,
                                 .observer = console_observer()};
    if (!scene_load(path, &options, &baked->scene, err))
        return false;
    if (is_dark(&baked->scene))
        observer_warn(console_observer(),
                      "%s: nothing gives light; add \"lights\" or \"lighting.ambient\", as a "
                      "model's own lights count only when it is rendered by itself",
                      path);
    if (arguments->mode != AS_IN_SCENE)
        scene_change_mode(&baked->scene, (MixedMode)arguments->mode, console_observer());
    if (arguments->profile != AS_IN_SCENE)
        baked->scene.lighting.profile = (Profile)arguments->profile;
    quality_change_scene((Quality)arguments->quality, arguments->overrides, &baked->scene);
    if (!split_grounds(&baked->scene, err))
        return false;
    baked->load_seconds = clock_seconds() - start;
    return true;
}

RenderOptions step_render_options(const Arguments *arguments)
{
    RenderOptions options = {.width = arguments->size.width,
                             .height = arguments->size.height,
                             .supersampling = arguments->supersampling,
                             .antialias = arguments->antialias,
                             .samples = arguments->samples,
                             .observer = console_observer()};
    quality_change_options((Quality)arguments->quality, &options);
    return options;
}

void step_report_overrides(const Arguments *arguments, JsonWriter *report)
{
    json_write_text(report, "quality", QUALITY_NAMES[arguments->quality]);
    if (arguments->overrides.count == 0)
        return;
    json_begin_array(report, "set");
    for (size_t i = 0; i < arguments->overrides.count; i++)
        json_write_text(report, NULL, arguments->overrides.items[i].text);
    json_end_array(report);
}

bool step_open_device(const Arguments *arguments, Device **device, Error *err)
{
    const DeviceOptions options = {.selector = arguments->device,
                                   .lanes = arguments->lanes,
                                   .before_compiling = console_before_compiling};
    return device_open(&options, device, err);
}

BakeOptions step_bake_options(const Arguments *arguments)
{
    return (BakeOptions){.folder = arguments->bake_folder,
                         .force = arguments->force,
                         .merge = arguments->merge,
                         .observer = console_observer()};
}

bool step_bake(const Arguments *arguments, Device *device, BakedScene *baked, Error *err)
{
    const BakeOptions options = step_bake_options(arguments);
    if (!quality_obtain_bake((Quality)arguments->quality, device, &baked->scene, &options,
                             &baked->bake, &baked->outcome, err))
        return false;
    if (baked->outcome.resumed)
        console_note("the bake went on from a checkpoint; its time is that of the remainder");
    if (bake_is_from_earlier_baker(&baked->bake))
        console_note("using a bake from an earlier mixlight; `mixlight bake --force` replaces it");
    return true;
}

void baked_scene_free(BakedScene *baked)
{
    bake_free(&baked->bake);
    scene_free(&baked->scene);
}
