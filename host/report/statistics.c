#include "report/statistics.h"

#include <math.h>
#include <stdlib.h>

/* For a normal distribution, the standard deviation is 1.4826 times the median absolute deviation
 * (MAD), and the standard error of the median is sqrt(pi / 2) times that of the mean. */
static const double MAD_TO_DEVIATION = 1.4826, MEDIAN_ERROR_FACTOR = 1.2533;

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

/* The two-sided 95% quantile of Student's t, within 1%, as a series in 1 / degrees of freedom. */
static double student_factor(double freedom)
{
    return 1.96 + 2.37 / freedom + 2.82 / pow(freedom, 2) + 2.56 / pow(freedom, 3) +
           3 / pow(freedom, 4);
}

Estimate estimate_from_spread(double median, double deviation, size_t count)
{
    if (count < 2 || !(median > 0))
        return (Estimate){median, NAN};
    const double error = MEDIAN_ERROR_FACTOR * deviation / sqrt((double)count);
    return (Estimate){median, student_factor((double)count - 1) * error / median};
}

Estimate estimate_median(double *values, size_t count)
{
    const double median = median_in_place(values, count);
    for (size_t i = 0; i < count; i++)
        values[i] = fabs(values[i] - median);
    return estimate_from_spread(median, MAD_TO_DEVIATION * median_in_place(values, count), count);
}

Estimate estimate_ratio(Estimate numerator, Estimate denominator)
{
    const double a = numerator.noise, b = denominator.noise;
    return (Estimate){numerator.value / denominator.value,
                      isnan(a) || isnan(b) ? fmax(a, b) : hypot(a, b)};
}
