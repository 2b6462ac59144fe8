#include "bake/realtime/transport.h"

#include "bake/probes.h"
#include "base/memory.h"
#include "unwrap/realtime.h"

/* Kernels count the floats of both in 32 bits. */
enum { MOST_ENTRIES = 1 << 29 };

AtlasSize transport_atlas(const Transport *transport)
{
    return transport->unwrap.atlas_count ? transport->unwrap.atlases[0] : (AtlasSize){0};
}

size_t transport_direct_count(const Transport *transport, int kind)
{
    return (size_t)transport->source_count * (kind == RECEIVER_PROBES ? SH_COEFFICIENT_COUNT : 1);
}

bool transport_lay_out(Transport *transport, Error *err)
{
    double links = 0, direct = 0;
    for (int kind = 0; kind < RECEIVER_KINDS; kind++) {
        GpuReceivers *receivers = &transport->receivers[kind];
        receivers->first_link = (unsigned)links;
        receivers->first_direct = (unsigned)direct;
        links += (double)receivers->count * receivers->rays;
        direct += (double)receivers->count * transport_direct_count(transport, kind);
        if (links > MOST_ENTRIES || direct > MOST_ENTRIES)
            return error_set(err, "realtime GI would have too much to precompute; lower "
                                  "bake.realtime_texels_per_unit, or give fewer materials keys");
    }
    transport->link_count = (size_t)links;
    transport->direct_count = (size_t)direct;
    return true;
}

static bool site_is_valid(const GpuSite *site, size_t texel_count)
{
    bool valid = site->texel < texel_count && site->occluded < 1u << 9;
    for (int i = 0; i < SITE_NEIGHBOURS; i++)
        valid &= (site->neighbours[i] & NEIGHBOUR_TEXEL) < texel_count;
    return valid;
}

static bool surfel_is_valid(const GpuSurfel *surfel)
{
    return vec3_is_finite(vec3_load(surfel->position)) && isfinite(surfel->side) &&
           vec3_is_finite(vec3_load(surfel->normal)) && vec3_is_finite(vec3_load(surfel->albedo));
}

bool transport_is_valid(const Transport *transport)
{
    const GpuReceivers *receivers = transport->receivers;
    const AtlasSize atlas = transport_atlas(transport);
    const size_t texel_count = (size_t)atlas.width * atlas.height;
    bool valid =
        transport->unwrap.atlas_count == (texel_count > 0) && texel_count <= REALTIME_TEXEL_LIMIT;
    for (int kind = 0; kind < RECEIVER_KINDS; kind++)
        valid &= receivers[kind].rays >= FEWEST_RAYS && receivers[kind].rays <= MOST_RAYS &&
                 receivers[kind].rays % FEWEST_RAYS == 0;
    for (size_t i = 0; i < receivers[RECEIVER_SITES].count; i++)
        valid &= site_is_valid(&transport->sites[i], texel_count) &&
                 (i == 0 || transport->sites[i - 1].texel < transport->sites[i].texel);
    for (size_t i = 0; i < receivers[RECEIVER_SURFELS].count; i++)
        valid &= surfel_is_valid(&transport->surfels[i]);
    for (size_t i = 0; i < transport->link_count; i++)
        valid &= transport->links[i] <= receivers[RECEIVER_SURFELS].count;
    for (size_t i = 0; i < transport->direct_count; i++)
        valid &= vec3_is_finite(transport->direct[i]);
    return valid;
}

/* A Fibonacci spiral about the vertical. */
bool transport_upload_probe_rays(Device *device, const Transport *transport, Buffer *rays,
                                 Error *err)
{
    const size_t count = transport->receivers[RECEIVER_PROBES].rays;
    Vec4 *directions;
    if (!ALLOCATE(directions, count, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        const double y = 1 - (2.0 * i + 1) / count, radius = sqrt(1 - y * y);
        const double angle = M_PI * (3 - sqrt(5)) * (i + 0.25);
        directions[i] = (Vec4){radius * cos(angle), y, radius * sin(angle), 0};
    }
    const bool ok =
        buffer_create(device, "probe rays", count * sizeof *directions, directions, rays, err);
    free(directions);
    return ok;
}

void transport_free(Transport *transport)
{
    unwrap_free(&transport->unwrap);
    free(transport->sites);
    free(transport->surfels);
    free(transport->links);
    free(transport->direct);
    *transport = (Transport){0};
}
