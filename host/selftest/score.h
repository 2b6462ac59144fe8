/* The worst of many comparisons. A zeroed score has made none. */
#pragma once

#include "base/vector.h"

typedef struct {
    size_t count;
    double share;            /* of its tolerance: up to 1 passes, and NaN counts as infinite */
    double error, tolerance; /* of the comparison with the largest share */
    char quantity[64];       /* what that one compared */
} Score;

typedef struct {
    double absolute, relative; /* their sum applies; the second scales with the expected value */
} Tolerance;

static const Tolerance EXACTLY = {0, 0};

void score_value(Score *score, const char *quantity, double got, double expected,
                 Tolerance tolerance);
void score_color(Score *score, const char *quantity, Vec3 got, Vec3 expected, Tolerance tolerance);

/* For where the reference can only bound the result. */
void score_color_between(Score *score, const char *quantity, Vec3 got, Vec3 low, Vec3 high,
                         Tolerance tolerance);

static inline bool score_passes(const Score *score)
{
    return score->count > 0 && score->share <= 1;
}
