#include "formats/rebase.h"

#include "base/memory.h"

static const float FAR_UNITS = 4096.0f, FAR_SIZES = 64.0f;

static float distance_of(Vec3 point) { return vec3_largest(vec3_abs(point)); }

Vec3 rebase_origin(Bounds bounds)
{
    const Vec3 centre = bounds_centre(bounds);
    const float size = vec3_largest(bounds_size(bounds));
    if (bounds_is_empty(bounds) || !vec3_is_finite(centre) ||
        !(distance_of(centre) > FAR_SIZES * size))
        return (Vec3){0};
    /* Small changes to the scene then seldom move it. */
    int exponent;
    (void)frexpf(max_float(size, max_float(1e-7f * distance_of(centre), 1e-30f)), &exponent);
    const float step = ldexpf(1.0f, exponent);
    return vec3_scale(
        (Vec3){roundf(centre.x / step), roundf(centre.y / step), roundf(centre.z / step)}, step);
}

Vec3 rebase_far_origin(Bounds bounds)
{
    const Vec3 origin = rebase_origin(bounds);
    return distance_of(origin) >= FAR_UNITS ? origin : (Vec3){0};
}

Vec3 *rebase_model_origin(Rebasing *rebasing, const char *path, Error *err)
{
    uint32_t index = 0;
    const bool ok = key_table_index_name(&rebasing->paths, path, &index, err) &&
                    RESERVE(rebasing->origins, rebasing->capacity, rebasing->paths.count, err);
    return ok ? &rebasing->origins[index] : NULL;
}

/* By the static objects, so that the others have no say in the bake. */
bool rebase_is_needed(const Rebasing *rebasing, const Scene *scene, Vec3 *origin)
{
    Bounds bounds = scene_static_bounds(scene);
    if (bounds_is_empty(bounds))
        bounds = scene_bounds(scene);
    *origin = rebase_far_origin(bounds);
    return distance_of(*origin) > 0.0f ||
           (!bounds_is_empty(bounds) &&
            rebasing->reach > max_float(FAR_UNITS, FAR_SIZES * vec3_largest(bounds_size(bounds))));
}

static bool match(const Scene *a, const Scene *b)
{
    bool same = a->material_count == b->material_count && a->mesh_count == b->mesh_count &&
                a->instance_count == b->instance_count && a->light_count == b->light_count &&
                a->bake.probe_position_count == b->bake.probe_position_count;
    for (size_t i = 0; same && i < a->mesh_count; i++)
        same = a->meshes[i].triangle_count == b->meshes[i].triangle_count;
    for (size_t i = 0; same && i < a->instance_count; i++)
        same = a->instances[i].mesh == b->instances[i].mesh;
    return same;
}

void rebase_keep_stated(Scene *scene, Scene *stated)
{
    while (stated->image_count > 0)
        scene_image_free(&stated->images[--stated->image_count]);
    while (stated->lightmap_count > 0)
        lightmap_free(&stated->lightmaps[--stated->lightmap_count]);
    if (match(scene, stated))
        scene->as_stated = memory_copy(stated, 1, sizeof *stated, &(Error){0});
    if (!scene->as_stated)
        scene_free(stated);
}

void rebase_free(Rebasing *rebasing)
{
    key_table_free(&rebasing->paths);
    free(rebasing->origins);
}
