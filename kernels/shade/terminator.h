/* The shadow terminator: a facet of a smooth-shaded mesh may face away from a light that its
 * shading normals still face, and then lies in its own mesh's shadow. So such a facet looks its
 * shadow up from the smooth surface that the normals describe, as the baker's rays do (Hanika,
 * "Hacking the Shadow Terminator").
 *
 * A *facet word* carries what that takes in its upper 16 bits: 6 for the smooth surface's height
 * over the pixel, as a float with one bit of mantissa, and 10 for the face normal, in an octahedral
 * map. The height is 0 on a flat or hollow facet, and on a back. */
#pragma once

#include "common/gather.h"
#include "common/maths.h"

#define FACET_HEIGHT_BITS 0xfc000000u
#define FACET_HEIGHT_ZERO 0x1p-20f /* what the code 0 would stand for */
#define FACET_HEIGHT_MOST 0x1.8p11f

/* A triangle in each lane. The height is the sum, over its edges, of the edge's bulge times the
 * barycentrics of its two ends. */
typedef struct {
    real ab, ac, bc;
    ureal face_bits;
} Facets;

/* Codes from 0 to 30, so that the axes are exact. The others are within 5 degrees. */
INLINE ureal pack_face_normal(real3 n)
{
    const real scale =
        reciprocal(max_real(abs_real(n.x) + abs_real(n.y) + abs_real(n.z), 1e-30f)) * 15.0f;
    const real x = n.x * scale, y = n.y * scale;
    const real u = n.z < 0.0f ? with_sign_of(15.0f - min_real(abs_real(y), 15.0f), x) : x,
               v = n.z < 0.0f ? with_sign_of(15.0f - min_real(abs_real(x), 15.0f), y) : y;
    return as_ureal((to_ireal(u + 15.5f) & 31) << 16 | (to_ireal(v + 15.5f) & 31) << 21);
}

INLINE real3 unpack_face_normal(ureal word)
{
    const real u = to_real(as_ireal(word >> 16 & 31)) - 15.0f,
               v = to_real(as_ireal(word >> 21 & 31)) - 15.0f;
    const real z = 15.0f - abs_real(u) - abs_real(v), fold = max_real(-z, 0.0f);
    return normalize3((real3){u - with_sign_of(fold, u), v - with_sign_of(fold, v), z});
}

/* From the edges that leave the first corner, that corner's normal and its change along each. */
INLINE Facets facets_of(real3 to_b, real3 to_c, real3 normal, real3 change_b, real3 change_c)
{
    const real3 a = normalize3(normal), face = cross3(to_b, to_c);
    const real3 b = sub3(normalize3(add3(normal, change_b)), a),
                c = sub3(normalize3(add3(normal, change_c)), a);
    return (Facets){dot3(b, to_b), dot3(c, to_c), dot3(sub3(c, b), sub3(to_c, to_b)),
                    pack_face_normal(scale3(face, with_sign_of(1.0f, dot3(face, a))))};
}

/* For pixels with the barycentrics `b` and `c` in the triangle of `lane`. */
INLINE ureal facet_word(const Facets *facets, ureal lane, real b, real c, mask from_behind)
{
    const real height =
        (1.0f - b - c) * (b * permute(facets->ab, lane) + c * permute(facets->ac, lane)) +
        b * c * permute(facets->bc, lane);
    const ureal code = as_ureal(clamp_real(height, FACET_HEIGHT_ZERO, FACET_HEIGHT_MOST)) -
                       (as_uint(FACET_HEIGHT_ZERO) - (1u << 21));
    return (from_behind ? 0 : code << 4 & FACET_HEIGHT_BITS) |
           as_ureal(permute(as_real(facets->face_bits), lane));
}

INLINE real facet_height(ureal word)
{
    const ureal code = word & FACET_HEIGHT_BITS;
    return code == 0 ? 0.0f : as_real((code >> 4) + as_uint(FACET_HEIGHT_ZERO));
}

/* In texels, as a slope of 4 calls for. Steeper facets are raised to the smooth surface. */
#define MOST_CREASE_BIAS 8.0f

/* A steep facet also reads the texels of its flatter neighbours, whose slope bias is too small for
 * it. A step towards the light clears those without moving any shadow, and vanishes as the mesh
 * flattens out. */
INLINE real crease_bias(real height, real cosine, real texel_size)
{
    const real slope = (1.0f - square(cosine)) * reciprocal(max_real(cosine, 0.1f));
    return min_real(min_real(2.0f * slope, MOST_CREASE_BIAS) * texel_size, 32.0f * height);
}

/* The height counts as the path tracer has it: in full where the facet faces away from the light,
 * and not at all from a cosine of 1/4. Elsewhere, shadows stay where they fall. */
INLINE real3 terminator_offset(ureal word, real3 to_light, real texel_size)
{
    const real3 face = unpack_face_normal(word);
    const real height = facet_height(word), cosine = dot3(face, to_light);
    return add_scaled3(scale3(face, height * saturate(1.0f - 4.0f * cosine)), to_light,
                       crease_bias(height, cosine, texel_size));
}
