/* Help, and mistakes on the command line. None of this needs a device. */
#include "base/memory.h"
#include "cli/command.h"
#include "scenes.h"

#include <stdio.h>

#define require_usage_error(message, ...)                                                          \
    require_complaint(require_exit(run_mixlight(__VA_ARGS__), 2), message)
#define require_bad_option(message, ...)                                                           \
    require_usage_error(message, "render", "scene.json", "-o", "frame.png", __VA_ARGS__)

static void require_complaint(ProcessResult run, const char *message)
{
    assert_string_equal(run.out, "");
    assert_contains(run.err, message);
}

static void every_command_has_help_with_an_example(void **state)
{
    (void)state;
    const ProcessResult overview = require_exit(run_mixlight("--help"), 0);
    for (size_t i = 0; COMMANDS[i]; i++) {
        const char *name = COMMANDS[i]->name;
        char example[64];
        snprintf(example, sizeof example, "Example:\n  mixlight %s ", name);
        const ProcessResult help = require_exit(run_mixlight(name, "--help"), 0);
        assert_contains(overview.out, name);
        assert_contains(help.out, example);
        assert_string_equal(run_mixlight("help", name).out, help.out);
    }
}

static void version_goes_to_stdout(void **state)
{
    (void)state;
    assert_contains(require_exit(run_mixlight("--version"), 0).out, "mixlight ");
}

static void mistyped_words_get_a_suggestion(void **state)
{
    (void)state;
    require_usage_error("did you mean \"render\"", "rendre");
    require_usage_error("did you mean \"brdf\"", "eval", "bdrf", "in.csv");
    require_bad_option("did you mean --size", "--szie=4x4");
    require_bad_option("did you mean --mode", "-mode", "shadowmask");
    require_bad_option("did you mean \"subtractive\"", "--mode", "substractive");
    require_usage_error("did you mean \"sun\"", "render", quick_scene(), "-o", "frame.png",
                        "--light", "son");
}

static void missing_and_surplus_words_are_usage_errors(void **state)
{
    (void)state;
    require_usage_error("Usage:", NULL);
    require_usage_error("a command must come first", "--size", "4x4", "render");
    require_usage_error("too few arguments", "render", "-o", "frame.png");
    require_usage_error("name the output with -o", "render", "scene.json");
    require_usage_error("unexpected argument \"second.json\"", "inspect", "first.json",
                        "second.json");
    require_bad_option("--size needs a value", "--size");
    require_bad_option("--report needs a value", "--report", "--quiet");
    require_bad_option("--quiet takes no value", "--quiet=no");
}

static void bad_values_name_their_option(void **state)
{
    (void)state;
    const char *const cases[][2] = {{"--size", "0x10"},
                                    {"--size", "1920"},
                                    {"--size", "-4x4"},
                                    {"--size", "4x4x4"},
                                    {"--size", "4294967297x1"},
                                    {"--lanes", "3"},
                                    {"--lanes", "0"},
                                    {"--lanes", "32"},
                                    {"--frames", "5-2"},
                                    {"--frames", "1-"},
                                    {"--frames", "-1"},
                                    {"--shard", "4/4"},
                                    {"--shard", "0/0"},
                                    {"--shard", "1"},
                                    {"--fps", "0"},
                                    {"--fps", "nan"},
                                    {"--fps", "0/0"},
                                    {"--supersample", "9"},
                                    {"--antialias", "2"},
                                    {"--antialias", "12"},
                                    {"--quality", "best"},
                                    {"--path", "sideways"},
                                    {"--view", "x"},
                                    {"--profile", "hdrp"},
                                    {"--bake", ""},
                                    {"--max-render-targets", "four"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char message[64];
        snprintf(message, sizeof message, "error: %s: ", cases[i][0]);
        require_bad_option(message, cases[i][0], cases[i][1]);
    }
    require_bad_option("over the limit", "--size", "9000x10", "--supersample", "2");
}

static void bad_output_names_are_noticed_before_the_scene_is_read(void **state)
{
    (void)state;
    require_bad_option("must end in .png", "-o", "frame.tiff");
    require_bad_option("must end in .png", "-o", "folder.png/");
    require_bad_option("put %04d in the name", "--frames", "0-9");
    require_bad_option("put %04d in the name", "--frames", "0-9", "-o", "100%%d.png");
}

static void two_dashes_end_the_options(void **state)
{
    (void)state;
    assert_contains(require_exit(run_mixlight("inspect", "--", "--help.json"), 1).err,
                    "--help.json");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_command_has_help_with_an_example),
        cmocka_unit_test(version_goes_to_stdout),
        cmocka_unit_test(mistyped_words_get_a_suggestion),
        cmocka_unit_test(missing_and_surplus_words_are_usage_errors),
        cmocka_unit_test(bad_values_name_their_option),
        cmocka_unit_test(bad_output_names_are_noticed_before_the_scene_is_read),
        cmocka_unit_test(two_dashes_end_the_options),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
