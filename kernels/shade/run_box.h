/* An oriented bounding box of a run's points, aligned with their surface. With it a CPU culls a
 * light, and often decides its whole shadow, once for all of the run's pixels. */
#pragma once

#include "shade/camera.h"
#include "shade/surface.h"
#include "shade/terminator.h"

#define RUN_WIDTH (RUN_PIXELS < 64 ? 8 : CELL_SIDE)
#define RUN_HEIGHT (RUN_PIXELS / RUN_WIDTH)

typedef struct {
    bool is_known;
    float3 centre, axes[3]; /* the last axis is the surface's normal, towards the eye */
    float3 half_size;
    float radius;            /* of a sphere round the box */
    float3 to_next_cell;     /* roughly, the step to the next cell on the right; for prefetching */
    float least_cosine;      /* between the last axis and any shading normal */
    float nearest, farthest; /* view distances */
    float most_height;       /* of the smooth surface over a facet */
} RunBox;

INLINE float3 cross_float3(float3 a, float3 b) { return a.yzx * b.zxy - a.zxy * b.yzx; }
INLINE float3 unit_float3(float3 a) { return a * (1.0f / sqrt(dot3f(a, a))); }

INLINE float3 position_in_run(const Point points[RUN_PATCHES], uint x, uint y)
{
    const uint index = PIXEL_INDEX(x, y, 1u) % RUN_PIXELS;
    const real3 *p = &points[index / LANES].position;
    const RealLanes xs = {p->x}, ys = {p->y}, zs = {p->z};
    return (float3)(xs.lane[index % LANES], ys.lane[index % LANES], zs.lane[index % LANES]);
}

/* All of the run's pixels must be covered. */
INLINE RunBox run_box(const Point points[RUN_PATCHES], const Surface surfaces[RUN_PATCHES])
{
    RunBox box;
    const float3 first = position_in_run(points, 0, 0);
    const float3 right = position_in_run(points, RUN_WIDTH - 1, 0) - first,
                 down = position_in_run(points, 0, RUN_HEIGHT - 1) - first;
    box.axes[0] = unit_float3(dot3f(right, right) > dot3f(down, down) ? right : down);
    box.axes[1] = unit_float3(cross_float3(cross_float3(down, right), box.axes[0]));
    box.axes[2] = cross_float3(box.axes[0], box.axes[1]);
    box.to_next_cell = right * (CELL_SIDE / (RUN_WIDTH - 1.0f));
    box.is_known =
        fabs(dot3f(box.axes[0], box.axes[1])) < 1e-4f; /* false for a degenerate run, and for NaN */

    real3 low = splat3(0.0f), high = splat3(0.0f);
    real cosine = 1.0f, nearest = FLT_MAX, farthest = -FLT_MAX;
    ureal facet = 0;
    for (int i = 0; i < RUN_PATCHES; i++) {
        const real3 d = sub3(points[i].position, SPREAD3(first));
        const real3 along = {dot3(d, SPREAD3(box.axes[0])), dot3(d, SPREAD3(box.axes[1])),
                             dot3(d, SPREAD3(box.axes[2]))};
        low = min3(along, low);
        high = max3(along, high);
        cosine = min_real(dot3(surfaces[i].normal, SPREAD3(box.axes[2])), cosine);
        facet = surfaces[i].facet > facet ? surfaces[i].facet : facet;
        nearest = min_real(points[i].distance, nearest);
        farthest = max_real(points[i].distance, farthest);
    }
    const float3 least = (float3)(min_lane(low.x), min_lane(low.y), min_lane(low.z));
    const float3 most = (float3)(max_lane(high.x), max_lane(high.y), max_lane(high.z));
    const float3 middle = 0.5f * (least + most);
    box.centre = first + middle.x * box.axes[0] + middle.y * box.axes[1] + middle.z * box.axes[2];
    box.half_size = 0.5f * (most - least);
    box.radius = 1.001f * sqrt(dot3f(box.half_size, box.half_size)); /* with room for rounding */
    box.least_cosine = min_lane(cosine);
    box.nearest = min_lane(nearest);
    box.farthest = max_lane(farthest);
    box.most_height = max_lane(facet_height(facet));
    return box;
}

/* Whether the run faces away from a directional light, by its cone of normals, or lies outside a
 * local light's bounding sphere or cone. The margins of 0.1% keep rounding from culling a lit
 * pixel. */
INLINE bool light_is_culled(__global const GpuLiveLight *live, const RunBox *box)
{
    __global const GpuLight *light = &live->light;
    if (light->type == LIGHT_DIRECTIONAL) {
        const float away = dot3f(box->axes[2], FLOAT3(light->direction)), least = box->least_cosine;
        return away > 0.0f && least > 0.0f && away * away + least * least > 1.001f;
    }
    const float3 gap = box->centre - FLOAT3(live->sphere);
    if (dot3f(gap, gap) > (live->sphere[3] + box->radius) * (live->sphere[3] + box->radius))
        return true;
    if (light->type != LIGHT_SPOT)
        return false;
    const float3 d = box->centre - FLOAT3(light->position);
    const float along = dot3f(d, FLOAT3(light->direction)),
                aside = sqrt(fabs(dot3f(d, d) - along * along));
    return aside * light->cos_outer - along * sqrt(1.0f - light->cos_outer * light->cos_outer) >
           box->radius + 1e-3f * fabs(along);
}

INLINE bool is_within_sphere(const RunBox *box, float3 centre, float radius)
{
    const float3 gap = box->centre - centre;
    return radius > box->radius &&
           dot3f(gap, gap) < (radius - box->radius) * (radius - box->radius);
}
