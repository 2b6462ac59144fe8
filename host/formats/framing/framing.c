#include "formats/framing/framing.h"

bool framing_find(const Scene *scene, float fov, Framing *out, Error *err)
{
    (void)err;
    const Bounds all = scene_bounds(scene);
    *out = (Framing){.subject = bounds_is_empty(all) ? (Bounds){{-1, -1, -1}, {1, 1, 1}} : all};
    const float radius = max_float(0.5f * vec3_length(bounds_size(out->subject)), 1e-6f);
    out->target = bounds_centre(out->subject);
    out->position = vec3_add_scaled(out->target, vec3_normalize((Vec3){0.5f, 0.5f, 1}),
                                    radius / sinf(to_radians(fov / 2)));
    return true;
}

float framing_near_plane(const Scene *scene)
{
    const Camera *camera = &scene->camera;
    const Bounds bounds = bounds_add(scene_bounds(scene), camera->position);
    const float size = vec3_length(bounds_size(bounds_add(bounds, camera->target)));
    const float view = min_float(vec3_distance(camera->position, camera->target), camera->far);
    return max_float(min_float(1e-4f * size, 1e-2f * view), 1e-12f);
}
