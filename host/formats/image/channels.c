/* Images of floats, as the decoders make them. */
#include "base/color.h"
#include "base/memory.h"
#include "formats/image/codecs.h"
#include "formats/image_read.h"
#include "formats/limits.h"

#include <inttypes.h>

bool image_check_size(int64_t width, int64_t height, Error *err)
{
    return (width >= 1 && height >= 1 && width <= MAX_IMAGE_SIDE && height <= MAX_IMAGE_SIDE) ||
           error_set(err, "the image is %" PRId64 " x %" PRId64 " pixels; the limit is %d a side",
                     width, height, MAX_IMAGE_SIDE);
}

bool channel_image_create(int64_t width, int64_t height, uint32_t channels, ChannelImage *out,
                          Error *err)
{
    *out = (ChannelImage){(uint32_t)width, (uint32_t)height, channels, NULL};
    return image_check_size(width, height, err) &&
           ALLOCATE(out->values, (size_t)(width * height) * channels, err);
}

Vec4 channel_image_pixel(const ChannelImage *image, size_t index)
{
    const uint32_t count = image->channels;
    const float *v = image->values + index * count;
    if (count == 1)
        return (Vec4){v[0], v[0], v[0], 1.0f};
    return (Vec4){v[0], v[1], count > 2 ? v[2] : 0.0f, count > 3 ? v[3] : 1.0f};
}

void channel_image_set_bytes(ChannelImage *image, const uint8_t *bytes, bool srgb)
{
    float plain[256], color[256];
    for (int i = 0; i < 256; i++) {
        plain[i] = (float)i / 255.0f;
        color[i] = srgb ? srgb_to_linear(plain[i]) : plain[i];
    }
    const float *fourth = image->channels == 4 ? plain : color;
    for (size_t i = 0; i < (size_t)image->width * image->height * image->channels; i++)
        image->values[i] = (i % 4 == 3 ? fourth : color)[bytes[i]];
}

bool channel_image_into_rgb(ChannelImage image, FloatImage *out, Error *err)
{
    *out = (FloatImage){image.width, image.height, image.values};
    if (image.channels == 3)
        return true;
    const size_t count = (size_t)image.width * image.height;
    if (!ALLOCATE(out->rgb, 3 * count, err))
        *out = (FloatImage){0};
    for (size_t i = 0; out->rgb && i < count; i++) {
        const Vec4 pixel = channel_image_pixel(&image, i);
        vec3_store((Vec3){pixel.x, pixel.y, pixel.z}, out->rgb + 3 * i);
    }
    free(image.values);
    return out->rgb != NULL;
}
