/* An open glTF file. Buffers, accessors, materials and meshes are each read when first used. */
#pragma once

#include "base/json.h"
#include "base/memory.h"
#include "formats/limits.h"
#include "formats/model.h"
#include "formats/wide_transform.h"

/* An entry of one of the file's top-level lists. */
typedef struct {
    const Json *json; /* NULL for none */
    uint32_t index;
} GltfItem;

/* An accessor, checked so that each of its elements can be read. */
typedef struct {
    const Json *json;
    const uint8_t *data;
    uint8_t *dense; /* owned: the expanded elements of a sparse accessor */
    size_t count, stride;
    uint32_t component_type, components;
    bool normalized;
} Accessor;

/* An entry's index in the scene, once it has been read. */
typedef struct {
    bool is_read;
    uint32_t index;
} GltfSlot;

typedef struct {
    bool has_parent, is_listed, is_placed;
    bool moves, morphs;      /* in the clips that play; a node moves with its ancestors too */
    unsigned animated_paths; /* a bit for each of glTF's target paths that is animated */
    size_t first_weight, weight_count; /* among the animation's values, once they are read */
} NodeState;

typedef struct GltfGlass GltfGlass;

typedef struct {
    SceneBuilder *builder;
    const char *path;
    const Json *root, *nodes;
    JsonDocument json;
    Bytes file;
    Span binary_chunk;
    Bytes *buffers;
    Accessor *accessors;
    GltfSlot *images, *materials, *meshes;
    GltfGlass *glasses; /* by the scene's material; those past the capacity are not glass */
    size_t glass_capacity;
    NodeState *states;
    Transform *node_transforms; /* to the model's space, at time 0 */
    WideTransform *wide_places; /* the same from the file's origin; NULL unless it is rebased */
    Vec3 *mesh_origins;         /* by the scene's mesh */
    size_t mesh_origin_capacity;
    Animation animation; /* goes into the scene if any channel plays */
    size_t value_capacity, channel_capacity, deformer_capacity, animation_numbers;
    size_t skipped_primitives; /* points and lines */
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
/* NULL where it has none, or an empty one. */
const char *gltf_own_name(const Json *item);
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

/* From glTF's sixteen numbers, column by column. */
Transform gltf_transform(const float matrix[16]);

/* These come first, in this order. They fill `states`, `node_transforms` and `animation`. */
bool gltf_read_nodes(Gltf *gltf, Error *err);
bool gltf_read_clips(Gltf *gltf, const Playback *playback, Error *err);
bool gltf_rebase_nodes(Gltf *gltf, Vec3 origin, Error *err);
/* In a rebased model, moves a mesh whose own vertices are far, and gives the point they count from.
 */
bool gltf_rebase_mesh(Gltf *gltf, uint32_t index, Vec3 *origin, Error *err);

/* Past the end, these give no item. */
GltfItem gltf_node(const Gltf *gltf, size_t index);
GltfItem gltf_child(const Gltf *gltf, GltfItem node, size_t index);
/* Adds the node's morph weights to the animation's values, unless they are there. */
bool gltf_node_weights(Gltf *gltf, GltfItem node, Error *err);
/* Counts them against MAX_ANIMATION_NUMBERS. */
bool gltf_count_numbers(Gltf *gltf, const Json *place, size_t count, Error *err);
Attachment gltf_attachment(const Gltf *gltf, int node, bool is_animated);
/* The same for a light or a camera. Fails if the node is too far from the origin. */
bool gltf_attach_point(const Gltf *gltf, GltfItem node, Attachment *out, Error *err);

/* These give an index into the scene. A mesh is posed as `node` has it at time 0, and may be
 * NO_MESH. If it changes shape later, it gets one of the animation's deformers. */
bool gltf_material(Gltf *gltf, const Json *reference, uint32_t *index, Error *err);
bool gltf_mesh(Gltf *gltf, GltfItem node, uint32_t *index, Error *err);

/* Add to the scene what the node holds, if anything. */
bool gltf_light(Gltf *gltf, GltfItem node, Error *err);
bool gltf_camera(Gltf *gltf, GltfItem node, Model *model, Error *err);
