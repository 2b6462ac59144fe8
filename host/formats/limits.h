/* What the readers refuse, before they allocate for it. docs/scene-file.md lists these. */
#pragma once

#include "scene/limits.h"

#include <stddef.h>

#define MAX_SCENE_FILE_BYTES ((size_t)256 << 20)
#define MAX_MODEL_FILE_BYTES ((size_t)4 << 30) /* a model, or one of its buffers */
#define MAX_IMAGE_FILE_BYTES ((size_t)1 << 30)
#define MAX_TEXTURE_PIXELS ((size_t)1 << 31) /* of all the textures in use together */

/* In the keys, morph targets and skins of a model. */
#define MAX_ANIMATION_NUMBERS ((size_t)1 << 30)

enum {
    MAX_TRIANGLES = 100000000, /* stored, and again with every instance counted */
    MAX_VERTICES = 100000000,  /* stored */
    MAX_INSTANCES = 1000000,
    MAX_MATERIALS = 65536,
    MAX_TEXTURES = 16384,
    MAX_LIGHTMAPS = 1024,
    MAX_SUPERSAMPLING = 8,
    MAX_NODE_DEPTH = 1024,
    MAX_POLYGON_CORNERS = 16384
};
