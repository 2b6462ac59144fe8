#include "unwrap/authored.h"

#include "base/memory.h"
#include "unwrap/overlap.h"
#include "unwrap/stretch.h"

/* Exporters round, so their charts stray into each other, by this share of the UVs' bounds or of
 * the unit square. */
#define UV_TOLERANCE 1e-4f
/* UVs outside 0..1 are fitted by their bounds. Beyond this, a float no longer resolves a texel. */
#define LARGEST_UV 1024.0f
/* A triangle is collapsed if its share of the UV area is below this times its share of the surface.
 * That is a fault in a triangle of a texel or more, or in over 1% of the surface. */
#define COLLAPSED_SHARE 1e-4

static const char *find_collapse(const Surface *surface, Selection all, double flat_area)
{
    double collapsed = 0;
    for (size_t i = 0; i < all.count; i++) {
        const double area = surface->areas[all.triangles[i]];
        if (fabs(uv_signed_area(selected_corner(all, 3 * i))) >
            COLLAPSED_SHARE * flat_area * area / surface->area)
            continue;
        collapsed += area;
        if (area >= 1 || collapsed > 0.01 * surface->area)
            return "are collapsed";
    }
    return NULL;
}

static bool same_place(const Surface *surface, const Vec2 *corners, uint32_t a, uint32_t b)
{
    return surface->vertices[a] == surface->vertices[b] && corners[a].x == corners[b].x &&
           corners[a].y == corners[b].y;
}

/* Triangles that share a vertex and its UV are in one chart. */
static bool find_charts(const Surface *surface, Charts *charts, Error *err)
{
    const Groups *at = &surface->corners_at;
    uint32_t *sets = charts->of_triangle = sets_create(surface->triangle_count, err);
    if (!sets)
        return false;
    for (size_t vertex = 0; vertex < at->count; vertex++) {
        const uint32_t *corners = group_members(at, vertex);
        for (size_t i = 1; i < group_size(at, vertex); i++) {
            size_t k = 0;
            while (!same_place(surface, charts->corners, corners[i], corners[k]))
                k++;
            sets_join(sets, corners[i] / 3, corners[k] / 3);
        }
    }
    for (uint32_t t = 0; t < surface->triangle_count; t++)
        sets[t] = surface->areas[t] > 0 ? sets_find(sets, t) : NO_INDEX;
    return charts_renumber(charts, surface->triangle_count, err);
}

/* Applies the matrix with rows (a, b) and (0, c), scaled so that the UV area equals the
 * surface's. */
static void reshape(const Surface *surface, Selection selection, double a, double b, double c)
{
    const Stretch now =
        stretch_measure(surface, selection.corners, selection.triangles, selection.count);
    const double scale = now.flat_area * a * c > 0 ? sqrt(now.area / (now.flat_area * a * c)) : 0;
    const Vec2 origin = *selected_corner(selection, 0);
    for (size_t i = 0; i < 3 * selection.count; i++) {
        Vec2 *corner = selected_corner(selection, i);
        const Vec2 p = uv_sub(*corner, origin);
        *corner = (Vec2){scale * (a * p.x + b * p.y), scale * c * p.y};
    }
}

bool authored_charts(const Surface *surface, const Vec2 *uvs, bool despite_faults, Charts *out,
                     const char **fault, Error *err)
{
    const Mesh *mesh = surface->mesh;
    uint32_t *triangles = NULL;
    *out = (Charts){0};
    if (!ALLOCATE(out->corners, 3 * mesh->triangle_count, err) ||
        !ALLOCATE(triangles, mesh->triangle_count, err))
        return false;
    Selection all = {out->corners, triangles, 0};
    for (uint32_t c = 0; c < 3 * mesh->triangle_count; c++) {
        out->corners[c] = uvs[mesh->indices[c]];
        if (c % 3 == 0 && surface->areas[c / 3] > 0)
            triangles[all.count++] = c / 3;
    }
    const UvBox box = fit_bounds(all);
    const bool in_range = min_float(box.min.x, box.min.y) >= -LARGEST_UV &&
                          max_float(box.max.x, box.max.y) <= LARGEST_UV;
    const double flat_area =
        in_range ? stretch_measure(surface, all.corners, triangles, all.count).flat_area : 0;
    const float depth = UV_TOLERANCE * max_float(max_float(box_size(box).x, box_size(box).y), 1);
    *fault = in_range ? find_collapse(surface, all, flat_area) : "lie far outside 0..1";
    bool overlap = false;
    bool ok = *fault || overlap_find(all.corners, triangles, all.count, depth, &overlap, err);
    if (overlap)
        *fault = "overlap";
    if (ok && (!*fault || (despite_faults && flat_area > 0))) {
        ok = find_charts(surface, out, err);
        const Metric m = stretch_mean_metric(surface, all.corners, triangles, all.count);
        /* A collapsed triangle's metric is without bound. */
        if (*fault)
            reshape(surface, all, 1, 0, 1);
        else
            reshape(surface, all, sqrt(m.uu), 0, sqrt(m.vv));
    }
    free(triangles);
    return ok;
}

static bool mark_texels(Bitmap *taken, Selection chart, uint32_t margin, bool *spaced, Error *err)
{
    const UvBox box = fit_bounds(chart);
    const uint32_t x = max_float(box.min.x - 1 - margin, 0),
                   y = max_float(box.min.y - 1 - margin, 0);
    Bitmap bitmap;
    if (!bitmap_create(min_size((size_t)box.max.x + 3 + margin, taken->width) - x,
                       min_size((size_t)box.max.y + 3 + margin, taken->height) - y, &bitmap, err))
        return false;
    for (size_t i = 0; i < chart.count; i++) {
        const Vec2 *p = selected_corner(chart, 3 * i), origin = {x, y};
        bitmap_rasterise(
            &bitmap, (Vec2[]){uv_sub(p[0], origin), uv_sub(p[1], origin), uv_sub(p[2], origin)});
    }
    uint32_t hit[2];
    const bool ok = bitmap_dilate(&bitmap, margin, err);
    *spaced = !bitmap_collides(taken, &bitmap, x, y, hit);
    bitmap_blit(taken, &bitmap, x, y);
    bitmap_free(&bitmap);
    return ok;
}

bool authored_are_padded(const Charts *charts, const Groups *members, Vec2 size, uint32_t margin,
                         bool *spaced, Error *err)
{
    Bitmap taken;
    bool ok = bitmap_create((uint32_t)size.x, (uint32_t)size.y, &taken, err);
    *spaced = true;
    for (size_t i = 0; ok && *spaced && i < charts->count; i++)
        ok = mark_texels(&taken, select_group(charts->corners, members, i), margin, spaced, err);
    bitmap_free(&taken);
    return ok;
}

void authored_equalise(const Surface *surface, Selection chart)
{
    const Metric m = stretch_mean_metric(surface, chart.corners, chart.triangles, chart.count);
    /* The Cholesky factor of the mean metric undoes it. A chart that is all but a line is left
     * alone. */
    const double rest = m.uu > 0 ? m.vv - m.uv * m.uv / m.uu : 0;
    if (rest > 1e-9 * m.vv)
        reshape(surface, chart, sqrt(m.uu), m.uv / sqrt(m.uu), sqrt(rest));
}
