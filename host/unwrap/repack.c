#include "unwrap/repack.h"

#include "base/memory.h"
#include "unwrap/fit.h"
#include "unwrap/pack.h"
#include "unwrap/realtime.h"

enum { LONGEST_SIDE = 16384 };

static bool too_large(Error *err)
{
    return error_set(err,
                     "the realtime lightmap would have over %d texels or a side over %d; lower "
                     "bake.realtime_texels_per_unit, or make small objects probe_lit",
                     REALTIME_TEXEL_LIMIT, LONGEST_SIDE);
}

static bool create_full_bitmap(AtlasSize size, Bitmap *bitmap, Error *err)
{
    if (!bitmap_create(size.width, size.height, bitmap, err))
        return false;
    for (size_t y = 0; y < size.height; y++)
        for (size_t x = 0; x < size.width; x++)
            bitmap_row(bitmap, y)[x / 64] |= (uint64_t)1 << x % 64;
    return true;
}

bool repack_rectangles(const AtlasSize *sizes, size_t count, Vec2 *places, AtlasSize *whole,
                       Error *err)
{
    double area = 0;
    for (size_t i = 0; i < count; i++)
        area += (double)sizes[i].width * sizes[i].height;
    if (area > REALTIME_TEXEL_LIMIT)
        return too_large(err);
    Bitmap *bitmaps = NULL;
    PackItem *items = NULL;
    Packing packing = {1, 1, 0};
    bool ok = ALLOCATE(bitmaps, count, err) && ALLOCATE(items, count, err);
    for (size_t i = 0; ok && i < count; i++) {
        ok = create_full_bitmap(sizes[i], &bitmaps[i], err);
        items[i].bitmap = &bitmaps[i];
    }
    ok = ok && (count == 0 || pack_items(items, count, LONGEST_SIDE, &packing, err));
    if (ok && (packing.left_out || (size_t)packing.width * packing.height > REALTIME_TEXEL_LIMIT))
        ok = too_large(err);
    for (size_t i = 0; ok && i < count; i++)
        places[i] = (Vec2){items[i].x, items[i].y};
    *whole = (AtlasSize){packing.width, packing.height};
    for (size_t i = 0; bitmaps && i < count; i++)
        bitmap_free(&bitmaps[i]);
    free(bitmaps);
    free(items);
    return ok;
}

static float stretched(float offset, float span, float whole)
{
    return 0.5f + (span > 0 ? offset / span * whole : 0);
}

/* Stretches a chart to run from the centre of its first texel to that of its last. */
static bool snap(Selection chart, AtlasSize *size, Error *err)
{
    if (!fit_rotate(chart, err))
        return false;
    const UvBox box = fit_bounds(chart);
    const Vec2 span = box_size(box);
    if (!(span.x < LONGEST_SIDE - 2 && span.y < LONGEST_SIDE - 2))
        return too_large(err);
    const Vec2 whole = {max_float(roundf(span.x), 1), max_float(roundf(span.y), 1)};
    for (size_t i = 0; i < 3 * chart.count; i++) {
        Vec2 *p = selected_corner(chart, i);
        *p = (Vec2){stretched(p->x - box.min.x, span.x, whole.x),
                    stretched(p->y - box.min.y, span.y, whole.y)};
    }
    *size = (AtlasSize){(uint32_t)whole.x + 1, (uint32_t)whole.y + 1};
    return true;
}

bool repack_charts(Charts *charts, size_t triangle_count, UvLayout *layout, AtlasSize *size,
                   Error *err)
{
    Groups members = {0};
    AtlasSize *sizes = NULL;
    Vec2 *places = NULL;
    bool ok = groups_build(charts->of_triangle, triangle_count, charts->count, &members, err) &&
              ALLOCATE(sizes, charts->count, err) && ALLOCATE(places, charts->count, err) &&
              ALLOCATE(layout->corners, 3 * triangle_count, err) &&
              ALLOCATE(layout->charts, triangle_count, err);
    for (size_t i = 0; ok && i < charts->count; i++)
        ok = snap(select_group(charts->corners, &members, i), &sizes[i], err);
    ok = ok && repack_rectangles(sizes, charts->count, places, size, err);
    for (size_t c = 0; ok && c < 3 * triangle_count; c++) {
        const uint32_t chart = layout->charts[c / 3] = charts->of_triangle[c / 3];
        const Vec2 p = chart == NO_INDEX ? (Vec2){0.5f, 0.5f}
                                         : (Vec2){places[chart].x + charts->corners[c].x,
                                                  places[chart].y + charts->corners[c].y};
        layout->corners[c] = (Vec2){p.x / size->width, p.y / size->height};
    }
    layout->triangle_count = (uint32_t)triangle_count;
    layout->chart_count = charts->count;
    groups_free(&members);
    free(sizes);
    free(places);
    return ok;
}
