#include "render/reflections/room.h"

#include "bake/reflections.h"

#include <stdlib.h>

/* Shares of all rays that hit something. Open ground gives a half, and a courtyard as wide as it is
 * high five sixths. Past the second, a space counts as a room whatever its shape. */
static const float ENCLOSED = 0.7f, SEALED = 0.9f;

/* Blend distances, in lengths of the box's shortest side. That at a wall is about a wall's
 * thickness, so that it spans a doorway and little of the next room. */
static const float WALL_BLEND = 0.08f, OPENING_BLEND = 0.3f;

typedef struct {
    Vec3 direction, normal; /* in the box's frame */
    float distance;
} Sample;

/* A Fibonacci lattice. */
Vec3 room_ray_direction(size_t ray)
{
    const float y = 1.0f - (2.0f * (float)ray + 1.0f) / ROOM_RAYS, radius = sqrtf(1.0f - y * y);
    const float angle = 2.39996323f * (float)ray;
    return (Vec3){radius * cosf(angle), y, radius * sinf(angle)};
}

/* The way that most walls face, give or take quarter turns. */
static float common_yaw(const GpuRayHit hits[ROOM_RAYS])
{
    Vec2 turns[ROOM_RAYS]; /* at four times each wall's angle */
    size_t count = 0;
    for (size_t i = 0; i < ROOM_RAYS; i++)
        if (isfinite(hits[i].distance) && fabsf(hits[i].normal[1]) < 0.5f) {
            const float angle = 4.0f * atan2f(-hits[i].normal[2], hits[i].normal[0]);
            turns[count++] = (Vec2){cosf(angle), sinf(angle)};
        }
    Vec2 best = {1e-3f, 0.0f};
    for (size_t i = 0; i < count; i++) {
        Vec2 sum = {0};
        for (size_t k = 0; k < count; k++)
            if (turns[i].x * turns[k].x + turns[i].y * turns[k].y > 0.99f) /* two degrees */
                sum = (Vec2){sum.x + turns[k].x, sum.y + turns[k].y};
        if (hypotf(sum.x, sum.y) > hypotf(best.x, best.y))
            best = sum;
    }
    const float yaw = 0.25f * atan2f(best.y, best.x);
    return fabsf(yaw) < to_radians(0.5f) ? 0.0f : yaw;
}

static int by_value(const void *first, const void *second)
{
    const float a = *(const float *)first, b = *(const float *)second;
    return (a > b) - (a < b);
}

static float quantile(float *values, size_t count, float share)
{
    qsort(values, count, sizeof *values, by_value);
    return values[(size_t)(share * (float)(count - 1))];
}

/* Faces are numbered by axis, the low one first. */
static float towards(Vec3 v, int face)
{
    return vec3_axis(v, face / 2) * (face % 2 ? 1.0f : -1.0f);
}

/* How far the walls and the ceiling go towards a face. A floor may go on outdoors. */
static float extent_towards(const Sample samples[ROOM_RAYS], int face, float typical)
{
    float extents[ROOM_RAYS + 1] = {0};
    size_t count = 1;
    for (const Sample *s = samples; s < samples + ROOM_RAYS; s++)
        if (isfinite(s->distance) && (face / 2 == 1 || s->normal.y < 0.7f))
            extents[count++] = towards(s->direction, face) * s->distance;
    return clamp_float(quantile(extents, count, 0.98f), 0.1f * typical, 6.0f * typical);
}

/* How far off the plane lies that most hits on this side share. Furniture is near and fills much of
 * the view, so a far hit counts for more. Pillars will do for a wall, but not a ball: unless two
 * hits face within six degrees of the axis, the box goes as far as the room does. */
static float face_distance(const Sample samples[ROOM_RAYS], int face, float typical)
{
    const Sample *facing[ROOM_RAYS];
    float offsets[ROOM_RAYS];
    size_t count = 0, best_flat = 0;
    for (const Sample *s = samples; s < samples + ROOM_RAYS; s++) {
        const float step = towards(s->direction, face);
        if (isfinite(s->distance) && towards(s->normal, face) < -0.7f && step > 0.0f) {
            facing[count] = s;
            offsets[count++] = step * s->distance;
        }
    }
    float best = 0.0f, best_weight = 0.0f;
    for (size_t i = 0; i < count; i++) {
        float weight = 0.0f, farthest = 0.0f;
        size_t flat = 0;
        for (size_t k = 0; k < count; k++)
            if (fabsf(offsets[k] - offsets[i]) < 0.05f * max_float(offsets[i], typical)) {
                weight += sqrtf(facing[k]->distance);
                farthest = max_float(offsets[k], farthest);
                flat += towards(facing[k]->normal, face) < -0.995f;
            }
        if (weight > best_weight)
            best = farthest, best_weight = weight, best_flat = flat;
    }
    return best_flat >= 2 ? best : max_float(best, extent_towards(samples, face, typical));
}

static float exit_distance(const float distances[6], Vec3 direction, int *through)
{
    float exit = INFINITY;
    for (int face = 0; face < 6; face++) {
        const float step = towards(direction, face);
        if (step > 0.0f && distances[face] / step < exit) {
            exit = distances[face] / step;
            *through = face;
        }
    }
    return exit;
}

float room_clutter(const GpuReflectionProbe *room, const GpuRayHit hits[ROOM_RAYS])
{
    float distances[6], sum = 0.0f;
    for (int face = 0; face < 6; face++)
        distances[face] = room->half_size[face / 2] - towards(vec3_load(room->position), face);
    for (size_t i = 0; i < ROOM_RAYS; i++) {
        const float exit = exit_distance(
            distances, reflection_probe_into_box(room, room_ray_direction(i)), &(int){0});
        sum += hits[i].distance < 0.0f ? 1.0f : max_float(1.0f - hits[i].distance / exit, 0.0f);
    }
    return sum / ROOM_RAYS;
}

/* Of the rays that leave the box through a face. */
typedef struct {
    int rays, stopped, on_plane;
} FaceCount;

static void count_faces(const Sample samples[ROOM_RAYS], const float distances[6],
                        FaceCount counts[6])
{
    for (const Sample *s = samples; s < samples + ROOM_RAYS; s++) {
        int through = 0;
        const float exit = exit_distance(distances, s->direction, &through);
        counts[through].rays++;
        counts[through].stopped += s->distance < 1.1f * exit;
        counts[through].on_plane += fabsf(s->distance - exit) < 0.1f * exit;
    }
}

static bool holds_a_lamp(const Scene *scene, const GpuReflectionProbe *room)
{
    for (const Light *light = scene->lights; light < scene->lights + scene->light_count; light++)
        if (light->type != LIGHT_DIRECTIONAL &&
            reflection_probe_weight(room, light->position, (Vec3){0}) == 1.0f)
            return true;
    return false;
}

bool room_fit(const Scene *scene, Vec3 point, const GpuRayHit hits[ROOM_RAYS],
              GpuReflectionProbe *room)
{
    float lengths[ROOM_RAYS];
    size_t hit_count = 0, insides = 0;
    for (size_t i = 0; i < ROOM_RAYS; i++) {
        insides += hits[i].distance < 0.0f;
        if (isfinite(hits[i].distance))
            lengths[hit_count++] = fabsf(hits[i].distance);
    }
    if (hit_count < ENCLOSED * ROOM_RAYS || 3 * insides > hit_count)
        return false;
    const float yaw = common_yaw(hits), typical = quantile(lengths, hit_count, 0.5f);
    *room =
        (GpuReflectionProbe){.cos_yaw = cosf(yaw), .sin_yaw = sinf(yaw), .box_projection = true};
    Sample samples[ROOM_RAYS];
    size_t backs = 0;
    for (size_t i = 0; i < ROOM_RAYS; i++) {
        const Vec3 direction = room_ray_direction(i), normal = vec3_load(hits[i].normal);
        const bool is_back = vec3_dot(direction, normal) > 0.0f;
        backs += is_back;
        samples[i] =
            (Sample){reflection_probe_into_box(room, direction),
                     reflection_probe_into_box(room, vec3_scale(normal, is_back ? -1.0f : 1.0f)),
                     fabsf(hits[i].distance)};
    }
    float distances[6], shortest = INFINITY;
    for (int face = 0; face < 6; face++)
        distances[face] = face_distance(samples, face, typical);
    for (int axis = 0; axis < 3; axis++) {
        const float low = distances[2 * axis], high = distances[2 * axis + 1];
        room->half_size[axis] = 0.5f * (low + high);
        room->position[axis] = 0.5f * (low - high);
        shortest = min_float(low + high, shortest);
    }
    vec3_store(vec3_sub(point, reflection_probe_out_of_box(room, vec3_load(room->position))),
               room->centre);
    FaceCount counts[6] = {0};
    count_faces(samples, distances, counts);
    int walls = 0;
    unsigned walled = 0; /* a bit for each face */
    for (int face = 0; face < 6; face++) {
        const FaceCount *c = &counts[face];
        walls += 2 * c->on_plane > c->rays;
        walled |= (unsigned)(2 * c->on_plane > c->rays) << face;
        room->per_blend[face / 2][face % 2] =
            1.0f / (shortest * (2 * c->stopped >= c->rays ? WALL_BLEND : OPENING_BLEND));
    }
    room->normal_offset = WALL_BLEND * shortest;
    /* Among the backs of double-sided faces, this is a room modelled from outside, or the inside of
     * an object. A room has flat walls, and a lamp or something else to see. */
    if (3 * backs > 2 * hit_count &&
        (walls < 4 || (backs == ROOM_RAYS && !holds_a_lamp(scene, room))))
        return false;
    /* A floor and two facing walls, as in a street; not a nook between props, nor the gap under a
     * tree. A point close to the ground always finds half the view closed. */
    const bool is_street = walls >= 3 && (walled & walled >> 1 & 0x15) &&
                           room->position[1] > -0.7f * room->half_size[1];
    return shortest > 1e-9f && (is_street || hit_count >= SEALED * ROOM_RAYS);
}

Bounds room_bounds(const GpuReflectionProbe *room, bool reach)
{
    Bounds bounds = bounds_empty();
    for (int corner = 0; corner < 8; corner++) {
        float p[3];
        for (int axis = 0; axis < 3; axis++) {
            const int side = corner >> axis & 1;
            const float margin =
                reach ? room->normal_offset + 1.0f / room->per_blend[axis][side] : 0.0f;
            p[axis] = (side ? 1.0f : -1.0f) * (room->half_size[axis] + margin);
        }
        bounds = bounds_add(bounds, vec3_add(vec3_load(room->centre),
                                             reflection_probe_out_of_box(room, vec3_load(p))));
    }
    return bounds;
}
