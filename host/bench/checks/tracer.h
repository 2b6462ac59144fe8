/* Ray casts into the built-in scene. Knowing its shapes, they are far quicker than the search of
 * every triangle in selftest/reference/ray_cast.h. */
#pragma once

#include "bake/bake.h"
#include "scene/pose.h"
#include "selftest/reference/light.h"

typedef enum { AMONG_STATIC = 1, AMONG_DYNAMIC = 2, AMONG_ALL = 3 } Among;

typedef struct {
    const Scene *scene;
    Pose pose;
} Tracer;

typedef struct {
    Vec3 origin, direction; /* the direction has length 1 */
} UnitRay;

typedef struct {
    size_t instance, triangle;
    Vec3 weights; /* of the triangle's corners */
    Vec3 position, normal;
    float distance;
} TracerHit;

/* A value that is known only to lie between two others. */
typedef struct {
    double low, high;
} Interval;

/* Through the point (x, y) of a picture, in pixels from its top left corner. */
UnitRay tracer_camera_ray(const Tracer *tracer, uint32_t width, uint32_t height, float x, float y);

/* Finds the nearest triangle that faces the ray. Without `exactly`, a ball is taken as round, which
 * is far quicker and leaves `triangle` and `weights` unset for it. */
bool tracer_cast(const Tracer *tracer, UnitRay ray, Among among, bool exactly, TracerHit *hit);

/* 1 where the light is seen and 0 where not, over the points up to `blur` from the hit. */
Interval tracer_visibility(const Tracer *tracer, const TracerHit *hit,
                           const IncidentLight *incident, Among casters, float blur);

const Material *tracer_material(const Tracer *tracer, const TracerHit *hit);
/* The factor that the texture gives the albedo. */
float tracer_texture(const Tracer *tracer, const TracerHit *hit);

typedef struct {
    Vec3 light;
    float mask[MASK_CHANNEL_COUNT];
} BakedSample;

/* From the lightmap for a static object, and from the probes for a dynamic one. */
BakedSample tracer_baked(const Tracer *tracer, const Bake *bake, const TracerHit *hit);
