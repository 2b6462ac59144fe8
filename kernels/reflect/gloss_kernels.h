/* The gloss bounce. A bake treats every surface as matte, so smooth ones bounce too little. What
 * they miss is measured for each room, and spread evenly over it. */
#pragma once

#include "reflect/capture_kernels.h"
#include "shade/traced.h"

enum { GLOSS_SAMPLES = 8 };

/* The light that a surface reflects and the bake lacks, and in w its whole albedo. */
INLINE float4 missed_light(const LitScene *scene, const Cone *cone, Hit hit)
{
    HitPoint at;
    find_hit_point(scene, id_of_hit(scene, hit), cone, &at);
    const HitMaterial m = hit_material(scene, &at, cone->direction);
    const Reflectance r = m.reflectance;
    const float share = at.material->unlit || !(largest3(r.specular) > 0.0f)
                            ? 0.0f
                            : traced_share(at.material, r) * m.coverage;
    /* Schlick's Fresnel term averages F0 + (1 - F0) / 21. What it adds to F0, the diffuse loses. */
    const float3 baked = from_real3(bake_albedo(r)),
                 head_on = from_real3(add3(r.diffuse, r.specular));
    const float3 missed = (head_on + (1.0f - head_on) / 21.0f - baked) * share;
    if (share == 0.0f)
        return (float4)((float3)0.0f, mean3f(baked));
    HitLight light = hit_light(scene, &at);
    const Reflectance white = {splat3(1.0f), splat3(0.0f), 1.0f, 0.5f};
    const float3 direct = live_light_at_hit(scene, &at, white, at.normal, false, &light);
    return (float4)(missed * (direct + from_real3(light.baked.light) + light.realtime),
                    mean3f(baked + missed));
}

/* The mean of `image` is that of missed_light over the room, whose size is `position.w`. Rays start
 * all over it, so that what is near the probe counts for no more than its area. */
__kernel void measure_gloss(LIT_SCENE_PARAMETERS, float4 position, uint side,
                            __global float4 *restrict image)
{
    const uint i = get_global_id(0);
    if (i >= side * side)
        return;
    const LitScene scene = LIT_SCENE_FROM_PARAMETERS;
    const float3 outwards = texel_direction(i % side, i / side, side);
    const float room =
        trace_closest(&scene.trace, (Ray){position.xyz, outwards, position.w}).distance;
    float4 sum = 0.0f;
#pragma nounroll
    for (uint k = 0; k < GLOSS_SAMPLES; k++) {
        const Cone cone = {position.xyz + outwards * (0.8f * room),
                           sphere_direction(sobol_point(shuffled(i, 1) * GLOSS_SAMPLES + k, 1)),
                           0.0f, 0.1f};
        const Hit hit = trace_closest(&scene.trace, (Ray){cone.origin, cone.direction, FAR});
        sum += is_miss(hit) ? (float4)0.0f : missed_light(&scene, &cone, hit);
    }
    image[i] = sum / (float)GLOSS_SAMPLES;
}
