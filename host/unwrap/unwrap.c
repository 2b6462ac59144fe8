#include "unwrap/unwrap.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "unwrap/atlas.h"
#include "unwrap/density.h"
#include "unwrap/scale.h"

/* Instances share a layout if their squared scales agree within this, which is a tenth in length:
 * too little to see as a change of texel density. */
#define SHARING_TOLERANCE 0.2

enum { SMALLEST_ATLAS_LIMIT = 4, LARGEST_ATLAS_LIMIT = 16384, MOST_WARNINGS = 8 };

typedef struct {
    uint32_t instance; /* the first that uses the layout */
    uint32_t earlier;  /* the previous layout of the same mesh, or NO_INDEX */
    uint32_t count;    /* of instances */
} LayoutUse;

typedef struct {
    const Scene *scene;
    uint32_t limit;
    PendingLayout *layouts;
    LayoutUse *uses;
    size_t count;
} Plan;

bool unwrap_wants_lightmap(const Scene *scene, const Instance *instance)
{
    const Mesh *mesh = &scene->meshes[instance->mesh];
    if (!instance->is_static || instance->probe_lit || instance->lightmap >= 0 ||
        !(instance->lightmap_scale > 0) || mesh->triangle_count == 0)
        return false;
    /* The median of its three extents is small for a pebble or a pole, but not for a wall. */
    const Vec3 size = bounds_size(mesh->bounds);
    const float x = size.x * vec3_length(instance->transform.x);
    const float y = size.y * vec3_length(instance->transform.y);
    const float z = size.z * vec3_length(instance->transform.z);
    return !(clamp_float(x, min_float(y, z), max_float(y, z)) < scene->bake.probe_lit_below);
}

/* Kept UVs have one scale. Takes the root mean square, which costs as many texels. */
static void even_out_density(PendingLayout *pending, const Instance *instance, float *scale)
{
    double area = 0, scaled = 0;
    for (size_t t = 0; pending->triangle_scales && t < pending->mesh->triangle_count; t++) {
        const double own =
            vec3_length(scaled_triangle_cross(pending->mesh, &instance->transform, t));
        area += own;
        scaled += own * pending->triangle_scales[t] * pending->triangle_scales[t];
    }
    *scale *= area > 0 ? sqrt(scaled / area) : 1;
    free(pending->triangle_scales);
    pending->triangle_scales = NULL;
}

/* Finds a layout that the instance can share, or adds one. `latest` heads its mesh's list. */
static bool plan_instance(Plan *plan, const Density *density, uint32_t index, uint32_t *latest,
                          Placement *placement, Error *err)
{
    const Instance *instance = &plan->scene->instances[index];
    PendingLayout pending = {.mesh = &plan->scene->meshes[instance->mesh],
                             .choice = instance->lightmap_uvs,
                             .margin = unwrap_margin(&plan->scene->bake)};
    float scale;
    if (!density_of_instance(density, plan->scene, instance, &scale, &pending.triangle_scales, err))
        return false;
    if (pending.choice == LIGHTMAP_UVS_KEEP && pending.mesh->uvs[1])
        even_out_density(&pending, instance, &scale);
    pending.to_texels = scale_axes(&instance->transform, scale);
    for (uint32_t i = *latest; !pending.triangle_scales && i != NO_INDEX;
         i = plan->uses[i].earlier) {
        if (!plan->layouts[i].triangle_scales && plan->layouts[i].choice == pending.choice &&
            scales_agree(&plan->layouts[i].to_texels, &pending.to_texels, SHARING_TOLERANCE)) {
            plan->layouts[i].one_piece = true;
            plan->uses[i].count++;
            placement->layout = i;
            return true;
        }
    }
    plan->layouts[plan->count] = pending;
    plan->uses[plan->count] = (LayoutUse){index, *latest, 1};
    placement->layout = *latest = plan->count++;
    return true;
}

static bool plan_layouts(Plan *plan, const Density *density, Unwrap *unwrap, Error *err)
{
    const Scene *scene = plan->scene;
    uint32_t *latest = NULL;
    bool ok = ALLOCATE(plan->layouts, scene->instance_count, err) &&
              ALLOCATE(plan->uses, scene->instance_count, err) &&
              ALLOCATE(unwrap->placements, scene->instance_count, err) &&
              ALLOCATE(latest, scene->mesh_count, err);
    for (size_t i = 0; ok && i < scene->mesh_count; i++)
        latest[i] = NO_INDEX;
    for (uint32_t i = 0; ok && i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        Placement *placement = &unwrap->placements[unwrap->placement_count++];
        placement->layout = -1;
        if (unwrap_wants_lightmap(scene, instance))
            ok = plan_instance(plan, density, i, &latest[instance->mesh], placement, err);
    }
    free(latest);
    if (!ok || !ALLOCATE(unwrap->layouts, plan->count, err))
        return false;
    unwrap->layout_count = plan->count;
    for (size_t i = 0; i < plan->count; i++)
        unwrap->layouts[i].mesh = scene->instances[plan->uses[i].instance].mesh;
    return true;
}

static const char *name_or_blank(const char *name) { return name ? name : ""; }

static bool chart_layout(void *context, size_t index, Error *err)
{
    const Plan *plan = context;
    PendingLayout *pending = &plan->layouts[index];
    return pending_layout_chart(pending, plan->limit, err) ||
           error_context(err, "unwrapping mesh \"%s\"", name_or_blank(pending->mesh->name));
}

static bool share_out_texels(Plan *plan, Error *err)
{
    LayoutNeeds *needs;
    if (!ALLOCATE(needs, plan->count, err))
        return false;
    for (size_t i = 0; i < plan->count; i++)
        if (plan->layouts[i].needs)
            needs[i] = (LayoutNeeds){plan->layouts[i].needs, plan->layouts[i].charts.count,
                                     plan->uses[i].count};
    const Supply supply = emphasis_supply(needs, plan->count);
    for (size_t i = 0; i < plan->count; i++)
        plan->layouts[i].supply = supply;
    free(needs);
    return true;
}

static bool build_layout(void *context, size_t index, Error *err)
{
    const Plan *plan = context;
    PendingLayout *pending = &plan->layouts[index];
    return pending_layout_build(pending, plan->limit, err) ||
           error_context(err, "unwrapping mesh \"%s\"", name_or_blank(pending->mesh->name));
}

static void warn(const Plan *plan, const Observer *observer)
{
    size_t fault_count = 0;
    for (size_t i = 0; i < plan->count; i++) {
        const PendingLayout *pending = &plan->layouts[i];
        const uint32_t earlier = plan->uses[i].earlier;
        if (pending->authored_uv_fault &&
            (earlier == NO_INDEX || !plan->layouts[earlier].authored_uv_fault) &&
            fault_count++ < MOST_WARNINGS)
            observer_warn(observer, "mesh \"%s\": its lightmap UVs (TEXCOORD_1) %s; %s",
                          name_or_blank(pending->mesh->name), pending->authored_uv_fault,
                          pending->keeps_authored_uvs ? "keeping them, so light may bleed"
                                                      : "generating new ones");
        if (pending->choice == LIGHTMAP_UVS_KEEP && !pending->mesh->uvs[1] && earlier == NO_INDEX &&
            fault_count++ < MOST_WARNINGS)
            observer_warn(
                observer,
                "mesh \"%s\" has no lightmap UVs (TEXCOORD_1) to keep; generating new ones",
                name_or_blank(pending->mesh->name));
        if (pending->reduction < 1)
            observer_warn(observer,
                          "object \"%s\" is too large for an atlas of side %u "
                          "(bake.max_atlas_size), so it gets %.3g%% of its texel density",
                          name_or_blank(plan->scene->instances[plan->uses[i].instance].name),
                          plan->limit, 100 * pending->reduction);
    }
    if (fault_count > MOST_WARNINGS)
        observer_warn(observer, "%zu more meshes have faulty lightmap UVs",
                      fault_count - MOST_WARNINGS);
}

static void warn_of_lost_shadows(const PropGrid *props, const Observer *observer)
{
    if (props->is_too_costly)
        observer_warn(observer,
                      "the automatic texel density is too low to show the baked shadows of %zu "
                      "objects about %.2g wide in a scene of size %.0f; use mixed lights with "
                      "lighting.mode distance_shadowmask, which draws near shadows in each frame, "
                      "or set bake.texels_per_unit to %.2g and bake a smaller area",
                      props->prop_count, props->prop_width, props->scene_size,
                      4 / props->prop_width);
}

static UnwrapStats sum_up(const Plan *plan, const Unwrap *unwrap, float texels_per_unit)
{
    UnwrapStats stats = {texels_per_unit, .stretch = 1};
    double atlas_area = 0, texel_count = 0, flat_area = 0, area = 0, stretch = 0;
    for (size_t i = 0; i < unwrap->atlas_count; i++)
        atlas_area += (double)unwrap->atlases[i].width * unwrap->atlases[i].height;
    for (size_t i = 0; i < unwrap->placement_count; i++) {
        if (unwrap->placements[i].layout < 0)
            continue;
        const PendingLayout *pending = &plan->layouts[unwrap->placements[i].layout];
        stats.chart_count += pending->charts.count;
        texel_count += pending->texel_count - pending->margin_texel_count;
        flat_area += pending->flat_area;
        area += pending->area;
        stretch += pending->stretch * pending->area;
    }
    if (atlas_area > 0) {
        stats.occupancy = texel_count / atlas_area;
        stats.coverage = flat_area / atlas_area;
    }
    if (area > 0)
        stats.stretch = stretch / area;
    return stats;
}

bool unwrap_scene(const Scene *scene, const Observer *observer, Unwrap *out, Error *err)
{
    const uint32_t limit =
        min_size(max_size(scene->bake.max_atlas_size, SMALLEST_ATLAS_LIMIT), LARGEST_ATLAS_LIMIT);
    Plan plan = {scene, .limit = limit};
    Density density;
    *out = (Unwrap){0};
    const bool ok =
        density_choose(scene, &density, err) && plan_layouts(&plan, &density, out, err) &&
        parallel_for(plan.count, chart_layout, &plan, err) && share_out_texels(&plan, err) &&
        parallel_for(plan.count, build_layout, &plan, err) &&
        atlas_arrange(plan.layouts, limit, out, err);
    if (ok) {
        warn(&plan, observer);
        warn_of_lost_shadows(&density.props, observer);
        out->stats = sum_up(&plan, out, density.texels_per_unit);
    } else {
        unwrap_free(out);
    }
    for (size_t i = 0; i < plan.count; i++)
        pending_layout_free(&plan.layouts[i]);
    prop_grid_free(&density.props);
    free(plan.layouts);
    free(plan.uses);
    return ok;
}

void unwrap_free(Unwrap *unwrap)
{
    for (size_t i = 0; i < unwrap->layout_count; i++) {
        free(unwrap->layouts[i].corners);
        free(unwrap->layouts[i].charts);
    }
    free(unwrap->layouts);
    free(unwrap->placements);
    free(unwrap->atlases);
    *unwrap = (Unwrap){0};
}
