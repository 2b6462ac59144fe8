/* Slides each side of the view's pyramid inwards until it touches the subject. */
#include "base/memory.h"
#include "formats/framing/views.h"

enum { SIDE_COUNT = 4, MOST_SAMPLES = 1 << 16 };

static const float MARGIN = 1.08f;
/* Of a place's vertices, which lie where its detail is: the share that each side may cut off. */
static const float OUTSKIRTS = 0.025f;

/* A point's reach on a side is how far behind the target the camera must stand for that side to
 * clear it. The sides are right, left, top and bottom. */
typedef struct {
    Vec3 target, normals[SIDE_COUNT];
    float reach[SIDE_COUNT];
    float *samples; /* MOST_SAMPLES reaches for each side */
    size_t sample_count;
} Pyramid;

static void add_point(Pyramid *pyramid, Vec3 point, bool is_sample)
{
    is_sample &= pyramid->sample_count < MOST_SAMPLES;
    for (size_t side = 0; side < SIDE_COUNT; side++) {
        const float reach = vec3_dot(vec3_sub(point, pyramid->target), pyramid->normals[side]);
        pyramid->reach[side] = max_float(reach, pyramid->reach[side]);
        if (is_sample)
            pyramid->samples[side * MOST_SAMPLES + pyramid->sample_count] = reach;
    }
    pyramid->sample_count += is_sample;
}

static void add_vertices(Pyramid *pyramid, const Scene *scene, Bounds subject)
{
    size_t total = 0, number = 0;
    for (size_t i = 0; i < scene->instance_count; i++)
        total += scene->meshes[scene->instances[i].mesh].vertex_count;
    const size_t stride = total / MOST_SAMPLES + 1;
    const Vec3 centre = bounds_centre(subject), half = vec3_scale(bounds_size(subject), 0.5f);
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Mesh *mesh = &scene->meshes[scene->instances[i].mesh];
        for (size_t k = 0; k < mesh->vertex_count; k++) {
            const Vec3 point = transform_point(&scene->instances[i].transform, mesh->positions[k]);
            const Vec3 beyond = vec3_sub(vec3_abs(vec3_sub(point, centre)), half);
            if (vec3_largest(beyond) <= 0.01f * vec3_largest(half))
                add_point(pyramid, point, number++ % stride == 0);
        }
    }
}

static int compare_falling(const void *first, const void *second)
{
    const float a = *(const float *)first, b = *(const float *)second;
    return (a < b) - (a > b);
}

static void leave_out_outskirts(Pyramid *pyramid)
{
    for (size_t side = 0; side < SIDE_COUNT; side++) {
        float *samples = pyramid->samples + side * MOST_SAMPLES;
        qsort(samples, pyramid->sample_count, sizeof *samples, compare_falling);
        pyramid->reach[side] = samples[(size_t)(OUTSKIRTS * (float)pyramid->sample_count)];
    }
}

/* A town or a level, and not a thing: it has yards, or spreads low over a vast ground. */
static bool is_place(const Framing *framing)
{
    const Vec3 size = bounds_size(framing->subject);
    return framing->has_yards ||
           (framing->is_on_vast_ground && min_float(size.x, size.z) > 5.0f * size.y);
}

bool framing_close_in(const Scene *scene, float fov, Framing *framing, Error *err)
{
    if (framing->is_inside || scene_triangle_count(scene) > MOST_VISITED_TRIANGLES)
        return true;
    const Vec3 back = vec3_normalize(vec3_sub(framing->position, framing->target));
    const Vec3 axes[2] = {vec3_perpendicular(back), vec3_cross(back, vec3_perpendicular(back))};
    const float slope = tanf(to_radians(fov / 2.0f)) / (is_place(framing) ? 1.0f : MARGIN);
    const float slopes[2] = {slope * ASSUMED_ASPECT, slope};
    Pyramid pyramid = {.target = framing->target};
    for (int side = 0; side < SIDE_COUNT; side++) {
        pyramid.normals[side] =
            vec3_add_scaled(back, axes[side / 2], (side % 2 ? -1.0f : 1.0f) / slopes[side / 2]);
        pyramid.reach[side] = -INFINITY;
    }
    if (!ALLOCATE(pyramid.samples, (size_t)SIDE_COUNT * MOST_SAMPLES, err))
        return false;
    add_vertices(&pyramid, scene, framing->subject);
    if (is_place(framing))
        leave_out_outskirts(&pyramid);
    const Bounds swept = framing->sweep.meshes;
    for (int i = 0; !bounds_is_empty(swept) && i < 8; i++)
        add_point(&pyramid, box_corner(swept, i), false);
    free(pyramid.samples);

    /* Moving sideways trades one side's reach for its opposite's, so the two meet halfway. */
    const float *reach = pyramid.reach;
    const float distance = max_float(reach[0] + reach[1], reach[2] + reach[3]) / 2.0f;
    /* A subject that is little more than a point stays as it was framed. */
    if (!(distance > 0.1f * vec3_distance(framing->position, framing->target)))
        return true;
    for (size_t i = 0; i < 2; i++)
        framing->target = vec3_add_scaled(framing->target, axes[i],
                                          slopes[i] * (reach[2 * i] - reach[2 * i + 1]) / 2.0f);
    framing->position = vec3_add_scaled(framing->target, back, distance);
    return true;
}
