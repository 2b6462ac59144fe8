#include "bake/world/emitters.h"

#include "base/memory.h"

#include <string.h>

enum { EMITTERS_PER_LAUNCH = 1 << 16 };

typedef struct {
    Vec3 centroid, face_normal;
    uint32_t triangle;
} Face;

static int by_place(const void *first, const void *second)
{
    const Face *a = first, *b = second;
    const int order = memcmp(a, b, offsetof(Face, triangle));
    return order ? order : (a->triangle > b->triangle) - (a->triangle < b->triangle);
}

/* Coarse enough that the order of the corners does not matter. Adding 0 clears a negative zero. */
static Vec3 rounded_normal(const float *n)
{
    return (Vec3){roundf(n[0] * 64) + 0.0f, roundf(n[1] * 64) + 0.0f, roundf(n[2] * 64) + 0.0f};
}

static Face face_of(const StaticGeometry *geometry, uint32_t triangle)
{
    const Vec3 *c = geometry->shapes[triangle].corners;
    return (Face){{(float)(((double)c[0].x + c[1].x + c[2].x) / 3.0),
                   (float)(((double)c[0].y + c[1].y + c[2].y) / 3.0),
                   (float)(((double)c[0].z + c[1].z + c[2].z) / 3.0)},
                  rounded_normal(geometry->triangles[triangle].face_normal),
                  triangle};
}

/* Lists the emitters, and says which earlier one each repeats, if any: a face that a model holds
 * twice shines once. */
static bool list_emitters(const StaticGeometry *geometry, GpuEmitter *emitters, uint32_t *originals,
                          uint32_t *count, Error *err)
{
    Face *faces;
    size_t face_count = 0;
    if (!ALLOCATE(faces, geometry->count, err))
        return false;
    for (uint32_t i = 0; i < geometry->count; i++) {
        originals[i] = NO_TRIANGLE;
        if (geometry->shapes[i].reference & TRIANGLE_EMITS)
            faces[face_count++] = face_of(geometry, i);
    }
    qsort(faces, face_count, sizeof *faces, by_place);
    for (size_t i = 0; i < face_count; i++) {
        const bool repeats = i > 0 && !memcmp(&faces[i], &faces[i - 1], offsetof(Face, triangle));
        originals[faces[i].triangle] =
            repeats ? originals[faces[i - 1].triangle] : faces[i].triangle;
    }
    for (uint32_t i = 0; i < geometry->count; i++)
        if (originals[i] == i)
            emitters[(*count)++].triangle = i;
    free(faces);
    return true;
}

static bool measure(BakeWorld *world, uint32_t count, float *radiances, Error *err)
{
    Buffer results = {0};
    Kernel *kernel;
    bool ok =
        buffer_create(world->device, "emitter power", count * sizeof(float), NULL, &results, err) &&
        world_kernel(world, BAKE_PROGRAM, "measure_emitters", &kernel, err);
    for (uint32_t first = 0; ok && first < count; first += EMITTERS_PER_LAUNCH) {
        const size_t items = min_size(EMITTERS_PER_LAUNCH, count - first);
        KernelArg args[WORLD_ARGUMENT_COUNT + 3] = {ARG_UINT(first), ARG_UINT(first + items),
                                                    [WORLD_ARGUMENT_COUNT + 2] =
                                                        ARG_BUFFER(results)};
        world_arguments(world, args + 2);
        ok = kernel_launch(kernel, items, 64, args, COUNT_OF(args), err);
    }
    ok = ok && buffer_read(world->device, &results, 0, count * sizeof(float), radiances, err);
    buffer_free(&results);
    return ok;
}

/* A triangle that measured as dark gets no samples; gathering rays then count its light in full. */
static void share_out(BakeWorld *world, StaticGeometry *geometry, GpuEmitter *emitters,
                      uint32_t count, const float *radiances)
{
    double total = 0.0, sum = 0.0;
    for (uint32_t i = 0; i < count; i++)
        total += (double)radiances[i] * triangle_area(&geometry->triangles[emitters[i].triangle]);
    if (!(total > 0.0 && isfinite(total)))
        return;
    world->info.emitter_count = count;
    world->info.sky_share /= 2.0f;
    for (uint32_t i = 0; i < count; i++) {
        GpuTriangle *triangle = &geometry->triangles[emitters[i].triangle];
        sum += (double)radiances[i] * triangle_area(triangle);
        emitters[i + 1].share_below = (float)(sum / total);
        triangle->emitter_density = (emitters[i + 1].share_below - emitters[i].share_below) *
                                    (1.0f - world->info.sky_share) / triangle_area(triangle);
    }
}

static bool write_table(BakeWorld *world, const GpuEmitter *emitters, uint32_t count, Error *err)
{
    return buffer_upload(world->device, "emitters", (count + 1) * sizeof *emitters, emitters,
                         &world->emitters, err);
}

bool emitters_upload(BakeWorld *world, StaticGeometry *geometry, Error *err)
{
    GpuEmitter *emitters = NULL;
    uint32_t *originals = NULL, count = 0;
    float *radiances = NULL;
    bool ok = ALLOCATE(emitters, geometry->count + 1, err) &&
              ALLOCATE(originals, geometry->count, err) &&
              list_emitters(geometry, emitters, originals, &count, err);
    if (ok && count > 0) {
        ok = ALLOCATE(radiances, count, err) && write_table(world, emitters, count, err) &&
             measure(world, count, radiances, err);
        if (ok)
            share_out(world, geometry, emitters, count, radiances);
        for (size_t i = 0; i < geometry->count; i++)
            if (originals[i] != NO_TRIANGLE)
                geometry->triangles[i].emitter_density =
                    geometry->triangles[originals[i]].emitter_density;
        ok = ok && write_table(world, emitters, count, err) &&
             buffer_write(world->device, &world->triangles, 0,
                          geometry->count * sizeof(GpuTriangle), geometry->triangles, err);
    }
    free(emitters);
    free(originals);
    free(radiances);
    return ok;
}
