/* The comparison that every check of a device rests on must be able to fail. */
#include "support/rows.h"

static double share_of_tolerance(const char *name, float smoothness, float got, float want)
{
    float inputs[MAX_TABLE_COLUMNS] = {[7] = smoothness};
    return cases_compare(eval_find(name), &(Table){inputs, 1, MAX_TABLE_COLUMNS}, &ROW(0, got, 0),
                         &ROW(0, want, 0))
        .share;
}

static void tolerance_has_an_absolute_and_a_relative_part(void **state)
{
    (void)state;
    assert_near(share_of_tolerance("sh_eval", 0, 4e-5f, 0), 2, 1e-3);
    assert_near(share_of_tolerance("sh_eval", 0.9f, 1000.5f, 1000), 5, 1e-2);
}

static void only_glossy_brdf_rows_get_the_wider_tolerance(void **state)
{
    (void)state;
    assert_near(share_of_tolerance("brdf", 0.6f, 1000.5f, 1000), 5, 1e-2);
    assert_near(share_of_tolerance("brdf", 0.8f, 1000.5f, 1000), 0.05, 1e-4);
}

static void nan_is_the_worst_error(void **state)
{
    (void)state;
    assert_true(isinf(share_of_tolerance("sh_eval", 0, NAN, 1)));
}

static void table_of_the_wrong_width_is_refused(void **state)
{
    (void)state;
    Table outputs;
    Error err;
    require(!eval_run(NULL, eval_find("channel_select"), &ROW(1, 2), &outputs, &err));
    assert_contains(err.message, "takes 5 columns, not 2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tolerance_has_an_absolute_and_a_relative_part),
        cmocka_unit_test(only_glossy_brdf_rows_get_the_wider_tolerance),
        cmocka_unit_test(nan_is_the_worst_error),
        cmocka_unit_test(table_of_the_wrong_width_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
