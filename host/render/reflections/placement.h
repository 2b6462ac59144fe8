/* Decides where reflection probes stand. */
#pragma once

#include "bake/reflections.h"
#include "base/observer.h"
#include "trace/scene.h"

/* Takes the scene's own, or else finds its rooms in `trace`. They have no images yet. */
bool reflection_probes_place(const Scene *scene, const TraceScene *trace, const Observer *observer,
                             BakedReflections *reflections, Error *err);
