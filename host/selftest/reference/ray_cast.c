#include "selftest/reference/ray_cast.h"

const Vec2 PIXEL_JITTERS[4] = {{-0.03f, 0}, {0.03f, 0}, {0, -0.03f}, {0, 0.03f}};

Ray ray_of_pixel(const Camera *camera, uint32_t width, uint32_t height, float x, float y)
{
    const Vec3 forward = vec3_normalize(vec3_sub(camera->target, camera->position));
    const Vec3 right = vec3_normalize(vec3_cross(forward, camera->up));
    const Vec3 up = vec3_cross(right, forward);
    const Vec3 across = vec3_add_scaled(vec3_scale(right, (2 * x - (float)width) / (float)height),
                                        up, 1 - 2 * y / (float)height);
    Ray ray = {camera->position, forward, camera->near, camera->far};
    if (camera->orthographic_size > 0)
        ray.origin = vec3_add_scaled(ray.origin, across, camera->orthographic_size);
    else
        ray.direction = vec3_add_scaled(forward, across, tanf(to_radians(camera->fov / 2)));
    return ray;
}

Vec3 hit_corner(const Scene *scene, const Hit *hit, int corner)
{
    const Mesh *mesh = &scene->meshes[hit->instance->mesh];
    return transform_point(&hit->instance->transform,
                           mesh->positions[mesh->indices[3 * hit->triangle + corner]]);
}

Vec2 hit_uv(const Scene *scene, const Hit *hit)
{
    const Mesh *mesh = &scene->meshes[hit->instance->mesh];
    Vec2 uv = {0, 0};
    for (int corner = 0; corner < 3; corner++) {
        const Vec2 at = mesh->uvs[0][mesh->indices[3 * hit->triangle + corner]];
        uv = (Vec2){uv.x + hit->weights[corner] * at.x, uv.y + hit->weights[corner] * at.y};
    }
    return uv;
}

static double determinant(Vec3 a, Vec3 b, Vec3 c)
{
    return a.x * ((double)b.y * c.z - (double)b.z * c.y) +
           a.y * ((double)b.z * c.x - (double)b.x * c.z) +
           a.z * ((double)b.x * c.y - (double)b.y * c.x);
}

/* A corner's barycentric is proportional to the volume that the ray spans with the other two. */
Hit ray_meet_plane(const Scene *scene, const Instance *instance, size_t triangle, Ray ray)
{
    Hit hit = {.instance = instance, .triangle = triangle};
    Vec3 corners[3];
    for (int i = 0; i < 3; i++)
        corners[i] = vec3_sub(hit_corner(scene, &hit, i), ray.origin);
    double total = 0;
    for (int i = 0; i < 3; i++) {
        hit.weights[i] = determinant(ray.direction, corners[(i + 1) % 3], corners[(i + 2) % 3]);
        total += hit.weights[i];
    }
    for (int i = 0; i < 3; i++)
        hit.weights[i] /= total;
    hit.distance = determinant(corners[0], corners[1], corners[2]) / total;
    hit.is_front = (total < 0) != transform_mirrors(&instance->transform);
    return hit;
}

bool ray_next_hit(const Scene *scene, Ray ray, Hit *hit)
{
    size_t triangle = hit->instance ? hit->triangle + 1 : 0;
    for (const Instance *instance = hit->instance ? hit->instance : scene->instances;
         instance < scene->instances + scene->instance_count; instance++, triangle = 0)
        for (; triangle < scene->meshes[instance->mesh].triangle_count; triangle++) {
            *hit = ray_meet_plane(scene, instance, triangle, ray);
            if (hit->weights[0] >= 0 && hit->weights[1] >= 0 && hit->weights[2] >= 0 &&
                hit->distance > ray.near && hit->distance < ray.far)
                return true;
        }
    return false;
}
