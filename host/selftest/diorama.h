/* A small scene, built in memory. */
#pragma once

#include "scene/scene.h"

enum { DIORAMA_ROOM = 48 }; /* for instances, and for lights */

typedef enum {
    SHAPE_PLANE,
    SHAPE_BOX,
    SHAPE_SHARDS, /* loose triangles within a unit of the origin */
    SHAPE_COUNT
} Shape;

/* Each instance has an object and a material of its own, at its own index. What is added to the
 * scene by pointer, such as images, stays the caller's. */
typedef struct {
    Scene scene;
    Mesh meshes[SHAPE_COUNT];
    Instance instances[DIORAMA_ROOM];
    Object objects[DIORAMA_ROOM];
    Material materials[DIORAMA_ROOM];
    Light lights[DIORAMA_ROOM];
} Diorama;

/* Empty, with the default settings. NULL on failure. */
Diorama *diorama_create(Error *err);
void diorama_free(Diorama *diorama);

/* Adds a static instance that casts and receives shadows, and returns its index. */
size_t diorama_place(Diorama *diorama, Shape shape, Vec3 position, Vec3 degrees, Vec3 scale);

Light *diorama_light(Diorama *diorama, LightType type, LightMode mode, Vec3 position,
                     Vec3 direction, Vec3 color);
