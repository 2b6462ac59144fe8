/* Whether points of the surface can be seen, and whether a wall parts two of them. Each function
 * serves a run's texels at once, so that their rays fill bundles. */
#pragma once

#include "bake/bundle.h"
#include "bake/sheet.h"

/* Gaps lower than this many texels count as contact. */
#define CONTACT_HEIGHT 0.1f

/* In texels: a closed space no larger than this is a crevice. */
#define CREVICE_SIZE 2.5f

enum { CLOSE_LOOK = 4 * QUAD };

typedef enum {
    LOOK_FIRST,     /* at a texel's centre */
    LOOK_AGAIN,     /* there, for a void, since a wall is near */
    LOOK_STAND_IN,  /* at a point that may take the place of a hidden centre */
    LOOK_FOR_BURIAL /* at a site of an open texel; a void does not count */
} Look;

/* What the rays from a point have met. */
typedef struct {
    uint backs, fronts, low, escapes;
    bool many_backs; /* back faces that the camera would cull, facing different ways */
    float3 first_back;
    float distance, texel_size;
} Surroundings;

INLINE void note_hit(const World *world, const Query *query, float rise, Surroundings *seen)
{
    const Hit hit = query->hit;
    if (hit.spot.triangle == NO_TRIANGLE || hit.is_cutout) {
        seen->escapes++;
        return;
    }
    seen->distance += hit.distance;
    seen->low += hit.distance * rise < 1.2f * CONTACT_HEIGHT * seen->texel_size;
    seen->fronts += !hit.back && !query->has_twin;
    if (!hit.back || query->has_twin)
        return;
    seen->backs++;
    if (material_at(world, hit.spot)->double_sided)
        return;
    const float3 face = FLOAT3(world->triangles[hit.spot.triangle].face_normal);
    if (dot3f(seen->first_back, seen->first_back) == 0.0f)
        seen->first_back = face;
    seen->many_backs |= dot3f(face, seen->first_back) < 0.999f;
}

/* Sends a quad of rays from each of a bundle's worth of the `waiting` spots, and takes those off.
 */
INLINE void look_around(const World *world, const Spot *spots, const float3 ups[QUAD],
                        uint *waiting, Surroundings *seen)
{
    Query queries[BUNDLE_RAYS];
    uint owners[BUNDLE_RAYS / QUAD], count = 0;
    for (; *waiting && count < BUNDLE_RAYS; count += QUAD) {
        const uint owner = owners[count / QUAD] = take_lowest(waiting);
        __global const GpuTriangle *triangle = &world->triangles[spots[owner].triangle];
        const Frame frame = frame_about(FLOAT3(triangle->face_normal));
        const float3 origin = spot_position(world, spots[owner]) + frame.z * triangle->lift;
        for (uint i = 0; i < QUAD; i++)
            aim_far(&queries[count + i], origin, frame_apply(frame, ups[i]));
    }
    bundle_survey(world, queries, count);
    for (uint i = 0; i < count; i++)
        note_hit(world, &queries[i], ups[i % QUAD].z, &seen[owners[i / QUAD]]);
}

enum { UNDECIDED = 1 };

/* Each quad is spread over the hemisphere, so a few that agree foretell the rest. */
INLINE uint early_verdict(const Surroundings *seen, uint count, Look look, bool cramped)
{
    const uint open = seen->fronts + seen->escapes;
    const bool may_be_covered = seen->low + 1 >= count;
    if (seen->backs == count && !may_be_covered && (count > QUAD || look == LOOK_STAND_IN))
        return TEXEL_BURIED;
    if (look == LOOK_FOR_BURIAL)
        return !may_be_covered && (open > count / QUAD || seen->backs == 0) ? 0 : UNDECIDED;
    if (seen->escapes > 1 && open > QUAD)
        return 0;
    return look == LOOK_FIRST && seen->backs == 0 && !cramped ? 0 : UNDECIDED;
}

/* TEXEL_BURIED where nearly all rays meet back faces, or something just above the surface. Half of
 * them are not enough: that is what a point beside a one-sided wall sees. Models are also full of
 * voids between their parts, which get TEXEL_IN_VOID. */
INLINE uint verdict(const Surroundings *seen, uint count, Look look)
{
    const bool cramped =
        seen->escapes == 0 && seen->distance < CREVICE_SIZE * seen->texel_size * count;
    if (seen->low + (count == CLOSE_LOOK) >= count)
        return TEXEL_BURIED | TEXEL_COVERED;
    if (count < CLOSE_LOOK)
        return early_verdict(seen, count, look, cramped);
    if (seen->backs >= 6 && seen->backs >= 3 * (seen->fronts + seen->escapes))
        return TEXEL_BURIED;
    return cramped || (seen->many_backs && seen->escapes <= 1) ? TEXEL_IN_VOID : 0;
}

/* Gives a verdict on each spot that has its bit in `wanted`. */
NOT_INLINED void judge_concealment(const World *world, const Spot *spots, uint wanted, Look look,
                                   uint *verdicts)
{
    Surroundings seen[RUN_TEXELS];
    for (uint left = wanted; left;) {
        const uint i = take_lowest(&left);
        seen[i] = (Surroundings){.texel_size = world->patches[spots[i].triangle].texel_size};
    }
    for (uint count = QUAD; wanted; count += QUAD) {
        const Points u = sobol_points(count - QUAD, 1);
        float3 ups[QUAD];
        for (uint i = 0; i < QUAD; i++)
            ups[i] = cosine_direction(point_of(u, i));
        for (uint waiting = wanted; waiting;)
            look_around(world, spots, ups, &waiting, seen);
        for (uint left = wanted; left;) {
            const uint i = take_lowest(&left);
            verdicts[i] = verdict(&seen[i], count, look);
            wanted ^= (uint)(verdicts[i] != UNDECIDED) << i;
        }
    }
}

INLINE float3 just_above(const World *world, Spot spot, float height)
{
    __global const GpuTriangle *triangle = &world->triangles[spot.triangle];
    return spot_position(world, spot) + FLOAT3(triangle->face_normal) * (triangle->lift + height);
}

/* Of the `wanted` pairs of nearby points of one chart, those that no other chart's surface stands
 * between. */
INLINE uint find_joined(const World *world, const Spot *from, const Spot *to, uint wanted)
{
    Query queries[RUN_TEXELS];
    uint count = 0, joined = 0;
    for (uint left = wanted; left; count++) {
        const uint i = take_lowest(&left);
        __global const GpuPatch *patch = &world->patches[from[i].triangle];
        const float height = CONTACT_HEIGHT * patch->texel_size;
        queries[count].ray =
            ray_between(just_above(world, from[i], height), just_above(world, to[i], height));
        queries[count].passage = (Passage){TRIANGLE_CUTOUT, patch->chart, 0};
    }
    bundle_transmittance(world, queries, count);
    for (uint query = 0; wanted; query++)
        joined |= (uint)(queries[query].transmittance > 0.0f) << take_lowest(&wanted);
    return joined;
}
