#include "base/json.h"
#include "fuzz/scene_input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Error err;
    JsonDocument document;
    json_parse("input", (Span){data, size}, &document, &err);
    json_free(&document);
    /* A scene file may name any path. Without slashes it stays in the scratch folder. */
    if (!memchr(data, '/', size) && !memchr(data, '\\', size))
        load_input("input.json", data, size);
    return 0;
}
