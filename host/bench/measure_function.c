/* Times one lighting function over as many rows as a frame has pixels, with no transfers. */
#include "base/clock.h"
#include "base/memory.h"
#include "bench/session.h"
#include "selftest/lighting_cases.h"

/* The cases repeat down the rows. Their number is a prime, so each meets every lane. */
enum { CASE_COUNT = 4093, MAX_ROWS = 1 << 20, GROUP_SIZE = 64, NAN_BITS = 0x7fc00000 };

typedef struct {
    const EvalFunction *function;
    Device *device;
    Kernel *kernel;
    size_t rows;
    Table inputs, expected, outputs; /* a row for each case */
    float *column;
    Buffer input, output;
} FunctionJob;

static bool prepare(FunctionJob *job, Error *err)
{
    const RowKernel *spec = &job->function->kernel;
    const size_t cases = min_size(job->rows, CASE_COUNT), bytes = job->rows * sizeof(float);
    bool ok = kernel_get(job->device, &spec->program, spec->name, &job->kernel, err) &&
              cases_draw(job->function, cases, 1, &job->inputs, err) &&
              cases_expect(job->function, &job->inputs, &job->expected, err) &&
              table_create(cases, job->expected.column_count, &job->outputs, err) &&
              ALLOCATE(job->column, job->rows, err) &&
              buffer_create(job->device, "the input rows", job->inputs.column_count * bytes, NULL,
                            &job->input, err) &&
              buffer_create(job->device, "the output rows", job->outputs.column_count * bytes, NULL,
                            &job->output, err);
    for (size_t column = 0; ok && column < job->inputs.column_count; column++) {
        for (size_t row = 0; row < job->rows; row++)
            job->column[row] = table_row(&job->inputs, row % CASE_COUNT)[column];
        ok = buffer_write(job->device, &job->input, column * bytes, bytes, job->column, err);
    }
    return ok;
}

/* Takes each case from another of its copies, so that the whole buffer is sampled. */
static bool fetch_outputs(FunctionJob *job, Error *err)
{
    const size_t bytes = job->rows * sizeof(float);
    for (size_t column = 0; column < job->outputs.column_count; column++) {
        if (!buffer_read(job->device, &job->output, column * bytes, bytes, job->column, err))
            return false;
        for (size_t row = 0; row < job->outputs.row_count; row++) {
            const size_t copies = divide_up(job->rows - row, CASE_COUNT);
            table_row(&job->outputs, row)[column] = job->column[row + row % copies * CASE_COUNT];
        }
    }
    return true;
}

static bool check_outputs(const FunctionJob *job, Error *err)
{
    const WorstError worst =
        cases_compare(job->function, &job->inputs, &job->outputs, &job->expected);
    return worst.share <= 1 ||
           error_set(err, "wrong result: %s is %g where the formula gives %g",
                     job->function->outputs[worst.column].name, worst.got, worst.expected);
}

static bool run_once(FunctionJob *job, BenchRow *row, Error *err)
{
    const RowKernel *spec = &job->function->kernel;
    const size_t items = job->rows / device_info(job->device)->lanes;
    if (!buffer_fill(job->device, &job->output, 0, job->output.bytes, NAN_BITS, err) ||
        !device_finish(job->device, err))
        return false;
    const double start = clock_seconds();
    if (!LAUNCH(job->kernel, items, GROUP_SIZE, err, ARG_BUFFER(job->input),
                ARG_BUFFER(job->output), ARG_UINT(items), ARG_VALUE(spec->variant),
                ARG_BUFFER(spec->data)) ||
        !device_finish(job->device, err))
        return false;
    const double seconds = clock_seconds() - start;
    if (row)
        bench_row_add(row, seconds, device_take_event_time(job->device));
    return fetch_outputs(job, err);
}

bool measure_function(Session *session, size_t index, Error *err)
{
    const size_t pixels = (size_t)session->settings->width * session->settings->height;
    FunctionJob job = {
        .function = eval_find(BENCH_CASES[index].function),
        .device = session->device,
        .rows = round_up(min_size(pixels, MAX_ROWS), device_info(session->device)->lanes),
    };
    BenchRow *row = &session->results->rows[index];
    row->items = (double)job.rows;
    Repetitions repetitions = {.name = BENCH_CASES[index].name};
    bool ok = prepare(&job, err);
    while (ok && session_repeat(session, &repetitions))
        ok = run_once(&job, repetitions.is_timed ? row : NULL, err) &&
             session_note_check(session, check_outputs(&job, err));
    table_free(&job.inputs);
    table_free(&job.expected);
    table_free(&job.outputs);
    free(job.column);
    buffer_free(&job.input);
    buffer_free(&job.output);
    return ok;
}
