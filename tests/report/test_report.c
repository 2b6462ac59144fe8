#include "report/report.h"
#include "support/check.h"
#include "support/comma_locale.h"
#include "support/program.h"
#include "support/scratch.h"

#include <stdlib.h>

static const Json *saved(const char *const *names, const double *seconds)
{
    Timings timings = {0};
    JsonWriter writer = {0};
    Error err;
    for (size_t i = 0; names[i]; i++)
        require_ok(timings_add(&timings, names[i], seconds[i], &err), err);
    report_begin(&writer, "test");
    require_ok(report_save(&writer, &timings, scratch_path("report.json"), &err), err);
    timings_free(&timings);
    return kept_json_file(scratch_path("report.json"));
}

static void rows_hold_medians_in_milliseconds_and_samples_in_order(void **state)
{
    (void)state;
    const Json *report = saved((const char *[]){"odd", "even", "odd", "even", "odd", NULL},
                               (double[]){9, 0.004, 0.001, 0.001, 0.002});
    const Json *rows = member(report, "benchmarks", JSON_ARRAY), *odd = json_at(rows, 0);
    assert_int_equal(json_count(rows), 2);
    assert_string_equal(member(odd, "name", JSON_STRING)->text, "odd");
    assert_string_equal(member(odd, "time_unit", JSON_STRING)->text, "ms");
    assert_near(member(odd, "real_time", JSON_NUMBER)->number, 2, 1e-9);
    assert_near(member(odd, "iterations", JSON_NUMBER)->number, 3, 0);
    assert_near(json_at(member(odd, "samples", JSON_ARRAY), 0)->number, 9000, 0);
    assert_near(member(json_at(rows, 1), "real_time", JSON_NUMBER)->number, 2.5, 1e-9);
}

static void peak_memory_remembers_what_has_been_freed(void **state)
{
    (void)state;
    const size_t bytes = (size_t)64 << 20;
    volatile char *block = malloc(bytes);
    require(block);
    for (size_t i = 0; i < bytes; i += 1024)
        block[i] = 1;
    free((void *)block);
    const Json *context = member(saved((const char *[]){NULL}, NULL), "context", JSON_OBJECT);
    assert_between(member(context, "peak_memory_bytes", JSON_NUMBER)->number, bytes, 16.0 * bytes);
    assert_near(member(context, "format_version", JSON_NUMBER)->number, 1, 0);
}

static void odd_names_and_a_decimal_comma_leave_it_valid_json(void **state)
{
    (void)state;
    use_comma_locale();
    const char *name = "bake/\"caf\xc3\xa9\"\n\\.json";
    const Json *report = saved((const char *[]){name, NULL}, (double[]){0.00125});
    const Json *row = json_at(member(report, "benchmarks", JSON_ARRAY), 0);
    assert_string_equal(member(row, "name", JSON_STRING)->text, name);
    assert_near(member(row, "real_time", JSON_NUMBER)->number, 1.25, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_hold_medians_in_milliseconds_and_samples_in_order),
        cmocka_unit_test(peak_memory_remembers_what_has_been_freed),
        cmocka_unit_test(odd_names_and_a_decimal_comma_leave_it_valid_json),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
