/* Whether points of the surface can be seen, and whether a wall parts two of them. Each function
 * serves a run's texels at once, so that their rays fill bundles. */
#pragma once

#include "bake/atlas.h"
#include "trace/stream.h"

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

INLINE void note_hit(const TraceScene *scene, const StreamRay *query, float rise,
                     Surroundings *seen)
{
    const Hit hit = query->hit;
    if (is_miss(hit) || hit.is_cutout) {
        seen->escapes++;
        return;
    }
    seen->distance += hit.distance;
    seen->low += hit.distance * rise < 1.2f * CONTACT_HEIGHT * seen->texel_size;
    seen->fronts += !hit.back && !query->has_opposite_face;
    if (!hit.back || query->has_opposite_face)
        return;
    seen->backs++;
    if (material_at(scene, hit.point)->double_sided)
        return;
    const float3 face = triangle_at(scene, hit.point).face_normal;
    if (dot3f(seen->first_back, seen->first_back) == 0.0f)
        seen->first_back = face;
    seen->many_backs |= dot3f(face, seen->first_back) < 0.999f;
}

/* Sends a quad of rays from each of a bundle's worth of the `waiting` points, and takes those off.
 */
INLINE void look_around(const TraceScene *scene, const SurfacePoint *points, const float3 ups[QUAD],
                        uint *waiting, Surroundings *seen)
{
    StreamRay queries[STREAM_RAYS];
    uint owners[STREAM_RAYS / QUAD], count = 0;
    for (; *waiting && count < STREAM_RAYS; count += QUAD) {
        const uint owner = owners[count / QUAD] = take_lowest(waiting);
        const Triangle t = triangle_at(scene, points[owner]);
        const Basis basis = basis_about(t.face_normal);
        const float3 origin = triangle_position(t, points[owner].uv) + basis.z * t.ray_offset;
        for (uint i = 0; i < QUAD; i++)
            aim_far(&queries[count + i], origin, from_basis(basis, ups[i]));
    }
    stream_closest_and_opposite(scene, queries, count);
    for (uint i = 0; i < count; i++)
        note_hit(scene, &queries[i], ups[i % QUAD].z, &seen[owners[i / QUAD]]);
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

/* Gives a verdict on each point that has its bit in `wanted`. */
NOT_INLINED void judge_concealment(const TraceScene *scene, const SurfacePoint *points, uint wanted,
                                   Look look, uint *verdicts)
{
    Surroundings seen[RUN_TEXELS];
    for (uint left = wanted; left;) {
        const uint i = take_lowest(&left);
        seen[i] = (Surroundings){.texel_size = lightmap_triangle_at(scene, points[i]).texel_size};
    }
    for (uint count = QUAD; wanted; count += QUAD) {
        const Points u = sobol_points(count - QUAD, 1);
        float3 ups[QUAD];
        for (uint i = 0; i < QUAD; i++)
            ups[i] = cosine_direction(point_of(u, i));
        for (uint waiting = wanted; waiting;)
            look_around(scene, points, ups, &waiting, seen);
        for (uint left = wanted; left;) {
            const uint i = take_lowest(&left);
            verdicts[i] = verdict(&seen[i], count, look);
            wanted ^= (uint)(verdicts[i] != UNDECIDED) << i;
        }
    }
}

INLINE float3 just_above(const TraceScene *scene, SurfacePoint point, float height)
{
    const Triangle t = triangle_at(scene, point);
    return triangle_position(t, point.uv) + t.face_normal * (t.ray_offset + height);
}

/* Of the `wanted` pairs of nearby points of one chart, those that no other chart's surface stands
 * between. */
INLINE uint find_joined(const TraceScene *scene, const SurfacePoint *from, const SurfacePoint *to,
                        uint wanted)
{
    StreamRay queries[RUN_TEXELS];
    uint count = 0, joined = 0;
    for (uint left = wanted; left; count++) {
        const uint i = take_lowest(&left);
        const LightmapTriangle triangle = lightmap_triangle_at(scene, from[i]);
        const float height = CONTACT_HEIGHT * triangle.texel_size;
        queries[count].ray =
            ray_between(just_above(scene, from[i], height), just_above(scene, to[i], height));
        queries[count].filter = (RayFilter){TRIANGLE_CUTOUT, triangle.chart, 0};
    }
    stream_transmittance(scene, queries, count);
    for (uint query = 0; wanted; query++)
        joined |= (uint)(queries[query].transmittance > 0.0f) << take_lowest(&wanted);
    return joined;
}
