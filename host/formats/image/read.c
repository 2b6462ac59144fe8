/* Picks the decoder by the file's content. */
#include "base/memory.h"
#include "formats/image/codecs.h"
#include "formats/image_read.h"
#include "formats/image_write.h"
#include "formats/limits.h"

#include <string.h>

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
    /* Those two bytes start a PNG and a JPEG, which are read under any name. */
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

bool image_read_linear(const char *path, FloatImage *out, Error *err)
{
    *out = (FloatImage){0};
    ChannelImage image;
    return image_read_channels(path, true, &image, err) &&
           (channel_image_into_rgb(image, out, err) || error_context(err, "%s", path));
}
