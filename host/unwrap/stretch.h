/* How a flat chart distorts the surface that it stands for. */
#pragma once

#include "unwrap/surface.h"

/* The first fundamental form: a UV step (u, v) has the squared length uu u^2 + 2 uv u v + vv v^2 on
 * the surface. */
typedef struct {
    double uu, uv, vv;
} Metric;

/* The mean over the listed triangles, by area. Zero if all are collapsed. */
Metric stretch_mean_metric(const Surface *surface, const Vec2 *corners, const uint32_t *triangles,
                           size_t count);

typedef struct {
    double area, flat_area;
    /* The area-weighted mean of each triangle's root-mean-square stretch (the L2 of Sander et al.
     * 2001), with the chart scaled to the surface's area. 1 for none. */
    double mean;
    double undersampled_area; /* where a texel spans over twice the length that it should */
} Stretch;

Stretch stretch_measure(const Surface *surface, const Vec2 *corners, const uint32_t *triangles,
                        size_t count);
