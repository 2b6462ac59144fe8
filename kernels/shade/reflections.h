/* What a surface reflects of its surroundings: reflection probes, and the sky beyond them. */
#pragma once

#include "shade/reflection_probes.h"
#include "shade/sky.h"

INLINE bool has_reflections(__global const GpuFrame *frame)
{
    return frame->reflections != REFLECTIONS_NONE && frame->brdf != BRDF_LAMBERT;
}

/* Where to find how much of the sky is hidden from a point. */
typedef struct {
    __global const GpuLightmap *map; /* null where probes light every lane */
    TexCoord coord;
    mask is_probe_lit;
    real of_probes;
} SkyOcclusion;

/* Each word of the layer holds the bytes of its own texel and of the three after it. */
INLINE real sky_visibility(const BakedData *baked, const SkyOcclusion *at)
{
    if (!at->map || at->map->sky_start == NO_LAYER)
        return 1.0f - at->of_probes;
    const ireal column = to_ireal(at->coord.u), row = to_ireal(at->coord.v);
    const real4 four = unpack_rgba8(gather_uint(baked->layers + at->map->sky_start,
                                                as_ureal(row) * at->map->width + as_ureal(column)));
    const real across = at->coord.u - to_real(column);
    const real mapped = lerp(lerp(four.x, four.y, across), lerp(four.z, four.w, across),
                             at->coord.v - to_real(row));
    return 1.0f - (at->is_probe_lit ? at->of_probes : mapped);
}

INLINE real3 mirror_direction(real3 normal, real3 to_eye)
{
    return sub3(scale3(normal, 2.0f * dot3(normal, to_eye)), to_eye);
}

/* Fills a patch's `rest` with the sky. */
INLINE void add_sky(const BakedData *baked, __global const GpuFrame *frame,
                    __global const float *sky_texels, const SkyOcclusion *occlusion, Reflectors *r,
                    uint i)
{
    const real3 sky = sky_radiance(&frame->sky, sky_texels, r->mirrored[i], r->roughness[i]),
                received = r->received[i];
    if (frame->reflections == REFLECTIONS_SKY) {
        r->specular[i] = sky;
        return;
    }
    const real3 in_the_open = sky_radiance(&frame->sky, sky_texels, r->normals[i], 1.0f);
    const real visibility = sky_visibility(baked, occlusion);
    if (frame->reflections == REFLECTIONS_OCCLUDED) {
        const real seen = sky_share(visibility, received, in_the_open);
        const real3 room = max3(add_scaled3(received, in_the_open, -seen), splat3(0.0f));
        r->specular[i] = add_scaled3(scale3(sky, seen), room, r->metallic[i]);
        return;
    }
    /* With probes, the visibility is 1 wherever a point is outdoors at all. Indoors, with no probe,
     * the baked light is all that is known. */
    const real outdoors = r->rest[i] * visibility, indoors = r->rest[i] - outdoors,
               open = luminance3(in_the_open);
    const real dimming = reflection_dimming(luminance3(received), open, r->roughness[i]);
    r->specular[i] =
        add_scaled3(add_scaled3(r->specular[i], sky, outdoors * dimming), received, indoors);
    r->expected[i] += outdoors * open + indoors * luminance3(received);
}

/* With probes, a rough metal also reflects the light that they do not account for, such as a baked
 * light's, which has no highlight. That would fog a mirror. */
INLINE void add_unexplained_light(__global const GpuFrame *frame, Reflectors *r)
{
    FOR_PATCHES (i, frame->reflections >= REFLECTIONS_PROBES ? r->patches : 0) {
        const real received = max_real(luminance3(r->received[i]), 1e-30f);
        const real share = saturate(1.0f - r->expected[i] * reciprocal(received));
        r->specular[i] =
            add_scaled3(r->specular[i], r->received[i], share * r->metallic[i] * r->roughness[i]);
    }
}

INLINE void set_reflector(Reflectors *r, uint i, mask lanes, real3 normal, real3 to_eye,
                          Reflectance reflectance, real3 received)
{
    r->normals[i] = normal;
    r->mirrored[i] = mirror_direction(normal, to_eye);
    r->roughness[i] = 1.0f - reflectance.smoothness;
    r->metallic[i] = metallic_share(reflectance);
    r->received[i] = received;
    r->rest[i] = lanes ? (real)1.0f : 0.0f;
    r->specular[i] = splat3(0.0f);
    r->expected[i] = 0.0f;
}
