/* The grid of probes on the device, which lights the backs of double-sided lightmapped surfaces.
 * It is all zero for a scene that has none. */
#pragma once

#include "bake/probes.h"
#include "render/lightmaps.h"

typedef struct {
    const ProbeSet *probes;
    size_t mask_count;
    GpuProbeGrid *grid;    /* followed by its planes */
    BakedBuffers *buffers; /* borrowed; holds the grid on the device */
} BackProbes;

bool back_probes_create(Device *device, const ProbeSet *probes, size_t mask_count,
                        const Geometry *geometry, bool is_traced, BakedBuffers *buffers,
                        BackProbes *backs, Error *err);

/* After the probes' light has changed. */
bool back_probes_upload(Device *device, BackProbes *backs, Error *err);

/* Whether any frame has shown a back. */
bool back_probes_were_used(Device *device, const BackProbes *backs, bool *were_used, Error *err);

void back_probes_free(BackProbes *backs);
