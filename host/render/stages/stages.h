/* The functions that the table of stages in render/renderer.c lists. */
#pragma once

#include "common/views.h"
#include "render/pipeline.h"

/* Poses the scene on the device, and rasterises what is opaque into the visibility buffer. */
bool visibility_stage_create(Renderer *r, Error *err);
bool visibility_stage_draw(Renderer *r, Error *err);
void visibility_stage_free(Renderer *r);

/* Poses the live lights, draws their shadow maps and uploads what shading needs of the frame. */
bool lights_stage_create(Renderer *r, Error *err);
bool lights_stage_draw(Renderer *r, Error *err);
void lights_stage_free(Renderer *r);

bool traces_reflections(const Renderer *r);
bool reflection_stage_create(Renderer *r, Error *err);
bool reflection_stage_draw(Renderer *r, Error *err);
void reflection_stage_free(Renderer *r);
/* For a picture's visibility buffer, which must be shaded before the next is traced. It does
 * nothing for a scene without traced reflections. */
bool reflections_trace(Renderer *r, const Visibility *visibility, Error *err);

bool gbuffer_stage_create(Renderer *r, Error *err);
bool gbuffer_stage_draw(Renderer *r, Error *err);
void gbuffer_stage_free(Renderer *r);

bool deferred_stage_create(Renderer *r, Error *err);
bool deferred_stage_draw(Renderer *r, Error *err);

bool forward_stage_create(Renderer *r, Error *err);
bool forward_stage_draw(Renderer *r, Error *err);

/* The steps of those stages, for any visibility buffer: a picture's, or that of the fragment list
 * that shading_select has chosen. */
bool gbuffer_fill(Renderer *r, const Visibility *visibility, const Buffer *planes, Error *err);
bool deferred_shade(Renderer *r, const Visibility *visibility, const Buffer *planes,
                    const Buffer *colors, Error *err);
/* With `drawn`, blends over the colours that are there, and marks the cells that it touched. */
bool forward_shade(Renderer *r, const Visibility *visibility, const Buffer *colors,
                   const Buffer *drawn, Error *err);

/* Lists and shades the opaque fragments at edges. They stay apart from the picture until the
 * resolve, which follows the blended layers. */
bool antialias_stage_create(Renderer *r, Error *err);
bool antialias_stage_draw(Renderer *r, Error *err);
bool resolve_stage_draw(Renderer *r, Error *err);
void antialias_stage_free(Renderer *r);

/* Draws blended materials over the opaque frame, by depth peeling from the back. So the order is
 * right at every pixel, also where objects cross or enclose each other. */
bool blend_stage_create(Renderer *r, Error *err);
bool blend_stage_draw(Renderer *r, Error *err);
void blend_stage_free(Renderer *r);

/* Replaces the lit frame by one of its ingredients, or draws over it. Creating fails where the view
 * needs a light that the scene lacks. */
bool view_stage_create(Renderer *r, Error *err);
bool view_stage_draw(Renderer *r, Error *err);
void view_stage_free(Renderer *r);

/* Only views of light are exposed and tone mapped. */
Display view_display(const Renderer *r);
