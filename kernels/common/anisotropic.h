/* Anisotropic filtering: trilinear taps in a row along the longer axis of a pixel's footprint. */
#pragma once

#include "common/texture.h"

#define MOST_ANISOTROPY 16.0f

typedef struct {
    TexCoord axis; /* the longer one, in UV */
    real count;
    real share; /* of that axis, which one tap covers */
} TapRow;

INLINE TexCoord step_in_texels(__global const GpuMap *map, TexCoord step)
{
    step = texture_transform(map, step, 0.0f);
    return (TexCoord){step.u * (float)(int)map->width, step.v * (float)(int)map->height};
}

/* The footprint is an ellipse, whose axes are the singular values of the UVs' Jacobian. */
INLINE TapRow tap_row(__global const GpuMap *map, const Footprint *footprint)
{
    const TexCoord x = step_in_texels(map, footprint->per_x),
                   y = step_in_texels(map, footprint->per_y);
    const real xx = x.u * x.u + x.v * x.v, yy = y.u * y.u + y.v * y.v, xy = x.u * y.u + x.v * y.v;
    const real spread = sqrt(square(0.5f * (xx - yy)) + square(xy));
    const real longer = clamp_real(0.5f * (xx + yy) + spread, 1e-12f, 1e18f);
    /* The shorter axis over the longer. Nothing is gained by taps less than a texel apart. */
    const real ratio = min_real(sqrt(max_real(longer - 2.0f * spread, 1.0f) / longer), 1.0f);
    /* The longer axis on the screen. A circle has none, and any will do. */
    const real along_x = xx >= yy ? longer - yy + 1e-6f * longer : xy;
    const real along_y = xx >= yy ? xy : longer - xx + 1e-6f * longer;
    const real scale = rsqrt_real(clamp_real(square(along_x) + square(along_y), 1e-36f, 1e36f));
    /* One tap serves up to a ratio of 1.25, where its blur does not yet show. */
    const real count = min_real(floor_real(1.0f / ratio + 0.75f), MOST_ANISOTROPY);
    return (TapRow){{(footprint->per_x.u * along_x + footprint->per_y.u * along_y) * scale,
                     (footprint->per_x.v * along_x + footprint->per_y.v * along_y) * scale},
                    count,
                    max_real(ratio, 1.0f / count)};
}

INLINE Footprint tap_footprint(TexCoord centre, TapRow row, float tap)
{
    const real along = (tap + 0.5f) / row.count - 0.5f;
    return (Footprint){{centre.u + row.axis.u * along, centre.v + row.axis.v * along},
                       {row.axis.u * row.share, row.axis.v * row.share},
                       {0.0f, 0.0f}};
}

/* As texture_sample. Bit n of `srgb_maps` marks the nth map as sRGB; its taps are averaged in
 * linear light, as its mipmaps were. */
INLINE void texture_sample_anisotropic(__global const uint *texels, __global const GpuMap *map,
                                       uint count, uint srgb_maps, PatchSet patches,
                                       const mask wanted[RUN_PATCHES],
                                       const Footprint footprints[RUN_PATCHES],
                                       ureal (*samples)[RUN_PATCHES])
{
    TapRow rows[RUN_PATCHES];
    real4 sums[MAP_COUNT][RUN_PATCHES];
    PatchSet slanted = 0;
    FOR_PATCHES (i, patches) {
        rows[i] = tap_row(map, footprints + i);
        slanted |= patch_if_any(i, wanted[i] & (rows[i].count > 1.0f));
    }
    for (int tap = 0; patches; tap++) {
        Footprint taps[RUN_PATCHES];
        mask lanes[RUN_PATCHES];
        PatchSet unfinished = 0;
        FOR_PATCHES (i, patches) {
            taps[i] = tap_footprint(footprints[i].at, rows[i], (float)tap);
            lanes[i] = wanted[i] & (rows[i].count > (float)tap);
            unfinished |= patch_if_any(i, wanted[i] & (rows[i].count > (float)(tap + 1)));
        }
        texture_sample(texels, map, count, patches, lanes, taps, samples);
        for (uint nth = 0; nth < count; nth++)
            FOR_PATCHES (i, patches & slanted) {
                const real4 value = srgb_maps >> nth & 1 ? unpack_srgba8(samples[nth][i])
                                                         : unpack_rgba8(samples[nth][i]);
                /* A running mean. */
                sums[nth][i] = tap == 0 ? value
                                        : lerp4(sums[nth][i], value,
                                                lanes[i] ? (real)(1.0f / (float)(tap + 1)) : 0.0f);
            }
        patches = unfinished;
    }
    for (uint nth = 0; nth < count; nth++)
        FOR_PATCHES (i, slanted)
            samples[nth][i] = srgb_maps >> nth & 1 ? pack_srgba8(xyz(sums[nth][i]), sums[nth][i].w)
                                                   : pack_rgba8(sums[nth][i]);
}
