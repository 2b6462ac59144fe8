#include "unwrap/split.h"

#include "base/memory.h"
#include "unwrap/density.h"

#include <string.h>

/* Bounds the recursion where coordinates are too large for a midpoint to differ from the ends. */
enum { DEEPEST_SPLIT = 64 };

typedef struct {
    Vec3 position; /* in the mesh; neighbours compute the same bits, so no cracks open */
    Vec2 weights;  /* of the source triangle's second and third corner */
} Corner;

typedef struct {
    Corner corners[3];
    uint32_t source;
} Part;

typedef struct {
    const PropGrid *grid;
    const Transform *to_world;
    Part *parts;
    size_t count, capacity;
} Splitter;

/* Bisects the longest edge that is too long. Each edge decides by itself, so the triangles on its
 * two sides agree and there are no T-junctions. */
static bool split_part(Splitter *splitter, Part part, int depth, Error *err)
{
    int edge = -1;
    float longest = 0;
    for (int k = 0; k < 3 && depth < DEEPEST_SPLIT; k++) {
        const Vec3 a = transform_point(splitter->to_world, part.corners[k].position);
        const Vec3 b = transform_point(splitter->to_world, part.corners[(k + 1) % 3].position);
        if (vec3_distance(a, b) > longest && prop_grid_splits_edge(splitter->grid, a, b)) {
            longest = vec3_distance(a, b);
            edge = k;
        }
    }
    if (edge < 0) {
        if (!RESERVE(splitter->parts, splitter->capacity, splitter->count + 1, err))
            return false;
        splitter->parts[splitter->count++] = part;
        return true;
    }
    const Corner a = part.corners[edge], b = part.corners[(edge + 1) % 3];
    Part other = part;
    part.corners[edge] = other.corners[(edge + 1) % 3] =
        (Corner){vec3_scale(vec3_add(a.position, b.position), 0.5f),
                 {(a.weights.x + b.weights.x) / 2, (a.weights.y + b.weights.y) / 2}};
    return split_part(splitter, part, depth + 1, err) &&
           split_part(splitter, other, depth + 1, err);
}

/* Of three items of `width` floats each. */
static void interpolate(const void *items, size_t width, const uint32_t at[3], Vec2 weights,
                        void *out)
{
    float v[3][4];
    for (int k = 0; k < 3; k++)
        memcpy(v[k], (const char *)items + at[k] * width * sizeof(float), width * sizeof(float));
    for (size_t i = 0; i < width; i++)
        v[0][i] = v[0][i] * (1 - weights.x - weights.y) + v[1][i] * weights.x + v[2][i] * weights.y;
    memcpy(out, v[0], width * sizeof(float));
}

static void fill_vertex(const Mesh *source, const uint32_t at[3], Corner corner, size_t v,
                        Mesh *mesh)
{
    mesh->indices[v] = (uint32_t)v;
    mesh->positions[v] = corner.position;
    mesh->source.weights[v] = corner.weights;
    interpolate(source->normals, 3, at, corner.weights, &mesh->normals[v]);
    mesh->normals[v] = vec3_length(mesh->normals[v]) > 1e-6f ? vec3_normalize(mesh->normals[v])
                                                             : source->normals[at[0]];
    if (source->uvs[0])
        interpolate(source->uvs[0], 2, at, corner.weights, &mesh->uvs[0][v]);
    if (source->uvs[2])
        interpolate(source->uvs[2], 2, at, corner.weights, &mesh->uvs[2][v]);
    if (source->colors)
        interpolate(source->colors, 4, at, corner.weights, &mesh->colors[v]);
    if (source->tangents) {
        interpolate(source->tangents, 4, at, corner.weights, &mesh->tangents[v]);
        mesh->tangents[v].w = source->tangents[at[0]].w;
    }
}

static bool build_mesh(const Mesh *source, const Splitter *splitter, Mesh *mesh, Error *err)
{
    const size_t count = splitter->count, corners = 3 * count;
    *mesh = (Mesh){.vertex_count = corners, .triangle_count = count, .bounds = source->bounds};
    mesh->name = source->name ? memory_format(err, "%s", source->name) : NULL;
    if ((source->name && !mesh->name) || !ALLOCATE(mesh->positions, corners, err) ||
        !ALLOCATE(mesh->normals, corners, err) || !ALLOCATE(mesh->indices, corners, err) ||
        !ALLOCATE(mesh->source.triangles, count, err) ||
        !ALLOCATE(mesh->source.weights, corners, err) ||
        (source->materials && !ALLOCATE(mesh->materials, count, err)) ||
        (source->uvs[0] && !ALLOCATE(mesh->uvs[0], corners, err)) ||
        (source->uvs[2] && !ALLOCATE(mesh->uvs[2], corners, err)) ||
        (source->colors && !ALLOCATE(mesh->colors, corners, err)) ||
        (source->tangents && !ALLOCATE(mesh->tangents, corners, err)))
        return false;
    for (size_t t = 0; t < count; t++) {
        const Part *part = &splitter->parts[t];
        mesh->source.triangles[t] = part->source;
        if (source->materials)
            mesh->materials[t] = source->materials[part->source];
        for (size_t k = 0; k < 3; k++)
            fill_vertex(source, &source->indices[3 * (size_t)part->source], part->corners[k],
                        3 * t + k, mesh);
    }
    return true;
}

static bool split_instance(const PropGrid *grid, Scene *scene, Instance *instance, Error *err)
{
    const Mesh source = scene->meshes[instance->mesh];
    Splitter splitter = {grid, .to_world = &instance->transform};
    bool ok = true;
    for (uint32_t t = 0; ok && t < source.triangle_count; t++) {
        Part part = {.source = t};
        for (size_t k = 0; k < 3; k++)
            part.corners[k] =
                (Corner){source.positions[source.indices[3 * (size_t)t + k]], {k == 1, k == 2}};
        ok = split_part(&splitter, part, 0, err);
    }
    if (ok && splitter.count > source.triangle_count) {
        Mesh mesh;
        size_t capacity = scene->mesh_count;
        ok = build_mesh(&source, &splitter, &mesh, err) &&
             RESERVE(scene->meshes, capacity, scene->mesh_count + 1, err);
        if (ok) {
            mesh.source.mesh = instance->mesh;
            instance->mesh = (uint32_t)scene->mesh_count;
            scene->meshes[scene->mesh_count++] = mesh;
        } else {
            mesh_free(&mesh);
        }
    }
    free(splitter.parts);
    return ok;
}

bool split_grounds(Scene *scene, Error *err)
{
    PropGrid grid;
    bool ok = density_find_props(scene, &grid, err);
    for (size_t i = 0; ok && i < scene->instance_count; i++)
        if (prop_grid_varies(&grid, scene, &scene->instances[i]))
            ok = split_instance(&grid, scene, &scene->instances[i], err);
    prop_grid_free(&grid);
    return ok;
}

bool split_stored_layout(const Scene *scene, size_t instance, Unwrap *unwrap, Error *err)
{
    Placement *placement = &unwrap->placements[instance];
    const Mesh *mesh = &scene->meshes[scene->instances[instance].mesh];
    const UvLayout whole = unwrap->layouts[placement->layout];
    if (!mesh->source.triangles ||
        whole.triangle_count != scene->meshes[mesh->source.mesh].triangle_count)
        return true;
    size_t capacity = unwrap->layout_count;
    if (!RESERVE(unwrap->layouts, capacity, unwrap->layout_count + 1, err))
        return false;
    unwrap->layouts[placement->layout].mesh = mesh->source.mesh;
    placement->layout = (int32_t)unwrap->layout_count;
    UvLayout *layout = &unwrap->layouts[unwrap->layout_count++];
    *layout = (UvLayout){.triangle_count = (uint32_t)mesh->triangle_count,
                         .chart_count = whole.chart_count};
    if (!ALLOCATE(layout->corners, 3 * mesh->triangle_count, err) ||
        !ALLOCATE(layout->charts, mesh->triangle_count, err))
        return false;
    for (size_t c = 0; c < 3 * mesh->triangle_count; c++) {
        const uint32_t t = mesh->source.triangles[c / 3];
        interpolate(whole.corners, 2, (uint32_t[]){3 * t, 3 * t + 1, 3 * t + 2},
                    mesh->source.weights[c], &layout->corners[c]);
        layout->charts[c / 3] = whole.charts[t];
    }
    return true;
}
