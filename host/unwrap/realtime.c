#include "unwrap/realtime.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "unwrap/authored.h"
#include "unwrap/repack.h"
#include "unwrap/scale.h"
#include "unwrap/segment.h"

/* Indirect light is smooth, so the automatic density is this share of the baked lightmap's. It is
 * lowered further to keep within a budget of texels, which bounds the cost of relighting a
 * frame. */
#define AUTOMATIC_SHARE 0.5
#define AUTOMATIC_BUDGET 32000.0
/* Instances share a layout only at equal scales. This allows for the rounding of a rotation. */
#define SHARING_TOLERANCE 1e-4

enum { MOST_WARNINGS = 8 };

/* An instance's size in the world and in its own lightmap. */
typedef struct {
    double area, texels;
} Measure;

/* What is needed to build one layout. */
typedef struct {
    uint32_t instance; /* the first that uses it */
    uint32_t earlier;  /* the previous layout of the same mesh, or NO_INDEX */
    Transform to_texels;
    float share;       /* of the baked density */
    const char *fault; /* why TEXCOORD_2 was not used, or NULL */
} LayoutPlan;

typedef struct {
    const Scene *scene;
    const Unwrap *baked;
    Measure *measures;   /* per instance; zero without a lightmap */
    LayoutPlan *layouts; /* per layout */
    AtlasSize *sizes;    /* per layout */
    Unwrap *out;
} Plan;

/* A corner's position in texels of the instance's baked or imported lightmap, up to an offset. */
static Vec2 baked_corner(const Plan *plan, size_t index, size_t corner)
{
    const Instance *instance = &plan->scene->instances[index];
    if (instance->lightmap >= 0) {
        const Mesh *mesh = &plan->scene->meshes[instance->mesh];
        const Lightmap *map = &plan->scene->lightmaps[instance->lightmap];
        const Vec2 uv = mesh->uvs[1] ? mesh->uvs[1][mesh->indices[corner]] : (Vec2){0};
        const Vec4 scale = instance->lightmap_scale_offset;
        return (Vec2){uv.x * scale.x * map->width, uv.y * scale.y * map->height};
    }
    const Placement *placement = &plan->baked->placements[index];
    const AtlasSize size = plan->baked->atlases[placement->atlas];
    const Vec2 uv = plan->baked->layouts[placement->layout].corners[corner];
    return (Vec2){uv.x * placement->scale_offset.x * size.width,
                  uv.y * placement->scale_offset.y * size.height};
}

static Measure measure_instance(const Plan *plan, size_t index)
{
    const Instance *instance = &plan->scene->instances[index];
    const Mesh *mesh = &plan->scene->meshes[instance->mesh];
    Measure sum = {0};
    if (instance->lightmap < 0 && plan->baked->placements[index].layout < 0)
        return sum;
    for (size_t c = 0; c < 3 * mesh->triangle_count; c += 3) {
        const Vec3 cross = scaled_triangle_cross(mesh, &instance->transform, c / 3);
        const Vec2 corners[] = {baked_corner(plan, index, c), baked_corner(plan, index, c + 1),
                                baked_corner(plan, index, c + 2)};
        sum.area += vec3_dot(cross, vec3_normalize(cross)) / 2;
        sum.texels += fabs(uv_signed_area(corners));
    }
    sum.texels = fmin(fmax(sum.texels, 1), UNWRAP_TEXEL_LIMIT);
    return sum.area > 0 ? sum : (Measure){0};
}

static bool can_share(const Plan *plan, const LayoutPlan *first, const LayoutPlan *second)
{
    const Instance *instances = plan->scene->instances;
    return instances[first->instance].merges_realtime_charts ==
               instances[second->instance].merges_realtime_charts &&
           scales_agree(&first->to_texels, &second->to_texels, SHARING_TOLERANCE);
}

static double density_of(const Plan *plan, size_t index, double baked_texels)
{
    const float asked = plan->scene->bake.realtime_texels_per_unit;
    const Measure own = plan->measures[index];
    return asked > 0 ? (double)asked * plan->scene->instances[index].lightmap_scale
                     : sqrt(own.texels / own.area) *
                           fmin(AUTOMATIC_SHARE, sqrt(AUTOMATIC_BUDGET / baked_texels));
}

/* Finds a layout that the instance can share, or adds one. `latest` heads its mesh's list. */
static void plan_layout(Plan *plan, uint32_t index, float density, uint32_t *latest)
{
    const Measure own = plan->measures[index];
    const LayoutPlan planned = {
        index, *latest, .to_texels = scale_axes(&plan->scene->instances[index].transform, density),
        .share = (float)(density / sqrt(own.texels / own.area))};
    uint32_t found = *latest;
    while (found != NO_INDEX && !can_share(plan, &plan->layouts[found], &planned))
        found = plan->layouts[found].earlier;
    if (found == NO_INDEX) {
        found = *latest = (uint32_t)plan->out->layout_count++;
        plan->layouts[found] = planned;
        plan->out->layouts[found].mesh = plan->scene->instances[index].mesh;
    }
    plan->out->placements[index].layout = (int32_t)found;
}

static bool plan_layouts(Plan *plan, Error *err)
{
    const Scene *scene = plan->scene;
    uint32_t *latest;
    if (!ALLOCATE(latest, scene->mesh_count, err))
        return false;
    for (size_t i = 0; i < scene->mesh_count; i++)
        latest[i] = NO_INDEX;
    double baked_texels = 0, texels = 0, log_density = 0;
    for (size_t i = 0; i < scene->instance_count; i++) {
        plan->measures[i] = measure_instance(plan, i);
        baked_texels += plan->measures[i].texels;
    }
    for (uint32_t i = 0; i < scene->instance_count; i++) {
        plan->out->placements[i].layout = -1;
        if (plan->measures[i].area == 0)
            continue;
        const double density = density_of(plan, i, baked_texels);
        const double own = plan->measures[i].area * density * density;
        texels += own;
        log_density += own * log(density);
        plan_layout(plan, i, (float)density, &latest[scene->instances[i].mesh]);
    }
    free(latest);
    plan->out->stats.texels_per_unit = texels > 0 ? (float)exp(log_density / texels) : 0;
    return texels <= REALTIME_TEXEL_LIMIT ||
           error_set(err,
                     "the realtime lightmap would need %.3g texels, over the limit of %d; lower "
                     "bake.realtime_texels_per_unit",
                     texels, REALTIME_TEXEL_LIMIT);
}

static bool take_baked_charts(const Plan *plan, const LayoutPlan *planned, Charts *charts,
                              Error *err)
{
    const UvLayout *layout =
        &plan->baked->layouts[plan->baked->placements[planned->instance].layout];
    if (!ALLOCATE(charts->corners, 3 * (size_t)layout->triangle_count, err) ||
        !ALLOCATE(charts->of_triangle, layout->triangle_count, err))
        return false;
    for (size_t c = 0; c < 3 * (size_t)layout->triangle_count; c++) {
        const Vec2 p = baked_corner(plan, planned->instance, c);
        const uint32_t chart = layout->charts[c / 3];
        charts->corners[c] = (Vec2){p.x * planned->share, p.y * planned->share};
        charts->of_triangle[c / 3] = chart < layout->chart_count ? chart : NO_INDEX;
    }
    return charts_renumber(charts, layout->triangle_count, err);
}

/* Leaves the charts empty if the UVs are absent or unfit for a lightmap. */
static bool take_authored_charts(const Surface *surface, const Vec2 *uvs, Charts *charts,
                                 const char **fault, Error *err)
{
    if (!uvs || surface->area == 0)
        return true;
    Groups members = {0};
    const bool ok = authored_charts(surface, uvs, false, charts, fault, err) &&
                    (*fault || groups_build(charts->of_triangle, surface->triangle_count,
                                            charts->count, &members, err));
    for (size_t i = 0; ok && i < members.count; i++)
        authored_equalise(surface, select_group(charts->corners, &members, i));
    groups_free(&members);
    if (*fault)
        charts_free(charts);
    return ok;
}

/* Segments again with all shading normals made equal, so that hard edges no longer split charts.
 * Keeps the result if it has fewer charts. */
static bool merge_charts(Surface surface, Charts *charts, Error *err)
{
    Mesh mesh = *surface.mesh;
    surface.mesh = &mesh;
    surface.normal_transform = transform_identity();
    if (!ALLOCATE(mesh.normals, mesh.vertex_count, err))
        return false;
    for (size_t i = 0; i < mesh.vertex_count; i++)
        mesh.normals[i] = (Vec3){0, 1, 0};
    Charts merged = {0};
    const bool ok = segment_surface(&surface, &merged, err);
    if (ok && merged.count < charts->count) {
        charts_free(charts);
        *charts = merged;
    } else {
        charts_free(&merged);
    }
    free(mesh.normals);
    return ok;
}

static bool build_layout(void *context, size_t index, Error *err)
{
    const Plan *plan = context;
    LayoutPlan *planned = &plan->layouts[index];
    const Instance *instance = &plan->scene->instances[planned->instance];
    const Mesh *mesh = &plan->scene->meshes[instance->mesh];
    const bool is_imported = instance->lightmap >= 0;
    const bool needs_surface = mesh->uvs[2] || is_imported || instance->merges_realtime_charts;
    Surface surface = {0};
    Charts charts = {0};
    bool ok = (!needs_surface || surface_build(mesh, &planned->to_texels, NULL, &surface, err)) &&
              take_authored_charts(&surface, mesh->uvs[2], &charts, &planned->fault, err);
    if (ok && !charts.corners)
        ok = is_imported
                 ? take_authored_charts(&surface, mesh->uvs[1], &charts, &(const char *){NULL}, err)
                 : take_baked_charts(plan, planned, &charts, err);
    ok = ok && (charts.corners || segment_surface(&surface, &charts, err)) &&
         (!instance->merges_realtime_charts || merge_charts(surface, &charts, err)) &&
         repack_charts(&charts, mesh->triangle_count, &plan->out->layouts[index],
                       &plan->sizes[index], err);
    charts_free(&charts);
    surface_free(&surface);
    return ok;
}

static bool place_instances(const Plan *plan, Error *err)
{
    Unwrap *out = plan->out;
    AtlasSize *sizes = NULL;
    Vec2 *places = NULL;
    size_t count = 0;
    bool ok = ALLOCATE(sizes, out->placement_count, err) &&
              ALLOCATE(places, out->placement_count, err) && ALLOCATE(out->atlases, 1, err);
    for (size_t i = 0; ok && i < out->placement_count; i++)
        if (out->placements[i].layout >= 0)
            sizes[count++] = plan->sizes[out->placements[i].layout];
    ok = ok && repack_rectangles(sizes, count, places, out->atlases, err);
    out->atlas_count = count > 0;
    for (size_t i = 0, next = 0; ok && i < out->placement_count; i++) {
        Placement *placement = &out->placements[i];
        if (placement->layout < 0)
            continue;
        const float width = out->atlases->width, height = out->atlases->height;
        placement->scale_offset = (Vec4){sizes[next].width / width, sizes[next].height / height,
                                         places[next].x / width, places[next].y / height};
        out->stats.chart_count += out->layouts[placement->layout].chart_count;
        next++;
    }
    free(sizes);
    free(places);
    return ok;
}

static void warn(const Plan *plan, const Observer *observer)
{
    size_t count = 0;
    for (size_t i = 0; i < plan->out->layout_count; i++) {
        const LayoutPlan *planned = &plan->layouts[i];
        const char *name = plan->scene->meshes[plan->out->layouts[i].mesh].name;
        if (planned->fault && planned->earlier == NO_INDEX && count++ < MOST_WARNINGS)
            observer_warn(observer,
                          "mesh \"%s\": its realtime GI UVs (TEXCOORD_2) %s; using the baked set",
                          name ? name : "", planned->fault);
    }
    if (count > MOST_WARNINGS)
        observer_warn(observer, "%zu more meshes have unusable realtime GI UVs",
                      count - MOST_WARNINGS);
}

bool unwrap_realtime(const Scene *scene, const Unwrap *baked, const Observer *observer, Unwrap *out,
                     Error *err)
{
    const size_t count = scene->instance_count;
    *out = (Unwrap){.placement_count = count};
    Plan plan = {scene, baked, .out = out};
    const bool ok = ALLOCATE(plan.measures, count, err) && ALLOCATE(plan.layouts, count, err) &&
                    ALLOCATE(plan.sizes, count, err) && ALLOCATE(out->layouts, count, err) &&
                    ALLOCATE(out->placements, count, err) && plan_layouts(&plan, err) &&
                    parallel_for(out->layout_count, build_layout, &plan, err) &&
                    place_instances(&plan, err);
    if (ok)
        warn(&plan, observer);
    else
        unwrap_free(out);
    free(plan.measures);
    free(plan.layouts);
    free(plan.sizes);
    return ok;
}
