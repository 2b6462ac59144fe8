#include "render/raster/draw_list.h"

#include "base/memory.h"
#include "upload/materials.h"

#include <string.h>

/* A view's four sides, as normals that point inwards and the distance from them to its origin. */
typedef struct {
    const GpuProjection *view;
    Vec3 normals[4];
    float offsets[4];
} Frustum;

static Frustum frustum_of(const GpuProjection *view)
{
    Frustum frustum = {.view = view};
    for (int side = 0; side < 4; side++) {
        const float half = view->centre[side / 2];
        const Vec3 axis =
            vec3_scale(vec3_load(side / 2 ? view->y : view->x), side % 2 ? -1.0f : 1.0f);
        frustum.normals[side] =
            vec3_add_scaled(axis, vec3_load(view->forward), view->perspective ? half : 0.0f);
        frustum.offsets[side] = view->perspective ? 0.0f : half;
    }
    return frustum;
}

/* The least and the greatest of axis . point, as x and y. */
static inline Vec2 span_along(Vec3 axis, Box box)
{
    const float middle = vec3_dot(axis, box.centre), half = vec3_dot(vec3_abs(axis), box.half_size);
    return (Vec2){middle - half, middle + half};
}

static inline Box from_origin(const GpuProjection *view, Box box)
{
    return (Box){vec3_sub(box.centre, vec3_load(view->origin)), box.half_size};
}

static inline bool frustum_meets(const Frustum *frustum, Box box)
{
    box = from_origin(frustum->view, box);
    for (int side = 0; side < 4; side++)
        if (!(span_along(frustum->normals[side], box).y + frustum->offsets[side] >= 0.0f))
            return false;
    const Vec2 distance = span_along(vec3_load(frustum->view->forward), box);
    return distance.y >= frustum->view->near && distance.x <= frustum->view->far;
}

bool view_may_see(const GpuProjection *view, Box box)
{
    const Frustum frustum = frustum_of(view);
    return frustum_meets(&frustum, box);
}

Bounds view_bounds(const GpuProjection *view, Box box)
{
    box = from_origin(view, box);
    Vec2 distance = span_along(vec3_load(view->forward), box);
    distance.x = max_float(distance.x, view->near);
    const float most = view->perspective ? 1.0f / distance.x : 1.0f,
                least = view->perspective ? 1.0f / distance.y : 1.0f;
    const Vec2 x = span_along(vec3_load(view->x), box), y = span_along(vec3_load(view->y), box);
    return (Bounds){{min_float(x.x * most, x.x * least) + view->centre[0],
                     min_float(y.x * most, y.x * least) + view->centre[1], distance.x},
                    {max_float(x.y * most, x.y * least) + view->centre[0],
                     max_float(y.y * most, y.y * least) + view->centre[1], distance.y}};
}

/* Rises as depth falls. */
static uint32_t sort_key(GpuDraw draw)
{
    uint32_t bits;
    memcpy(&bits, &draw.nearest_depth, sizeof bits);
    return bits >> 31 ? bits : ~bits & 0x7fffffffu;
}

/* A stable radix sort. It skips the key's lowest byte, since the order need only be rough. */
static void sort_nearest_first(DrawList *list)
{
    for (int shift = 8; shift < 32; shift += 8) {
        size_t starts[257] = {0};
        for (size_t i = 0; i < list->count; i++)
            starts[(sort_key(list->draws[i]) >> shift & 255) + 1]++;
        for (int digit = 1; digit < 256; digit++)
            starts[digit] += starts[digit - 1];
        GpuDraw *sorted = list->spare;
        for (size_t i = 0; i < list->count; i++)
            sorted[starts[sort_key(list->draws[i]) >> shift & 255]++] = list->draws[i];
        list->spare = list->draws;
        list->draws = sorted;
    }
}

static void collect_instance(DrawList *list, const Geometry *geometry, const Frustum *frustum,
                             const PlacedInstance *placed, DrawKind kind)
{
    const Material *materials = geometry->scene->materials;
    for (size_t c = placed->first_cluster; c < placed->first_cluster + placed->cluster_count; c++) {
        if (!frustum_meets(frustum, geometry->cluster_boxes[c]))
            continue;
        const bool blended = material_is_blended(&materials[geometry->clusters[c].material]);
        if (kind != DRAW_CASTERS && blended != (kind == DRAW_BLENDED))
            continue;
        const Bounds bounds = view_bounds(frustum->view, geometry->cluster_boxes[c]);
        list->bounds = bounds_union(list->bounds, bounds);
        list->has_blended |= blended;
        list->draws[list->count++] = (GpuDraw){
            (unsigned)c, frustum->view->perspective ? 1.0f / bounds.min.z : -bounds.min.z};
    }
}

bool draw_list_collect(DrawList *list, const Geometry *geometry, const GpuProjection *view,
                       DrawKind kind, unsigned motions, Error *err)
{
    if ((!list->draws && !ALLOCATE(list->draws, geometry->cluster_count, err)) ||
        (!list->spare && !ALLOCATE(list->spare, geometry->cluster_count, err)))
        return false;
    list->count = 0;
    list->has_blended = false;
    list->bounds = bounds_empty();
    const Frustum frustum = frustum_of(view);
    for (size_t i = 0; i < geometry->scene->instance_count; i++) {
        const PlacedInstance *placed = &geometry->placed[i];
        if ((placed->motion & motions) &&
            (kind != DRAW_CASTERS || geometry->scene->instances[i].cast_shadows) &&
            frustum_meets(&frustum, placed->box))
            collect_instance(list, geometry, &frustum, placed, kind);
    }
    if (list->count > 1)
        sort_nearest_first(list);
    return true;
}

void draw_list_free(DrawList *list)
{
    free(list->draws);
    free(list->spare);
    *list = (DrawList){0};
}
