/* Shows one step of the lighting in place of its result. */
#pragma once

#include "common/views.h"
#include "render/pipeline.h"

/* Fails where the view needs a light that the scene lacks. */
bool views_create(Renderer *renderer, Error *err);

/* Replaces the frame that has just been drawn, or draws over it. */
bool views_draw(Renderer *renderer, Error *err);

/* Only views of light are exposed and tone mapped. */
Display views_display(const Renderer *renderer);

void views_free(Views *views);
