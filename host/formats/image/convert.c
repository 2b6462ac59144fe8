#include "formats/image/convert.h"

#include "base/color.h"
#include "base/memory.h"
#include "base/vector.h"

#include <string.h>

/* The height of white above black, as a share of the image's width. MTL gives no scale. */
static const float RELIEF_DEPTH = 0.005f;

static size_t byte_count(const Image *image) { return (size_t)image->width * image->height * 4; }

static size_t mask_channel(const Image *mask)
{
    for (size_t i = 3; i < byte_count(mask); i += 4)
        if (mask->rgba[i] != 255)
            return 3;
    return 0;
}

void image_apply_mask(Image *image, const Image *mask)
{
    const size_t channel = mask_channel(mask);
    for (size_t y = 0; y < image->height; y++)
        for (size_t x = 0; x < image->width; x++) {
            const size_t source =
                y * mask->height / image->height * mask->width + x * mask->width / image->width;
            image->rgba[4 * (y * image->width + x) + 3] = mask->rgba[4 * source + channel];
        }
}

void image_keep_mask_only(Image *image)
{
    image_apply_mask(image, image);
    for (size_t i = 0; i < byte_count(image); i += 4)
        memset(image->rgba + i, 255, 3);
}

/* A tangent-space normal map has about 127 more blue than red, and a height map none. The threshold
 * of 32 allows for JPEG's noise and a tinted scan. */
static bool is_normal_map(const Image *image)
{
    int64_t excess_blue = 0;
    for (size_t i = 0; i < byte_count(image); i += 4)
        excess_blue += image->rgba[i + 2] - image->rgba[i];
    return excess_blue > 32 * (int64_t)image->width * image->height;
}

static float height_at(const Image *image, size_t x, size_t y)
{
    return image->rgba[4 * (y % image->height * image->width + x % image->width)] / 255.0f;
}

bool image_height_to_normals(Image *image, Error *err)
{
    uint8_t *normals;
    if (is_normal_map(image))
        return true;
    if (!ALLOCATE(normals, byte_count(image), err))
        return false;
    const float gain = 0.5f * RELIEF_DEPTH * (float)image->width;
    uint8_t *out = normals;
    for (size_t y = image->height; y < 2 * image->height; y++)
        for (size_t x = image->width; x < 2 * image->width; x++) {
            const Vec3 normal = vec3_normalize(
                (Vec3){gain * (height_at(image, x - 1, y) - height_at(image, x + 1, y)),
                       gain * (height_at(image, x, y + 1) - height_at(image, x, y - 1)), 1.0f});
            for (int axis = 0; axis < 3; axis++)
                *out++ = unorm8_from_float(0.5f + 0.5f * vec3_axis(normal, axis));
            *out++ = 255;
        }
    free(image->rgba);
    image->rgba = normals;
    return true;
}
