/* Writes instances of a scene as a .gltf file, with a .bin beside it. */
#pragma once

#include "base/observer.h"
#include "scene/scene.h"

/* The file of image N, which the caller writes. */
#define GLTF_IMAGE_NAME "texture-%zu.png"

typedef struct {
    const Instance *instance;
    const Vec2 *lightmap_uvs; /* three per triangle, for TEXCOORD_1; NULL keeps the mesh's own */
    int lightmap;             /* the atlas, for the node's extras; -1 for none */
    Vec4 scale_offset;
} GltfNode;

typedef struct {
    const Scene *scene;
    const GltfNode *nodes; /* the file's first nodes, in this order */
    size_t node_count;
    bool in_object;           /* place them in their object, and not in the world */
    const char *image_folder; /* as seen from the file: empty, or ending in a slash */
    const Observer *observer;
} GltfContent;

bool gltf_write(const char *path, const char *buffer_path, const GltfContent *content, Error *err);
