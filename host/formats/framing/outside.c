/* Places the camera outside the subject. Coarse orthographic depth buffers along the three axes
 * tell which side shows the most front faces. The thresholds are heuristics, which only decide
 * where the camera stands. */
#include "formats/framing/queries.h"
#include "formats/framing/views.h"

enum { GRID_SIZE = 24, CELL_COUNT = GRID_SIZE * GRID_SIZE };

typedef enum { SEEN_NOTHING, SEEN_FRONT, SEEN_BACK } Seen;

/* Two depth buffers: the first hit of each ray from the positive end of the axis, and from the
 * negative end. */
typedef struct {
    RayGrid grid;
    float depths[2][CELL_COUNT];
    Seen seen[2][CELL_COUNT];
} AxisView;

typedef struct {
    Vec3 direction;   /* from the subject to the viewer */
    float front_area; /* as projected */
    float front_share;
} Side;

/* Double-sided faces count by their winding too, since some exporters mark every material so. */
static void record_hit(void *context, GridHit hit)
{
    AxisView *view = context;
    for (int end = 0; end < 2; end++) {
        const float depth = end == 0 ? hit.depth : -hit.depth;
        const bool is_front = hit.faces_upward == (end == 0);
        const float nearest = view->depths[end][hit.cell];
        if (view->seen[end][hit.cell] == SEEN_NOTHING || depth > nearest ||
            (depth == nearest && is_front)) {
            view->depths[end][hit.cell] = depth;
            view->seen[end][hit.cell] = is_front ? SEEN_FRONT : SEEN_BACK;
        }
    }
}

static void record_triangle(void *context, const WorldTriangle *triangle)
{
    AxisView *views = context;
    for (int axis = 0; axis < 3; axis++)
        ray_grid_intersect(&views[axis].grid, triangle, record_hit, &views[axis]);
}

static Side measure_side(const AxisView *view, int end)
{
    int counts[3] = {0};
    for (int cell = 0; cell < CELL_COUNT; cell++)
        counts[view->seen[end][cell]]++;
    const float fronts = (float)counts[SEEN_FRONT], sign = end == 0 ? 1.0f : -1.0f;
    const int axis = view->grid.axis;
    return (Side){
        .direction = {axis == 0 ? sign : 0, axis == 1 ? sign : 0, axis == 2 ? sign : 0},
        .front_area = fronts / view->grid.cells_per_unit.x / view->grid.cells_per_unit.y,
        .front_share = fronts / max_float(fronts + (float)counts[SEEN_BACK], 1.0f),
    };
}

/* Orbits the horizontal direction `toward` to the right and upward, by angles in degrees. */
static Vec3 orbit(Vec3 toward, float right, float up)
{
    const Vec3 side = vec3_cross((Vec3){0, 1, 0}, toward);
    Vec3 direction = vec3_add_scaled(toward, side, tanf(to_radians(right)));
    direction = vec3_normalize(direction);
    direction.y = tanf(to_radians(up));
    return vec3_normalize(direction);
}

static Vec3 choose_direction(const AxisView views[3], Vec3 size, bool has_yards)
{
    /* +Z comes first and is kept unless another side is clearly better: it is glTF's front. */
    const Side sides[] = {measure_side(&views[2], 0), measure_side(&views[2], 1),
                          measure_side(&views[0], 0), measure_side(&views[0], 1)};
    const Side top = measure_side(&views[1], 0), bottom = measure_side(&views[1], 1);
    const Side *best = &sides[0];
    for (const Side *side = sides + 1; side < sides + 4; side++)
        if (side->front_area > 3.0f * best->front_area ||
            (side->front_share > best->front_share + 0.3f && side->front_area > best->front_area))
            best = side;
    /* In turn: a ceiling alone is seen from below, yards over their walls, and a flat subject from
     * above. */
    if (best->front_area == 0.0f && bottom.front_area > top.front_area)
        return orbit(best->direction, 0, -50);
    if (has_yards)
        return orbit(best->direction, 30, 50);
    if (top.front_area > 4.0f * best->front_area)
        return orbit(best->direction, 20, 35);
    /* A thin card, or a box with one open side, is best seen head-on; else a three-quarter view. */
    const float depth = fabsf(vec3_dot(size, best->direction)), width = size.x + size.z - depth;
    const bool is_card = depth < 0.3f * min_float(size.y, width);
    const Side *beside = best < sides + 2 ? &sides[2] : &sides[0];
    const bool shows_backs = beside[0].front_area + beside[1].front_area == 0.0f ||
                             beside[0].front_share + beside[1].front_share < 1.0f;
    if (is_card || shows_backs)
        return best->direction;
    return depth < 0.4f * width ? orbit(best->direction, 10, 15) : orbit(best->direction, 30, 20);
}

typedef struct {
    Vec3 centre, half_size, toward_viewer, right, up;
    float slope, distance;
} Fit;

/* Backs the camera away until the point, which is measured from the centre, is in view. */
static void fit_point(Fit *fit, Vec3 point)
{
    const float reach = max_float(fabsf(vec3_dot(point, fit->right)) / ASSUMED_ASPECT,
                                  fabsf(vec3_dot(point, fit->up)));
    fit->distance =
        max_float(vec3_dot(point, fit->toward_viewer) + reach / fit->slope, fit->distance);
}

static void fit_vertices(Fit *fit, const Instance *instance, const Mesh *mesh)
{
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        const Vec3 point =
            vec3_sub(transform_point(&instance->transform, mesh->positions[i]), fit->centre);
        const Vec3 beyond = vec3_sub(vec3_abs(point), fit->half_size);
        if (vec3_largest(beyond) <= 0.01f * vec3_largest(fit->half_size))
            fit_point(fit, point);
    }
}

static void fit_box(Fit *fit, Bounds box)
{
    for (int i = 0; i < 8; i++)
        fit_point(fit, vec3_sub(box_corner(box, i), fit->centre));
}

/* The least distance from the centre at which the whole subject is in view, with a margin of 8%. */
static float fitting_distance(const Scene *scene, const Framing *framing, Vec3 direction, float fov,
                              bool use_triangles)
{
    const Bounds subject = framing->subject;
    const Vec3 right = vec3_perpendicular(direction), half = vec3_scale(bounds_size(subject), 0.5f);
    Fit fit = {bounds_centre(subject),
               half,
               direction,
               right,
               vec3_cross(direction, right),
               .slope = tanf(to_radians(fov / 2.0f)) / 1.08f};
    for (size_t i = 0; use_triangles && i < scene->instance_count; i++)
        fit_vertices(&fit, &scene->instances[i], &scene->meshes[scene->instances[i].mesh]);
    if (fit.distance == 0.0f)
        fit_box(&fit, subject);
    if (!bounds_is_empty(framing->sweep.meshes))
        fit_box(&fit, framing->sweep.meshes);
    return fit.distance;
}

bool view_from_outside(const Scene *scene, float fov, bool use_triangles, Framing *framing,
                       Error *err)
{
    const Vec3 size = bounds_size(framing->subject);
    AxisView views[3] = {0};
    for (int axis = 0; axis < 3; axis++)
        views[axis].grid = ray_grid(framing->subject, axis, GRID_SIZE);
    if (use_triangles && !visit_triangles(scene, framing->subject, record_triangle, views, err))
        return false;
    const Vec3 direction = use_triangles ? choose_direction(views, size, framing->has_yards)
                                         : orbit((Vec3){0, 0, 1}, 30, 20);
    framing->target = bounds_centre(framing->subject);
    /* The second term keeps the two points apart for a subject that has no size. */
    const float distance =
        max_float(fitting_distance(scene, framing, direction, fov, use_triangles),
                  1e-5f * vec3_length(framing->target) + 1e-9f);
    framing->position = vec3_add_scaled(framing->target, direction, distance);
    return true;
}
