#include "scene/light.h"

void light_frame(const Light *light, Vec3 *right, Vec3 *up)
{
    const Vec3 across = vec3_cross(light->direction, vec3_normalize(light->up));
    *right =
        vec3_length(across) > 1e-4f ? vec3_normalize(across) : vec3_perpendicular(light->direction);
    *up = vec3_cross(*right, light->direction);
}

/* Krystek's rational fit to the Planckian locus, in CIE 1960 (u, v). It calls nothing in libm, so
 * a bake's key is the same on every machine. */
Vec3 light_tint(const Light *light)
{
    const double t = light->temperature;
    if (t == 0)
        return vec3_splat(1.0f);
    const double u = (0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t * t) /
                     (1 + 8.42420235e-4 * t + 7.08145163e-7 * t * t);
    const double v = (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t * t) /
                     (1 - 2.89741816e-5 * t + 1.61456053e-7 * t * t);
    const Vec3 xyz = {(float)(1.5 * u / v), 1.0f, (float)((4 - u - 10 * v) / (2 * v))};
    const Vec3 rgb = vec3_max((Vec3){vec3_dot(xyz, (Vec3){3.2404542f, -1.5371385f, -0.4985314f}),
                                     vec3_dot(xyz, (Vec3){-0.9692660f, 1.8760108f, 0.0415560f}),
                                     vec3_dot(xyz, (Vec3){0.0556434f, -0.2040259f, 1.0572252f})},
                              vec3_splat(0.0f));
    const float largest = vec3_largest(rgb);
    return (Vec3){rgb.x / largest, rgb.y / largest, rgb.z / largest};
}
