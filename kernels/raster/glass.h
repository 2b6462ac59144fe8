/* What glass stops in a shadow map. */
#pragma once

#include "common/geometry.h"
#include "common/gpu_raster.h"
#include "lighting/glass.h"
#include "lighting/material.h"

INLINE bool casts_as_glass(__global const GpuMaterial *material)
{
    return RASTER_PASS == PASS_SHADOW && is_glass(material);
}

/* One triangle, taken as flat and of one vertex colour. */
typedef struct {
    float color[3];
    float cosine; /* to the light's rays; its sign tells the two sides apart */
    bool tint_is_baked;
} GlassCaster;

INLINE GlassCaster glass_caster(const GpuRaster *raster, __global const GpuInstance *instance,
                                __global const GpuVertex *a, __global const GpuVertex *b,
                                __global const GpuVertex *c)
{
    const GpuProjection *view = &raster->projection;
    const real3 corner = along_axes(instance->axes, LOAD3(a->position));
    const real3 normal =
        normalize3(cross3(sub3(along_axes(instance->axes, LOAD3(b->position)), corner),
                          sub3(along_axes(instance->axes, LOAD3(c->position)), corner)));
    const real3 from_lamp = sub3(add3(corner, LOAD3(instance->origin)), LOAD3(view->origin));
    /* A lamp counts as head-on, or the dither's steps would show as rings round it. */
    const real cosine = view->perspective ? (dot3(normal, from_lamp) < 0.0f ? (real)-1.0f : 1.0f)
                                          : dot3(normal, LOAD3(view->forward));
    return (GlassCaster){{FIRST_LANE(unpack_half(a->red_green)),
                          FIRST_LANE(unpack_half(a->red_green >> 16)),
                          FIRST_LANE(unpack_half(a->blue_alpha))},
                         FIRST_LANE(cosine),
                         raster->light_is_mixed && instance->is_static};
}

/* The lanes of the map's texels (x, y) that it covers. `uv` and `texel` are the albedo map's. */
INLINE mask glass_keeps(const GlassCaster *glass, __global const GpuMaterial *material,
                        __global const uint *texels, TexCoord uv, ureal texel, real alpha,
                        mask wanted, real x, real y)
{
    __global const GpuMap *map = material->maps + MAP_METALLIC_ROUGHNESS;
    const ureal metal =
        map->level_count && map->uv_set == material->maps[MAP_ALBEDO].uv_set
            ? texture_sample_coord(texels, map, texel_coord_of_uv(map, uv, 0), wanted, 0)
            : 0;
    const real3 passed = material_transmittance(
        material, material_base_color(material, LOAD3(glass->color), texel), metal, glass->cosine);
    const real opacity =
        (1.0f - shadow_map_transmittance(passed, glass->tint_is_baked)) *
        (material->alpha_mode == ALPHA_OPAQUE ? 1.0f : material_coverage(material, alpha));
    /* Backs dither in another order than fronts, so that the two sides of a solid multiply. */
    const ireal odd_y = to_ireal(y) & 1, odd_sum = (to_ireal(x) & 1) ^ odd_y;
    const ireal rank = glass->cosine < 0.0f ? 2 * odd_sum + odd_y : 2 * (1 - odd_y) + odd_sum;
    return opacity > to_real(rank) * 0.25f + 0.125f;
}
