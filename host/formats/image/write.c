/* Picks the encoder by the file's extension. */
#include "base/memory.h"
#include "formats/image/codecs.h"

bool encoded_image_create(size_t part_count, size_t storage_size, EncodedImage *out, Error *err)
{
    /* Not ALLOCATE, whose huge pages would also fill the room that stays unused. */
    *out = (EncodedImage){.part_count = part_count, .storage = malloc(storage_size)};
    return (out->storage || error_set(err, "out of memory (%zu bytes)", storage_size)) &&
           ALLOCATE(out->parts, part_count, err);
}

void encoded_image_free(EncodedImage *encoded)
{
    free(encoded->parts);
    free(encoded->storage);
    *encoded = (EncodedImage){0};
}

bool image_path_is_linear(const char *path)
{
    return path_has_extension(path, ".pfm") || path_has_extension(path, ".exr") ||
           path_has_extension(path, ".hdr");
}

bool image_path_is_8_bit(const char *path)
{
    return path_has_extension(path, ".png") || path_has_extension(path, ".jpg") ||
           path_has_extension(path, ".jpeg") || path_has_extension(path, ".tga") ||
           path_has_extension(path, ".bmp");
}

bool image_encode_8_bit(const char *path, const Image *image, EncodedImage *out, Error *err)
{
    if (path_has_extension(path, ".jpg") || path_has_extension(path, ".jpeg"))
        return stb_encode(STB_JPEG, image, out, err);
    if (path_has_extension(path, ".tga"))
        return stb_encode(STB_TGA, image, out, err);
    if (path_has_extension(path, ".bmp"))
        return stb_encode(STB_BMP, image, out, err);
    return image_encode_png(image, false, out, err);
}

bool image_encode_channels(const char *path, const ChannelImage *image, EncodedImage *out,
                           Error *err)
{
    const uint32_t channels = image->channels;
    if (path_has_extension(path, ".exr") && channels >= 1 && channels <= 4)
        return exr_encode(image, out, err);
    if (path_has_extension(path, ".pfm") && (channels == 1 || channels == 3))
        return pfm_encode(image, out, err);
    if (path_has_extension(path, ".hdr") && channels == 3)
        return hdr_encode(image, out, err);
    return error_set(err, "this format cannot hold %u linear channel(s); use .exr", channels);
}

static bool save(const char *path, bool is_encoded, EncodedImage *encoded, Error *err)
{
    const bool ok = is_encoded ? file_write(path, encoded->parts, encoded->part_count, err)
                               : error_context(err, "%s", path);
    encoded_image_free(encoded);
    return ok;
}

bool image_write_png(const char *path, const Image *image, bool keep_alpha, Error *err)
{
    EncodedImage encoded = {0};
    return save(path, image_encode_png(image, keep_alpha, &encoded, err), &encoded, err);
}

bool image_write_8_bit(const char *path, const Image *image, Error *err)
{
    EncodedImage encoded = {0};
    return save(path, image_encode_8_bit(path, image, &encoded, err), &encoded, err);
}

bool image_write_channels(const char *path, const ChannelImage *image, Error *err)
{
    EncodedImage encoded = {0};
    return save(path, image_encode_channels(path, image, &encoded, err), &encoded, err);
}

bool image_write_linear(const char *path, const FloatImage *image, Error *err)
{
    return image_write_channels(path, &(ChannelImage){image->width, image->height, 3, image->rgb},
                                err);
}

bool image_write_half_exr(const char *path, uint32_t width, uint32_t height, const uint16_t *rgba,
                          Error *err)
{
    EncodedImage encoded = {0};
    return save(path, exr_encode_halves(width, height, rgba, &encoded, err), &encoded, err);
}
