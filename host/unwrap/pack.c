/* Greedy first-fit packing of bitmaps: largest first, each at the topmost position that is free.
 * Bitwise operations test 64 positions at a time. */
#include "unwrap/pack.h"

#include "base/memory.h"
#include "unwrap/groups.h"

#include <string.h>

/* Bounds on the search, which trade tightness for time; see search_step and list_widths. */
enum { RECENT_HITS = 8, LONGEST_STEP = 96, SEARCH_BUDGET = 1 << 27 };
enum { MOST_WIDTHS = 14, TEXELS_WORTH_MORE_WIDTHS = 1 << 21 };

typedef struct {
    Bitmap rotated[4]; /* the first is the item's own */
    uint32_t count;
    size_t area;
} Rotations;

typedef struct {
    Bitmap taken;
    uint32_t *room; /* per row: its free texels */
} Atlas;

typedef struct {
    /* Texels of the bitmap that collided at earlier positions. They are likely to collide again, so
     * testing them first rules out most positions. */
    uint32_t at[RECENT_HITS][2];
    uint32_t count;
} RecentHits;

static bool find_in_row(const Bitmap *taken, const Bitmap *bitmap, uint32_t y, RecentHits *recent,
                        uint32_t *found)
{
    const uint32_t position_count = taken->width - bitmap->width + 1;
    for (uint32_t x = 0; x < position_count; x += 64) {
        uint64_t open = UINT64_MAX >> (64 - min_size(position_count - x, 64));
        for (uint32_t i = 0; open && i < RECENT_HITS && i < recent->count; i++)
            open &= ~bitmap_window(taken, x + recent->at[i][0], y + recent->at[i][1]);
        while (open) {
            uint32_t *hit = recent->at[recent->count % RECENT_HITS];
            *found = x + __builtin_ctzll(open);
            if (!bitmap_collides(taken, bitmap, *found, y, hit))
                return true;
            recent->count++;
            open &= ~bitmap_window(taken, x + hit[0], y + hit[1]);
        }
    }
    return false;
}

static size_t count_row(const Bitmap *bitmap, uint32_t y)
{
    return bitmap_count(&(Bitmap){bitmap->width, 1, bitmap->stride, bitmap_row(bitmap, y)});
}

/* Moves *y down to a row where the bitmap fits and ends before `bottom`. It searches coarse to
 * fine: every `step`th row, and then the rows just above the first that fits. */
static bool find_place(const Atlas *atlas, const Bitmap *bitmap, uint32_t bottom, uint32_t step,
                       uint32_t *x, uint32_t *y)
{
    if (bitmap->width > atlas->taken.width || *y + bitmap->height > bottom)
        return false;
    const uint32_t middle = bitmap->height / 2, last = bottom - bitmap->height;
    const size_t needed = count_row(bitmap, middle);
    RecentHits recent = {0};
    while (*y <= last) {
        /* Counted from the last row, so that it is never skipped. */
        const uint32_t row = *y + (last - *y) % step;
        if (atlas->room[row + middle] < needed ||
            !find_in_row(&atlas->taken, bitmap, row, &recent, x))
            *y = row + 1;
        else if (row == *y)
            return true;
        else
            step = 1;
    }
    return false;
}

static void occupy(Atlas *atlas, const Bitmap *bitmap, uint32_t x, uint32_t y)
{
    bitmap_blit(&atlas->taken, bitmap, x, y);
    for (uint32_t i = 0; i < bitmap->height; i++)
        atlas->room[y + i] -= count_row(bitmap, i);
}

/* `rows` holds, for each rotation, the row at which the search starts; it is left where that
 * ended. */
static void place(Atlas *atlas, const Rotations *rotations, uint32_t step, uint32_t rows[4],
                  PackItem *item)
{
    uint32_t bottom = atlas->taken.height;
    item->placed = false;
    for (uint32_t turns = 0; turns < rotations->count; turns++) {
        uint32_t x = 0;
        if (find_place(atlas, &rotations->rotated[turns], bottom, step, &x, &rows[turns])) {
            *item = (PackItem){item->bitmap, item->may_rotate, true, x, rows[turns], turns};
            bottom = item->y + rotations->rotated[turns].height - 1;
        }
    }
    if (item->placed)
        occupy(atlas, &rotations->rotated[item->turns], item->x, item->y);
}

typedef struct {
    size_t count;
    Rotations *rotations;
    Ranked *order;
    uint32_t limit;
    double area;
    uint32_t least_width, longest, stacked_height;
} PackInput;

/* The row step of the search. The first few classes of bitmap (see order_key) try every row. Later
 * ones skip ever more rows, unless the class has many members, so that a large atlas of many charts
 * still packs in seconds. */
static uint32_t search_step(const PackInput *input, size_t first, size_t classes_before)
{
    size_t alike = 1;
    while (first + alike < input->count &&
           input->order[first + alike].key == input->order[first].key)
        alike++;
    return 1 +
           min_size((size_t)(classes_before * input->area / SEARCH_BUDGET), LONGEST_STEP) / alike;
}

static bool pack_at_width(const PackInput *input, uint32_t width, PackItem *items, Packing *out,
                          Error *err)
{
    Atlas atlas = {0};
    const uint32_t height = input->stacked_height;
    const bool ok =
        bitmap_create(width, height, &atlas.taken, err) && ALLOCATE(atlas.room, height, err);
    for (size_t y = 0; ok && y < height; y++)
        atlas.room[y] = width;
    *out = (Packing){0};
    uint32_t rows[4] = {0}, step = 1;
    size_t class_count = 0;
    for (size_t i = 0; ok && i < input->count; i++) {
        /* Within a class, the search goes on from the row where the last one ended: rows that had
         * no room for one member hardly have room for the next. */
        if (i && input->order[i].key != input->order[i - 1].key) {
            memset(rows, 0, sizeof rows);
            step = search_step(input, i, ++class_count);
        }
        const Rotations *rotations = &input->rotations[input->order[i].index];
        PackItem *item = &items[input->order[i].index];
        place(&atlas, rotations, step, rows, item);
        out->left_out += !item->placed;
        if (item->placed) {
            out->width = max_size(out->width, item->x + rotations->rotated[item->turns].width);
            out->height = max_size(out->height, item->y + rotations->rotated[item->turns].height);
        }
    }
    bitmap_free(&atlas.taken);
    free(atlas.room);
    return ok;
}

static bool prepare_rotations(const PackItem *item, Rotations *rotations, Error *err)
{
    const Bitmap *bitmap = item->bitmap;
    rotations->rotated[0] = *bitmap;
    rotations->area = bitmap_count(bitmap);
    const bool solid = rotations->area == (size_t)bitmap->width * bitmap->height;
    rotations->count = !item->may_rotate ? 1 : !solid ? 4 : bitmap->width != bitmap->height ? 2 : 1;
    for (uint32_t turns = 1; turns < rotations->count; turns++)
        if (!bitmap_rotate(&rotations->rotated[turns - 1], &rotations->rotated[turns], err))
            return false;
    return true;
}

/* Large bounds and long sides come first. The lower bits hold the height, how full the bounds are
 * and whether it may rotate, so that equal keys form a class of similar bitmaps. */
static double order_key(const PackItem *item, size_t area)
{
    const size_t width = item->bitmap->width, height = item->bitmap->height;
    const double size = (double)(width * height + 4 * max_size(width, height)) * 0x1p15 + height;
    const size_t fullness = 15 * area / (width * height);
    return -(size * 32 + 2 * fullness + item->may_rotate);
}

static bool prepare_input(const PackItem *items, PackInput *input, Error *err)
{
    if (!ALLOCATE(input->rotations, input->count, err) ||
        !ALLOCATE(input->order, input->count, err))
        return false;
    for (uint32_t i = 0; i < input->count; i++) {
        if (!prepare_rotations(&items[i], &input->rotations[i], err))
            return false;
        const size_t width = items[i].bitmap->width, height = items[i].bitmap->height;
        const size_t longer = max_size(width, height), shorter = min_size(width, height);
        input->order[i] = (Ranked){order_key(&items[i], input->rotations[i].area), i};
        input->area += input->rotations[i].area;
        input->least_width = max_size(input->least_width, items[i].may_rotate ? shorter : width);
        input->longest = max_size(input->longest, longer);
        input->stacked_height = min_size(input->stacked_height + longer, input->limit);
    }
    ranked_sort(input->order, input->count);
    return true;
}

/* The atlas widths to try, most promising first: a square, a multiple of the widest item, the
 * longest item, then a spread of aspect ratios. Small inputs get more tries, since their gaps
 * depend much on the width and they are cheap to pack again. */
static size_t list_widths(const PackInput *input, uint32_t widths[MOST_WIDTHS])
{
    const double side = sqrt(input->area), longest = input->longest, least = input->least_width;
    const double square = side * 1.04 > longest ? side * 1.04 : longest;
    const double across = least * (uint32_t)(side / least + 1);
    const double tries[MOST_WIDTHS] = {
        square,     across,     longest,    side * 1.23, square * 1.07, side * 1.42, square * 1.15,
        side * 0.9, side * 1.3, side * 1.6, side * 0.8,  square * 1.75, side * 1.16, square * 1.33};
    /* The cost of one try, with each item counted as 300 texels. */
    const double effort = input->area + 300.0 * input->count;
    const size_t wanted = min_size(1 + (size_t)(TEXELS_WORTH_MORE_WIDTHS / effort), MOST_WIDTHS);
    size_t count = 0;
    for (size_t i = 0; i < MOST_WIDTHS && count < wanted; i++) {
        widths[count] = min_size(max_size((size_t)tries[i], input->least_width), input->limit);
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

static bool pack_at_best_width(const PackInput *input, PackItem *items, Packing *best, Error *err)
{
    uint32_t widths[MOST_WIDTHS + 1];
    const size_t width_count = list_widths(input, widths);
    widths[width_count] = input->limit; /* the last resort */
    PackItem *trial = memory_copy(items, input->count, sizeof *items, err);
    bool ok = trial != NULL;
    for (size_t i = 0; ok && i <= width_count; i++) {
        if (i == width_count && (!best->left_out || widths[0] == input->limit))
            break;
        Packing packing;
        ok = pack_at_width(input, widths[i], trial, &packing, err);
        if (ok && (i == 0 || is_better(packing, *best))) {
            *best = packing;
            memcpy(items, trial, input->count * sizeof *items);
        }
    }
    free(trial);
    return ok;
}

bool pack_items(PackItem *items, size_t count, uint32_t limit, Packing *out, Error *err)
{
    PackInput input = {.count = count, .limit = limit, .least_width = 1};
    *out = (Packing){0};
    const bool ok =
        prepare_input(items, &input, err) && pack_at_best_width(&input, items, out, err);
    for (size_t i = 0; input.rotations && i < count; i++)
        for (int turns = 1; turns < 4; turns++)
            bitmap_free(&input.rotations[i].rotated[turns]);
    free(input.rotations);
    free(input.order);
    return ok;
}

Vec2 pack_move_point(const PackItem *item, Vec2 point)
{
    for (uint32_t turn = 0; turn < item->turns; turn++) {
        const float height = turn % 2 ? item->bitmap->width : item->bitmap->height;
        point = (Vec2){height - 1 - point.y, point.x};
    }
    return (Vec2){point.x + item->x, point.y + item->y};
}
