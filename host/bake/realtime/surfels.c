#include "bake/realtime/surfels.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/random.h"
#include "unwrap/groups.h"

/* For the surfaces without a lightmap: the most surfels in all, and along one triangle. */
enum { UNCHARTED_BUDGET = 1 << 15, MOST_ALONG_TRIANGLE = 64 };
enum { TRIES_PER_SURFEL = 16, MOST_TRIES = 1 << 24 };

/* Each costs every frame about three more surfels. */
enum { MOST_HALVED_CUBES = 1 << 12 };

static float length_of(const Primitive *t)
{
    return max_float(vec3_distance(t->corners[1], t->corners[0]),
                     vec3_distance(t->corners[2], t->corners[0]));
}

static float doubled_to(float size, float wanted)
{
    while (size * 1.42f < wanted)
        size *= 2;
    return size;
}

bool surfels_choose_sizes(const TraceGeometry *geometry, float usual, float **sizes, Error *err)
{
    if (!ALLOCATE(*sizes, geometry->primitive_count, err))
        return false;
    for (size_t i = 0; i < geometry->primitive_count; i++) {
        const Primitive t = trace_primitive(geometry, i);
        (*sizes)[i] = doubled_to(usual, t.lightmap.chart ? t.lightmap.texel_size
                                                         : length_of(&t) / MOST_ALONG_TRIANGLE);
    }
    for (float least = usual;;) {
        double count = 0;
        for (size_t i = 0; i < geometry->primitive_count; i++) {
            const Primitive t = trace_primitive(geometry, i);
            if (!t.lightmap.chart) {
                const double size = (*sizes)[i] = max_float((*sizes)[i], least);
                count += t.area / (size * size);
            }
        }
        if (!(count > UNCHARTED_BUDGET))
            return true;
        least *= 2;
    }
}

/* In a hash table: a cube's surfel for one chart and facing, the candidate nearest its target. */
typedef struct {
    uint64_t key;   /* 0 for a free slot */
    uint32_t place; /* or HALVED */
    float distance;
} Slot;

#define HALVED UINT32_MAX

typedef struct {
    const TraceGeometry *geometry;
    Slot *slots;
    size_t slot_count; /* a power of two */
    size_t halved_count;
    SurfelList list;
    size_t capacity;
} Scatter;

static Slot *slot_of(Slot *slots, size_t count, uint64_t key)
{
    size_t i = (size_t)(key >> 8) & (count - 1);
    while (slots[i].key && slots[i].key != key)
        i = (i + 1) & (count - 1);
    return &slots[i];
}

static bool make_room(Scatter *scatter, Error *err)
{
    if (2 * (scatter->list.count + scatter->halved_count) < scatter->slot_count)
        return true;
    const size_t slot_count = max_size(2 * scatter->slot_count, 256);
    Slot *slots;
    if (!RESERVE(scatter->list.places, scatter->capacity, slot_count / 2, err) ||
        !ALLOCATE(slots, slot_count, err))
        return false;
    for (size_t i = 0; i < scatter->slot_count; i++)
        if (scatter->slots[i].key)
            *slot_of(slots, slot_count, scatter->slots[i].key) = scatter->slots[i];
    free(scatter->slots);
    scatter->slots = slots;
    scatter->slot_count = slot_count;
    return true;
}

/* The nearest of the six directions along the axes. */
static float facing_of(const Primitive *t)
{
    float normal[3];
    vec3_store(t->face_normal, normal);
    int axis = 0;
    for (int i = 1; i < 3; i++)
        axis = fabsf(normal[i]) > fabsf(normal[axis]) ? i : axis;
    return (float)(2 * axis + (normal[axis] < 0));
}

typedef struct {
    uint64_t key;
    float distance;
} CubeEntry;

/* `per_size` cubes fit along one size. */
static CubeEntry place_in_cube(const Primitive *t, GpuSurfacePoint point, float size,
                               float per_size)
{
    const Vec3 position = primitive_point(t, point.uv);
    /* The odd offset keeps surfaces at round coordinates out of the cubes' walls. */
    const Vec3 p = vec3_scale(vec3_add_scaled(vec3_splat(0.371f), position, 1 / size), per_size);
    const Vec3 cube = {floorf(p.x), floorf(p.y), floorf(p.z)};
    const float chart = (float)t->lightmap.chart;
    const float traits[] = {cube.x, cube.y, cube.z, size, per_size, facing_of(t), chart};
    Hash hash = {0};
    HASH_VALUE(&hash, traits);
    /* Jittered, or a straight shadow would cross a whole row of surfels at once. */
    float target[3];
    for (int axis = 0; axis < 3; axis++)
        target[axis] = random_between(&hash.high, 0, 1);
    return (CubeEntry){hash.low | 1, vec3_distance(vec3_sub(p, cube), vec3_load(target))};
}

static void try_point(Scatter *scatter, const Primitive *t, GpuSurfacePoint point, float size)
{
    CubeEntry entry = place_in_cube(t, point, size, 1);
    Slot *slot = slot_of(scatter->slots, scatter->slot_count, entry.key);
    const bool is_halved = slot->place == HALVED;
    if (is_halved) {
        entry = place_in_cube(t, point, size, 2);
        slot = slot_of(scatter->slots, scatter->slot_count, entry.key);
    }
    if (slot->key && !(entry.distance < slot->distance))
        return;
    const uint32_t index = slot->key ? slot->place : (uint32_t)scatter->list.count++;
    *slot = (Slot){entry.key, index, entry.distance};
    scatter->list.places[index] = (GpuSurfelPlace){point, is_halved ? size / 2 : size};
}

/* Roberts's R2 low-discrepancy sequence from the centroid on, folded into the triangle. */
static GpuSurfacePoint candidate_point(uint32_t triangle, size_t number)
{
    const double u = fmod(1.0 / 3 + 0.7548776662466927 * number, 1),
                 v = fmod(1.0 / 3 + 0.5698402909980532 * number, 1);
    return u + v <= 1 ? (GpuSurfacePoint){triangle, {u, v}}
                      : (GpuSurfacePoint){triangle, {1 - u, 1 - v}};
}

static bool try_triangles(Scatter *scatter, const float *sizes, Error *err)
{
    for (uint32_t i = 0; i < scatter->geometry->primitive_count; i++) {
        const Primitive t = trace_primitive(scatter->geometry, i);
        const float size = sizes[i];
        const size_t tries = (size_t)clamp_float(
            TRIES_PER_SURFEL * t.area / size / size + 4 * length_of(&t) / size, 1, MOST_TRIES);
        for (size_t k = 0; t.area > 0 && k < tries; k++) {
            if (!make_room(scatter, err))
                return false;
            try_point(scatter, &t, candidate_point(i, k), size);
        }
    }
    return true;
}

bool surfels_scatter(const TraceGeometry *geometry, const float *sizes, SurfelList *list,
                     Error *err)
{
    Scatter scatter = {.geometry = geometry};
    const bool ok = try_triangles(&scatter, sizes, err);
    free(scatter.slots);
    *list = scatter.list;
    return ok;
}

static bool mark_halved(Scatter *scatter, GpuSurfelPlace whole, Error *err)
{
    if (!make_room(scatter, err))
        return false;
    const Primitive t = trace_primitive(scatter->geometry, whole.point.primitive);
    const uint64_t key = place_in_cube(&t, whole.point, whole.side, 1).key;
    *slot_of(scatter->slots, scatter->slot_count, key) = (Slot){key, HALVED, 0};
    scatter->halved_count++;
    return true;
}

bool surfels_refine(const TraceGeometry *geometry, const float *sizes, const uint32_t *links,
                    size_t link_count, SurfelList *list, Error *err)
{
    Ranked *busiest; /* a key is minus the number of links */
    if (!ALLOCATE(busiest, list->count, err))
        return false;
    for (uint32_t i = 0; i < list->count; i++)
        busiest[i].index = i;
    for (size_t i = 0; i < link_count; i++)
        if (links[i] / 2 < list->count)
            busiest[links[i] / 2].key--;
    ranked_sort(busiest, list->count);
    Scatter scatter = {.geometry = geometry};
    bool ok = true;
    for (size_t i = 0; ok && i < min_size(list->count, MOST_HALVED_CUBES) && busiest[i].key < 0;
         i++)
        ok = mark_halved(&scatter, list->places[busiest[i].index], err);
    ok = ok && try_triangles(&scatter, sizes, err);
    free(busiest);
    free(scatter.slots);
    free(list->places);
    *list = scatter.list;
    return ok;
}
