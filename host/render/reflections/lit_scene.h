/* The scene as reflected rays see it: the ray tracer's triangles, shaded from the rasteriser's
 * vertices and baked light. */
#pragma once

#include "reflect/gpu_hits.h"
#include "render/raster_scene.h"
#include "render/shading.h"
#include "trace/scene.h"

typedef struct {
    TraceDesc desc;
    TraceScene trace;
    struct {
        GROUP_FIELDS(HIT_ARGUMENTS)
    } tables;
} LitScene;

/* For LIT_SCENE_PARAMETERS. */
#define ARG_LIT_SCENE(lit, raster, shading)                                                        \
    ARG_GROUP(TRACE_ARGUMENTS, (lit).trace.gpu),                                                   \
        ARG_GROUP(GEOMETRY_ARGUMENTS, (raster).geometry.buffers),                                  \
        ARG_GROUP(BAKED_ARGUMENTS, (raster).baked), ARG_GROUP(HIT_ARGUMENTS, (lit).tables),        \
        ARG_GROUP(FRAME_ARGUMENTS, (shading).frame_buffers),                                       \
        ARG_GROUP(LIGHT_ARGUMENTS, (shading).light_buffers)

/* Fills in `desc`, to which the caller may add lightmaps before it creates `trace`. A zeroed or
 * half-made scene is safe to free. */
bool lit_scene_describe(const Scene *scene, TraceSubject subject, LitScene *lit, Error *err);

/* Once `trace` is there, lets its hits find their triangles in `raster`. */
bool lit_scene_link(LitScene *lit, TraceSubject subject, const RasterScene *raster, Error *err);

void lit_scene_free(LitScene *lit);
