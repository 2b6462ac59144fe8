/* The geometry at a surface point, from which further rays start. */
#pragma once

#include "trace/scene.h"

/* The normals are those of one side. */
typedef struct {
    float3 position; /* offset from the surface, so that rays can start here */
    float3 normal, face_normal;
} Interaction;

INLINE Interaction interaction_at(const TraceScene *scene, SurfacePoint point, bool back)
{
    const Triangle t = triangle_at(scene, point);
    const float3 w = barycentric_weights(point);
    const float side = back ? -1.0f : 1.0f;
    const float3 face = t.face_normal * side;
    const float3 normal =
        normalize3f(t.normals[0] * w.x + t.normals[1] * w.y + t.normals[2] * w.z) * side;
    /* Grass cards have normals that lie in the face, give or take rounding. One well below it would
     * send most rays into the face. */
    const bool is_usable = dot3f(normal, face) > -0.02f && dot3f(normal, normal) > 0.5f;
    return (Interaction){triangle_position(t, point.uv) + face * t.ray_offset,
                         is_usable ? normal : face, face};
}

/* From the flat triangle to the smooth surface that its normals describe. Shadow rays that start
 * there are not stopped by the facets (Hanika, "Hacking the Shadow Terminator"). */
INLINE float3 smooth_offset(const TraceScene *scene, SurfacePoint point)
{
    const Triangle t = triangle_at(scene, point);
    const float3 w = barycentric_weights(point), first = t.edges[0], second = t.edges[1];
    const float3 p = first * w.y + second * w.z;
    const float height = w.x * max_real(-dot3f(p, t.normals[0]), 0.0f) +
                         w.y * max_real(dot3f(first - p, t.normals[1]), 0.0f) +
                         w.z * max_real(dot3f(second - p, t.normals[2]), 0.0f);
    return t.face_normal * height;
}

/* The hemisphere round a shading normal has directions that lead into the face. */
INLINE float3 mirror_above_face(Interaction surface, float3 direction)
{
    const float height = dot3f(direction, surface.face_normal);
    return direction - surface.face_normal * (2.0f * min_real(height, 0.0f));
}
