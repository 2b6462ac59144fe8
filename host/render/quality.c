#include "render/quality.h"

#include "base/parallel.h"
#include "render/reflections/obtain.h"
#include "upload/mipmaps.h"

#include <string.h>

const char *const QUALITY_NAMES[] = {"draft", "normal", "final", NULL};

enum {
    DRAFT_SAMPLES = 8,
    DRAFT_TEXTURE_SIDE = 256,
    DRAFT_BOUNCES = 2,
    DRAFT_SHADOW_RESOLUTION = 1024,
    FINAL_ANTIALIAS = 4
};
/* Reflection probes need a second BVH, which past this size takes as long as a draft's lightmaps.
 */
enum { DRAFT_PROBED_TRIANGLES = 50000 };
/* A larger mesh has thousands of charts, which take seconds to unwrap and bake at any density. */
enum { DRAFT_UNWRAPPED_TRIANGLES = 100000 };
static const float DRAFT_LIGHTMAP_SCALE = 0.25f;

/* Whether a path ends in the key, or a section given as JSON holds it. */
static bool is_given(Overrides given, const char *key)
{
    for (size_t i = 0; i < given.count; i++)
        for (const char *at = given.items[i].text; (at = strstr(at, key)); at++)
            if (at > given.items[i].text && ((at[-1] == '.' && at[strlen(key)] == '=') ||
                                             (at[-1] == '"' && at[strlen(key)] == '"')))
                return true;
    return false;
}

/* A value of 0 stands for an automatic one, which is higher. */
static void limit(Overrides given, const char *key, uint32_t *value, uint32_t most,
                  bool zero_is_automatic)
{
    if (!is_given(given, key) && (*value > most || (*value == 0 && zero_is_automatic)))
        *value = most;
}

static bool reduce_image(void *images, size_t index, Error *err)
{
    (void)err;
    mipmaps_reduce(&((SceneImage *)images)[index].bytes, DRAFT_TEXTURE_SIDE);
    return true;
}

static void coarsen_lightmaps(Overrides given, Scene *scene)
{
    /* In the other modes, probes would blur the static shadows away. */
    const MixedMode mode = scene->lighting.mode;
    const bool may_probe = (mode == MODE_BAKED_INDIRECT || mode == MODE_DISTANCE_SHADOWMASK) &&
                           !is_given(given, "probe_lit") && !is_given(given, "probe_lookup");
    for (size_t i = 0; i < scene->instance_count; i++) {
        Instance *instance = &scene->instances[i];
        instance->lightmap_scale *= DRAFT_LIGHTMAP_SCALE;
        if (may_probe && unwrap_wants_lightmap(scene, instance) &&
            scene->meshes[instance->mesh].triangle_count > DRAFT_UNWRAPPED_TRIANGLES) {
            instance->probe_lit = true;
            scene->lighting.probe_lookup = PROBE_LOOKUP_PIXEL;
        }
    }
}

static void make_draft(Overrides given, Scene *scene)
{
    limit(given, "samples", &scene->bake.samples, DRAFT_SAMPLES, true);
    limit(given, "bounces", &scene->bake.bounces, DRAFT_BOUNCES, false);
    limit(given, "shadow_resolution", &scene->lighting.shadow_resolution, DRAFT_SHADOW_RESOLUTION,
          false);
    if (!is_given(given, "texels_per_unit") && !is_given(given, "lightmap_scale"))
        coarsen_lightmaps(given, scene);
    (void)parallel_for(scene->image_count, reduce_image, scene->images, &(Error){0});
    size_t triangles = 0;
    for (size_t i = 0; i < scene->mesh_count; i++)
        triangles += scene->meshes[i].triangle_count;
    if (uses_reflection_probes(&scene->lighting) && !is_given(given, "reflections"))
        scene->lighting.reflections =
            triangles > DRAFT_PROBED_TRIANGLES ? REFLECTIONS_OCCLUDED : REFLECTIONS_PROBES;
}

void quality_change_scene(Quality quality, Overrides given, Scene *scene)
{
    Reflections *reflections = &scene->lighting.reflections;
    if (quality == QUALITY_DRAFT)
        make_draft(given, scene);
    if (quality == QUALITY_FINAL && *reflections == REFLECTIONS_PROBES &&
        !is_given(given, "reflections"))
        *reflections = REFLECTIONS_TRACED;
}

bool quality_obtain_bake(Quality quality, Device *device, const Scene *scene,
                         const BakeOptions *options, Bake *bake, BakeOutcome *outcome, Error *err)
{
    if (quality == QUALITY_DRAFT && scene->lighting.reflections == REFLECTIONS_OCCLUDED)
        return bake_obtain(device, scene, options, bake, outcome, err);
    return bake_obtain_with_reflections(device, scene, options, bake, outcome, err);
}

void quality_change_options(Quality quality, RenderOptions *options)
{
    options->fine_filters = quality == QUALITY_FINAL;
    if (options->antialias == 0)
        options->antialias = quality == QUALITY_FINAL ? FINAL_ANTIALIAS : 1;
}
