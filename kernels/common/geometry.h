/* The buffers that hold a scene's triangles and materials. */
#pragma once

#include "common/arguments.h"
#include "common/gpu_geometry.h"
#include "common/texture.h"

typedef struct {
    GROUP_FIELDS(GEOMETRY_ARGUMENTS)
} Geometry;

INLINE real3 along_axes(__global const float (*axes)[3], real3 v)
{
    return add_scaled3(add_scaled3(scale3(LOAD3(axes[0]), v.x), LOAD3(axes[1]), v.y),
                       LOAD3(axes[2]), v.z);
}
