/* Reads the planes of traced reflections. */
#pragma once

#include "common/octahedral.h"
#include "common/packing.h"
#include "lighting/material.h"
#include "lighting/reflection.h"
#include "shade/baked_light.h"

/* At the picture's first pixel. */
INLINE __global uint *traced_plane(__global uint *planes, GpuTracedLayout layout, uint plane)
{
    return planes + (size_t)plane * layout.plane_size + TRACED_MARGIN * (layout.stride + 1);
}

INLINE ureal pack_guide(real3 normal, real roughness, mask is_metal)
{
    const ureal level = as_ureal(to_ireal(saturate(roughness) * 126.0f + 1.5f));
    return pack_rgba8((real4){0.5f + 0.5f * normal.x, 0.5f + 0.5f * normal.y,
                              0.5f + 0.5f * normal.z, 0.0f}) |
           level << 24 | (is_metal ? (ureal)0x80000000u : 0);
}

INLINE real guide_roughness(ureal guide)
{
    return to_real(as_ireal(guide >> 24 & 127) - 1) * (1.0f / 126.0f);
}

/* The square of the distance between two guides' normals. */
INLINE real guide_turn(ureal a, ureal b)
{
    const real3 step = {to_real(as_ireal(a & 255) - as_ireal(b & 255)),
                        to_real(as_ireal(a >> 8 & 255) - as_ireal(b >> 8 & 255)),
                        to_real(as_ireal(a >> 16 & 255) - as_ireal(b >> 16 & 255))};
    return dot3(step, step) * (1.0f / (127.5f * 127.5f));
}

/* Reflections have faded into the probes' by this roughness, over the last tenth. A metal shows
 * nothing else, so it is traced further. Under a normal map, neighbours look different ways and
 * cannot share rays, so a wide lobe would be noisy. */
#define UNTRACED_ROUGHNESS 0.5f
#define UNTRACED_METAL_ROUGHNESS 0.6f
#define UNTRACED_BUMPY_ROUGHNESS 0.35f

/* The share of a surface's reflection that is traced. */
INLINE real traced_share(__global const GpuMaterial *material, Reflectance r)
{
    const real limit = has_map(material, MAP_NORMAL)
                           ? (real)UNTRACED_BUMPY_ROUGHNESS
                           : lerp(UNTRACED_ROUGHNESS, UNTRACED_METAL_ROUGHNESS, metallic_share(r));
    return saturate((limit - (1.0f - r.smoothness)) * 10.0f);
}

/* The width of a pixel at a distance along the camera's axis. */
INLINE real pixel_width(__global const GpuCamera *camera, real distance)
{
    const float step = sqrt(dot3f(FLOAT3(camera->per_x), FLOAT3(camera->per_x)));
    return camera->perspective ? step * distance : step;
}

/* Gives the `wanted` lanes their pixels' light, and returns those that got any. A fragment that
 * only shares its pixel takes the light of a neighbour on its own surface. */
INLINE mask traced_light(const BakedData *baked, __global const GpuCamera *camera, Patch patch,
                         real distance, real3 normal, mask wanted, real3 *light)
{
    const GpuTracedLayout layout = baked->traced_layout;
    const ureal own =
        as_ureal(to_ireal(clamp_real(patch.y + 0.5f, 0.0f, layout.height - 1.0f))) * layout.stride +
        as_ureal(to_ireal(clamp_real(patch.x + 0.5f, 0.0f, layout.width - 1.0f)));
    const ureal guide = pack_guide(normal, 0.0f, mask_of(false));
    /* Two pixels along a surface that is seen at 80 degrees. */
    const real tolerance = 12.0f * pixel_width(camera, distance);
    ureal texel = 0;
    mask missing = wanted;
#pragma nounroll
    for (int k = 0; k < 9 && any_lane(missing); k++) {
        const int step = ((k / 3 + 1) % 3 - 1) * (int)layout.stride + (k + 1) % 3 - 1;
        const ureal other =
            gather_uint(traced_plane(baked->traced, layout, TRACED_GUIDE) + step, own);
        const real depth =
            as_real(gather_uint(traced_plane(baked->traced, layout, TRACED_DISTANCE) + step, own));
        const mask found = missing & (other != 0) & (guide_turn(other, guide) < 0.25f) &
                           (abs_real(depth - distance) <= tolerance);
        texel = found ? gather_uint(traced_plane(baked->traced, layout, TRACED_LIGHT) + step, own)
                      : texel;
        missing &= !found;
    }
    *light = add_rgbe(splat3(0.0f), texel, 1.0f);
    return wanted & !missing;
}
