#include "unwrap/emphasis.h"

/* A chart needs twice the texels if its shading normal turns by this many radians in a texel, or if
 * it has this much outline for each texel, as a strip four texels wide has. */
#define DOUBLING_CURVATURE 0.1
#define DOUBLING_OUTLINE 0.5
/* Bounds on a chart's share of texels. Flat charts also show the shadows of other things, so they
 * keep seven tenths of their resolution. */
#define GREATEST_NEED 9.0f
#define LEAST_FLAT_SHARE 0.5f
/* A curved chart's outline, and so its padding, relative to that of its bounding box. */
#define RAGGED_OUTLINE 1.6
/* Texels that go to small charts are largely spent on padding. They stop moving before that is this
 * share of all. */
#define MOST_PADDING 0.2
/* Within a degree. */
#define COS_FLAT 0.9998f

enum { SUPPLY_BITS = 10 };

/* The triangle's area times the length of its shading normal's gradient. */
static double total_curvature(const Surface *surface, uint32_t t)
{
    const Vec3 *p = &surface->points[3 * t];
    const Vec3 first = surface_shading_normal(surface, 3 * t);
    const Vec3 a = vec3_sub(surface_shading_normal(surface, 3 * t + 1), first);
    const Vec3 b = vec3_sub(surface_shading_normal(surface, 3 * t + 2), first);
    const Vec3 e = vec3_sub(p[1], p[0]), f = vec3_sub(p[2], p[0]);
    const double squared = (double)vec3_dot(a, a) * vec3_dot(f, f) +
                           (double)vec3_dot(b, b) * vec3_dot(e, e) -
                           2.0 * vec3_dot(a, b) * vec3_dot(e, f);
    return squared > 0 ? sqrt(squared) / 2 : 0;
}

ChartNeed emphasis_need(const Surface *surface, Selection chart)
{
    const Vec2 size = box_size(fit_bounds(chart));
    const Vec3 facing = surface->normals[chart.triangles[0]];
    double area = 0, curvature = 0;
    bool is_flat = true;
    for (size_t i = 0; i < chart.count; i++) {
        const uint32_t t = chart.triangles[i];
        area += surface->areas[t];
        curvature += total_curvature(surface, t);
        is_flat &= vec3_dot(facing, surface->normals[t]) > COS_FLAT;
    }
    if (!(area > 0))
        return (ChartNeed){GREATEST_NEED, true, 0, size};
    const double bent = curvature / area / DOUBLING_CURVATURE;
    const double narrow = 2 * (size.x + size.y) / area / DOUBLING_OUTLINE;
    return (ChartNeed){min_float(1 + bent + narrow, GREATEST_NEED), is_flat && bent < 1, area,
                       size};
}

/* Only flat charts give, and only the others take. A curved chart was cut so that its distant parts
 * share no texel, which might not hold at a lower density. */
float emphasis_scale(const ChartNeed *need, Supply supply)
{
    const float share = need->need * supply.per_need;
    return sqrtf(need->is_flat ? clamp_float(share, LEAST_FLAT_SHARE, 1)
                               : clamp_float(share, 1, supply.most));
}

typedef struct {
    double texels, padding; /* the second is a part of the first */
} Cost;

static Cost estimate_cost(const LayoutNeeds *layouts, size_t count, Supply supply)
{
    Cost cost = {0};
    for (const LayoutNeeds *layout = layouts; layout < layouts + count; layout++)
        for (size_t i = 0; i < layout->count; i++) {
            const ChartNeed *need = &layout->needs[i];
            const float scale = emphasis_scale(need, supply), box = need->size.x * need->size.y;
            const double x = fit_whole_span(need->size.x * scale),
                         y = fit_whole_span(need->size.y * scale);
            const double padding = (need->is_flat ? 1 : RAGGED_OUTLINE) * (x + y) + 1;
            cost.texels +=
                layout->copies * (x * y * (box > need->area ? need->area / box : 1) + padding);
            cost.padding += layout->copies * padding;
        }
    return cost;
}

Supply emphasis_supply(const LayoutNeeds *layouts, size_t count)
{
    const Supply even = {1, 1};
    const Cost budget = estimate_cost(layouts, count, even);
    for (Supply supply = {0, GREATEST_NEED}; supply.most > 1;
         supply = (Supply){0, supply.most - 1}) {
        for (int bit = 0; bit < SUPPLY_BITS && supply.per_need < 1; bit++) {
            const Supply more = {supply.per_need + ldexpf(1, -bit), supply.most};
            if (estimate_cost(layouts, count, more).texels <= budget.texels)
                supply = more;
        }
        if (estimate_cost(layouts, count, supply).padding <=
            max_float(MOST_PADDING * budget.texels, budget.padding))
            return supply;
    }
    return even;
}
