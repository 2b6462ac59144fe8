#include "formats/obj/polygon.h"

#include "base/memory.h"

#include <string.h>

typedef struct {
    const Vec3 *points;
    Vec3 normal;
    uint32_t *ring; /* the corners not yet cut off */
    size_t count;
} Outline;

Vec3 polygon_normal(const Vec3 *points, size_t count)
{
    Vec3 area = {0};
    for (size_t i = 1; i + 1 < count; i++)
        area = vec3_add(
            area, vec3_cross(vec3_sub(points[i], points[0]), vec3_sub(points[i + 1], points[0])));
    return vec3_normalize(area);
}

/* Positive for a left turn, seen from the front. */
static float turn(Vec3 a, Vec3 b, Vec3 c, Vec3 normal)
{
    return vec3_dot(vec3_cross(vec3_sub(b, a), vec3_sub(c, b)), normal);
}

static bool is_convex(const Vec3 *points, size_t count, Vec3 normal)
{
    for (size_t i = 0; i < count; i++)
        if (turn(points[i], points[(i + 1) % count], points[(i + 2) % count], normal) <= 0.0f)
            return false;
    return true;
}

static bool same_point(Vec3 a, Vec3 b) { return a.x == b.x && a.y == b.y && a.z == b.z; }

static uint32_t ring_at(const Outline *outline, size_t position)
{
    return outline->ring[position % outline->count];
}

/* A point repeated at one of the ear's corners, as on the bridge to a hole, does not block it. */
static bool is_ear(const Outline *outline, size_t tip)
{
    const Vec3 a = outline->points[ring_at(outline, tip + outline->count - 1)];
    const Vec3 b = outline->points[ring_at(outline, tip)];
    const Vec3 c = outline->points[ring_at(outline, tip + 1)], normal = outline->normal;
    if (same_point(a, b) || same_point(b, c) || same_point(a, c))
        return true;
    if (!(turn(a, b, c, normal) > 0.0f))
        return false;
    for (size_t i = 0; i < outline->count; i++) {
        const Vec3 p = outline->points[outline->ring[i]];
        if (turn(c, a, p, normal) >= 0.0f && turn(a, b, p, normal) >= 0.0f &&
            turn(b, c, p, normal) >= 0.0f && !same_point(p, a) && !same_point(p, b) &&
            !same_point(p, c))
            return false;
    }
    return true;
}

/* Ear clipping. Stops early on an outline that crosses itself. Returns the end of the corners
 * written. */
static uint32_t *clip_ears(Outline *outline, uint32_t *corners)
{
    for (size_t tip = 0, misses = 0; outline->count > 3 && misses < outline->count;) {
        tip = (tip + 1) % outline->count;
        if (!is_ear(outline, tip)) {
            misses++;
            continue;
        }
        for (size_t i = 0; i < 3; i++)
            *corners++ = ring_at(outline, tip + outline->count - 1 + i);
        outline->count--;
        memmove(&outline->ring[tip], &outline->ring[tip + 1],
                (outline->count - tip) * sizeof *outline->ring);
        misses = 0;
    }
    return corners;
}

bool polygon_triangulate(const Vec3 *points, size_t count, uint32_t *corners, Error *err)
{
    Outline outline = {points, count > 3 ? polygon_normal(points, count) : (Vec3){0}, NULL, count};
    if (count > 3 && !is_convex(points, count, outline.normal)) {
        if (!ALLOCATE(outline.ring, count, err))
            return false;
        for (size_t i = 0; i < count; i++)
            outline.ring[i] = (uint32_t)i;
        corners = clip_ears(&outline, corners);
    }
    for (uint32_t i = 1; i + 1 < outline.count; i++) {
        const uint32_t fan[] = {0, i, i + 1};
        for (int k = 0; k < 3; k++)
            *corners++ = outline.ring ? outline.ring[fan[k]] : fan[k];
    }
    free(outline.ring);
    return true;
}
