/* Prefilters a sky image with the GGX lobe, for one level of roughness. */
#include "common/maths.h"

/* `source` holds, per coarse texel, its direction and solid angle, then its radiance. `targets` is
 * x, y and z of each output's direction, `stride` apart. As in Unity, the eye is taken to lie along
 * the normal, so that the GGX lobe depends on one angle. */
__kernel void blur_sky(__global const float4 *restrict source, uint source_count,
                       __global const float *restrict targets, uint stride, float roughness,
                       __global float4 *restrict texels, uint start)
{
    const uint first = get_global_id(0) * LANES;
    if (first >= stride)
        return;
    __global const real *lanes = (__global const real *)(targets + first);
    const real3 normal = {lanes[0], lanes[stride / LANES], lanes[2 * stride / LANES]};
    const float alpha_squared = roughness * roughness * roughness * roughness;
    real3 sum = splat3(0.0f);
    real total = 0.0f;
    for (uint i = 0; i < source_count; i++) {
        const float4 direction = source[2 * i], radiance = source[2 * i + 1];
        const real nl = dot3(normal, SPREAD3(direction)), nh_squared = 0.5f + 0.5f * nl;
        const real weight =
            max_real(nl, 0.0f) * direction.w / square(nh_squared * (alpha_squared - 1.0f) + 1.0f);
        sum = add_scaled3(sum, SPREAD3(radiance), weight);
        total += weight;
    }
    const RealLanes red = {sum.x / total}, green = {sum.y / total}, blue = {sum.z / total};
    for (int i = 0; i < LANES; i++)
        texels[start + first + i] = (float4)(red.lane[i], green.lane[i], blue.lane[i], 0.0f);
}
