/* The static scene as a bake's rays see it. */
#pragma once

#include "bake/bake.h"
#include "bake/realtime/sources.h"

/* It has no lights. `unwrap` may be NULL. Free it after a failure too. */
static inline bool bake_describe(const Scene *scene, const Unwrap *unwrap, EmissionShare share,
                                 BakeTuning tuning, TraceDesc *desc, Error *err)
{
    if (!trace_describe(scene, TRACE_STATIC, desc, err))
        return false;
    desc->bvh_width = tuning.bvh_width;
    desc->most_copies = tuning.instances_all ? 0 : desc->most_copies;
    if (unwrap)
        trace_desc_add_lightmaps(desc, scene, unwrap);
    sources_describe(scene, share, desc);
    return true;
}
