/* From a film of known samples to pictures: averaging, metering, the tone map and sRGB. */
#include "base/color.h"
#include "base/memory.h"
#include "base/random.h"
#include "render/film.h"
#include "selftest/checks.h"
#include "selftest/reference/formulas.h"

enum { WIDTH = 19, HEIGHT = 7, PIXELS = WIDTH * HEIGHT, SAMPLES_PER_SIDE = 2 };

static const Display DISPLAY = {1.5f, true, TONE_MAP_FILMIC, true};

static bool expose(Film *film, Vec3 means[PIXELS], Error *err)
{
    const GpuExtent extent = film->sampled;
    uint32_t *words;
    if (!ALLOCATE(words, 2 * (size_t)extent.pixel_count, err))
        return false;
    uint64_t seed = 1;
    for (uint32_t y = 0; y < extent.height; y++)
        for (uint32_t x = 0; x < extent.width; x++) {
            uint16_t halves[3];
            float color[3];
            for (int c = 0; c < 3; c++) {
                halves[c] = half_from_float(exp2f(random_between(&seed, -8, 0) + (float)x / 6));
                color[c] = half_to_float(halves[c]);
            }
            const uint32_t index = PIXEL_INDEX(x, y, extent.cells_x);
            words[index] = halves[0] | (uint32_t)halves[1] << 16;
            words[extent.pixel_count + index] = halves[2];
            Vec3 *mean = &means[y / SAMPLES_PER_SIDE * WIDTH + x / SAMPLES_PER_SIDE];
            *mean = vec3_add_scaled(*mean, vec3_load(color),
                                    1.0f / (SAMPLES_PER_SIDE * SAMPLES_PER_SIDE));
        }
    const bool ok = buffer_write(film->device, &film->colors, 0, film->colors.bytes, words, err);
    free(words);
    return ok;
}

static double displayed(double linear)
{
    const double mapped = formula_tone_map(linear);
    return 255 * srgb_from_linear(fmin(mapped, 1));
}

static void score_pictures(const Vec3 means[PIXELS], const FloatImage *linear, const Image *display,
                           Score *score)
{
    double mean_root = 0;
    for (size_t i = 0; i < PIXELS; i++)
        mean_root += powf(luminance(means[i]), 0.75f) / PIXELS;
    const double gain = DISPLAY.gain * 0.2 / pow(mean_root, 4.0 / 3.0);
    for (size_t i = 0; i < PIXELS; i++) {
        score_color(score, "linear", vec3_load(linear->rgb + 3 * i), means[i],
                    (Tolerance){0, 1e-3});
        for (int c = 0; c < 4; c++)
            score_value(score, "display byte", display->rgba[4 * i + c],
                        c < 3 ? displayed(gain * vec3_axis(means[i], c)) : 255,
                        (Tolerance){0.6, 0});
    }
}

bool check_output(Device *device, int variant, Score *score, Error *err)
{
    (void)variant;
    Vec3 means[PIXELS] = {0};
    Film film;
    FloatImage linear = {0};
    Image display = {0};
    const bool ok = film_create(device, WIDTH, HEIGHT, SAMPLES_PER_SIDE, &film, err) &&
                    expose(&film, means, err) && film_read_linear(&film, &linear, err) &&
                    film_read_display(&film, DISPLAY, &display, err);
    if (ok)
        score_pictures(means, &linear, &display, score);
    film_free(&film);
    free(linear.rgb);
    free(display.rgba);
    return ok;
}
