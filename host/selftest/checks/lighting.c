#include "selftest/checks.h"
#include "selftest/lighting_cases.h"

enum { ROW_COUNT = 203, SEED = 1 };

bool check_lighting_function(Device *device, int variant, Score *score, Error *err)
{
    const EvalFunction *function = &EVAL_FUNCTIONS[variant];
    WorstError worst;
    if (!cases_check(device, function, ROW_COUNT, SEED, &worst, err))
        return false;
    score_value(score, function->outputs[worst.column].name, worst.got, worst.expected,
                (Tolerance){worst.tolerance, 0});
    score->count = ROW_COUNT * column_count(function->outputs);
    return true;
}
