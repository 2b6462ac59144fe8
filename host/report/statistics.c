#include "report/statistics.h"

#include <math.h>
#include <stdlib.h>

/* For normal noise: the standard deviation over the median deviation, and the error of a median
 * over that of a mean. */
static const double DEVIATION_SCALE = 1.4826, MEDIAN_PENALTY = 1.2533;

static int compare_doubles(const void *first, const void *second)
{
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

double median_in_place(double *values, size_t count)
{
    qsort(values, count, sizeof *values, compare_doubles);
    return count ? (values[(count - 1) / 2] + values[count / 2]) / 2 : 0;
}

/* Student's t at 95%, within 1%. */
static double student_factor(double freedom)
{
    return 1.96 + 2.37 / freedom + 2.82 / pow(freedom, 2) + 2.56 / pow(freedom, 3) +
           3 / pow(freedom, 4);
}

Estimate estimate_from_spread(double median, double deviation, size_t count)
{
    if (count < 2 || !(median > 0))
        return (Estimate){median, NAN};
    const double error = MEDIAN_PENALTY * deviation / sqrt((double)count);
    return (Estimate){median, student_factor((double)count - 1) * error / median};
}

Estimate estimate_median(double *values, size_t count)
{
    const double median = median_in_place(values, count);
    for (size_t i = 0; i < count; i++)
        values[i] = fabs(values[i] - median);
    return estimate_from_spread(median, DEVIATION_SCALE * median_in_place(values, count), count);
}

Estimate estimate_ratio(Estimate numerator, Estimate denominator)
{
    const double a = numerator.noise, b = denominator.noise;
    return (Estimate){numerator.value / denominator.value,
                      isnan(a) || isnan(b) ? fmax(a, b) : hypot(a, b)};
}
