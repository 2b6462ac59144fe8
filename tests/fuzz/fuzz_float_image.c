/* The Radiance and PFM decoders; the other formats are parsed by their libraries. Any bytes give
 * either an error or an image that comes back whole from our EXR encoder. */
#include "base/memory.h"
#include "formats/image/codecs.h"
#include "support/check.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require_round_trip(const ChannelImage *image)
{
    Error err;
    EncodedImage encoded = {0};
    Bytes file = {0};
    size_t capacity = 0;
    require_ok(exr_encode(image, &encoded, &err), err);
    for (const Span *part = encoded.parts; part < encoded.parts + encoded.part_count; part++) {
        require_ok(RESERVE(file.data, capacity, file.size + part->size + 1, &err), err);
        memcpy(file.data + file.size, part->data, part->size);
        file.size += part->size;
    }
    ChannelImage back = {0};
    require_ok(exr_decode(&file, &back, &err), err);
    require(back.width == image->width && back.height == image->height &&
            back.channels == image->channels);
    assert_memory_equal(back.values, image->values,
                        sizeof(float) * image->width * image->height * image->channels);
    free(back.values);
    free(file.data);
    encoded_image_free(&encoded);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Error err = {0};
    Bytes file = {.size = size};
    if (size < 2 || !ALLOCATE(file.data, size + 1, &err))
        return 0;
    memcpy(file.data, data, size);
    ChannelImage image = {0};
    if ((data[0] == '#' ? hdr_decode : pfm_decode)(&file, &image, &err))
        require_round_trip(&image);
    else
        require(err.kind == ERROR_INPUT && err.message[0]);
    free(image.values);
    free(file.data);
    return 0;
}
