#include "bake/probes.h"

#include "bake/probe_grid.h"
#include "base/memory.h"

void probe_light_add(ProbeLight *sum, const ProbeLight *light, float weight)
{
    for (int i = 0; i < SH_COEFFICIENT_COUNT; i++)
        sum->sh[i] = vec3_add_scaled(sum->sh[i], light->sh[i], weight);
    for (int i = 0; i < MOST_MASK_CHANNELS; i++)
        sum->occlusion[i] += light->occlusion[i] * weight;
    sum->sky_occlusion += light->sky_occlusion * weight;
}

static void free_placed(PlacedProbes *placed)
{
    free(placed->numbers);
    delaunay_free(&placed->mesh);
    box_tree_free(&placed->tree);
    placed->numbers = NULL;
}

bool probes_index(ProbeSet *set, Error *err)
{
    const size_t grid_count = probe_grid_count(&set->grid);
    PlacedProbes *placed = &set->placed;
    free_placed(placed);
    Vec3 *positions = NULL;
    size_t count = 0;
    bool ok = ALLOCATE(positions, set->count - grid_count, err) &&
              ALLOCATE(placed->numbers, set->count - grid_count, err);
    for (size_t i = grid_count; ok && i < set->count; i++)
        if (!set->probes[i].buried) {
            placed->numbers[count] = (uint32_t)i;
            positions[count++] = set->probes[i].position;
        }
    ok = ok && (grid_count > 0 ? box_tree_create(positions, count, &placed->tree, err)
                               : delaunay_create(positions, count, &placed->mesh, err));
    for (uint32_t i = 0; ok && grid_count > 0 && i < count; i++)
        box_tree_insert(&placed->tree, i, (Bounds){positions[i], positions[i]});
    free(positions);
    return ok;
}

typedef struct {
    const ProbeSet *set;
    Vec3 position;
    ProbeLight mean;
    double total; /* the grid weighs 1 */
} Blend;

/* Inverse distance weighting that ends at the grid's spacing. */
static double blend_in(void *context, uint32_t item, double spacing)
{
    Blend *blend = context;
    const Probe *probe = &blend->set->probes[blend->set->placed.numbers[item]];
    const double d = vec3_distance(probe->position, blend->position) / spacing + 1e-6;
    const double weight = d < 1.0 ? (1.0 - d) * (1.0 - d) / (d * d) : 0.0;
    ProbeLight mean = {0};
    probe_light_add(&mean, &blend->mean, (float)(blend->total / (blend->total + weight)));
    blend->total += weight;
    probe_light_add(&mean, &probe->light, (float)(weight / blend->total));
    blend->mean = mean;
    return spacing;
}

ProbeLight probes_sample(const ProbeSet *set, Vec3 position)
{
    if (probe_grid_count(&set->grid) > 0) {
        Blend blend = {set, position, probe_grid_sample(set, position), 1.0};
        box_tree_search(&set->placed.tree, position, set->spacing, blend_in, &blend);
        return blend.mean;
    }
    double weights[4];
    const Simplex simplex = delaunay_weights(&set->placed.mesh, position, weights);
    ProbeLight sum = {0};
    for (uint32_t i = 0; i < simplex.count; i++)
        probe_light_add(&sum, &set->probes[set->placed.numbers[simplex.corners[i]]].light,
                        (float)weights[i]);
    for (int i = 0; simplex.count == 0 && i < MOST_MASK_CHANNELS; i++)
        sum.occlusion[i] = 1.0f;
    return sum;
}

size_t probes_buried_count(const ProbeSet *set)
{
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++)
        count += set->probes[i].buried;
    return count;
}

void probes_free(ProbeSet *set)
{
    free(set->probes);
    free(set->walls);
    free_placed(&set->placed);
    for (int axis = 0; axis < 3; axis++)
        free(set->grid.planes[axis]);
    *set = (ProbeSet){0};
}
