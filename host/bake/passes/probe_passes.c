#include "bake/passes/probe_passes.h"

#include "bake/passes/gather.h"
#include "bake/probe_filters.h"
#include "bake/probe_grid.h"
#include "base/memory.h"

#include <float.h>
#include <string.h>

enum { PROBE_BATCH = 16, BUSY_ITEMS = 16384 };

static float cell_of(const ProbeSet *set, size_t index)
{
    if (index >= probe_grid_count(&set->grid))
        return 0.0f;
    float cell = 0.0f;
    for (int side = 0; side < 6; side++) {
        const Probe *other = probe_neighbour(set, index, side / 2, side % 2 ? 1 : -1);
        if (other)
            cell = max_float(cell, vec3_distance(other->position, set->probes[index].position));
    }
    return cell;
}

/* A power of two. A few probes get many samples each; a large grid relies on smoothing. */
static uint32_t probe_samples(const Baker *baker, const ProbeSet *set)
{
    const size_t per_texel = max_size(baker->samples, 64);
    const size_t share = per_texel * (baker->scene->bake.denoise ? 4096 : 16384) / set->count;
    return 1u << bits_to_count((uint32_t)min_size(max_size(share, per_texel / 2), 32 * per_texel));
}

/* A power of two. Copies of a few probes share out their samples, to keep the device busy. */
static uint32_t probe_copies(const Baker *baker, const ProbeSet *set)
{
    uint32_t copies = probe_samples(baker, set) / PROBE_BATCH;
    while (copies > 1 && copies * set->count > BUSY_ITEMS)
        copies /= 2;
    return copies;
}

bool probes_upload(Baker *baker, const ProbeSet *set, Error *err)
{
    GpuProbe *probes;
    const size_t count = set->count * probe_copies(baker, set);
    if (!ALLOCATE(probes, count, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        vec3_store(set->probes[i % set->count].position, probes[i].position);
        probes[i].cell = cell_of(set, i % set->count);
        for (int channel = 0; channel < MOST_MASK_CHANNELS; channel++)
            probes[i].nearest_light[channel] = INFINITY;
    }
    const bool ok = buffer_create(baker->trace.device, "probes", count * sizeof *probes, probes,
                                  &baker->state[STATE_PROBES], err);
    free(probes);
    return ok;
}

bool probes_trace(Baker *baker, const ProbeSet *set, Error *err)
{
    const uint32_t copies = probe_copies(baker, set);
    const uint32_t samples = probe_samples(baker, set) / copies, bounces = gather_bounces(baker);
    const float uncached = baker_texel_count(baker) > 0 ? 1.0f : 3.0f;
    const Pass validate = {"validate_probes", set->count, .rays = 40.0f, .is_split = true};
    const Pass light = {"light_probes", set->count, .rays = 2.0f, .is_split = true};
    const Pass gather = {"gather_probes", set->count * copies,
                         .rays = 0.7f * PROBE_BATCH * uncached * gather_sample_cost(baker),
                         .is_split = true};
    bool ok = RUN_PASS(baker, validate, err, ARG_STATE(baker, STATE_PROBES));
    for (uint32_t i = 0; ok && i < baker->trace.gpu.info.punctual_count; i++)
        ok = RUN_PASS(baker, light, err, ARG_UINT(i), ARG_STATE(baker, STATE_PROBES));
    for (uint32_t first = 0; ok && first < samples; first += PROBE_BATCH) {
        const GpuBatch batch = {.first_sample = first,
                                .sample_count = PROBE_BATCH,
                                .index_bits = bits_to_count(samples),
                                .bounces = bounces,
                                .cache_distance = 1.0f,
                                .is_final = true};
        ok = RUN_PASS(baker, gather, err, ARG_VALUE(batch), ARG_UINT(set->count),
                      ARG_STATE(baker, STATE_PROBES));
    }
    return ok;
}

/* Back faces all round are not enough, since a room may be modelled from outside: the place must
 * also be dark or cramped. A probe under a floor sees half back faces, and counts as open. */
static bool is_buried(const GpuProbe *probe, float typical_light, float spacing)
{
    const bool dark = luminance(vec3_load(probe->gathered[0])) <= 0.01f * typical_light;
    return (probe->back_share > 0.55f && dark) ||
           (probe->back_share > 0.9f && probe->back_distance < spacing);
}

/* Warns only of given positions. A grid always has buried probes, which `inspect` counts. */
static void warn_of_buried(const ProbeSet *set, Vec3 origin, const Observer *observer)
{
    size_t count = 0;
    Vec3 first = {0};
    for (size_t i = probe_grid_count(&set->grid); i < set->count; i++)
        if (set->probes[i].buried && count++ == 0)
            first = set->probes[i].position;
    if (count > 0)
        observer_warn(observer,
                      "ignoring %zu of the given probes, buried in static geometry; the first is "
                      "at %s",
                      count, position_text(origin, first).text);
}

static ProbeWall wall_of(const GpuProbe *probe, unsigned ray)
{
    ProbeWall wall = {.ray = (uint8_t)ray};
    memcpy(wall.normal, &probe->wall_normals[ray], sizeof wall.normal);
    /* The plane passes through the hit, however its normal was rounded. */
    wall.reach = probe->wall_distances[ray] *
                 max_float(vec3_dot(probe_wall_ray(ray), probe_wall_normal(&wall)), 0.0f);
    return wall;
}

static bool collect_walls(const GpuProbe *results, ProbeSet *set, Error *err)
{
    const size_t count = probe_grid_count(&set->grid);
    size_t capacity = 0;
    for (size_t i = 0; i < count; i++) {
        if (!RESERVE(set->walls, capacity, set->wall_count + PROBE_WALL_RAYS, err))
            return false;
        Probe *probe = &set->probes[i];
        probe->first_wall = (uint32_t)set->wall_count;
        for (unsigned ray = 0; ray < PROBE_WALL_RAYS; ray++) {
            const ProbeWall wall = wall_of(&results[i], ray);
            if (fabsf(wall.reach) >= FLT_MIN)
                set->walls[set->wall_count++] = wall;
        }
        probe->wall_count = (uint32_t)set->wall_count - probe->first_wall;
    }
    return true;
}

bool probes_collect(const Baker *baker, ProbeSet *set, Error *err)
{
    GpuProbe *results;
    const size_t count = set->count * probe_copies(baker, set);
    if (!ALLOCATE(results, count, err))
        return false;
    bool ok = buffer_read(baker->trace.device, &baker->state[STATE_PROBES], 0,
                          count * sizeof *results, results, err);
    for (size_t i = count; i-- > set->count;)
        for (int k = 0; k < 3 * SH_COEFFICIENT_COUNT; k++)
            results[i - set->count].gathered[k / 3][k % 3] += results[i].gathered[k / 3][k % 3];
    const float per_sample = 1.0f / probe_samples(baker, set);
    double typical = 0.0;
    for (size_t i = 0; i < set->count; i++)
        typical += luminance(vec3_load(results[i].gathered[0])) / (double)set->count;
    for (size_t i = 0; i < set->count; i++) {
        Probe *probe = &set->probes[i];
        for (int k = 0; k < SH_COEFFICIENT_COUNT; k++)
            probe->light.sh[k] = vec3_scale(vec3_load(results[i].gathered[k]), per_sample);
        memcpy(probe->light.occlusion, results[i].occlusion, sizeof probe->light.occlusion);
        memcpy(probe->reach, results[i].reach, sizeof probe->reach);
        probe->buried = is_buried(&results[i], (float)typical, set->spacing);
    }
    ok = ok && collect_walls(results, set, err) &&
         (!baker->scene->bake.denoise || probes_smooth(set, err));
    for (size_t i = 0; i < set->count; i++)
        for (int k = 0; k < SH_COEFFICIENT_COUNT; k++)
            set->probes[i].light.sh[k] =
                vec3_scale(vec3_add(set->probes[i].light.sh[k], vec3_load(results[i].direct[k])),
                           ldexpf(1.0f, -baker->pre_exposure));
    free(results);
    if (ok)
        warn_of_buried(set, baker->scene->origin, baker->options->observer);
    return ok && probes_fill_buried(set, err) && probes_index(set, err);
}
