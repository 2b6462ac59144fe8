/* OpenGL 4.5 on llvmpipe, without a window. Rows run from the top and greater depth is nearer, as
 * in mixlight. */
#pragma once

#include "bench/bench.h"
#include "common/gpu_raster.h"

#define GL_GLEXT_PROTOTYPES
#include <GL/glcorearb.h>

bool gl_open(Error *err);
/* Also frees every object that was made in the context. */
void gl_close(void);

/* Waits for all drawing, and fails if any call has failed. */
bool gl_finish(Error *err);

/* Builds a file of gl/ once with VERTEX and once with FRAGMENT defined, after `prelude`. */
bool gl_program(const Bench *bench, const char *file, const char *prelude, GLuint *program,
                Error *err);

/* One level, clamped. */
GLuint gl_texture(GLenum format, int width, int height, GLint filter);

/* `depth` may be 0. */
GLuint gl_framebuffer(const GLuint *colors, int color_count, GLuint depth);

/* Bounds the distances that an orthographic view holds; Sponza is 37 m across. */
#define GL_ORTHOGRAPHIC_REACH 64.0f

/* From the world to clip space, by rows. */
typedef struct {
    float rows[4][4];
} ClipMatrix;

ClipMatrix gl_clip_matrix(const GpuProjection *view);

/* A depth of mixlight's as the same view's depth buffer holds it here. */
float gl_depth(const GpuProjection *view, float depth);
