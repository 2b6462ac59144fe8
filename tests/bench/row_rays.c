/* Our ray tracer against Embree, on incoherent rays. */
#include "base/file.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"
#include "bench/measure.h"
#include "bench/set.h"
#include "trace/scene.h"

#include <embree3/rtcore.h>

enum { ROUNDS = 11, RAY_COUNT = 1 << 19, RAYS_PER_JOB = 1024, GROUP_SIZE = 64 };

typedef struct {
    Vec3 origin, direction;
} Ray;

typedef struct {
    uint32_t triangle;
    float distance;
} Hit;

typedef struct {
    Ray *rays;
    Hit *our_hits, *peer_hits;
    TraceScene scene;
    Kernel *kernel;
    Buffer ray_buffer, hit_buffer;
    RTCDevice embree;
    RTCScene embree_scene;
} Tracers;

/* As a bounce leaves a matte surface. */
static Ray ray_from(const GpuTriangle *t, uint64_t *seed)
{
    const float root = sqrtf(random_between(seed, 0, 1)), along = random_between(seed, 0, 1);
    const Vec3 normal = vec3_load(t->face_normal);
    Vec3 point = vec3_add_scaled(vec3_load(t->corner), normal, 1e-3f);
    point = vec3_add_scaled(point, vec3_load(t->edges[0]), root * along);
    point = vec3_add_scaled(point, vec3_load(t->edges[1]), root * (1.0f - along));
    return (Ray){point, vec3_normalize(vec3_add_scaled(normal, random_unit_vector(seed), 0.999f))};
}

/* Evenly by area, and shuffled, so that no ray finds the caches warm from the one before. */
static void scatter_rays(const TraceGeometry *geometry, Ray *rays)
{
    uint64_t seed = 1;
    double total = 0.0;
    size_t made = 0;
    for (int pass = 0; pass < 2; pass++) {
        double area = 0.0;
        for (size_t i = 0; i < geometry->flattened_count; i++) {
            const GpuTriangle *t = &geometry->triangles[i];
            area += vec3_length(vec3_cross(vec3_load(t->edges[0]), vec3_load(t->edges[1])));
            for (; pass == 1 && ((double)made + 0.5) * total < area * RAY_COUNT; made++) {
                const size_t other = min_size((size_t)random_between(&seed, 0, made + 1), made);
                rays[made] = rays[other];
                rays[other] = ray_from(t, &seed);
            }
        }
        total = area;
    }
}

static bool create_scene(const Bench *bench, const Scene *scene, Tracers *c, Error *err)
{
    TraceDesc desc;
    const bool ok = trace_describe(scene, TRACE_STATIC, &desc, err) &&
                    trace_scene_create(bench->device, &desc, &c->scene, err);
    trace_desc_free(&desc);
    return ok;
}

static bool prepare_ours(const Bench *bench, Tracers *c, Error *err)
{
    Device *device = bench->device;

    Bytes source = {0};
    const bool ok =

        file_read(bench_path(bench->sources, "rays.cl").text, 1 << 20, &source, err) &&
        kernel_get(device,
                   &(ProgramSpec){.source = (const char *)source.data,
                                  .options = trace_program(&c->scene, NULL).options,
                                  .lanes = 1},
                   "trace_rays", &c->kernel, err) &&
        buffer_create(device, "rays", RAY_COUNT * sizeof(Ray), c->rays, &c->ray_buffer, err) &&
        buffer_create(device, "hits", RAY_COUNT * sizeof(Hit), NULL, &c->hit_buffer, err);
    free(source.data);
    return ok;
}

static bool trace_ours(void *context, int round, Error *err)
{
    (void)round;
    Tracers *c = context;
    const KernelArg args[] = {ARG_GROUP(TRACE_ARGUMENTS, c->scene.gpu), ARG_UINT(RAY_COUNT),
                              ARG_BUFFER(c->ray_buffer), ARG_BUFFER(c->hit_buffer)};
    return kernel_launch(c->kernel, RAY_COUNT, GROUP_SIZE, args, COUNT_OF(args), err) &&
           device_finish(c->scene.device, err);
}

static bool prepare_peer(const TraceGeometry *geometry, Tracers *c, Error *err)
{
    c->embree = rtcNewDevice("hugepages=1");
    if (!c->embree)
        return error_set(err, "Embree does not start (error %d)", rtcGetDeviceError(NULL));
    c->embree_scene = rtcNewScene(c->embree);
    rtcSetSceneBuildQuality(c->embree_scene, RTC_BUILD_QUALITY_HIGH);
    RTCGeometry mesh = rtcNewGeometry(c->embree, RTC_GEOMETRY_TYPE_TRIANGLE);
    Vec3 *corners = rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                            sizeof(Vec3), 3 * geometry->flattened_count);
    uint32_t *indices = rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                                3 * sizeof(uint32_t), geometry->flattened_count);
    for (uint32_t i = 0; corners && indices && i < 3 * geometry->flattened_count; i++) {
        corners[i] = geometry->shapes[i / 3].corners[i % 3];
        indices[i] = i;
    }
    rtcCommitGeometry(mesh);
    rtcAttachGeometry(c->embree_scene, mesh);
    rtcReleaseGeometry(mesh);
    rtcCommitScene(c->embree_scene);
    const enum RTCError status = rtcGetDeviceError(c->embree);
    return status == RTC_ERROR_NONE || error_set(err, "Embree error %d", status);
}

static bool trace_peer_job(void *context, size_t job, Error *err)
{
    (void)err;
    Tracers *c = context;
    struct RTCIntersectContext query;
    rtcInitIntersectContext(&query);
    for (size_t i = job * RAYS_PER_JOB; i < (job + 1) * RAYS_PER_JOB; i++) {
        const Vec3 o = c->rays[i].origin, d = c->rays[i].direction;
        struct RTCRayHit found = {
            .ray = {o.x, o.y, o.z, 0.0f, d.x, d.y, d.z, 0.0f, INFINITY, ~0u, 0, 0},
            .hit = {.primID = NO_TRIANGLE, .geomID = RTC_INVALID_GEOMETRY_ID}};
        rtcIntersect1(c->embree_scene, &query, &found);
        c->peer_hits[i] = (Hit){found.hit.primID, found.ray.tfar};
    }
    return true;
}

static bool trace_peer(void *context, int round, Error *err)
{
    (void)round;
    return parallel_for(RAY_COUNT / RAYS_PER_JOB, trace_peer_job, context, err);
}

/* Where triangles coincide, either is right. */
static bool compare(Tracers *c, size_t *hit_count, double *percent, Error *err)
{
    if (!buffer_read(c->scene.device, &c->hit_buffer, 0, RAY_COUNT * sizeof(Hit), c->our_hits, err))
        return false;
    size_t differing = 0;
    for (size_t i = 0; i < RAY_COUNT; i++) {
        const Hit ours = c->our_hits[i], peer = c->peer_hits[i];
        *hit_count += peer.triangle != NO_TRIANGLE;
        differing +=
            peer.triangle == NO_TRIANGLE
                ? ours.triangle != NO_TRIANGLE
                : !(fabsf(ours.distance - peer.distance) <= 1e-4f * (1.0f + peer.distance));
    }
    return check_agreement(differing, RAY_COUNT, 0.01, percent, err);
}

static void tracers_free(Tracers *c)
{
    if (c->embree_scene)
        rtcReleaseScene(c->embree_scene);
    if (c->embree)
        rtcReleaseDevice(c->embree);
    buffer_free(&c->ray_buffer);
    buffer_free(&c->hit_buffer);
    trace_scene_free(&c->scene);
    free(c->rays);
    free(c->our_hits);
    free(c->peer_hits);
}

bool row_rays(Bench *bench, Error *err)
{
    Set set = {0};
    Tracers c = {0};
    const TraceGeometry *geometry = &c.scene.geometry;
    bool ok = set_load_daylight(bench, &set, err) && create_scene(bench, &set.scene, &c, err) &&
              ALLOCATE(c.rays, RAY_COUNT, err) && ALLOCATE(c.our_hits, RAY_COUNT, err) &&
              ALLOCATE(c.peer_hits, RAY_COUNT, err);
    if (ok)
        scatter_rays(geometry, c.rays);
    Side sides[] = {{trace_ours, &c, 0}, {trace_peer, &c, 0}};
    size_t hit_count = 0;
    double percent = 0.0;
    ok = ok && prepare_ours(bench, &c, err) && prepare_peer(geometry, &c, err) &&
         take_turns(sides, 2, ROUNDS, err) && compare(&c, &hit_count, &percent, err);
    if (ok)
        figures_add(&bench->peers, "rays", sides[0].median_ms, sides[1].median_ms, "ms",
                    "%.4f%% differ; %.2f against %.2f Mrays/s, %.0f%% hit", percent,
                    1e-3 * RAY_COUNT / sides[0].median_ms, 1e-3 * RAY_COUNT / sides[1].median_ms,
                    100.0 * (double)hit_count / RAY_COUNT);
    tracers_free(&c);
    set_free(&set);
    return ok;
}
