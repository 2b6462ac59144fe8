/* The passes that light the probes. They read the radiance cache, so they follow the texels'. */
#pragma once

#include "bake/passes/baker.h"

bool probes_upload(Baker *baker, const ProbeSet *set, Error *err);
bool probes_trace(Baker *baker, const ProbeSet *set, Error *err);

/* Reads the results into the set, and deals with buried probes. */
bool probes_collect(const Baker *baker, ProbeSet *set, Error *err);
