/* The Radiance and PFM decoders. EXR and the 8-bit formats are parsed by their libraries. */
#include "base/memory.h"
#include "formats/image/codecs.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Error err;
    Bytes file = {.size = size};
    if (size < 2 || !ALLOCATE(file.data, size + 1, &err))
        return 0;
    memcpy(file.data, data, size);
    ChannelImage image = {0};
    (data[0] == '#' ? hdr_decode : pfm_decode)(&file, &image, &err);
    free(image.values);
    free(file.data);
    return 0;
}
