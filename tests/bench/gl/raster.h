/* The peer's passes over triangles. They cull and sort with mixlight's own draw lists. */
#pragma once

#include "bench/gl/materials.h"
#include "bench/gl/mesh.h"

typedef enum { GL_PASS_IDS, GL_PASS_SHADOW, GL_PASS_DEPTH, GL_PASS_SURFACES } GlPassKind;

typedef struct {
    GlPassKind kind;
    const Geometry *geometry;
    const GlMaterial *materials;
    GlMesh mesh;
    GLuint programs[2]; /* the second cuts holes or, for surfaces, has all three maps */
    DrawList list;
} GlPass;

bool gl_pass_create(const Bench *bench, const Renderer *renderer, const GlMaterial *materials,
                    GlPassKind kind, GlPass *pass, Error *err);

/* Clears the framebuffer and draws the view. Surfaces instead need the depths of a depth pass. */
bool gl_pass_draw(GlPass *pass, const GpuProjection *view, GLuint framebuffer, Error *err);

void gl_pass_free(GlPass *pass);
