/* A scene's textures, with mip levels. */
#pragma once

#include "bench/gl/context.h"
#include "scene/scene.h"

typedef struct {
    GLuint maps[MAP_COUNT]; /* 0 for none */
    GLuint cutout;          /* the albedo's finest level, where its alpha cuts holes */
} GlMaterial;

/* One per scene material; the caller frees the array. */
bool gl_materials_create(const Scene *scene, GlMaterial **materials, Error *err);
