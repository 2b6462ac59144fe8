/* Unity's lighting formulas in plain C and double precision, to check devices against. They share
 * no code with the kernels, and favour the textbook form over speed. Colours come one channel at a
 * time. */
#pragma once

#include "base/vector.h"
#include "common/enums.h"
#include "common/gpu_light.h"

typedef struct {
    double x, y, z;
} Triple;

static inline Triple triple_of(Vec3 v) { return (Triple){v.x, v.y, v.z}; }

double formula_dot(Triple a, Triple b);
double formula_distance(Triple a, Triple b);

double formula_fade_distance(Triple position, double view_depth, Triple centre, double spherical);
double formula_fade(double distance, double scale, double bias);
/* The ramp is over squared distance. */
void formula_urp_fade_ramp(double shadow_distance, double border, double *scale, double *bias);

double formula_channel(const float *mask, int channel, Profile profile);

double formula_mix(MixedMode mode, Profile profile, double realtime, double baked, double fade);
double formula_mix_without_map(MixedMode mode, Profile profile, double baked, bool lightmapped);

/* `light` is the main light's colour times the cosine at the surface. */
double formula_subtractive(double lightmap, double light, double visibility, double shadow_color,
                           double strength);

double formula_falloff(FalloffCurve curve, double distance, double range);
/* The angles are the cone's full ones, in degrees. */
double formula_cone(double cos_angle, double outer_angle, double inner_angle);

typedef struct {
    double diffuse, specular, one_minus_reflectivity, smoothness;
    bool has_specular; /* in any channel */
} SurfaceChannel;

SurfaceChannel formula_metallic(double albedo, double metallic, double smoothness);
SurfaceChannel formula_specular(double albedo, double specular, double largest_specular,
                                double smoothness, Profile profile);
double formula_bake_albedo(SurfaceChannel surface);

typedef struct {
    Triple normal, to_eye, to_light;
    double direct, indirect_diffuse, indirect_specular;
} IncidentChannel;

double formula_brdf(Profile profile, SurfaceChannel surface, IncidentChannel light);

double formula_lightmap(LightmapEncoding encoding, Profile profile, double value, double alpha);
double formula_directional(double value, Triple direction, double direction_w, Triple normal);

double formula_harmonics(const float coefficients[9], Triple normal);

double formula_tone_map(double linear);
