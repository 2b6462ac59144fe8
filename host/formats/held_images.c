#include "formats/held_images.h"

#include "base/memory.h"
#include "formats/image/codecs.h"
#include "formats/image_read.h"

#include <string.h>

const HeldImage *held_image_find(const HeldImages *held, const char *name)
{
    for (size_t i = 0; i < held->count; i++)
        if (strcmp(held->images[i].name, name) == 0)
            return &held->images[i];
    return NULL;
}

bool held_image_read_channels(const HeldImages *held, const char *name, bool srgb,
                              ChannelImage *out, Error *err)
{
    if (!held)
        return image_read_channels(name, srgb, out, err);
    *out = (ChannelImage){0};
    const HeldImage *image = held_image_find(held, name);
    if (!image)
        return error_set(err, "there is no image named \"%s\"", name);
    if (!channel_image_create(image->width, image->height, image->channels, out, err))
        return false;
    if (image->has_bytes)
        channel_image_set_bytes(out, image->values, srgb);
    else
        memcpy(out->values, image->values,
               (size_t)image->width * image->height * image->channels * sizeof(float));
    return true;
}

bool held_image_read_linear(const HeldImages *held, const char *name, FloatImage *out, Error *err)
{
    *out = (FloatImage){0};
    ChannelImage image;
    return held_image_read_channels(held, name, true, &image, err) &&
           (channel_image_into_rgb(image, out, err) || error_context(err, "%s", name));
}
