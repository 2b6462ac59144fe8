#include "render/reflections/surface_samples.h"

#include "base/random.h"

/* About how many triangles are looked at; each stands for those that are skipped after it. */
enum { MOST_VISITS = 1 << 16, FEWEST_VISITS_PER_INSTANCE = 16 };

enum { CAP_ROUNDS = 4, SHARES = 64 };

typedef struct {
    const Scene *scene;
    size_t stride;
    double cap;   /* on a triangle's area */
    double total; /* so far */
    /* Only once the whole is known. */
    SurfaceSample *samples;
    size_t count, most;
    double spacing;
    uint64_t seed;
} Walk;

static SurfaceSample sample_on(const Vec3 corners[3], Vec3 normal, uint64_t *seed)
{
    const float root = sqrtf(random_between(seed, 0, 1)), share = random_between(seed, 0, 1);
    const Vec3 p = vec3_lerp(corners[0], vec3_lerp(corners[1], corners[2], share), root);
    const float size =
        vec3_distance(corners[0], corners[1]) + vec3_distance(corners[0], corners[2]);
    return (SurfaceSample){
        vec3_add_scaled(p, normal, 0x1p-17f * (vec3_largest(vec3_abs(p)) + size)), normal};
}

static void walk_instance(Walk *walk, const Instance *instance)
{
    const Mesh *mesh = &walk->scene->meshes[instance->mesh];
    const size_t stride =
        min_size(walk->stride, divide_up(mesh->triangle_count, FEWEST_VISITS_PER_INSTANCE));
    const float side = transform_mirrors(&instance->transform) ? -1.0f : 1.0f;
    for (size_t t = 0; t < mesh->triangle_count; t += stride) {
        Vec3 c[3];
        for (size_t i = 0; i < 3; i++)
            c[i] = transform_point(&instance->transform, mesh->positions[mesh->indices[3 * t + i]]);
        const Vec3 cross = vec3_cross(vec3_sub(c[1], c[0]), vec3_sub(c[2], c[0]));
        const double area = vec3_length(cross);
        walk->total += isfinite(area) ? fmin(area * (double)stride, walk->cap) : 0.0;
        const Material *material =
            &walk->scene->materials[instance_material(walk->scene, instance, t)];
        for (;
             walk->count < walk->most && ((double)walk->count + 0.5) * walk->spacing < walk->total;
             walk->count++) {
            const float facing = material->double_sided && walk->count % 2 ? -side : side;
            walk->samples[walk->count] =
                sample_on(c, vec3_scale(vec3_normalize(cross), facing), &walk->seed);
        }
    }
}

static void walk_scene(Walk *walk)
{
    walk->total = 0.0;
    for (size_t i = 0; i < walk->scene->instance_count; i++)
        if (walk->scene->instances[i].is_static)
            walk_instance(walk, &walk->scene->instances[i]);
}

size_t surface_samples(const Scene *scene, size_t most, SurfaceSample *samples)
{
    size_t triangles = 1;
    for (size_t i = 0; i < scene->instance_count; i++)
        if (scene->instances[i].is_static)
            triangles += scene->meshes[scene->instances[i].mesh].triangle_count;
    Walk walk = {scene, divide_up(triangles, MOST_VISITS), INFINITY, .samples = samples};
    walk_scene(&walk);
    for (int round = 0; round < CAP_ROUNDS; round++) {
        walk.cap = walk.total / SHARES;
        walk_scene(&walk);
    }
    if (!(walk.total > 0.0))
        return 0;
    walk.most = most;
    walk.spacing = walk.total / (double)most;
    walk_scene(&walk);
    return walk.count;
}
