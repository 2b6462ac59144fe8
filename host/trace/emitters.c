#include "trace/emitters.h"

#include "base/memory.h"
#include "trace/instances.h"
#include "trace/repeats.h"
#include "trace/triangles.h"

/* Keeps a launch well within a GPU watchdog's time. */
enum { EMITTERS_PER_LAUNCH = 1 << 16, GROUP_SIZE = 64 };

enum { OWN_PATTERN = NO_IMAGE - 1 };

/* The CDF over an instanced mesh's triangles. It serves all instances whose emission has the same
 * pattern, whatever its colour. */
typedef struct {
    int pattern;       /* the emission map of a material that replaces the mesh's, or OWN_PATTERN */
    uint32_t instance; /* the one that is measured */
    uint32_t earlier;  /* the one before it of the same mesh; they count from 1 */
    size_t first;      /* among the entries */
    Vec3 power;        /* in object space, divided among the axes that the triangles face along */
} MeshCdf;

typedef struct {
    TraceScene *scene;
    const TraceDesc *desc;
    /* As repeats.h gives them, for the flattened triangles and for the instances that emit. */
    uint32_t *triangle_originals, *instance_originals;
    uint32_t *cdf_of_instance;
    MeshCdf *cdfs;
    size_t cdf_count;
    /* Per entry, of all the CDFs. `weights` holds radiances at first, and then powers. */
    GpuEmitter *entries;
    uint32_t *primitives;
    double *weights;
    size_t count, first_count; /* of entries: all, and those of the first CDF without its end */
} Table;

/* 1 for an instance that has its mesh's own materials. */
static float emission_factor(const Table *t, size_t instance)
{
    const uint32_t material = t->scene->geometry.instances[instance].material;
    return material == OWN_MATERIALS
               ? 1.0f
               : vec3_dot(t->desc->materials[material].emission, vec3_splat(1.0f));
}

static bool find_emitters(Table *t, Error *err)
{
    const TraceGeometry *g = &t->scene->geometry;
    if (!ALLOCATE(t->triangle_originals, g->flattened_count, err) ||
        !ALLOCATE(t->instance_originals, g->instance_count, err))
        return false;
    t->instance_originals[FLATTENED] = NO_TRIANGLE;
    for (size_t i = 1; i < g->instance_count; i++) {
        const bool emits = g->instances[i].material == OWN_MATERIALS
                               ? g->meshes[g->sources[i].mesh].emits
                               : emission_factor(t, i) > 0.0f;
        t->instance_originals[i] = emits ? 0 : NO_TRIANGLE;
    }
    if (!repeats_among_triangles(g, 0, g->flattened_count, TRIANGLE_EMITS, t->triangle_originals,
                                 err) ||
        !repeats_among_instances(g, t->instance_originals, err))
        return false;
    for (size_t i = 0; i < g->flattened_count; i++)
        t->first_count += t->triangle_originals[i] == i;
    for (size_t i = 1; i < g->instance_count; i++)
        t->first_count += t->instance_originals[i] == i;
    t->count = t->first_count + 1;
    return true;
}

static bool choose_cdfs(Table *t, Error *err)
{
    const TraceGeometry *g = &t->scene->geometry;
    uint32_t *last = NULL; /* by mesh */
    const bool ok = ALLOCATE(last, g->mesh_count, err) &&
                    ALLOCATE(t->cdfs, g->instance_count, err) &&
                    ALLOCATE(t->cdf_of_instance, g->instance_count, err);
    for (uint32_t i = 1; ok && i < g->instance_count; i++) {
        if (t->instance_originals[i] != i)
            continue;
        const uint32_t material = g->instances[i].material, mesh = g->sources[i].mesh;
        const int pattern = material == OWN_MATERIALS
                                ? OWN_PATTERN
                                : t->desc->materials[material].material->maps[MAP_EMISSION].image;
        uint32_t found = last[mesh];
        while (found && t->cdfs[found].pattern != pattern)
            found = t->cdfs[found].earlier;
        if (!found) {
            found = (uint32_t)++t->cdf_count;
            t->cdfs[found] = (MeshCdf){pattern, i, last[mesh], t->count, {0, 0, 0}};
            last[mesh] = found;
            t->count += g->instances[i].triangle_count + 1;
        }
        t->cdf_of_instance[i] = found;
    }
    free(last);
    return ok;
}

/* Entries that are not triangles have primitive 0 measured, and the result is dropped. */
static bool list_entries(Table *t, Error *err)
{
    const TraceGeometry *g = &t->scene->geometry;
    bool ok = ALLOCATE(t->entries, t->count, err) && ALLOCATE(t->primitives, t->count, err) &&
              ALLOCATE(t->weights, t->count, err);
    size_t next = 0;
    for (uint32_t i = 0; ok && i < g->flattened_count; i++)
        if (t->triangle_originals[i] == i) {
            t->primitives[next] = i;
            t->entries[next++].index = i;
        }
    for (uint32_t i = 1; ok && i < g->instance_count; i++)
        if (t->instance_originals[i] == i)
            t->entries[next++].index = i | EMITTER_IS_INSTANCE;
    for (const MeshCdf *cdf = t->cdfs + 1; ok && cdf <= t->cdfs + t->cdf_count; cdf++) {
        const GpuTraceInstance *instance = &g->instances[cdf->instance];
        uint32_t *originals = t->primitives + cdf->first;
        ok = repeats_among_triangles(g, instance->first_triangle, instance->triangle_count,
                                     cdf->pattern == OWN_PATTERN ? TRIANGLE_EMITS : 0, originals,
                                     err);
        for (uint32_t i = 0; ok && i < instance->triangle_count; i++) {
            t->entries[cdf->first + i].index = originals[i] == NO_TRIANGLE ? i : originals[i];
            t->primitives[cdf->first + i] = instance->first_primitive + i;
        }
    }
    return ok;
}

static bool measure_radiances(Table *t, Error *err)
{
    Device *device = t->scene->device;
    Buffer primitives = {0}, results = {0};
    float *radiances = NULL;
    Kernel *kernel;
    bool ok =
        ALLOCATE(radiances, t->count, err) &&
        buffer_create(device, "emitters", t->count * sizeof *t->primitives, t->primitives,
                      &primitives, err) &&
        buffer_create(device, "emitter power", t->count * sizeof *radiances, NULL, &results, err) &&
        trace_kernel(t->scene, "trace/emitters.cl", "measure_emitters", &kernel, err);
    if (ok)
        kernel_limit_launches(kernel, EMITTERS_PER_LAUNCH);
    ok = ok &&
         LAUNCH(kernel, t->count, GROUP_SIZE, err, ARG_GROUP(TRACE_ARGUMENTS, t->scene->gpu),
                ARG_UINT(t->count), ARG_BUFFER(primitives), ARG_BUFFER(results)) &&
         buffer_read(device, &results, 0, t->count * sizeof *radiances, radiances, err);
    for (size_t i = 0; ok && i < t->count; i++)
        t->weights[i] = radiances[i];
    buffer_free(&primitives);
    buffer_free(&results);
    free(radiances);
    return ok;
}

/* False, and all zeros, where nothing shines. */
static bool accumulate(const double *weights, size_t count, GpuEmitter *entries)
{
    double total = 0.0, sum = 0.0;
    for (size_t i = 0; i < count; i++)
        total += weights[i];
    if (!(total > 0.0 && isfinite(total)))
        return false;
    for (size_t i = 0; i < count; i++) {
        sum += weights[i];
        entries[i + 1].cdf = (float)(sum / total);
    }
    return true;
}

static void fill_mesh_cdf(Table *t, MeshCdf *cdf)
{
    const GpuTraceInstance *instance = &t->scene->geometry.instances[cdf->instance];
    const GpuTriangle *triangles = t->scene->geometry.triangles + instance->first_triangle;
    const float factor = emission_factor(t, cdf->instance);
    double *weights = t->weights + cdf->first;
    for (size_t i = 0; i < instance->triangle_count; i++) {
        const Vec3 normal = vec3_load(triangles[i].face_normal);
        weights[i] *= t->entries[cdf->first + i].index == i ? triangle_area(&triangles[i]) : 0.0f;
        cdf->power =
            vec3_add_scaled(cdf->power, vec3_mul(normal, normal), (float)weights[i] / factor);
    }
    (void)accumulate(weights, instance->triangle_count, t->entries + cdf->first);
}

/* Exact for an even scale, and for faces along the axes. An error would cost noise, never bias. */
static double instance_power(const Table *t, size_t index)
{
    const Transform m = instance_transform(&t->scene->geometry.instances[index]);
    const Vec3 area_scales = {vec3_length(vec3_cross(m.y, m.z)), vec3_length(vec3_cross(m.z, m.x)),
                              vec3_length(vec3_cross(m.x, m.y))};
    return (double)vec3_dot(t->cdfs[t->cdf_of_instance[index]].power, area_scales) *
           emission_factor(t, index);
}

/* An emitter that measured as dark gets no samples; the rays that hit it then count it in full. */
static void fill_cdfs(Table *t)
{
    TraceGeometry *g = &t->scene->geometry;
    GpuTraceInfo *info = &t->scene->gpu.info;
    for (size_t i = 1; i <= t->cdf_count; i++)
        fill_mesh_cdf(t, &t->cdfs[i]);
    for (size_t i = 0; i < t->first_count; i++) {
        const uint32_t index = t->entries[i].index;
        t->weights[i] = index & EMITTER_IS_INSTANCE
                            ? instance_power(t, index & ~EMITTER_IS_INSTANCE)
                            : t->weights[i] * triangle_area(&g->triangles[index]);
    }
    if (accumulate(t->weights, t->first_count, t->entries)) {
        info->emitter_count = (uint32_t)t->first_count;
        info->sky_probability /= 2.0f;
    }
    for (const GpuEmitter *entry = t->entries; entry < t->entries + t->first_count; entry++) {
        const float probability = (entry[1].cdf - entry->cdf) * (1.0f - info->sky_probability);
        const uint32_t index = entry->index & ~EMITTER_IS_INSTANCE;
        if (entry->index & EMITTER_IS_INSTANCE) {
            g->instances[index].emitter_probability = probability;
            g->instances[index].first_emitter = (uint32_t)t->cdfs[t->cdf_of_instance[index]].first;
        } else {
            g->triangles[index].emitter_pdf = probability / triangle_area(&g->triangles[index]);
        }
    }
}

/* A ray that hits a repeat is weighted as if it had hit the original. */
static bool write_probabilities(const Table *t, Error *err)
{
    TraceScene *scene = t->scene;
    TraceGeometry *g = &scene->geometry;
    bool any_flattened = false;
    for (size_t i = 0; i < g->flattened_count; i++)
        if (t->triangle_originals[i] != NO_TRIANGLE) {
            g->triangles[i].emitter_pdf = g->triangles[t->triangle_originals[i]].emitter_pdf;
            any_flattened = true;
        }
    for (size_t i = 1; i < g->instance_count; i++) {
        const uint32_t original = t->instance_originals[i];
        g->instances[i].emitter_probability =
            original == NO_TRIANGLE ? 0.0f : g->instances[original].emitter_probability;
        g->instances[i].first_emitter =
            original == NO_TRIANGLE ? 0 : g->instances[original].first_emitter;
    }
    return buffer_write(scene->device, &scene->gpu.triangles, 0,
                        any_flattened ? g->flattened_count * sizeof *g->triangles : 0, g->triangles,
                        err) &&
           buffer_write(scene->device, &scene->gpu.instances, 0,
                        g->instance_count * sizeof *g->instances, g->instances, err);
}

bool trace_emitters_upload(TraceScene *scene, const TraceDesc *desc, Error *err)
{
    Table t = {.scene = scene, .desc = desc};
    scene->gpu.info.emitter_count = 0;
    bool ok = find_emitters(&t, err);
    if (ok && t.first_count > 0) {
        ok = choose_cdfs(&t, err) && list_entries(&t, err) && measure_radiances(&t, err);
        if (ok)
            fill_cdfs(&t);
        ok = ok && buffer_upload(scene->device, "emitters", t.count * sizeof *t.entries, t.entries,
                                 &scene->gpu.emitters, err);
    }
    ok = ok && write_probabilities(&t, err);
    free(t.triangle_originals);
    free(t.instance_originals);
    free(t.cdf_of_instance);
    free(t.cdfs);
    free(t.entries);
    free(t.primitives);
    free(t.weights);
    return ok;
}
