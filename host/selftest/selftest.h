/* Checks a device's results against plain C and known answers. It reads and writes no files but
 * the cache of compiled kernels. */
#pragma once

#include "device/device.h"
#include "selftest/score.h"

enum { MAX_ROW_KERNELS = 64, SELFTEST_NAME_SIZE = 64 };

typedef struct {
    char name[SELFTEST_NAME_SIZE];
    bool has_run; /* else `error` says why not */
    Error error;
    Score score;
    double seconds; /* kernel builds included */
    size_t kernel_count;
    char kernels[MAX_ROW_KERNELS][SELFTEST_NAME_SIZE]; /* those that it launched, sorted */
} SelftestResult;

size_t selftest_row_count(void);

/* Such as "raster/shadow". */
void selftest_row_name(size_t row, char name[SELFTEST_NAME_SIZE]);

/* Whether `pattern` is the row's name, or the part of it before the slash. */
bool selftest_row_matches(size_t row, const char *pattern);

void selftest_run(Device *device, size_t row, SelftestResult *result);

static inline bool selftest_passed(const SelftestResult *result)
{
    return result->has_run && score_passes(&result->score);
}
