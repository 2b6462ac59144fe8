#include "unwrap/density.h"

#include "base/memory.h"
#include "unwrap/groups.h"
#include "unwrap/scale.h"
#include "unwrap/unwrap.h"

/* The automatic density spends this many texels times the fourth root of the triangle count, so
 * that a more detailed scene gets more. The cap, reached at 300,000 triangles, bounds the bake's
 * time. */
#define BUDGET_OF_ONE_TRIANGLE 30000.0
#define LARGEST_BUDGET 700000.0
/* The further texels that may go to props on a vast ground, and to their shadows. */
#define PROP_BUDGET 350000.0
/* The scene's "detail" is the sphere that holds this share of its triangles. */
#define DETAIL_SHARE 0.9
/* In radii of that sphere: how far the full density reaches, and the radius from which a scene is
 * mostly far ground, which would use up the budget. */
#define FULL_DENSITY_REACH 2.0f
#define VAST_SCENE 8.0f

/* The sphere is estimated from a subset of the triangles, which bounds the time. */
enum { SAMPLES_PER_INSTANCE = 1024, SAMPLE_BUDGET = 1 << 17 };

/* Of the mesh as it was loaded, so that the density is the same before and after split_grounds. */
static void world_triangle(const Scene *scene, const Instance *instance, size_t t, Vec3 out[3])
{
    const Mesh *mesh = &scene->meshes[instance_source_mesh(scene, instance)];
    for (int k = 0; k < 3; k++)
        out[k] = transform_point(&instance->transform, mesh->positions[mesh->indices[3 * t + k]]);
}

typedef struct {
    Vec3 *positions;
    double *weights, total_weight;
    Ranked *ranks;
    size_t count;
} Samples;

/* An instance's weight is the square root of its triangle count, so that one dense ornament does
 * not become all the detail. */
static void take_samples(const Scene *scene, size_t per_instance, Samples *samples)
{
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        if (!unwrap_wants_lightmap(scene, instance))
            continue;
        const size_t triangle_count =
            scene->meshes[instance_source_mesh(scene, instance)].triangle_count;
        const size_t count = min_size(triangle_count, per_instance);
        for (size_t k = 0; k < count; k++) {
            Vec3 p[3];
            world_triangle(scene, instance, k * triangle_count / count, p);
            samples->positions[samples->count] =
                vec3_scale(vec3_add(vec3_add(p[0], p[1]), p[2]), 1.0f / 3);
            samples->weights[samples->count++] = sqrt(triangle_count) / count;
        }
        samples->total_weight += sqrt(triangle_count);
    }
}

/* The weighted quantile of the keys in `ranks`. */
static float quantile(Samples *samples, double share)
{
    ranked_sort(samples->ranks, samples->count);
    size_t i = 0;
    for (double left = share * samples->total_weight; i + 1 < samples->count; i++) {
        left -= samples->weights[samples->ranks[i].index];
        if (left <= 0)
            break;
    }
    return samples->ranks[i].key;
}

static float median_along(Samples *samples, int axis)
{
    for (uint32_t i = 0; i < samples->count; i++)
        samples->ranks[i] =
            (Ranked){min_float(vec3_axis(samples->positions[i], axis), INFINITY), i};
    return quantile(samples, 0.5);
}

static float radius_quantile(Samples *samples, Vec3 centre, double share)
{
    for (uint32_t i = 0; i < samples->count; i++)
        samples->ranks[i] =
            (Ranked){min_float(vec3_distance(samples->positions[i], centre), INFINITY), i};
    return quantile(samples, share);
}

static bool find_detail(const Scene *scene, size_t instance_count, Bounds bounds, Density *density,
                        Error *err)
{
    const size_t per_instance = min_size(SAMPLE_BUDGET / instance_count + 1, SAMPLES_PER_INSTANCE);
    const size_t most = per_instance * instance_count;
    Samples samples = {0};
    const bool ok = ALLOCATE(samples.positions, most, err) &&
                    ALLOCATE(samples.weights, most, err) && ALLOCATE(samples.ranks, most, err);
    if (ok) {
        take_samples(scene, per_instance, &samples);
        float centre[3];
        for (int axis = 0; axis < 3; axis++)
            centre[axis] = median_along(&samples, axis);
        density->centre = vec3_load(centre);
        const float radius = radius_quantile(&samples, density->centre, DETAIL_SHARE);
        const float scene_radius = vec3_length(bounds_size(bounds)) / 2;
        if (radius > 0 && scene_radius > VAST_SCENE * radius)
            density->reach = FULL_DENSITY_REACH * radius;
    }
    free(samples.positions);
    free(samples.weights);
    free(samples.ranks);
    return ok;
}

/* The factor on the density. It halves with each doubling of the distance, so that each such ring
 * of ground costs about the same number of texels. */
static float falloff_at(const Density *density, float distance)
{
    float falloff = 1;
    while (distance * falloff > density->reach && falloff > 0x1p-20f)
        falloff /= 2;
    return falloff;
}

static float triangle_falloff(const Density *density, const Vec3 p[3])
{
    float farthest = 0;
    for (int k = 0; k < 3; k++)
        farthest = max_float(vec3_distance(p[k], density->centre), farthest);
    return falloff_at(density, farthest);
}

/* One factor for the whole instance; or 0 if it is larger than the detail, and needs one for each
 * triangle. */
static float instance_falloff(const Density *density, const Scene *scene, const Instance *instance)
{
    const Bounds bounds = transform_bounds(
        &instance->transform, scene->meshes[instance_source_mesh(scene, instance)].bounds);
    if (vec3_length(bounds_size(bounds)) > density->reach)
        return 0;
    return falloff_at(density, vec3_distance(bounds_centre(bounds), density->centre));
}

/* The instance's texels at a density of 1, after the falloff. */
static double area_after_falloff(const Density *density, const Scene *scene,
                                 const Instance *instance)
{
    const Mesh *mesh = &scene->meshes[instance_source_mesh(scene, instance)];
    const float whole = instance_falloff(density, scene, instance);
    double sum = 0;
    for (size_t t = 0; t < mesh->triangle_count; t++) {
        Vec3 p[3];
        if (!whole)
            world_triangle(scene, instance, t, p);
        const double falloff = whole ? whole : triangle_falloff(density, p);
        const Vec3 n = scaled_triangle_cross(mesh, &instance->transform, t);
        sum +=
            falloff * falloff * sqrt((double)n.x * n.x + (double)n.y * n.y + (double)n.z * n.z) / 2;
    }
    return sum;
}

static bool choose_overall(const Scene *scene, Density *out, Error *err)
{
    const bool automatic = !(scene->bake.texels_per_unit > 0);
    *out = (Density){automatic ? 1 : scene->bake.texels_per_unit, .reach = INFINITY};
    size_t instance_count = 0, triangle_count = 0;
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        const Mesh *mesh = &scene->meshes[instance_source_mesh(scene, instance)];
        if (unwrap_wants_lightmap(scene, instance)) {
            instance_count++;
            triangle_count += mesh->triangle_count;
            bounds = bounds_union(bounds, transform_bounds(&instance->transform, mesh->bounds));
        }
    }
    if (automatic && instance_count && !find_detail(scene, instance_count, bounds, out, err))
        return false;

    double area = 0, scaled_area = 0;
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        const double own =
            unwrap_wants_lightmap(scene, instance) ? area_after_falloff(out, scene, instance) : 0;
        area += own;
        scaled_area += own * instance->lightmap_scale * instance->lightmap_scale;
    }
    if (!isfinite(area))
        return error_set(err, "the static objects are too large to measure; check their scale");
    if (automatic && area > 1e-30) {
        const double budget = BUDGET_OF_ONE_TRIANGLE * sqrt(sqrt(triangle_count));
        out->texels_per_unit = sqrt(min_float(budget, LARGEST_BUDGET) / area);
    }
    const double texels = scaled_area * out->texels_per_unit * out->texels_per_unit;
    if (!(texels <= UNWRAP_TEXEL_LIMIT))
        return error_set(err,
                         "a density of %g needs %.3g lightmap texels, over the limit of %d; lower "
                         "bake.texels_per_unit below %.3g, or the objects' lightmap_scale",
                         out->texels_per_unit, texels, UNWRAP_TEXEL_LIMIT,
                         sqrt(UNWRAP_TEXEL_LIMIT / scaled_area));
    return true;
}

/* A density that the user has set is not raised. */
static bool survey_props(const Scene *scene, PropGrid *grid, bool *has_tiny_props, Error *err)
{
    *grid = (PropGrid){0};
    *has_tiny_props = false;
    return scene->bake.texels_per_unit > 0 || prop_grid_survey(scene, grid, has_tiny_props, err);
}

static bool build_prop_grid(const Scene *scene, Density *density, Error *err)
{
    const Density even = {.reach = INFINITY};
    double area = 0, after_falloff = 0;
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        if (unwrap_wants_lightmap(scene, instance) &&
            prop_grid_is_ground(&density->props, scene, instance)) {
            area += area_after_falloff(&even, scene, instance);
            after_falloff += area_after_falloff(density, scene, instance);
        }
    }
    return !(area > 0) ||
           prop_grid_build(&density->props, scene,
                           density->texels_per_unit * sqrt(after_falloff / area), PROP_BUDGET, err);
}

bool density_choose(const Scene *scene, Density *out, Error *err)
{
    bool has_tiny_props;
    return choose_overall(scene, out, err) &&
           survey_props(scene, &out->props, &has_tiny_props, err) &&
           (!has_tiny_props || build_prop_grid(scene, out, err));
}

bool density_find_props(const Scene *scene, PropGrid *out, Error *err)
{
    bool has_tiny_props;
    Density density = {0};
    if (!survey_props(scene, out, &has_tiny_props, err))
        return false;
    /* The bake reports a scene that is too large. Other commands have no need to. */
    if (!has_tiny_props || !choose_overall(scene, &density, &(Error){0}))
        return true;
    density.props = *out;
    const bool ok = build_prop_grid(scene, &density, err);
    *out = density.props;
    return ok;
}

bool density_of_instance(const Density *density, const Scene *scene, const Instance *instance,
                         float *uniform, float **triangle_scales, Error *err)
{
    const Mesh *mesh = &scene->meshes[instance->mesh];
    const float whole = instance_falloff(density, scene, instance), full = density->texels_per_unit;
    const float least = prop_grid_prop_density(&density->props, scene, instance) / full;
    const bool varies = prop_grid_varies(&density->props, scene, instance);
    *uniform = full * instance->lightmap_scale;
    *triangle_scales = NULL;
    if (whole && !varies) {
        *uniform *= max_float(whole, least);
        return true;
    }
    if (!ALLOCATE(*triangle_scales, mesh->triangle_count, err))
        return false;
    for (size_t t = 0; t < mesh->triangle_count; t++) {
        Vec3 p[3];
        world_triangle(scene, instance, mesh->source.triangles ? mesh->source.triangles[t] : t, p);
        const float falloff = whole ? whole : triangle_falloff(density, p);
        for (int k = 0; k < 3; k++)
            p[k] = transform_point(&instance->transform, mesh->positions[mesh->indices[3 * t + k]]);
        (*triangle_scales)[t] = max_float(
            falloff, varies ? prop_grid_triangle_density(&density->props, p) / full : least);
    }
    return true;
}
