#include "formats/cookie.h"

#include "formats/image/codecs.h"

static void apply_alpha(ChannelImage *image)
{
    const float *end = image->values + (size_t)image->width * image->height * 4;
    bool alpha_varies = false, is_grey = true;
    for (const float *pixel = image->values; pixel < end; pixel += 4) {
        alpha_varies |= pixel[3] != image->values[3];
        is_grey &= pixel[0] == pixel[1] && pixel[1] == pixel[2];
    }
    const bool is_alpha_alone = alpha_varies && is_grey;
    for (float *pixel = image->values; pixel < end; pixel += 4)
        vec3_store(is_alpha_alone ? vec3_splat(pixel[3]) : vec3_scale(vec3_load(pixel), pixel[3]),
                   pixel);
}

bool cookie_read(const HeldImages *held, const char *path, FloatImage *out, Error *err)
{
    ChannelImage image;
    *out = (FloatImage){0};
    if (!held_image_read_channels(held, path, true, &image, err))
        return false;
    if (image.channels == 4)
        apply_alpha(&image);
    return channel_image_into_rgb(image, out, err) || error_context(err, "%s", path);
}
