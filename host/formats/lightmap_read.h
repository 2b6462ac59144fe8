/* An atlas that another program baked. */
#pragma once

#include "base/error.h"
#include "scene/image.h"

typedef enum {
    LAYER_COLOR,
    LAYER_SHADOWMASK,
    LAYER_DIRECTION = LAYER_SHADOWMASK + MOST_MASKS,
    LAYER_COUNT
} LightmapLayer;

/* At least one path is not NULL; without a colour the atlas is black. Layers are enlarged to the
 * greatest width and height among them. Free the lightmap even after a failure. */
bool lightmap_read(char *const paths[LAYER_COUNT], LightmapEncoding encoding, Lightmap *out,
                   Error *err);
