/* Largest first, each at the place nearest the top. A search tests 64 places at a time. */
#include "unwrap/pack.h"

#include "base/memory.h"
#include "unwrap/groups.h"

#include <string.h>

enum { PROBE_COUNT = 8, MOST_WIDTHS = 12, TEXELS_WORTH_MORE_WIDTHS = 1 << 21 };

typedef struct {
    Stencil turned[4]; /* the first is the item's own */
    uint32_t turn_count;
    size_t area;
} Shape;

typedef struct {
    Stencil taken;
    uint32_t *room; /* per row: its free texels */
} Canvas;

typedef struct {
    uint32_t at[PROBE_COUNT][2]; /* texels of a stencil that lately met something */
    uint32_t count;
} Probes;

static bool find_in_row(const Stencil *taken, const Stencil *stencil, uint32_t y, Probes *probes,
                        uint32_t *found)
{
    const uint32_t place_count = taken->width - stencil->width + 1;
    for (uint32_t x = 0; x < place_count; x += 64) {
        uint64_t open = UINT64_MAX >> (64 - min_size(place_count - x, 64));
        for (uint32_t i = 0; open && i < PROBE_COUNT && i < probes->count; i++)
            open &= ~stencil_window(taken, x + probes->at[i][0], y + probes->at[i][1]);
        while (open) {
            uint32_t *hit = probes->at[probes->count % PROBE_COUNT];
            *found = x + __builtin_ctzll(open);
            if (!stencil_hits(taken, stencil, *found, y, hit))
                return true;
            probes->count++;
            open &= ~stencil_window(taken, x + hit[0], y + hit[1]);
        }
    }
    return false;
}

/* Moves *y down to the first row where the stencil fits and ends before `bottom`. */
static bool find_place(const Canvas *canvas, const Stencil *stencil, uint32_t bottom, uint32_t *x,
                       uint32_t *y)
{
    if (stencil->width > canvas->taken.width)
        return false;
    const uint32_t middle = stencil->height / 2;
    Stencil middle_row = *stencil;
    middle_row.bits = stencil_row(stencil, middle);
    middle_row.height = 1;
    const size_t needed = stencil_count(&middle_row);
    Probes probes = {0};
    for (; *y + stencil->height <= bottom; ++*y)
        if (canvas->room[*y + middle] >= needed &&
            find_in_row(&canvas->taken, stencil, *y, &probes, x))
            return true;
    return false;
}

static void occupy(Canvas *canvas, const Stencil *stencil, uint32_t x, uint32_t y)
{
    stencil_stamp(&canvas->taken, stencil, x, y);
    Stencil row = *stencil;
    row.height = 1;
    for (uint32_t i = 0; i < stencil->height; i++) {
        row.bits = stencil_row(stencil, i);
        canvas->room[y + i] -= stencil_count(&row);
    }
}

/* `rows` holds, for each turn, the row that the search starts from and has come to. */
static void place(Canvas *canvas, const Shape *shape, uint32_t rows[4], PackItem *item)
{
    uint32_t bottom = canvas->taken.height;
    item->placed = false;
    for (uint32_t turns = 0; turns < shape->turn_count; turns++) {
        uint32_t x = 0;
        if (find_place(canvas, &shape->turned[turns], bottom, &x, &rows[turns])) {
            *item = (PackItem){item->stencil, item->may_turn, true, x, rows[turns], turns};
            bottom = item->y + shape->turned[turns].height - 1;
        }
    }
    if (item->placed)
        occupy(canvas, &shape->turned[item->turns], item->x, item->y);
}

typedef struct {
    size_t count;
    Shape *shapes;
    Ranked *order;
    uint32_t limit;
    double area;
    uint32_t least_width, longest, stacked_height;
} Load;

static bool pack_at_width(const Load *load, uint32_t width, PackItem *items, Packing *out,
                          Error *err)
{
    Canvas canvas = {0};
    const uint32_t height = load->stacked_height;
    const bool ok =
        stencil_create(width, height, &canvas.taken, err) && ALLOCATE(canvas.room, height, err);
    for (size_t y = 0; ok && y < height; y++)
        canvas.room[y] = width;
    *out = (Packing){0};
    uint32_t rows[4] = {0};
    for (size_t i = 0; ok && i < load->count; i++) {
        /* Where one stencil found no room, the next of the same size and area hardly will. */
        if (i && load->order[i].key != load->order[i - 1].key)
            memset(rows, 0, sizeof rows);
        const Shape *shape = &load->shapes[load->order[i].index];
        PackItem *item = &items[load->order[i].index];
        place(&canvas, shape, rows, item);
        out->left_out += !item->placed;
        if (item->placed) {
            out->width = max_size(out->width, item->x + shape->turned[item->turns].width);
            out->height = max_size(out->height, item->y + shape->turned[item->turns].height);
        }
    }
    stencil_free(&canvas.taken);
    free(canvas.room);
    return ok;
}

static bool shape_prepare(const PackItem *item, Shape *shape, Error *err)
{
    const Stencil *stencil = item->stencil;
    shape->turned[0] = *stencil;
    shape->area = stencil_count(stencil);
    const bool solid = shape->area == (size_t)stencil->width * stencil->height;
    shape->turn_count = !item->may_turn                     ? 1
                        : !solid                            ? 4
                        : stencil->width != stencil->height ? 2
                                                            : 1;
    for (uint32_t turns = 1; turns < shape->turn_count; turns++)
        if (!stencil_turn(&shape->turned[turns - 1], &shape->turned[turns], err))
            return false;
    return true;
}

static bool load_prepare(const PackItem *items, Load *load, Error *err)
{
    if (!ALLOCATE(load->shapes, load->count, err) || !ALLOCATE(load->order, load->count, err))
        return false;
    for (uint32_t i = 0; i < load->count; i++) {
        if (!shape_prepare(&items[i], &load->shapes[i], err))
            return false;
        const size_t width = items[i].stencil->width, height = items[i].stencil->height;
        const size_t longer = max_size(width, height), shorter = min_size(width, height);
        const double size = (double)(width * height + 4 * longer) * 0x1p15 + height;
        const double fullness = 15 * load->shapes[i].area / (width * height);
        load->order[i] = (Ranked){-(size * 32 + 2 * fullness + items[i].may_turn), i};
        load->area += load->shapes[i].area;
        load->least_width = max_size(load->least_width, items[i].may_turn ? shorter : width);
        load->longest = max_size(load->longest, longer);
        load->stacked_height = min_size(load->stacked_height + longer, load->limit);
    }
    ranked_sort(load->order, load->count);
    return true;
}

/* Few items leave gaps that depend much on the width, and are cheap to pack again. */
static size_t list_widths(const Load *load, uint32_t widths[MOST_WIDTHS])
{
    const double side = sqrt(load->area), longest = load->longest, least = load->least_width;
    const double square = side * 1.04 > longest ? side * 1.04 : longest;
    const double across = least * (uint32_t)(side / least + 1);
    const double tries[MOST_WIDTHS] = {square,     across,      longest,     side * 1.23,
                                       side * 1.1, side * 1.42, side * 1.16, side * 0.9,
                                       side * 1.3, side * 1.6,  side * 0.8,  square * 1.75};
    const double effort = load->area + 300.0 * load->count;
    const size_t wanted = min_size(1 + (size_t)(TEXELS_WORTH_MORE_WIDTHS / effort), MOST_WIDTHS);
    size_t count = 0;
    for (size_t i = 0; i < MOST_WIDTHS && count < wanted; i++) {
        widths[count] = min_size(max_size((size_t)tries[i], load->least_width), load->limit);
        bool known = widths[count] < 0.5 * side && i;
        for (size_t k = 0; k < count; k++)
            known |= widths[k] == widths[count];
        count += !known;
    }
    return count;
}

static bool is_better(Packing a, Packing b)
{
    if (a.left_out != b.left_out)
        return a.left_out < b.left_out;
    return (size_t)a.width * a.height < (size_t)b.width * b.height;
}

static bool pack_load(const Load *load, PackItem *items, Packing *best, Error *err)
{
    uint32_t widths[MOST_WIDTHS + 1];
    const size_t width_count = list_widths(load, widths);
    widths[width_count] = load->limit; /* the last resort */
    PackItem *trial = memory_copy(items, load->count, sizeof *items, err);
    bool ok = trial != NULL;
    for (size_t i = 0; ok && i <= width_count; i++) {
        if (i == width_count && (!best->left_out || widths[0] == load->limit))
            break;
        Packing packing;
        ok = pack_at_width(load, widths[i], trial, &packing, err);
        if (ok && (i == 0 || is_better(packing, *best))) {
            *best = packing;
            memcpy(items, trial, load->count * sizeof *items);
        }
    }
    free(trial);
    return ok;
}

bool pack_items(PackItem *items, size_t count, uint32_t limit, Packing *out, Error *err)
{
    Load load = {.count = count, .limit = limit, .least_width = 1};
    *out = (Packing){0};
    const bool ok = load_prepare(items, &load, err) && pack_load(&load, items, out, err);
    for (size_t i = 0; load.shapes && i < count; i++)
        for (int turns = 1; turns < 4; turns++)
            stencil_free(&load.shapes[i].turned[turns]);
    free(load.shapes);
    free(load.order);
    return ok;
}

Vec2 pack_move_point(const PackItem *item, Vec2 point)
{
    for (uint32_t turn = 0; turn < item->turns; turn++) {
        const float height = turn % 2 ? item->stencil->width : item->stencil->height;
        point = (Vec2){height - 1 - point.y, point.x};
    }
    return (Vec2){point.x + item->x, point.y + item->y};
}
