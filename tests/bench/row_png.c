/* Our PNG encoder against stb_image_write's, which would replace it if it were half as fast. */
#include "base/memory.h"
#include "bench/command.h"
#include "formats/image_read.h"
#include "formats/image_write.h"
#include "report/timings.h"

#include <stb_image_write.h>
#include <string.h>
#include <time.h>

enum { PNG_ROUNDS = 7 };

/* Of all threads, since ours uses every core and the other one. */
static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void count_bytes(void *total, void *bytes, int size)
{
    (void)bytes;
    *(double *)total += size;
}

static bool time_ours(const Image *frame, Timings *timings, double *bytes, Error *err)
{
    const double start = cpu_seconds();
    EncodedImage file = {0};
    const bool ok = image_encode_png(frame, false, &file, err);
    *bytes = 0;
    for (size_t i = 0; ok && i < file.part_count; i++)
        *bytes += (double)file.parts[i].size;
    encoded_image_free(&file);
    return ok && timings_add(timings, "ours", cpu_seconds() - start, err);
}

static bool time_stb(const uint8_t *rgb, Timings *timings, double *bytes, Error *err)
{
    const double start = cpu_seconds();
    *bytes = 0;
    return stbi_write_png_to_func(count_bytes, bytes, FRAME_WIDTH, FRAME_HEIGHT, 3, rgb, 0)
               ? timings_add(timings, "stb", cpu_seconds() - start, err)
               : error_set(err, "stb_image_write failed");
}

bool row_png(Bench *bench, Error *err)
{
    const Path picture = bench_path(bench->folder, "png-frame.png");
    Image frame = {0};
    uint8_t *rgb = NULL;
    bool ok =
        RUN_COMMAND(bench, err, bench->program, "render",
                    bench_path(bench->folder, "sponza/Sponza.gltf").text, "--size", "1920x1080",
                    "--bake", bench_path(bench->folder, "bakes").text, "-o", picture.text) &&
        image_read(picture.text, &frame, err) && ALLOCATE(rgb, 3 * FRAME_PIXELS, err);
    for (size_t i = 0; ok && i < FRAME_PIXELS; i++)
        memcpy(rgb + 3 * i, frame.rgba + 4 * i, 3);

    /* Its fastest settings: one filter, not a search of five, and the shortest hash chains. */
    stbi_write_force_png_filter = 2;
    stbi_write_png_compression_level = 5;
    Timings timings = {0};
    double bytes[2], seconds[2];
    for (int round = 0; ok && round < PNG_ROUNDS; round++)
        ok = time_ours(&frame, &timings, &bytes[0], err) && time_stb(rgb, &timings, &bytes[1], err);
    for (size_t i = 0; ok && i < 2; i++)
        ok = timing_median(&timings.rows[i], &seconds[i], err);
    if (ok)
        figures_add(&bench->scaling, "png", 1e3 * seconds[0], 1e3 * seconds[1], "ms",
                    "CPU time of our encoder (%.2f MB), then of stb_image_write (%.2f MB)",
                    1e-6 * bytes[0], 1e-6 * bytes[1]);
    timings_free(&timings);
    free(frame.rgba);
    free(rgb);
    return ok;
}
