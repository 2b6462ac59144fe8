/* Runs one function on a device, over a table of inputs. */
#pragma once

#include "device/kernel.h"
#include "eval/table.h"

/* A kernel written with ROW_KERNEL of kernels/eval/rows.h. */
typedef struct {
    ProgramSpec program;
    const char *name;
    int32_t variant;
    Buffer data; /* may be empty */
} RowKernel;

typedef struct {
    const char *name, *summary;
    RowKernel kernel;
    const Column *inputs, *outputs;
} EvalFunction;

enum { EVAL_FUNCTION_COUNT = 14 };
extern const EvalFunction EVAL_FUNCTIONS[EVAL_FUNCTION_COUNT];

/* NULL where there is none of that name. */
const EvalFunction *eval_find(const char *name);

/* Neighbouring rows share a work-item, one in each lane. The caller frees *outputs. */
bool eval_run(Device *device, const EvalFunction *function, const Table *inputs, Table *outputs,
              Error *err);

/* The same for any such kernel. `outputs` has its shape already, with a row for each input. */
bool eval_run_kernel(Device *device, const RowKernel *kernel, const Table *inputs,
                     const Table *outputs, Error *err);
