#include "unwrap/unwrap.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "unwrap/atlas.h"
#include "unwrap/density.h"
#include "unwrap/scale.h"

/* Instances share a layout while their squared lengths agree this well: a tenth in length. */
#define SHARING_TOLERANCE 0.2

enum { SMALLEST_ATLAS_LIMIT = 4, LARGEST_ATLAS_LIMIT = 16384, MOST_WARNINGS = 8 };

typedef struct {
    uint32_t instance; /* the first that uses the draft */
    uint32_t earlier;  /* the draft before it of the same mesh, or NO_INDEX */
} DraftUse;

typedef struct {
    const Scene *scene;
    uint32_t limit;
    LayoutDraft *drafts;
    DraftUse *uses;
    size_t count;
} Plan;

bool unwrap_wants_lightmap(const Scene *scene, const Instance *instance)
{
    const Mesh *mesh = &scene->meshes[instance->mesh];
    if (!instance->is_static || instance->probe_lit || instance->lightmap >= 0 ||
        !(instance->lightmap_scale > 0) || mesh->triangle_count == 0)
        return false;
    /* The middle of its three sizes: small for a pebble or a pole, but not for a wall. */
    const Vec3 size = bounds_size(mesh->bounds);
    const float x = size.x * vec3_length(instance->transform.x);
    const float y = size.y * vec3_length(instance->transform.y);
    const float z = size.z * vec3_length(instance->transform.z);
    return !(clamp_float(x, min_float(y, z), max_float(y, z)) < scene->bake.probe_lit_below);
}

/* Finds a draft that the instance can share, or adds one. `latest` is the last of its mesh. */
static bool plan_instance(Plan *plan, const Density *density, uint32_t index, uint32_t *latest,
                          Placement *placement, Error *err)
{
    const Instance *instance = &plan->scene->instances[index];
    LayoutDraft draft = {.mesh = &plan->scene->meshes[instance->mesh]};
    float scale;
    if (!density_of_instance(density, plan->scene, instance, &scale, &draft.grades, err))
        return false;
    draft.to_texels = scale_axes(&instance->transform, scale);
    for (uint32_t i = *latest; !draft.grades && i != NO_INDEX; i = plan->uses[i].earlier) {
        if (!plan->drafts[i].grades &&
            scales_agree(&plan->drafts[i].to_texels, &draft.to_texels, SHARING_TOLERANCE)) {
            plan->drafts[i].one_piece = true;
            placement->layout = i;
            return true;
        }
    }
    plan->drafts[plan->count] = draft;
    plan->uses[plan->count] = (DraftUse){index, *latest};
    placement->layout = *latest = plan->count++;
    return true;
}

static bool plan_drafts(Plan *plan, const Density *density, Unwrap *unwrap, Error *err)
{
    const Scene *scene = plan->scene;
    uint32_t *latest = NULL;
    bool ok = ALLOCATE(plan->drafts, scene->instance_count, err) &&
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

static bool build_draft(void *context, size_t index, Error *err)
{
    const Plan *plan = context;
    LayoutDraft *draft = &plan->drafts[index];
    return layout_draft_build(draft, plan->limit, err) ||
           error_context(err, "unwrapping mesh \"%s\"", name_or_blank(draft->mesh->name));
}

static void warn(const Plan *plan, const Observer *observer)
{
    size_t fault_count = 0;
    for (size_t i = 0; i < plan->count; i++) {
        const LayoutDraft *draft = &plan->drafts[i];
        const uint32_t earlier = plan->uses[i].earlier;
        if (draft->own_uv_fault && (earlier == NO_INDEX || !plan->drafts[earlier].own_uv_fault) &&
            fault_count++ < MOST_WARNINGS)
            observer_warn(observer,
                          "mesh \"%s\": its lightmap UVs (TEXCOORD_1) %s; generating new ones",
                          name_or_blank(draft->mesh->name), draft->own_uv_fault);
        if (draft->reduction < 1)
            observer_warn(observer,
                          "object \"%s\" is too large for an atlas of side %u "
                          "(bake.max_atlas_size), so it gets %.3g%% of its texel density",
                          name_or_blank(plan->scene->instances[plan->uses[i].instance].name),
                          plan->limit, 100 * draft->reduction);
    }
    if (fault_count > MOST_WARNINGS)
        observer_warn(observer, "%zu more meshes have unusable lightmap UVs and get new ones",
                      fault_count - MOST_WARNINGS);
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
        const LayoutDraft *draft = &plan->drafts[unwrap->placements[i].layout];
        stats.chart_count += draft->charts.count;
        texel_count += draft->texel_count;
        flat_area += draft->flat_area;
        area += draft->area;
        stretch += draft->stretch * draft->area;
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
    const bool ok = density_choose(scene, &density, err) &&
                    plan_drafts(&plan, &density, out, err) &&
                    parallel_for(plan.count, build_draft, &plan, err) &&
                    atlas_arrange(plan.drafts, limit, out, err);
    if (ok) {
        warn(&plan, observer);
        out->stats = sum_up(&plan, out, density.texels_per_unit);
    } else {
        unwrap_free(out);
    }
    for (size_t i = 0; i < plan.count; i++)
        layout_draft_free(&plan.drafts[i]);
    free(plan.drafts);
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
