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

/* What multisampling adds to a picture's visibility buffer; see common/gpu_coverage.h. */
typedef struct {
    GROUP_FIELDS(COVERAGE_ARGUMENTS)
    size_t count;     /* of the fragments on the list */
    GpuExtent extent; /* of the list, as a picture one cell wide */
    Visibility list;
    Buffer positions, colors;
} Fragments;

typedef struct {
    Buffer smoothing;
    Fragments fragments; /* of the opaque frame, and then of the last layer blended over it */
    Buffer planes;       /* the G-buffer of the opaque list */
    Kernel *list_fragments, *resolve_fragments;
} Multisampling;

typedef struct {
    Rasteriser peeler;
    DrawList list;
    Visibility layer;
    Fragments fragments;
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
    uint32_t coverage_samples; /* 0 without multisampling */
    RasterScene raster;
    Shading shading;
    ShadowMaps shadow_maps;
    Film film;
    Rasteriser rasteriser;
    Multisampling multisampling;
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

/* A program that resolves a visibility buffer into surfaces, with the frame's filters. */
static inline ProgramSpec surface_program(const Renderer *r, const char *file)
{
    return (ProgramSpec){.file = file,
                         .options = r->options.fine_filters ? "-DFINE_FILTERS=1" : NULL};
}

/* Makes room for that many pixels or fragments. Pass a zeroed one at first. */
bool visibility_reserve(const Renderer *r, size_t count, Visibility *visibility, Error *err);
RasterTarget visibility_target(const Renderer *r, const Visibility *visibility);
/* Looks up the masks past the first, for the ids that it now holds. */
bool visibility_fill_masks(const Renderer *r, const Visibility *visibility, Error *err);
/* The frame's shadow maps, with those masks. */
ShadowBuffers visibility_shadows(const Renderer *r, const Visibility *visibility);
void visibility_free(Visibility *visibility);

/* Without multisampling, this leaves `fragments` empty. */
bool fragments_create(const Renderer *r, Fragments *fragments, Error *err);
/* Adds their planes to the target of the picture's visibility buffer. */
RasterTarget fragments_target(const Renderer *r, const Fragments *fragments, RasterTarget target);
/* Makes the list, once that target has been drawn. */
bool fragments_list(const Renderer *r, const Rasteriser *rasteriser, Fragments *fragments,
                    Error *err);
/* The room to reserve for that list, which doubles so that a moving camera seldom needs more. */
size_t fragments_capacity(const Fragments *fragments);
/* Averages the colours of the frame's fragments into those of the `next` layer and its picture, or
 * with NULL into the finished picture. */
bool fragments_resolve(const Renderer *r, const Fragments *next, Error *err);
void fragments_free(Fragments *fragments);
