/* Colour formats and texture filtering. */
#include "base/color.h"
#include "base/memory.h"
#include "base/random.h"
#include "eval/eval.h"
#include "selftest/checks.h"
#include "selftest/reference/filter.h"
#include "upload/mipmaps.h"

#include <string.h>

enum { ROW_COUNT = 101, SIDE = 8, LEVEL_COUNT = 4 };

static void score_packed(const float in[5], const float out[12], Score *score)
{
    for (int c = 0; c < 3; c++) {
        score_value(score, "sRGB byte", out[c], 255 * srgb_from_linear(in[c]),
                    (Tolerance){0.52, 0});
        score_value(score, "sRGB decoded", out[4 + c], srgb_to_linear(out[c] / 255),
                    (Tolerance){1e-7, 4e-4});
        score_value(score, "10 bits", out[7 + c], in[c], (Tolerance){0.52 / 1023, 0});
    }
    score_value(score, "alpha byte", out[3], 255 * in[3], (Tolerance){0.52, 0});
    score_value(score, "half bits", out[10], half_from_float(in[4]), EXACTLY);
    score_value(score, "half decoded", out[11], half_to_float(half_from_float(in[4])), EXACTLY);
}

bool check_packing(Device *device, int variant, Score *score, Error *err)
{
    (void)variant;
    float in[ROW_COUNT][5], out[ROW_COUNT][12];
    uint64_t seed = 1;
    for (size_t row = 0; row < ROW_COUNT; row++) {
        for (int c = 0; c < 4; c++)
            in[row][c] = powf(random_between(&seed, 0, 1), 2);
        in[row][4] = exp2f(random_between(&seed, -26, 17)); /* from under to over a half's range */
    }
    const RowKernel kernel = {.program.file = "selftest/lookups.cl", .name = "test_packing"};
    if (!eval_run_kernel(device, &kernel, &TABLE_OF(in), &TABLE_OF(out), err))
        return false;
    for (size_t row = 0; row < ROW_COUNT; row++)
        score_packed(in[row], out[row], score);
    return true;
}

/* Bilinear, over the means of the squares of texels that a mip level stands for. */
static double filtered(const Image *image, Wrap wrap, int level, const float uv[2], int channel)
{
    const size_t block = (size_t)1 << level, side = SIDE / block;
    const Taps taps = taps_at((uint32_t)side, (uint32_t)side, wrap, wrap, (Vec2){uv[0], uv[1]});
    double sum = 0;
    for (int i = 0; i < 4; i++)
        for (size_t k = 0; k < block * block; k++) {
            const size_t x = taps.texels[i] % side * block + k % block;
            const size_t y = taps.texels[i] / side * block + k / block;
            sum += taps.weights[i] * image->rgba[4 * (y * SIDE + x) + channel];
        }
    return sum / (double)(block * block);
}

/* The mean of a tap for each texel along a line, which `in` gives as its centre and its extent. */
static double filtered_along(const Image *image, Wrap wrap, const float in[4], int channel)
{
    const int count = (int)lroundf(SIDE * (in[2] + in[3]));
    double sum = 0;
    for (int i = 0; i < count; i++) {
        const float along = ((float)i + 0.5f) / (float)count - 0.5f;
        sum += filtered(image, wrap, 0, (float[]){in[0] + in[2] * along, in[1] + in[3] * along},
                        channel);
    }
    return sum / count;
}

static bool upload_texture(Device *device, const Image *image, Wrap wrap, Buffer *buffer,
                           Error *err)
{
    GpuMap map = {.wrap_u = wrap, .wrap_v = wrap};
    const size_t start = round_up(sizeof map, 64) / sizeof(uint32_t);
    const size_t length = start + mipmaps_lay_out(image, start, &map);
    uint32_t *words;
    if (!ALLOCATE(words, length, err))
        return false;
    memcpy(words, &map, sizeof map);
    const bool ok = mipmaps_build(image, &map, false, words + start, err) &&
                    buffer_create(device, "a texture", length * sizeof *words, words, buffer, err);
    free(words);
    return ok;
}

/* Footprints lie on a mip level or halfway between two, where trilinear and brilinear agree. */
static bool check_wrapping(Device *device, const Image *image, Wrap wrap, Score *score, Error *err)
{
    float in[ROW_COUNT][4] = {{0}}, out[ROW_COUNT][12];
    uint64_t seed = 2;
    for (int row = 0; row < ROW_COUNT; row++) {
        in[row][0] = random_between(&seed, -2, 2);
        in[row][1] = random_between(&seed, -2, 2);
        in[row][2 + row % 2] = exp2f(0.5f * (float)(row % (2 * LEVEL_COUNT - 1))) / SIDE;
    }
    RowKernel kernel = {.program.file = "selftest/lookups.cl", .name = "test_texture"};
    const bool ok = upload_texture(device, image, wrap, &kernel.data, err) &&
                    eval_run_kernel(device, &kernel, &TABLE_OF(in), &TABLE_OF(out), err);
    buffer_free(&kernel.data);
    /* In bytes: each axis rounds its position to 1/256 of a texel and its result to a byte. */
    const Tolerance tolerance = {2, 0};
    for (int row = 0; ok && row < ROW_COUNT; row++)
        for (int c = 0; c < 4; c++) {
            const int half_levels = row % (2 * LEVEL_COUNT - 1);
            const double finer = filtered(image, wrap, half_levels / 2, in[row], c);
            const double coarser = filtered(image, wrap, (half_levels + 1) / 2, in[row], c);
            score_value(score, "bilinear", out[row][c], filtered(image, wrap, 0, in[row], c),
                        tolerance);
            score_value(score, "trilinear", out[row][4 + c], (finer + coarser) / 2, tolerance);
            if (half_levels % 2 == 0)
                score_value(score, "anisotropic", out[row][8 + c],
                            filtered_along(image, wrap, in[row], c), tolerance);
        }
    return ok;
}

bool check_texture_filter(Device *device, int variant, Score *score, Error *err)
{
    (void)variant;
    uint8_t rgba[SIDE * SIDE * 4];
    uint64_t seed = 3;
    for (size_t i = 0; i < sizeof rgba; i++)
        rgba[i] = (uint8_t)random_between(&seed, 0, 256);
    const Image image = {SIDE, SIDE, rgba};
    return check_wrapping(device, &image, WRAP_REPEAT, score, err) &&
           check_wrapping(device, &image, WRAP_CLAMP, score, err) &&
           check_wrapping(device, &image, WRAP_MIRROR, score, err);
}
