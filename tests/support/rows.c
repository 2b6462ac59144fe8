#include "support/rows.h"

#include "support/test_device.h"

/* The count is odd, so that the last work-item has spare lanes. */
enum { RANDOM_ROWS = 4099, SEED = 17, MAX_TABLES = 1024 };

static Table tables[MAX_TABLES];
static size_t table_count;

static Table *next_table(void)
{
    require(table_count < MAX_TABLES);
    return &tables[table_count++];
}

int free_row_tables(void **state)
{
    (void)state;
    while (table_count > 0)
        table_free(&tables[--table_count]);
    return 0;
}

Device *state_device(void **state) { return test_device(*(const uint32_t *)*state); }

static const EvalFunction *function_named(const char *name)
{
    const EvalFunction *function = eval_find(name);
    require(function);
    return function;
}

Table rows_of_zeros(size_t rows, size_t columns)
{
    Error err;
    Table *table = next_table();
    require_ok(table_create(rows, columns, table, &err), err);
    return *table;
}

Table random_rows(size_t rows, size_t columns, float low, float high)
{
    const Table table = rows_of_zeros(rows, columns);
    uint64_t seed = SEED;
    for (size_t i = 0; i < rows * columns; i++)
        table.values[i] = random_between(&seed, low, high);
    return table;
}

Table random_inputs(const char *function)
{
    Error err;
    Table *inputs = next_table();
    require_ok(cases_draw(function_named(function), RANDOM_ROWS, SEED, inputs, &err), err);
    return *inputs;
}

Table evaluate(void **state, const char *function, Table inputs)
{
    Error err;
    Table *outputs = next_table();
    require_ok(eval_run(state_device(state), function_named(function), &inputs, outputs, &err),
               err);
    return *outputs;
}

Table run_rows(void **state, const RowKernel *kernel, Table inputs, size_t output_columns)
{
    Error err;
    const Table outputs = rows_of_zeros(inputs.row_count, output_columns);
    require_ok(eval_run_kernel(state_device(state), kernel, &inputs, &outputs, &err), err);
    return outputs;
}

void require_within_tolerance(const EvalFunction *function, WorstError worst)
{
    if (!(worst.share <= 1))
        check_fail(__FILE__, __LINE__, "%s, row %zu: %s is %.9g, not %.9g (%.3g tolerances off)",
                   function->name, worst.row, function->outputs[worst.column].name, worst.got,
                   worst.expected, worst.share);
}

void require_matches_formula(void **state, const char *function)
{
    Error err;
    WorstError worst;
    const EvalFunction *found = function_named(function);
    require_ok(cases_check(state_device(state), found, RANDOM_ROWS, SEED, &worst, &err), err);
    require_within_tolerance(found, worst);
}
