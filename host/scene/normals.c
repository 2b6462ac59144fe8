#include "scene/normals.h"

#include "base/memory.h"

Vec3 triangle_normal(Vec3 a, Vec3 b, Vec3 c)
{
    const Vec3 u = vec3_sub(b, a), v = vec3_sub(c, a);
    return vec3_normalize(vec3_cross(vec3_normalize(u), vec3_normalize(v)));
}

float corner_angle(Vec3 previous, Vec3 corner, Vec3 next)
{
    const Vec3 u = vec3_normalize(vec3_sub(previous, corner));
    const Vec3 v = vec3_normalize(vec3_sub(next, corner));
    return atan2f(vec3_length(vec3_cross(u, v)), vec3_dot(u, v));
}

static bool is_zero(Vec3 v) { return vec3_dot(v, v) == 0.0f; }

static void sum_face_normals(const Mesh *mesh, Vec3 *sums)
{
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        const uint32_t *corners = &mesh->indices[3 * triangle];
        const Vec3 p[] = {mesh->positions[corners[0]], mesh->positions[corners[1]],
                          mesh->positions[corners[2]]};
        const Vec3 normal = triangle_normal(p[0], p[1], p[2]);
        for (int i = 0; i < 3; i++)
            if (is_zero(mesh->normals[corners[i]]))
                sums[corners[i]] = vec3_add_scaled(
                    sums[corners[i]], normal, corner_angle(p[(i + 2) % 3], p[i], p[(i + 1) % 3]));
    }
}

bool mesh_repair_normals(Mesh *mesh, Error *err)
{
    bool any_missing = false;
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        mesh->normals[i] = vec3_normalize(mesh->normals[i]);
        any_missing |= is_zero(mesh->normals[i]);
    }
    if (!any_missing)
        return true;
    Vec3 *sums;
    if (!ALLOCATE(sums, mesh->vertex_count, err))
        return false;
    sum_face_normals(mesh, sums);
    for (size_t i = 0; i < mesh->vertex_count; i++)
        if (is_zero(mesh->normals[i]))
            mesh->normals[i] = is_zero(sums[i]) ? (Vec3){0, 1, 0} : vec3_normalize(sums[i]);
    free(sums);
    return true;
}

static Vec4 repaired_tangent(Vec4 tangent, Vec3 normal)
{
    Vec3 along = vec3_normalize((Vec3){tangent.x, tangent.y, tangent.z});
    if (vec3_length(vec3_cross(along, normal)) < 1e-4f)
        along = vec3_perpendicular(normal);
    return (Vec4){along.x, along.y, along.z, tangent.w < 0.0f ? -1.0f : 1.0f};
}

bool mesh_settle(Mesh *mesh, Error *err)
{
    if (!mesh_repair_normals(mesh, err))
        return false;
    for (size_t i = 0; mesh->tangents && i < mesh->vertex_count; i++)
        mesh->tangents[i] = repaired_tangent(mesh->tangents[i], mesh->normals[i]);
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++)
        bounds = bounds_add(bounds, mesh->positions[mesh->indices[i]]);
    mesh->bounds = bounds;
    return true;
}
