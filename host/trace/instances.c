#include "trace/instances.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "trace/triangles.h"

#include <float.h>

enum { INSTANCES_PER_JOB = 64 };

/* The least scale of an axis, beside the largest. A ray cannot enter a space that is quite flat. */
#define THINNEST 0x1p-16f

static void convert_mesh(const TraceDesc *desc, InstancedMesh *mesh, TraceGeometry *geometry)
{
    const TraceInstance in_place = {.mesh = mesh->mesh,
                                    .material = -1,
                                    .transform = transform_identity(),
                                    .casts_shadows = true};
    triangles_convert(desc, &in_place, 0, mesh->triangle_count, geometry, mesh->first_triangle);
    for (uint32_t i = mesh->first_triangle; i < mesh->first_triangle + mesh->triangle_count; i++) {
        geometry->shapes[i].reference |= i;
        mesh->emits |= (geometry->shapes[i].reference & TRIANGLE_EMITS) != 0;
    }
}

Transform instance_transform(const GpuTraceInstance *instance)
{
    return (Transform){vec3_load(instance->axes[0]), vec3_load(instance->axes[1]),
                       vec3_load(instance->axes[2]), vec3_load(instance->origin)};
}

/* An instance that is squeezed to a line or a point gets an inverse of zeros, and no ray hits it.
 */
static void set_transform(const Transform *transform, GpuTraceInstance *instance)
{
    Vec3 axes[] = {transform->x, transform->y, transform->z};
    const float largest =
        vec3_largest((Vec3){vec3_length(axes[0]), vec3_length(axes[1]), vec3_length(axes[2])});
    Vec3 unit[3]; /* over the largest scale, so that no product leaves the range of floats */
    for (int i = 0; i < 3; i++)
        unit[i] = vec3_scale(axes[i], 1.0f / largest);
    for (int i = 0; i < 3; i++)
        if (vec3_length(unit[i]) < THINNEST) {
            const Vec3 normal = vec3_normalize(vec3_cross(unit[(i + 1) % 3], unit[(i + 2) % 3]));
            unit[i] = vec3_scale(normal, vec3_dot(normal, unit[i]) < 0.0f ? -THINNEST : THINNEST);
            axes[i] = vec3_scale(unit[i], largest);
        }
    const float inverse = 1.0f / (vec3_dot(vec3_cross(unit[0], unit[1]), unit[2]) * largest);
    for (int i = 0; i < 3; i++) {
        const Vec3 row = vec3_scale(vec3_cross(unit[(i + 1) % 3], unit[(i + 2) % 3]), inverse);
        vec3_store(isfinite(inverse) ? row : (Vec3){0}, instance->to_object[i]);
        vec3_store(axes[i], instance->axes[i]);
    }
    vec3_store(transform->origin, instance->origin);
    instance->largest_scale = largest;
}

/* Of the vertices themselves: the box of a turned box can have five times the volume. */
static Bounds placed_bounds(const Mesh *mesh, const GpuTraceInstance *instance)
{
    const Transform transform = instance_transform(instance);
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < mesh->vertex_count; i++)
        bounds = bounds_add(bounds, transform_direction(&transform, mesh->positions[i]));
    /* Room for the rounding on a ray's way into the instance. */
    const Vec3 pad = vec3_splat(8.0f * FLT_EPSILON *
                                vec3_largest(vec3_max(vec3_abs(bounds.min), vec3_abs(bounds.max))));
    return (Bounds){vec3_add(vec3_sub(bounds.min, pad), transform.origin),
                    vec3_add(vec3_add(bounds.max, pad), transform.origin)};
}

typedef struct {
    const TraceDesc *desc;
    TraceGeometry *geometry;
    bool all; /* else those that move or deform */
} Placing;

static bool place_range(void *context, size_t job, Error *err)
{
    (void)err;
    const Placing *p = context;
    const size_t end = min_size(1 + (job + 1) * INSTANCES_PER_JOB, p->geometry->instance_count);
    for (size_t i = 1 + job * INSTANCES_PER_JOB; i < end; i++) {
        const TraceInstance *described = &p->desc->instances[p->geometry->sources[i].described];
        if (!p->all && !described->moves && !described->deforms)
            continue;
        set_transform(&described->transform, &p->geometry->instances[i]);
        p->geometry->bounds[i] =
            placed_bounds(&p->desc->meshes[described->mesh], &p->geometry->instances[i]);
    }
    return true;
}

static bool place_instances(const TraceDesc *desc, TraceGeometry *geometry, bool all, Error *err)
{
    return parallel_for(divide_up(geometry->instance_count - 1, INSTANCES_PER_JOB), place_range,
                        &(Placing){desc, geometry, all}, err);
}

bool trace_geometry_move(const TraceDesc *desc, TraceGeometry *geometry, Error *err)
{
    for (size_t i = 0; i < geometry->mesh_count; i++)
        if (geometry->meshes[i].deforms)
            convert_mesh(desc, &geometry->meshes[i], geometry);
    return place_instances(desc, geometry, false, err);
}

/* An instanced mesh's triangles in one lightmap layout. */
typedef struct {
    const UvLayout *layout;
    uint32_t first_lightmap_triangle;
    uint32_t earlier; /* the one before it of the same mesh; they count from 1 */
    float scale;      /* of the instance whose texel sizes it holds */
} StoredLayout;

typedef struct {
    const TraceDesc *desc;
    TraceGeometry *geometry;
    struct {
        uint32_t number, last_layout; /* both from 1, and 0 for none yet */
    } * by_mesh;
    StoredLayout *layouts;
    size_t layout_count, lightmap_capacity, next_chart;
} Builder;

static float mean_scale(const Transform *t)
{
    return (vec3_length(t->x) + vec3_length(t->y) + vec3_length(t->z)) / 3.0f;
}

static Vec2 layout_size(const TraceLightmap *lightmap)
{
    return (Vec2){lightmap->scale_offset.x * lightmap->atlas.width,
                  lightmap->scale_offset.y * lightmap->atlas.height};
}

/* In the layout's own coordinates, from 0 to 1, but with the texel sizes of this instance. */
static bool store_layout(Builder *b, const TraceInstance *described, const InstancedMesh *mesh,
                         Error *err)
{
    TraceGeometry *g = b->geometry;
    const UvLayout *layout = described->lightmap.layout;
    if (!RESERVE(g->lightmap_triangles, b->lightmap_capacity,
                 g->lightmap_triangle_count + mesh->triangle_count, err))
        return false;
    GpuLightmapTriangle *stored = g->lightmap_triangles + g->lightmap_triangle_count;
    const GpuTriangle *triangles = g->triangles + mesh->first_triangle;
    const TraceInstance whole = {.transform = transform_identity(),
                                 .lightmap = {layout, {1, 1, 0, 0}, .atlas = {1, 1}}};
    for (size_t i = 0; i < mesh->triangle_count; i++)
        stored[i] = triangle_area(&triangles[i]) > 0.0f ? lightmap_triangle_of(&whole, i, 1)
                                                        : (GpuLightmapTriangle){0};
    g->lightmap_triangle_count += mesh->triangle_count;
    return triangles_measure_texels(triangles, &described->transform,
                                    layout_size(&described->lightmap), mesh->triangle_count,
                                    1 + (size_t)layout->chart_count, stored, err);
}

/* Instances share a layout only where their scales are in proportion, so one factor on the texel
 * sizes serves each. */
static bool add_lightmap(Builder *b, const TraceInstance *described, const InstancedMesh *mesh,
                         GpuTraceInstance *instance, Error *err)
{
    const TraceLightmap *lightmap = &described->lightmap;
    const Vec2 size = layout_size(lightmap);
    const float scale = mean_scale(&described->transform) / sqrtf(size.x * size.y);
    uint32_t *last = &b->by_mesh[described->mesh].last_layout, found = *last;
    while (found && b->layouts[found].layout != lightmap->layout)
        found = b->layouts[found].earlier;
    if (!found) {
        found = (uint32_t)++b->layout_count;
        b->layouts[found] = (StoredLayout){
            lightmap->layout, (uint32_t)b->geometry->lightmap_triangle_count, *last, scale};
        *last = found;
        if (!store_layout(b, described, mesh, err))
            return false;
    }
    instance->first_lightmap_triangle = b->layouts[found].first_lightmap_triangle;
    instance->chart_offset = (uint32_t)b->next_chart - 1;
    instance->lightmap_scale[0] = size.x;
    instance->lightmap_scale[1] = size.y;
    instance->lightmap_offset[0] = lightmap->scale_offset.z * lightmap->atlas.width;
    instance->lightmap_offset[1] =
        lightmap->scale_offset.w * lightmap->atlas.height + lightmap->first_row;
    instance->texel_size_scale = scale / b->layouts[found].scale;
    instance->texels_per_unit = lightmap->texels_per_unit;
    b->next_chart += lightmap->layout->chart_count;
    return true;
}

/* Returns its index among the instanced meshes. */
static uint32_t store_mesh(Builder *b, const TraceInstance *described)
{
    TraceGeometry *g = b->geometry;
    uint32_t *number = &b->by_mesh[described->mesh].number;
    if (!*number) {
        InstancedMesh *mesh = &g->meshes[g->mesh_count++];
        *mesh = (InstancedMesh){described->mesh, (uint32_t)g->triangle_count,
                                (uint32_t)b->desc->meshes[described->mesh].triangle_count,
                                described->deforms, false};
        convert_mesh(b->desc, mesh, g);
        g->triangle_count += mesh->triangle_count;
        *number = (uint32_t)g->mesh_count;
    }
    return *number - 1;
}

static bool add_instance(Builder *b, uint32_t index, Error *err)
{
    TraceGeometry *g = b->geometry;
    const TraceInstance *described = &b->desc->instances[index];
    const InstanceSource source = g->sources[g->instance_count] =
        (InstanceSource){index, store_mesh(b, described)};
    const InstancedMesh *mesh = &g->meshes[source.mesh];
    const bool overrides = described->material >= 0;
    GpuTraceInstance *instance = &g->instances[g->instance_count++];
    *instance = (GpuTraceInstance){
        .kept_flags = overrides ? TRIANGLE_INDEX : ~0u,
        .added_flags = (overrides ? material_flags(b->desc, described->material) : 0) |
                       (described->casts_shadows ? 0 : TRIANGLE_NO_SHADOW),
        .material = overrides ? (uint32_t)described->material : OWN_MATERIALS,
        .first_triangle = mesh->first_triangle,
        .triangle_count = mesh->triangle_count,
        .first_primitive = (uint32_t)g->primitive_count,
        .receives_shadows = described->receives_shadows,
        .first_lightmap_triangle = NO_TRIANGLE};
    g->primitive_count += mesh->triangle_count;
    return !described->lightmap.layout || add_lightmap(b, described, mesh, instance, err);
}

bool instances_add(const TraceDesc *desc, const Instancing *instancing, size_t first_chart,
                   TraceGeometry *geometry, Error *err)
{
    Builder b = {desc, geometry, .lightmap_capacity = instancing->flattened_triangles,
                 .next_chart = first_chart};
    const size_t count = 1 + instancing->instance_count;
    bool ok = ALLOCATE(geometry->meshes, instancing->mesh_count, err) &&
              ALLOCATE(geometry->instances, count, err) &&
              ALLOCATE(geometry->sources, count, err) && ALLOCATE(geometry->bounds, count, err) &&
              ALLOCATE(b.by_mesh, desc->mesh_count, err) && ALLOCATE(b.layouts, count, err);
    geometry->instance_count = 1;
    for (uint32_t i = 0; ok && i < desc->instance_count; i++)
        ok = !instancing->is_instanced[i] || add_instance(&b, i, err);
    free(b.by_mesh);
    free(b.layouts);
    return ok && place_instances(desc, geometry, true, err);
}
