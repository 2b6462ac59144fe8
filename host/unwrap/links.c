#include "unwrap/links.h"

#include "base/memory.h"

#include <string.h>

/* Shading normals over 25 degrees apart make a hard edge. Light changes abruptly there, so it must
 * be a chart's boundary. */
#define COS_HARD_EDGE 0.9f
/* So must a fold of over 80 degrees, however it is shaded: this catches right angles with a
 * margin. */
#define COS_SHARP_FOLD 0.17f
/* In texels: how far a vertex may lie off an edge and still form a T-junction with it. */
#define JUNCTION_GAP 0.005f

static bool shaded_alike(const Surface *surface, uint32_t a, uint32_t b)
{
    return surface->mesh->indices[a] == surface->mesh->indices[b] ||
           vec3_dot(surface_shading_normal(surface, a), surface_shading_normal(surface, b)) >
               COS_HARD_EDGE;
}

static bool can_link(const Surface *surface, const Links *links, uint32_t edge)
{
    const uint32_t *v = &surface->vertices[edge - edge % 3];
    return links->across[edge] == NO_INDEX && surface->areas[edge / 3] > 0 && v[0] != v[1] &&
           v[1] != v[2] && v[2] != v[0];
}

/* Finds the opposite half-edge. At a non-manifold edge, the face that bends least wins. */
static uint32_t find_across(const Surface *surface, const Links *links, uint32_t edge)
{
    const uint32_t end = surface->vertices[corner_next(edge)];
    const uint32_t *others = group_members(&surface->corners_at, end);
    uint32_t best = NO_INDEX;
    float flattest = COS_SHARP_FOLD;
    for (size_t i = 0; i < group_size(&surface->corners_at, end); i++) {
        const uint32_t other = others[i];
        if (surface->vertices[corner_next(other)] != surface->vertices[edge] ||
            !can_link(surface, links, other))
            continue;
        const float flatness = vec3_dot(surface->normals[edge / 3], surface->normals[other / 3]);
        if (flatness > flattest && shaded_alike(surface, edge, corner_next(other)) &&
            shaded_alike(surface, corner_next(edge), other)) {
            flattest = flatness;
            best = other;
        }
    }
    return best;
}

static bool are_collinear(Vec3 a, Vec3 b)
{
    const float longer = max_float(vec3_length(a), vec3_length(b));
    const float shorter = min_float(vec3_length(a), vec3_length(b));
    return vec3_dot(a, b) > 0 &&
           vec3_length(vec3_cross(a, b)) < longer * min_float(JUNCTION_GAP, 0.005f * shorter);
}

/* Finds the half-edge for Links.along. */
static uint32_t find_along(const Surface *surface, const Links *links, uint32_t edge)
{
    const uint32_t start = surface->vertices[edge];
    const uint32_t *corners = group_members(&surface->corners_at, start);
    const Vec3 origin = surface->points[edge];
    const Vec3 direction = vec3_sub(surface->points[corner_next(edge)], origin);
    for (size_t i = 0; i < group_size(&surface->corners_at, start); i++) {
        const uint32_t other = corner_previous(corners[i]);
        if (other / 3 != edge / 3 && can_link(surface, links, other) &&
            surface->vertices[other] != surface->vertices[corner_next(edge)] &&
            vec3_dot(surface->normals[edge / 3], surface->normals[other / 3]) > COS_HARD_EDGE &&
            are_collinear(direction, vec3_sub(surface->points[other], origin)) &&
            shaded_alike(surface, edge, corners[i]))
            return other;
    }
    return NO_INDEX;
}

/* Entry 2e is the link from edge e. A T-junction is linked from one side only, so entry 2e + 1 is
 * its way back. */
static bool list_neighbours(size_t triangle_count, Links *links, Error *err)
{
    uint32_t *owners;
    if (!ALLOCATE(owners, 6 * triangle_count, err))
        return false;
    for (uint32_t edge = 0; edge < 3 * triangle_count; edge++) {
        owners[2 * edge] = linked_edge(links, edge) != NO_INDEX ? edge / 3 : NO_INDEX;
        owners[2 * edge + 1] = links->along[edge] != NO_INDEX ? links->along[edge] / 3 : NO_INDEX;
    }
    Groups *neighbours = &links->neighbours;
    const bool ok = groups_build(owners, 6 * triangle_count, triangle_count, neighbours, err);
    for (size_t i = 0; ok && i < neighbours->starts[triangle_count]; i++) {
        const uint32_t entry = neighbours->members[i];
        neighbours->members[i] = (entry % 2 ? entry / 2 : linked_edge(links, entry / 2)) / 3;
    }
    free(owners);
    return ok;
}

static bool find_regions(const Surface *surface, Links *links, Error *err)
{
    const size_t count = surface->triangle_count;
    Charts regions = {.of_triangle = sets_create(count, err)};
    if (!regions.of_triangle)
        return false;
    for (uint32_t edge = 0; edge < 3 * count; edge++) {
        const uint32_t other = linked_edge(links, edge);
        if (other != NO_INDEX) {
            sets_join(links->wedges, edge, corner_next(other));
            sets_join(regions.of_triangle, edge / 3, other / 3);
        }
    }
    for (uint32_t c = 0; c < 3 * count; c++)
        links->wedges[c] = sets_find(links->wedges, c);
    for (uint32_t t = 0; t < count; t++)
        regions.of_triangle[t] =
            surface->areas[t] > 0 ? sets_find(regions.of_triangle, t) : NO_INDEX;
    const bool ok = charts_renumber(&regions, count, err) &&
                    groups_build(regions.of_triangle, count, regions.count, &links->regions, err);
    charts_free(&regions);
    return ok;
}

bool links_build(const Surface *surface, Links *out, Error *err)
{
    const size_t edge_count = 3 * surface->triangle_count;
    *out = (Links){.wedges = sets_create(edge_count, err)};
    if (!out->wedges || !ALLOCATE(out->across, edge_count, err) ||
        !ALLOCATE(out->along, edge_count, err))
        return false;
    memset(out->across, 0xff, edge_count * sizeof *out->across);
    for (uint32_t edge = 0; edge < edge_count; edge++) {
        const uint32_t other =
            can_link(surface, out, edge) ? find_across(surface, out, edge) : NO_INDEX;
        if (other != NO_INDEX) {
            out->across[edge] = other;
            out->across[other] = edge;
        }
    }
    for (uint32_t edge = 0; edge < edge_count; edge++)
        out->along[edge] = can_link(surface, out, edge) ? find_along(surface, out, edge) : NO_INDEX;
    return list_neighbours(surface->triangle_count, out, err) && find_regions(surface, out, err);
}

void links_free(Links *links)
{
    free(links->across);
    free(links->along);
    free(links->wedges);
    groups_free(&links->neighbours);
    groups_free(&links->regions);
    *links = (Links){0};
}
