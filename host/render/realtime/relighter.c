#include "render/realtime/relighter.h"

#include "base/memory.h"

/* The baker's paths end after as many bounces. */
enum { MOST_BOUNCES = 24 };
enum { GROUP_SIZE = 64, RAYS_PER_LAUNCH = 1 << 20, LINKS_PER_LAUNCH = 1 << 24 };

/* The sources' direct light is added before the last pass, so it is smoothed only once. */
enum { SMOOTHING_PASSES = 3, DIRECT_PASS = SMOOTHING_PASSES - 2 };

static const GpuReceivers *receivers_of(const Relighter *r, int kind)
{
    return &r->bake->transport.receivers[kind];
}

/* Shadow rays need no maps but those of cut-outs and glass, and without a realtime light no
 * triangles. */
static bool create_trace_scene(Relighter *r, Error *err)
{
    TraceDesc *desc = &r->desc;
    if (!trace_describe(r->scene, TRACE_STATIC, desc, err))
        return false;
    sources_describe(r->scene, EMISSION_NONE, desc);
    bool casts = false;
    for (size_t i = 0; i < r->scene->light_count; i++)
        casts |= r->bake->roles[i].mode == LIGHT_REALTIME &&
                 r->scene->lights[i].shadows != SHADOWS_NONE && r->scene->lights[i].indirect > 0.0f;
    desc->instance_count = casts ? desc->instance_count : 0;
    for (MaterialUse *use = desc->materials; use < desc->materials + desc->material_count; use++)
        use->map_kinds = material_is_glass(use->material)            ? GLASS_MAP_KINDS
                         : use->material->alpha_mode == ALPHA_OPAQUE ? 0
                                                                     : 1u << MAP_ALBEDO;
    const bool ok = trace_scene_create(r->device, desc, &r->trace, err);
    trace_scene_freeze(&r->trace);
    return ok;
}

static bool create_buffers(Relighter *r, Error *err)
{
    const Transport *t = &r->bake->transport;
    const AtlasSize atlas = transport_atlas(t);
    const size_t surfels = receivers_of(r, RECEIVER_SURFELS)->count;
    const size_t sites = receivers_of(r, RECEIVER_SITES)->count;
    const size_t radiance_bytes = (surfels + 1) * sizeof(Vec4); /* one more for links to nothing */
    const size_t texel_bytes = PADDED_TEXELS((size_t)atlas.width, atlas.height) * sizeof(Vec4);
    const struct {
        const char *label;
        size_t bytes;
        const void *contents;
        Buffer *buffer;
    } all[] = {
        {"sites", sites * sizeof *t->sites, t->sites, &r->sites},
        {"surfels", surfels * sizeof *t->surfels, t->surfels, &r->surfels},
        {"the links of realtime GI", t->link_count * sizeof *t->links, t->links, &r->links},
        {"the direct light of realtime GI", t->direct_count * sizeof *t->direct, t->direct,
         &r->keyed.unit_light},
        {"relit probes", r->bake->probes.count * sizeof(Harmonics), NULL, &r->harmonics},
        {"surfel light", radiance_bytes, NULL, &r->radiances[0]},
        {"surfel light", radiance_bytes, NULL, &r->radiances[1]},
        {"surfel light", radiance_bytes, NULL, &r->radiances[2]},
        {"the realtime lightmap", texel_bytes, NULL, &r->drafts[0]},
        {"the realtime lightmap", texel_bytes, NULL, &r->drafts[1]},
        {"the realtime lightmap", texel_bytes + (sites + 1) * sizeof(GpuWallTexel), NULL,
         &r->lightmap},
    };
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(all); i++)
        ok = buffer_create(r->device, all[i].label, all[i].bytes, all[i].contents, all[i].buffer,
                           err);
    return ok;
}

static bool weigh_probe_rays(Relighter *r, Error *err)
{
    const size_t count = receivers_of(r, RECEIVER_PROBES)->rays;
    Buffer rays = {0};
    Kernel *project;
    const bool ok =
        transport_upload_probe_rays(r->device, &r->bake->transport, &rays, err) &&
        buffer_create(r->device, "the weights of probe rays",
                      count * (SH_COEFFICIENT_COUNT - 1) * sizeof(float), NULL, &r->ray_weights,
                      err) &&
        trace_kernel(&r->trace, REALTIME_PROGRAM, "project_probe_rays", &project, err) &&
        LAUNCH(project, count, GROUP_SIZE, err, ARG_UINT(count), ARG_BUFFER(rays),
               ARG_BUFFER(r->ray_weights));
    buffer_free(&rays);
    return ok;
}

static bool find_kernels(Relighter *r, Error *err)
{
    const struct {
        const char *name;
        size_t items_per_launch;
        Kernel **kernel;
    } all[] = {
        {"light_surfels", RAYS_PER_LAUNCH / (r->scene->light_count + 1), &r->light_surfels},
        {"bounce_surfels", LINKS_PER_LAUNCH / receivers_of(r, RECEIVER_SURFELS)->rays,
         &r->bounce_surfels},
        {"gather_sites", LINKS_PER_LAUNCH / receivers_of(r, RECEIVER_SITES)->rays,
         &r->gather_sites},
        {"smooth_sites", LINKS_PER_LAUNCH / SITE_NEIGHBOURS, &r->smooth_sites},
        {"fix_site_leaks", LINKS_PER_LAUNCH, &r->fix_site_leaks},
        {"relight_probes", LINKS_PER_LAUNCH / receivers_of(r, RECEIVER_PROBES)->rays,
         &r->relight_probes},
    };
    for (size_t i = 0; i < COUNT_OF(all); i++) {
        if (!trace_kernel(&r->trace, REALTIME_PROGRAM, all[i].name, all[i].kernel, err))
            return false;
        kernel_limit_launches(*all[i].kernel, round_up(all[i].items_per_launch + 1, GROUP_SIZE));
    }
    return true;
}

bool relighter_create(Device *device, const Scene *scene, const Bake *bake, Relighter *relighter,
                      Error *err)
{
    Relighter *r = relighter;
    *r = (Relighter){.device = device, .scene = scene, .bake = bake};
    return relit_probes_create(&bake->probes, &r->probes, err) &&
           sources_find(scene, &r->sources, err) && ALLOCATE(r->colors, r->sources.count, err) &&
           create_trace_scene(r, err) && create_buffers(r, err) && weigh_probe_rays(r, err) &&
           find_kernels(r, err);
}

static Hash take_inputs(Relighter *r, const Pose *pose)
{
    r->desc.light_count = 0;
    for (size_t i = 0; i < r->scene->light_count; i++) {
        const Light *light = &pose->lights[i];
        if (r->bake->roles[i].mode == LIGHT_REALTIME &&
            vec3_largest(light->color) * light->intensity * light->indirect > 0)
            trace_desc_add_light(&r->desc, light, LIGHT_REALTIME, NO_CHANNEL);
    }
    const size_t count = r->desc.light_count;
    r->keyed.count = r->sources.count;
    sources_colors(r->scene, &r->sources, pose, r->colors);
    Hash inputs = {0};
    hash_bytes(&inputs, r->desc.lights, count * sizeof *r->desc.lights);
    hash_bytes(&inputs, r->desc.indirect, count * sizeof *r->desc.indirect);
    hash_bytes(&inputs, r->colors, r->sources.count * sizeof *r->colors);
    return inputs;
}

static bool upload_inputs(Relighter *r, Error *err)
{
    return trace_scene_set_lights(&r->trace, &r->desc, err) &&
           buffer_upload(r->device, "source colours", r->sources.count * sizeof *r->colors,
                         r->colors, &r->keyed.colors, err);
}

/* The surfels' radiance over all bounces: zeros for none. */
static bool bounce_light(Relighter *r, Error *err)
{
    const GpuReceivers *surfels = receivers_of(r, RECEIVER_SURFELS);
    const size_t bounces = min_size(r->scene->bake.bounces, MOST_BOUNCES);

    r->bounced = &r->radiances[0];
    bool ok = bounces == 0 || LAUNCH(r->light_surfels, surfels->count, GROUP_SIZE, err,
                                     ARG_GROUP(TRACE_ARGUMENTS, r->trace.gpu), ARG_VALUE(*surfels),
                                     ARG_BUFFER(r->surfels), ARG_GROUP(SOURCE_ARGUMENTS, r->keyed),
                                     ARG_BUFFER(r->radiances[0]));
    for (size_t bounce = 1; ok && bounce < bounces; bounce++) {
        const Buffer *next = &r->radiances[1 + bounce % 2];
        /* Every later bounce averages over this one's noise. */
        const size_t later = min_size(bounces - 1 - bounce, 2);
        ok = LAUNCH(r->bounce_surfels, surfels->count, GROUP_SIZE, err, ARG_VALUE(*surfels),
                    ARG_UINT(surfels->rays >> later), ARG_BUFFER(r->links), ARG_BUFFER(r->surfels),
                    ARG_BUFFER(r->radiances[0]), ARG_BUFFER(*r->bounced), ARG_BUFFER(*next));
        r->bounced = next;
    }
    return ok;
}

static bool relight_sites(Relighter *r, Error *err)
{
    const GpuReceivers *sites = receivers_of(r, RECEIVER_SITES);
    const AtlasSize atlas = transport_atlas(&r->bake->transport);
    bool ok = LAUNCH(r->gather_sites, sites->count, GROUP_SIZE, err, ARG_VALUE(*sites),
                     ARG_BUFFER(r->links), ARG_BUFFER(r->sites), ARG_BUFFER(*r->bounced),
                     ARG_BUFFER(r->drafts[0]));
    for (int pass = 0; ok && pass < SMOOTHING_PASSES; pass++) {
        KeyedSources keyed = r->keyed;
        keyed.count = pass == DIRECT_PASS ? keyed.count : 0;
        ok = LAUNCH(r->smooth_sites, sites->count, GROUP_SIZE, err, ARG_VALUE(*sites),
                    ARG_BUFFER(r->sites), ARG_GROUP(SOURCE_ARGUMENTS, keyed),
                    ARG_BUFFER(r->drafts[pass % 2]), ARG_BUFFER(r->drafts[1 - pass % 2]));
    }
    return ok && LAUNCH(r->fix_site_leaks, sites->count, GROUP_SIZE, err, ARG_UINT(sites->count),
                        ARG_BUFFER(r->sites), ARG_UINT(atlas.width), ARG_UINT(atlas.height),
                        ARG_BUFFER(r->drafts[SMOOTHING_PASSES % 2]), ARG_BUFFER(r->lightmap));
}

static bool gather_probes(Relighter *r, Error *err)
{
    const size_t count = r->probes.part.count;
    return count == 0 ||
           (buffer_upload(r->device, "the probes to relight", count * sizeof(uint32_t),
                          r->probes.numbers, &r->probe_numbers, err) &&
            LAUNCH(r->relight_probes, count, GROUP_SIZE, err, ARG_UINT(count),
                   ARG_BUFFER(r->probe_numbers), ARG_VALUE(*receivers_of(r, RECEIVER_PROBES)),
                   ARG_BUFFER(r->links), ARG_BUFFER(r->ray_weights),
                   ARG_GROUP(SOURCE_ARGUMENTS, r->keyed), ARG_BUFFER(*r->bounced),
                   ARG_BUFFER(r->harmonics)) &&
            buffer_read(r->device, &r->harmonics, 0, count * sizeof(Harmonics), r->probes.gathered,
                        err));
}

bool relighter_update(Relighter *relighter, const Pose *pose, Bounds probed, bool *probes_changed,
                      Error *err)
{
    Relighter *r = relighter;
    const Hash inputs = take_inputs(r, pose);
    const bool light_changed = !hash_equal(inputs, r->inputs);
    *probes_changed = relit_probes_choose(&r->probes, probed) || light_changed;
    if (!*probes_changed)
        return true;
    /* The host finishes the probes while the device is busy with the sites. */
    const bool ok = (!light_changed || (upload_inputs(r, err) && bounce_light(r, err))) &&
                    gather_probes(r, err) && (!light_changed || relight_sites(r, err)) &&
                    relit_probes_finish(&r->probes, err);
    r->inputs = ok ? inputs : (Hash){0};
    return ok;
}

void relighter_free(Relighter *relighter)
{
    Relighter *r = relighter;
    Buffer *buffers[] = {&r->sites,        &r->surfels,      &r->links,     &r->keyed.unit_light,
                         &r->ray_weights,  &r->keyed.colors, &r->harmonics, &r->radiances[0],
                         &r->radiances[1], &r->radiances[2], &r->drafts[0], &r->drafts[1],
                         &r->lightmap,     &r->probe_numbers};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
    trace_scene_free(&r->trace);
    free(r->sources.of_material);
    trace_desc_free(&r->desc);
    free(r->colors);
    relit_probes_free(&r->probes);
    *r = (Relighter){0};
}
