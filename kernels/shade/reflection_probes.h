/* Looks up and blends reflection probes. */
#pragma once

#include "common/octahedral.h"
#include "lighting/reflection.h"
#include "shade/baked_light.h"

/* The points of a run that reflect their surroundings. */
typedef struct {
    PatchSet patches;
    const Point *points; /* needed only where there are probes */
    real3 normals[RUN_PATCHES];
    real3 mirrored[RUN_PATCHES]; /* the directions in which a mirror would look */
    real roughness[RUN_PATCHES]; /* perceptual */
    real metallic[RUN_PATCHES];
    real3 received[RUN_PATCHES]; /* baked light and realtime GI */
    real rest[RUN_PATCHES]; /* the weight still to be filled: at first 1, or 0 in unused lanes */
    const real *traced;     /* null, or the share of each that is traced; at 1 no image is read */
    real3 bounce[RUN_PATCHES];   /* from find_gloss_bounce: to add to the baked light */
    real3 specular[RUN_PATCHES]; /* the result: brdf_indirect's, before material occlusion */
    real expected[RUN_PATCHES];  /* the luminance of the irradiance that goes with it */
} Reflectors;

INLINE real3 into_box(__global const GpuReflectionProbe *probe, real3 v)
{
    return (real3){v.x * probe->cos_yaw - v.z * probe->sin_yaw, v.y,
                   v.x * probe->sin_yaw + v.z * probe->cos_yaw};
}

INLINE real3 out_of_box(__global const GpuReflectionProbe *probe, real3 v)
{
    return (real3){v.x * probe->cos_yaw + v.z * probe->sin_yaw, v.y,
                   v.z * probe->cos_yaw - v.x * probe->sin_yaw};
}

INLINE real blends_outside(__global const GpuReflectionProbe *probe, int axis, real x)
{
    return max_real((-x - probe->half_size[axis]) * probe->per_blend[axis][0],
                    (x - probe->half_size[axis]) * probe->per_blend[axis][1]);
}

/* 1 in the box, and falling to 0 over the blend distance outside it, as in Unity's deferred path.
 */
INLINE real probe_weight(__global const GpuReflectionProbe *probe, real3 position, real3 normal)
{
    const real3 p = into_box(
        probe, sub3(add_scaled3(position, normal, probe->normal_offset), LOAD3(probe->centre)));
    return saturate(
        1.0f - max_real(blends_outside(probe, 0, p.x),
                        max_real(blends_outside(probe, 1, p.y), blends_outside(probe, 2, p.z))));
}

INLINE real distance_to_face(float half_size, real start, real step)
{
    return (half_size - with_sign_of(start, step)) * reciprocal(max_real(abs_real(step), 1e-9f));
}

/* Along a ray from inside the box, in its frame. */
INLINE real box_exit(__global const GpuReflectionProbe *probe, real3 p, real3 d)
{
    return min_real(distance_to_face(probe->half_size[0], p.x, d.x),
                    min_real(distance_to_face(probe->half_size[1], p.y, d.y),
                             distance_to_face(probe->half_size[2], p.z, d.z)));
}

/* From the capture to where the ray leaves the box, which grows to hold the ray's start. `exit` is
 * how far the ray goes. */
INLINE real3 box_projected(__global const GpuReflectionProbe *probe, real3 position,
                           real3 direction, real *exit)
{
    const real3 size = LOAD3(probe->half_size), d = into_box(probe, direction);
    const real3 p = min3(
        max3(into_box(probe, sub3(position, LOAD3(probe->centre))), scale3(size, -1.0f)), size);
    *exit = box_exit(probe, p, d);
    return out_of_box(probe, sub3(add_scaled3(p, d, *exit), LOAD3(probe->position)));
}

INLINE ureal level_start(__global const GpuReflectionProbe *probe, ureal level)
{
    ureal start = probe->level_start[0];
#pragma unroll
    for (uint l = 1; l < PROBE_LEVELS - 1; l++)
        start = level == l ? (ureal)probe->level_start[l] : start;
    return start;
}

/* The image's two levels nearest to `level`, each bilinear, times `weight`. */
INLINE real3 probe_image(__global const uint *texels, __global const GpuReflectionProbe *probe,
                         real3 direction, real level, real weight)
{
    const Octahedral at = octahedral_of(direction);
    real3 sum = splat3(0.0f);
    const ureal finer = as_ureal(to_ireal(level));
    real share = weight * (1.0f - (level - to_real(as_ireal(finer))));
    /* Each level follows the one before. */
    ureal start = level_start(probe, finer), shrunk = (ureal)probe->side >> finer;
#pragma nounroll
    for (int k = 0; k < 2 && (k == 0 || any_lane(share > 0.0f)); k++) {
        const ureal side = shrunk > LEAST_PROBE_SIDE ? shrunk : (ureal)LEAST_PROBE_SIDE;
        const real middle = 0.5f * to_real(as_ireal(side));
        const real x = at.u * middle + (middle + 0.5f), y = at.v * middle + (middle + 0.5f);
        const ireal column = to_ireal(x), row = to_ireal(y);
        const real across = x - to_real(column), below = share * (y - to_real(row));
        const ureal first = start + as_ureal(row) * (side + 2) + as_ureal(column);
        ureal a, b, c, d;
        gather_pair(texels, first, &a, &b);
        gather_pair(texels, first + side + 2, &c, &d);
        sum = add_rgbe(sum, a, (share - below) * (1.0f - across));
        sum = add_rgbe(sum, b, (share - below) * across);
        sum = add_rgbe(sum, c, below * (1.0f - across));
        sum = add_rgbe(sum, d, below * across);
        start += (side + 2) * (side + 2);
        shrunk >>= 1;
        share = weight - share;
    }
    return sum;
}

/* The image under a wide GGX lobe, from its harmonics. These are stored for the cosine lobe, which
 * is GGX at a roughness of 1. The factors on bands 1 and 2 are a fit from there down to 0.4. */
INLINE real3 probe_harmonics(__global const GpuReflectionProbe *probe, real3 direction,
                             real roughness)
{
    const real sharpness = 1.0f - roughness;
    const real first = 1.0f + sharpness * (0.36f + 0.46f * sharpness),
               second = 1.0f + sharpness * (1.5f + 3.5f * sharpness);
    real basis[SH_TERMS];
    sh_basis(direction, basis);
    real3 sum = LOAD3(probe->sh[0]);
#pragma unroll
    for (int i = 1; i < SH_TERMS; i++)
        sum = add_scaled3(sum, LOAD3(probe->sh[i]), basis[i] * (i < 4 ? first : second));
    return max3(sum, splat3(0.0f));
}

/* Ringing opposite a bright patch must not pass for darkness. */
INLINE real probe_luminance(__global const GpuReflectionProbe *probe, real3 normal)
{
    real basis[SH_TERMS];
    sh_basis(normal, basis);
    real sum = probe->luminance_sh[0];
#pragma unroll
    for (int i = 1; i < SH_TERMS; i++)
        sum += probe->luminance_sh[i] * basis[i];
    return max_real(sum, 0.1f * probe->luminance_sh[0]);
}

/* The images take many times as long to read as the harmonics. Those serve from a roughness of 0.5
 * on for a non-metal, whose reflection is faint, and from 0.875 for a metal. */
INLINE real image_share(const Reflectors *r, uint i)
{
    return saturate((0.5f + 0.375f * r->metallic[i] - r->roughness[i]) * LEVELS_PER_ROUGHNESS);
}

/* A rough lobe leans from the mirror direction towards the normal (Lagarde and de Rousiers). */
INLINE real3 lobe_axis(const Reflectors *r, uint i)
{
    const real alpha = square(r->roughness[i]);
    return normalize3(lerp3(r->mirrored[i], r->normals[i], alpha));
}

/* Lets one probe fill its share of what those before it have left. */
INLINE void add_probe(__global const uint *texels, __global const GpuReflectionProbe *probe,
                      Reflectors *r, PatchSet *unfilled)
{
    real weights[RUN_PATCHES];
    PatchSet reached = 0, smooth = 0, left = 0;
    FOR_PATCHES (i, *unfilled) {
        weights[i] = r->rest[i] * probe_weight(probe, r->points[i].position, r->normals[i]);
        r->rest[i] -= weights[i];
        reached |= patch_if_any(i, weights[i] > 0.0f);
        left |= patch_if_any(i, r->rest[i] > 0.0f);
    }
    *unfilled = left;
    const bool has_fill = probe->fill[0] + probe->fill[1] + probe->fill[2] > 0.0f;
    FOR_PATCHES (i, reached) {
        const real irradiance = probe_luminance(probe, r->normals[i]);
        const real received = luminance3(r->received[i]);
        const real brightening = reflection_brightening(received, irradiance, r->roughness[i]);
        r->expected[i] += weights[i] * irradiance * brightening;
        if (has_fill)
            r->specular[i] =
                add_scaled3(r->specular[i], LOAD3(probe->fill),
                            weights[i] * reflection_dimming(received, irradiance, r->roughness[i]));
        if (r->traced)
            weights[i] = r->traced[i] < 1.0f ? weights[i] : 0.0f;
        weights[i] *= brightening * reflection_dimming(received, irradiance * probe->baked_share,
                                                       r->roughness[i]);
        const real share = image_share(r, i);
        r->specular[i] =
            add_product3(r->specular[i], probe_harmonics(probe, lobe_axis(r, i), r->roughness[i]),
                         scale3(LOAD3(probe->tint), weights[i] * (1.0f - share)));
        weights[i] *= share;
        smooth |= patch_if_any(i, weights[i] > 0.0f);
    }
    FOR_PATCHES (i, smooth) {
        real3 direction = lobe_axis(r, i);
        real roughness = r->roughness[i];
        if (probe->box_projection) {
            real exit;
            const real3 to_box = box_projected(probe, r->points[i].position, direction, &exit);
            const real per_length = rsqrt_real(max_real(dot3(to_box, to_box), 1e-30f));
            /* A lobe has less way to spread before a near wall (Lagarde and de Rousiers, "Moving
             * Frostbite to PBR"). A wide one has no one point on the box, and is not projected. */
            const real wide = saturate(2.0f * roughness - 0.75f);
            roughness *= lerp(sqrt(clamp_real(exit * per_length, roughness, 1.0f)), 1.0f, wide);
            direction = lerp3(scale3(to_box, per_length), direction, wide);
        }
        const real level =
            clamp_real(roughness * LEVELS_PER_ROUGHNESS, 0.0f, PROBE_LEVELS - 1.001f);
        r->specular[i] =
            add_product3(r->specular[i], probe_image(texels, probe, direction, level, weights[i]),
                         LOAD3(probe->tint));
    }
}

typedef struct {
    float3 low, high;
} PointBounds;

INLINE PointBounds bounds_of_points(const Point *points, PatchSet patches, const mask *lanes)
{
    real3 low = splat3(FLT_MAX), high = splat3(-FLT_MAX);
    FOR_PATCHES (i, patches) {
        low = choose3(lanes[i], min3(points[i].position, low), low);
        high = choose3(lanes[i], max3(points[i].position, high), high);
    }
    return (PointBounds){(float3)(min_lane(low.x), min_lane(low.y), min_lane(low.z)),
                         (float3)(max_lane(high.x), max_lane(high.y), max_lane(high.z))};
}

INLINE bool probe_may_reach(__global const GpuReflectionProbe *probe, PointBounds b)
{
    return (b.low.x <= probe->bounds[1][0]) & (b.low.y <= probe->bounds[1][1]) &
           (b.low.z <= probe->bounds[1][2]) & (b.high.x >= probe->bounds[0][0]) &
           (b.high.y >= probe->bounds[0][1]) & (b.high.z >= probe->bounds[0][2]);
}

/* Returns the patches that the probes leave unfilled. */
INLINE PatchSet add_probes(const BakedData *baked, PointBounds bounds, Reflectors *r)
{
    PatchSet unfilled = r->patches;
    for (uint k = 0; unfilled && k < baked->reflection_probe_count; k++)
        if (probe_may_reach(baked->reflection_probes + k, bounds))
            add_probe(baked->reflection_texels, baked->reflection_probes + k, r, &unfilled);
    return unfilled;
}

/* Sets `bounce`. A room's share fades out over the box's own shortest side, since a step would show
 * on a matte wall. It scales the baked light, so it keeps that light's hue and its dark places. */
INLINE void find_gloss_bounce(const BakedData *baked, Reflectors *r)
{
    real shares[RUN_PATCHES], totals[RUN_PATCHES];
    FOR_PATCHES (i, r->patches)
        shares[i] = totals[i] = 0.0f;
    for (uint k = 0; k < baked->reflection_probe_count; k++) {
        __global const GpuReflectionProbe *probe = baked->reflection_probes + k;
        const float per_reach =
            0.5f / fmin(probe->half_size[0], fmin(probe->half_size[1], probe->half_size[2]));
        /* Under a step of 8-bit colour, it would not show. */
        FOR_PATCHES (i, probe->gloss_share > 1.0f / 255.0f ? r->patches : 0) {
            const real3 p = into_box(probe, sub3(r->points[i].position, LOAD3(probe->centre)));
            const real outside = largest3(sub3((real3){abs_real(p.x), abs_real(p.y), abs_real(p.z)},
                                               LOAD3(probe->half_size)));
            const real t = saturate(1.0f - outside * per_reach), weight = t * t * (3.0f - 2.0f * t);
            shares[i] +=
                weight * min_real(probe->gloss_bounce *
                                      reciprocal(max_real(luminance3(r->received[i]), 1e-30f)),
                                  probe->gloss_share);
            totals[i] += weight;
        }
    }
    FOR_PATCHES (i, r->patches)
        r->bounce[i] = scale3(r->received[i], shares[i] * reciprocal(max_real(totals[i], 1.0f)));
}
