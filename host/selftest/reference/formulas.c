#include "selftest/reference/formulas.h"

#include <math.h>

static double sat(double x) { return fmin(fmax(x, 0), 1); }
static double mix(double a, double b, double t) { return a + t * (b - a); }

double formula_dot(Triple a, Triple b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

double formula_distance(Triple a, Triple b)
{
    return sqrt(pow(a.x - b.x, 2) + pow(a.y - b.y, 2) + pow(a.z - b.z, 2));
}

double formula_fade_distance(Triple position, double view_depth, Triple centre, double spherical)
{
    return mix(view_depth, formula_distance(position, centre), spherical);
}

double formula_fade(double distance, double scale, double bias)
{
    return sat(scale * distance + bias);
}

void formula_urp_fade_ramp(double shadow_distance, double border, double *scale, double *bias)
{
    const double far = pow(shadow_distance, 2), near = pow(1 - border, 2) * far;
    const bool has_border = border >= 0.0001f;
    *scale = has_border ? 1 / (far - near) : 1000;
    *bias = has_border ? -near / (far - near) : -1000 * far;
}

double formula_channel(const float *mask, int channel, Profile profile)
{
    if (channel == NO_CHANNEL)
        return 1;
    return profile == PROFILE_URP ? mask[channel] : sat(mask[channel]);
}

double formula_mix(MixedMode mode, Profile profile, double realtime, double baked, double fade)
{
    const double added = sat(realtime + fade), blended = mix(realtime, 1, fade);
    const double handed_over = mix(realtime, baked, fade);
    const double least_added = fmin(added, baked), least_blended = fmin(blended, baked);
    /* A row for each profile; a column for each mode, in the order of MixedMode. */
    const double table[][4] = {
        [PROFILE_TUTORIAL] = {added, least_added, least_added, added},
        [PROFILE_BUILTIN56] = {added, least_added, handed_over, added},
        [PROFILE_BUILTIN2018] = {blended, least_added, handed_over, least_added},
        [PROFILE_URP] = {blended, least_blended, handed_over, least_blended},
    };
    return table[profile][mode];
}

double formula_mix_without_map(MixedMode mode, Profile profile, double baked, bool lightmapped)
{
    const bool dropped[] = {[PROFILE_TUTORIAL] = true,
                            [PROFILE_BUILTIN56] = true,
                            [PROFILE_BUILTIN2018] = lightmapped,
                            [PROFILE_URP] = false};
    return mode == MODE_SUBTRACTIVE && dropped[profile] ? 0 : baked;
}

double formula_subtractive(double lightmap, double light, double visibility, double shadow_color,
                           double strength)
{
    const double floored = fmax(lightmap - light * (1 - visibility), shadow_color);
    return fmin(lightmap, mix(lightmap, floored, strength));
}

double formula_falloff(FalloffCurve curve, double distance, double range)
{
    const double q = pow(distance / range, 2);
    if (curve == CURVE_BUILTIN)
        return sat((1 - q) / 0.36) / (1 + 25 * q);
    if (curve == CURVE_URP)
        return pow(sat(1 - q * q), 2) / fmax(distance * distance, pow(2, -14));
    return sat(1 - q * q) / (distance * distance);
}

double formula_cone(double cos_angle, double outer_angle, double inner_angle)
{
    const double outer = cos(outer_angle / 2 * M_PI / 180),
                 inner = cos(inner_angle / 2 * M_PI / 180);
    return pow(sat((cos_angle - outer) / fmax(0.001, inner - outer)), 2);
}

SurfaceChannel formula_metallic(double albedo, double metallic, double smoothness)
{
    const double t = 0.96 * (1 - metallic);
    return (SurfaceChannel){albedo * t, mix(0.04, albedo, metallic), t, smoothness, true};
}

SurfaceChannel formula_specular(double albedo, double specular, double largest_specular,
                                double smoothness, Profile profile)
{
    const double t = 1 - largest_specular;
    return (SurfaceChannel){albedo * (profile == PROFILE_URP ? 1 - specular : t), specular, t,
                            smoothness, largest_specular > 0};
}

double formula_bake_albedo(SurfaceChannel surface)
{
    return surface.diffuse + 0.5 * surface.specular * pow(1 - surface.smoothness, 2);
}

/* The sum of the two directions over its length, or over the root of `least_square`. */
static Triple half_vector(IncidentChannel light, double least_square)
{
    const Triple l = light.to_light, v = light.to_eye, sum = {l.x + v.x, l.y + v.y, l.z + v.z};
    const double length = sqrt(fmax(least_square, formula_dot(sum, sum)));
    return length > 0 ? (Triple){sum.x / length, sum.y / length, sum.z / length} : sum;
}

static double reflection(SurfaceChannel s, double alpha, double fresnel)
{
    const double grazing = sat(s.smoothness + 1 - s.one_minus_reflectivity);
    return mix(s.specular, grazing, fresnel) / (1 + alpha * alpha);
}

static double standard_brdf(SurfaceChannel s, IncidentChannel light, double least_alpha)
{
    const double p = 1 - s.smoothness, alpha = fmax(p * p, least_alpha);
    const Triple n = light.normal, h = half_vector(light, 0.001);
    const double nl = sat(formula_dot(n, light.to_light)), nv = fabs(formula_dot(n, light.to_eye));
    const double nh = sat(formula_dot(n, h)), lh = sat(formula_dot(light.to_light, h));
    const double e = 2 * p * lh * lh - 0.5;
    const double disney = (1 + e * pow(1 - nl, 5)) * (1 + e * pow(1 - nv, 5));
    const double visibility =
        0.5 / (nl * (nv * (1 - alpha) + alpha) + nv * (nl * (1 - alpha) + alpha) + 1e-5);
    const double ggx = alpha * alpha / (pow(nh * nh * (alpha * alpha - 1) + 1, 2) + 1e-7);
    const double lobe = s.has_specular ? visibility * ggx * nl : 0;
    return s.diffuse * (light.indirect_diffuse + light.direct * disney * nl) +
           light.direct * lobe * (s.specular + (1 - s.specular) * pow(1 - lh, 5)) +
           light.indirect_specular * reflection(s, alpha, pow(1 - nv, 5));
}

static double lit_brdf(SurfaceChannel s, IncidentChannel light)
{
    const double alpha = fmax(pow(1 - s.smoothness, 2), pow(2, -7));
    const Triple n = light.normal, h = half_vector(light, 0);
    const double nl = sat(formula_dot(n, light.to_light)), nv = sat(formula_dot(n, light.to_eye));
    const double nh = sat(formula_dot(n, h)), lh = sat(formula_dot(light.to_light, h));
    const double lobe =
        alpha * alpha /
        (pow(nh * nh * (alpha * alpha - 1) + 1.00001, 2) * fmax(0.1, lh * lh) * (4 * alpha + 2));
    return light.direct * nl * (s.diffuse + s.specular * lobe) +
           s.diffuse * light.indirect_diffuse +
           light.indirect_specular * reflection(s, alpha, pow(1 - nv, 4));
}

double formula_brdf(Profile profile, SurfaceChannel surface, IncidentChannel light)
{
    if (profile == PROFILE_URP)
        return lit_brdf(surface, light);
    return standard_brdf(surface, light, profile == PROFILE_BUILTIN2018 ? 0.002 : 0);
}

double formula_lightmap(LightmapEncoding encoding, Profile profile, double value, double alpha)
{
    if (encoding == LIGHTMAP_RGBM)
        return value * pow(5 * alpha, 2.2);
    if (encoding == LIGHTMAP_DLDR)
        return value * (profile == PROFILE_URP ? 4.59 : 4.59482);
    return value;
}

double formula_directional(double value, Triple direction, double direction_w, Triple normal)
{
    const Triple centred = {direction.x - 0.5, direction.y - 0.5, direction.z - 0.5};
    return value * (formula_dot(normal, centred) + 0.5) / fmax(1e-4, direction_w);
}

double formula_harmonics(const float coefficients[9], Triple normal)
{
    const double x = normal.x, y = normal.y, z = normal.z;
    const double basis[] = {1, y, z, x, x * y, y * z, 3 * z * z - 1, x * z, x * x - y * y};
    double sum = 0;
    for (int i = 0; i < 9; i++)
        sum += coefficients[i] * basis[i];
    return sum;
}

double formula_tone_map(double linear)
{
    return (linear * linear + 0.06 * linear) / (linear * linear + 0.6 * linear + 0.06);
}
