/* Automatic placement is a greedy set cover. A box is fitted round each of many points in the air.
 * The next probe is then the one that sees the most surface in its box that no earlier one does. */
#include "render/reflections/placement.h"

#include "base/memory.h"
#include "render/reflections/room.h"
#include "render/reflections/surface_samples.h"

enum { SAMPLE_COUNT = 4096, SEED_STRIDE = 7, MOST_AUTOMATIC_PROBES = 64 };

/* A probe must serve this many samples: about 0.4% of the enclosed surface. */
enum { LEAST_GAIN = 14 };

/* The texels that automatic probes share, by the surface that each serves. */
enum { TEXEL_BUDGET = 6 << 16, LEAST_SIDE = 64, MOST_SIDE = 256 };

typedef struct {
    GpuReflectionProbe room;
    Vec3 point;
    float support; /* how well it agrees with the boxes first fitted from within it */
    float merit;   /* an upper bound, until it is measured */
    size_t gain;   /* the samples that it is the first to serve */
} Candidate;

typedef struct {
    const Scene *scene;
    RayBatch batch;
    SurfaceSample samples[SAMPLE_COUNT];
    float clearances[SAMPLE_COUNT]; /* along each normal */
    bool is_served[SAMPLE_COUNT];
    size_t sample_count;
    uint32_t tested[SAMPLE_COUNT]; /* the samples that the batch's rays go to */
    Candidate candidates[SAMPLE_COUNT / SEED_STRIDE + 1];
    size_t candidate_count;
} Search;

/* Keeps samples that face something, and up to an eighth as many that face the sky, as a
 * courtyard's floor does. `total` are tried, of which that takes an even share. */
static bool sample_surfaces(Search *s, size_t total, size_t *enclosed, Error *err)
{
    SurfaceSample *all;
    if (!ALLOCATE(all, total, err))
        return false;
    total = surface_samples(s->scene, total, all);
    bool ok = ray_batch_begin(&s->batch, total, err);
    for (size_t i = 0; ok && i < total; i++)
        ray_batch_add(&s->batch, all[i].position, all[i].normal, INFINITY);
    ok = ok && ray_batch_cast(&s->batch, err);
    size_t counts[2] = {0}, passed[2] = {0};
    for (size_t i = 0; ok && i < total; i++)
        counts[isinf(s->batch.hits[i].distance) != 0] += s->batch.hits[i].distance > 0.0f;
    *enclosed = counts[0];
    const size_t kept = min_size(counts[0], SAMPLE_COUNT * 8 / 9),
                 wanted[] = {kept, min_size(counts[1], kept / 8)};
    s->sample_count = 0;
    for (size_t i = 0; ok && i < total; i++) {
        const float clearance = s->batch.hits[i].distance;
        const size_t kind = isinf(clearance) != 0;
        if (!(clearance > 0.0f))
            continue;
        passed[kind] += wanted[kind];
        if (passed[kind] >= counts[kind]) {
            passed[kind] -= counts[kind];
            s->clearances[s->sample_count] = clearance;
            s->samples[s->sample_count++] = all[i];
        }
    }
    free(all);
    return ok;
}

/* Candidates start halfway from a surface to the one that it faces. Where open ground has taken
 * most of the samples, many more are tried. */
static bool seed_candidates(Search *s, Error *err)
{
    size_t enclosed;
    if (!sample_surfaces(s, SAMPLE_COUNT, &enclosed, err) ||
        (4 * enclosed < SAMPLE_COUNT &&
         !sample_surfaces(s, (size_t)32 * SAMPLE_COUNT, &enclosed, err)))
        return false;
    for (size_t i = 0; i < s->sample_count; i += SEED_STRIDE)
        if (isfinite(s->clearances[i]))
            s->candidates[s->candidate_count++].point = vec3_add_scaled(
                s->samples[i].position, s->samples[i].normal, 0.5f * s->clearances[i]);
    return true;
}

/* Drops those that are in no room. */
static bool fit_candidates(Search *s, Error *err)
{
    if (!ray_batch_begin(&s->batch, s->candidate_count * ROOM_RAYS, err))
        return false;
    Vec3 directions[ROOM_RAYS];
    for (size_t k = 0; k < ROOM_RAYS; k++)
        directions[k] = room_ray_direction(k);
    for (size_t i = 0; i < s->candidate_count * ROOM_RAYS; i++)
        ray_batch_add(&s->batch, s->candidates[i / ROOM_RAYS].point, directions[i % ROOM_RAYS],
                      INFINITY);
    if (!ray_batch_cast(&s->batch, err))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < s->candidate_count; i++) {
        Candidate c = s->candidates[i];
        if (room_fit(s->scene, c.point, s->batch.hits + i * ROOM_RAYS, &c.room))
            s->candidates[kept++] = c;
    }
    s->candidate_count = kept;
    return true;
}

/* Moves each to its box's centre, or half as far as what stands in the way. The ray goes on past
 * the centre, so that a probe does not end up just short of something. */
static bool centre_candidates(Search *s, Error *err)
{
    if (!ray_batch_begin(&s->batch, s->candidate_count, err))
        return false;
    for (const Candidate *c = s->candidates; c < s->candidates + s->candidate_count; c++)
        ray_batch_add_between(&s->batch, c->point,
                              vec3_lerp(c->point, vec3_load(c->room.centre), 2.0f));
    if (!ray_batch_cast(&s->batch, err))
        return false;
    for (size_t i = 0; i < s->candidate_count; i++) {
        const GpuRay *ray = &s->batch.rays[i];
        const float way = 0.5f * ray->length, free = fabsf(s->batch.hits[i].distance);
        s->candidates[i].point = vec3_add_scaled(s->candidates[i].point, vec3_load(ray->direction),
                                                 free > 1.3f * way ? way : 0.5f * free);
    }
    return true;
}

/* Of those with nearly one box and one position, the first stands for all. */
static void drop_repeats(Search *s)
{
    size_t kept = 0;
    for (size_t i = 0; i < s->candidate_count; i++) {
        const Candidate c = s->candidates[i];
        bool repeats = false;
        for (const Candidate *other = s->candidates; !repeats && other < s->candidates + kept;
             other++)
            repeats =
                vec3_distance(c.point, other->point) +
                    vec3_distance(vec3_load(c.room.centre), vec3_load(other->room.centre)) +
                    vec3_distance(vec3_load(c.room.half_size), vec3_load(other->room.half_size)) <
                c.room.normal_offset;
        if (!repeats)
            s->candidates[kept++] = c;
    }
    s->candidate_count = kept;
}

static float volume_within(Bounds b)
{
    const Vec3 size = vec3_max(bounds_size(b), (Vec3){0});
    return size.x * size.y * size.z;
}

/* A box that is fitted in a doorway spans both rooms, and sees them well. But few other points in
 * it find that box. This is their mean overlap with it (intersection over union), cubed. */
static float support_of(const GpuReflectionProbe *room, const Vec3 *points, const Bounds *boxes,
                        size_t count)
{
    const Bounds own = room_bounds(room, false);
    float sum = 0.01f, inside = 0.01f;
    for (size_t i = 0; i < count; i++) {
        if (reflection_probe_weight(room, points[i], (Vec3){0}) < 1.0f)
            continue;
        const float common = volume_within(
            (Bounds){vec3_max(own.min, boxes[i].min), vec3_min(own.max, boxes[i].max)});
        sum += powf(common / (volume_within(own) + volume_within(boxes[i]) - common), 3.0f);
        inside++;
    }
    return sum / inside;
}

/* A box is fitted better from its centre, which then moves again. */
static bool settle_candidates(Search *s, Error *err)
{
    bool ok = fit_candidates(s, err);
    const size_t seed_count = s->candidate_count;
    Vec3 points[COUNT_OF(s->candidates)];
    Bounds boxes[COUNT_OF(s->candidates)];
    for (size_t i = 0; ok && i < seed_count; i++) {
        points[i] = s->candidates[i].point;
        boxes[i] = room_bounds(&s->candidates[i].room, false);
    }
    for (int round = 0; ok && round < 2; round++) {
        ok = centre_candidates(s, err) && fit_candidates(s, err);
        drop_repeats(s);
    }
    for (size_t i = 0; ok && i < s->candidate_count; i++)
        s->candidates[i].support = support_of(&s->candidates[i].room, points, boxes, seed_count);
    return ok;
}

static bool covers(const Search *s, const GpuReflectionProbe *room, size_t sample)
{
    const SurfaceSample *at = &s->samples[sample];
    return reflection_probe_weight(room, at->position, at->normal) > 0.5f;
}

/* Casts a ray from the probe to just in front of each sample in its box. */
static bool look_at_samples(Search *s, const Candidate *c, Error *err)
{
    if (!ray_batch_begin(&s->batch, s->sample_count, err))
        return false;
    for (uint32_t i = 0; i < s->sample_count; i++) {
        if (!covers(s, &c->room, i))
            continue;
        const float lift = min_float(0.5f * s->clearances[i], 3.0f * c->room.normal_offset);
        s->tested[s->batch.count] = i;
        ray_batch_add_between(&s->batch, c->point,
                              vec3_add_scaled(s->samples[i].position, s->samples[i].normal, lift));
    }
    return ray_batch_cast(&s->batch, err);
}

/* From a half, at a face of the box, to 1 at its centre, where projection distorts least. */
static float centrality(const GpuReflectionProbe *room)
{
    float off = 0.0f;
    for (int axis = 0; axis < 3; axis++)
        off = max_float(fabsf(room->position[axis]) / room->half_size[axis], off);
    return 1.0f - 0.5f * off;
}

/* By the samples just looked at. Those in the box that it cannot see count against it. A box that
 * mostly repeats others, as one through a doorway does, gains nothing. */
static void judge(const Search *s, Candidate *c)
{
    size_t seen = 0, gain = 0;
    for (size_t i = 0; i < s->batch.count; i++) {
        seen += isinf(s->batch.hits[i].distance) != 0;
        gain += isinf(s->batch.hits[i].distance) && !s->is_served[s->tested[i]];
    }
    c->gain = gain;
    c->merit =
        gain < LEAST_GAIN || 2 * gain < seen
            ? 0.0f
            : (float)gain * c->support * centrality(&c->room) * (float)seen / (float)s->batch.count;
}

static void bound_gains(Search *s)
{
    for (Candidate *c = s->candidates; c < s->candidates + s->candidate_count; c++) {
        size_t most = 0;
        for (size_t i = 0; c->merit > 0.0f && i < s->sample_count; i++)
            most += !s->is_served[i] && covers(s, &c->room, i);
        c->merit = most < LEAST_GAIN
                       ? 0.0f
                       : min_float(c->merit, (float)most * c->support * centrality(&c->room));
    }
}

static Candidate *most_promising(Search *s)
{
    Candidate *best = NULL;
    for (Candidate *c = s->candidates; c < s->candidates + s->candidate_count; c++)
        if (c->merit > (best ? best->merit : 0.0f))
            best = c;
    return best;
}

/* Tries 5 x 5 places round the probe's own, for the one with the least in its way. A step must gain
 * 0.003, since the distortion of the projection grows off the centre. It keeps its height: from
 * higher up, a window shows the ground where a floor should reflect the sky. */
static bool step_away_from_clutter(RayBatch *batch, GpuReflectionProbe *room, Error *err)
{
    enum { PLACES = 25, RAYS = ROOM_RAYS + 1 };
    GpuReflectionProbe moved[PLACES];
    int steps[PLACES] = {0};
    if (!ray_batch_begin(batch, (size_t)PLACES * RAYS, err))
        return false;
    for (int i = 0; i < PLACES; i++) {
        moved[i] = *room;
        for (int axis = 0, digits = i; axis < 3; axis += 2, digits /= 5) {
            const float half = room->half_size[axis];
            const int step = (digits + 2) % 5 - 2;
            steps[i] += abs(step);
            if (step)
                moved[i].position[axis] = clamp_float(
                    room->position[axis] + 0.2f * half * (float)step, -0.7f * half, 0.7f * half);
        }
        const Vec3 place = reflection_probe_position(&moved[i]);
        for (size_t k = 0; k < ROOM_RAYS; k++)
            ray_batch_add(batch, place, room_ray_direction(k), INFINITY);
        ray_batch_add_between(batch, reflection_probe_position(room), place);
    }
    if (!ray_batch_cast(batch, err))
        return false;
    float least = INFINITY;
    for (size_t i = 0; i < PLACES; i++) {
        const GpuRayHit *hits = batch->hits + i * RAYS;
        const float cost = room_clutter(&moved[i], hits) + 0.003f * (float)steps[i];
        if (cost < least && isinf(hits[ROOM_RAYS].distance)) {
            least = cost;
            *room = moved[i];
        }
    }
    return true;
}

/* Lazily: a merit is measured only while its bound is the greatest. Candidates are often nearly
 * alike, so one within 2% of all the bounds is taken. */
static bool choose_rooms(Search *s, Candidate *chosen, size_t *count, Error *err)
{
    for (size_t i = 0; i < s->candidate_count; i++)
        s->candidates[i].merit = INFINITY;
    bound_gains(s);
    for (Candidate *c; *count < MOST_AUTOMATIC_PROBES && (c = most_promising(s));) {
        if (!look_at_samples(s, c, err))
            return false;
        judge(s, c);
        const Candidate *best = most_promising(s);
        if (c->merit == 0.0f || c->merit < 0.98f * best->merit)
            continue;
        for (size_t i = 0; i < s->batch.count; i++)
            s->is_served[s->tested[i]] |= isinf(s->batch.hits[i].distance) != 0;
        if (!step_away_from_clutter(&s->batch, &c->room, err))
            return false;
        chosen[(*count)++] = *c;
        c->merit = 0.0f;
        bound_gains(s);
    }
    return true;
}

static bool place_automatically(const Scene *scene, const TraceScene *trace, BakedReflections *out,
                                Error *err)
{
    Search *s;
    Candidate chosen[MOST_AUTOMATIC_PROBES];
    size_t count = 0, total_gain = 0;
    if (!ALLOCATE(s, 1, err))
        return false;
    s->scene = scene;
    s->batch.trace = trace;
    const bool ok = seed_candidates(s, err) && settle_candidates(s, err) &&
                    choose_rooms(s, chosen, &count, err) && ALLOCATE(out->probes, count, err);
    ray_batch_free(&s->batch);
    free(s);
    for (size_t i = 0; i < count; i++)
        total_gain += chosen[i].gain;
    for (size_t i = 0; ok && i < count; i++) {
        GpuReflectionProbe *probe = &out->probes[out->probe_count++].gpu;
        *probe = chosen[i].room;
        out->probes[i].importance = reflection_probe_default().importance;
        vec3_store(vec3_splat(1.0f), probe->tint);
        probe->side = LEAST_SIDE;
        while (probe->side < MOST_SIDE &&
               2 * (size_t)probe->side * probe->side * total_gain < TEXEL_BUDGET * chosen[i].gain)
            probe->side *= 2;
    }
    return ok;
}

static bool place_as_given(const Scene *scene, BakedReflections *out, Error *err)
{
    if (!ALLOCATE(out->probes, scene->reflection_probe_count, err))
        return false;
    for (size_t i = 0; i < scene->reflection_probe_count; i++) {
        const ReflectionProbe *given = &scene->reflection_probes[i];
        BakedProbe *baked = &out->probes[out->probe_count++];
        GpuReflectionProbe *probe = &baked->gpu;
        /* Twice a cube face's side has texels of about the same size. */
        *probe = (GpuReflectionProbe){.cos_yaw = 1.0f,
                                      .box_projection = given->box_projection,
                                      .side = 2u << bits_to_count(given->resolution)};
        baked->importance = given->importance;
        vec3_store(vec3_add(given->position, given->offset), probe->centre);
        vec3_store(vec3_scale(given->size, 0.5f), probe->half_size);
        vec3_store(vec3_scale(given->offset, -1.0f), probe->position);
        vec3_store(vec3_splat(given->intensity), probe->tint);
        /* A wall that lies on the box must not flicker in and out of it. */
        probe->normal_offset = 1e-3f * vec3_largest(given->size);
        for (int face = 0; face < 6; face++)
            probe->per_blend[face / 2][face % 2] =
                1.0f / max_float(given->blend_distance, 0.1f * probe->normal_offset + 1e-12f);
    }
    return true;
}

/* Such a probe sees the inside of a solid, which is black. */
static bool warn_of_buried(const Scene *scene, const TraceScene *trace, const Observer *observer,
                           Error *err)
{
    RayBatch batch = {.trace = trace};
    bool ok = ray_batch_begin(&batch, scene->reflection_probe_count * ROOM_RAYS, err);
    for (size_t i = 0; ok && i < scene->reflection_probe_count * ROOM_RAYS; i++)
        ray_batch_add(&batch, scene->reflection_probes[i / ROOM_RAYS].position,
                      room_ray_direction(i % ROOM_RAYS), INFINITY);
    ok = ok && ray_batch_cast(&batch, err);
    for (size_t i = 0; ok && i < scene->reflection_probe_count; i++) {
        const float touching = 1e-4f * vec3_largest(scene->reflection_probes[i].size);
        size_t insides = 0;
        for (size_t k = 0; k < ROOM_RAYS; k++)
            insides += batch.hits[i * ROOM_RAYS + k].distance < touching;
        if (3 * insides > ROOM_RAYS)
            observer_warn(observer,
                          "reflection_probes[%zu] is inside a solid or on its surface, so it shows "
                          "little but black; "
                          "move its position into the open, and its box back with \"offset\"",
                          i);
    }
    ray_batch_free(&batch);
    return ok;
}

static float volume_of(const GpuReflectionProbe *probe)
{
    return probe->half_size[0] * probe->half_size[1] * probe->half_size[2];
}

/* As in Unity: by importance, and then the smaller box. */
static bool outranks(const BakedProbe *a, const BakedProbe *b)
{
    return a->importance != b->importance ? a->importance > b->importance
                                          : volume_of(&a->gpu) < volume_of(&b->gpu);
}

/* Ties keep their order, which qsort does not promise. */
static void sort_by_priority(BakedProbe *probes, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        const BakedProbe probe = probes[i];
        size_t place = i;
        for (; place > 0 && outranks(&probe, &probes[place - 1]); place--)
            probes[place] = probes[place - 1];
        probes[place] = probe;
    }
}

bool reflection_probes_place(const Scene *scene, const TraceScene *trace, const Observer *observer,
                             BakedReflections *reflections, Error *err)
{
    if (!(scene->reflection_probe_count ? place_as_given(scene, reflections, err) &&
                                              warn_of_buried(scene, trace, observer, err)
                                        : place_automatically(scene, trace, reflections, err)))
        return false;
    sort_by_priority(reflections->probes, reflections->probe_count);
    for (size_t i = 0; i < reflections->probe_count; i++) {
        GpuReflectionProbe *probe = &reflections->probes[i].gpu;
        const Bounds reach = room_bounds(probe, true);
        vec3_store(reach.min, probe->bounds[0]);
        vec3_store(reach.max, probe->bounds[1]);
    }
    return true;
}
