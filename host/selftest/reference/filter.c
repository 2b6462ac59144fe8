#include "selftest/reference/filter.h"

#include "base/color.h"

static size_t wrapped(int index, int size, Wrap wrap)
{
    if (wrap == WRAP_CLAMP)
        return index < 0 ? 0 : min_size((size_t)index, (size_t)size - 1);
    const int period = wrap == WRAP_MIRROR ? 2 * size : size;
    const int place = (index % period + period) % period;
    return (size_t)(place < size ? place : period - 1 - place);
}

Taps taps_at(uint32_t width, uint32_t height, Wrap wrap_u, Wrap wrap_v, Vec2 uv)
{
    const double x = (double)uv.x * width - 0.5, y = (double)uv.y * height - 0.5;
    Taps taps;
    for (int i = 0; i < 4; i++) {
        const int column = (int)floor(x) + i % 2, row = (int)floor(y) + i / 2;
        taps.texels[i] =
            wrapped(row, (int)height, wrap_v) * width + wrapped(column, (int)width, wrap_u);
        taps.weights[i] = (1 - fabs(x - column)) * (1 - fabs(y - row));
    }
    return taps;
}

double taps_of_bytes(const Taps *taps, const uint8_t *rgba, int channel)
{
    double sum = 0;
    for (int i = 0; i < 4; i++)
        sum += taps->weights[i] * rgba[4 * taps->texels[i] + channel] / 255;
    return sum;
}

double taps_of_halves(const Taps *taps, const uint16_t *rgba, int channel)
{
    double sum = 0;
    for (int i = 0; i < 4; i++)
        sum += taps->weights[i] * half_to_float(rgba[4 * taps->texels[i] + channel]);
    return sum;
}
