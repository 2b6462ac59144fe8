#include "render/back_probes.h"

#include "base/memory.h"
#include "render/probe_volumes.h"

#include <float.h>
#include <string.h>

/* Probes at given positions are resampled on an even grid with this many a side. */
enum { EVEN_SIDE = 12 };

/* In probe spacings. It moves the lookup off a surface that lies on a plane of the grid. */
static const float NORMAL_BIAS = 0.05f;

/* A buried probe holds its neighbours' light, which inside a closed room of backs would be the
 * daylight outside. So it counts as black, with so little weight that any visible open probe
 * outweighs it. */
static const float BURIED_WEIGHT = 1e-3f;

/* A traced ray sees the back of a one-sided surface too. */
static bool has_backs(const Geometry *geometry, bool is_traced)
{
    for (size_t i = 0; i < geometry->cluster_count; i++) {
        const GpuCluster *cluster = &geometry->clusters[i];
        if (geometry->instances[cluster->instance].baked_source == LIT_BY_CHARTS &&
            (is_traced || geometry->scene->materials[cluster->material].double_sided))
            return true;
    }
    return false;
}

static bool has_cells(const ProbeGrid *grid)
{
    return grid->size[0] > 1 && grid->size[1] > 1 && grid->size[2] > 1;
}

static size_t grid_bytes(const GpuProbeGrid *grid)
{
    return sizeof *grid + ((size_t)grid->size[0] + grid->size[1] + grid->size[2]) * sizeof(float);
}

static bool lay_out(BackProbes *backs, Bounds bounds, Error *err)
{
    const ProbeGrid *baked = &backs->probes->grid;
    const bool is_baked = has_cells(baked);
    /* The even grid has a cell to spare at each end, and gaps that floats can tell from zero. */
    const float least_gap = 1e-6f * (1.0f + vec3_length(bounds.min) + vec3_length(bounds.max));
    const float gap = max_float(vec3_largest(bounds_size(bounds)) / (EVEN_SIDE - 3), least_gap);
    GpuProbeGrid grid = {.normal_bias = NORMAL_BIAS * (is_baked ? backs->probes->spacing : gap)};
    for (int axis = 0; axis < 3; axis++)
        grid.size[axis] = is_baked ? baked->size[axis] : EVEN_SIDE;
    unsigned char *bytes;
    if (!ALLOCATE(bytes, grid_bytes(&grid), err))
        return false;
    backs->grid = memcpy(bytes, &grid, sizeof grid);
    float *plane = (float *)(backs->grid + 1);
    for (int axis = 0; axis < 3; axis++)
        for (unsigned i = 0; i < grid.size[axis]; i++)
            *plane++ = is_baked ? baked->planes[axis][i]
                                : vec3_axis(bounds.min, axis) + ((float)i - 1.0f) * gap;
    return true;
}

static Probe probe_at(const BackProbes *backs, size_t index)
{
    if (has_cells(&backs->probes->grid))
        return backs->probes->probes[index];
    const float *x = (const float *)(backs->grid + 1), *y = x + EVEN_SIDE, *z = y + EVEN_SIDE;
    const size_t row = index / EVEN_SIDE;
    const Vec3 position = {x[index % EVEN_SIDE], y[row % EVEN_SIDE], z[row / EVEN_SIDE]};
    return (Probe){.position = position,
                   .light = probes_sample(backs->probes, position),
                   .reach = {{FLT_MAX, FLT_MAX}, {FLT_MAX, FLT_MAX}, {FLT_MAX, FLT_MAX}}};
}

bool back_probes_upload(Device *device, BackProbes *backs, Error *err)
{
    if (!backs->grid)
        return true;
    const size_t count = (size_t)backs->grid->size[0] * backs->grid->size[1] * backs->grid->size[2];
    GpuGridProbe *all;
    if (!ALLOCATE(all, count * backs->mask_count, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        Probe probe = probe_at(backs, i);
        if (probe.buried)
            probe.light = (ProbeLight){.sky_occlusion = probe.light.sky_occlusion};
        GpuGridProbe gpu = {.light = probe_light_to_gpu(&probe.light),
                            .weight = probe.buried ? BURIED_WEIGHT : 1.0f};
        vec3_store(probe.position, gpu.position);
        for (int side = 0; side < 6; side++)
            gpu.reach[side / 2][side % 2] = fabsf(probe.reach[side / 2][side % 2]);
        for (size_t mask = 0; mask < backs->mask_count; mask++) {
            memcpy(gpu.light.occlusion, probe.light.occlusion + mask * MASK_CHANNEL_COUNT,
                   sizeof gpu.light.occlusion);
            all[mask * count + i] = gpu;
        }
    }
    const bool ok =
        buffer_upload(device, "the grid of probes", count * backs->mask_count * sizeof *all, all,
                      &backs->buffers->grid_probes, err);
    free(all);
    return ok;
}

bool back_probes_create(Device *device, const ProbeSet *probes, size_t mask_count,
                        const Geometry *geometry, bool is_traced, BakedBuffers *buffers,
                        BackProbes *backs, Error *err)
{
    *backs = (BackProbes){.probes = probes, .mask_count = mask_count, .buffers = buffers};
    return !has_backs(geometry, is_traced) ||
           (lay_out(backs, geometry_bounds(geometry, MOTION_STATIC), err) &&
            buffer_create(device, "the grid of probes", grid_bytes(backs->grid), backs->grid,
                          &buffers->grid, err) &&
            buffer_create(device, "a flag", sizeof(uint32_t), NULL, &buffers->grid_was_used, err) &&
            back_probes_upload(device, backs, err));
}

bool back_probes_were_used(Device *device, const BackProbes *backs, bool *were_used, Error *err)
{
    uint32_t word = 0;
    const bool ok = !backs->grid ||
                    buffer_read(device, &backs->buffers->grid_was_used, 0, sizeof word, &word, err);
    *were_used = word != 0;
    return ok;
}

void back_probes_free(BackProbes *backs)
{
    free(backs->grid);
    *backs = (BackProbes){0};
}
