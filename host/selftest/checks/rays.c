/* The BVH and its traversal, against a brute-force search of every triangle. */
#include "base/memory.h"
#include "base/random.h"
#include "selftest/checks.h"
#include "selftest/diorama.h"
#include "selftest/reference/ray_cast.h"
#include "trace/scene.h"

enum { RAY_COUNT = 250, CLOUD_COUNT = 6 };

typedef struct {
    Vec3 origin, direction;
    float length;
} Query;

typedef struct {
    float distance, is_back, transmittance;
} Answer;

static bool trace(Device *device, const TraceDesc *desc, const Query *queries, Answer *answers,
                  Error *err)
{
    TraceScene scene;
    Buffer in = {0}, out = {0};
    Kernel *kernel;
    const bool ok = trace_scene_create(device, desc, &scene, err) &&
                    buffer_create(device, "rays", RAY_COUNT * sizeof *queries, queries, &in, err) &&
                    buffer_create(device, "hits", RAY_COUNT * sizeof *answers, NULL, &out, err) &&
                    trace_kernel(&scene, "selftest/rays.cl", "test_rays", &kernel, err) &&
                    LAUNCH(kernel, RAY_COUNT, 64, err, ARG_GROUP(TRACE_ARGUMENTS, scene.gpu),
                           ARG_UINT(RAY_COUNT), ARG_BUFFER(in), ARG_BUFFER(out)) &&
                    buffer_read(device, &out, 0, out.bytes, answers, err);
    buffer_free(&in);
    buffer_free(&out);
    trace_scene_free(&scene);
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
                      (Vec3){1.5f, i % 3 ? 1.5f : -1.0f, 1.5f});
    }
    Query queries[RAY_COUNT];
    Answer answers[RAY_COUNT];
    for (int i = 0; i < RAY_COUNT; i++) {
        queries[i].origin = random_unit_vector(&seed);
        queries[i].direction = i % 10 ? random_unit_vector(&seed) : (Vec3){-0.0f, 1, 0};
        queries[i].length = random_between(&seed, 0.5f, 4);
    }
    TraceDesc desc;
    bool ok = trace_describe(&diorama->scene, TRACE_STATIC, &desc, err);
    desc.bvh_width = (uint32_t)variant;
    /* Half of the clouds are marked as moving, so that they are instanced. */
    for (size_t i = 0; i < desc.instance_count; i++)
        desc.instances[i].moves = i % 2;
    ok = ok && trace(device, &desc, queries, answers, err);
    trace_desc_free(&desc);
    for (int i = 0; ok && i < RAY_COUNT; i++)
        score_ray(&diorama->scene, queries[i], answers[i], score);
    diorama_free(diorama);
    return ok;
}
