/* The renderer's internal buffers, in plain rows. */
#pragma once

#include "render/pipeline.h"

/* A word per pixel, from a buffer of planes in cell order. */
bool read_plane(const Renderer *renderer, const Buffer *buffer, size_t plane, void *words,
                Error *err);

/* A view's whole map of still casters, with -FLT_MAX where there is none. */
bool read_shadow_map(const ShadowMaps *maps, size_t view, float *depths, Error *err);
