/* What the parts of the glTF writer share. */
#pragma once

#include "base/json_writer.h"
#include "base/memory.h"
#include "formats/gltf_write/gltf_write.h"

/* Lightmap UVs take TEXCOORD_1. This is where the mesh's UV set 1 goes, for the maps that use
 * it. */
typedef enum { UV1_IN_PLACE, UV1_AS_SET_0, UV1_AS_SET_2, UV1_TARGET_COUNT } Uv1Target;

typedef struct {
    size_t offset, count, width; /* each value has four bytes */
    bool is_index;
    Bounds bounds; /* empty except for positions */
} WrittenAccessor;

typedef struct {
    uint32_t material;
    Uv1Target uv1_target;
} WrittenMaterial;

typedef struct {
    const GltfContent *content;
    JsonWriter json;
    uint8_t *buffer;
    WrittenAccessor *accessors;
    WrittenMaterial *materials;
    uint32_t *material_numbers; /* index in the file plus one, by scene material and Uv1Target */
    size_t buffer_size, accessor_count, material_count;
    size_t buffer_capacity, accessor_capacity, material_capacity;
} GltfWriter;

/* One item of "meshes". Adds the accessors and materials that it uses to the writer's lists. */
bool gltf_write_mesh(GltfWriter *writer, const GltfNode *node, Error *err);

/* "materials", with the textures, samplers, images and extensions that they use. */
bool gltf_write_materials(GltfWriter *gltf, Error *err);
