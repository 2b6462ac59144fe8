/* Merging the timing reports of shards. */
#include "base/memory.h"
#include "support/check.h"
#include "support/program.h"
#include "support/scratch.h"

static const char *shard(const char *name, int index, const char *facts, const char *samples)
{
    return scratch_write_json(
        name,
        "{'context': {'executable': 'mixlight', 'command': 'render', 'shard_index': %d,"
        " 'shard_count': 3, 'peak_memory_bytes': 1%d, 'frames_rendered': 2, %s},"
        " 'benchmarks': [{'name': 'frame', 'real_time': 0, 'time_unit': 'ms', 'samples': [%s]}]}",
        index, index, facts, samples);
}

static void median_is_over_the_frames_of_all_shards(void **state)
{
    (void)state;
    const char *merged = scratch_path("merged.json");
    const ProcessResult run =
        run_mixlight("merge", shard("0.json", 0, "'device': 'A', 'lanes': 8", "1, 2.5"),
                     shard("2.json", 2, "'device': 'B', 'lanes': 8", "900"),
                     shard("1.json", 1, "'device': 'A', 'lanes': 8", "3.25, 70"), "-o", merged);
    assert_contains(require_exit(run, 0).err, "different devices");
    const Json *report = kept_json_file(merged);
    const Json *row = json_at(json_get(report, "benchmarks"), 0),
               *context = json_get(report, "context");
    assert_near(member(row, "real_time", JSON_NUMBER)->number, 3.25, 0);
    assert_near(member(row, "iterations", JSON_NUMBER)->number, 5, 0);
    assert_near(member(context, "frames_rendered", JSON_NUMBER)->number, 6, 0);
    assert_near(member(context, "peak_memory_bytes", JSON_NUMBER)->number, 12, 0);
    assert_near(member(context, "lanes", JSON_NUMBER)->number, 8, 0);
    assert_string_equal(member(context, "device", JSON_STRING)->text, "several");
    assert_null(json_get(context, "shard_index"));
    const Json *second = json_at(member(context, "shards", JSON_ARRAY), 1);
    assert_string_equal(member(second, "device", JSON_STRING)->text, "B");
    assert_contains(require_exit(run_mixlight("merge", merged, "-o", scratch_path("x")), 1).err,
                    "merged report already");
}

static void reports_of_other_work_are_refused_and_gaps_are_told(void **state)
{
    (void)state;
    const char *first = shard("0.json", 0, "'scene': '/a/s.json', 'width': 4", "1");
    const char *out = scratch_path("out.json");
    const char *const cases[][2] = {
        {first, "the same shard"},
        {shard("wide.json", 1, "'scene': '/a/s.json', 'width': 5", "1"), "differ in \"width\""},
        {shard("other.json", 1, "'scene': '/a/t.json', 'width': 4", "1"), "differ in \"scene\""},
        {"tests/report/version1/bench.json", "only reports of render"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(require_exit(run_mixlight("merge", first, cases[i][0], "-o", out), 1).err,
                        cases[i][1]);
    assert_false(file_exists(out));
    require_exit(run_mixlight("merge", first, "-o", first), 2);
    const char *elsewhere = shard("1.json", 1, "'scene': '/b/s.json', 'width': 4", "1");
    assert_contains(require_exit(run_mixlight("merge", first, elsewhere, "-o", out), 0).err,
                    "only 2 of 3 shards");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(median_is_over_the_frames_of_all_shards),
        cmocka_unit_test(reports_of_other_work_are_refused_and_gaps_are_told),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
