/* Cookies and IES profiles, from the light and its images to the colour at a point. */
#include "upload/patterns.h"
#include "base/memory.h"
#include "base/random.h"
#include "eval/eval.h"
#include "selftest/checks.h"
#include "selftest/reference/filter.h"
#include "upload/lights.h"

enum { ROW_COUNT = 53, WIDTH = 8, HEIGHT = 4, COOKIE = 0, PROFILE = 1 };

/* So wide that the cookie's last mip level, its mean, is read. */
static const float WIDE_FOOTPRINT = 1000;

static Vec3 color_at(const FloatImage *image, Wrap wrap_u, Wrap wrap_v, Vec2 uv)
{
    const Taps taps = taps_at(WIDTH, HEIGHT, wrap_u, wrap_v, uv);
    Vec3 sum = {0};
    for (int i = 0; i < 4; i++)
        sum = vec3_add_scaled(sum, vec3_load(image->rgb + 3 * taps.texels[i]), taps.weights[i]);
    return sum;
}

/* `p` is to the light's right, above it and ahead of it. */
static Vec3 cookie_at(const Light *light, const FloatImage *image, Vec3 p)
{
    const float side = 2 * p.z * tanf(to_radians(light->spot_angle / 2));
    if (light->type == LIGHT_SPOT)
        return color_at(image, WRAP_CLAMP, WRAP_CLAMP,
                        (Vec2){0.5f + p.x / side, 0.5f - p.y / side});
    if (light->type == LIGHT_DIRECTIONAL)
        return color_at(
            image, WRAP_REPEAT, WRAP_REPEAT,
            (Vec2){0.5f + p.x / light->cookie_size.x, 0.5f - p.y / light->cookie_size.y});
    return color_at(image, WRAP_REPEAT, WRAP_CLAMP,
                    (Vec2){0.5f + atan2f(p.x, p.z) / (2 * PI), acosf(p.y / vec3_length(p)) / PI});
}

static Vec3 pattern_at(const Light *light, const SceneImage *images, Vec3 p, bool is_wide)
{
    const FloatImage *image = &images[COOKIE].floats;
    const Vec3 cookie =
        is_wide ? float_image_resample(image, 0, 0, 1, 1) : cookie_at(light, image, p);
    const Vec2 uv = {atan2f(p.y, p.x) / (2 * PI), acosf(p.z / vec3_length(p)) / PI};
    return light->ies == NO_IMAGE
               ? cookie
               : vec3_mul(cookie, color_at(&images[PROFILE].floats, WRAP_REPEAT, WRAP_CLAMP, uv));
}

/* Puts the light after the patterns, since a row kernel has one buffer. */
static bool upload(Device *device, const Light *light, const SceneImage *images, RowKernel *kernel,
                   Error *err)
{
    const GpuLight gpu = light_to_gpu(light, PROFILE_URP, LIGHT_REALTIME, NO_CHANNEL);
    float *patterns;
    size_t bytes;
    const bool ok =
        patterns_pack(light, 1, images, &patterns, &bytes, err) &&
        buffer_create(device, "a light", bytes + sizeof gpu, NULL, &kernel->data, err) &&
        buffer_write(device, &kernel->data, 0, bytes, patterns, err) &&
        buffer_write(device, &kernel->data, bytes, sizeof gpu, &gpu, err);
    kernel->variant = (int)(bytes / sizeof(uint32_t));
    free(patterns);
    return ok;
}

/* The light looks along -X with +Y up, so its right is -Z. */
static bool check_light(Device *device, LightType type, const SceneImage *images, uint64_t *seed,
                        Score *score, Error *err)
{
    Light light = light_default(type);
    light.position = (Vec3){1, 2, 3};
    light.direction = (Vec3){-1, 0, 0};
    light.up = (Vec3){0.5f, 1, 0};
    light.spot_angle = 100;
    light.cookie_size = (Vec2){0.75f, 1.25f};
    light.cookie = COOKIE;
    light.ies = type == LIGHT_DIRECTIONAL ? NO_IMAGE : PROFILE;
    float in[ROW_COUNT][4], out[ROW_COUNT][3];
    Vec3 points[ROW_COUNT];
    for (size_t row = 0; row < ROW_COUNT; row++) {
        Vec3 *p = &points[row];
        *p = vec3_scale(random_unit_vector(seed), 2);
        p->z = type == LIGHT_SPOT ? fabsf(p->z) + 0.5f : p->z;
        vec3_store(vec3_add(light.position, (Vec3){-p->z, p->y, -p->x}), in[row]);
        in[row][3] = row % 5 ? 0 : WIDE_FOOTPRINT;
    }
    RowKernel kernel = {.program.file = "selftest/patterns.cl", .name = "test_pattern"};
    const bool ok = upload(device, &light, images, &kernel, err) &&
                    eval_run_kernel(device, &kernel, &TABLE_OF(in), &TABLE_OF(out), err);
    buffer_free(&kernel.data);
    for (size_t row = 0; ok && row < ROW_COUNT; row++)
        score_color(score, LIGHT_TYPE_NAMES[type], vec3_load(out[row]),
                    pattern_at(&light, images, points[row], in[row][3] > 0), (Tolerance){2e-4, 0});
    return ok;
}

bool check_patterns(Device *device, int variant, Score *score, Error *err)
{
    (void)variant;
    uint64_t seed = 1;
    float texels[2][3 * WIDTH * HEIGHT];
    for (size_t i = 0; i < COUNT_OF(texels[0]); i++) {
        texels[COOKIE][i] = random_between(&seed, 0, 1);
        texels[PROFILE][i] = random_between(&seed, 0, 1);
    }
    const SceneImage images[] = {{.floats = {WIDTH, HEIGHT, texels[COOKIE]}},
                                 {.floats = {WIDTH, HEIGHT, texels[PROFILE]}}};
    return check_light(device, LIGHT_DIRECTIONAL, images, &seed, score, err) &&
           check_light(device, LIGHT_POINT, images, &seed, score, err) &&
           check_light(device, LIGHT_SPOT, images, &seed, score, err);
}
