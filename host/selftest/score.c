#include "selftest/score.h"

#include <stdio.h>

void score_value(Score *score, const char *quantity, double got, double expected,
                 Tolerance tolerance)
{
    const double error = fabs(got - expected);
    const double allowed = tolerance.absolute + tolerance.relative * fabs(expected);
    const double share = error == 0 ? 0 : isnan(error / allowed) ? INFINITY : error / allowed;
    if (score->count++ > 0 && share <= score->share)
        return;
    score->share = share;
    score->error = error;
    score->tolerance = allowed;
    snprintf(score->quantity, sizeof score->quantity, "%s", quantity);
}

void score_color(Score *score, const char *quantity, Vec3 got, Vec3 expected, Tolerance tolerance)
{
    for (int c = 0; c < 3; c++)
        score_value(score, quantity, vec3_axis(got, c), vec3_axis(expected, c), tolerance);
}

void score_color_between(Score *score, const char *quantity, Vec3 got, Vec3 low, Vec3 high,
                         Tolerance tolerance)
{
    score_color(score, quantity, got, vec3_min(vec3_max(got, low), high), tolerance);
}
