/* Draws blended materials over the opaque frame. Layers are peeled from the back, so the order is
 * right at every pixel, also where objects cross or enclose each other. */
#pragma once

#include "render/pipeline.h"

bool blending_create(Renderer *renderer, Error *err);
bool blending_draw(Renderer *renderer, Error *err);
void blending_free(Blending *blending);
