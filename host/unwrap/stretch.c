#include "unwrap/stretch.h"

#include "unwrap/plane.h"

/* A triangle's stretch is clamped to this, so that one collapsed sliver cannot dominate a mean. */
#define WORST_STRETCH 16.0

/* The metric of one triangle. False if it has no area in the chart. */
static bool stretch_metric(const Vec3 points[3], const Vec2 corners[3], Metric *out)
{
    const Vec2 a = uv_sub(corners[1], corners[0]), b = uv_sub(corners[2], corners[0]);
    const double determinant = uv_cross(a, b);
    *out = (Metric){0};
    if (determinant == 0)
        return false;
    for (int axis = 0; axis < 3; axis++) {
        const double p = (double)vec3_axis(points[1], axis) - vec3_axis(points[0], axis);
        const double q = (double)vec3_axis(points[2], axis) - vec3_axis(points[0], axis);
        const double du = (p * b.y - q * a.y) / determinant, dv = (q * a.x - p * b.x) / determinant;
        out->uu += du * du;
        out->uv += du * dv;
        out->vv += dv * dv;
    }
    return true;
}

Metric stretch_mean_metric(const Surface *surface, const Vec2 *corners, const uint32_t *triangles,
                           size_t count)
{
    Metric sum = {0};
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t c = 3 * triangles[i];
        const double weight = fabs(uv_signed_area(&corners[c]));
        Metric m;
        stretch_metric(&surface->points[c], &corners[c], &m);
        sum = (Metric){sum.uu + weight * m.uu, sum.uv + weight * m.uv, sum.vv + weight * m.vv};
        total += weight;
    }
    return total > 0 ? (Metric){sum.uu / total, sum.uv / total, sum.vv / total} : sum;
}

Stretch stretch_measure(const Surface *surface, const Vec2 *corners, const uint32_t *triangles,
                        size_t count)
{
    Stretch stretch = {0};
    for (size_t i = 0; i < count; i++) {
        stretch.area += surface->areas[triangles[i]];
        stretch.flat_area += fabs(uv_signed_area(&corners[3 * triangles[i]]));
    }
    if (!(stretch.area > 0))
        return (Stretch){.mean = 1};
    const double scale = stretch.flat_area / stretch.area;
    for (size_t i = 0; i < count; i++) {
        const uint32_t t = triangles[i];
        Metric m;
        const bool open = stretch_metric(&surface->points[3 * t], &corners[3 * t], &m);
        const double half_trace = scale * (m.uu + m.vv) / 2, spread = (m.uu - m.vv) / 2;
        const double largest = half_trace + scale * sqrt(spread * spread + m.uv * m.uv);
        const double rms = sqrt(half_trace);
        stretch.mean += surface->areas[t] * (open && rms < WORST_STRETCH ? rms : WORST_STRETCH);
        /* `largest` is the metric's larger eigenvalue, so 4 is a stretch of 2. */
        if (!open || !(largest <= 4))
            stretch.undersampled_area += surface->areas[t];
    }
    stretch.mean /= stretch.area;
    return stretch;
}
