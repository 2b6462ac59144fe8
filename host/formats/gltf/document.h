/* An open glTF file. Buffers, accessors, materials and meshes are each read when first used. */
#pragma once

#include "base/json.h"
#include "base/memory.h"
#include "formats/limits.h"
#include "formats/model.h"

/* An entry of one of the file's top-level lists. */
typedef struct {
    const Json *json; /* NULL for none */
    uint32_t index;
} GltfItem;

/* An accessor, checked so that each of its elements can be read. */
typedef struct {
    const Json *json;
    const uint8_t *data;
    uint8_t *dense; /* owned: the elements of a sparse accessor, written out */
    size_t count, stride;
    uint32_t component_type, components;
    bool normalized;
} Accessor;

/* What an entry became in the scene. */
typedef struct {
    bool is_read;
    uint32_t index;
} GltfSlot;

typedef struct {
    SceneBuilder *builder;
    const char *path;
    const Json *root;
    JsonDocument json;
    Bytes file;
    Span binary_chunk;
    Bytes *buffers;
    Accessor *accessors;
    GltfSlot *images, *materials, *meshes;
    Transform *node_transforms; /* to the model's space */
    size_t skipped_primitives;  /* points and lines */
} Gltf;

/* Set `builder` and `path` in a zeroed document first, and close it even after a failure. */
bool gltf_open(Gltf *gltf, Error *err);
void gltf_close(Gltf *gltf);

/* Follows `reference`, an index into the top-level list of that name. NULL gives no item. */
bool gltf_item(const Gltf *gltf, const char *list, const Json *reference, GltfItem *out,
               Error *err);
bool gltf_item_of(const Json *list, const char *name, const Json *reference, GltfItem *out,
                  Error *err);
const Json *gltf_extension(const Json *object, const char *name);
/* The item's own name, or "kind index". The caller frees it. */
char *gltf_name(GltfItem item, const char *kind, Error *err);

/* A data URI fills *embedded; any other gives the *path of an existing local file. */
bool gltf_uri(const Gltf *gltf, const Json *uri, Bytes *embedded, char **path, Error *err);
bool gltf_view(Gltf *gltf, const Json *reference, Span *bytes, size_t *stride, Error *err);

/* Gives NULL for a NULL reference. An element must have between `fewest` and `most` components. */
bool gltf_accessor(Gltf *gltf, const Json *reference, uint32_t fewest, uint32_t most,
                   const Accessor **out, Error *err);
/* The same, for an accessor that must have at least `count` elements. */
bool gltf_attribute(Gltf *gltf, const Json *reference, uint32_t fewest, uint32_t most, size_t count,
                    const Accessor **out, Error *err);
/* Writes as many floats as the element has components. A NULL accessor writes none. */
void accessor_floats(const Accessor *accessor, size_t element, float *out);
bool accessor_holds_indices(const Accessor *accessor);
uint32_t accessor_index(const Accessor *accessor, size_t element);

/* These give an index into the scene. A mesh is posed as `node` has it, and may be NO_MESH. */
bool gltf_material(Gltf *gltf, const Json *reference, uint32_t *index, Error *err);
bool gltf_mesh(Gltf *gltf, const Json *node, uint32_t *index, Error *err);

/* Add to the scene what the node holds, if anything. */
bool gltf_light(Gltf *gltf, GltfItem node, Error *err);
bool gltf_camera(Gltf *gltf, GltfItem node, Model *model, Error *err);
