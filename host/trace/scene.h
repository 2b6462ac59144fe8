/* A scene on a device, ready for the rays of kernels/trace/. */
#pragma once

#include "device/arguments.h"
#include "trace/trees.h"

typedef struct {
    Device *device;
    /* Pass it as ARG_GROUP(TRACE_ARGUMENTS, scene.gpu). */
    struct {
        GROUP_FIELDS(TRACE_ARGUMENTS)
    } gpu;
    uint32_t bvh_width;
    char build_options[96];
    GpuLight *lights; /* as on the device */
    float *indirect;  /* the indirect multiplier of each */
    /* The host's copies, which moving it and changing its emission need. */
    TraceGeometry geometry;
    Trees trees;
} TraceScene;

/* A zeroed or half-made one is safe to free. */
bool trace_scene_create(Device *device, const TraceDesc *desc, TraceScene *scene, Error *err);
void trace_scene_free(TraceScene *scene);

/* Frees the host's copies. After that, only its lights can change. */
void trace_scene_freeze(TraceScene *scene);

/* Each takes one part anew from the description that the scene was made from. */
bool trace_scene_set_lights(TraceScene *scene, const TraceDesc *desc, Error *err);
/* Refits the BVH round what moves or deforms. */
bool trace_scene_move(TraceScene *scene, const TraceDesc *desc, Error *err);
/* The sky and the emitters. Their probabilities depend on their areas, so this follows a move. */
bool trace_scene_set_emission(TraceScene *scene, const TraceDesc *desc, Error *err);

/* The build of a program under kernels/ that suits the scene. */
ProgramSpec trace_program(const TraceScene *scene, const char *file);
bool trace_kernel(const TraceScene *scene, const char *file, const char *name, Kernel **kernel,
                  Error *err);
