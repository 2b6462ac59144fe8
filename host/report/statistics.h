/* Medians, and how far to trust them. */
#pragma once

#include <stddef.h>

typedef struct {
    double value;
    double noise; /* half of an interval of about 95%, as a share of the value; NaN if unknown */
} Estimate;

/* Sorts the values. It is 0 for none. */
double median_in_place(double *values, size_t count);

/* Takes at least one value, and overwrites them. A few outliers move neither result far. */
Estimate estimate_median(double *values, size_t count);

/* For `count` samples of which only a median and a standard deviation are left. */
Estimate estimate_from_spread(double median, double deviation, size_t count);

/* The noise is that of the sides which have any. */
Estimate estimate_ratio(Estimate numerator, Estimate denominator);
