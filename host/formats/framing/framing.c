#include "formats/framing/queries.h"
#include "formats/framing/views.h"

static float width_of(Bounds bounds)
{
    return max_float(bounds_size(bounds).x, bounds_size(bounds).z);
}

/* Grows the bounds by each triangle that is not ground. A triangle under a tenth as high as it is
 * wide counts as ground, which includes the long, low sides of a slab. */
static void add_unless_ground(void *context, const WorldTriangle *triangle)
{
    const Vec3 *p = triangle->corners;
    const Bounds bounds = bounds_add(bounds_add((Bounds){p[0], p[0]}, p[1]), p[2]);
    if (bounds_size(bounds).y > 0.1f * width_of(bounds))
        *(Bounds *)context = bounds_union(*(Bounds *)context, bounds);
}

static bool find_subject(const Scene *scene, Framing *framing, Error *err)
{
    Bounds *subject = &framing->subject;
    /* Only a scene that is much wider than high can be mostly ground. */
    if (bounds_size(*subject).y > 0.5f * width_of(*subject))
        return true;
    Bounds standing = bounds_empty();
    if (!visit_triangles(scene, *subject, add_unless_ground, &standing, err))
        return false;
    /* Ground that is only a little wider than what stands on it is part of the picture. */
    framing->is_on_vast_ground =
        !bounds_is_empty(standing) && width_of(*subject) > 3.0f * width_of(standing);
    if (framing->is_on_vast_ground)
        *subject = standing;
    return true;
}

bool framing_find(const Scene *scene, float fov, Framing *out, Error *err)
{
    *out = (Framing){.subject = scene_bounds(scene)};
    if (bounds_is_empty(out->subject))
        out->subject = (Bounds){{-1, -1, -1}, {1, 1, 1}};
    const bool use_triangles = scene_triangle_count(scene) <= MOST_VISITED_TRIANGLES;
    if (use_triangles && !(find_subject(scene, out, err) && view_from_inside(scene, out, err)))
        return false;
    if (!scene_sweep(scene, &out->sweep, err))
        return false;
    out->subject = bounds_union(out->subject, out->sweep.meshes);
    return out->is_inside || view_from_outside(scene, fov, use_triangles, out, err);
}

float framing_shadow_distance(const Framing *framing, const Camera *camera)
{
    const Bounds eyes = bounds_add(framing->sweep.camera, camera->position);
    const Vec3 farthest = vec3_max(vec3_abs(vec3_sub(framing->subject.min, eyes.max)),
                                   vec3_abs(vec3_sub(framing->subject.max, eyes.min)));
    /* Shadows fade out over the last part of the shadow distance; the factor keeps that off the
     * subject. */
    return 1.3f * vec3_length(farthest);
}

float framing_near_plane(const Scene *scene)
{
    const Camera *camera = &scene->camera;
    const Bounds bounds = bounds_add(scene_bounds(scene), camera->position);
    const float size = vec3_length(bounds_size(bounds_add(bounds, camera->target)));
    const float view = min_float(vec3_distance(camera->position, camera->target), camera->far);
    /* Small enough to clip nothing of interest, and no smaller, which would waste depth
     * precision. */
    return max_float(min_float(1e-4f * size, 1e-2f * view), 1e-12f);
}
