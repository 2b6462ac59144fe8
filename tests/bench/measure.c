#include "bench/measure.h"

#include "base/clock.h"
#include "formats/image_write.h"
#include "report/timings.h"

#include <stdio.h>
#include <stdlib.h>

bool take_turns(Side *sides, size_t count, int timed_rounds, Error *err)
{
    Timings timings = {0};
    bool ok = true;
    for (int round = 0; ok && round <= timed_rounds; round++)
        for (size_t i = 0; ok && i < count; i++) {
            char name[24];
            snprintf(name, sizeof name, "%zu", i);
            const double start = clock_seconds();
            ok = sides[i].run(sides[i].context, round, err) &&
                 (round == 0 || timings_add(&timings, name, clock_seconds() - start, err));
        }
    for (size_t i = 0; ok && i < timings.count; i++) {
        double seconds = 0.0;
        ok = timing_median(&timings.rows[i], &seconds, err);
        sides[i].median_ms = 1e3 * seconds;
    }
    timings_free(&timings);
    return ok;
}

bool check_agreement(size_t differing, size_t total, double allowed_percent, double *percent,
                     Error *err)
{
    *percent = 100.0 * (double)differing / (double)total;
    return *percent <= allowed_percent ||
           error_set(err, "the results disagree: %zu of %zu differ (%.3f%%; at most %g%% may)",
                     differing, total, *percent, allowed_percent);
}

bool check_pictures(const Bench *bench, const char *name, const Image *ours, const Image *other,
                    int steps, double allowed_percent, double *percent, Error *err)
{
    const size_t pixels = (size_t)ours->width * ours->height;
    size_t differing = 0;
    for (size_t i = 0; i < pixels; i++) {
        const uint8_t *a = ours->rgba + 4 * i, *b = other->rgba + 4 * i;
        differing +=
            abs(a[0] - b[0]) > steps || abs(a[1] - b[1]) > steps || abs(a[2] - b[2]) > steps;
    }
    return image_write_png(bench_path(bench->folder, "%s-ours.png", name).text, ours, false, err) &&
           image_write_png(bench_path(bench->folder, "%s-other.png", name).text, other, false,
                           err) &&
           check_agreement(differing, pixels, allowed_percent, percent, err);
}
