#include "support/gltf_file.h"

#include "base/file.h"
#include "support/check.h"
#include "support/scratch.h"

#include <stdio.h>
#include <string.h>

enum { ROOM = 4096 };

static size_t store(Stored stored, float value, uint8_t *out)
{
    const int16_t unit = (int16_t)lroundf(clamp_float(value, -1, 1) * INT16_MAX);
    const uint8_t byte = (uint8_t)clamp_float(value, 0, UINT8_MAX);
    const Span bytes = stored == STORED_FLOAT  ? (Span){&value, sizeof value}
                       : stored == STORED_BYTE ? (Span){&byte, sizeof byte}
                                               : (Span){&unit, sizeof unit};
    memcpy(out, bytes.data, bytes.size);
    return bytes.size;
}

#define APPEND(text, ...) snprintf((text) + strlen(text), sizeof(text) - strlen(text), __VA_ARGS__)

const char *scratch_gltf(const GltfArray *arrays, size_t count, const char *body)
{
    static const char *const TYPES[] = {"", "SCALAR", "VEC2", "VEC3", "VEC4", [16] = "MAT4"};
    uint8_t data[ROOM] = {0};
    char views[ROOM] = "", accessors[ROOM] = "";
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        const GltfArray *array = &arrays[i];
        const size_t start = size = round_up(size, sizeof(float));
        require(size + array->count * sizeof(float) <= sizeof data);
        for (size_t k = 0; k < array->count; k++)
            size += store(array->stored, array->values[k], data + size);
        APPEND(views, "%s{'buffer': 0, 'byteOffset': %zu, 'byteLength': %zu}", i ? ", " : "", start,
               size - start);
        APPEND(accessors,
               "%s{'bufferView': %zu, 'componentType': %d, 'normalized': %s, 'type': '%s', "
               "'count': %zu}",
               i ? ", " : "", i, (int)array->stored,
               array->stored == STORED_UNIT_SHORT ? "true" : "false", TYPES[array->width],
               array->count / array->width);
    }
    Error err;
    require_ok(file_write(scratch_path("model.bin"), &(Span){data, size}, 1, &err), err);
    return scratch_write_json("model.gltf",
                              "{'asset': {'version': '2.0'}, 'buffers': [{'uri': 'model.bin', "
                              "'byteLength': %zu}], 'bufferViews': [%s], 'accessors': [%s], %s}",
                              size, views, accessors, body);
}
