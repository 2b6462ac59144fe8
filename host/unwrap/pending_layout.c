#include "unwrap/pending_layout.h"

#include "base/memory.h"
#include "unwrap/authored.h"
#include "unwrap/pack.h"
#include "unwrap/scale.h"
#include "unwrap/segment.h"
#include "unwrap/stretch.h"

/* Authored UVs are repacked if the instance's axes differ in scale by over UNEVEN_SCALE and that
 * leaves a mean stretch above this. They were made for the mesh's own proportions. */
#define AUTHORED_STRETCH_LIMIT 1.05
#define UNEVEN_SCALE 1.1f
/* Authored UVs that fill less of their bounds were packed with other meshes', and would waste
 * texels. */
#define AUTHORED_LEAST_FILL 0.1
/* An instance that fills more of an atlas than this is first packed alone, to be sure that it
 * fits. */
#define LOOSE_FILL_LIMIT 0.5
/* The share of an atlas that packing can be expected to fill. */
#define LIKELY_FILL 0.9

/* The smallest chart reads 2 x 2 texels. */
enum { MOST_REDUCTIONS = 24, SMALLEST_SIDE = 2 };

/* One attempt to build the layout, at one density. */
typedef struct LayoutAttempt {
    PendingLayout *pending;
    uint32_t limit;
    Surface surface;
    Groups members;
    float shrink; /* 1 if it fits; else the factor on the density to try next */
} Attempt;

static void free_pieces(PendingLayout *pending)
{
    for (size_t i = 0; i < pending->piece_count; i++)
        bitmap_free(&pending->pieces[i]);
    free(pending->pieces);
    pending->pieces = NULL;
    pending->piece_count = pending->margin_texel_count = 0;
}

static bool allocate_pieces(PendingLayout *pending, size_t count, Error *err)
{
    free_pieces(pending);
    if (!ALLOCATE(pending->pieces, count, err))
        return false;
    pending->piece_count = count;
    return true;
}

static Selection select_chart(const Attempt *attempt, size_t chart)
{
    return select_group(attempt->pending->charts.corners, &attempt->members, chart);
}

static Selection select_all(const Attempt *attempt)
{
    const Groups *members = &attempt->members;
    return (Selection){attempt->pending->charts.corners, members->members,
                       members->starts[members->count]};
}

static bool within_limit(Attempt *attempt, Vec2 size)
{
    const float longer = max_float(size.x, size.y);
    if (longer > attempt->limit)
        attempt->shrink = min_float((attempt->limit - 1.5f) / longer, attempt->shrink);
    return longer <= attempt->limit;
}

static bool draw_piece(PendingLayout *pending, Selection selection, Vec2 size, size_t piece,
                       Error *err)
{
    Bitmap *bitmap = &pending->pieces[piece];
    if (!fit_rasterise(selection, size, bitmap, err))
        return false;
    if (pending->margin == 0)
        return true;
    const size_t read = bitmap_count(bitmap);
    if (!bitmap_dilate(bitmap, pending->margin, err))
        return false;
    pending->margin_texel_count += bitmap_count(bitmap) - read;
    return true;
}

static bool is_squashed(const Attempt *attempt)
{
    const Transform *t = &attempt->pending->to_texels;
    const float x = vec3_length(t->x), y = vec3_length(t->y), z = vec3_length(t->z);
    const Selection all = select_all(attempt);
    return max_float(x, max_float(y, z)) > UNEVEN_SCALE * min_float(x, min_float(y, z)) &&
           stretch_measure(&attempt->surface, all.corners, all.triangles, all.count).mean >
               AUTHORED_STRETCH_LIMIT;
}

static UvBox authored_bounds(const Mesh *mesh, Selection all)
{
    UvBox authored = box_empty();
    for (size_t i = 0; i < 3 * all.count; i++)
        authored = box_add(authored, mesh->uvs[1][mesh->indices[3 * all.triangles[i / 3] + i % 3]]);
    return authored;
}

static Vec4 map_between(UvBox authored, UvBox texels)
{
    const Vec2 scale = {box_size(texels).x / box_size(authored).x,
                        box_size(texels).y / box_size(authored).y};
    return (Vec4){scale.x, scale.y, texels.min.x - scale.x * authored.min.x,
                  texels.min.y - scale.y * authored.min.y};
}

static bool try_authored_layout(Attempt *attempt, Error *err)
{
    PendingLayout *pending = attempt->pending;
    const Selection all = select_all(attempt);
    const Vec2 size = fit_add_margin(all, fit_snap(all), pending->margin);
    const UvBox authored = authored_bounds(pending->mesh, all);
    const Vec2 span = box_size(fit_bounds(all));
    const bool sparse = attempt->surface.area < AUTHORED_LEAST_FILL * span.x * span.y;
    const bool must_keep = pending->choice == LIGHTMAP_UVS_KEEP;
    if (must_keep ? !within_limit(attempt, size)
                  : max_float(size.x, size.y) > attempt->limit || sparse || is_squashed(attempt))
        return true;
    bool is_padded;
    if (!authored_are_padded(&pending->charts, &attempt->members, size, pending->margin, &is_padded,
                             err))
        return false;
    if (!is_padded && !must_keep)
        return true;
    if (!is_padded && !pending->authored_uv_fault)
        pending->authored_uv_fault = "have too little padding at this size";
    pending->keeps_authored_uvs = pending->one_piece = true;
    pending->authored_to_texels = map_between(authored, fit_bounds(all));
    return allocate_pieces(pending, 1, err) && draw_piece(pending, all, size, 0, err);
}

static bool join_pieces(Attempt *attempt, double texel_count, Error *err)
{
    PendingLayout *pending = attempt->pending;
    const double room = (double)attempt->limit * attempt->limit;
    pending->one_piece = true;
    if (texel_count > room) {
        attempt->shrink = sqrt(LIKELY_FILL * room / texel_count);
        return true;
    }
    PackItem *items;
    if (!ALLOCATE(items, pending->piece_count, err))
        return false;
    for (size_t i = 0; i < pending->piece_count; i++)
        items[i] = (PackItem){&pending->pieces[i], .may_rotate = true};
    Packing packing;
    bool ok = pack_items(items, pending->piece_count, attempt->limit, &packing, err);
    if (ok && packing.left_out) {
        attempt->shrink = 0.9f;
    } else if (ok) {
        for (size_t i = 0; i < pending->piece_count; i++) {
            const Selection chart = select_chart(attempt, i);
            for (size_t k = 0; k < 3 * chart.count; k++)
                *selected_corner(chart, k) = pack_move_point(&items[i], *selected_corner(chart, k));
        }
        const Vec2 size = {packing.width, packing.height};
        ok = allocate_pieces(pending, 1, err) &&
             draw_piece(pending, select_all(attempt), size, 0, err);
    }
    free(items);
    return ok;
}

static bool cut_pieces(Attempt *attempt, Error *err)
{
    PendingLayout *pending = attempt->pending;
    const double room = (double)attempt->limit * attempt->limit;
    const double least_side = SMALLEST_SIDE + 2 * pending->margin;
    if (pending->charts.count * least_side * least_side > room)
        return error_set(err,
                         "its %u charts cannot fit an atlas of side %u; raise bake.max_atlas_size, "
                         "%sor light it by probes",
                         pending->charts.count, attempt->limit,
                         pending->margin ? "lower bake.padding, " : "");
    if (!allocate_pieces(pending, pending->charts.count, err))
        return false;
    double texel_count = 0;
    for (size_t i = 0; i < pending->piece_count; i++) {
        const Selection chart = select_chart(attempt, i);
        if (pending->needs) {
            fit_scale(chart, emphasis_scale(&pending->needs[i], pending->supply));
        } else {
            authored_equalise(&attempt->surface, chart);
            if (!fit_rotate(chart, err))
                return false;
        }
        const Vec2 size = fit_add_margin(chart, fit_snap(chart), pending->margin);
        if (within_limit(attempt, size) && !draw_piece(pending, chart, size, i, err))
            return false;
        texel_count += bitmap_count(&pending->pieces[i]);
    }
    if (attempt->shrink < 1 || (!pending->one_piece && texel_count <= LOOSE_FILL_LIMIT * room))
        return true;
    return join_pieces(attempt, texel_count, err);
}

/* A degenerate triangle takes the UV of a corner that it touches, or failing that of any corner. */
static bool anchor_corners(const Attempt *attempt, Error *err)
{
    PendingLayout *pending = attempt->pending;
    const Surface *surface = &attempt->surface;
    pending->anchors = sets_create(3 * surface->triangle_count, err);
    for (uint32_t t = 0; pending->anchors && t < surface->triangle_count; t++) {
        if (pending->charts.of_triangle[t] != NO_INDEX)
            continue;
        uint32_t anchor = 3 * attempt->members.members[0];
        for (uint32_t c = 3 * t; c < 3 * t + 3; c++)
            if (group_size(&surface->corners_at, surface->vertices[c]))
                anchor = *group_members(&surface->corners_at, surface->vertices[c]);
        for (uint32_t c = 3 * t; c < 3 * t + 3; c++)
            pending->anchors[c] = anchor;
    }
    return pending->anchors != NULL;
}

static void measure(const Attempt *attempt)
{
    PendingLayout *pending = attempt->pending;
    double weighted = 0;
    for (size_t i = 0; i < pending->charts.count; i++) {
        const Selection chart = select_chart(attempt, i);
        const Stretch stretch =
            stretch_measure(&attempt->surface, chart.corners, chart.triangles, chart.count);
        pending->area += stretch.area;
        pending->flat_area += stretch.flat_area;
        weighted += stretch.mean * stretch.area;
    }
    pending->stretch = pending->area > 0 ? weighted / pending->area : 1;
    for (size_t i = 0; i < pending->piece_count; i++)
        pending->texel_count += bitmap_count(&pending->pieces[i]);
}

static bool find_charts(Attempt *attempt, bool *authored, Error *err)
{
    PendingLayout *pending = attempt->pending;
    const Surface *surface = &attempt->surface;
    *authored =
        pending->mesh->uvs[1] && surface->area > 0 && pending->choice != LIGHTMAP_UVS_GENERATE;
    if (*authored &&
        !authored_charts(surface, pending->mesh->uvs[1], pending->choice == LIGHTMAP_UVS_KEEP,
                         &pending->charts, &pending->authored_uv_fault, err))
        return false;
    if (!*authored || pending->charts.count == 0) {
        *authored = false;
        charts_free(&pending->charts);
        if (!segment_surface(surface, &pending->charts, err))
            return false;
    }
    if (pending->charts.count == 0) { /* no area at all: one chart, of one point */
        pending->charts.of_triangle[0] = 0;
        pending->charts.count = 1;
    }
    return groups_build(pending->charts.of_triangle, surface->triangle_count, pending->charts.count,
                        &attempt->members, err);
}

static bool find_needs(const Attempt *attempt, Error *err)
{
    PendingLayout *pending = attempt->pending;
    if (!ALLOCATE(pending->needs, pending->charts.count, err))
        return false;
    for (size_t i = 0; i < pending->charts.count; i++) {
        if (!fit_rotate(select_chart(attempt, i), err))
            return false;
        pending->needs[i] = emphasis_need(&attempt->surface, select_chart(attempt, i));
    }
    return true;
}

static void end_attempt(PendingLayout *pending)
{
    if (!pending->started)
        return;
    surface_free(&pending->started->surface);
    groups_free(&pending->started->members);
    free(pending->started);
    pending->started = NULL;
}

static void clear(PendingLayout *pending, float reduction)
{
    end_attempt(pending);
    free_pieces(pending);
    charts_free(&pending->charts);
    free(pending->anchors);
    free(pending->needs);
    *pending = (PendingLayout){pending->mesh,      pending->to_texels,    pending->triangle_scales,
                               pending->one_piece, pending->supply,       pending->choice,
                               pending->margin,    .reduction = reduction};
}

static bool start_attempt(PendingLayout *pending, uint32_t limit, float reduction, Error *err)
{
    clear(pending, reduction);
    if (!ALLOCATE(pending->started, 1, err))
        return false;
    Attempt *attempt = pending->started;
    *attempt = (Attempt){pending, limit, .shrink = 1};
    const Transform to_texels = scale_axes(&pending->to_texels, reduction);
    if (!surface_build(pending->mesh, &to_texels, pending->triangle_scales, &attempt->surface, err))
        return false;
    const double room = (double)limit * limit;
    if (attempt->surface.area > room) {
        attempt->shrink = sqrt(LIKELY_FILL * room / attempt->surface.area);
        return true;
    }
    bool authored;
    return find_charts(attempt, &authored, err) &&
           (authored ? try_authored_layout(attempt, err) : find_needs(attempt, err));
}

static bool finish_attempt(Attempt *attempt, Error *err)
{
    if (attempt->shrink < 1)
        return true;
    if (!attempt->pending->keeps_authored_uvs && !cut_pieces(attempt, err))
        return false;
    measure(attempt);
    return anchor_corners(attempt, err);
}

bool pending_layout_chart(PendingLayout *pending, uint32_t limit, Error *err)
{
    return start_attempt(pending, limit, 1, err);
}

bool pending_layout_build(PendingLayout *pending, uint32_t limit, Error *err)
{
    float reduction = 1;
    for (int tries = 0; tries < MOST_REDUCTIONS; tries++) {
        if ((!pending->started && !start_attempt(pending, limit, reduction, err)) ||
            !finish_attempt(pending->started, err))
            return false;
        const float shrink = pending->started->shrink;
        end_attempt(pending);
        if (shrink == 1)
            return true;
        /* Padding does not shrink with the density, so the estimate falls short: take 2% more each
         * time. */
        reduction *= shrink * (1 - 0.02f * tries);
    }
    return error_set(err, "it cannot fit an atlas of side %u; raise bake.max_atlas_size", limit);
}

void pending_layout_free(PendingLayout *pending)
{
    clear(pending, 1);
    free(pending->triangle_scales);
    *pending = (PendingLayout){0};
}
