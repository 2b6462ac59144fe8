/* Stands in for libFuzzer, which makes each target a quick test. Its inputs are the files of
 * tests/fuzz/seeds/NAME, seeds and past findings alike. Run it from the project's top folder. */
#include "base/memory.h"
#include "support/check.h"
#include "support/program.h"

#include <errno.h>
#include <glob.h>
#include <stdio.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { CHANGES_PER_INPUT = 40 };

/* In a block of its exact size, so that a sanitizer sees any read past the end. */
static void run_start_of(Bytes input, size_t size)
{
    Error err;
    uint8_t *copy = memory_copy(input.data, size, 1, &err);
    require_ok(copy, err);
    const int result = LLVMFuzzerTestOneInput(copy, size);
    free(copy);
    assert_int_equal(result, 0);
}

static void inputs_keep_the_targets_promises_whole_cut_or_changed(void **state)
{
    (void)state;
    char pattern[256];
    snprintf(pattern, sizeof pattern, "tests/fuzz/seeds/%s/*",
             program_invocation_short_name + strlen("fuzz_"));
    glob_t found;
    require(glob(pattern, 0, NULL, &found) == 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        print_message("%s\n", found.gl_pathv[i]);
        const Bytes input = kept_file(found.gl_pathv[i]);
        run_start_of(input, input.size);
        for (size_t change = 0; input.size > 0 && change < CHANGES_PER_INPUT; change++) {
            const size_t at = change * input.size / CHANGES_PER_INPUT;
            run_start_of(input, at);
            input.data[at] ^= 1u << change % 8;
            run_start_of(input, input.size);
            input.data[at] ^= 1u << change % 8;
        }
    }
    globfree(&found);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(inputs_keep_the_targets_promises_whole_cut_or_changed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
