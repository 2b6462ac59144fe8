/* Pictures in memory. Rows run from the top, with no padding. */
#pragma once

#include "base/vector.h"
#include "common/enums.h"

#include <stdint.h>

typedef struct {
    uint32_t width, height;
    uint8_t *rgba; /* not premultiplied */
} Image;

typedef struct {
    uint32_t width, height;
    float *rgb; /* linear */
} FloatImage;

/* An entry of a scene's pool of images. One of the two has pixels, and the other is zeroed. */
typedef struct {
    Image bytes;
    FloatImage floats;
} SceneImage;

enum { NO_IMAGE = -1 }; /* in place of an index into the pool */

void scene_image_free(SceneImage *image);

/* Pixel (x, y) of the image at another size: the mean of those under it, or the nearest one.
 * Negative values count as 0. */
Vec3 float_image_resample(const FloatImage *image, size_t x, size_t y, size_t width, size_t height);

/* In enum order, ending in NULL. */
extern const char *const LIGHTMAP_ENCODING_NAMES[];

typedef struct {
    uint32_t width, height;
    uint32_t channels; /* 1 to 4 */
    float *values;     /* pixel by pixel */
} ChannelImage;

/* One atlas. Its layers have the same size. */
typedef struct {
    uint32_t width, height;
    LightmapEncoding encoding;
    uint16_t *color; /* RGBA halves as a sampler returns them: decodes to irradiance over pi */
    int exponent;    /* their RGB is times 2^exponent; 0 unless they would be out of range */
    uint8_t *masks[MOST_MASKS]; /* RGBA shadowmasks; NULL for no baked shadows */
    uint8_t *direction;         /* RGBA direction map, world space, or NULL */
} Lightmap;

/* About the brightest half of an imported lightmap that has an exponent. */
#define SCALED_LIGHTMAP_PEAK 0x1p12f

static inline size_t lightmap_texel_count(const Lightmap *atlas)
{
    return (size_t)atlas->width * atlas->height;
}

/* As files and keys call them. */
#define MASK_NAME_LIST "shadowmask", "shadowmask1", "shadowmask2", "shadowmask3"
extern const char *const MASK_NAMES[MOST_MASKS];

void lightmap_free(Lightmap *lightmap);
