#include "support/check.h"

#include <stdlib.h>
#include <string.h>

void check_fail(const char *file, int line, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    vprint_error(format, args);
    va_end(args);
    print_error("\n");
    _fail(file, line);
    abort();
}

void check_between(double got, double low, double high, const char *what, const char *file,
                   int line)
{
    if (!(got >= low && got <= high))
        check_fail(file, line, "%s is %.7g, outside %.7g to %.7g", what, got, low, high);
}

void check_near(double got, double want, double tolerance, const char *what, const char *file,
                int line)
{
    if (!(fabs(got - want) <= tolerance))
        check_fail(file, line, "%s is %.7g, not %.7g within %.3g", what, got, want, tolerance);
}

void check_near3(Vec3 got, Vec3 want, double tolerance, const char *what, const char *file,
                 int line)
{
    const Vec3 gap = vec3_abs(vec3_sub(got, want));
    if (!(gap.x <= tolerance && gap.y <= tolerance && gap.z <= tolerance))
        check_fail(file, line, "%s is (%g, %g, %g), not (%g, %g, %g) within %.3g", what, got.x,
                   got.y, got.z, want.x, want.y, want.z, tolerance);
}

void check_contains(const char *text, const char *part, const char *file, int line)
{
    if (!strstr(text, part))
        check_fail(file, line, "\"%s\" is missing from: %s", part, text);
}
