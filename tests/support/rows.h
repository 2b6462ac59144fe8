/* Tests that run kernels over rows of numbers, at one lane and at the device's own width. */
#pragma once

#include "base/memory.h"
#include "selftest/lighting_cases.h"
#include "support/check.h"

/* Entries for a list of tests. Such a test hands its `state` to the functions below. */
/* clang-format off */
#define AT_WIDTH(test, label, lanes) \
    {#test " (" label ")", test, NULL, free_row_tables, &(uint32_t){lanes}}
#define AT_BOTH_WIDTHS(test) AT_WIDTH(test, "1 lane", 1), AT_WIDTH(test, "native lanes", 0)
#define AT_EVERY_WIDTH(test) AT_WIDTH(test, "1 lane", 1), AT_WIDTH(test, "2 lanes", 2), \
    AT_WIDTH(test, "4 lanes", 4), AT_WIDTH(test, "8 lanes", 8), AT_WIDTH(test, "16 lanes", 16)
/* clang-format on */

Device *state_device(void **state);

/* Every table below lives until its test ends. */
int free_row_tables(void **state);
Table rows_of_zeros(size_t rows, size_t columns);
/* Columns uniform in [low, high), from a fixed seed. */
Table random_rows(size_t rows, size_t columns, float low, float high);
/* Plausible inputs for a function of eval/eval.h, from a fixed seed. */
Table random_inputs(const char *function);

Table evaluate(void **state, const char *function, Table inputs);
Table run_rows(void **state, const RowKernel *kernel, Table inputs, size_t output_columns);

/* A table of one row, and the first row of results. */
#define ROW(...) ((Table){(float[]){__VA_ARGS__}, 1, COUNT_OF(((float[]){__VA_ARGS__}))})
#define EVALUATE(state, function, ...) evaluate(state, function, ROW(__VA_ARGS__)).values

void require_within_tolerance(const EvalFunction *function, WorstError worst);
void require_matches_formula(void **state, const char *function);
