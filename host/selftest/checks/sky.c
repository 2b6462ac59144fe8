/* The sky's lookup and its blur, each on a handful of texels. */
#include "base/memory.h"
#include "base/random.h"
#include "common/gpu_frame.h"
#include "eval/eval.h"
#include "selftest/checks.h"
#include "selftest/reference/filter.h"

enum { ROW_COUNT = 101, WIDTH = 6, HEIGHT = 3, SOURCE_COUNT = 40, TARGET_COUNT = 32 };

typedef struct {
    union {
        GpuSky layout;
        Vec4 room[16];
    };
    Vec4 texels[SKY_LEVELS][WIDTH * HEIGHT];
} SmallSky;

static Vec4 random_radiance(uint64_t *seed)
{
    const Vec3 color = vec3_add(vec3_splat(1), random_unit_vector(seed));
    return (Vec4){color.x, color.y, color.z, 0};
}

static Vec3 xyz(Vec4 v) { return (Vec3){v.x, v.y, v.z}; }

static Vec3 sky_towards(const SmallSky *sky, Vec3 direction, float roughness)
{
    const Vec2 uv = {atan2f(direction.x, -direction.z) / (2 * PI) + 0.5f + sky->layout.turn,
                     acosf(direction.y) / PI};
    const Taps taps = taps_at(WIDTH, HEIGHT, WRAP_REPEAT, WRAP_CLAMP, uv);
    Vec3 sum = {0};
    for (int level = 0; level < SKY_LEVELS; level++)
        for (int i = 0; i < 4; i++)
            sum = vec3_add_scaled(sum, xyz(sky->texels[level][taps.texels[i]]),
                                  taps.weights[i] *
                                      fmaxf(1 - fabsf(roughness * (SKY_LEVELS - 1) - level), 0));
    return vec3_mul(sum, vec3_load(sky->layout.ambient));
}

bool check_sky_lookup(Device *device, int variant, Score *score, Error *err)
{
    (void)variant;
    uint64_t seed = 1;
    SmallSky sky = {.layout = {.has_image = 1, .ambient = {1, 0.5f, 0.25f}, .turn = 0.3f}};
    for (unsigned level = 0; level < SKY_LEVELS; level++) {
        sky.layout.start[level] =
            offsetof(SmallSky, texels) / sizeof(Vec4) + level * WIDTH * HEIGHT;
        sky.layout.width[level] = WIDTH;
        sky.layout.height[level] = HEIGHT;
        for (int i = 0; i < WIDTH * HEIGHT; i++)
            sky.texels[level][i] = random_radiance(&seed);
    }
    float in[ROW_COUNT][4], out[ROW_COUNT][3];
    for (size_t row = 0; row < ROW_COUNT; row++) {
        vec3_store(random_unit_vector(&seed), in[row]);
        in[row][3] = clamp_float(random_between(&seed, -0.2f, 1.2f), 0, 1);
    }
    RowKernel kernel = {.program.file = "selftest/lookups.cl", .name = "test_sky"};
    const bool ok = buffer_create(device, "a sky", sizeof sky, &sky, &kernel.data, err) &&
                    eval_run_kernel(device, &kernel, &TABLE_OF(in), &TABLE_OF(out), err);
    buffer_free(&kernel.data);
    for (size_t row = 0; ok && row < ROW_COUNT; row++)
        score_color(score, "radiance", vec3_load(out[row]),
                    sky_towards(&sky, vec3_load(in[row]), in[row][3]), (Tolerance){2e-4, 0});
    return ok;
}

typedef struct {
    Vec4 direction; /* with its solid angle in w */
    Vec4 radiance;
} SkyTexel;

/* The mean radiance, weighted by GGX and the cosine, for an eye along the normal. */
static Vec3 blurred(const SkyTexel coarse[SOURCE_COUNT], Vec3 normal, double roughness)
{
    Vec3 sum = {0};
    double total = 0;
    for (int i = 0; i < SOURCE_COUNT; i++) {
        const Vec3 to_light = xyz(coarse[i].direction);
        const double nh = vec3_dot(normal, vec3_normalize(vec3_add(normal, to_light)));
        const double ggx = 1 / pow(nh * nh * (pow(roughness, 4) - 1) + 1, 2);
        const double weight = ggx * fmaxf(vec3_dot(normal, to_light), 0) * coarse[i].direction.w;
        sum = vec3_add_scaled(sum, xyz(coarse[i].radiance), weight);
        total += weight;
    }
    return vec3_scale(sum, 1 / total);
}

bool check_sky_blur(Device *device, int variant, Score *score, Error *err)
{
    (void)variant;
    const float roughness = 0.6f;
    uint64_t seed = 2;
    SkyTexel coarse[SOURCE_COUNT];
    for (int i = 0; i < SOURCE_COUNT; i++) {
        const Vec3 d = random_unit_vector(&seed);
        coarse[i].direction = (Vec4){d.x, d.y, d.z, random_between(&seed, 0.5f, 1)};
        coarse[i].radiance = random_radiance(&seed);
    }
    float normals[3][TARGET_COUNT];
    for (int i = 0; i < TARGET_COUNT; i++) {
        const Vec3 normal = random_unit_vector(&seed);
        for (int axis = 0; axis < 3; axis++)
            normals[axis][i] = vec3_axis(normal, axis);
    }
    Vec4 texels[TARGET_COUNT];
    Buffer source = {0}, targets = {0}, results = {0};
    Kernel *blur;
    const bool ok =
        kernel_get(device, &(ProgramSpec){.file = "shade/sky_blur.cl"}, "blur_sky", &blur, err) &&
        buffer_create(device, "a sky", sizeof coarse, coarse, &source, err) &&
        buffer_create(device, "sky directions", sizeof normals, normals, &targets, err) &&
        buffer_create(device, "a blurred sky", sizeof texels, NULL, &results, err) &&
        LAUNCH(blur, TARGET_COUNT / device_info(device)->lanes, 16, err, ARG_BUFFER(source),
               ARG_UINT(SOURCE_COUNT), ARG_BUFFER(targets), ARG_UINT(TARGET_COUNT),
               ARG_VALUE(roughness), ARG_BUFFER(results), ARG_UINT(0)) &&
        buffer_read(device, &results, 0, sizeof texels, texels, err);
    for (int i = 0; ok && i < TARGET_COUNT; i++)
        score_color(score, "radiance", xyz(texels[i]),
                    blurred(coarse, (Vec3){normals[0][i], normals[1][i], normals[2][i]}, roughness),
                    (Tolerance){2e-5, 1e-4});
    buffer_free(&source);
    buffer_free(&targets);
    buffer_free(&results);
    return ok;
}
