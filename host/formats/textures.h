#pragma once

#include "formats/builder.h"

/* UVs are scaled, turned anticlockwise as seen in the image, then offset, as in glTF. */
void texture_map_transform(TextureMap *map, const float scale[2], float radians,
                           const float offset[2]);

/* Drops the images that nothing in use refers to, and decodes the textures that stay, in parallel.
 */
bool textures_decode(SceneBuilder *builder, Error *err);
