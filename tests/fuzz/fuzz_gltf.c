/* The content decides between text and GLB, so this covers both. */
#include "fuzz/scene_input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    load_input("input.gltf", data, size);
    return 0;
}
