#include "formats/image_write.h"

#include "base/file.h"
#include "base/memory.h"

#include <stdio.h>

bool image_path_is_linear(const char *path)
{
    return path_has_extension(path, ".pfm") || path_has_extension(path, ".exr") ||
           path_has_extension(path, ".hdr");
}

bool image_write_linear(const char *path, const FloatImage *image, Error *err)
{
    if (!path_has_extension(path, ".pfm"))
        return error_set(err, "%s: this build writes linear images as .pfm only", path);
    char header[64];
    const size_t row = (size_t)image->width * 3;
    Span *parts;
    if (!ALLOCATE(parts, image->height + 1, err))
        return false;
    parts[0] = (Span){header, (size_t)snprintf(header, sizeof header, "PF\n%u %u\n-1.0\n",
                                               image->width, image->height)};
    for (size_t y = 0; y < image->height; y++)
        parts[image->height - y] = (Span){image->rgb + y * row, row * sizeof(float)};
    const bool ok = file_write(path, parts, image->height + 1, err);
    free(parts);
    return ok;
}
