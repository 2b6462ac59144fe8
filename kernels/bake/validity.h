/* Texel validity: rays over the hemisphere tell whether a point is hidden, and short ones whether a
 * wall parts two points. Each function takes a chunk's texels at once, to fill ray streams. The
 * thresholds are heuristic. Burying too little lets darkness leak out from under objects; burying
 * too much replaces real contact shadows with a neighbour's light. */
#pragma once

#include "bake/atlas.h"
#include "trace/stream.h"

/* In texels: a surface this close above another, like a rug, counts as covering it. */
#define CONTACT_HEIGHT 0.1f

/* In texels: a closed space whose mean ray is shorter is a crevice, too small to resolve. */
#define CREVICE_SIZE 2.5f

enum { VALIDITY_RAYS = 4 * QUAD, MOST_VOID_RAYS = 16 * QUAD };

typedef enum {
    TEST_CENTRE,    /* a texel's centre */
    TEST_NEAR_WALL, /* the centre again, more thoroughly, for a void */
    TEST_FALLBACK,  /* a point that may replace a hidden centre */
    TEST_SUBTEXEL   /* a subtexel of a valid texel; a void does not count */
} ValidityTest;

/* `low` counts the hits within CONTACT_HEIGHT of the surface, plus a fifth as a margin. */
typedef struct {
    uint backs, fronts, low, escapes;
    bool many_backs; /* one-sided back faces, over 2.5 degrees apart: not just one wall */
    float3 first_back;
    float distance, texel_size;
} HitCounts;

INLINE void count_hit(const TraceScene *scene, const StreamRay *query, float cosine,
                      HitCounts *hits)
{
    const Hit hit = query->hit;
    if (is_miss(hit) || hit.is_cutout) {
        hits->escapes++;
        return;
    }
    hits->distance += hit.distance;
    hits->low += hit.distance * cosine < 1.2f * CONTACT_HEIGHT * hits->texel_size;
    hits->fronts += !hit.back && !query->has_opposite_face;
    if (!hit.back || query->has_opposite_face)
        return;
    hits->backs++;
    if (material_at(scene, hit.point)->double_sided)
        return;
    const float3 face = triangle_at(scene, hit.point).face_normal;
    if (dot3f(hits->first_back, hits->first_back) == 0.0f)
        hits->first_back = face;
    hits->many_backs |= dot3f(face, hits->first_back) < 0.999f;
}

/* Traces a quad of rays from as many `waiting` points as fit a stream, and clears their bits. */
INLINE void trace_hemispheres(const TraceScene *scene, const SurfacePoint *points,
                              const float3 directions[QUAD], uint *waiting, HitCounts *hits)
{
    StreamRay queries[STREAM_RAYS];
    uint owners[STREAM_RAYS / QUAD], count = 0;
    for (; *waiting && count < STREAM_RAYS; count += QUAD) {
        const uint owner = owners[count / QUAD] = take_lowest(waiting);
        const Triangle t = triangle_at(scene, points[owner]);
        const Basis basis = basis_about(t.face_normal);
        const float3 origin = triangle_position(t, points[owner].uv) + basis.z * t.ray_offset;
        for (uint i = 0; i < QUAD; i++)
            aim_far(&queries[count + i], origin, from_basis(basis, directions[i]));
    }
    stream_closest_and_opposite(scene, queries, count);
    for (uint i = 0; i < count; i++)
        count_hit(scene, &queries[i], directions[i % QUAD].z, &hits[owners[i / QUAD]]);
}

enum { UNDECIDED = 1 };

/* Each quad is stratified over the hemisphere, so the test stops once its rays agree. A fallback
 * needs only four back faces to be rejected, since others follow; a centre needs eight. Two escapes
 * rule out a void, and one open ray more than a quarter rules out burial. */
INLINE uint classify_early(const HitCounts *hits, uint count, ValidityTest test, bool cramped)
{
    const uint open = hits->fronts + hits->escapes;
    const bool may_be_covered = hits->low + 1 >= count;
    if (hits->backs == count && !may_be_covered && (count > QUAD || test == TEST_FALLBACK))
        return TEXEL_BURIED;
    if (test == TEST_SUBTEXEL)
        return !may_be_covered && (open > count / QUAD || hits->backs == 0) ? 0 : UNDECIDED;
    if (hits->escapes > 1 && open > QUAD)
        return 0;
    return test == TEST_CENTRE && hits->backs == 0 && !cramped ? 0 : UNDECIDED;
}

/* Close behind a one-sided wall, that wall takes half of the rays. It takes more of them to find
 * the far sides of a wide void, such as an attic. */
INLINE uint classify_late(const HitCounts *hits, uint count)
{
    if (hits->escapes > 1 || dot3f(hits->first_back, hits->first_back) == 0.0f)
        return 0;
    return hits->many_backs ? TEXEL_IN_VOID : count < MOST_VOID_RAYS ? UNDECIDED : 0;
}

/* Covered where all rays are low, or all but one of the full count. Buried where back faces are
 * three quarters of the hits that count, and at least six: half is what a point beside a one-sided
 * wall sees. In a void, a gap between a model's parts, where it is cramped or among back faces. */
INLINE uint classify(const HitCounts *hits, uint count, ValidityTest test)
{
    const bool cramped =
        hits->escapes == 0 && hits->distance < CREVICE_SIZE * hits->texel_size * count;
    if (count > VALIDITY_RAYS)
        return classify_late(hits, count);
    if (hits->low + (count == VALIDITY_RAYS) >= count)
        return TEXEL_BURIED | TEXEL_COVERED;
    if (count < VALIDITY_RAYS)
        return classify_early(hits, count, test, cramped);
    if (hits->backs >= 6 && hits->backs >= 3 * (hits->fronts + hits->escapes))
        return TEXEL_BURIED;
    if (cramped)
        return TEXEL_IN_VOID;
    return classify_late(hits, test == TEST_NEAR_WALL ? count : MOST_VOID_RAYS);
}

/* For each point with its bit in `wanted`: 0 if it is valid, or else its TEXEL_ flags. */
NOT_INLINED void test_validity(const TraceScene *scene, const SurfacePoint *points, uint wanted,
                               ValidityTest test, uint *results)
{
    HitCounts hits[CHUNK_TEXELS];
    for (uint left = wanted; left;) {
        const uint i = take_lowest(&left);
        hits[i] = (HitCounts){.texel_size = lightmap_triangle_at(scene, points[i]).texel_size};
    }
    for (uint count = QUAD; wanted; count += QUAD) {
        const Points u = sobol_points(count - QUAD, 1);
        float3 directions[QUAD];
        for (uint i = 0; i < QUAD; i++)
            directions[i] = cosine_direction(nth_point(u, i));
        for (uint waiting = wanted; waiting;)
            trace_hemispheres(scene, points, directions, &waiting, hits);
        for (uint left = wanted; left;) {
            const uint i = take_lowest(&left);
            results[i] = classify(&hits[i], count, test);
            wanted ^= (uint)(results[i] != UNDECIDED) << i;
        }
    }
}

INLINE float3 just_above(const TraceScene *scene, SurfacePoint point, float height)
{
    const Triangle t = triangle_at(scene, point);
    return triangle_position(t, point.uv) + t.face_normal * (t.ray_offset + height);
}

/* A bit for each `wanted` pair of close points in a chart with no other chart between them. */
INLINE uint find_connected(const TraceScene *scene, const SurfacePoint *from,
                           const SurfacePoint *to, uint wanted)
{
    StreamRay queries[CHUNK_TEXELS];
    uint count = 0, connected = 0;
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
        connected |= (uint)(queries[query].transmittance > 0.0f) << take_lowest(&wanted);
    return connected;
}
