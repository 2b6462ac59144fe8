/* The inside of a Renderer, for the files of this folder that add to a frame or take it apart. */
#pragma once

#include "render/film.h"
#include "render/raster_scene.h"
#include "render/reference/tracer.h"
#include "render/reflections/lit_scene.h"
#include "render/renderer.h"

typedef struct {
    GROUP_FIELDS(VISIBILITY_ARGUMENTS)
    Buffer more_masks;       /* a plane for each mask past the first, where any light has one */
    Kernel *fill_more_masks; /* NULL without those */
} Visibility;

typedef struct {
    Rasteriser peeler;
    DrawList list;
    Visibility layer;
    Buffer previous_depths, drawn;
    uint32_t *drawn_cells;
    bool has_warned;
} Blending;

typedef struct {
    Kernel *kernel;
    size_t light; /* among the live ones */
    Buffer items; /* mixed lights or probes */
    size_t item_count;
} Views;

typedef struct {
    LitScene lit;
    Kernel *fill_guides, *trace, *blur;
} TracedReflections;

struct Renderer {
    Device *device;
    const Scene *scene;
    const Bake *bake;
    RenderOptions options;
    PathChoice path;
    RasterScene raster;
    Shading shading;
    ShadowMaps shadow_maps;
    Film film;
    Rasteriser rasteriser;
    Blending blending;
    Views views;
    TracedReflections reflections;
    PathTracer tracer; /* with the film, all that a reference has */
    Kernel *fill_gbuffer, *shade_forward;
    bool *warned_of_move; /* per scene light */
    bool has_metered;
    float metered_exposure; /* stops, for every frame of a camera with automatic exposure */

    /* The frame being drawn. */
    Pose pose;
    ViewVolume camera;
    GpuProjection projection;
    DrawList opaque;
    Visibility visibility;
    Buffer planes; /* the G-buffer; empty on the forward path */
};

bool visibility_create(const Renderer *r, Visibility *visibility, Error *err);
RasterTarget visibility_target(const Renderer *r, const Visibility *visibility);
/* Looks up the masks past the first, for the ids that it now holds. */
bool visibility_fill_masks(const Renderer *r, const Visibility *visibility, Error *err);
/* The frame's shadow maps, with those masks. */
ShadowBuffers visibility_shadows(const Renderer *r, const Visibility *visibility);
void visibility_free(Visibility *visibility);
