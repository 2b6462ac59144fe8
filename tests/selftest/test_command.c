/* `mixlight selftest`, as a user runs it. */
#include "base/memory.h"
#include "support/check.h"
#include "support/program.h"
#include "support/scratch.h"

static void table_names_the_rows_asked_for_and_their_kernels(void **state)
{
    (void)state;
    const ProcessResult run =
        require_exit(run_mixlight("selftest", "sky", "lighting/brdf", "--lanes", "1"), 0);
    assert_contains(run.out, "lanes 1");
    assert_contains(run.out, "sky/blur");
    assert_contains(run.out, "blur_sky");
    assert_contains(run.out, "eval_brdf");
    assert_contains(run.out, "3 passed, 0 failed");
}

static void unknown_row_or_device_is_refused(void **state)
{
    (void)state;
    assert_contains(require_exit(run_mixlight("selftest", "skies"), 2).err, "\"skies\"");
    require_exit(run_mixlight("selftest", "--device", "no such thing"), 3);
}

static void bakes_stay_out_of_the_cache(void **state)
{
    (void)state;
    Error err;
    char *bakes = path_in_cache("bakes", &err);
    require_ok(bakes, err);
    const size_t before = count_files(bakes);
    require_exit(run_mixlight("selftest", "bake/lights"), 0);
    assert_int_equal(count_files(bakes), before);
    free(bakes);
}

/* PoCL adds these flags to every build. The first breaks the program that packs colours, and the
 * second gives the sky's blur another lobe. The environment stays changed, so this test is last. */
static void wrong_and_unbuildable_rows_fail_while_the_others_run(void **state)
{
    (void)state;
    setenv("XDG_CACHE_HOME", scratch_path("cache"), 1);
    setenv("POCL_EXTRA_BUILD_FLAGS", "-DTexCoord=0 -Dalpha_squared=nh_squared", 1);
    const ProcessResult run = run_mixlight("selftest", "texels/packing", "sky/blur", "layout",
                                           "--json", "--device", "pocl");
    assert_contains(require_exit(run, 1).err, "2 of 3 rows failed");
    const Json *root = kept_json(run.out), *rows = member(root, "rows", JSON_ARRAY);
    const Json *sound = json_at(rows, 0), *broken = json_at(rows, 1), *wrong = json_at(rows, 2);
    assert_false(member(root, "passed", JSON_BOOL)->boolean);
    assert_string_equal(member(sound, "result", JSON_STRING)->text, "pass");
    assert_string_equal(member(broken, "result", JSON_STRING)->text, "error");
    assert_contains(member(broken, "reason", JSON_STRING)->text, "Build log");
    assert_string_equal(member(wrong, "result", JSON_STRING)->text, "fail");
    assert_true(member(wrong, "worst_error", JSON_NUMBER)->number >
                member(wrong, "tolerance", JSON_NUMBER)->number);
    assert_string_equal(json_at(member(wrong, "kernels", JSON_ARRAY), 0)->text, "blur_sky");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(table_names_the_rows_asked_for_and_their_kernels),
        cmocka_unit_test(unknown_row_or_device_is_refused),
        cmocka_unit_test(bakes_stay_out_of_the_cache),
        cmocka_unit_test(wrong_and_unbuildable_rows_fail_while_the_others_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
