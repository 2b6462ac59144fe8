/* Looks up lightmaps and probes. */
#pragma once

#include "lighting/harmonics.h"
#include "lighting/lightmap.h"
#include "shade/interpolate.h"

typedef struct {
    GROUP_FIELDS(BAKED_ARGUMENTS)
} BakedData;

typedef struct {
    real3 light;        /* irradiance over pi */
    ureal shadowmask;   /* RGBA8 */
    real sky_occlusion; /* from probes; that of a lightmap is looked up where it is needed */
} BakedLight;

/* Where the triangles' GpuChartTriangle start, in words. */
INLINE ureal chart_words(const Geometry *geometry, const Submesh *submesh, ureal ids)
{
    return triangle_numbers(submesh, ids,
                            geometry->clusters[submesh->first_cluster].chart_cluster) *
           (uint)(sizeof(GpuChartTriangle) / 4);
}

INLINE VaryingUv chart_uv(__global const GpuChartTriangle *charts, ureal words)
{
    __global const float *table = (__global const float *)charts;
    const real4 ab = gather_quad(table, words), c = gather_quad(table + 4, words);
    return (VaryingUv){varying(ab.x, ab.z, c.x), varying(ab.y, ab.w, c.y)};
}

/* In texels, with their centres at integers. */
INLINE TexCoord lightmap_coord(__global const GpuLightmap *map, VaryingUv uv, Fragment fragment)
{
    const real u = varying_at(uv.u, fragment), v = varying_at(uv.v, fragment);
    return (TexCoord){clamp_real(u * map->scale[0] + map->offset[0], 0.0f, map->width - 1.0f),
                      clamp_real(v * map->scale[1] + map->offset[1], 0.0f, map->height - 1.0f)};
}

INLINE real4 spread_quad(__global const float *quad)
{
    return (real4){quad[0], quad[1], quad[2], quad[3]};
}

INLINE void prefetch_lightmap(const BakedData *baked, __global const GpuLightmap *map,
                              TexCoord coord)
{
    __global const GpuLightmapTexel *texel = (__global const GpuLightmapTexel *)baked->texels +
                                             map->start + (int)FIRST_LANE(coord.v) * map->width +
                                             (int)FIRST_LANE(coord.u);
    prefetch_line(texel);
    prefetch_line(texel + map->width);
}

INLINE ureal blend_masks(ureal a, ureal b, ureal c, ureal d, real across, real down)
{
    return packed_texel(blend_bilinear(a, b, c, d, as_ureal(to_ireal(across * 256.0f + 0.5f)),
                                       as_ureal(to_ireal(down * 256.0f + 0.5f))));
}

/* 4 x 4 texels in registers, one for each channel, column by column. */
typedef struct {
    bool fits;  /* else the rest means nothing */
    int corner; /* 4 x its column + its row */
    real4 channels;
} TexelWindow;

/* For lookups whose top left texels range from `least` to `most` in each lane. */
INLINE TexelWindow texel_window(__global const float *texels, __global const GpuLightmap *map,
                                TexCoord least, TexCoord most)
{
    TexelWindow window = {.fits = false};
#ifdef HAS_TEXEL_CACHE
    const CacheRegion region =
        texel_cache_region(as_ureal(to_ireal(least.u)), as_ureal(to_ireal(least.v)), mask_of(true),
                           2, 4, map->width - 4, map->height - 4);
    const int left = region.left, top = region.top;
    if (!region.fits || any_lane((to_ireal(most.u) > left + 2) | (to_ireal(most.v) > top + 2)))
        return window;
    const TexelCache cache =
        texel_cache_load(texels + 4 * (region.top * map->width + region.left), 4 * map->width, 4);
    window = (TexelWindow){true, 4 * left + top, transposed(cache.quarters)};
#else
    (void)texels, (void)map, (void)least, (void)most;
#endif
    return window;
}

/* One window for all of some patches. It fits wherever a texel is about as large as a run. */
INLINE TexelWindow shared_texel_window(__global const float *texels,
                                       __global const GpuLightmap *map, PatchSet patches,
                                       const TexCoord coords[RUN_PATCHES])
{
    if (!patches)
        return (TexelWindow){.fits = false};
    TexCoord least = {FLT_MAX, FLT_MAX}, most = {0.0f, 0.0f};
    FOR_PATCHES (i, patches) {
        least = (TexCoord){min_real(coords[i].u, least.u), min_real(coords[i].v, least.v)};
        most = (TexCoord){max_real(coords[i].u, most.u), max_real(coords[i].v, most.v)};
    }
    return texel_window(texels, map, least, most);
}

INLINE void read_texel_window(const TexelWindow *window, TexCoord coord, real4 four[4])
{
    const ureal first = as_ureal(4 * to_ireal(coord.u) + to_ireal(coord.v) - window->corner);
    const real4 c = window->channels;
#pragma unroll
    for (int i = 0; i < 4; i++) {
        const ureal at = first + (i % 2 * 4 + i / 2);
        four[i] = (real4){permute(c.x, at), permute(c.y, at), permute(c.z, at), permute(c.w, at)};
    }
}

/* The four texels to blend, row by row. At the right and bottom edges it reads past the atlas,
 * where the weights are zero; the host pads for that. */
INLINE void fetch_bilinear_texels(__global const float *texels, __global const GpuLightmap *map,
                                  TexCoord coord, real4 four[4])
{
    const TexelWindow window = texel_window(texels, map, coord, coord);
    if (window.fits) {
        read_texel_window(&window, coord, four);
        return;
    }
    const ureal texel = as_ureal(to_ireal(coord.v)) * map->width + as_ureal(to_ireal(coord.u));
    __global const float *lower = texels + 4 * map->width;
    __global const float *const corners[4] = {texels, texels + 4, lower, lower + 4};
    if (all_lanes(texel == FIRST_LANE(texel))) {
#pragma unroll
        for (int i = 0; i < 4; i++)
            four[i] = spread_quad(corners[i] + FIRST_LANE(texel) * 4);
    } else {
#pragma unroll
        for (int i = 0; i < 4; i++)
            four[i] = gather_quad(corners[i], texel * 4);
    }
}

INLINE __global const float *lightmap_texels(const BakedData *baked,
                                             __global const GpuLightmap *map)
{
    return baked->texels + 4 * (size_t)map->start;
}

/* `shared` is a shared_texel_window, which need not fit. */
INLINE BakedLight lightmap_lookup_in(const BakedData *baked, __global const GpuLightmap *map,
                                     const TexelWindow *shared, TexCoord coord, real3 normal,
                                     int profile)
{
    const ireal column = to_ireal(coord.u), row = to_ireal(coord.v);
    const real across = coord.u - to_real(column), down = coord.v - to_real(row);
    const ureal texel = as_ureal(row) * map->width + as_ureal(column);
    real4 four[4];
    if (shared->fits)
        read_texel_window(shared, coord, four);
    else
        fetch_bilinear_texels(lightmap_texels(baked, map), map, coord, four);
    const real4 a = four[0], b = four[1], c = four[2], d = four[3];

    BakedLight result = {lerp3(lerp3(xyz(a), xyz(b), across), lerp3(xyz(c), xyz(d), across), down),
                         as_ureal(a.w), 0.0f};
    if (any_lane(((as_ureal(b.w) ^ result.shadowmask) | (as_ureal(c.w) ^ result.shadowmask) |
                  (as_ureal(d.w) ^ result.shadowmask)) != 0))
        result.shadowmask =
            blend_masks(as_ureal(a.w), as_ureal(b.w), as_ureal(c.w), as_ureal(d.w), across, down);

    ureal e, f, g, h;
    real4 color = {result.light.x, result.light.y, result.light.z, 1.0f};
    if (map->alpha_start != NO_LAYER) {
        gather_pair(baked->layers + map->alpha_start, texel, &e, &f);
        gather_pair(baked->layers + map->alpha_start + map->width, texel, &g, &h);
        color.w =
            lerp(lerp(as_real(e), as_real(f), across), lerp(as_real(g), as_real(h), across), down);
    }
    result.light = lightmap_decode(color, map->encoding, profile);
    if (map->direction_start != NO_LAYER) {
        gather_pair(baked->layers + map->direction_start, texel, &e, &f);
        gather_pair(baked->layers + map->direction_start + map->width, texel, &g, &h);
        const real4 direction = lerp4(lerp4(unpack_rgba8(e), unpack_rgba8(f), across),
                                      lerp4(unpack_rgba8(g), unpack_rgba8(h), across), down);
        result.light = max3(lightmap_directional(result.light, direction, normal), splat3(0.0f));
    }
    return result;
}

INLINE BakedLight lightmap_lookup(const BakedData *baked, __global const GpuLightmap *map,
                                  TexCoord coord, real3 normal, int profile)
{
    const TexelWindow none = {.fits = false};
    return lightmap_lookup_in(baked, map, &none, coord, normal, profile);
}

/* Of the masks past the first. */
INLINE ureal lightmap_mask(const BakedData *baked, __global const GpuLightmap *map, uint further,
                           TexCoord coord)
{
    if (map->more_mask_starts[further] == NO_LAYER)
        return 0xffffffffu;
    __global const uint *texels = baked->layers + map->more_mask_starts[further];
    const ireal column = to_ireal(coord.u), row = to_ireal(coord.v);
    const ureal texel = as_ureal(row) * map->width + as_ureal(column);
    ureal a, b, c, d;
    gather_pair(texels, texel, &a, &b);
    gather_pair(texels + map->width, texel, &c, &d);
    return blend_masks(a, b, c, d, coord.u - to_real(column), coord.v - to_real(row));
}

INLINE BakedLight probe_lookup(__global const GpuProbeLight *probe, real3 normal)
{
    real3 coefficients[SH_TERMS];
#pragma unroll
    for (int i = 0; i < SH_TERMS; i++)
        coefficients[i] = LOAD3(probe->sh[i]);
    __global const float *o = probe->occlusion;
    return (BakedLight){sh_irradiance(coefficients, normal),
                        pack_rgba8((real4){o[0], o[1], o[2], o[3]}), probe->sky_occlusion};
}

/* Trilinear. A patch seldom spans two cells, so it takes them one at a time. */
INLINE BakedLight probe_volume_lookup(const BakedData *baked, __global const GpuProbeVolume *volume,
                                      real3 position, real3 normal, mask pending)
{
    __global const GpuProbeLight *probes = baked->probes + volume->start;
    if (volume->size[0] == 1)
        return probe_lookup(probes, normal);
    /* Just short of the last sample, so that the cell has a far side. */
    const real3 last = {volume->size[0] - 1.001f, volume->size[1] - 1.001f,
                        volume->size[2] - 1.001f};
    const real3 coord =
        min3(max3(mul3(sub3(position, LOAD3(volume->origin)), LOAD3(volume->cells_per_unit)),
                  splat3(0.0f)),
             last);
    const real3 whole = {floor_real(coord.x), floor_real(coord.y), floor_real(coord.z)},
                t = sub3(coord, whole);
    const uint row = volume->size[0], slice = row * volume->size[1];
    const ureal cells = as_ureal(to_ireal(whole.x + whole.y * (float)row + whole.z * (float)slice));
    real3 light = splat3(0.0f);
    real4 occlusion = {0.0f, 0.0f, 0.0f, 0.0f};
    real sky_occlusion = 0.0f;
    while (any_lane(pending)) {
        const uint cell = first_where(cells, pending);
        for (int corner = 0; corner < 8; corner++) {
            __global const GpuProbeLight *probe =
                probes + cell + (corner & 1) + (corner >> 1 & 1) * row + (corner >> 2) * slice;
            const real share = (corner & 1 ? t.x : 1.0f - t.x) * (corner & 2 ? t.y : 1.0f - t.y) *
                               (corner & 4 ? t.z : 1.0f - t.z);
            const real weight = cells == cell ? share : 0.0f;
            __global const float *o = probe->occlusion;
            light = add_scaled3(light, probe_lookup(probe, normal).light, weight);
            occlusion = (real4){occlusion.x + o[0] * weight, occlusion.y + o[1] * weight,
                                occlusion.z + o[2] * weight, occlusion.w + o[3] * weight};
            sky_occlusion += probe->sky_occlusion * weight;
        }
        pending &= cells != cell;
    }
    return (BakedLight){light, pack_rgba8(occlusion), sky_occlusion};
}
