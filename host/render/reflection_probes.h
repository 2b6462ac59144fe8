/* The reflection probes on the device. */
#pragma once

#include "render/lightmaps.h"

/* `ambient` is the light probes as they now are, which tint each reflection probe by what has
 * changed since its capture; or NULL. */
bool reflection_probes_upload(Device *device, const BakedProbe *probes, size_t count,
                              const ProbeSet *ambient, BakedBuffers *buffers, Error *err);

/* Of their positions. */
Bounds reflection_probes_bounds(const BakedReflections *reflections);
