#include "unwrap/fit.h"

#include "base/memory.h"

/* Keeps a chart, with its margin for rounding, from reaching a further row of texels. */
#define INSET (2 * BITMAP_MARGIN)

/* Bounds the quadratic search on a hull with many edges. */
enum { MOST_DIRECTIONS = 128 };

UvBox fit_bounds(Selection selection)
{
    UvBox box = box_empty();
    for (size_t i = 0; i < 3 * selection.count; i++)
        box = box_add(box, *selected_corner(selection, i));
    return box;
}

static int compare_points(const void *left, const void *right)
{
    const Vec2 *a = left, *b = right;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a->y > b->y) - (a->y < b->y);
}

/* Andrew's monotone chain. The last point repeats the first. */
static size_t convex_hull(Vec2 *points, size_t count, Vec2 *hull)
{
    qsort(points, count, sizeof *points, compare_points);
    size_t size = 0;
    for (size_t i = 0, kept = 1; i < 2 * count - 1; i++) {
        const Vec2 p = points[i < count ? i : 2 * count - 2 - i];
        if (i == count)
            kept = size;
        while (size > kept && uv_signed_area((Vec2[]){hull[size - 2], hull[size - 1], p}) <= 0)
            size--;
        hull[size++] = p;
    }
    return size;
}

static Vec2 rotate_to_axis(Vec2 axis, Vec2 p) { return (Vec2){uv_dot(axis, p), uv_cross(axis, p)}; }

/* The smallest bounding rectangle has a side along an edge of the hull. Its area here includes the
 * padding. */
static Vec2 best_axis(const Vec2 *hull, size_t count)
{
    Vec2 best = {1, 0};
    float least = INFINITY;
    for (size_t i = 0; i + 1 < count; i += divide_up(count, MOST_DIRECTIONS)) {
        const Vec2 edge = uv_sub(hull[i + 1], hull[i]);
        const double length = sqrt(uv_dot(edge, edge));
        if (!(length > 0))
            continue;
        const Vec2 axis = {edge.x / length, edge.y / length};
        UvBox box = box_empty();
        for (size_t k = 0; k < count; k++)
            box = box_add(box, rotate_to_axis(axis, hull[k]));
        const Vec2 size = box_size(box);
        if ((size.x + 1) * (size.y + 1) < least) {
            least = (size.x + 1) * (size.y + 1);
            best = size.x >= size.y ? axis : (Vec2){-axis.y, axis.x};
        }
    }
    return best;
}

bool fit_rotate(Selection selection, Error *err)
{
    const size_t count = 3 * selection.count;
    Vec2 *points; /* then room for the hull */
    if (!ALLOCATE(points, 3 * count, err))
        return false;
    for (size_t i = 0; i < count; i++)
        points[i] = *selected_corner(selection, i);
    const Vec2 axis = best_axis(points + count, convex_hull(points, count, points + count));
    for (size_t i = 0; i < count; i++)
        *selected_corner(selection, i) = rotate_to_axis(axis, *selected_corner(selection, i));
    free(points);
    return true;
}

void fit_scale(Selection selection, float factor)
{
    for (size_t i = 0; i < 3 * selection.count; i++) {
        Vec2 *p = selected_corner(selection, i);
        *p = (Vec2){p->x * factor, p->y * factor};
    }
}

float fit_whole_span(float span)
{
    return max_float(ceilf(span - min_float(0.1f * span, 0.5f)), 1);
}

static float spread(float offset, float span, float whole)
{
    return INSET + (span > 0 ? offset / span : 0.5f) * (whole - 2 * INSET);
}

Vec2 fit_snap(Selection selection)
{
    const UvBox box = fit_bounds(selection);
    const Vec2 span = box_size(box), whole = {fit_whole_span(span.x), fit_whole_span(span.y)};
    for (size_t i = 0; i < 3 * selection.count; i++) {
        Vec2 *p = selected_corner(selection, i);
        *p = (Vec2){spread(p->x - box.min.x, span.x, whole.x),
                    spread(p->y - box.min.y, span.y, whole.y)};
    }
    return (Vec2){whole.x + 1, whole.y + 1};
}

Vec2 fit_add_margin(Selection selection, Vec2 size, uint32_t margin)
{
    for (size_t i = 0; i < 3 * selection.count; i++) {
        Vec2 *p = selected_corner(selection, i);
        *p = (Vec2){p->x + margin, p->y + margin};
    }
    return (Vec2){size.x + 2 * margin, size.y + 2 * margin};
}

bool fit_rasterise(Selection selection, Vec2 size, Bitmap *out, Error *err)
{
    if (!bitmap_create((uint32_t)size.x, (uint32_t)size.y, out, err))
        return false;
    for (size_t i = 0; i < selection.count; i++)
        bitmap_rasterise(out, selected_corner(selection, 3 * i));
    return true;
}
