/* The peer's G-buffer, shadow maps and deferred pass, for a sun and three spots. */
#pragma once

#include "bench/gl/context.h"
#include "render/pipeline.h"

enum { SPOT_COUNT = 3, LIGHT_SETS = 2 << SPOT_COUNT, SHADOW_VIEWS = MAX_CASCADES + SPOT_COUNT };

typedef struct {
    const Renderer *renderer;
    GLuint depths, surfaces, own_lights;
    GLuint gbuffer;
    GLuint sun_map, spot_maps[SPOT_COUNT];
    GLuint shadow_targets[SHADOW_VIEWS]; /* in the order of the renderer's views */
    GLuint sorter, programs[LIGHT_SETS];
    GLuint sorting_target, target, no_vertices;
} GlLighting;

/* Takes its constants from a renderer that has drawn a frame. The target holds bytes for display
 * if it `displays`, else linear halves. */
bool gl_lighting_create(const Bench *bench, const Renderer *renderer, bool displays,
                        GlLighting *lighting, Error *err);

/* Copies the G-buffer and the shadow maps of the renderer's last frame. */
bool gl_lighting_copy_inputs(const GlLighting *lighting, Error *err);

/* For the camera and the shadow views of the renderer's last frame. Leaves the target bound. */
void gl_lighting_draw(const GlLighting *lighting);
