/* For each function of eval/eval.h: plausible random inputs, and the results of the formulas. */
#pragma once

#include "eval/eval.h"

/* The same rows for the same seed. Ends of ranges come up often. */
bool cases_draw(const EvalFunction *function, size_t rows, uint64_t seed, Table *inputs,
                Error *err);

bool cases_expect(const EvalFunction *function, const Table *inputs, Table *expected, Error *err);

typedef struct {
    double share; /* of the tolerance: up to 1 passes, and NaN counts as infinite */
    size_t row, column;
    float got, expected;
    double tolerance;
} WorstError;

/* The tolerance is 2e-5 plus 1e-4 of the expected value; 1e-2 of it for the BRDF of a surface
 * smoother than 0.7, whose highlight is ill-conditioned. */
WorstError cases_compare(const EvalFunction *function, const Table *inputs, const Table *outputs,
                         const Table *expected);

/* Draws rows, runs them on the device and compares. */
bool cases_check(Device *device, const EvalFunction *function, size_t rows, uint64_t seed,
                 WorstError *worst, Error *err);
