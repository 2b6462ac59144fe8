#include "formats/mesh_import.h"

#include "scene/normals.h"

#include <string.h>

/* Beyond this, the square of a length would overflow. */
static const float LARGEST_VALUE = 1e18f;

static bool is_usable(float value) { return fabsf(value) <= LARGEST_VALUE; }
static bool is_point(Vec3 p) { return is_usable(p.x) && is_usable(p.y) && is_usable(p.z); }

/* Returns how many were dropped. */
static size_t drop_broken_triangles(Mesh *mesh)
{
    bool any_broken = false;
    for (size_t i = 0; i < mesh->vertex_count; i++)
        any_broken |= !is_point(mesh->positions[i]);
    if (!any_broken)
        return 0;
    const size_t before = mesh->triangle_count;
    mesh->triangle_count = 0;
    for (size_t i = 0; i < before; i++) {
        const uint32_t *corners = &mesh->indices[3 * i];
        if (is_point(mesh->positions[corners[0]]) && is_point(mesh->positions[corners[1]]) &&
            is_point(mesh->positions[corners[2]])) {
            memmove(&mesh->indices[3 * mesh->triangle_count], corners, 3 * sizeof *corners);
            mesh->materials[mesh->triangle_count++] = mesh->materials[i];
        }
    }
    for (size_t i = 0; mesh->triangle_count > 0 && i < mesh->vertex_count; i++)
        if (!is_point(mesh->positions[i]))
            mesh->positions[i] = mesh->positions[mesh->indices[0]];
    return before - mesh->triangle_count;
}

static Vec4 repaired_color(Vec4 c)
{
    return (Vec4){clamp_float(c.x, 0, 1), clamp_float(c.y, 0, 1), clamp_float(c.z, 0, 1),
                  clamp_float(c.w, 0, 1)};
}

static void repair_attributes(Mesh *mesh)
{
    for (int set = 0; set < UV_SET_COUNT; set++)
        for (size_t i = 0; mesh->uvs[set] && i < mesh->vertex_count; i++)
            if (!is_usable(mesh->uvs[set][i].x) || !is_usable(mesh->uvs[set][i].y))
                mesh->uvs[set][i] = (Vec2){0};
    for (size_t i = 0; mesh->colors && i < mesh->vertex_count; i++)
        mesh->colors[i] = repaired_color(mesh->colors[i]);
}

bool mesh_import(SceneBuilder *builder, const char *file, Mesh *mesh, uint32_t *index, Error *err)
{
    *index = NO_MESH;
    const size_t dropped = drop_broken_triangles(mesh);
    if (dropped > 0)
        observer_warn(builder->options.observer,
                      "%s: \"%s\": %zu triangle(s) with a position that is not finite are left out",
                      file, mesh->name, dropped);
    const bool is_empty = mesh->triangle_count == 0;
    if (is_empty || !mesh_settle(mesh, err)) {
        mesh_free(mesh);
        return is_empty;
    }
    repair_attributes(mesh);
    return builder_add_mesh(builder, mesh, index, err);
}
