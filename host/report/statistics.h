/* Medians with confidence intervals. */
#pragma once

#include <stddef.h>

typedef struct {
    double value;
    double noise; /* the half-width of a 95% interval, over the value; NaN if unknown */
} Estimate;

/* Sorts the values. It is 0 for none. */
double median_in_place(double *values, size_t count);

/* Takes at least one value, and overwrites them. A few outliers move neither result far. */
Estimate estimate_median(double *values, size_t count);

/* For `count` samples of which only a median and a standard deviation are left. */
Estimate estimate_from_spread(double median, double deviation, size_t count);

/* The relative noises add in quadrature. One that is unknown is left out. */
Estimate estimate_ratio(Estimate numerator, Estimate denominator);
