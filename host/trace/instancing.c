#include "trace/instancing.h"

#include "base/memory.h"
#include "trace/bvh_split.h"
#include "trace/geometry.h"

#include <stdio.h>

/* A leaf has 48 bytes per column, and three in four are filled at best. */
enum { TREE_BYTES = 64 };

typedef struct {
    uint32_t mesh;
    size_t placements; /* that stand still */
    size_t copies;     /* of triangles, if those are flattened */
    bool is_stored;    /* for instances */
} MeshUse;

static int by_falling_copies(const void *first, const void *second)
{
    const MeshUse *a = first, *b = second;
    return a->copies != b->copies ? (a->copies < b->copies) - (a->copies > b->copies)
                                  : (a->mesh > b->mesh) - (a->mesh < b->mesh);
}

/* Marks the meshes that are placed too often to be flattened. */
static bool keep_within_budget(const TraceDesc *desc, MeshUse *uses, bool *is_frequent, Error *err)
{
    size_t copies = 0;
    for (uint32_t i = 0; i < desc->mesh_count; i++) {
        const size_t triangles = desc->meshes[i].triangle_count;
        uses[i].mesh = i;
        /* A mesh that fits in one leaf would save little, and cost a ray much more. */
        if (triangles > BVH_MAX_WIDTH && uses[i].placements > 1)
            copies += uses[i].copies = (uses[i].placements - 1) * triangles;
    }
    MeshUse *sorted = memory_copy(uses, desc->mesh_count, sizeof *uses, err);
    if (!sorted)
        return false;
    qsort(sorted, desc->mesh_count, sizeof *sorted, by_falling_copies);
    for (const MeshUse *use = sorted; copies > desc->most_copies; use++) {
        is_frequent[use->mesh] = true;
        copies -= use->copies;
    }
    free(sorted);
    return true;
}

bool instancing_choose(const TraceDesc *desc, Instancing *instancing, Error *err)
{
    *instancing = (Instancing){0};
    MeshUse *uses = NULL;
    bool *is_frequent = NULL;
    bool ok = ALLOCATE(instancing->is_instanced, desc->instance_count, err) &&
              ALLOCATE(uses, desc->mesh_count, err) && ALLOCATE(is_frequent, desc->mesh_count, err);
    for (size_t i = 0; ok && i < desc->instance_count; i++)
        uses[desc->instances[i].mesh].placements +=
            !desc->instances[i].moves && !desc->instances[i].deforms;
    ok = ok && keep_within_budget(desc, uses, is_frequent, err);
    for (size_t i = 0; ok && i < desc->instance_count; i++) {
        const TraceInstance *instance = &desc->instances[i];
        const size_t triangles = desc->meshes[instance->mesh].triangle_count;
        instancing->placed_triangles += triangles;
        if (triangles == 0 ||
            !(instance->moves || instance->deforms || is_frequent[instance->mesh])) {
            instancing->flattened_triangles += triangles;
            continue;
        }
        instancing->is_instanced[i] = true;
        instancing->instance_count++;
        if (!uses[instance->mesh].is_stored) {
            instancing->mesh_count++;
            instancing->mesh_triangles += triangles;
        }
        uses[instance->mesh].is_stored = true;
    }
    free(uses);
    free(is_frequent);
    return ok && (instancing->placed_triangles <= TRIANGLE_INDEX / 2 ||
                  error_set(err, "the scene places %zu triangles; the ray tracer takes at most %u",
                            instancing->placed_triangles, TRIANGLE_INDEX / 2));
}

bool instancing_fits(const Device *device, const TraceDesc *desc, Error *err)
{
    Instancing instancing;
    const bool ok = instancing_choose(desc, &instancing, err);
    free(instancing.is_instanced);
    const size_t triangles = instancing.flattened_triangles + instancing.mesh_triangles;
    const double buffers =
        (double)triangles * (sizeof(GpuTriangle) + sizeof(GpuTriangleAttributes) +
                             sizeof(GpuLightmapTriangle) + TREE_BYTES) +
        (double)instancing.instance_count * (sizeof(GpuTraceInstance) + TREE_BYTES);
    char cause[128];
    snprintf(cause, sizeof cause, "tracing rays among %zu distinct triangles and %zu instances",
             triangles, instancing.instance_count);
    /* The host holds it all too, until it is uploaded. */
    return ok &&
           memory_need_fits(
               device, (MemoryNeed){buffers, buffers + (double)triangles * sizeof(BvhTriangle)},
               cause, "simplify the meshes, or place one mesh many times in place of copies of it",
               err);
}
