#include "upload/weld.h"

#include "base/memory.h"

#include <string.h>

enum { KEY_FLOATS = 3 + 3 + 4 + 2 * UV_SET_COUNT };

typedef struct {
    uint32_t bits[KEY_FLOATS];
} Key;

static Key key_of(const Mesh *mesh, Weld attributes, size_t vertex)
{
    float values[KEY_FLOATS] = {0};
    /* The two sides of a seam often differ in their last bits, as sin(0) and sin(2 pi) do. */
    const float size = max_float(vec3_largest(bounds_size(mesh->bounds)), 1e-30f);
    for (int axis = 0; axis < 3; axis++) {
        values[axis] = rintf(vec3_axis(mesh->positions[vertex], axis) / size * 0x1p18f);
        values[3 + axis] = rintf(vec3_axis(mesh->normals[vertex], axis) * 0x1p10f);
    }
    if (mesh->colors && attributes == WELD_ALL)
        memcpy(values + 6, &mesh->colors[vertex], sizeof(Vec4));
    for (size_t set = 0; set < UV_SET_COUNT; set++)
        if (mesh->uvs[set] && attributes == WELD_ALL)
            memcpy(values + 10 + 2 * set, &mesh->uvs[set][vertex], sizeof(Vec2));
    for (int i = 0; i < KEY_FLOATS; i++)
        values[i] += 0.0f; /* turns -0 into 0 */
    Key key;
    memcpy(key.bits, values, sizeof key.bits);
    return key;
}

static uint64_t hash_of(const Key *key)
{
    uint64_t hash = 0;
    for (int i = 0; i < KEY_FLOATS; i++)
        hash = (hash ^ hash >> 32 ^ key->bits[i]) * 0x9e3779b97f4a7c15u;
    return hash >> 24;
}

uint32_t *weld_vertices(const Mesh *mesh, Weld attributes, Error *err)
{
    const size_t slot_count = 2 * mesh->vertex_count + 1;
    uint32_t *firsts = NULL, *slots; /* a slot holds a vertex's number plus 1, or 0 */
    const bool ok = ALLOCATE(slots, slot_count, err) && ALLOCATE(firsts, mesh->vertex_count, err);
    for (uint32_t vertex = 0; ok && vertex < mesh->vertex_count; vertex++) {
        const Key key = key_of(mesh, attributes, vertex);
        size_t slot = hash_of(&key) % slot_count;
        for (; slots[slot]; slot = (slot + 1) % slot_count) {
            const Key other = key_of(mesh, attributes, slots[slot] - 1);
            if (memcmp(&key, &other, sizeof key) == 0)
                break;
        }
        slots[slot] = slots[slot] ? slots[slot] : vertex + 1;
        firsts[vertex] = slots[slot] - 1;
    }
    free(slots);
    return firsts;
}
