#include "base/portable_math.h"

#include <math.h>

static const double RADIANS_PER_DEGREE = M_PI / 180;

double portable_sin(double degrees)
{
    const double x = remainder(degrees, 360) * RADIANS_PER_DEGREE;
    double series = 1;
    for (int n = 28; n > 0; n -= 2)
        series = 1 - series * x * x / (n * (n + 1));
    return x * series;
}

/* For a slope from 0 to 1. Halving the angle twice makes the series short. */
static double arctangent(double slope)
{
    for (int i = 0; i < 2; i++)
        slope /= 1 + sqrt(1 + slope * slope);
    double series = 0;
    for (int n = 21; n > 0; n -= 2)
        series = 1.0 / n - series * slope * slope;
    return 4 * slope * series / RADIANS_PER_DEGREE;
}

double portable_atan2(double y, double x)
{
    if (x == 0 && y == 0)
        return 0;
    const double acute =
        fabs(y) <= fabs(x) ? arctangent(fabs(y / x)) : 90 - arctangent(fabs(x / y));
    return copysign(x < 0 ? 180 - acute : acute, y);
}

double portable_decay(double depth)
{
    if (depth > 700)
        return 0;
    const int halvings = (int)(depth / M_LN2);
    const double rest = depth - halvings * M_LN2;
    double series = 1;
    for (int n = 15; n > 0; n--)
        series = 1 - series * rest / n;
    return ldexp(series, -halvings);
}

double portable_power(double base, double exponent)
{
    if (base == 0 || base == 1)
        return exponent == 0 ? 1 : base;
    int twos = 0;
    const double mantissa = frexp(base, &twos), ratio = (mantissa - 1) / (mantissa + 1);
    double series = 0; /* of the area hyperbolic tangent, which is half the logarithm */
    for (int n = 31; n > 0; n -= 2)
        series = 1.0 / n + series * ratio * ratio;
    return portable_decay(-exponent * (2 * ratio * series + twos * M_LN2));
}
