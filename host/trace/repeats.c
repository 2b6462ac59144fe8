#include "trace/repeats.h"

#include "base/memory.h"
#include "trace/instances.h"

#include <string.h>

/* Equal places are equal bytes. */
typedef struct {
    Transform place;
    uint32_t mesh, index;
} Entry;

static int by_place(const void *first, const void *second)
{
    const Entry *a = first, *b = second;
    const int order = memcmp(a, b, offsetof(Entry, index));
    return order ? order : (a->index > b->index) - (a->index < b->index);
}

/* Frees the entries. */
static void find_originals(Entry *entries, size_t count, uint32_t *originals)
{
    qsort(entries, count, sizeof *entries, by_place);
    for (size_t i = 0; i < count; i++) {
        const bool repeats = i > 0 && !memcmp(&entries[i], &entries[i - 1], offsetof(Entry, index));
        originals[entries[i].index] = repeats ? originals[entries[i - 1].index] : entries[i].index;
    }
    free(entries);
}

/* The centroid and the normal, in ways that the order of the corners does not change. Adding 0
 * clears a negative zero. */
static Transform place_of_face(const Vec3 c[3], const float n[3])
{
    return (Transform){
        .origin = {(float)(((double)c[0].x + c[1].x + c[2].x) / 3.0),
                   (float)(((double)c[0].y + c[1].y + c[2].y) / 3.0),
                   (float)(((double)c[0].z + c[1].z + c[2].z) / 3.0)},
        .z = {roundf(n[0] * 64) + 0.0f, roundf(n[1] * 64) + 0.0f, roundf(n[2] * 64) + 0.0f}};
}

bool repeats_among_triangles(const TraceGeometry *geometry, size_t first, size_t count,
                             uint32_t flags, uint32_t *originals, Error *err)
{
    Entry *entries;
    size_t listed = 0;
    if (!ALLOCATE(entries, count, err))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        const BvhTriangle *shape = &geometry->shapes[first + i];
        originals[i] = NO_TRIANGLE;
        if ((shape->reference & flags) == flags)
            entries[listed++] = (Entry){
                place_of_face(shape->corners, geometry->triangles[first + i].face_normal), 0, i};
    }
    find_originals(entries, listed, originals);
    return true;
}

bool repeats_among_instances(const TraceGeometry *geometry, uint32_t *originals, Error *err)
{
    Entry *entries;
    size_t listed = 0;
    if (!ALLOCATE(entries, geometry->instance_count, err))
        return false;
    for (uint32_t i = 0; i < geometry->instance_count; i++)
        if (originals[i] != NO_TRIANGLE)
            entries[listed++] =
                (Entry){instance_transform(&geometry->instances[i]), geometry->sources[i].mesh, i};
    find_originals(entries, listed, originals);
    return true;
}
