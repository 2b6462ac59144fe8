/* Path-traces frames into a film: the truth that the modes approximate. It needs no bake. */
#pragma once

#include "render/film.h"
#include "render/renderer.h"
#include "trace/scene.h"

typedef struct {
    const Scene *scene;
    const Observer *observer;
    Film *film;
    uint32_t samples; /* 0 to suit each frame */
    LightRole *roles;
    Shading shading; /* for its camera, sky and fog */
    TraceDesc desc;
    TraceScene trace;
    Kernel *kernel;
    Buffer sums;
    FloatImage halfway, finished;
    TraceQuality quality; /* of the frame last drawn */
} PathTracer;

/* The scene and the film must outlive it. A zeroed or half-made one is safe to free. */
bool path_tracer_create(const Scene *scene, const RenderOptions *options, Film *film,
                        PathTracer *tracer, Error *err);
bool path_tracer_draw(PathTracer *tracer, const Pose *pose, Error *err);
void path_tracer_free(PathTracer *tracer);
