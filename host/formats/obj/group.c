#include "formats/obj/group.h"

#include "base/memory.h"
#include "formats/obj/polygon.h"
#include "scene/normals.h"

/* Marks an index into the generated normals, as opposed to the file's. */
#define GENERATED_NORMAL 0x80000000u

bool vec3_list_add(Vec3List *list, Vec3 item, Error *err)
{
    if (!RESERVE(list->items, list->capacity, list->count + 1, err))
        return false;
    list->items[list->count++] = item;
    return true;
}

/* Within a smoothing group, a vertex's normal is the angle-weighted sum of its faces'. A flat face
 * has one of its own. */
static bool generate_normal(ObjGroup *group, const ObjFace *face, size_t corner, Vec3 face_normal,
                            uint32_t *index, Error *err)
{
    const TableKey key = face->smoothing
                             ? (TableKey){{face->corners[corner].position, face->smoothing, 0}}
                             : (TableKey){{(uint32_t)group->triangle_count, 0, 0}};
    if (!key_table_index(&group->generated_table, key, index, err) ||
        (*index == group->generated_normals.count &&
         !vec3_list_add(&group->generated_normals, (Vec3){0}, err)))
        return false;
    const Vec3 *p = group->outline.items;
    const size_t n = face->corner_count;
    Vec3 *sum = &group->generated_normals.items[*index];
    if (!face->smoothing)
        *sum = face_normal;
    else
        *sum =
            vec3_add_scaled(*sum, face_normal,
                            corner_angle(p[(corner + n - 1) % n], p[corner], p[(corner + 1) % n]));
    *index |= GENERATED_NORMAL;
    return true;
}

static bool find_vertex(ObjGroup *group, ObjCorner corner, uint32_t *index, Error *err)
{
    const TableKey key = {{corner.position, corner.uv, corner.normal}};
    if (!key_table_index(&group->vertex_table, key, index, err) ||
        !RESERVE(group->vertices, group->vertex_capacity, group->vertex_table.count, err))
        return false;
    group->vertices[*index] = corner;
    return true;
}

bool obj_group_add_face(ObjGroup *group, const ObjVertices *lists, const ObjFace *face, Error *err)
{
    const size_t count = face->corner_count, first = group->triangle_count, end = first + count - 2;
    /* The space after the triangles is scratch, for each corner's vertex index. */
    if (!RESERVE(group->outline.items, group->outline.capacity, count, err) ||
        !RESERVE(group->indices, group->index_capacity, 3 * end + count, err) ||
        !RESERVE(group->materials, group->material_capacity, end, err))
        return false;
    for (size_t i = 0; i < count; i++)
        group->outline.items[i] = lists->positions.items[face->corners[i].position];
    const Vec3 normal = polygon_normal(group->outline.items, count);
    uint32_t *vertex_of_corner = &group->indices[3 * end];
    for (size_t i = 0; i < count; i++) {
        ObjCorner corner = face->corners[i];
        if ((corner.normal == OBJ_ABSENT &&
             !generate_normal(group, face, i, normal, &corner.normal, err)) ||
            !find_vertex(group, corner, &vertex_of_corner[i], err))
            return false;
    }
    if (!polygon_triangulate(group->outline.items, count, &group->indices[3 * first], err))
        return false;
    for (size_t i = 3 * first; i < 3 * end; i++) {
        group->indices[i] = vertex_of_corner[group->indices[i]];
        group->materials[i / 3] = face->material;
    }
    group->triangle_count = end;
    return true;
}

static void copy_vertex(const ObjGroup *group, const ObjVertices *lists, size_t index, Mesh *mesh)
{
    const ObjCorner vertex = group->vertices[index];
    mesh->positions[index] = lists->positions.items[vertex.position];
    mesh->normals[index] = vertex.normal & GENERATED_NORMAL
                               ? group->generated_normals.items[vertex.normal & ~GENERATED_NORMAL]
                               : lists->normals.items[vertex.normal];
    if (mesh->uvs[0] && vertex.uv != OBJ_ABSENT)
        mesh->uvs[0][index] =
            (Vec2){lists->uvs.items[vertex.uv].x, 1.0f - lists->uvs.items[vertex.uv].y};
    if (mesh->colors) {
        const Vec3 color = vertex.position < lists->colors.count
                               ? lists->colors.items[vertex.position]
                               : vec3_splat(1.0f);
        mesh->colors[index] = (Vec4){color.x, color.y, color.z, 1.0f};
    }
}

bool obj_group_mesh(const ObjGroup *group, const ObjVertices *lists, Mesh *out, Error *err)
{
    const size_t count = group->vertex_table.count, triangles = group->triangle_count;
    bool has_uvs = false;
    for (size_t i = 0; i < count; i++)
        has_uvs |= group->vertices[i].uv != OBJ_ABSENT;
    *out = (Mesh){.vertex_count = count, .triangle_count = triangles};
    out->indices = memory_copy(group->indices, 3 * triangles, sizeof *out->indices, err);
    out->materials = memory_copy(group->materials, triangles, sizeof *out->materials, err);
    if (!out->indices || !out->materials || !ALLOCATE(out->positions, count, err) ||
        !ALLOCATE(out->normals, count, err) || (has_uvs && !ALLOCATE(out->uvs[0], count, err)) ||
        (lists->colors.count > 0 && !ALLOCATE(out->colors, count, err)))
        return false;
    for (size_t i = 0; i < count; i++)
        copy_vertex(group, lists, i, out);
    return true;
}

void obj_group_free(ObjGroup *group)
{
    key_table_free(&group->vertex_table);
    key_table_free(&group->generated_table);
    free(group->vertices);
    free(group->indices);
    free(group->materials);
    free(group->generated_normals.items);
    free(group->outline.items);
    *group = (ObjGroup){0};
}
