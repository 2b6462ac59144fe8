/* What a bake holds for realtime GI. kernels/realtime/gpu_transport.h explains the terms. */
#pragma once

#include "device/buffer.h"
#include "realtime/gpu_transport.h"
#include "unwrap/unwrap.h"

#define REALTIME_PROGRAM "realtime/realtime.cl"

enum { RECEIVER_SITES, RECEIVER_SURFELS, RECEIVER_PROBES, RECEIVER_KINDS };
enum { FEWEST_RAYS = SOURCE_BATCH, MOST_RAYS = 2048 };

/* All zero for a scene without realtime GI. */
typedef struct {
    Unwrap unwrap; /* of the coarse lightmap */
    GpuReceivers receivers[RECEIVER_KINDS];
    uint32_t source_count;
    GpuSite *sites;
    GpuSurfel *surfels;
    uint32_t *links;
    Vec3 *direct; /* the keyed sources' direct light */
    size_t link_count, direct_count;
} Transport;

/* Zero where no instance has a lightmap. */
AtlasSize transport_atlas(const Transport *transport);

size_t transport_direct_count(const Transport *transport, int kind);

/* Derives where each kind's links and direct light start, and their totals, from the counts. */
bool transport_lay_out(Transport *transport, Error *err);

/* Whether the kernels can run on it without leaving their buffers. */
bool transport_is_valid(const Transport *transport);

/* The directions of the probes' rays. */
bool transport_upload_probe_rays(Device *device, const Transport *transport, Buffer *rays,
                                 Error *err);

void transport_free(Transport *transport);
