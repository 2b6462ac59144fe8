/* OBJ and MTL pass over each other's statements, so an input that names itself covers both. */
#include "fuzz/scene_input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    load_input("input.obj", data, size);
    return 0;
}
