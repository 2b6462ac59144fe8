#include "api/image.h"

#include "formats/limits.h"

bool read_image_argument(const void *given, const char *name, mixlight_image *out, Error *err)
{
    if (!read_versioned(given, name, out, sizeof *out, err))
        return false;
    if (!out->pixels)
        return misuse(err, "%s: `pixels` is NULL", name);
    if (out->width < 1 || out->width > MAX_IMAGE_SIDE || out->height < 1 ||
        out->height > MAX_IMAGE_SIDE)
        return misuse(err, "%s: it is %u x %u pixels; each side takes 1 to %d", name, out->width,
                      out->height, MAX_IMAGE_SIDE);
    if (out->channels < 1 || out->channels > 4)
        return misuse(err, "%s: `channels` is %u, and not 1 to 4", name, out->channels);
    return out->type == MIXLIGHT_BYTES || out->type == MIXLIGHT_FLOATS ||
           misuse(err, "%s: `type` is neither MIXLIGHT_BYTES nor MIXLIGHT_FLOATS", name);
}

bool read_frame_argument(const mixlight_image *frame, mixlight_image *out, Error *err)
{
    return REQUIRE_GIVEN(frame, err) && read_image_argument(frame, "frame", out, err) &&
           (out->channels == (out->type == MIXLIGHT_BYTES ? 4 : 3) ||
            misuse(err, "frame: it must have 4 channels of bytes or 3 of floats"));
}
