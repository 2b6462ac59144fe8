#include "render/raster/vertices.h"

#include "base/color.h"
#include "base/memory.h"

/* A corner shares the vertex of its group's first, unless the mesh itself has two there. */
bool mesh_vertices_create(const Scene *scene, size_t index, MeshVertices *vertices, Error *err)
{
    const Mesh *mesh = &scene->meshes[index];
    *vertices = (MeshVertices){.count = mesh->vertex_count};
    if (!tangent_groups_create(scene, index, &vertices->tangents, err))
        return false;
    const uint32_t *groups = vertices->tangents.groups;
    if (!groups)
        return true;
    if (!ALLOCATE(vertices->indices, 3 * mesh->triangle_count, err))
        return false;
    vertices->count = 0;
    for (size_t corner = 0; corner < 3 * mesh->triangle_count; corner++) {
        const size_t first = groups[corner];
        vertices->indices[corner] = first < corner && mesh->indices[first] == mesh->indices[corner]
                                        ? vertices->indices[first]
                                        : (uint32_t)vertices->count++;
    }
    return true;
}

static unsigned pack_halves(float low, float high)
{
    return half_pair(max_float(low, 0.0f), max_float(high, 0.0f));
}

static GpuVertex vertex_to_gpu(const Mesh *mesh, size_t i, Vec4 t)
{
    const Vec3 p = mesh->positions[i], n = mesh->normals[i];
    const Vec2 uv = mesh->uvs[0] ? mesh->uvs[0][i] : (Vec2){0},
               second = mesh->uvs[1] ? mesh->uvs[1][i] : (Vec2){0};
    const unsigned white = HALF_PAIR_OF_ONES;
    GpuVertex vertex = {{p.x, p.y, p.z},
                        white,
                        {n.x, n.y, n.z},
                        white,
                        {t.x, t.y, t.z, t.w < 0.0f ? -1.0f : 1.0f},
                        {{uv.x, uv.y}, {second.x, second.y}}};
    if (mesh->colors) {
        vertex.red_green = pack_halves(mesh->colors[i].x, mesh->colors[i].y);
        vertex.blue_alpha = pack_halves(mesh->colors[i].z, mesh->colors[i].w);
    }
    return vertex;
}

bool mesh_vertices_fill(const MeshVertices *vertices, const Mesh *posed, GpuVertex *out, Error *err)
{
    if (!vertices->indices) {
        for (size_t i = 0; i < posed->vertex_count; i++)
            out[i] = vertex_to_gpu(posed, i, posed->tangents ? posed->tangents[i] : (Vec4){0});
        return true;
    }
    Vec4 *tangents;
    if (!ALLOCATE(tangents, 3 * posed->triangle_count, err))
        return false;
    tangents_derive(posed, &vertices->tangents, tangents);
    for (size_t corner = 0, next = 0; corner < 3 * posed->triangle_count; corner++)
        if (vertices->indices[corner] == next)
            out[next++] = vertex_to_gpu(posed, posed->indices[corner], tangents[corner]);
    free(tangents);
    return true;
}

void mesh_vertices_free(MeshVertices *vertices)
{
    tangent_groups_free(&vertices->tangents);
    free(vertices->indices);
}
