#include "eval/eval.h"

#include "base/memory.h"
#include "base/vector.h"

#include <string.h>

/* The batch bounds both the buffers and the work of one launch. */
enum { BATCH_ROWS = 1 << 15, GROUP_SIZE = 64 };

typedef struct {
    Device *device;
    Kernel *kernel;
    const RowKernel *spec;
    size_t lanes;
    Buffer input, output;
    float *columns; /* one batch, column by column */
} Evaluator;

static bool run_batch(Evaluator *evaluator, const Table *inputs, const Table *outputs, size_t first,
                      Error *err)
{
    const size_t rows = min_size(inputs->row_count - first, BATCH_ROWS);
    const size_t padded = round_up(rows, evaluator->lanes), items = padded / evaluator->lanes;
    const size_t column_bytes = padded * sizeof(float);
    /* Spare lanes repeat the last row, so that they too hold values that the function expects. */
    for (size_t row = 0; row < padded; row++) {
        const float *values = table_row(inputs, first + min_size(row, rows - 1));
        for (size_t column = 0; column < inputs->column_count; column++)
            evaluator->columns[column * padded + row] = values[column];
    }
    Device *device = evaluator->device;
    if (!buffer_upload(device, "the input rows", inputs->column_count * column_bytes,
                       evaluator->columns, &evaluator->input, err) ||
        !buffer_reserve(device, "the output rows", outputs->column_count * column_bytes,
                        &evaluator->output, err) ||
        !LAUNCH(evaluator->kernel, items, GROUP_SIZE, err, ARG_BUFFER(evaluator->input),
                ARG_BUFFER(evaluator->output), ARG_UINT(items), ARG_VALUE(evaluator->spec->variant),
                ARG_BUFFER(evaluator->spec->data)) ||
        !buffer_read(device, &evaluator->output, 0, outputs->column_count * column_bytes,
                     evaluator->columns, err))
        return false;
    for (size_t row = 0; row < rows; row++)
        for (size_t column = 0; column < outputs->column_count; column++)
            table_row(outputs, first + row)[column] = evaluator->columns[column * padded + row];
    return true;
}

bool eval_run_kernel(Device *device, const RowKernel *kernel, const Table *inputs,
                     const Table *outputs, Error *err)
{
    const uint32_t lanes = kernel->program.lanes;
    Evaluator evaluator = {
        .device = device, .spec = kernel, .lanes = lanes ? lanes : device_info(device)->lanes};
    const size_t batch_values = round_up(min_size(inputs->row_count, BATCH_ROWS), evaluator.lanes) *
                                max_size(inputs->column_count, outputs->column_count);
    bool ok = kernel_get(device, &kernel->program, kernel->name, &evaluator.kernel, err) &&
              ALLOCATE(evaluator.columns, batch_values, err);
    for (size_t first = 0; ok && first < inputs->row_count; first += BATCH_ROWS)
        ok = run_batch(&evaluator, inputs, outputs, first, err);
    free(evaluator.columns);
    buffer_free(&evaluator.input);
    buffer_free(&evaluator.output);
    return ok;
}

bool eval_run(Device *device, const EvalFunction *function, const Table *inputs, Table *outputs,
              Error *err)
{
    *outputs = (Table){0};
    if (inputs->column_count != column_count(function->inputs))
        return error_set(err, "%s takes %zu columns, not %zu", function->name,
                         column_count(function->inputs), inputs->column_count);
    if (table_create(inputs->row_count, column_count(function->outputs), outputs, err) &&
        eval_run_kernel(device, &function->kernel, inputs, outputs, err))
        return true;
    table_free(outputs);
    return false;
}

const EvalFunction *eval_find(const char *name)
{
    for (size_t i = 0; i < EVAL_FUNCTION_COUNT; i++)
        if (strcmp(EVAL_FUNCTIONS[i].name, name) == 0)
            return &EVAL_FUNCTIONS[i];
    return NULL;
}
