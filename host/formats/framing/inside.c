/* Finds a place to stand in an enclosure. Vertical lines near the middle find floors; at eye level
 * the scene is cut into a floor plan, in which horizontal rays are cheap. */
#include "base/memory.h"
#include "formats/framing/survey.h"
#include "formats/framing/views.h"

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
    bool meets_back[RAY_COUNT];
    bool is_tried;
} Spot;

typedef struct {
    Spot *spots[COLUMN_COUNT];
    size_t count;
    float height;
    Vec3 rays[RAY_COUNT];
} Level;

static void record_crossing(void *context, LineHit hit, const SurveyTriangle *triangle)
{
    Crossings *all = context;
    if (triangle->material->alpha_mode != ALPHA_OPAQUE || all->failed)
        return;
    all->failed = !RESERVE(all->items, all->capacity, all->count + 1, all->err);
    if (!all->failed)
        all->items[all->count++] = hit;
}

static void cross_columns(void *context, const SurveyTriangle *triangle)
{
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
    for (size_t i = 0; i < level->count; i++) {
        Spot *spot = level->spots[i];
        spot->is_tried = true;
        spot->eye.y = level->height;
        for (int ray = 0; ray < RAY_COUNT; ray++)
            spot->distances[ray] = INFINITY;
    }
    return true;
}

static float cross_flat(Vec3 a, Vec3 b) { return a.x * b.z - a.z * b.x; }

/* The piece of wall runs from `a` to `b`, both measured from the eye. Only the rays between
 * those two directions are tried. */
static void block_rays(const Level *level, Spot *spot, Vec3 a, Vec3 b, bool is_back)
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
            spot->meets_back[ray] = is_back;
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
    const Vec3 normal = vec3_cross(vec3_sub(p[1], p[0]), vec3_sub(p[2], p[0]));
    for (size_t i = 0; i < level->count; i++) {
        Spot *spot = level->spots[i];
        const Vec3 a = vec3_sub(ends[0], spot->eye);
        block_rays(level, spot, a, vec3_sub(ends[1], spot->eye), vec3_dot(normal, a) > 0.0f);
    }
}

static bool is_enclosed(const Spot *spot)
{
    int fronts = 0;
    for (int ray = 0; ray < RAY_COUNT; ray++)
        fronts += isfinite(spot->distances[ray]) && !spot->meets_back[ray];
    return fronts >= RAY_COUNT * 92 / 100;
}

/* How far one sees that way. Neighbouring rays count too, so that a slit is not a view. */
static float free_view(const Spot *spot, int ray)
{
    float distance = INFINITY;
    for (int step = -1; step <= 1; step++)
        distance = min_float(distance, spot->distances[(ray + step + RAY_COUNT) % RAY_COUNT]);
    return isfinite(distance) ? distance : 0.0f;
}

static float openness(const Spot *spot)
{
    float sum = 0.0f;
    for (int ray = 0; ray < RAY_COUNT; ray++)
        sum += sqrtf(free_view(spot, ray));
    return sum * sum * sqrtf(spot->headroom);
}

/* Most spots must be enclosed: even an open-sided box has a corner that hides the opening. */
static const Spot *best_spot(const Level *level)
{
    const Spot *best = NULL;
    size_t enclosed = 0;
    for (size_t i = 0; i < level->count; i++) {
        const Spot *spot = level->spots[i];
        if (!is_enclosed(spot))
            continue;
        enclosed++;
        if (!best || openness(spot) > openness(best))
            best = spot;
    }
    return enclosed >= 2 && 2 * enclosed > level->count ? best : NULL;
}

/* Takes the longest free line through the spot, and stands back along it. */
static void look_along_longest_view(const Level *level, const Spot *spot, Framing *framing)
{
    int best = 0;
    float longest = 0.0f;
    for (int ray = 0; ray < RAY_COUNT; ray++) {
        const float length = free_view(spot, ray) + 0.7f * free_view(spot, ray + RAY_COUNT / 2);
        if (length > longest) {
            longest = length;
            best = ray;
        }
    }
    framing->position = vec3_add_scaled(spot->eye, level->rays[best],
                                        -0.7f * free_view(spot, best + RAY_COUNT / 2));
    framing->target = vec3_add_scaled(framing->position, level->rays[best], longest);
    const float to_middle = spot->floor + 0.5f * spot->headroom - spot->eye.y;
    framing->target.y += clamp_float(to_middle, 0.0f, 0.15f * longest);
    framing->is_inside = longest > 0.0f;
}

static bool try_levels(const Scene *scene, Spot *spots, size_t count, Framing *framing, Error *err)
{
    Level level = {0};
    for (int ray = 0; ray < RAY_COUNT; ray++) {
        const float angle = 2.0f * PI * (float)ray / RAY_COUNT;
        level.rays[ray] = (Vec3){cosf(angle), 0, sinf(angle)};
    }
    const float height = bounds_size(framing->subject).y;
    for (int tried = 0; tried < LEVELS_TRIED && !framing->is_inside; tried++) {
        if (!choose_level(spots, count, height, &level))
            break;
        const Bounds slice = {{-INFINITY, level.height, -INFINITY},
                              {INFINITY, level.height, INFINITY}};
        if (!survey_triangles(scene, slice, cut_at_eye_level, &level, err))
            return false;
        const Spot *spot = best_spot(&level);
        if (spot)
            look_along_longest_view(&level, spot, framing);
    }
    return true;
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
