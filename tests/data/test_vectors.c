/* Outputs of Unity's own shader functions, against the kernels and against the plain C formulas. */
#include "eval/csv.h"
#include "support/rows.h"
#include "support/scratch.h"

enum { ROWS_PER_FILE = 200 };

static Table read_columns(const EvalFunction *function, const Column *columns)
{
    char name[128];
    snprintf(name, sizeof name, "vectors/%s.csv", function->name);
    Error err;
    Table table;
    require_ok(csv_read(data_path(name), columns, &table, &err), err);
    assert_int_equal(table.row_count, ROWS_PER_FILE);
    return table;
}

/* Without a device, the formulas stand in for the kernels. */
static void require_unity_results(Device *device)
{
    for (size_t i = 0; i < EVAL_FUNCTION_COUNT; i++) {
        const EvalFunction *function = &EVAL_FUNCTIONS[i];
        Table inputs = read_columns(function, function->inputs), outputs;
        Table unity = read_columns(function, function->outputs);
        Error err;
        require_ok(device ? eval_run(device, function, &inputs, &outputs, &err)
                          : cases_expect(function, &inputs, &outputs, &err),
                   err);
        const WorstError worst = cases_compare(function, &inputs, &outputs, &unity);
        print_message("%-24s uses %.3f of its tolerance\n", function->name, worst.share);
        require_within_tolerance(function, worst);
        table_free(&inputs);
        table_free(&outputs);
        table_free(&unity);
    }
}

static void kernels_match_unity(void **state) { require_unity_results(state_device(state)); }

static void formulas_match_unity(void **state)
{
    (void)state;
    require_unity_results(NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        AT_EVERY_WIDTH(kernels_match_unity),
        cmocka_unit_test(formulas_match_unity),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
