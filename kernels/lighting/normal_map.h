/* A tangent-space normal map. The tangent has in w the side on which the bitangent lies. */
#pragma once

#include "common/packing.h"

/* The tangent is first made perpendicular to the normal (Gram-Schmidt). The floor on the map's z
 * keeps the result above the surface. */
INLINE real3 mapped_normal(real3 normal, real4 rough_tangent, ureal texel, float scale)
{
    const real3 tangent =
        normalize3(add_scaled3(xyz(rough_tangent), normal, -dot3(xyz(rough_tangent), normal)));
    const real4 tilt = unpack_rgba8(texel);
    const real3 along = add_scaled3(scale3(normal, max_real(tilt.z * 2.0f - 1.0f, 1e-3f)), tangent,
                                    (tilt.x * 2.0f - 1.0f) * scale);
    return normalize3(add_scaled3(along, cross3(normal, tangent),
                                  (tilt.y * 2.0f - 1.0f) * scale * rough_tangent.w));
}
