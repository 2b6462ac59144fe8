/* `mixlight compare`: ratios, the threshold, and names that must stay text. */
#include "base/memory.h"
#include "support/check.h"
#include "support/program.h"
#include "support/scratch.h"

#include <string.h>

#define ROW(name, samples)                                                                         \
    "{'name': '" name "', 'real_time': 0, 'time_unit': 'ms', 'samples': [" samples "]}"
#define ON(device, ms)                                                                             \
    "{'name': 'a/device:" #device "', 'device_index': " #device ", 'real_time': " #ms "}"
#define STEADY ROW("a", "9.9, 10, 10, 10.1, 10.1, 9.9, 10")

static const char *report(const char *name, const char *context, const char *rows)
{
    return scratch_write_json(
        name, "{'context': {'executable': 'mixlight', %s}, 'benchmarks': [%s]}", context, rows);
}

static ProcessResult against_steady(const char *rows, const char *threshold)
{
    return run_mixlight("compare", report("old.json", "", STEADY), report("new.json", "", rows),
                        "--threshold", threshold);
}

static void threshold_fails_only_past_both_itself_and_the_noise(void **state)
{
    (void)state;
    const char *slower = ROW("a", "11.9, 12, 12, 12.1, 12.1, 11.9, 12");
    const ProcessResult run = require_exit(against_steady(slower, "15"), 1);
    assert_contains(run.out, "1.20x ±");
    assert_contains(run.out, "slower: REGRESSION");
    assert_contains(run.err, "1 regression");
    assert_null(strstr(require_exit(against_steady(slower, "25%"), 0).out, "REGRESSION"));
    assert_contains(require_exit(against_steady(ROW("a", "6, 8, 10, 12, 14, 16, 18"), "15"), 0).out,
                    "within noise");
    assert_contains(require_exit(against_steady(ROW("a", "5, 5, 5"), "0"), 0).out, "faster");
    assert_contains(require_exit(against_steady(ROW("a", "12"), "15"), 1).err, "single sample");
    require_exit(
        run_mixlight("compare", report("old.json", "", STEADY), report("new.json", "", slower)), 0);
}

static void row_that_failed_or_vanished_is_a_regression_and_a_new_one_is_not(void **state)
{
    (void)state;
    assert_contains(require_exit(against_steady(ROW("b", "1"), "50"), 1).out,
                    "missing: REGRESSION");
    const char *failed =
        "{'name': 'a', 'real_time': 0, 'error_occurred': true, 'error_message': 'on fire'}";
    assert_contains(require_exit(against_steady(failed, "50"), 1).out, "on fire");
    assert_contains(require_exit(against_steady(STEADY "," ROW("b", "1"), "50"), 0).out, "new\n");
    require_exit(run_mixlight("compare", report("old.json", "", STEADY "," ROW("b", "1")),
                              report("new.json", "", STEADY), "--threshold", "5", "--filter", "a"),
                 0);
}

static void devices_are_held_to_their_own_baselines(void **state)
{
    (void)state;
    const char *both = report(
        "both.json", "'devices': [{'index': 0, 'device': 'quick'}, {'index': 1, 'device': 'slow'}]",
        ON(0, 1) "," ON(1, 8));
    const char *order =
        "'devices': [{'index': 0, 'device': 'slow'}, {'index': 1, 'device': 'quick'}]";
    assert_contains(require_exit(run_mixlight("compare", both), 0).out, "8.00x");
    require_exit(run_mixlight("compare", both, report("swapped.json", order, ON(0, 8) "," ON(1, 1)),
                              "--threshold", "5"),
                 0);
    require_exit(run_mixlight("compare", both, report("swapped.json", order, ON(0, 8) "," ON(1, 2)),
                              "--threshold", "5"),
                 1);
    const char *one = report("one.json", "'device': 'quick'", "{'name': 'a', 'real_time': 1}");
    assert_contains(require_exit(run_mixlight("compare", both, one, "--threshold", "5"), 1).err,
                    "lacks the device of #2, slow");
}

static void other_scene_or_size_gets_a_warning(void **state)
{
    (void)state;
    const char *old = report("old.json", "'scene_hash': 'aa', 'width': 640", STEADY);
    const ProcessResult run =
        require_exit(run_mixlight("compare", old,
                                  report("new.json", "'scene_hash': 'bb', 'width': 320", STEADY)),
                     0);
    assert_contains(run.err, "scene_hash is bb");
    assert_contains(run.err, "width is 320");
    assert_string_equal(require_exit(run_mixlight("compare", old, old), 0).err, "");
}

static void names_stay_text_in_the_page_the_csv_and_the_terminal(void **state)
{
    (void)state;
    const char *page = scratch_path("out/page.html"), *csv = scratch_path("out/rows.csv");
    const char *path = report(
        "<i>.json",
        "'device': '<script>\\u009b', 'driver': '\\'><img>', 'date': '<u>', 'scene': '<q>\\u001b'",
        "{'name': '=SUM(A1),\\'x\\'', 'real_time': 1},"
        "{'name': ' @a\\u001b[2J\\n\\u202e&', 'real_time': 2},"
        "{'name': '-c', 'error_occurred': true, 'error_message': '+</td><em>'}");
    const ProcessResult run =
        require_exit(run_mixlight("compare", path, report("new.json", "'scene': ''", STEADY), "-o",
                                  page, "--csv", csv),
                     0);
    const char *html = kept_text(page), *rows = kept_text(csv);
    static const char *const BANNED[] = {"<script", "<img", "<i>",   "<u>", "<q>",
                                         "<em>",    "src=", "href=", "url("};
    for (size_t i = 0; i < COUNT_OF(BANNED); i++)
        assert_null(strstr(html, BANNED[i]));
    assert_contains(html, "&quot;&gt;&lt;img&gt;");
    assert_contains(html, "<svg");
    assert_contains(rows, "\n\"'=SUM(A1),\"\"x\"\"\",");
    assert_contains(rows, "\n\"' @a?[2J ?&\",");
    assert_contains(rows, "\n\"'-c\",");
    assert_contains(rows, ",\"'+</td><em>\",");
    const char *texts[] = {html, rows, run.out, run.err};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_null(strpbrk(texts[i], "\x1b\x9b\xae"));
}

static void bad_requests_write_nothing(void **state)
{
    (void)state;
    const char *old = report("old.json", "", STEADY), *page = scratch_path("never.html");
    assert_contains(require_exit(run_mixlight("compare", old, "absent.json", "-o", page), 1).err,
                    "absent.json");
    require_exit(run_mixlight("compare", old, old, "--filter", "z", "-o", page), 1);
    require_exit(run_mixlight("compare", old, old, "-o", old), 2);
    const ProcessResult twice =
        run_mixlight("compare", old, "-o", page, "--csv", scratch_path("./never.html"));
    assert_contains(require_exit(twice, 2).err, "one output would replace the other");
    require_exit(run_mixlight("compare", old, "--threshold", "5"), 2);
    require_exit(run_mixlight("compare", old, old, "--threshold", "-5"), 2);
    require(!file_exists(page));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threshold_fails_only_past_both_itself_and_the_noise),
        cmocka_unit_test(row_that_failed_or_vanished_is_a_regression_and_a_new_one_is_not),
        cmocka_unit_test(devices_are_held_to_their_own_baselines),
        cmocka_unit_test(other_scene_or_size_gets_a_warning),
        cmocka_unit_test(names_stay_text_in_the_page_the_csv_and_the_terminal),
        cmocka_unit_test(bad_requests_write_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
