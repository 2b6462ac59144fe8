/* Where on the surfaces each coarse texel may gather its light. */
#pragma once

#include "realtime/gpu_transport.h"
#include "trace/geometry.h"

typedef struct {
    size_t count;
    uint32_t *texels;            /* of each site, rising */
    GpuSurfacePoint *candidates; /* SITE_CANDIDATES per site, the best first */
    uint32_t *of_texel;          /* NO_SITE for a texel that no lookup reads */
} SiteList;

/* The lightmap UVs must be the coarse atlas's. A zeroed or half-made list is safe to free. */
bool sites_list(const TraceGeometry *geometry, AtlasSize atlas, SiteList *sites, Error *err);
void site_list_free(SiteList *sites);
