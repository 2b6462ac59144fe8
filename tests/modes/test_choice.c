/* Which mode a study recommends, from made-up measurements. */
#include "base/memory.h"
#include "modes/study.h"
#include "support/check.h"

static void the_closest_mode_wins_unless_one_as_close_is_clearly_faster(void **state)
{
    (void)state;
    static const struct {
        double percent[MODE_COUNT], ms[MODE_COUNT], noise;
        int choice, faster;
    } CASES[] = {
        {{8, 7, 5, 12}, {20, 9, 20, 3}, 0, 2, 1},       /* accuracy has a price */
        {{8, 5.9, 5, 12}, {20, 9, 20, 3}, 0, 1, 3},     /* within a point */
        {{30, 21.9, 20, 40}, {20, 9, 20, 9}, 0, 1, 1},  /* within a tenth */
        {{5.1, 5.2, 5, 9}, {19, 19, 20, 19}, 0, 2, 2},  /* hardly faster */
        {{8, 5.4, 5, 12}, {20, 16, 20, 20}, 0.3, 2, 2}, /* faster within the noise */
        {{8, 5.8, 5, 6.6}, {20, 9, 20, 3}, 0, 1, 3},    /* small steps do not add up */
        {{0, 0, 0, 0}, {9, 7, 9, 3}, 0, 3, 3},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Study study = {0};
        for (int mode = 0; mode < MODE_COUNT; mode++)
            study.modes[mode] = (ModeResult){.error = CASES[i].percent[mode] / 100,
                                             .frame = {CASES[i].ms[mode] / 1000, CASES[i].noise}};
        assert_int_equal(study_choice(&study), CASES[i].choice);
        assert_int_equal(study_faster_choice(&study), CASES[i].faster);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_closest_mode_wins_unless_one_as_close_is_clearly_faster),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
