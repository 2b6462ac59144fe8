/* Largest first, each at the place nearest the top. A search tests 64 places at a time. */
#include "unwrap/pack.h"

#include "base/memory.h"
#include "unwrap/groups.h"

#include <string.h>

enum { PROBE_COUNT = 8, LONGEST_STEP = 96, SEARCH_BUDGET = 1 << 27 };
enum { MOST_WIDTHS = 14, TEXELS_WORTH_MORE_WIDTHS = 1 << 21 };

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

static size_t count_row(const Stencil *stencil, uint32_t y)
{
    return stencil_count(&(Stencil){stencil->width, 1, stencil->stride, stencil_row(stencil, y)});
}

/* Moves *y down to a row where the stencil fits and ends before `bottom`. It looks at every
 * `step`th row, and then at those just above the one that it finds. */
static bool find_place(const Canvas *canvas, const Stencil *stencil, uint32_t bottom, uint32_t step,
                       uint32_t *x, uint32_t *y)
{
    if (stencil->width > canvas->taken.width || *y + stencil->height > bottom)
        return false;
    const uint32_t middle = stencil->height / 2, last = bottom - stencil->height;
    const size_t needed = count_row(stencil, middle);
    Probes probes = {0};
    while (*y <= last) {
        /* Counted from the last row, so that it is never skipped. */
        const uint32_t row = *y + (last - *y) % step;
        if (canvas->room[row + middle] < needed ||
            !find_in_row(&canvas->taken, stencil, row, &probes, x))
            *y = row + 1;
        else if (row == *y)
            return true;
        else
            step = 1;
    }
    return false;
}

static void occupy(Canvas *canvas, const Stencil *stencil, uint32_t x, uint32_t y)
{
    stencil_stamp(&canvas->taken, stencil, x, y);
    for (uint32_t i = 0; i < stencil->height; i++)
        canvas->room[y + i] -= count_row(stencil, i);
}

/* `rows` holds, for each turn, the row that the search starts from and has come to. */
static void place(Canvas *canvas, const Shape *shape, uint32_t step, uint32_t rows[4],
                  PackItem *item)
{
    uint32_t bottom = canvas->taken.height;
    item->placed = false;
    for (uint32_t turns = 0; turns < shape->turn_count; turns++) {
        uint32_t x = 0;
        if (find_place(canvas, &shape->turned[turns], bottom, step, &x, &rows[turns])) {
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

/* The first few kinds of stencil get a full search. Later ones skip ever more rows, unless there
 * are many of the kind, so that a large atlas of many charts still packs in seconds. */
static uint32_t search_step(const Load *load, size_t first, size_t kinds_before)
{
    size_t alike = 1;
    while (first + alike < load->count && load->order[first + alike].key == load->order[first].key)
        alike++;
    return 1 + min_size((size_t)(kinds_before * load->area / SEARCH_BUDGET), LONGEST_STEP) / alike;
}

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
    uint32_t rows[4] = {0}, step = 1;
    size_t kind_count = 0;
    for (size_t i = 0; ok && i < load->count; i++) {
        /* Where one stencil found no room, the next of the same size and area hardly will. */
        if (i && load->order[i].key != load->order[i - 1].key) {
            memset(rows, 0, sizeof rows);
            step = search_step(load, i, ++kind_count);
        }
        const Shape *shape = &load->shapes[load->order[i].index];
        PackItem *item = &items[load->order[i].index];
        place(&canvas, shape, step, rows, item);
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

/* Large bounds and long sides come first. The lower bits hold the height, how full the bounds are
 * and the freedom to turn, so that equal keys mean stencils of one kind. */
static double order_key(const PackItem *item, size_t area)
{
    const size_t width = item->stencil->width, height = item->stencil->height;
    const double size = (double)(width * height + 4 * max_size(width, height)) * 0x1p15 + height;
    const size_t fullness = 15 * area / (width * height);
    return -(size * 32 + 2 * fullness + item->may_turn);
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
        load->order[i] = (Ranked){order_key(&items[i], load->shapes[i].area), i};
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
    const double tries[MOST_WIDTHS] = {
        square,     across,     longest,    side * 1.23, square * 1.07, side * 1.42, square * 1.15,
        side * 0.9, side * 1.3, side * 1.6, side * 0.8,  square * 1.75, side * 1.16, square * 1.33};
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
