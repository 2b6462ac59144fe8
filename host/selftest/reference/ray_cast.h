/* Rays against every triangle of a scene, one by one. */
#pragma once

#include "scene/scene.h"

typedef struct {
    Vec3 origin, direction; /* distances are in lengths of the direction */
    float near, far;
} Ray;

typedef struct {
    const Instance *instance; /* NULL for no hit */
    size_t triangle;
    double distance;
    double weights[3]; /* of the corners */
    bool is_front;
} Hit;

/* Through the point (x, y) of a picture, in pixels from its top left corner. Its distances are
 * those along the camera's axis. */
Ray ray_of_pixel(const Camera *camera, uint32_t width, uint32_t height, float x, float y);

/* Where the ray meets a triangle's plane, within the triangle or not. */
Hit ray_meet_plane(const Scene *scene, const Instance *instance, size_t triangle, Ray ray);

/* Steps through all hits, in no order. Start from a zeroed one. */
bool ray_next_hit(const Scene *scene, Ray ray, Hit *hit);

static inline bool hits_same_triangle(Hit a, Hit b)
{
    return a.instance == b.instance && a.triangle == b.triangle;
}

static inline Vec3 ray_point(Ray ray, double distance)
{
    return vec3_add_scaled(ray.origin, ray.direction, (float)distance);
}

/* In the world. */
Vec3 hit_corner(const Scene *scene, const Hit *hit, int corner);

Vec2 hit_uv(const Scene *scene, const Hit *hit);

/* A pixel is clear of edges if rays at these offsets, in pixels, hit the same triangle. */
extern const Vec2 PIXEL_JITTERS[4];
