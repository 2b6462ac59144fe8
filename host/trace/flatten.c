#include "trace/flatten.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "trace/triangles.h"

enum { TRIANGLES_PER_JOB = 8192 };

/* Where an instance's triangles and charts start. */
typedef struct {
    size_t triangle, chart;
} Start;

typedef struct {
    const TraceDesc *desc;
    TraceGeometry *geometry;
    Start *starts; /* by instance, and one more */
} Flattening;

static bool flatten_range(void *context, size_t job, Error *err)
{
    (void)err;
    const Flattening *f = context;
    const size_t low = job * TRIANGLES_PER_JOB, high = low + TRIANGLES_PER_JOB;
    for (size_t i = 0; i < f->desc->instance_count && f->starts[i].triangle < high; i++) {
        const TraceInstance *instance = &f->desc->instances[i];
        const Start start = f->starts[i];
        const size_t first = max_size(low, start.triangle),
                     end = min_size(high, f->starts[i + 1].triangle);
        if (first < end)
            triangles_convert(f->desc, instance, first - start.triangle, end - start.triangle,
                              f->geometry, first);
        for (size_t slot = first; slot < end; slot++) {
            f->geometry->lightmap_triangles[slot] =
                lightmap_triangle_of(instance, slot - start.triangle, start.chart);
            f->geometry->flattened_sources[slot] =
                (TriangleSource){(uint32_t)i, (uint32_t)(slot - start.triangle)};
        }
    }
    return true;
}

/* Drops the triangles without area, and numbers the rest. */
static void compact(TraceGeometry *geometry, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!(triangle_area(&geometry->triangles[i]) > 0.0f))
            continue;
        const size_t kept = geometry->flattened_count++;
        if (kept < i) {
            geometry->shapes[kept] = geometry->shapes[i];
            geometry->triangles[kept] = geometry->triangles[i];
            geometry->flattened_sources[kept] = geometry->flattened_sources[i];
            geometry->attributes[kept] = geometry->attributes[i];
            geometry->lightmap_triangles[kept] = geometry->lightmap_triangles[i];
        }
        geometry->shapes[kept].reference |= (uint32_t)kept;
    }
}

bool flatten_instances(const TraceDesc *desc, const Instancing *instancing, TraceGeometry *geometry,
                       size_t *chart_end, Error *err)
{
    Flattening f = {desc, geometry, NULL};
    if (!ALLOCATE(f.starts, desc->instance_count + 1, err))
        return false;
    f.starts[0].chart = 1;
    for (size_t i = 0; i < desc->instance_count; i++) {
        const TraceInstance *instance = &desc->instances[i];
        f.starts[i + 1] = f.starts[i];
        if (instancing->is_instanced[i])
            continue;
        f.starts[i + 1].triangle += desc->meshes[instance->mesh].triangle_count;
        f.starts[i + 1].chart +=
            instance->lightmap.layout ? instance->lightmap.layout->chart_count : 0;
    }
    const size_t count = instancing->flattened_triangles;
    const bool ok = parallel_for(divide_up(count, TRIANGLES_PER_JOB), flatten_range, &f, err);
    if (ok)
        compact(geometry, count);
    *chart_end = f.starts[desc->instance_count].chart;
    free(f.starts);
    return ok && triangles_measure_texels(geometry->triangles, NULL, (Vec2){1, 1},
                                          geometry->flattened_count, *chart_end,
                                          geometry->lightmap_triangles, err);
}
