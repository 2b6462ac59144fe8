#include "bench/checks/tracer.h"

#include "bench/scene.h"
#include "scene/primitives.h"
#include "selftest/reference/baked.h"
#include "selftest/reference/filter.h"
#include "selftest/reference/ray_cast.h"

enum { BLUR_RAYS = 24 };

UnitRay tracer_camera_ray(const Tracer *tracer, uint32_t width, uint32_t height, float x, float y)
{
    const Ray ray = ray_of_pixel(&tracer->pose.camera, width, height, x, y);
    return (UnitRay){ray.origin, vec3_normalize(ray.direction)};
}

static bool is_among(const Instance *instance, Among among)
{
    return among & (instance->is_static ? AMONG_STATIC : AMONG_DYNAMIC);
}

/* To where the ray enters the instance's ideal shape, or INFINITY. */
static float entry_distance(const Tracer *tracer, size_t index, UnitRay ray)
{
    const Transform *place = &tracer->pose.transforms[index];
    const uint32_t mesh = tracer->scene->instances[index].mesh;
    const Vec3 to_centre = vec3_sub(place->origin, ray.origin);
    const Vec3 half = {place->x.x / 2, mesh == PRIMITIVE_PLANE ? 0 : place->y.y / 2,
                       place->z.z / 2};
    if (mesh == PRIMITIVE_SPHERE) {
        const float along = vec3_dot(to_centre, ray.direction);
        const float depth = half.x * half.x - vec3_dot(to_centre, to_centre) + along * along;
        return depth > 0 && along > 0 ? max_float(along - sqrtf(depth), 0) : INFINITY;
    }
    float enters = 0, leaves = INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        const float rate = 1 / vec3_axis(ray.direction, axis);
        const float a = (vec3_axis(to_centre, axis) - vec3_axis(half, axis)) * rate;
        const float b = (vec3_axis(to_centre, axis) + vec3_axis(half, axis)) * rate;
        enters = max_float(min_float(a, b), enters);
        leaves = min_float(max_float(a, b), leaves);
    }
    return enters <= leaves ? enters : INFINITY;
}

static Vec3 blend(Vec3 weights, Vec3 a, Vec3 b, Vec3 c)
{
    return vec3_add_scaled(vec3_add_scaled(vec3_scale(a, weights.x), b, weights.y), c, weights.z);
}

static Vec2 blend_uvs(Vec3 weights, Vec2 a, Vec2 b, Vec2 c)
{
    return (Vec2){vec3_dot(weights, (Vec3){a.x, b.x, c.x}),
                  vec3_dot(weights, (Vec3){a.y, b.y, c.y})};
}

/* A corner's barycentric is the signed volume between the ray and the opposite edge. Every shape is
 * convex, so the first front face that the ray passes through is the only one. */
static void intersect_triangles(const Tracer *tracer, size_t index, UnitRay ray, TracerHit *nearest)
{
    const Mesh *mesh = &tracer->scene->meshes[tracer->scene->instances[index].mesh];
    const Transform *place = &tracer->pose.transforms[index];
    const Vec3 shrink = {1 / place->x.x, 1 / place->y.y, 1 / place->z.z};
    const Vec3 origin = vec3_mul(vec3_sub(ray.origin, place->origin), shrink);
    const Vec3 direction = vec3_mul(ray.direction, shrink);
    /* Volumes round a point near the mesh lose fewer digits. */
    const Vec3 near = vec3_add_scaled(origin, direction, entry_distance(tracer, index, ray));
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        const uint32_t *at = &mesh->indices[3 * triangle];
        const Vec3 a = vec3_sub(mesh->positions[at[0]], near),
                   b = vec3_sub(mesh->positions[at[1]], near),
                   c = vec3_sub(mesh->positions[at[2]], near);
        const Vec3 volumes = {vec3_dot(direction, vec3_cross(b, c)),
                              vec3_dot(direction, vec3_cross(c, a)),
                              vec3_dot(direction, vec3_cross(a, b))};
        const float sum = volumes.x + volumes.y + volumes.z;
        if (vec3_largest(volumes) > 0 || !(sum < 0))
            continue;
        const Vec3 weights = vec3_scale(volumes, 1 / sum);
        const Vec3 position = transform_point(place, vec3_add(near, blend(weights, a, b, c)));
        const Vec3 normal =
            blend(weights, mesh->normals[at[0]], mesh->normals[at[1]], mesh->normals[at[2]]);
        const float distance = vec3_dot(vec3_sub(position, ray.origin), ray.direction);
        if (distance > 0 && distance < nearest->distance)
            *nearest =
                (TracerHit){index, triangle, weights, position, vec3_normalize(normal), distance};
        return;
    }
}

bool tracer_cast(const Tracer *tracer, UnitRay ray, Among among, bool exactly, TracerHit *hit)
{
    *hit = (TracerHit){.distance = INFINITY};
    for (size_t i = 0; i < tracer->scene->instance_count; i++) {
        const Instance *instance = &tracer->scene->instances[i];
        const float distance =
            is_among(instance, among) ? entry_distance(tracer, i, ray) : INFINITY;
        if (!(distance < hit->distance))
            continue;
        if (exactly || instance->mesh != PRIMITIVE_SPHERE) {
            intersect_triangles(tracer, i, ray, hit);
            continue;
        }
        const Vec3 position = vec3_add_scaled(ray.origin, ray.direction, distance);
        const Vec3 normal = vec3_normalize(vec3_sub(position, tracer->pose.transforms[i].origin));
        *hit = (TracerHit){
            .instance = i, .position = position, .normal = normal, .distance = distance};
    }
    return hit->distance < INFINITY;
}

/* A convex shape cannot shade its own lit side, and nothing is under the floor. */
static bool is_blocked(const Tracer *tracer, size_t receiver, UnitRay ray, float length,
                       Among casters)
{
    for (size_t i = 0; i < tracer->scene->instance_count; i++) {
        const Instance *instance = &tracer->scene->instances[i];
        if (i != receiver && instance->mesh != PRIMITIVE_PLANE && is_among(instance, casters) &&
            entry_distance(tracer, i, ray) < length)
            return true;
    }
    return false;
}

Interval tracer_visibility(const Tracer *tracer, const TracerHit *hit,
                           const IncidentLight *incident, Among casters, float blur)
{
    UnitRay ray = {hit->position, incident->to_light};
    const bool is_lit = !is_blocked(tracer, hit->instance, ray, incident->distance, casters);
    const Vec3 side = vec3_perpendicular(incident->to_light),
               up = vec3_cross(side, incident->to_light);
    for (int i = 0; blur > 0 && i < BLUR_RAYS; i++) {
        const float angle = 2 * PI * (float)i / BLUR_RAYS, radius = i % 2 ? blur / 2 : blur;
        ray.origin = vec3_add_scaled(vec3_add_scaled(hit->position, side, radius * cosf(angle)), up,
                                     radius * sinf(angle));
        if (is_lit == is_blocked(tracer, hit->instance, ray, incident->distance, casters))
            return (Interval){0, 1};
    }
    return (Interval){is_lit, is_lit};
}

const Material *tracer_material(const Tracer *tracer, const TracerHit *hit)
{
    return &tracer->scene->materials[tracer->scene->instances[hit->instance].material];
}

float tracer_texture(const Tracer *tracer, const TracerHit *hit)
{
    const TextureMap *map = &tracer_material(tracer, hit)->maps[MAP_ALBEDO];
    if (map->image < 0)
        return 1;
    const Mesh *mesh = &tracer->scene->meshes[tracer->scene->instances[hit->instance].mesh];
    const uint32_t *at = &mesh->indices[3 * hit->triangle];
    const Vec2 *uvs = mesh->uvs[0];
    const Vec2 uv = blend_uvs(hit->weights, uvs[at[0]], uvs[at[1]], uvs[at[2]]);
    return bench_texture((Vec2){uv.x * map->uv_matrix[0][0], uv.y * map->uv_matrix[1][1]});
}

static BakedSample sample_lightmap(const Lightmap *map, Vec2 uv)
{
    const Taps taps = taps_at(map->width, map->height, WRAP_CLAMP, WRAP_CLAMP, uv);
    BakedSample sample = {.light = {taps_of_halves(&taps, map->color, 0),
                                    taps_of_halves(&taps, map->color, 1),
                                    taps_of_halves(&taps, map->color, 2)}};
    for (int channel = 0; channel < MASK_CHANNEL_COUNT; channel++)
        sample.mask[channel] = map->masks[0] ? taps_of_bytes(&taps, map->masks[0], channel) : 1;
    return sample;
}

static BakedSample sample_probes(const ProbeSet *probes, Vec3 centre, Vec3 normal)
{
    const ProbeLight probe = probes_sample(probes, centre);
    const float *seen = probe.occlusion;
    return (BakedSample){probe_light_towards(&probe, normal), {seen[0], seen[1], seen[2], seen[3]}};
}

BakedSample tracer_baked(const Tracer *tracer, const Bake *bake, const TracerHit *hit)
{
    const Placement *placement = &bake->unwrap.placements[hit->instance];
    if (placement->layout < 0)
        return sample_probes(&bake->probes, tracer->pose.transforms[hit->instance].origin,
                             hit->normal);
    const double weights[] = {hit->weights.x, hit->weights.y, hit->weights.z};
    return sample_lightmap(&bake->lightmaps[placement->atlas],
                           atlas_uv(&bake->unwrap, placement, hit->triangle, weights));
}
