/* Any bytes give either an error or a profile from 0 to 1 that reaches 1. */
#include "base/memory.h"
#include "formats/ies/ies.h"
#include "support/check.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Error err = {0};
    char *text;
    if (!ALLOCATE(text, size + 1, &err))
        return 0;
    memcpy(text, data, size);
    FloatImage image;
    const bool ok = ies_decode("input.ies", text, &image, &err);
    float peak = 0.0f;
    for (size_t i = 0; i < (size_t)3 * image.width * image.height; i += 3) {
        require(image.rgb[i] >= 0.0f);
        peak = max_float(image.rgb[i], peak);
    }
    require(ok ? peak == 1.0f : err.kind == ERROR_INPUT && strstr(err.message, "input.ies"));
    free(image.rgb);
    free(text);
    return 0;
}
