/* Gathers the faces of one OBJ group, and turns them into a mesh. */
#pragma once

#include "formats/key_table.h"
#include "scene/mesh.h"

#define OBJ_ABSENT UINT32_MAX

typedef struct {
    Vec3 *items;
    size_t count, capacity;
} Vec3List;

bool vec3_list_add(Vec3List *list, Vec3 item, Error *err);

/* What the file has listed so far. There may be fewer colours than positions. */
typedef struct {
    Vec3List positions, uvs, normals, colors;
} ObjVertices;

/* Indices from 0 into ObjVertices. The last two may be OBJ_ABSENT. */
typedef struct {
    uint32_t position, uv, normal;
} ObjCorner;

typedef struct {
    const ObjCorner *corners;
    size_t corner_count;
    uint32_t material;
    uint32_t smoothing; /* 0 for a flat face */
} ObjFace;

typedef struct {
    KeyTable vertex_table;
    ObjCorner *vertices;
    uint32_t *indices, *materials;
    size_t triangle_count, vertex_capacity, index_capacity, material_capacity;
    KeyTable generated_table; /* for faces that give no normals */
    Vec3List generated_normals;
    Vec3List outline; /* scratch */
} ObjGroup;           /* start from a zeroed one */

bool obj_group_add_face(ObjGroup *group, const ObjVertices *lists, const ObjFace *face, Error *err);
/* The mesh has no name or bounds, and its normals any length. Free it even after a failure. */
bool obj_group_mesh(const ObjGroup *group, const ObjVertices *lists, Mesh *out, Error *err);
void obj_group_free(ObjGroup *group);
