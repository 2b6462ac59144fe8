/* Picks the decoder by the file's content. */
#include "base/color.h"
#include "base/memory.h"
#include "formats/image/codecs.h"
#include "formats/image_read.h"
#include "formats/image_write.h"
#include "formats/limits.h"

#include <inttypes.h>
#include <string.h>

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

static bool decode_bytes(const char *path, const Bytes *file, bool srgb, ChannelImage *out,
                         Error *err)
{
    Image image;
    if (!image_decode(path, (Span){file->data, file->size}, &image, err))
        return false;
    const bool ok = channel_image_create(image.width, image.height, 4, out, err);
    if (ok)
        channel_image_set_bytes(out, image.rgba, srgb);
    free(image.rgba);
    return ok || error_context(err, "%s", path);
}

static bool decode(const char *path, const Bytes *file, bool srgb, ChannelImage *out, Error *err)
{
    static const struct {
        const char *magic;
        bool (*decode)(const Bytes *file, ChannelImage *out, Error *err);
    } CODECS[] = {
        {"v/1\1", exr_decode}, {"#?", hdr_decode}, {"PF", pfm_decode}, {"Pf", pfm_decode}};
    for (size_t i = 0; i < COUNT_OF(CODECS); i++)
        if (strncmp((const char *)file->data, CODECS[i].magic, strlen(CODECS[i].magic)) == 0)
            return CODECS[i].decode(file, out, err) || error_context(err, "%s", path);
    if (image_path_is_linear(path) && file->data[0] != 0x89 && file->data[0] != 0xff)
        return error_set(err, "%s: not an EXR, Radiance HDR or PFM image", path);
    if (png_is_16_bit(file))
        return png_decode_16_bit(file, srgb, out, err) || error_context(err, "%s", path);
    return decode_bytes(path, file, srgb, out, err);
}

bool image_read_channels(const char *path, bool srgb, ChannelImage *out, Error *err)
{
    *out = (ChannelImage){0};
    Bytes file;
    const bool ok =
        file_read(path, MAX_IMAGE_FILE_BYTES, &file, err) && decode(path, &file, srgb, out, err);
    free(file.data);
    if (!ok) {
        free(out->values);
        *out = (ChannelImage){0};
    }
    return ok;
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

bool image_read_linear(const char *path, FloatImage *out, Error *err)
{
    *out = (FloatImage){0};
    ChannelImage image;
    return image_read_channels(path, true, &image, err) &&
           (channel_image_into_rgb(image, out, err) || error_context(err, "%s", path));
}
