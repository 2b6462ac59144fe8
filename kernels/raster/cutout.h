/* The alpha test. */
#pragma once

#include "common/geometry.h"
#include "common/gpu_raster.h"
#include "lighting/material.h"
#include "raster/glass.h"

/* Depth peeling keeps blended triangles whole, since blending uses their alpha. */
INLINE bool cuts_out(__global const GpuMaterial *material)
{
    return (RASTER_PASS != PASS_PEEL && material->alpha_mode != ALPHA_OPAQUE) ||
           casts_as_glass(material);
}

/* What the alpha test needs of one triangle. */
typedef struct {
    __global const GpuMaterial *material; /* null where nothing is cut out */
    __global const uint *texels;
    bool has_opacity_map;
    float u[3], v[3], alpha[3]; /* at the corners; alpha is the vertex colour's */
    GlassCaster glass;
} Cutout;

INLINE __global const GpuVertex *
corner_vertex(const Geometry *geometry, __global const GpuCluster *cluster, uint slot, int corner)
{
    return geometry->vertices +
           geometry->corners[((size_t)cluster->mesh_cluster * CLUSTER_SIZE + slot) * 4 + corner];
}

INLINE Cutout cutout_of(const GpuRaster *raster, const Geometry *geometry,
                        __global const GpuCluster *cluster, uint slot)
{
    __global const GpuMaterial *material = geometry->materials + cluster->material;
    Cutout cutout = {0, geometry->texels, false, {0}, {0}, {0}, {{0}, 0, false}};
    if (!cuts_out(material))
        return cutout;
    cutout.material = material;
    cutout.has_opacity_map = material->opacity_map_start != NO_OPACITY_MAP &&
                             !geometry->instances[cluster->instance].has_colors;
    const int set = material->maps[MAP_ALBEDO].uv_set;
#pragma unroll
    for (int i = 0; i < 3; i++) {
        __global const GpuVertex *vertex = corner_vertex(geometry, cluster, slot, i);
        cutout.u[i] = vertex->uvs[set][0];
        cutout.v[i] = vertex->uvs[set][1];
        cutout.alpha[i] = FIRST_LANE(unpack_half(vertex->blue_alpha >> 16));
    }
    if (casts_as_glass(material))
        cutout.glass = glass_caster(raster, geometry->instances + cluster->instance,
                                    corner_vertex(geometry, cluster, slot, 0),
                                    corner_vertex(geometry, cluster, slot, 1),
                                    corner_vertex(geometry, cluster, slot, 2));
    return cutout;
}

INLINE ureal opacity_at(const Cutout *cutout, __global const GpuMap *map, TexelCoord coord,
                        mask wanted)
{
    const ureal x = coord.x >> 8, y = coord.y >> 8;
    const ureal words = gather_uint(cutout->texels + cutout->material->opacity_map_start,
                                    wanted ? OPACITY_WORD(x, y, map->width) : 0);
    return words >> OPACITY_SHIFT(x, y) & (OPACITY_OPAQUE | OPACITY_TRANSPARENT);
}

typedef struct {
    TexCoord uv;
    real vertex_alpha;
} CutoutPoint;

INLINE CutoutPoint cutout_point(const Cutout *cutout, real3 edge_values, const float *scales)
{
    real3 weights = mul3(edge_values, LOAD3(scales));
    weights = scale3(weights, reciprocal(weights.x + weights.y + weights.z));
    return (CutoutPoint){{dot3(weights, LOAD3(cutout->u)), dot3(weights, LOAD3(cutout->v))},
                         cutout->alpha[0] + weights.y * (cutout->alpha[1] - cutout->alpha[0]) +
                             weights.z * (cutout->alpha[2] - cutout->alpha[0])};
}

/* Returns the lanes that pass. Alpha comes from the finest level: mipmaps would thin out leaves
 * with distance. */
INLINE mask cutout_keeps(const Cutout *cutout, mask wanted, CutoutPoint point, real x, real y)
{
    __global const GpuMap *map = cutout->material->maps + MAP_ALBEDO;
    ureal texel = WHITE_TEXEL;
    const TexCoord uv = point.uv;
    if (map->level_count) {
        TexelCoord coord = texel_coord_of_uv(map, uv, 0);
        ureal opacity = 0;
        if (cutout->has_opacity_map) {
            opacity = opacity_at(cutout, map, coord, wanted);
            wanted &= opacity == 0;
            if (!any_lane(wanted))
                return opacity == OPACITY_OPAQUE;
        }
        texel = texture_sample_coord(cutout->texels, map, coord, wanted, 0);
        texel = opacity == 0 ? texel : opacity == OPACITY_OPAQUE ? (ureal)WHITE_TEXEL : 0;
    }
    const real alpha = material_alpha(cutout->material, point.vertex_alpha, texel);
    if (casts_as_glass(cutout->material))
        return glass_keeps(&cutout->glass, cutout->material, cutout->texels, uv, texel, alpha,
                           wanted, x, y);
    if (cutout->material->alpha_mode == ALPHA_MASK)
        return passes_alpha_test(cutout->material, alpha);
    /* A blended caster gets a 2 x 2 ordered (Bayer) dither, which the shadow filter evens out. */
    const ireal odd_y = to_ireal(y) & 1, odd_sum = (to_ireal(x) & 1) ^ odd_y;
    return alpha > to_real(2 * odd_sum + odd_y) * 0.25f + 0.125f;
}
