/* Draws frames of a baked scene. */
#pragma once

#include "bake/bake.h"
#include "device/events.h"
#include "formats/limits.h"

enum { MAX_FRAME_SIDE = 16384, MAX_REFERENCE_SAMPLES = 65536 };

typedef enum { PATH_AUTO, PATH_DEFERRED, PATH_FORWARD } RenderPath;

/* The slots of a frame's times, in the order of reports. */
typedef enum {
    STAGE_VISIBILITY,
    STAGE_GBUFFER, /* takes no time on the forward path */
    STAGE_SHADOW_MAPS,
    STAGE_SHADE,
    STAGE_BLEND,       /* blended materials; takes no time without them */
    STAGE_REALTIME_GI, /* takes no time without it */
    STAGE_REFLECTIONS, /* takes no time unless they are traced */
    STAGE_ANTIALIAS,   /* shading the opaque fragments at edges; takes no time without it */
    STAGE_COUNT
} Stage;

const char *stage_name(Stage slot);

/* The names that flags and reports use, in enum order, ending in NULL. */
extern const char *const PATH_NAMES[];
extern const char *const VIEW_NAMES[]; /* of View, in common/views.h; the first is the lit frame */

typedef struct {
    uint32_t width, height;
    uint32_t supersampling; /* samples along each side of a pixel; 0 means 1 */
    uint32_t antialias;     /* coverage samples for each of those: 4 or 8; 0 or 1 for none */
    bool fine_filters; /* anisotropic filtering, specular anti-aliasing and bicubic lightmaps */
    RenderPath path;
    uint32_t max_render_targets; /* as PATH_AUTO should assume; 0 for no limit */
    int view;                    /* index into VIEW_NAMES */
    const char *view_light;      /* the light that shadow views show; NULL for the main one */
    bool is_reference;           /* path-trace the lit view; the bake may then be NULL */
    uint32_t samples;            /* paths per sample of a reference; 0 to suit each frame's noise */
    double metered_seconds;      /* the one moment that automatic exposure looks at */
    const Observer *observer;
} RenderOptions;

typedef struct {
    RenderPath path;      /* never PATH_AUTO */
    const char *fallback; /* why PATH_AUTO went forward, or NULL */
} PathChoice;

typedef struct {
    double seconds[STAGE_COUNT]; /* wall time, each stage run to its end */
    EventTime events[STAGE_COUNT];
} StageTimes;

typedef struct {
    uint32_t samples;
    double noise; /* an estimate, by the measure of scene/image_error.h; NaN for one sample */
    float gain;   /* the exposure that it was measured at: the camera's, metered if need be */
} TraceQuality;

typedef struct Renderer Renderer;

/* Builds every kernel that frames will need. The device, scene and bake must outlive it. */
bool renderer_create(Device *device, const Scene *scene, const Bake *bake,
                     const RenderOptions *options, Renderer **renderer, Error *err);
void renderer_free(Renderer *renderer);

PathChoice renderer_path(const Renderer *renderer);
/* Of the reference last drawn. */
TraceQuality renderer_trace_quality(const Renderer *renderer);

/* Draws the metered moment, if a frame at `seconds` would have to do that first. Callers that time
 * their frames call this before they start the clock. */
bool renderer_meter_before(Renderer *renderer, double seconds, Error *err);

/* Draws the scene as its keys have it at `seconds`. The frame stays on the device. */
bool renderer_draw(Renderer *renderer, double seconds, StageTimes *times, Error *err);

/* Makes the next frame draw every shadow map, as if its views had moved. */
void renderer_forget_shadow_maps(Renderer *renderer);

/* These fetch the frame last drawn. Pass a zeroed image at first; later calls reuse its pixels,
 * which the caller frees. The first applies exposure, the tone map and sRGB encoding. */
bool renderer_read_display(Renderer *renderer, Image *image, Error *err);
bool renderer_read_linear(Renderer *renderer, FloatImage *image, Error *err);
