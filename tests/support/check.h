/* cmocka, and the comparisons that it lacks. NaN fails every one of them. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/error.h"
#include "base/random.h"
#include "base/vector.h"

/* Ends the test. Declared not to return, so that the analyser stops following the path. */
_Noreturn void check_fail(const char *file, int line, const char *format, ...) PRINTF_LIKE(3);

void check_between(double got, double low, double high, const char *what, const char *file,
                   int line);
void check_near(double got, double want, double tolerance, const char *what, const char *file,
                int line);
void check_near3(Vec3 got, Vec3 want, double tolerance, const char *what, const char *file,
                 int line);
void check_contains(const char *text, const char *part, const char *file, int line);

#define require(condition)                                                                         \
    ((condition) ? (void)0 : check_fail(__FILE__, __LINE__, "%s", #condition))
/* For calls that report through an Error. */
#define require_ok(call, err)                                                                      \
    ((call) ? (void)0 : check_fail(__FILE__, __LINE__, "%s", (err).message))
#define assert_between(got, low, high) check_between(got, low, high, #got, __FILE__, __LINE__)
#define assert_near(got, want, tolerance) check_near(got, want, tolerance, #got, __FILE__, __LINE__)
#define assert_near3(got, want, tolerance)                                                         \
    check_near3(got, want, tolerance, #got, __FILE__, __LINE__)
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
