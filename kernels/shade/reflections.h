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

INLINE Surroundings surroundings_of(const BakedData *baked, __global const GpuFrame *frame,
                                    __global const float *sky_texels, const ProbeSubset *near,
                                    const Reflector *r, const SkyOcclusion *occlusion)
{
    real rest, expected;
    const Surroundings probes = blend_probes(baked, near, r, &rest, &expected);
    real3 sum = probes.specular;
    const real received = luminance3(r->received);
    if (any_lane(rest > 0.0f)) {
        const real3 sky = sky_radiance(&frame->sky, sky_texels, r->mirrored, r->roughness);
        if (frame->reflections == REFLECTIONS_SKY)
            return (Surroundings){sky, probes.diffuse};
        const real3 in_the_open = sky_radiance(&frame->sky, sky_texels, r->normal, 1.0f);
        const real visibility = sky_visibility(baked, occlusion);
        if (frame->reflections == REFLECTIONS_OCCLUDED) {
            const real seen = sky_share(visibility, r->received, in_the_open);
            const real3 room = max3(add_scaled3(r->received, in_the_open, -seen), splat3(0.0f));
            return (Surroundings){add_scaled3(scale3(sky, seen), room, r->metallic),
                                  probes.diffuse};
        }
        /* With probes, the visibility is 1 wherever a point is outdoors at all. Indoors, with no
         * probe, the baked light is all that is known. */
        const real outdoors = rest * visibility, open = luminance3(in_the_open);
        sum = add_scaled3(sum, sky, outdoors * reflection_dimming(received, open, r->roughness));
        sum = add_scaled3(sum, r->received, rest - outdoors);
        expected += outdoors * open + (rest - outdoors) * received;
    }
    /* Such as a baked light's, which has no highlight. It would fog a mirror. */
    const real unexplained = r->metallic * r->roughness * (received - expected);
    if (any_lane(unexplained > 0.0f))
        sum = add_scaled3(sum, r->received, unexplained > 0.0f ? unexplained / received : 0.0f);
    return (Surroundings){sum, probes.diffuse};
}
