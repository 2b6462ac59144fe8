#include "bake/realtime/precompute.h"

#include "bake/describe.h"
#include "bake/realtime/grid.h"
#include "bake/realtime/prune.h"
#include "bake/realtime/sites.h"
#include "bake/realtime/sources.h"
#include "bake/realtime/surfels.h"
#include "base/memory.h"
#include "trace/scene.h"

#include <string.h>

/* Every frame reads every link, so these set its cost: the links that each kind of receiver may
 * have, and the fewest and most rays that one receiver gets. */
static const struct {
    size_t links, fewest, most;
} BUDGETS[RECEIVER_KINDS] = {[RECEIVER_SITES] = {10 << 20, 64, 512},
                             [RECEIVER_SURFELS] = {1 << 20, FEWEST_RAYS, 64},
                             [RECEIVER_PROBES] = {2 << 20, 64, MOST_RAYS}};

/* Search radii in texels: for smoothing sites, and for the first search for a surfel at a hit. */
#define SITE_REACH 2.0f
#define SURFEL_REACH 0.5f

/* An item's work, in rays. */
enum { SETTLE_COST = 24, CONNECT_COST = 48, LINK_COST = 3, SOURCE_COST = SOURCE_BATCH };
enum { DEFAULT_LAUNCH_RAYS = 1 << 20, GROUP_SIZE = 64 };
enum { SURFELS_PER_ROW = 32, SOURCE_SAMPLES_PER_RAY = 2 };

static const char TASK[] = "precomputing realtime GI";

typedef struct {
    Device *device;
    const Scene *scene;
    const BakeOptions *options;
    Transport *transport;
    Sources sources;

    float *host_sizes;
    TraceScene trace;
    SiteList sites;
    SurfelList surfels;
    Buffer sizes, points[RECEIVER_KINDS];
    double work_left, fraction;
} Precompute;

/* The kernel gets the range of its items, TRACE_ARGUMENTS, and then `extra`. */
static bool run_pass(Precompute *p, const char *name, size_t items, size_t cost,
                     const KernelArg *extra, size_t extra_count, Error *err)
{
    const uint32_t rays = p->options->tuning.launch_rays;
    const size_t step = round_up((rays ? rays : DEFAULT_LAUNCH_RAYS) / cost + 1, GROUP_SIZE);
    Kernel *kernel;
    bool ok = trace_kernel(&p->trace, REALTIME_PROGRAM, name, &kernel, err);
    for (size_t first = 0; ok && first < items; first += step) {
        const size_t count = min_size(step, items - first);
        const KernelArg shared[] = {ARG_UINT(first), ARG_UINT(first + count),
                                    ARG_GROUP(TRACE_ARGUMENTS, p->trace.gpu)};
        const double work = (double)count * cost;
        p->fraction = fraction_after(p->fraction, work, p->work_left);
        p->work_left -= work;
        ok = kernel_launch_joined(kernel, count, GROUP_SIZE, shared, COUNT_OF(shared), extra,
                                  extra_count, err) &&
             device_finish(p->device, err) &&
             observer_progress(p->options->observer, TASK, p->fraction, err);
    }
    return ok;
}

#define RUN_PASS(p, name, items, cost, err, ...)                                                   \
    run_pass(p, name, items, cost, (const KernelArg[]){__VA_ARGS__},                               \
             sizeof((const KernelArg[]){__VA_ARGS__}) / sizeof(KernelArg), err)

/* A power of two. A low `samples` asks for a draft. */
static GpuReceivers receivers_for(const Scene *scene, int kind, size_t count)
{
    const size_t asked = scene->bake.samples ? 4 * (size_t)scene->bake.samples : MOST_RAYS;
    size_t rays = BUDGETS[kind].most;
    while (rays > FEWEST_RAYS &&
           (rays > asked || (rays > BUDGETS[kind].fewest && rays * count > BUDGETS[kind].links)))
        rays /= 2;
    return (GpuReceivers){.count = (unsigned)count, .rays = (unsigned)rays};
}

static float usual_size(const Precompute *p)
{
    const float density = p->transport->unwrap.stats.texels_per_unit;
    const float width = vec3_length(bounds_size(scene_static_bounds(p->scene)));
    return clamp_float(density > 0 ? 1 / density : width / 64, 1e-18f, 1e18f);
}

static bool scatter_receivers(Precompute *p, size_t probe_count, Error *err)
{
    const TraceGeometry *geometry = &p->trace.geometry;
    GpuReceivers *receivers = p->transport->receivers;
    const double size_bytes = (double)geometry->primitive_count * sizeof(float);
    const bool ok =
        memory_need_fits(p->device, (MemoryNeed){size_bytes, size_bytes},
                         "realtime GI for so many placed triangles",
                         "make small objects dynamic, or turn lighting.realtime_gi off", err) &&
        sites_list(geometry, transport_atlas(p->transport), &p->sites, err) &&
        surfels_choose_sizes(geometry, usual_size(p), &p->host_sizes, err) &&
        surfels_scatter(geometry, p->host_sizes, &p->surfels, err) &&
        buffer_create(p->device, "texel sizes", geometry->primitive_count * sizeof(float),
                      p->host_sizes, &p->sizes, err);
    receivers[RECEIVER_SITES] = receivers_for(p->scene, RECEIVER_SITES, p->sites.count);
    receivers[RECEIVER_SURFELS] = receivers_for(p->scene, RECEIVER_SURFELS, 2 * p->surfels.count);
    receivers[RECEIVER_PROBES] = receivers_for(p->scene, RECEIVER_PROBES, probe_count);
    p->transport->source_count = p->sources.count;
    return ok && transport_lay_out(p->transport, err);
}

/* In rays, for progress. It leaves out the surfels that refining will add. */
static double work_ahead(const Precompute *p)
{
    const Transport *t = p->transport;
    const double tried = (double)p->sites.count + t->receivers[RECEIVER_PROBES].count;
    return (double)p->sites.count * (SETTLE_COST + CONNECT_COST) + tried * FEWEST_RAYS * LINK_COST +
           2.0 * (double)p->surfels.count * SETTLE_COST +
           (double)t->link_count * (LINK_COST + (t->source_count ? SOURCE_SAMPLES_PER_RAY : 0));
}

static bool prepare(Precompute *p, const Bake *bake, Error *err)
{
    TraceDesc desc;
    bool ok = bake_describe(p->scene, &p->transport->unwrap, EMISSION_SOURCES, p->options->tuning,
                            &desc, err) &&
              trace_scene_create(p->device, &desc, &p->trace, err);
    trace_desc_free(&desc);
    ok = ok && sources_find(p->scene, &p->sources, err) &&
         scatter_receivers(p, bake->probes.count, err);
    p->work_left = work_ahead(p);
    return ok;
}

/* Allocates the array whose pointer is at `array_address`, and frees the buffer. */
static bool take_result(Precompute *p, Buffer *buffer, size_t bytes, void *array_address,
                        Error *err)
{
    void *array = memory_array(bytes, 1, err);
    memcpy(array_address, &array, sizeof array);
    const bool ok = array && buffer_read(p->device, buffer, 0, bytes, array, err);
    buffer_free(buffer);
    return ok;
}

static bool place_sites(Precompute *p, Error *err)
{
    const SiteList *list = &p->sites;
    const AtlasSize atlas = transport_atlas(p->transport);
    const size_t count = list->count, texel_count = (size_t)atlas.width * atlas.height;
    Buffer *points = &p->points[RECEIVER_SITES];
    Buffer candidates = {0}, texels = {0}, of_texel = {0}, sites = {0};
    PointGrid grid = {0};
    const bool ok =
        buffer_create(p->device, "site candidates",
                      count * SITE_CANDIDATES * sizeof(GpuSurfacePoint), list->candidates,
                      &candidates, err) &&
        buffer_create(p->device, "site texels", count * sizeof(uint32_t), list->texels, &texels,
                      err) &&
        buffer_create(p->device, "texel sites", texel_count * sizeof(uint32_t), list->of_texel,
                      &of_texel, err) &&
        buffer_create(p->device, "site points", count * sizeof(GpuPoint), NULL, points, err) &&
        buffer_create(p->device, "sites", count * sizeof(GpuSite), NULL, &sites, err) &&
        RUN_PASS(p, "place_sites", count, SETTLE_COST, err, ARG_BUFFER(candidates),
                 ARG_BUFFER(texels), ARG_BUFFER(p->sizes), ARG_BUFFER(*points)) &&
        point_grid_create(p->device, points, count, 1, SITE_REACH, &grid, err) &&
        RUN_PASS(p, "connect_sites", count, CONNECT_COST, err, ARG_GROUP(GRID_ARGUMENTS, grid),
                 ARG_BUFFER(*points), ARG_BUFFER(of_texel), ARG_UINT(atlas.width),
                 ARG_UINT(atlas.height), ARG_BUFFER(sites)) &&
        take_result(p, &sites, count * sizeof(GpuSite), &p->transport->sites, err);
    point_grid_free(&grid);
    buffer_free(&candidates);
    buffer_free(&texels);
    buffer_free(&of_texel);
    buffer_free(&sites);
    return ok;
}

static bool place_surfels(Precompute *p, Transport *t, Error *err)
{
    const size_t count = 2 * p->surfels.count;
    Buffer *points = &p->points[RECEIVER_SURFELS];
    Buffer places = {0}, surfels = {0};
    buffer_free(points);
    const bool ok =
        buffer_create(p->device, "surfel places", count / 2 * sizeof(GpuSurfelPlace),
                      p->surfels.places, &places, err) &&
        buffer_create(p->device, "surfel points", count * sizeof(GpuPoint), NULL, points, err) &&
        buffer_create(p->device, "surfels", count * sizeof(GpuSurfel), NULL, &surfels, err) &&
        RUN_PASS(p, "place_surfels", count / 2, SETTLE_COST, err, ARG_BUFFER(places),
                 ARG_BUFFER(p->sizes), ARG_BUFFER(*points), ARG_BUFFER(surfels)) &&
        take_result(p, &surfels, count * sizeof(GpuSurfel), &t->surfels, err);
    buffer_free(&places);
    buffer_free(&surfels);
    return ok;
}

static bool settle_probes(Precompute *p, const ProbeSet *set, Error *err)
{
    GpuPoint *points;
    if (!ALLOCATE(points, set->count, err))
        return false;
    for (size_t i = 0; i < set->count; i++) {
        points[i] = (GpuPoint){.texel = (unsigned)i, .buried = set->probes[i].buried != 0};
        vec3_store(set->probes[i].position, points[i].position);
    }
    const bool ok = buffer_create(p->device, "probe points", set->count * sizeof *points, points,
                                  &p->points[RECEIVER_PROBES], err);
    free(points);
    return ok;
}

/* Receivers are laid out in rows, so that neighbours get complementary samples. */
static uint32_t row_width(const Precompute *p, int kind)
{
    return kind == RECEIVER_SITES ? transport_atlas(p->transport).width : SURFELS_PER_ROW;
}

static bool trace_links(Precompute *p, Transport *t, Error *err)
{
    const size_t surfel_count = 2 * p->surfels.count;
    const size_t bytes = t->link_count * sizeof *t->links;
    Buffer probe_rays = {0}, links = {0};
    PointGrid grid = {0};
    bool ok = point_grid_create(p->device, &p->points[RECEIVER_SURFELS], surfel_count, 2,
                                SURFEL_REACH, &grid, err) &&
              transport_upload_probe_rays(p->device, t, &probe_rays, err) &&
              buffer_create(p->device, "the links of realtime GI", bytes, NULL, &links, err);
    for (int kind = 0; ok && kind < RECEIVER_KINDS; kind++)
        ok =
            RUN_PASS(p, "trace_links", (size_t)t->receivers[kind].count * t->receivers[kind].rays,
                     LINK_COST, err, ARG_GROUP(GRID_ARGUMENTS, grid), ARG_VALUE(t->receivers[kind]),
                     ARG_BUFFER(p->points[kind]), ARG_UINT(row_width(p, kind)),
                     ARG_BUFFER(probe_rays), ARG_BUFFER(p->points[RECEIVER_SURFELS]),
                     ARG_UINT(surfel_count), ARG_BUFFER(p->sizes), ARG_BUFFER(links));
    ok = ok && take_result(p, &links, bytes, &t->links, err);
    point_grid_free(&grid);
    buffer_free(&probe_rays);
    buffer_free(&links);
    return ok;
}

/* A trial with a few rays from each site and probe tells where finer surfels pay. */
static bool refine_surfels(Precompute *p, Error *err)
{
    GpuReceivers *receivers = p->transport->receivers;
    Transport trial = {0};
    for (int kind = 0; kind < RECEIVER_KINDS; kind++)
        if (kind != RECEIVER_SURFELS)
            trial.receivers[kind] =
                (GpuReceivers){.count = receivers[kind].count, .rays = FEWEST_RAYS};
    const bool ok = transport_lay_out(&trial, err) && place_surfels(p, &trial, err) &&
                    trace_links(p, &trial, err) &&
                    surfels_refine(&p->trace.geometry, p->host_sizes, trial.links, trial.link_count,
                                   &p->surfels, err);
    transport_free(&trial);
    receivers[RECEIVER_SURFELS] = receivers_for(p->scene, RECEIVER_SURFELS, 2 * p->surfels.count);
    return ok && transport_lay_out(p->transport, err);
}

static bool trace_sources(Precompute *p, Error *err)
{
    Transport *t = p->transport;
    const size_t bytes = t->direct_count * sizeof *t->direct;
    Buffer of_material = {0}, direct = {0};
    bool ok =
        buffer_create(p->device, "sources", p->scene->material_count * sizeof(uint32_t),
                      p->sources.of_material, &of_material, err) &&
        buffer_create(p->device, "the direct light of realtime GI", bytes, NULL, &direct, err);
    for (int kind = 0; t->source_count > 0 && kind < RECEIVER_KINDS; kind++) {
        const uint32_t samples = SOURCE_SAMPLES_PER_RAY * t->receivers[kind].rays;
        for (uint32_t first = 0; ok && first < samples; first += SOURCE_BATCH)
            ok = RUN_PASS(p, "trace_sources", t->receivers[kind].count, SOURCE_COST, err,
                          ARG_VALUE(t->receivers[kind]), ARG_BUFFER(p->points[kind]),
                          ARG_UINT(row_width(p, kind)), ARG_UINT(first), ARG_UINT(samples),
                          ARG_UINT(t->source_count), ARG_BUFFER(of_material), ARG_BUFFER(direct));
    }
    ok = ok && take_result(p, &direct, bytes, &t->direct, err);
    buffer_free(&of_material);
    buffer_free(&direct);
    return ok;
}

bool transport_precompute(Device *device, const Scene *scene, const BakeOptions *options,
                          Bake *bake, Error *err)
{
    Precompute p = {
        .device = device, .scene = scene, .options = options, .transport = &bake->transport};
    const bool ok = prepare(&p, bake, err) && place_sites(&p, err) &&
                    settle_probes(&p, &bake->probes, err) && refine_surfels(&p, err) &&
                    place_surfels(&p, p.transport, err) && trace_links(&p, p.transport, err) &&
                    trace_sources(&p, err) &&
                    transport_prune(p.transport, scene->bake.bounces, err) &&
                    observer_progress(options->observer, TASK, 1.0, err);
    for (int kind = 0; kind < RECEIVER_KINDS; kind++)
        buffer_free(&p.points[kind]);
    buffer_free(&p.sizes);
    trace_scene_free(&p.trace);
    site_list_free(&p.sites);
    free(p.surfels.places);
    free(p.host_sizes);
    free(p.sources.of_material);
    return ok;
}
