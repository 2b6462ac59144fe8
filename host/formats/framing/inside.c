/* Finds a place to stand in an enclosure. Vertical lines near the middle find floors; at eye level
 * the scene is cut into a floor plan, in which horizontal rays are cheap. */
#include "base/memory.h"
#include "formats/framing/survey.h"
#include "formats/framing/views.h"
#include "scene/normals.h"

enum { GRID_SIZE = 5, COLUMN_COUNT = GRID_SIZE * GRID_SIZE, RAY_COUNT = 120, LEVELS_TRIED = 3 };

static const float SMALLEST_ROOM = 2.0f; /* units across; anything smaller is a cup or a bowl */
static const float EYE_SHARE = 0.15f;    /* of the subject's height */
static const float STANDING_EYE = 1.6f;  /* for a model that seems to be in metres */

typedef struct {
    LineHit *items;
    size_t count, capacity;
    LineGrid grid;
    bool failed;
    Error *err;
} Crossings;

/* A place on a floor, and what is around it at eye level. */
typedef struct {
    Vec3 eye;
    float floor, headroom;
    float distances[RAY_COUNT]; /* infinite where a ray escapes */
    float facings[RAY_COUNT];   /* 1 where it meets a front face squarely; negative for a back */
    bool is_tried;
} Spot;

typedef struct {
    Spot *spots[COLUMN_COUNT];
    size_t count;
    float height;
    Vec3 rays[RAY_COUNT];
} Level;

static void record_crossing(void *context, LineHit hit)
{
    Crossings *all = context;
    all->failed = all->failed || !RESERVE(all->items, all->capacity, all->count + 1, all->err);
    if (!all->failed)
        all->items[all->count++] = hit;
}

static void cross_columns(void *context, const SurveyTriangle *triangle)
{
    if (triangle->material->alpha_mode == ALPHA_OPAQUE)
        line_grid_cross(&((Crossings *)context)->grid, triangle, record_crossing, context);
}

/* By column, then upwards. Of two surfaces at one height, the one that faces up comes first, so
 * that a box which stands on a floor covers it. */
static int compare_crossings(const void *first, const void *second)
{
    const LineHit *a = first, *b = second;
    if (a->cell != b->cell)
        return a->cell - b->cell;
    if (a->depth != b->depth)
        return a->depth < b->depth ? -1 : 1;
    return b->faces_upward - a->faces_upward;
}

/* Floors that have room above them, and a ceiling or the sky rather than the inside of a solid. */
static size_t list_spots(Crossings *all, Bounds subject, Spot *spots, size_t most)
{
    const float height = bounds_size(subject).y;
    size_t count = 0;
    qsort(all->items, all->count, sizeof *all->items, compare_crossings);
    for (size_t i = 0; i < all->count && count < most; i++) {
        const LineHit *floor = &all->items[i];
        const LineHit *above =
            i + 1 < all->count && floor[1].cell == floor->cell ? floor + 1 : NULL;
        const float headroom = (above ? above->depth : subject.max.y) - floor->depth;
        if (!floor->faces_upward || (above && above->faces_upward) || !(headroom > 0.1f * height))
            continue;
        const Vec2 place = line_grid_position(&all->grid, floor->cell);
        spots[count++] =
            (Spot){.eye = {place.y, 0, place.x}, .floor = floor->depth, .headroom = headroom};
    }
    return count;
}

static float eye_height(float subject_height, float headroom)
{
    const bool in_metres = subject_height < 100.0f;
    return min_float(in_metres ? STANDING_EYE : EYE_SHARE * subject_height, 0.6f * headroom);
}

static size_t gather_level(Spot *spots, size_t count, float floor, float tolerance, Level *level)
{
    level->count = 0;
    for (size_t i = 0; i < count && level->count < COLUMN_COUNT; i++)
        if (!spots[i].is_tried && fabsf(spots[i].floor - floor) <= tolerance)
            level->spots[level->count++] = &spots[i];
    return level->count;
}

/* The untried floor with the most room above it in all. */
static bool choose_level(Spot *spots, size_t count, float height, Level *level)
{
    const float tolerance = 0.02f * height;
    const Spot *best = NULL;
    float most_room = 0.0f;
    for (size_t i = 0; i < count; i++) {
        float room = 0.0f;
        for (size_t k = gather_level(spots, count, spots[i].floor, tolerance, level); k-- > 0;)
            room += level->spots[k]->headroom;
        if (!spots[i].is_tried && room > most_room) {
            most_room = room;
            best = &spots[i];
        }
    }
    if (!best)
        return false;
    gather_level(spots, count, best->floor, tolerance, level);
    level->height = best->floor + eye_height(height, best->headroom);
    for (size_t i = 0; i < level->count; i++)
        level->spots[i]->is_tried = true;
    return true;
}

static float cross_flat(Vec3 a, Vec3 b) { return a.x * b.z - a.z * b.x; }

/* The piece of wall runs from `a` to `b`, both measured from the eye. Only the rays between
 * those two directions are tried. */
static void block_rays(const Level *level, Spot *spot, Vec3 a, Vec3 b, Vec3 normal)
{
    const float per_radian = RAY_COUNT / (2.0f * PI), swept = cross_flat(a, b);
    const Vec3 from = swept > 0.0f ? a : b, to = swept > 0.0f ? b : a;
    const int first = (int)ceilf(atan2f(from.z, from.x) * per_radian - 1e-3f) + RAY_COUNT;
    for (int step = 0; swept != 0.0f && step <= RAY_COUNT / 2; step++) {
        const int ray = (first + step) % RAY_COUNT;
        if (cross_flat(level->rays[ray], to) < 0.0f)
            return;
        const float distance = swept / cross_flat(level->rays[ray], vec3_sub(b, a));
        if (distance > 0.0f && distance < spot->distances[ray]) {
            spot->distances[ray] = distance;
            spot->facings[ray] = -vec3_dot(normal, level->rays[ray]);
        }
    }
}

static void cut_at_eye_level(void *context, const SurveyTriangle *triangle)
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
        Spot *spot = level->spots[i];
        block_rays(level, spot, vec3_sub(ends[0], spot->eye), vec3_sub(ends[1], spot->eye), normal);
    }
}

static bool cast_rays(const Scene *scene, Level *level, Error *err)
{
    for (int ray = 0; ray < RAY_COUNT; ray++) {
        const float angle = 2.0f * PI * (float)ray / RAY_COUNT;
        level->rays[ray] = (Vec3){cosf(angle), 0, sinf(angle)};
        for (size_t i = 0; i < level->count; i++) {
            level->spots[i]->eye.y = level->height;
            level->spots[i]->distances[ray] = INFINITY;
            level->spots[i]->facings[ray] = 0.0f;
        }
    }
    const Bounds slice = {{-INFINITY, level->height, -INFINITY},
                          {INFINITY, level->height, INFINITY}};
    return survey_triangles(scene, slice, cut_at_eye_level, level, err);
}

static bool is_enclosed(const Spot *spot, float least_share)
{
    int fronts = 0;
    for (int ray = 0; ray < RAY_COUNT; ray++)
        fronts += spot->facings[ray] > 0.0f;
    return (float)fronts >= least_share * RAY_COUNT;
}

/* How far one sees that way. Neighbouring rays count too, so that a slit is not a view. */
static float free_view(const Spot *spot, int ray)
{
    float distance = INFINITY;
    for (int step = -1; step <= 1; step++)
        distance = min_float(distance, spot->distances[(ray + step + RAY_COUNT) % RAY_COUNT]);
    return isfinite(distance) ? distance : 0.0f;
}

/* A typical distance among the rays within `spread` of this one. */
static float openness(const Spot *spot, int ray, int spread)
{
    float sum = 0.0f;
    for (int step = -spread; step <= spread; step++)
        sum += sqrtf(free_view(spot, ray + step + RAY_COUNT)) / (float)(2 * spread + 1);
    return sum * sum;
}

static float roominess(const Spot *spot)
{
    return openness(spot, 0, RAY_COUNT / 2) * sqrtf(spot->headroom);
}

/* Most spots must be enclosed: even an open-sided box has a corner that hides the opening. */
static const Spot *best_spot(const Level *level)
{
    const Spot *best = NULL;
    size_t enclosed = 0;
    for (size_t i = 0; i < level->count; i++) {
        const Spot *spot = level->spots[i];
        if (!is_enclosed(spot, 0.92f))
            continue;
        enclosed++;
        if (!best || roominess(spot) > roominess(best))
            best = spot;
    }
    return enclosed >= 2 && 2 * enclosed > level->count ? best : NULL;
}

/* How far to step back. The rays at knee height stop at a floor that rises. */
static float room_behind(const Spot *spot, const Spot *knee, int ray)
{
    const int back = (ray + RAY_COUNT / 2) % RAY_COUNT;
    return 0.55f * min_float(free_view(spot, back), knee->distances[back]);
}

/* Takes the longest free line through the spot, and stands back along it. A line that meets its
 * end wall squarely, or has room on both sides, is preferred to a slightly longer one. */
static void look_along_longest_view(const Level *level, const Spot *spot, const Spot *knee,
                                    Framing *framing)
{
    int best = 0;
    float longest = 0.0f, best_score = 0.0f;
    for (int ray = 0; ray < RAY_COUNT; ray++) {
        const float length = free_view(spot, ray) + room_behind(spot, knee, ray);
        const float score = length * openness(spot, ray, RAY_COUNT / 12) *
                            (2.0f + powf(max_float(spot->facings[ray], 0.0f), 200.0f));
        if (score > best_score) {
            best_score = score;
            longest = length;
            best = ray;
        }
    }
    framing->position =
        vec3_add_scaled(spot->eye, level->rays[best], -room_behind(spot, knee, best));
    framing->target = vec3_add_scaled(framing->position, level->rays[best], longest);
    const float to_middle = spot->floor + 0.5f * spot->headroom - spot->eye.y;
    framing->target.y += clamp_float(to_middle, 0.0f, 0.15f * longest);
    /* A ditch or a closet shows too little of the model. */
    framing->is_inside = longest > 0.2f * vec3_largest(bounds_size(framing->subject));
}

/* One of the many small floors of a town or a game level, mostly under the sky. */
static bool is_yard(const Level *level, Bounds subject)
{
    size_t roofless = 0;
    for (size_t i = 0; i < level->count; i++)
        roofless += level->spots[i]->headroom == subject.max.y - level->spots[i]->floor;
    return 4 * level->count <= COLUMN_COUNT && 2 * roofless > level->count;
}

/* Replaces the framing if this level has a roomier spot than *most_room. */
static bool try_level(const Scene *scene, Level *level, float *most_room, Framing *framing,
                      Error *err)
{
    if (!cast_rays(scene, level, err))
        return false;
    const Spot *spot = best_spot(level);
    if (!spot || roominess(spot) <= *most_room)
        return true;
    Spot raised = *spot, knee = *spot;
    Level halfway = {{&raised}, 1, .height = spot->floor + 0.5f * spot->headroom};
    Level low = {{&knee}, 1, .height = lerp_float(spot->floor, spot->eye.y, 0.4f)};
    if (!cast_rays(scene, &halfway, err) || !cast_rays(scene, &low, err))
        return false;
    Framing view = *framing;
    look_along_longest_view(level, spot, &knee, &view);
    /* Walls must still stand around it halfway up: a fence or a dip in the ground is no room. */
    if (view.is_inside && is_enclosed(&raised, 0.8f)) {
        *framing = view;
        framing->has_yards = is_yard(level, framing->subject);
        framing->is_inside = !framing->has_yards;
        *most_room = roominess(spot);
    }
    return true;
}

static bool try_levels(const Scene *scene, Spot *spots, size_t count, Framing *framing, Error *err)
{
    const float height = bounds_size(framing->subject).y;
    Level level = {0};
    float most_room = 0.0f;
    bool ok = true;
    for (int tried = 0; ok && tried < LEVELS_TRIED; tried++)
        ok = !choose_level(spots, count, height, &level) ||
             try_level(scene, &level, &most_room, framing, err);
    return ok;
}

bool view_from_inside(const Scene *scene, Framing *framing, Error *err)
{
    enum { MOST_SPOTS = 10 * COLUMN_COUNT }; /* each takes a tenth of its column's height */
    const Vec3 size = bounds_size(framing->subject), centre = bounds_centre(framing->subject);
    if (min_float(size.x, size.z) < SMALLEST_ROOM)
        return true;
    const Vec3 reach = vec3_mul(size, (Vec3){0.25f, 0.5f, 0.25f});
    const Bounds middle = {vec3_sub(centre, reach), vec3_add(centre, reach)};
    Crossings crossings = {.grid = line_grid(middle, 1, GRID_SIZE), .err = err};
    Spot *spots = NULL;
    const Bounds columns = {{middle.min.x, -INFINITY, middle.min.z},
                            {middle.max.x, INFINITY, middle.max.z}};
    bool ok = survey_triangles(scene, columns, cross_columns, &crossings, err) &&
              !crossings.failed && ALLOCATE(spots, MOST_SPOTS, err);
    if (ok && crossings.count > 0)
        ok = try_levels(scene, spots, list_spots(&crossings, framing->subject, spots, MOST_SPOTS),
                        framing, err);
    free(crossings.items);
    free(spots);
    return ok;
}
