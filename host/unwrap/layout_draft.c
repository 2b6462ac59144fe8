#include "unwrap/layout_draft.h"

#include "base/memory.h"
#include "unwrap/pack.h"
#include "unwrap/scale.h"
#include "unwrap/segment.h"
#include "unwrap/stretch.h"
#include "unwrap/supplied.h"

/* Beyond this, UVs made for the mesh's own proportions no longer suit a squashed instance. */
#define OWN_STRETCH_LIMIT 1.05
#define UNEVEN_SCALE 1.1f
/* UVs that fill less of their bounds are a share of some larger atlas. */
#define OWN_LEAST_FILL 0.1
/* Charts that fill more of an atlas than this are packed on their own, to see that they fit. */
#define LOOSE_FILL_LIMIT 0.5
#define LIKELY_FILL 0.9

enum { MOST_REDUCTIONS = 24, SMALLEST_PIECE = 4 };

/* One try at making a draft. */
typedef struct {
    LayoutDraft *draft;
    uint32_t limit;
    Surface surface;
    Groups members;
    float shrink; /* 1 if it fits; else the factor on the density to try next */
} Attempt;

static void free_pieces(LayoutDraft *draft)
{
    for (size_t i = 0; i < draft->piece_count; i++)
        stencil_free(&draft->pieces[i]);
    free(draft->pieces);
    draft->pieces = NULL;
    draft->piece_count = 0;
}

static bool allocate_pieces(LayoutDraft *draft, size_t count, Error *err)
{
    free_pieces(draft);
    if (!ALLOCATE(draft->pieces, count, err))
        return false;
    draft->piece_count = count;
    return true;
}

static Selection select_chart(const Attempt *attempt, size_t chart)
{
    return select_group(attempt->draft->charts.corners, &attempt->members, chart);
}

static Selection select_all(const Attempt *attempt)
{
    const Groups *members = &attempt->members;
    return (Selection){attempt->draft->charts.corners, members->members,
                       members->starts[members->count]};
}

static bool within_limit(Attempt *attempt, Vec2 size)
{
    const float longer = max_float(size.x, size.y);
    if (longer > attempt->limit)
        attempt->shrink = min_float((attempt->limit - 1.5f) / longer, attempt->shrink);
    return longer <= attempt->limit;
}

static bool is_squashed(const Attempt *attempt)
{
    const Transform *t = &attempt->draft->to_texels;
    const float x = vec3_length(t->x), y = vec3_length(t->y), z = vec3_length(t->z);
    const Selection all = select_all(attempt);
    return max_float(x, max_float(y, z)) > UNEVEN_SCALE * min_float(x, min_float(y, z)) &&
           stretch_measure(&attempt->surface, all.corners, all.triangles, all.count).mean >
               OWN_STRETCH_LIMIT;
}

static UvBox own_bounds(const Mesh *mesh, Selection all)
{
    UvBox own = box_empty();
    for (size_t i = 0; i < 3 * all.count; i++)
        own = box_add(own, mesh->uvs[1][mesh->indices[3 * all.triangles[i / 3] + i % 3]]);
    return own;
}

static Vec4 map_between(UvBox own, UvBox texels)
{
    const Vec2 scale = {box_size(texels).x / box_size(own).x, box_size(texels).y / box_size(own).y};
    return (Vec4){scale.x, scale.y, texels.min.x - scale.x * own.min.x,
                  texels.min.y - scale.y * own.min.y};
}

static bool try_own_layout(Attempt *attempt, Error *err)
{
    LayoutDraft *draft = attempt->draft;
    const Selection all = select_all(attempt);
    const Vec2 size = fit_snap(all);
    const UvBox own = own_bounds(draft->mesh, all);
    const bool strays = min_float(own.min.x, own.min.y) < 0 || max_float(own.max.x, own.max.y) > 1;
    const bool sparse = attempt->surface.area < OWN_LEAST_FILL * (size.x - 1) * (size.y - 1);
    if (max_float(size.x, size.y) > attempt->limit || strays || sparse || is_squashed(attempt))
        return true;
    if (!supplied_are_spaced(&draft->charts, &attempt->members, size, &draft->keeps_own_uvs, err))
        return false;
    if (!draft->keeps_own_uvs)
        return true;
    draft->one_piece = true;
    draft->own_to_texels = map_between(own, fit_bounds(all));
    return allocate_pieces(draft, 1, err) && fit_draw(all, size, draft->pieces, err);
}

static bool join_pieces(Attempt *attempt, double texel_count, Error *err)
{
    LayoutDraft *draft = attempt->draft;
    const double room = (double)attempt->limit * attempt->limit;
    draft->one_piece = true;
    if (texel_count > room) {
        attempt->shrink = sqrt(LIKELY_FILL * room / texel_count);
        return true;
    }
    PackItem *items;
    if (!ALLOCATE(items, draft->piece_count, err))
        return false;
    for (size_t i = 0; i < draft->piece_count; i++)
        items[i] = (PackItem){&draft->pieces[i], .may_turn = true};
    Packing packing;
    bool ok = pack_items(items, draft->piece_count, attempt->limit, &packing, err);
    if (ok && packing.left_out) {
        attempt->shrink = 0.9f;
    } else if (ok) {
        for (size_t i = 0; i < draft->piece_count; i++) {
            const Selection chart = select_chart(attempt, i);
            for (size_t k = 0; k < 3 * chart.count; k++)
                *selected_corner(chart, k) = pack_move_point(&items[i], *selected_corner(chart, k));
        }
        const Vec2 size = {packing.width, packing.height};
        ok = allocate_pieces(draft, 1, err) &&
             fit_draw(select_all(attempt), size, draft->pieces, err);
    }
    free(items);
    return ok;
}

static bool cut_pieces(Attempt *attempt, bool supplied, Error *err)
{
    LayoutDraft *draft = attempt->draft;
    const double room = (double)attempt->limit * attempt->limit;
    if ((double)draft->charts.count * SMALLEST_PIECE > room)
        return error_set(err,
                         "its %u charts cannot fit an atlas of side %u; raise bake.max_atlas_size, "
                         "or light it by probes",
                         draft->charts.count, attempt->limit);
    if (!allocate_pieces(draft, draft->charts.count, err))
        return false;
    double texel_count = 0;
    for (size_t i = 0; i < draft->piece_count; i++) {
        const Selection chart = select_chart(attempt, i);
        if (supplied)
            supplied_even_out(&attempt->surface, chart);
        if (!fit_turn(chart, err))
            return false;
        const Vec2 size = fit_snap(chart);
        if (within_limit(attempt, size) && !fit_draw(chart, size, &draft->pieces[i], err))
            return false;
        texel_count += stencil_count(&draft->pieces[i]);
    }
    if (attempt->shrink < 1 || (!draft->one_piece && texel_count <= LOOSE_FILL_LIMIT * room))
        return true;
    return join_pieces(attempt, texel_count, err);
}

/* A triangle without area lies on a corner that it touches, or failing that on any. */
static bool anchor_corners(const Attempt *attempt, Error *err)
{
    LayoutDraft *draft = attempt->draft;
    const Surface *surface = &attempt->surface;
    draft->anchors = sets_create(3 * surface->triangle_count, err);
    for (uint32_t t = 0; draft->anchors && t < surface->triangle_count; t++) {
        if (draft->charts.of_triangle[t] != NO_INDEX)
            continue;
        uint32_t anchor = 3 * attempt->members.members[0];
        for (uint32_t c = 3 * t; c < 3 * t + 3; c++)
            if (group_size(&surface->corners_at, surface->vertices[c]))
                anchor = *group_members(&surface->corners_at, surface->vertices[c]);
        for (uint32_t c = 3 * t; c < 3 * t + 3; c++)
            draft->anchors[c] = anchor;
    }
    return draft->anchors != NULL;
}

static void measure(const Attempt *attempt)
{
    LayoutDraft *draft = attempt->draft;
    double weighted = 0;
    for (size_t i = 0; i < draft->charts.count; i++) {
        const Selection chart = select_chart(attempt, i);
        const Stretch stretch =
            stretch_measure(&attempt->surface, chart.corners, chart.triangles, chart.count);
        draft->area += stretch.area;
        draft->flat_area += stretch.flat_area;
        weighted += stretch.mean * stretch.area;
    }
    draft->stretch = draft->area > 0 ? weighted / draft->area : 1;
    for (size_t i = 0; i < draft->piece_count; i++)
        draft->texel_count += stencil_count(&draft->pieces[i]);
}

static bool find_charts(Attempt *attempt, bool *supplied, Error *err)
{
    LayoutDraft *draft = attempt->draft;
    const Surface *surface = &attempt->surface;
    *supplied = draft->mesh->uvs[1] && surface->area > 0;
    if (*supplied &&
        !supplied_charts(surface, draft->mesh->uvs[1], &draft->charts, &draft->own_uv_fault, err))
        return false;
    if (!*supplied || draft->own_uv_fault) {
        *supplied = false;
        charts_free(&draft->charts);
        if (!segment_surface(surface, &draft->charts, err))
            return false;
    }
    if (draft->charts.count == 0) { /* no area at all: one chart, of one point */
        draft->charts.of_triangle[0] = 0;
        draft->charts.count = 1;
    }
    return groups_build(draft->charts.of_triangle, surface->triangle_count, draft->charts.count,
                        &attempt->members, err);
}

static bool attempt_run(Attempt *attempt, Error *err)
{
    LayoutDraft *draft = attempt->draft;
    const Transform to_texels = scale_axes(&draft->to_texels, draft->reduction);
    if (!surface_build(draft->mesh, &to_texels, draft->grades, &attempt->surface, err))
        return false;
    const double room = (double)attempt->limit * attempt->limit;
    if (attempt->surface.area > room) {
        attempt->shrink = sqrt(LIKELY_FILL * room / attempt->surface.area);
        return true;
    }
    bool supplied;
    if (!find_charts(attempt, &supplied, err) || (supplied && !try_own_layout(attempt, err)) ||
        (!draft->keeps_own_uvs && !cut_pieces(attempt, supplied, err)))
        return false;
    measure(attempt);
    return anchor_corners(attempt, err);
}

static void clear(LayoutDraft *draft, float reduction)
{
    free_pieces(draft);
    charts_free(&draft->charts);
    free(draft->anchors);
    *draft = (LayoutDraft){draft->mesh, draft->to_texels, draft->grades, draft->one_piece,
                           .reduction = reduction};
}

bool layout_draft_build(LayoutDraft *draft, uint32_t limit, Error *err)
{
    float reduction = 1;
    for (int tries = 0; tries < MOST_REDUCTIONS; tries++) {
        clear(draft, reduction);
        Attempt attempt = {draft, limit, .shrink = 1};
        const bool ok = attempt_run(&attempt, err);
        surface_free(&attempt.surface);
        groups_free(&attempt.members);
        if (!ok || attempt.shrink == 1)
            return ok;
        /* Padding does not shrink with the density, so press harder each time. */
        reduction *= attempt.shrink * (1 - 0.02f * tries);
    }
    return error_set(err, "it cannot fit an atlas of side %u; raise bake.max_atlas_size", limit);
}

void layout_draft_free(LayoutDraft *draft)
{
    clear(draft, 1);
    free(draft->grades);
    *draft = (LayoutDraft){0};
}
