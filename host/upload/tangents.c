#include "upload/tangents.h"

#include "base/memory.h"
#include "base/union_find.h"
#include "upload/weld.h"

#include <string.h>

/* Returns whether any normal map is drawn on the mesh. */
static bool find_uv_sets(const Scene *scene, size_t mesh, uint8_t *uv_sets)
{
    bool used = false;
    bool has_seen_own_materials = false;
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        if (instance->mesh != mesh || (instance->material < 0 && has_seen_own_materials))
            continue;
        has_seen_own_materials |= instance->material < 0;
        for (size_t triangle = 0; triangle < scene->meshes[mesh].triangle_count; triangle++) {
            const TextureMap *map =
                &scene->materials[instance_material(scene, instance, triangle)].maps[MAP_NORMAL];
            if (map->image == NO_IMAGE)
                continue;
            uv_sets[triangle] = (uint8_t)map->uv_set;
            used = true;
        }
    }
    return used;
}

static size_t next_corner(size_t corner) { return corner - corner % 3 + (corner + 1) % 3; }

typedef struct {
    Vec2 along_b, along_c;
    int side; /* of the bitangent, which runs against v; 0 where the UVs have no area */
} UvEdges;

static UvEdges uv_edges(const Mesh *mesh, const TangentGroups *groups, size_t triangle)
{
    const Vec2 *uvs = mesh->uvs[groups->uv_sets[triangle]];
    if (!uvs)
        return (UvEdges){0};
    const uint32_t *vertices = mesh->indices + 3 * triangle;
    const Vec2 a = uvs[vertices[0]], b = uvs[vertices[1]], c = uvs[vertices[2]];
    UvEdges edges = {{b.x - a.x, b.y - a.y}, {c.x - a.x, c.y - a.y}, 0};
    const double area =
        (double)edges.along_b.x * edges.along_c.y - (double)edges.along_c.x * edges.along_b.y;
    edges.side = (area < 0) - (area > 0);
    return edges;
}

/* From a corner to the next of its triangle. */
typedef struct {
    uint32_t low, high; /* its welded vertices, in rising order */
    uint32_t corner;
} Edge;

static int by_vertices(const void *first, const void *second)
{
    const Edge *a = first, *b = second;
    const uint64_t p = (uint64_t)a->low << 32 | a->high, q = (uint64_t)b->low << 32 | b->high;
    return p != q ? (p > q) - (p < q) : (a->corner > b->corner) - (a->corner < b->corner);
}

/* A group's side is kept at its first corner. One of side 0 joins the first neighbour. */
static void join_corners(uint32_t *groups, int *sides, size_t a, size_t b)
{
    const int first = sides[union_find_root(groups, (uint32_t)a)],
              second = sides[union_find_root(groups, (uint32_t)b)];
    if (first * second >= 0)
        sides[union_find_join(groups, (uint32_t)a, (uint32_t)b)] = first ? first : second;
}

/* Whether the map is continuous across the edge that runs from corner `a`, and back from `b`. That
 * includes a step of whole repeats, as where a map wraps round a ball. MikkTSpace parts the corners
 * there, which leaves a crease. */
static bool uvs_go_on(const Mesh *mesh, const TangentGroups *groups, size_t a, size_t b)
{
    const Vec2 *uvs = mesh->uvs[groups->uv_sets[a / 3]];
    if (!uvs || groups->uv_sets[a / 3] != groups->uv_sets[b / 3])
        return false;
    const Vec2 near[2] = {uvs[mesh->indices[a]], uvs[mesh->indices[next_corner(a)]]},
               far[2] = {uvs[mesh->indices[next_corner(b)]], uvs[mesh->indices[b]]};
    const Vec2 repeats = {rintf(far[0].x - near[0].x), rintf(far[0].y - near[0].y)};
    float gap = 0.0f;
    for (int end = 0; end < 2; end++)
        gap += fabsf(far[end].x - near[end].x - repeats.x) +
               fabsf(far[end].y - near[end].y - repeats.y);
    return gap < 1e-5f;
}

static void join_across_edges(const Mesh *mesh, const uint32_t *welded, Edge *edges, int *sides,
                              TangentGroups *out)
{
    const size_t count = 3 * mesh->triangle_count;
    for (uint32_t corner = 0; corner < count; corner++) {
        const uint32_t from = welded[mesh->indices[corner]],
                       to = welded[mesh->indices[next_corner(corner)]];
        edges[corner] = (Edge){from < to ? from : to, from < to ? to : from, corner};
        out->groups[corner] = corner;
        sides[corner] = uv_edges(mesh, out, corner / 3).side;
    }
    qsort(edges, count, sizeof *edges, by_vertices);
    for (size_t i = 1; i < count; i++) {
        const size_t a = edges[i - 1].corner, b = edges[i].corner;
        if (edges[i - 1].low != edges[i].low || edges[i - 1].high != edges[i].high ||
            welded[mesh->indices[a]] == welded[mesh->indices[b]] || !uvs_go_on(mesh, out, a, b))
            continue;
        join_corners(out->groups, sides, a, next_corner(b));
        join_corners(out->groups, sides, next_corner(a), b);
    }
    for (uint32_t corner = 0; corner < count; corner++)
        out->groups[corner] = union_find_root(out->groups, corner);
}

static bool has_normal_maps(const Scene *scene)
{
    for (size_t i = 0; i < scene->material_count; i++)
        if (scene->materials[i].maps[MAP_NORMAL].image != NO_IMAGE)
            return true;
    return false;
}

bool tangent_groups_create(const Scene *scene, size_t index, TangentGroups *groups, Error *err)
{
    const Mesh *mesh = &scene->meshes[index];
    const size_t corner_count = 3 * mesh->triangle_count;
    *groups = (TangentGroups){0};
    if (mesh->tangents || !has_normal_maps(scene))
        return true;
    if (!ALLOCATE(groups->uv_sets, mesh->triangle_count, err))
        return false;
    const bool is_mapped = find_uv_sets(scene, index, groups->uv_sets);
    uint32_t *welded = is_mapped ? weld_vertices(mesh, WELD_SHAPE, err) : NULL;
    Edge *edges = NULL;
    int *sides = NULL;
    const bool made = welded && ALLOCATE(edges, corner_count, err) &&
                      ALLOCATE(sides, corner_count, err) &&
                      ALLOCATE(groups->groups, corner_count, err);
    if (made)
        join_across_edges(mesh, welded, edges, sides, groups);
    else
        tangent_groups_free(groups);
    free(welded);
    free(edges);
    free(sides);
    return made || !is_mapped;
}

void tangent_groups_free(TangentGroups *groups)
{
    free(groups->groups);
    free(groups->uv_sets);
    *groups = (TangentGroups){0};
}

static Vec3 unit_in_plane(Vec3 v, Vec3 normal)
{
    return vec3_normalize(vec3_add_scaled(v, normal, -vec3_dot(v, normal)));
}

/* Each corner adds the direction of rising u, weighted by its angle. Both are taken in the plane of
 * the vertex's normal. */
static void add_triangle(const Mesh *mesh, const TangentGroups *groups, size_t triangle, Vec4 *sums)
{
    const UvEdges uv = uv_edges(mesh, groups, triangle);
    const uint32_t *vertices = mesh->indices + 3 * triangle;
    const Vec3 p[3] = {mesh->positions[vertices[0]], mesh->positions[vertices[1]],
                       mesh->positions[vertices[2]]};
    const Vec3 along_u = vec3_add_scaled(vec3_scale(vec3_sub(p[1], p[0]), -uv.along_c.y),
                                         vec3_sub(p[2], p[0]), uv.along_b.y);
    for (size_t k = 0; uv.side != 0 && k < 3; k++) {
        const Vec3 normal = mesh->normals[vertices[k]];
        const float cosine = vec3_dot(unit_in_plane(vec3_sub(p[(k + 1) % 3], p[k]), normal),
                                      unit_in_plane(vec3_sub(p[(k + 2) % 3], p[k]), normal));
        const Vec3 share = vec3_scale(unit_in_plane(along_u, normal),
                                      (float)uv.side * acosf(clamp_float(cosine, -1.0f, 1.0f)));
        Vec4 *sum = &sums[groups->groups[3 * triangle + k]];
        *sum = (Vec4){sum->x + share.x, sum->y + share.y, sum->z + share.z, (float)uv.side};
    }
}

void tangents_derive(const Mesh *posed, const TangentGroups *groups, Vec4 *tangents)
{
    const size_t corner_count = 3 * posed->triangle_count;
    memset(tangents, 0, corner_count * sizeof *tangents);
    for (size_t triangle = 0; triangle < posed->triangle_count; triangle++)
        add_triangle(posed, groups, triangle, tangents);
    for (size_t corner = 0; corner < corner_count; corner++) {
        const Vec4 sum = tangents[groups->groups[corner]];
        const Vec3 unit = vec3_normalize((Vec3){sum.x, sum.y, sum.z});
        tangents[corner] = groups->groups[corner] < corner
                               ? sum
                               : (Vec4){unit.x, unit.y, unit.z, sum.w < 0.0f ? -1.0f : 1.0f};
    }
}
