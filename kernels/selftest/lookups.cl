/* Packing, texture filtering and the sky, a row at a time. */
#include "common/anisotropic.h"
#include "eval/rows.h"
#include "shade/sky.h"

INLINE void give_bytes(Rows *rows, ureal word)
{
    for (uint shift = 0; shift < 32; shift += 8)
        give(rows, to_real(as_ireal(word >> shift & 255u)));
}

INLINE TexCoord take_uv(Rows *rows)
{
    const real u = take(rows);
    return (TexCoord){u, take(rows)};
}

ROW_KERNEL(test_packing)
{
    const real4 color = take4(rows);
    const real value = take(rows);
    const ureal word = pack_srgba8(xyz(color), color.w);
    give_bytes(rows, word);
    give3(rows, xyz(unpack_srgba8(word)));
    give3(rows, unpack_rgb10(pack_rgb10(xyz(color))));
    give(rows, to_real(as_ireal(pack_half(value))));
    give(rows, unpack_half(pack_half(value)));
}

/* The shared data is a GpuMap, followed by its texels. */
ROW_KERNEL(test_texture)
{
    __global const GpuMap *map = rows->data;
    const TexCoord at = take_uv(rows), per_x = take_uv(rows);
    const Footprint footprints[RUN_PATCHES] = {{at, per_x, {0.0f, 0.0f}}};
    ureal samples[RUN_PATCHES];
    const mask wanted[RUN_PATCHES] = {mask_of(true)};
    texture_sample(rows->data, map, 1, 1, wanted, footprints, &samples);
    give_bytes(rows, texture_sample_level(rows->data, map, at, 0));
    give_bytes(rows, samples[0]);
    texture_sample_anisotropic(rows->data, map, 1, 0, 1, wanted, footprints, &samples);
    give_bytes(rows, samples[0]);
}

/* The shared data is a GpuSky, followed by its texels. */
ROW_KERNEL(test_sky)
{
    const real3 direction = take3(rows);
    give3(rows, sky_radiance(rows->data, rows->data, direction, take(rows)));
}
