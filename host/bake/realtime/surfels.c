#include "bake/realtime/surfels.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/random.h"

/* For the surfaces without a lightmap: the most surfels in all, and along one triangle. */
enum { UNCHARTED_BUDGET = 1 << 15, MOST_ALONG_TRIANGLE = 64 };
enum { TRIALS_PER_SURFEL = 8, MOST_TRIALS = 1 << 24 };

static float area_of(const GpuTriangle *t)
{
    const Vec3 cross = vec3_cross(vec3_load(t->edges[0]), vec3_load(t->edges[1]));
    return 0.5f * vec3_dot(cross, vec3_load(t->face_normal));
}

static float length_of(const GpuTriangle *t)
{
    return max_float(vec3_length(vec3_load(t->edges[0])), vec3_length(vec3_load(t->edges[1])));
}

static float doubled_to(float size, float wanted)
{
    while (size * 1.42f < wanted)
        size *= 2;
    return size;
}

bool surfels_choose_sizes(const StaticGeometry *geometry, float usual, float **sizes, Error *err)
{
    if (!ALLOCATE(*sizes, geometry->count, err))
        return false;
    for (size_t i = 0; i < geometry->count; i++) {
        const GpuPatch *patch = &geometry->patches[i];
        (*sizes)[i] = doubled_to(usual, patch->chart ? patch->texel_size
                                                     : length_of(&geometry->triangles[i]) /
                                                           MOST_ALONG_TRIANGLE);
    }
    for (float least = usual;;) {
        double count = 0;
        for (size_t i = 0; i < geometry->count; i++)
            if (!geometry->patches[i].chart) {
                const double size = (*sizes)[i] = max_float((*sizes)[i], least);
                count += area_of(&geometry->triangles[i]) / (size * size);
            }
        if (!(count > UNCHARTED_BUDGET))
            return true;
        least *= 2;
    }
}

/* A cube's surfel for one chart and facing. It is the trial nearest to a point in the cube. */
typedef struct {
    uint64_t name; /* 0 for a free slot */
    uint32_t spot;
    float miss;
} Slot;

typedef struct {
    Slot *slots;
    size_t slot_count; /* a power of two */
    GpuSpot *spots;
    size_t count, capacity;
} Scatter;

static Slot *slot_named(Slot *slots, size_t count, uint64_t name)
{
    size_t i = (size_t)(name >> 8) & (count - 1);
    while (slots[i].name && slots[i].name != name)
        i = (i + 1) & (count - 1);
    return &slots[i];
}

static bool make_room(Scatter *scatter, Error *err)
{
    if (2 * scatter->count < scatter->slot_count)
        return true;
    const size_t slot_count = max_size(2 * scatter->slot_count, 256);
    Slot *slots;
    if (!RESERVE(scatter->spots, scatter->capacity, slot_count / 2, err) ||
        !ALLOCATE(slots, slot_count, err))
        return false;
    for (size_t i = 0; i < scatter->slot_count; i++)
        if (scatter->slots[i].name)
            *slot_named(slots, slot_count, scatter->slots[i].name) = scatter->slots[i];
    free(scatter->slots);
    scatter->slots = slots;
    scatter->slot_count = slot_count;
    return true;
}

/* The nearest of the six directions along the axes. */
static float facing_of(const GpuTriangle *t)
{
    int axis = 0;
    for (int i = 1; i < 3; i++)
        axis = fabsf(t->face_normal[i]) > fabsf(t->face_normal[axis]) ? i : axis;
    return (float)(2 * axis + (t->face_normal[axis] < 0));
}

static void try_spot(Scatter *scatter, const GpuTriangle *t, uint32_t chart, float side,
                     GpuSpot spot)
{
    const Vec3 position =
        vec3_add_scaled(vec3_add_scaled(vec3_load(t->corner), vec3_load(t->edges[0]), spot.uv[0]),
                        vec3_load(t->edges[1]), spot.uv[1]);
    /* The odd offset keeps surfaces at round coordinates out of the cubes' walls. */
    const Vec3 p = vec3_add(vec3_scale(position, 1 / side), vec3_splat(0.371f));
    const Vec3 cube = {floorf(p.x), floorf(p.y), floorf(p.z)};
    const float traits[] = {cube.x, cube.y, cube.z, side, facing_of(t), (float)chart};
    Hash hash = {0};
    HASH_VALUE(&hash, traits);
    /* Anywhere in the cube, or a straight shadow would cross a whole row of surfels at once. */
    float aim[3];
    for (int axis = 0; axis < 3; axis++)
        aim[axis] = random_between(&hash.high, 0, 1);
    const float miss = vec3_distance(vec3_sub(p, cube), vec3_load(aim));
    Slot *slot = slot_named(scatter->slots, scatter->slot_count, hash.low | 1);
    if (slot->name && !(miss < slot->miss))
        return;
    *slot = (Slot){hash.low | 1, slot->name ? slot->spot : (uint32_t)scatter->count++, miss};
    scatter->spots[slot->spot] = spot;
}

/* Roberts's sequence from the centroid on, folded into the triangle. */
static GpuSpot trial_spot(uint32_t triangle, size_t number)
{
    const double u = fmod(1.0 / 3 + 0.7548776662466927 * number, 1),
                 v = fmod(1.0 / 3 + 0.5698402909980532 * number, 1);
    return u + v <= 1 ? (GpuSpot){triangle, {u, v}} : (GpuSpot){triangle, {1 - u, 1 - v}};
}

bool surfels_scatter(const StaticGeometry *geometry, const float *sizes, float fineness,
                     GpuSpot **spots, size_t *count, Error *err)
{
    Scatter scatter = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < geometry->count; i++) {
        const GpuTriangle *t = &geometry->triangles[i];
        const float side = sizes[i] * fineness;
        const size_t trials = (size_t)clamp_float(
            TRIALS_PER_SURFEL * area_of(t) / side / side + 2 * length_of(t) / side, 1, MOST_TRIALS);
        for (size_t k = 0; k < trials && (ok = make_room(&scatter, err)); k++)
            try_spot(&scatter, t, geometry->patches[i].chart, side, trial_spot(i, k));
    }
    free(scatter.slots);
    *spots = scatter.spots;
    *count = scatter.count;
    return ok;
}
