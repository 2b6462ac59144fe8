/* The grid is finest in the core, where the detailed geometry is, and coarser over a wide ground.
 * It reaches well past the static bounds, since a bake cannot know where dynamic objects will go.
 */
#include "bake/probe_layout.h"

#include "base/memory.h"

enum { AUTOMATIC_CORE_PROBES = 4096, MOST_AUTOMATIC_PROBES = 16384, MOST_PROBES = 1 << 18 };
enum { MOST_PLANES = 4096, HISTOGRAM_BINS = 1024 };

/* From one gap to the next, away from the core. */
#define GROWTH 1.6f

typedef struct {
    Bounds all, core;
    float spacing, widest_gap; /* in the core, and elsewhere within `all` */
} Plan;

/* So many of the instanced triangles stand for them all. */
enum { INSTANCED_SAMPLES = 1 << 18 };

static Bounds bounds_of(const Vec3 corners[3])
{
    return bounds_add(bounds_add((Bounds){corners[0], corners[0]}, corners[1]), corners[2]);
}

/* Along each axis, how many corners of small triangles lie in each bin. */
typedef struct {
    size_t counts[3][HISTOGRAM_BINS], total;
} Histogram;

static void count_detail(const Vec3 corners[3], size_t weight, Bounds all, Histogram *histogram)
{
    const Vec3 size = bounds_size(all);
    if (!(vec3_largest(bounds_size(bounds_of(corners))) < vec3_largest(size) / 3.0f))
        return;
    for (int corner = 0; corner < 3; corner++)
        for (int axis = 0; axis < 3; axis++) {
            const float t =
                vec3_axis(vec3_sub(corners[corner], all.min), axis) / vec3_axis(size, axis);
            histogram
                ->counts[axis][(size_t)clamp_float(t * HISTOGRAM_BINS, 0.0f, HISTOGRAM_BINS - 1)] +=
                weight;
        }
    histogram->total += 3 * weight;
}

/* The box that holds all but the outermost 1% of the small triangles on each side. */
static Bounds find_core(const TraceGeometry *geometry, Bounds all)
{
    Histogram histogram = {0};
    for (size_t i = 0; i < geometry->flattened_count; i++)
        count_detail(geometry->shapes[i].corners, 1, all, &histogram);
    const size_t step =
        1 + (geometry->primitive_count - geometry->flattened_count) / INSTANCED_SAMPLES;
    for (size_t i = geometry->flattened_count; i < geometry->primitive_count; i += step) {
        const Primitive primitive = trace_primitive(geometry, i);
        count_detail(primitive.corners, step, all, &histogram);
    }
    float low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
        const float start = vec3_axis(all.min, axis), size = vec3_axis(bounds_size(all), axis);
        const size_t *counts = histogram.counts[axis], total = histogram.total;
        size_t first = 0, last = HISTOGRAM_BINS - 1;
        for (size_t left_out = 0; total > 0 && (left_out += counts[first]) <= total / 100;)
            first++;
        for (size_t left_out = 0; total > 0 && (left_out += counts[last]) <= total / 100;)
            last--;
        low[axis] = start + size * first / HISTOGRAM_BINS;
        high[axis] = start + size * (last + 1) / HISTOGRAM_BINS;
    }
    return (Bounds){vec3_load(low), vec3_load(high)};
}

static Bounds padded(Bounds bounds, float margin)
{
    return (Bounds){vec3_sub(bounds.min, vec3_splat(margin)),
                    vec3_add(bounds.max, vec3_splat(margin))};
}

static Plan plan_grid(const TraceScene *scene)
{
    const TraceGeometry *geometry = &scene->geometry;
    Plan plan = {bounds_empty(), bounds_empty(), 0.0f, 0.0f};
    for (size_t i = 0; i < geometry->flattened_count; i++)
        plan.all = bounds_union(plan.all, bounds_of(geometry->shapes[i].corners));
    for (size_t i = 1; i < geometry->instance_count; i++)
        plan.all = bounds_union(plan.all, geometry->bounds[i]);
    if (geometry->primitive_count > 0) {
        plan.core = find_core(geometry, plan.all);
        plan.core = padded(plan.core, 0.15f * vec3_largest(bounds_size(plan.core)));
        plan.core =
            (Bounds){vec3_max(plan.core.min, plan.all.min), vec3_min(plan.core.max, plan.all.max)};
    }
    /* A lamp's surroundings matter too, unless it is far from everything. */
    const Bounds nearby = padded(plan.all, vec3_largest(bounds_size(plan.all)));
    for (size_t i = 0; i < scene->gpu.info.light_count; i++) {
        const GpuLight *light = &scene->lights[i];
        const Vec3 position = vec3_load(light->position);
        const float range = 1.0f / sqrtf(light->inverse_range_squared);
        if (light->type == LIGHT_DIRECTIONAL)
            continue;
        if (geometry->primitive_count == 0)
            plan.core = bounds_union(
                plan.core, padded((Bounds){position, position}, min_float(range / 2.0f, 5.0f)));
        else
            plan.core = bounds_add(plan.core, vec3_min(vec3_max(position, nearby.min), nearby.max));
    }
    plan.all = bounds_union(plan.all, plan.core);
    return plan;
}

static float spacing_to_fill(Bounds bounds, float count)
{
    const float largest = vec3_largest(bounds_size(bounds));
    const Vec3 shape = vec3_max(vec3_scale(bounds_size(bounds), 1.0f / largest), vec3_splat(0.1f));
    return largest * cbrtf(shape.x * shape.y * shape.z / count);
}

/* Distances from the core's edge: through `inside` more of the bounds, then out to `beyond` them.
 * The first plane past the bounds is close to them, so that a floor has probes on both sides. */
static size_t planes_outwards(const Plan *plan, float inside, float beyond, float *distances)
{
    size_t count = 0;
    float gap = plan->spacing, at = -0.5f * gap;
    for (; count < MOST_PLANES / 4; distances[count++] = at) {
        const float next = min_float(gap * GROWTH, plan->widest_gap);
        if (at + 0.75f * next > inside)
            break;
        gap = next;
        at = min_float(at + gap, inside - 0.25f * gap);
    }
    distances[count++] = at = inside + 0.5f * gap;
    for (int shell = 0; shell < 1 || (at < inside + beyond && shell < 12); shell++) {
        gap *= GROWTH;
        distances[count++] = at += gap;
    }
    return count;
}

/* Planes are offset from round coordinates, on which walls often lie exactly. */
static size_t planes_along(const Plan *plan, int axis, float planes[MOST_PLANES])
{
    const float low = vec3_axis(plan->core.min, axis), high = vec3_axis(plan->core.max, axis);
    const float beyond = 0.75f * vec3_largest(bounds_size(plan->core)) -
                         0.5f * vec3_axis(bounds_size(plan->all), axis);
    const size_t cells =
        (size_t)min_float(roundf((high - low) / plan->spacing), MOST_PLANES / 4.0f);
    float distances[MOST_PLANES / 4 + 16];
    size_t count = 0;
    for (size_t i = planes_outwards(plan, low - vec3_axis(plan->all.min, axis), beyond, distances);
         i-- > 0;)
        planes[count++] = low - distances[i];
    for (size_t i = 0; i < cells; i++)
        planes[count++] = low + (high - low) * (i + 0.5137f) / cells;
    const size_t above =
        planes_outwards(plan, vec3_axis(plan->all.max, axis) - high, beyond, distances);
    for (size_t i = 0; i < above; i++)
        planes[count++] = high + distances[i];
    /* Far from the origin, floats may be too coarse to tell two planes apart. */
    size_t kept = 1;
    for (size_t i = 1; i < count; i++)
        if (planes[i] > planes[kept - 1])
            planes[kept++] = planes[i];
    return kept;
}

static bool lay_out_grid(Plan plan, float wanted, const Observer *observer, ProbeSet *set,
                         Error *err)
{
    ProbeGrid *grid = &set->grid;
    for (int axis = 0; axis < 3; axis++) {
        if (!ALLOCATE(grid->planes[axis], MOST_PLANES, err))
            return false;
        grid->size[axis] = 1;
    }
    const float extent = vec3_largest(bounds_size(plan.all));
    if (!(extent > 0.0f && isfinite(extent))) /* then the light is the same everywhere */
        return true;
    plan.spacing = wanted > 0.0f ? clamp_float(wanted, 1e-6f * extent, 1e3f * extent)
                                 : spacing_to_fill(plan.core, AUTOMATIC_CORE_PROBES);
    plan.widest_gap = max_float(
        plan.spacing, wanted > 0.0f ? 0.0f : spacing_to_fill(plan.all, AUTOMATIC_CORE_PROBES));
    const float first_spacing = plan.spacing;
    for (;;) {
        for (int axis = 0; axis < 3; axis++)
            grid->size[axis] = (uint32_t)planes_along(&plan, axis, grid->planes[axis]);
        if (probe_grid_count(grid) <= (wanted > 0.0f ? MOST_PROBES : MOST_AUTOMATIC_PROBES))
            break;
        if (plan.widest_gap > extent / 4.0f)
            plan.spacing *= 1.1f;
        plan.widest_gap *= 1.1f;
    }
    set->spacing = plan.spacing;
    if (wanted > 0.0f && plan.spacing > first_spacing)
        observer_warn(observer, "a probe spacing of %g would need over %d probes; using %g", wanted,
                      MOST_PROBES, plan.spacing);
    return true;
}

bool probes_lay_out(const BakeSettings *settings, const TraceScene *scene, const Observer *observer,
                    ProbeSet *set, Error *err)
{
    *set = (ProbeSet){.spacing = 1.0f};
    const size_t given = settings->probe_position_count;
    if (given == 0 || settings->probe_spacing > 0.0f) {
        if (!lay_out_grid(plan_grid(scene), settings->probe_spacing, observer, set, err))
            return false;
    } else {
        Bounds bounds = bounds_empty();
        for (size_t i = 0; i < given; i++)
            bounds = bounds_add(bounds, settings->probe_positions[i]);
        if (vec3_largest(bounds_size(bounds)) > 0.0f)
            set->spacing = spacing_to_fill(bounds, (float)given);
    }
    const ProbeGrid *grid = &set->grid;
    if (!ALLOCATE(set->probes, probe_grid_count(grid) + given, err))
        return false;
    for (uint32_t z = 0; z < grid->size[2]; z++)
        for (uint32_t y = 0; y < grid->size[1]; y++)
            for (uint32_t x = 0; x < grid->size[0]; x++)
                set->probes[set->count++].position =
                    (Vec3){grid->planes[0][x], grid->planes[1][y], grid->planes[2][z]};
    for (size_t i = 0; i < given; i++)
        set->probes[set->count++].position = settings->probe_positions[i];
    return true;
}
