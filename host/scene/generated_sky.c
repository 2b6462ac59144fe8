#include "scene/generated_sky.h"

#include "base/memory.h"
#include "base/portable_math.h"

enum { WIDTH = 512, HEIGHT = WIDTH / 2 };

/* Rayleigh scattering's optical depth straight up, at about 630, 530 and 440 nm. */
static const Vec3 AIR_DEPTH = {0.056f, 0.112f, 0.24f};
static const float HAZE_DEPTH = 0.12f; /* grey, and only towards the horizon */
static const float PLANET_RADIUS =
    40.0f; /* in heights of the air; small, for a wide, pale horizon */
static const float HAZE_SHARE = 0.06f, HAZE_ASYMMETRY = 0.6f;
/* The optical depth of the haze over the ground, straight down. It hides the far ground. */
static const float GROUND_HAZE_DEPTH = 0.015f;

static float smoothstep(float from, float to, float x)
{
    const float t = clamp_float((x - from) / (to - from), 0.0f, 1.0f);
    return t * t * (3.0f - 2.0f * t);
}

/* The length of the way out through a shell of air, by the sine of its elevation; 1 straight up. */
static float air_mass(float height)
{
    const float along = PLANET_RADIUS * max_float(height, 0.0f);
    return sqrtf(along * along + 2.0f * PLANET_RADIUS + 1.0f) - along;
}

static Vec3 transmittance(Vec3 depth, float mass)
{
    return (Vec3){(float)portable_decay(depth.x * mass), (float)portable_decay(depth.y * mass),
                  (float)portable_decay(depth.z * mass)};
}

/* Rayleigh's phase function, flattened as by further scattering, with a little of Henyey and
 * Greenstein's for the glow round the sun. Its mean is 1. */
static float phase(float cosine)
{
    const float g = HAZE_ASYMMETRY, spread = 1.0f + g * g - 2.0f * g * cosine;
    return lerp_float(0.85f + 0.45f * cosine * cosine, (1.0f - g * g) / (spread * sqrtf(spread)),
                      HAZE_SHARE);
}

/* A row of the image is `even`, plus `scattered` times the phase function. */
typedef struct {
    Vec3 even, scattered;
} Row;

static Row gradient_row(const Sky *sky, float height)
{
    const Vec3 pole = height > 0.0f ? sky->sky_color : sky->ground_color;
    return (Row){.even = vec3_lerp(sky->equator_color, pole, fabsf(height))};
}

/* Single scattering, in short: the air along the view scatters what it does not transmit. The
 * sunlight has first crossed air itself, and more of it towards the horizon, where the scattering
 * happens low. So a sunset is red there and stays blue overhead. */
static Row procedural_row(const Sky *sky, float height, float sun_height)
{
    const Vec3 depth = vec3_scale(vec3_mul(AIR_DEPTH, sky->tint), sky->atmosphere);
    const float mass = air_mass(height), lowness = mass / air_mass(0.0f);
    const float sun_mass = air_mass(sun_height), sun_path = sun_mass * (0.3f + 0.2f * sun_mass);
    const Vec3 sunlight = transmittance(depth, sun_path * lowness * lowness);
    const Vec3 hazy = vec3_add(depth, vec3_splat(HAZE_DEPTH * sky->atmosphere * lowness));
    const Vec3 opacity = vec3_sub(vec3_splat(1.0f), transmittance(hazy, mass));
    const float daylight = smoothstep(-0.2f, 0.2f, sun_height);
    const float ground =
        height < 0.0f ? (float)portable_decay(GROUND_HAZE_DEPTH * sky->atmosphere / -height) : 0.0f;
    const float ground_light =
        daylight * lerp_float(0.3f, 1.0f, smoothstep(0.0f, 0.7f, sun_height));
    return (Row){vec3_scale(sky->ground_color, ground * ground_light),
                 vec3_scale(vec3_mul(sunlight, opacity), daylight * (1.0f - ground))};
}

bool sky_generate(const Sky *sky, FloatImage *out, Error *err)
{
    *out = (FloatImage){WIDTH, HEIGHT, NULL};
    if (!ALLOCATE(out->rgb, (size_t)3 * WIDTH * HEIGHT, err))
        return false;
    const Vec3 sun = vec3_scale(vec3_normalize(sky->sun_direction), -1.0f);
    float sunward[WIDTH]; /* of each column's direction on the horizon */
    for (int x = 0; x < WIDTH; x++) {
        const double azimuth = (x + 0.5) * 360 / WIDTH - 180;
        sunward[x] = (float)(sun.x * portable_sin(azimuth) - sun.z * portable_cos(azimuth));
    }
    float *pixel = out->rgb;
    for (int y = 0; y < HEIGHT; y++) {
        const double polar = (y + 0.5) * 180 / HEIGHT;
        const float height = (float)portable_cos(polar), across = (float)portable_sin(polar);
        const Row row = sky->type == SKY_GRADIENT ? gradient_row(sky, height)
                                                  : procedural_row(sky, height, sun.y);
        for (int x = 0; x < WIDTH; x++, pixel += 3)
            vec3_store(vec3_add_scaled(row.even, row.scattered,
                                       phase(across * sunward[x] + height * sun.y)),
                       pixel);
    }
    return true;
}
