/* The meshes that a scene file can use without a model. */
#pragma once

#include "base/error.h"
#include "scene/mesh.h"

typedef enum { PRIMITIVE_PLANE, PRIMITIVE_BOX, PRIMITIVE_SPHERE, PRIMITIVE_COUNT } Primitive;

/* In enum order, ending in NULL. */
extern const char *const PRIMITIVE_NAMES[];

/* Centred and one unit across; the plane faces +Y. Each has UV set 0 and uses material 0. */
bool primitive_create(Primitive primitive, Mesh *out, Error *err);
