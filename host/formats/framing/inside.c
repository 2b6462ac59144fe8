/* Places the camera inside an enclosure. A grid of vertical rays near the middle finds floors. The
 * scene is then sliced at eye height into a 2D floor plan, in which a fan of horizontal rays from
 * each candidate viewpoint measures how enclosed and how spacious it is. The thresholds are
 * heuristics, which only decide where the camera stands. */
#include "base/memory.h"
#include "formats/framing/queries.h"
#include "formats/framing/views.h"
#include "scene/normals.h"

/* A horizontal ray every 3 degrees. Each level tried costs up to three passes over the
 * triangles. */
enum { GRID_SIZE = 5, COLUMN_COUNT = GRID_SIZE * GRID_SIZE, RAY_COUNT = 120, LEVELS_TRIED = 3 };

static const float SMALLEST_ROOM = 2.0f; /* units across; anything smaller is a cup or a bowl */
static const float EYE_SHARE = 0.15f;    /* of the subject's height, for a model in other units */
static const float STANDING_EYE = 1.6f;  /* for a model that seems to be in metres */

typedef struct {
    GridHit *items;
    size_t count, capacity;
    RayGrid grid;
    bool failed;
    Error *err;
} FloorHits;

/* A candidate viewpoint above a floor, and what its horizontal rays hit. */
typedef struct {
    Vec3 eye;
    float floor, headroom;
    float distances[RAY_COUNT]; /* infinite where a ray escapes */
    float cosines[RAY_COUNT];   /* the cosine of incidence; negative on a back face */
    bool is_tried;
} Viewpoint;

/* The viewpoints on floors of about one height: a storey. */
typedef struct {
    Viewpoint *viewpoints[COLUMN_COUNT];
    size_t count;
    float height;
    Vec3 rays[RAY_COUNT];
} Level;

static void record_hit(void *context, GridHit hit)
{
    FloorHits *all = context;
    all->failed = all->failed || !RESERVE(all->items, all->capacity, all->count + 1, all->err);
    if (!all->failed)
        all->items[all->count++] = hit;
}

static void intersect_columns(void *context, const WorldTriangle *triangle)
{
    if (triangle->material->alpha_mode == ALPHA_OPAQUE)
        ray_grid_intersect(&((FloorHits *)context)->grid, triangle, record_hit, context);
}

/* By column, then upwards. Of two surfaces at one height, the one that faces up comes first, so
 * that a box which stands on a floor covers it. */
static int compare_hits(const void *first, const void *second)
{
    const GridHit *a = first, *b = second;
    if (a->cell != b->cell)
        return a->cell - b->cell;
    if (a->depth != b->depth)
        return a->depth < b->depth ? -1 : 1;
    return b->faces_upward - a->faces_upward;
}

/* Lists a viewpoint for each upward face that has headroom of over a tenth of the subject's height.
 * If the next face above also points up, this one is inside a solid. */
static size_t list_viewpoints(FloorHits *all, Bounds subject, Viewpoint *viewpoints, size_t most)
{
    const float height = bounds_size(subject).y;
    size_t count = 0;
    qsort(all->items, all->count, sizeof *all->items, compare_hits);
    for (size_t i = 0; i < all->count && count < most; i++) {
        const GridHit *floor = &all->items[i];
        const GridHit *above =
            i + 1 < all->count && floor[1].cell == floor->cell ? floor + 1 : NULL;
        const float headroom = (above ? above->depth : subject.max.y) - floor->depth;
        if (!floor->faces_upward || (above && above->faces_upward) || !(headroom > 0.1f * height))
            continue;
        const Vec2 place = ray_grid_position(&all->grid, floor->cell);
        viewpoints[count++] =
            (Viewpoint){.eye = {place.y, 0, place.x}, .floor = floor->depth, .headroom = headroom};
    }
    return count;
}

static float eye_height(float subject_height, float headroom)
{
    /* Few buildings are 100 m high, but any room is 100 cm. */
    const bool in_metres = subject_height < 100.0f;
    return min_float(in_metres ? STANDING_EYE : EYE_SHARE * subject_height, 0.6f * headroom);
}

static size_t gather_level(Viewpoint *viewpoints, size_t count, float floor, float tolerance,
                           Level *level)
{
    level->count = 0;
    for (size_t i = 0; i < count && level->count < COLUMN_COUNT; i++)
        if (!viewpoints[i].is_tried && fabsf(viewpoints[i].floor - floor) <= tolerance)
            level->viewpoints[level->count++] = &viewpoints[i];
    return level->count;
}

/* Picks the untried level whose viewpoints have the most headroom in total. */
static bool choose_level(Viewpoint *viewpoints, size_t count, float height, Level *level)
{
    const float tolerance = 0.02f * height;
    const Viewpoint *best = NULL;
    float most_room = 0.0f;
    for (size_t i = 0; i < count; i++) {
        float room = 0.0f;
        for (size_t k = gather_level(viewpoints, count, viewpoints[i].floor, tolerance, level);
             k-- > 0;)
            room += level->viewpoints[k]->headroom;
        if (!viewpoints[i].is_tried && room > most_room) {
            most_room = room;
            best = &viewpoints[i];
        }
    }
    if (!best)
        return false;
    gather_level(viewpoints, count, best->floor, tolerance, level);
    level->height = best->floor + eye_height(height, best->headroom);
    for (size_t i = 0; i < level->count; i++)
        level->viewpoints[i]->is_tried = true;
    return true;
}

static float cross_xz(Vec3 a, Vec3 b) { return a.x * b.z - a.z * b.x; }

/* Intersects the rays with the wall segment from `a` to `b`, both relative to the eye. Only the
 * rays between those two directions are tested. */
static void intersect_wall(const Level *level, Viewpoint *viewpoint, Vec3 a, Vec3 b, Vec3 normal)
{
    const float per_radian = RAY_COUNT / (2.0f * PI), swept = cross_xz(a, b);
    const Vec3 from = swept > 0.0f ? a : b, to = swept > 0.0f ? b : a;
    const int first = (int)ceilf(atan2f(from.z, from.x) * per_radian - 1e-3f) + RAY_COUNT;
    for (int step = 0; swept != 0.0f && step <= RAY_COUNT / 2; step++) {
        const int ray = (first + step) % RAY_COUNT;
        if (cross_xz(level->rays[ray], to) < 0.0f)
            return;
        const float distance = swept / cross_xz(level->rays[ray], vec3_sub(b, a));
        if (distance > 0.0f && distance < viewpoint->distances[ray]) {
            viewpoint->distances[ray] = distance;
            viewpoint->cosines[ray] = -vec3_dot(normal, level->rays[ray]);
        }
    }
}

static void slice_triangle(void *context, const WorldTriangle *triangle)
{
    const Level *level = context;
    const Vec3 *p = triangle->corners;
    const int above =
        (p[0].y > level->height) + (p[1].y > level->height) + (p[2].y > level->height);
    if (above % 3 == 0 || triangle->material->alpha_mode != ALPHA_OPAQUE)
        return;
    Vec3 ends[2] = {0};
    for (int i = 0; i < 3; i++) {
        const Vec3 a = p[i], b = p[(i + 1) % 3];
        if ((a.y > level->height) != (b.y > level->height))
            ends[a.y > level->height] = vec3_lerp(a, b, (level->height - a.y) / (b.y - a.y));
    }
    const Vec3 normal = triangle_normal(p[0], p[1], p[2]);
    for (size_t i = 0; i < level->count; i++) {
        Viewpoint *viewpoint = level->viewpoints[i];
        intersect_wall(level, viewpoint, vec3_sub(ends[0], viewpoint->eye),
                       vec3_sub(ends[1], viewpoint->eye), normal);
    }
}

static bool cast_rays(const Scene *scene, Level *level, Error *err)
{
    for (int ray = 0; ray < RAY_COUNT; ray++) {
        const float angle = 2.0f * PI * (float)ray / RAY_COUNT;
        level->rays[ray] = (Vec3){cosf(angle), 0, sinf(angle)};
        for (size_t i = 0; i < level->count; i++) {
            level->viewpoints[i]->eye.y = level->height;
            level->viewpoints[i]->distances[ray] = INFINITY;
            level->viewpoints[i]->cosines[ray] = 0.0f;
        }
    }
    const Bounds slice = {{-INFINITY, level->height, -INFINITY},
                          {INFINITY, level->height, INFINITY}};
    return visit_triangles(scene, slice, slice_triangle, level, err);
}

/* Whether at least that share of the rays hit front faces. */
static bool is_enclosed(const Viewpoint *viewpoint, float least_share)
{
    int fronts = 0;
    for (int ray = 0; ray < RAY_COUNT; ray++)
        fronts += viewpoint->cosines[ray] > 0.0f;
    return (float)fronts >= least_share * RAY_COUNT;
}

/* The distance that is visible along a ray: the least of it and its two neighbours, so that a slit
 * does not count as a view. 0 if all three escape. */
static float visible_distance(const Viewpoint *viewpoint, int ray)
{
    float distance = INFINITY;
    for (int step = -1; step <= 1; step++)
        distance = min_float(distance, viewpoint->distances[(ray + step + RAY_COUNT) % RAY_COUNT]);
    return isfinite(distance) ? distance : 0.0f;
}

/* The power mean (exponent 1/2) of the distances within `spread` rays of this one, which a few long
 * rays do not dominate. */
static float mean_distance(const Viewpoint *viewpoint, int ray, int spread)
{
    float sum = 0.0f;
    for (int step = -spread; step <= spread; step++)
        sum += sqrtf(visible_distance(viewpoint, ray + step + RAY_COUNT)) / (float)(2 * spread + 1);
    return sum * sum;
}

static float spaciousness(const Viewpoint *viewpoint)
{
    return mean_distance(viewpoint, 0, RAY_COUNT / 2) * sqrtf(viewpoint->headroom);
}

/* The most spacious enclosed viewpoint. Most of the level's must be enclosed, since even an
 * open-sided box has a corner that hides the opening. 8% of the rays may escape, by doors and
 * windows. */
static const Viewpoint *best_viewpoint(const Level *level)
{
    const Viewpoint *best = NULL;
    size_t enclosed = 0;
    for (size_t i = 0; i < level->count; i++) {
        const Viewpoint *viewpoint = level->viewpoints[i];
        if (!is_enclosed(viewpoint, 0.92f))
            continue;
        enclosed++;
        if (!best || spaciousness(viewpoint) > spaciousness(best))
            best = viewpoint;
    }
    return enclosed >= 2 && 2 * enclosed > level->count ? best : NULL;
}

/* How far the camera steps back: a little over halfway to the wall behind. The rays at knee height
 * keep it out of stairs and slopes. */
static float room_behind(const Viewpoint *viewpoint, const Viewpoint *knee, int ray)
{
    const int back = (ray + RAY_COUNT / 2) % RAY_COUNT;
    return 0.55f * min_float(visible_distance(viewpoint, back), knee->distances[back]);
}

/* Looks along the longest free line through the viewpoint, from a step back. The score prefers a
 * line with room for 30 degrees to each side, and adds up to half for one that meets its end wall
 * within a few degrees of head-on, as along a nave. */
static void look_along_longest_view(const Level *level, const Viewpoint *viewpoint,
                                    const Viewpoint *knee, Framing *framing)
{
    int best = 0;
    float longest = 0.0f, best_score = 0.0f;
    for (int ray = 0; ray < RAY_COUNT; ray++) {
        const float length = visible_distance(viewpoint, ray) + room_behind(viewpoint, knee, ray);
        const float score = length * mean_distance(viewpoint, ray, RAY_COUNT / 12) *
                            (2.0f + powf(max_float(viewpoint->cosines[ray], 0.0f), 200.0f));
        if (score > best_score) {
            best_score = score;
            longest = length;
            best = ray;
        }
    }
    framing->position =
        vec3_add_scaled(viewpoint->eye, level->rays[best], -room_behind(viewpoint, knee, best));
    framing->target = vec3_add_scaled(framing->position, level->rays[best], longest);
    const float to_middle = viewpoint->floor + 0.5f * viewpoint->headroom - viewpoint->eye.y;
    /* Looks up toward the middle of the room's height, by at most 8.5 degrees. */
    framing->target.y += clamp_float(to_middle, 0.0f, 0.15f * longest);
    /* A view of under a fifth of the model, as in a ditch or a closet, shows too little of it. */
    framing->is_inside = longest > 0.2f * vec3_largest(bounds_size(framing->subject));
}

/* Whether the level is a yard in a town or a game level: under a quarter of the grid, and mostly
 * roofless. */
static bool is_yard(const Level *level, Bounds subject)
{
    size_t roofless = 0;
    for (size_t i = 0; i < level->count; i++)
        roofless += level->viewpoints[i]->headroom == subject.max.y - level->viewpoints[i]->floor;
    return 4 * level->count <= COLUMN_COUNT && 2 * roofless > level->count;
}

/* Replaces the framing if this level has a viewpoint more spacious than *most_room. */
static bool try_level(const Scene *scene, Level *level, float *most_room, Framing *framing,
                      Error *err)
{
    if (!cast_rays(scene, level, err))
        return false;
    const Viewpoint *viewpoint = best_viewpoint(level);
    if (!viewpoint || spaciousness(viewpoint) <= *most_room)
        return true;
    Viewpoint raised = *viewpoint, knee = *viewpoint;
    Level halfway = {{&raised}, 1, .height = viewpoint->floor + 0.5f * viewpoint->headroom};
    Level low = {{&knee}, 1, .height = lerp_float(viewpoint->floor, viewpoint->eye.y, 0.4f)};
    if (!cast_rays(scene, &halfway, err) || !cast_rays(scene, &low, err))
        return false;
    Framing view = *framing;
    look_along_longest_view(level, viewpoint, &knee, &view);
    /* Walls must still stand around it halfway up: a fence or a dip in the ground is no room. */
    if (view.is_inside && is_enclosed(&raised, 0.8f)) {
        *framing = view;
        framing->has_yards = is_yard(level, framing->subject);
        framing->is_inside = !framing->has_yards;
        *most_room = spaciousness(viewpoint);
    }
    return true;
}

static bool try_levels(const Scene *scene, Viewpoint *viewpoints, size_t count, Framing *framing,
                       Error *err)
{
    const float height = bounds_size(framing->subject).y;
    Level level = {0};
    float most_room = 0.0f;
    bool ok = true;
    for (int tried = 0; ok && tried < LEVELS_TRIED; tried++)
        ok = !choose_level(viewpoints, count, height, &level) ||
             try_level(scene, &level, &most_room, framing, err);
    return ok;
}

bool view_from_inside(const Scene *scene, Framing *framing, Error *err)
{
    enum { MOST_VIEWPOINTS = 10 * COLUMN_COUNT }; /* each needs a tenth of the height */
    const Vec3 size = bounds_size(framing->subject), centre = bounds_centre(framing->subject);
    if (min_float(size.x, size.z) < SMALLEST_ROOM)
        return true;
    const Vec3 reach = vec3_mul(size, (Vec3){0.25f, 0.5f, 0.25f});
    const Bounds middle = {vec3_sub(centre, reach), vec3_add(centre, reach)};
    FloorHits hits = {.grid = ray_grid(middle, 1, GRID_SIZE), .err = err};
    Viewpoint *viewpoints = NULL;
    const Bounds columns = {{middle.min.x, -INFINITY, middle.min.z},
                            {middle.max.x, INFINITY, middle.max.z}};
    bool ok = visit_triangles(scene, columns, intersect_columns, &hits, err) && !hits.failed &&
              ALLOCATE(viewpoints, MOST_VIEWPOINTS, err);
    if (ok && hits.count > 0)
        ok = try_levels(scene, viewpoints,
                        list_viewpoints(&hits, framing->subject, viewpoints, MOST_VIEWPOINTS),
                        framing, err);
    free(hits.items);
    free(viewpoints);
    return ok;
}
