/* Resamples an IES table into an equirectangular image. */
#include "formats/ies/ies.h"

#include "base/memory.h"
#include "base/portable_math.h"
#include "base/text.h"
#include "formats/ies/table.h"
#include "formats/limits.h"

/* Two neighbouring angles of a table, and the share of the second. */
typedef struct {
    size_t first, second;
    double share;
} Interval;

static double last_angle(IesAngles angles) { return angles.degrees[angles.count - 1]; }

static bool covers(IesAngles angles, double angle)
{
    return angle >= angles.degrees[0] && angle <= last_angle(angles);
}

/* Outside the table, the nearest end. */
static Interval find_interval(IesAngles angles, double angle)
{
    size_t low = 0, high = angles.count - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(angles.degrees[middle] <= angle ? &low : &high) = middle;
    }
    const double step = angles.degrees[high] - angles.degrees[low];
    return (Interval){low, high,
                      step > 0 ? fmin(fmax((angle - angles.degrees[low]) / step, 0), 1) : 0};
}

static double interpolate(const IesTable *table, Interval vertical, Interval horizontal)
{
    double sum = 0;
    for (int i = 0; i < 2; i++) {
        const double *row =
            table->candelas + (i ? horizontal.second : horizontal.first) * table->vertical.count;
        sum += (i ? horizontal.share : 1 - horizontal.share) *
               (row[vertical.first] * (1 - vertical.share) + row[vertical.second] * vertical.share);
    }
    return sum;
}

/* A table that spans a quarter or a half of the circle is mirrored at both its ends. One that spans
 * more goes round, with or without repeating its first angle. */
static Interval find_azimuth(IesAngles angles, double azimuth)
{
    const double first = angles.degrees[0], span = last_angle(angles) - first;
    const double turned = fmod(azimuth - first + 360, 360);
    if (span <= 180)
        return find_interval(angles, first + fabs(remainder(turned, span <= 90 ? 180 : 360)));
    if (turned <= span)
        return find_interval(angles, first + turned);
    return (Interval){angles.count - 1, 0, (turned - span) / (360 - span)};
}

/* Types A and B measure from the beam's axis like latitude and longitude: A about the luminaire's
 * vertical axis, and B about its lateral one. Angles that start at 0 stand for both signs. */
static double floodlight_candelas(const IesTable *table, double right, double up, double ahead)
{
    const bool is_a = table->type == IES_TYPE_A;
    double vertical = portable_atan2(up, is_a ? sqrt(right * right + ahead * ahead) : ahead);
    double horizontal = portable_atan2(right, is_a ? ahead : sqrt(up * up + ahead * ahead));
    vertical = table->vertical.degrees[0] == 0 ? fabs(vertical) : vertical;
    horizontal = table->horizontal.degrees[0] == 0 ? fabs(horizontal) : horizontal;
    if (!covers(table->vertical, vertical) || !covers(table->horizontal, horizontal))
        return 0;
    return interpolate(table, find_interval(table->vertical, vertical),
                       find_interval(table->horizontal, horizontal));
}

static double candelas_at(const IesTable *table, double polar, double azimuth)
{
    if (table->type != IES_TYPE_C) {
        const double across = portable_sin(polar);
        return floodlight_candelas(table, across * portable_cos(azimuth),
                                   across * portable_sin(azimuth), portable_cos(polar));
    }
    return covers(table->vertical, polar)
               ? interpolate(table, find_interval(table->vertical, polar),
                             find_azimuth(table->horizontal, azimuth))
               : 0;
}

/* Doubles `least` until the table's finest step has two pixels, up to four times as many. */
static uint32_t pixels_for(IesAngles angles, double degrees, uint32_t least)
{
    uint32_t pixels = least;
    for (size_t i = 1; i < angles.count; i++) {
        const double step = angles.degrees[i] - angles.degrees[i - 1];
        while (step > 0 && step * pixels < 2 * degrees && pixels < 4 * least)
            pixels *= 2;
    }
    return pixels;
}

static bool resample(const IesTable *table, FloatImage *image, Error *err)
{
    const bool is_c = table->type == IES_TYPE_C;
    image->width = !is_c                          ? 360
                   : table->horizontal.count == 1 ? 1
                                                  : pixels_for(table->horizontal, 360, 180);
    image->height = pixels_for(table->vertical, 180, 360);
    const size_t values = (size_t)3 * image->width * image->height;
    if (!ALLOCATE(image->rgb, values, err))
        return false;
    float peak = 0.0f, *pixel = image->rgb;
    for (uint32_t y = 0; y < image->height; y++)
        for (uint32_t x = 0; x < image->width; x++, pixel += 3) {
            const float value = (float)candelas_at(table, (y + 0.5) * 180 / image->height,
                                                   (x + 0.5) * 360 / image->width);
            vec3_store(vec3_splat(value), pixel);
            peak = max_float(value, peak);
        }
    if (peak == 0.0f)
        return error_set(err, "the profile gives no light in any direction");
    for (size_t i = 0; i < values; i++)
        image->rgb[i] /= peak;
    return true;
}

bool ies_decode(const char *name, const char *text, FloatImage *out, Error *err)
{
    IesTable table;
    *out = (FloatImage){0};
    const bool ok = ies_table_parse(name, text, &table, err) &&
                    (resample(&table, out, err) || error_context(err, "%s", name));
    ies_table_free(&table);
    if (!ok) {
        free(out->rgb);
        *out = (FloatImage){0};
    }
    return ok;
}

bool ies_read(const char *path, FloatImage *out, Error *err)
{
    Bytes text = {0};
    *out = (FloatImage){0};
    const bool ok = text_read(path, MAX_SCENE_FILE_BYTES, &text, err) &&
                    ies_decode(path, (const char *)text.data, out, err);
    free(text.data);
    return ok;
}
