#include "render/film.h"

#include "base/memory.h"

enum { COLOR_BYTES = 8 };

/* What automatic exposure brings the picture's typical luminance to: about middle grey. */
static const double METERED_GREY = 0.2;

bool film_create(Device *device, uint32_t width, uint32_t height, uint32_t supersampling,
                 Film *film, Error *err)
{
    *film = (Film){.device = device,
                   .supersampling = supersampling,
                   .pre_exposure = 1.0f,
                   .extent = extent_of(width, height),
                   .sampled = extent_of(width * supersampling, height * supersampling)};
    const ProgramSpec program = {.file = "shade/output.cl"};
    const size_t pixels = film->extent.pixel_count;
    return buffer_create(device, "the frame", (size_t)film->sampled.pixel_count * COLOR_BYTES, NULL,
                         &film->colors, err) &&
           buffer_create(device, "the averaged frame", supersampling > 1 ? pixels * COLOR_BYTES : 0,
                         NULL, &film->averages, err) &&
           buffer_create(device, "metering", pixels / CELL_PIXELS * sizeof(Vec2), NULL,
                         &film->meter, err) &&
           buffer_create(device, "the picture", pixels * sizeof(uint32_t), NULL, &film->rows,
                         err) &&
           kernel_get(device, &program, "average_samples", &film->average_samples, err) &&
           kernel_get(device, &program, "meter_cells", &film->meter_cells, err) &&
           kernel_get(device, &program, "output_display", &film->output_display, err) &&
           kernel_get(device, &program, "output_linear", &film->output_linear, err);
}

static const Buffer *pixel_colors(const Film *film)
{
    return film->supersampling > 1 ? &film->averages : &film->colors;
}

static bool average_samples(Film *film, Error *err)
{
    return film->supersampling == 1 ||
           LAUNCH_RUNS(film->average_samples, film->device, film->extent, err,
                       ARG_VALUE(film->sampled), ARG_BUFFER(film->colors),
                       ARG_UINT(film->supersampling), ARG_VALUE(film->extent),
                       ARG_BUFFER(film->averages));
}

/* Meters by the power mean of luminance with exponent 3/4. That lies between the arithmetic mean,
 * which one small lamp would dominate, and the geometric mean, which would let sunlit areas burn
 * out. */
static bool meter(Film *film, float *exposure, Error *err)
{
    const size_t cells = film->extent.pixel_count / CELL_PIXELS;
    Vec2 *sums;
    const bool ok = ALLOCATE(sums, cells, err) &&
                    LAUNCH(film->meter_cells, cells, 32, err, ARG_VALUE(film->extent),
                           ARG_BUFFER(*pixel_colors(film)), ARG_BUFFER(film->meter)) &&
                    buffer_read(film->device, &film->meter, 0, cells * sizeof *sums, sums, err);
    double roots = 0.0, count = 0.0;
    for (size_t i = 0; ok && i < cells; i++) {
        roots += sums[i].x;
        count += sums[i].y;
    }
    if (roots > 0.0)
        *exposure *= (float)(METERED_GREY * film->pre_exposure / pow(roots / count, 4.0 / 3.0));
    free(sums);
    return ok;
}

Display display_of_camera(const Camera *camera)
{
    return (Display){exp2f(camera->exposure), camera->auto_exposure, camera->tone_map, true};
}

bool film_gain(Film *film, Display display, float *gain, Error *err)
{
    *gain = display.gain;
    return !display.is_metered || meter(film, gain, err);
}

bool film_exposure(Film *film, const Camera *camera, float *stops, Error *err)
{
    float gain;
    if (!average_samples(film, err) || !film_gain(film, display_of_camera(camera), &gain, err))
        return false;
    *stops = clamp_float(log2f(gain), -MAX_EXPOSURE_STOPS, MAX_EXPOSURE_STOPS);
    return true;
}

bool film_read_display(Film *film, Display display, Image *image, Error *err)
{
    const GpuExtent extent = film->extent;
    const size_t bytes = (size_t)extent.width * extent.height * 4;
    image->width = extent.width;
    image->height = extent.height;
    return (image->rgba || ALLOCATE(image->rgba, bytes, err)) && average_samples(film, err) &&
           film_gain(film, display, &display.gain, err) &&
           LAUNCH_RUNS(film->output_display, film->device, extent, err, ARG_VALUE(extent),
                       ARG_BUFFER(*pixel_colors(film)),
                       ARG_FLOAT(display.gain / film->pre_exposure), ARG_UINT(display.tone_map),
                       ARG_UINT(display.is_srgb), ARG_BUFFER(film->rows)) &&
           buffer_read(film->device, &film->rows, 0, bytes, image->rgba, err);
}

bool film_read_linear(Film *film, FloatImage *image, Error *err)
{
    const GpuExtent extent = film->extent;
    const size_t values = (size_t)extent.width * extent.height * 3;
    image->width = extent.width;
    image->height = extent.height;
    const bool ok =
        (image->rgb || ALLOCATE(image->rgb, values, err)) && average_samples(film, err) &&
        buffer_reserve(film->device, "the picture", values * sizeof(float), &film->rows, err) &&
        LAUNCH_RUNS(film->output_linear, film->device, extent, err, ARG_VALUE(extent),
                    ARG_BUFFER(*pixel_colors(film)), ARG_BUFFER(film->rows)) &&
        buffer_read(film->device, &film->rows, 0, values * sizeof(float), image->rgb, err);
    for (size_t i = 0; ok && film->pre_exposure != 1.0f && i < values; i++)
        image->rgb[i] /= film->pre_exposure;
    return ok;
}

void film_free(Film *film)
{
    buffer_free(&film->colors);
    buffer_free(&film->averages);
    buffer_free(&film->meter);
    buffer_free(&film->rows);
}
