/* Reading reports, and the statistics of their samples. */
#include "base/memory.h"
#include "report/read.h"
#include "support/check.h"

#include <string.h>

static ReportFile read_report(const char *path)
{
    ReportFile report;
    Error err;
    require_ok(report_read(path, &report, &err), err);
    return report;
}

/* Every row and sample of the file's JSON must be in the report. */
static void require_whole(const ReportFile *report)
{
    const Json *entries = json_get(report->document.root, "benchmarks");
    size_t next = 0;
    for (size_t s = 0; s < report->series_count; s++)
        for (size_t i = 0; i < report->series[s].row_count; i++) {
            const SeriesRow *row = &report->series[s].rows[i];
            const Json *entry = json_at(entries, next++), *samples = json_get(entry, "samples");
            assert_contains(json_get(entry, "name")->text, row->name);
            assert_int_equal(row->failure != NULL, json_get(entry, "error_message") != NULL);
            assert_int_equal(row->sample_count, json_count(samples));
            for (size_t n = 0; n < row->sample_count; n++)
                assert_near(row->samples[n], json_at(samples, n)->number, 0);
            assert_near(row->ms.value, json_get(entry, "real_time")->number, 1e-5 * row->ms.value);
        }
    require(next > 0 && next == json_count(entries));
}

/* These files stand for what users have stored. Never change them. */
static void reports_of_version_1_are_read_whole(void **state)
{
    (void)state;
    ReportFile report = read_report("tests/report/version1/bench.json");
    require_whole(&report);
    assert_int_equal(report.series_count, 2);
    assert_contains(series_device(&report.series[1]), "pthread");
    assert_contains(series_find(&report.series[0], "frame/subtractive")->failure, "crashed");
    assert_int_equal(series_find(&report.series[1], "frame/subtractive")->sample_count, 9);
    report_file_free(&report);

    report = read_report("tests/report/version1/render.json");
    require_whole(&report);
    assert_contains(series_device(report.series), "pthread");
    assert_int_equal(series_find(report.series, "frame")->sample_count, 3);
    report_file_free(&report);
}

static void google_benchmarks_repetitions_aggregates_and_errors_are_understood(void **state)
{
    (void)state;
    ReportFile report = read_report("tests/fuzz/seeds/report/google.json");
    const Series *series = report.series;
    assert_int_equal(series->row_count, 4);
    assert_int_equal(series_find(series, "sort/8")->sample_count, 3);
    assert_near(series_find(series, "sort/8")->ms.value, 2, 1e-12);
    assert_near(series_find(series, "find")->ms.value, 10, 0);
    /* Student's t is 2.131 at 15 degrees of freedom; a median's error is sqrt(pi / 2) a mean's. */
    assert_near(series_find(series, "find")->ms.noise, 2.131 * sqrt(M_PI / 2) / 4 / 10, 1e-4);
    assert_string_equal(series_find(series, "open")->failure, "no such file");
    assert_string_equal(series_find(series, "close")->failure, "nothing is open");
    report_file_free(&report);
}

static Estimate noisy_median(uint64_t *seed)
{
    double samples[9] = {0};
    for (int i = 0; i < 9; i++)
        for (int term = 0; term < 12; term++)
            samples[i] += random_between(seed, 1, 2);
    return estimate_median(samples, 9);
}

static void noise_covers_about_95_percent_of_ratios_between_equals(void **state)
{
    (void)state;
    uint64_t seed = 1;
    int covered = 0;
    for (int trial = 0; trial < 4000; trial++) {
        const Estimate first = noisy_median(&seed),
                       ratio = estimate_ratio(first, noisy_median(&seed));
        covered += fabs(ratio.value - 1) <= ratio.noise;
    }
    assert_between(covered / 4000.0, 0.92, 0.98);
    require(isnan(estimate_median((double[]){5}, 1).noise));
    assert_near(estimate_median((double[]){5, 5, 5, 5, 500}, 5).noise, 0, 0);
}

static void bad_reports_are_refused_with_the_place_and_cause(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"[]", "not a timing report"},
        {"{\"benchmarks\": [", "bad.json:1:"},
        {"{\"benchmarks\": [{\"real_time\": 1}]}", "name"},
        {"{\"benchmarks\": [{\"name\": \"a\"}]}", "real_time"},
        {"{\"benchmarks\": [{\"name\": \"a\", \"real_time\": -1}]}", "benchmarks[0].real_time"},
        {"{\"benchmarks\": [{\"name\": \"a\", \"real_time\": 1, \"time_unit\": \"h\"}]}",
         "time_unit"},
        {"{\"benchmarks\": [{\"name\": \"a\", \"real_time\": 1, \"samples\": [null]}]}",
         "samples[0]"},
        {"{\"context\": {\"executable\": \"mixlight\", \"format_version\": 99}, \"benchmarks\": "
         "[]}",
         "newer mixlight"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        ReportFile report;
        Error err;
        require(!report_parse("bad.json", (Span){CASES[i][0], strlen(CASES[i][0])}, &report, &err));
        assert_contains(err.message, "bad.json");
        assert_contains(err.message, CASES[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reports_of_version_1_are_read_whole),
        cmocka_unit_test(google_benchmarks_repetitions_aggregates_and_errors_are_understood),
        cmocka_unit_test(noise_covers_about_95_percent_of_ratios_between_equals),
        cmocka_unit_test(bad_reports_are_refused_with_the_place_and_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
