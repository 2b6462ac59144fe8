/* The `modes` study: one view in every mixed mode, each measured against a path trace. */
#pragma once

#include "render/renderer.h"
#include "report/statistics.h"
#include "report/timings.h"

enum { MODE_COUNT = MODE_SUBTRACTIVE + 1, TIMED_FRAMES = 9 };

/* As Unity spells them. */
extern const char *const MODE_TITLES[MODE_COUNT];

typedef struct {
    Image picture, error_map;
    double error;         /* by the measure of scene/image_error.h */
    Estimate frame;       /* seconds, with every shadow map drawn */
    Estimate still_frame; /* with the maps of still casters kept from the frame before */
    double bake_seconds;  /* unwrapping included; NaN for a bake stored by an earlier run */
    size_t memory_bytes;  /* of device buffers while frames are drawn */
    size_t baked_bytes;   /* lightmaps, masks and probes */
    RenderPath path;
    LightRole *roles;
} ModeResult;

typedef struct {
    const char *name;    /* of the scene, for headings */
    RenderOptions frame; /* its observer serves the bakes too */
    BakeOptions bake;
    double seconds;
} StudyOptions;

typedef struct {
    const Scene *scene;
    const DeviceInfo *device;
    StudyOptions options;
    Image reference; /* all pictures have its exposure */
    TraceQuality quality;
    double trace_seconds;
    ModeResult modes[MODE_COUNT];
    Timings timings;
} Study;

/* The device and the scene must outlive the study. Free it even after a failure. */
bool study_run(Device *device, const Scene *scene, const StudyOptions *options, Study *study,
               Error *err);
void study_free(Study *study);

/* The most accurate mode, unless one that is nearly as accurate is clearly faster. */
MixedMode study_choice(const Study *study);
/* The most accurate of the modes that are clearly faster than the choice; else the choice. */
MixedMode study_faster_choice(const Study *study);

/* Whether the light is mixed as authored, but baked in that mode. */
bool study_fell_back(const Study *study, MixedMode mode, size_t light);
/* The first mode in which the light fell back, or MODE_COUNT. */
int study_first_fallback(const Study *study, size_t light);
/* The shadowmask channel of `other`, if it overlaps `light` and so made it fall back; else
 * NO_CHANNEL. */
int study_blocking_channel(const Study *study, size_t light, size_t other);
