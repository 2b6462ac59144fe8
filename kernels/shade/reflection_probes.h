/* Looks up and blends reflection probes. */
#pragma once

#include "common/octahedral.h"
#include "lighting/reflection.h"
#include "shade/baked_light.h"

/* A bit for each probe. */
typedef struct {
    uint words[MOST_REFLECTION_PROBES / 32];
} ProbeSubset;

INLINE void find_probes_within(const BakedData *baked, float3 low, float3 high, ProbeSubset *found)
{
    for (uint i = 0; i < baked->reflection_probe_count; i++) {
        __global const float(*b)[3] = baked->reflection_probes[i].bounds;
        const bool overlaps = (low.x <= b[1][0]) & (low.y <= b[1][1]) & (low.z <= b[1][2]) &
                              (high.x >= b[0][0]) & (high.y >= b[0][1]) & (high.z >= b[0][2]);
        found->words[i / 32] = (i % 32 ? found->words[i / 32] : 0) | (uint)overlaps << i % 32;
    }
}

/* A point that reflects its surroundings. */
typedef struct {
    real3 position, normal;
    real3 mirrored; /* the direction in which a mirror would look */
    real roughness; /* perceptual */
    real metallic;
    real3 received; /* the baked and realtime GI there */
    mask pixels;    /* the lanes that count */
    mask is_traced; /* those whose reflection comes from a ray, so that the images are not read */
} Reflector;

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

/* From the capture to where the ray leaves the box, which grows to hold the ray's start. */
INLINE real3 box_projected(__global const GpuReflectionProbe *probe, real3 position,
                           real3 direction)
{
    const real3 size = LOAD3(probe->half_size), d = into_box(probe, direction);
    const real3 p = min3(
        max3(into_box(probe, sub3(position, LOAD3(probe->centre))), scale3(size, -1.0f)), size);
    const real exit = min_real(distance_to_face(probe->half_size[0], p.x, d.x),
                               min_real(distance_to_face(probe->half_size[1], p.y, d.y),
                                        distance_to_face(probe->half_size[2], p.z, d.z)));
    return out_of_box(probe, sub3(add_scaled3(p, d, exit), LOAD3(probe->position)));
}

/* Adds the image's two levels nearest to `level`, each bilinear. */
INLINE real3 add_probe_image(real3 sum, __global const uint *texels,
                             __global const GpuReflectionProbe *probe, real3 direction, real level,
                             real weight)
{
    const Octahedral at = octahedral_of(direction);
    const mask counts = weight > 0.0f;
    const float last = max_lane(counts ? level : 0.0f);
#pragma nounroll
    for (uint l = (int)min_lane(counts ? level : (real)PROBE_LEVELS); l < last + 1.0f; l++) {
        const uint side = PROBE_LEVEL_SIDE(probe->side, l);
        const float middle = 0.5f * side;
        const real x = at.u * middle + (middle + 0.5f), y = at.v * middle + (middle + 0.5f);
        const ireal column = to_ireal(x), row = to_ireal(y);
        const real share = weight * max_real(1.0f - abs_real(level - (float)l), 0.0f);
        const real across = x - to_real(column), below = share * (y - to_real(row));
        __global const uint *image = texels + probe->level_start[l];
        ureal a, b, c, d;
        gather_pair(image, as_ureal(row) * (side + 2) + as_ureal(column), &a, &b);
        gather_pair(image + side + 2, as_ureal(row) * (side + 2) + as_ureal(column), &c, &d);
        sum = add_rgbe(sum, a, (share - below) * (1.0f - across));
        sum = add_rgbe(sum, b, (share - below) * across);
        sum = add_rgbe(sum, c, below * (1.0f - across));
        sum = add_rgbe(sum, d, below * across);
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
INLINE real probe_luminance(__global const GpuReflectionProbe *probe, const real basis[SH_TERMS])
{
    real sum = probe->luminance_sh[0];
#pragma unroll
    for (int i = 1; i < SH_TERMS; i++)
        sum += probe->luminance_sh[i] * basis[i];
    return max_real(sum, 0.1f * probe->luminance_sh[0]);
}

/* The images take many times as long to read as the harmonics. Those serve from a roughness of 0.5
 * on for a non-metal, whose reflection is faint, and from 0.875 for a metal. */
INLINE real image_share(const Reflector *r)
{
    return r->is_traced
               ? 0.0f
               : saturate((0.5f + 0.375f * r->metallic - r->roughness) * LEVELS_PER_ROUGHNESS);
}

typedef struct {
    real3 specular; /* the specular light of brdf_indirect, before material occlusion */
    real3 diffuse;  /* to add to the baked light: with traced reflections, the gloss bounce */
} Surroundings;

/* The sum of the probes, each over those after it. `rest` is the weight that they leave, and
 * `expected` the luminance of the irradiance that they would give. */
INLINE Surroundings blend_probes(const BakedData *baked, const ProbeSubset *near,
                                 const Reflector *r, real *rest, real *expected)
{
    Surroundings sum = {splat3(0.0f), splat3(0.0f)};
    *rest = r->pixels ? (real)1.0f : 0.0f;
    *expected = 0.0f;
    for (uint word = 0; word * 32 < baked->reflection_probe_count; word++)
        for (uint bits = near->words[word]; bits; bits &= bits - 1) {
            __global const GpuReflectionProbe *probe =
                baked->reflection_probes + word * 32 + lowest_bit(bits);
            const real weight = *rest * probe_weight(probe, r->position, r->normal);
            if (!any_lane(weight > 0.0f))
                continue;
            real basis[SH_TERMS];
            sh_basis(r->normal, basis);
            const real irradiance = probe_luminance(probe, basis);
            const real dimmed =
                weight * reflection_dimming(luminance3(r->received),
                                            irradiance * probe->baked_share, r->roughness);
            const real sharp = image_share(r);
            real3 color = splat3(0.0f);
            if (any_lane(sharp < 1.0f))
                color = scale3(probe_harmonics(probe, r->mirrored, r->roughness), 1.0f - sharp);
            if (any_lane(sharp * weight > 0.0f)) {
                real3 direction = r->mirrored;
                /* A wide lobe has no one point on the box. */
                if (probe->box_projection)
                    direction = lerp3(normalize3(box_projected(probe, r->position, direction)),
                                      direction, saturate(2.0f * r->roughness - 0.75f));
                color = add_probe_image(
                    color, baked->reflection_texels, probe, direction,
                    clamp_real(r->roughness * LEVELS_PER_ROUGHNESS, 0.0f, PROBE_LEVELS - 1),
                    weight > 0.0f ? sharp : 0.0f);
            }
            sum.specular = add_product3(sum.specular, color, scale3(LOAD3(probe->tint), dimmed));
            if (baked->traced_layout.width)
                sum.diffuse =
                    add_scaled3(sum.diffuse, LOAD3(probe->gloss_bounce),
                                weight * reflection_dimming(luminance3(r->received),
                                                            irradiance * probe->baked_share, 1.0f));
            *expected += weight * irradiance;
            *rest -= weight;
            if (!any_lane(*rest > 0.0f))
                return sum;
        }
    return sum;
}
