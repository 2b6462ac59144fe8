#include "unwrap/atlas.h"

#include "base/memory.h"
#include "unwrap/pack.h"

/* With several atlases, each is given instances up to this share of its texels. Packing usually
 * does better, so a repack is seldom needed. */
#define PLANNED_FILL 0.92

enum { MOST_REPACKS = 3 };

typedef struct {
    PendingLayout *layouts;
    Unwrap *unwrap;
    uint32_t limit;
    Ranked *waiting; /* instances, largest first */
    size_t waiting_count, atlas_capacity;
    bool *chosen; /* per waiting instance: whether it is meant for the atlas being packed */
    PackItem *items;
    size_t item_count, item_capacity;
} Arrangement;

static PendingLayout *layout_of(const Arrangement *arrangement, size_t waiting)
{
    const uint32_t instance = arrangement->waiting[waiting].index;
    return &arrangement->layouts[arrangement->unwrap->placements[instance].layout];
}

static void choose_instances(Arrangement *arrangement)
{
    double room = PLANNED_FILL * arrangement->limit * arrangement->limit;
    for (size_t i = 0; i < arrangement->waiting_count; i++) {
        const size_t texel_count = layout_of(arrangement, i)->texel_count;
        arrangement->chosen[i] = i == 0 || texel_count <= room;
        room -= arrangement->chosen[i] ? texel_count : 0;
    }
}

static bool pack_chosen(Arrangement *arrangement, Packing *packing, Error *err)
{
    size_t count = 0;
    for (size_t i = 0; i < arrangement->waiting_count; i++) {
        const PendingLayout *pending = layout_of(arrangement, i);
        if (!arrangement->chosen[i])
            continue;
        if (!RESERVE(arrangement->items, arrangement->item_capacity, count + pending->piece_count,
                     err))
            return false;
        for (size_t k = 0; k < pending->piece_count; k++)
            arrangement->items[count++] =
                (PackItem){&pending->pieces[k], .may_rotate = !pending->one_piece};
    }
    arrangement->item_count = count;
    return pack_items(arrangement->items, count, arrangement->limit, packing, err);
}

/* An instance must lie in one atlas, so one with a piece left out waits for the next. Unless `all`
 * is set, this defers only the smallest such instances, enough to make room for the rest. Returns
 * whether any instance is still chosen. */
static bool drop_incomplete(Arrangement *arrangement, bool all)
{
    const PackItem *item = arrangement->items + arrangement->item_count;
    double missing = 0;
    for (size_t i = 0; i < arrangement->item_count; i++)
        missing += arrangement->items[i].placed ? 0 : bitmap_count(arrangement->items[i].bitmap);
    bool any = false;
    for (size_t i = arrangement->waiting_count; i-- > 0;) {
        const PendingLayout *pending = layout_of(arrangement, i);
        bool whole = true;
        for (size_t k = 0; arrangement->chosen[i] && k < pending->piece_count; k++)
            whole &= (--item)->placed;
        if (!whole && (all || missing > 0)) {
            arrangement->chosen[i] = false;
            missing -= pending->texel_count;
        }
        any |= arrangement->chosen[i];
    }
    return any;
}

static Vec2 to_unit_square(Vec2 p, uint32_t width, uint32_t height)
{
    return (Vec2){(p.x + 0.5f) / width, (p.y + 0.5f) / height};
}

static bool write_layout(const PendingLayout *pending, const PackItem *items, AtlasSize atlas,
                         UvLayout *layout, Error *err)
{
    const Mesh *mesh = pending->mesh;
    layout->triangle_count = mesh->triangle_count;
    layout->chart_count = pending->charts.count;
    if (!ALLOCATE(layout->corners, 3 * mesh->triangle_count, err) ||
        !ALLOCATE(layout->charts, mesh->triangle_count, err))
        return false;
    for (size_t c = 0; c < 3 * mesh->triangle_count; c++) {
        const uint32_t anchor = pending->anchors[c],
                       chart = pending->charts.of_triangle[anchor / 3];
        Vec2 p = pending->charts.corners[anchor];
        if (pending->keeps_authored_uvs)
            p = mesh->uvs[1][mesh->indices[pending->choice == LIGHTMAP_UVS_KEEP ? c : anchor]];
        else if (pending->one_piece)
            p = to_unit_square(p, pending->pieces->width, pending->pieces->height);
        else
            p = to_unit_square(pack_move_point(&items[chart], p), atlas.width, atlas.height);
        layout->corners[c] = p;
        layout->charts[c / 3] = chart;
    }
    return true;
}

static Vec4 scale_offset_of(const PendingLayout *pending, const PackItem *item, AtlasSize atlas)
{
    if (!pending->one_piece)
        return (Vec4){1, 1, 0, 0};
    const Vec4 to_texels =
        pending->keeps_authored_uvs
            ? pending->authored_to_texels
            : (Vec4){pending->pieces->width, pending->pieces->height, -0.5f, -0.5f};
    const Vec2 offset = to_unit_square((Vec2){item->x + to_texels.z, item->y + to_texels.w},
                                       atlas.width, atlas.height);
    return (Vec4){to_texels.x / atlas.width, to_texels.y / atlas.height, offset.x, offset.y};
}

static bool commit_atlas(Arrangement *arrangement, AtlasSize atlas, Error *err)
{
    Unwrap *unwrap = arrangement->unwrap;
    if (!RESERVE(unwrap->atlases, arrangement->atlas_capacity, unwrap->atlas_count + 1, err))
        return false;
    const PackItem *items = arrangement->items;
    size_t still_waiting = 0;
    for (size_t i = 0; i < arrangement->waiting_count; i++) {
        const PendingLayout *pending = layout_of(arrangement, i);
        const PackItem *own = items;
        bool whole = arrangement->chosen[i];
        for (size_t k = 0; arrangement->chosen[i] && k < pending->piece_count; k++)
            whole &= items++->placed;
        if (!whole) {
            arrangement->waiting[still_waiting++] = arrangement->waiting[i];
            continue;
        }
        Placement *placement = &unwrap->placements[arrangement->waiting[i].index];
        UvLayout *layout = &unwrap->layouts[placement->layout];
        placement->atlas = unwrap->atlas_count;
        placement->scale_offset = scale_offset_of(pending, own, atlas);
        if (!layout->corners && !write_layout(pending, own, atlas, layout, err))
            return false;
    }
    if (still_waiting < arrangement->waiting_count)
        unwrap->atlases[unwrap->atlas_count++] = atlas;
    arrangement->waiting_count = still_waiting;
    return true;
}

static bool fill_atlas(Arrangement *arrangement, Error *err)
{
    Packing packing;
    choose_instances(arrangement);
    if (!pack_chosen(arrangement, &packing, err))
        return false;
    for (int repacks = 1; packing.left_out && repacks <= MOST_REPACKS &&
                          drop_incomplete(arrangement, repacks == MOST_REPACKS);
         repacks++)
        if (!pack_chosen(arrangement, &packing, err))
            return false;
    const size_t before = arrangement->waiting_count;
    if (!commit_atlas(arrangement, (AtlasSize){packing.width, packing.height}, err))
        return false;
    if (arrangement->waiting_count < before)
        return true;
    /* No instance was placed whole, as their separate charts crowded each other out. Packed into
     * one piece first, an instance is sure to fit. */
    size_t loose = 0;
    while (loose + 1 < before && layout_of(arrangement, loose)->one_piece)
        loose++;
    layout_of(arrangement, loose)->one_piece = true;
    return pending_layout_build(layout_of(arrangement, loose), arrangement->limit, err);
}

bool atlas_arrange(PendingLayout *layouts, uint32_t limit, Unwrap *unwrap, Error *err)
{
    Arrangement arrangement = {layouts, unwrap, .limit = limit};
    bool ok = ALLOCATE(arrangement.waiting, unwrap->placement_count, err) &&
              ALLOCATE(arrangement.chosen, unwrap->placement_count, err);
    for (uint32_t i = 0; ok && i < unwrap->placement_count; i++) {
        const int32_t layout = unwrap->placements[i].layout;
        if (layout >= 0)
            arrangement.waiting[arrangement.waiting_count++] =
                (Ranked){-(double)layouts[layout].texel_count, i};
    }
    ranked_sort(arrangement.waiting, arrangement.waiting_count);
    while (ok && arrangement.waiting_count)
        ok = fill_atlas(&arrangement, err);
    free(arrangement.waiting);
    free(arrangement.chosen);
    free(arrangement.items);
    return ok;
}
