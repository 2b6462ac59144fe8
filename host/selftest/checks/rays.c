/* The BVH and its traversal, against a search of every triangle. */
#include "bake/world/world.h"
#include "base/memory.h"
#include "base/random.h"
#include "selftest/checks.h"
#include "selftest/diorama.h"
#include "selftest/reference/ray_cast.h"

enum { RAY_COUNT = 250, CLOUD_COUNT = 6 };

typedef struct {
    Vec3 origin, direction;
    float length;
} Query;

typedef struct {
    float distance, is_back, transmittance;
} Answer;

static bool trace(Device *device, const Scene *scene, uint32_t width, const Query *queries,
                  Answer *answers, Error *err)
{
    StaticGeometry geometry = {0};
    BakeWorld world = {0};
    Buffer in = {0}, out = {0};
    Kernel *kernel;
    KernelArg args[] = {
        [WORLD_ARGUMENT_COUNT] = ARG_UINT(RAY_COUNT), ARG_BUFFER(in), ARG_BUFFER(out)};
    world_arguments(&world, args);
    const bool ok = static_geometry_collect(scene, NULL, &geometry, err) &&
                    bake_world_create(device, scene, NULL, &geometry, width, &world, err) &&
                    buffer_create(device, "rays", RAY_COUNT * sizeof *queries, queries, &in, err) &&
                    buffer_create(device, "hits", RAY_COUNT * sizeof *answers, NULL, &out, err) &&
                    world_kernel(&world, "selftest/rays.cl", "test_rays", &kernel, err) &&
                    kernel_launch(kernel, RAY_COUNT, 64, args, COUNT_OF(args), err) &&
                    buffer_read(device, &out, 0, out.bytes, answers, err);
    buffer_free(&in);
    buffer_free(&out);
    bake_world_free(&world);
    static_geometry_free(&geometry);
    return ok;
}

static void score_ray(const Scene *scene, Query query, Answer answer, Score *score)
{
    Ray ray = {query.origin, query.direction, 0, query.length};
    Answer expected = {query.length, 0, 1};
    for (Hit hit = {0}; ray_next_hit(scene, ray, &hit); ray.far = expected.distance)
        expected = (Answer){(float)hit.distance, !hit.is_front, 0};
    score_value(score, "distance", answer.distance, expected.distance, (Tolerance){2e-5, 1e-4});
    score_value(score, "back face", answer.is_back, expected.is_back, EXACTLY);
    score_value(score, "transmittance", answer.transmittance, expected.transmittance, EXACTLY);
}

bool check_rays(Device *device, int variant, Score *score, Error *err)
{
    Diorama *diorama = diorama_create(err);
    if (!diorama)
        return false;
    uint64_t seed = 8;
    for (int i = 0; i < CLOUD_COUNT; i++) {
        const Vec3 position = random_unit_vector(&seed);
        diorama_place(diorama, SHAPE_SHARDS, position, vec3_scale(random_unit_vector(&seed), 180),
                      vec3_splat(1.5f));
    }
    Query queries[RAY_COUNT];
    Answer answers[RAY_COUNT];
    for (int i = 0; i < RAY_COUNT; i++) {
        queries[i].origin = random_unit_vector(&seed);
        queries[i].direction = i % 10 ? random_unit_vector(&seed) : (Vec3){-0.0f, 1, 0};
        queries[i].length = random_between(&seed, 0.5f, 4);
    }
    const bool ok = trace(device, &diorama->scene, (uint32_t)variant, queries, answers, err);
    for (int i = 0; ok && i < RAY_COUNT; i++)
        score_ray(&diorama->scene, queries[i], answers[i], score);
    diorama_free(diorama);
    return ok;
}
