/* A G-buffer on the host, laid out as the device has it, and its pixels as image files have them.
 */
#pragma once

#include "base/vector.h"
#include "common/gpu_frame.h"
#include "formats/gbuffer_manifest.h"

/* The masks past the first follow the G-buffer's own planes. */
enum { PLANE_MORE_MASKS = PLANE_COUNT, HOST_PLANE_COUNT = PLANE_MORE_MASKS + MOST_MASKS - 1 };

typedef struct {
    GpuExtent extent;
    LightBuffer light_buffer;
    int pre_exposure; /* in stops, of the planes that hold light as halves */
    float *depths;    /* as the rasteriser leaves them */
    uint32_t *planes; /* room for HOST_PLANE_COUNT */
    float farthest_depth;
    bool perspective;
} GbufferPixels;

static inline size_t gbuffer_index(const GbufferPixels *pixels, size_t x, size_t y)
{
    return PIXEL_INDEX(x, y, pixels->extent.cells_x);
}

bool gbuffer_is_covered(const GbufferPixels *pixels, size_t index);

/* The plane that holds a target, or the first of two. Depth has none. */
size_t gbuffer_plane_of(GbufferTarget target);

/* The value of a target in an image file. Diffuse and specular colours are sRGB. */
Vec4 gbuffer_get(const GbufferPixels *pixels, GbufferTarget target, size_t index);

/* The inverse, for any value at all; but here all colours are linear. Sets no other target. */
void gbuffer_set(GbufferPixels *pixels, GbufferTarget target, size_t index, Vec4 value);
