/* Writes a glTF file round arrays of numbers. */
#pragma once

#include <stddef.h>

typedef enum { STORED_FLOAT = 5126, STORED_BYTE = 5121, STORED_UNIT_SHORT = 5122 } Stored;

typedef struct {
    Stored stored;
    size_t width; /* 1 to 4, or 16 */
    const float *values;
    size_t count; /* of values */
} GltfArray;

#define STORED_ARRAY(stored, width, ...)                                                           \
    {                                                                                              \
        stored, width, (const float[]){__VA_ARGS__},                                               \
            sizeof((float[]){__VA_ARGS__}) / sizeof(float)                                         \
    }
#define FLOAT_ARRAY(width, ...) STORED_ARRAY(STORED_FLOAT, width, __VA_ARGS__)

/* Each array becomes the accessor of its index, in model.gltf in the scratch folder. `body` holds
 * the file's other members, as for scratch_write_json. */
const char *scratch_gltf(const GltfArray *arrays, size_t count, const char *body);

#define SCRATCH_GLTF(body, ...)                                                                    \
    scratch_gltf((const GltfArray[]){__VA_ARGS__},                                                 \
                 sizeof((GltfArray[]){__VA_ARGS__}) / sizeof(GltfArray), body)
