/* A G-buffer on the host, laid out as the device has it, and its pixels as image files have them.
 */
#pragma once

#include "base/vector.h"
#include "common/gpu_frame.h"
#include "formats/gbuffer_manifest.h"

typedef struct {
    GpuExtent extent;
    LightBuffer light_buffer;
    float *depths;    /* as the rasteriser leaves them */
    uint32_t *planes; /* of GbufferPlane */
    float farthest_depth;
    bool perspective;
} GbufferPixels;

static inline size_t gbuffer_index(const GbufferPixels *pixels, size_t x, size_t y)
{
    return PIXEL_INDEX(x, y, pixels->extent.cells_x);
}

bool gbuffer_is_covered(const GbufferPixels *pixels, size_t index);

/* The plane that holds a target, or the first of two. Depth has none. */
GbufferPlane gbuffer_plane_of(GbufferTarget target);

/* The value of a target in an image file. Diffuse and specular colours are sRGB. */
Vec4 gbuffer_get(const GbufferPixels *pixels, GbufferTarget target, size_t index);

/* The inverse, for any value at all; but here all colours are linear. Sets no other target. */
void gbuffer_set(GbufferPixels *pixels, GbufferTarget target, size_t index, Vec4 value);
