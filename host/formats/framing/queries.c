#include "formats/framing/queries.h"

#include "base/memory.h"

static bool overlap(Bounds a, Bounds b)
{
    return a.min.y <= b.max.y && b.min.y <= a.max.y && a.min.x <= b.max.x && b.min.x <= a.max.x &&
           a.min.z <= b.max.z && b.min.z <= a.max.z;
}

static void visit_instance(const Scene *scene, const Instance *instance, Vec3 *world,
                           TriangleVisitor visit, void *context)
{
    const Mesh *mesh = &scene->meshes[instance->mesh];
    const int swap = transform_mirrors(&instance->transform);
    for (size_t i = 0; i < mesh->vertex_count; i++)
        world[i] = transform_point(&instance->transform, mesh->positions[i]);
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        const uint32_t *corners = &mesh->indices[3 * i];
        const WorldTriangle triangle = {
            {world[corners[0]], world[corners[1 + swap]], world[corners[2 - swap]]},
            &scene->materials[instance_material(scene, instance, i)]};
        visit(context, &triangle);
    }
}

bool visit_triangles(const Scene *scene, Bounds region, TriangleVisitor visit, void *context,
                     Error *err)
{
    size_t most_vertices = 0;
    for (size_t i = 0; i < scene->mesh_count; i++)
        most_vertices = max_size(most_vertices, scene->meshes[i].vertex_count);
    Vec3 *world;
    if (!ALLOCATE(world, most_vertices, err))
        return false;
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        if (overlap(region,
                    transform_bounds(&instance->transform, scene->meshes[instance->mesh].bounds)))
            visit_instance(scene, instance, world, visit, context);
    }
    free(world);
    return true;
}

static Vec2 across(Vec3 p, int axis)
{
    return axis == 0 ? (Vec2){p.y, p.z} : axis == 1 ? (Vec2){p.z, p.x} : (Vec2){p.x, p.y};
}

RayGrid ray_grid(Bounds box, int axis, int size)
{
    const Vec2 side = across(bounds_size(box), axis);
    const Vec2 density = {(float)size / max_float(side.x, 1e-20f),
                          (float)size / max_float(side.y, 1e-20f)};
    return (RayGrid){axis, size, across(box.min, axis), density};
}

Vec2 ray_grid_position(const RayGrid *grid, int cell)
{
    const div_t place = div(cell, grid->size);
    return (Vec2){grid->origin.x + ((float)place.rem + 0.5f) / grid->cells_per_unit.x,
                  grid->origin.y + ((float)place.quot + 0.5f) / grid->cells_per_unit.y};
}

static float edge(Vec2 a, Vec2 b, Vec2 p)
{
    return (a.x - p.x) * (b.y - p.y) - (a.y - p.y) * (b.x - p.x);
}

/* How many rays lie before this coordinate, which is measured in cells. */
static int rays_before(const RayGrid *grid, float coordinate)
{
    return (int)clamp_float(coordinate + 0.5f, 0.0f, (float)grid->size);
}

void ray_grid_intersect(const RayGrid *grid, const WorldTriangle *triangle, HitVisitor visit,
                        void *context)
{
    Vec2 p[3];
    for (int i = 0; i < 3; i++) {
        const Vec2 flat = across(triangle->corners[i], grid->axis);
        p[i] = (Vec2){(flat.x - grid->origin.x) * grid->cells_per_unit.x,
                      (flat.y - grid->origin.y) * grid->cells_per_unit.y};
    }
    const int left = rays_before(grid, min_float(p[0].x, min_float(p[1].x, p[2].x)));
    const int right = rays_before(grid, max_float(p[0].x, max_float(p[1].x, p[2].x)));
    if (left == right)
        return;
    const int top = rays_before(grid, min_float(p[0].y, min_float(p[1].y, p[2].y)));
    const int bottom = rays_before(grid, max_float(p[0].y, max_float(p[1].y, p[2].y)));
    const float area = edge(p[0], p[1], p[2]);
    const Vec3 depths = {vec3_axis(triangle->corners[0], grid->axis),
                         vec3_axis(triangle->corners[1], grid->axis),
                         vec3_axis(triangle->corners[2], grid->axis)};
    for (int row = top; area != 0.0f && row < bottom; row++)
        for (int column = left; column < right; column++) {
            const Vec2 line = {(float)column + 0.5f, (float)row + 0.5f};
            const Vec3 w = {edge(p[1], p[2], line) / area, edge(p[2], p[0], line) / area,
                            edge(p[0], p[1], line) / area};
            if (w.x >= 0.0f && w.y >= 0.0f && w.z >= 0.0f)
                visit(context,
                      (GridHit){row * grid->size + column, vec3_dot(w, depths), area > 0.0f});
        }
}
