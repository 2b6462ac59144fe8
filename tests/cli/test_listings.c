/* inspect, devices and eval. */
#include "base/memory.h"
#include "scenes.h"

#include <stdlib.h>

static int hide_drivers(void **state)
{
    (void)state;
    scratch_write("no drivers/empty", "");
    return setenv("OCL_ICD_VENDORS", scratch_path("no drivers"), 1);
}

static int show_drivers(void **state)
{
    (void)state;
    return unsetenv("OCL_ICD_VENDORS");
}

static const char *five_lamps(void)
{
    return scratch_write_json(
        "lamps.json",
        "{'objects': [{'mesh': 'box', 'position': [1, 2, 3]}, {'mesh': 'plane', 'static': false}],"
        " 'lights': [{'name': 'dim', 'type': 'point', 'intensity': 0.5}, {'type': 'point'},"
        "   {'type': 'point'}, {'type': 'point'}, {'type': 'point'},"
        "   {'name': 'torch\\u001b[2J\\u009b2J\\u202e', 'type': 'spot', 'mode': 'realtime'}]}");
}

static const char *mixing_rows(void)
{
    return scratch_write("rows.csv", "fade;baked;realtime;has_shadow_map;lightmapped\r\n"
                                     "0,5;0,75;0,25;1;1\r\n0;0,125;0;0;1\r\n");
}

static void inspect_counts_and_gives_modes_after_fall_back(void **state)
{
    (void)state;
    const ProcessResult run = require_exit(run_mixlight("inspect", five_lamps(), "--json"), 0);
    const Json *root = kept_json(run.out), *lights = member(root, "lights", JSON_ARRAY);
    assert_near(member(root, "triangles", JSON_NUMBER)->number, 14, 0);
    assert_near(member(root, "static_instances", JSON_NUMBER)->number, 1, 0);
    const Json *corner = member(member(root, "bounds", JSON_OBJECT), "max", JSON_ARRAY);
    assert_near(json_at(corner, 2)->number, 3.5, 0);
    assert_string_equal(member(json_at(lights, 0), "mode", JSON_STRING)->text, "baked");
    member(json_at(lights, 0), "channel", JSON_NULL);
    assert_int_equal(json_count(member(json_at(lights, 0), "blocked_by", JSON_ARRAY)), 4);
    assert_int_equal(json_count(member(json_at(lights, 1), "blocked_by", JSON_ARRAY)), 0);
    for (size_t i = 1; i <= 4; i++)
        assert_near(member(json_at(lights, i), "channel", JSON_NUMBER)->number, i - 1, 0);
    assert_string_equal(member(json_at(lights, 5), "mode", JSON_STRING)->text, "realtime");
    assert_contains(run.err, "warning");
    assert_contains(run.err, "dim");
}

static void mode_option_overrides_the_scene_however_it_is_spelled(void **state)
{
    (void)state;
    const ProcessResult run =
        require_exit(run_mixlight("inspect", "--json", "--mode=Baked Indirect", five_lamps()), 0);
    const Json *root = kept_json(run.out), *dim = json_at(member(root, "lights", JSON_ARRAY), 0);
    assert_string_equal(member(root, "mode", JSON_STRING)->text, "baked_indirect");
    assert_string_equal(member(dim, "mode", JSON_STRING)->text, "mixed");
}

static void settings_that_cannot_work_get_a_warning(void **state)
{
    (void)state;
    const char *const cases[][2] = {
        {"{'objects': [{'mesh': 'box'}]}", "nothing gives light"},
        {"{'lighting': {'keys': [{'time': 0, 'ambient': 0}]}}", "nothing gives light"},
        {"{'lights': [{'type': 'area', 'mode': 'realtime'}]}", "always baked"},
        {"{'lights': [{'mode': 'baked', 'keys': [{'time': 0, 'intensity': 0}]}]}",
         "keys do nothing"},
        {"{'objects': [{'mesh': 'plane', 'lightmap': {'color': 'one.pfm'}}]}", "is missing"}};
    scratch_write("one.pfm", "Pf\n1 1\n-1.0\n????");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *scene = scratch_write_json("idle.json", "%s", cases[i][0]);
        assert_contains(
            require_exit(run_mixlight("inspect", scene, "--mode", "subtractive"), 0).err,
            cases[i][1]);
    }
    const char *dawn = scratch_write_json(
        "dawn.json", "{'lighting': {'realtime_gi': true, 'keys': [{'time': 1, 'ambient': 1}]}}");
    assert_string_equal(require_exit(run_mixlight("inspect", dawn), 0).err, "");
}

static void names_from_files_cannot_command_the_terminal(void **state)
{
    (void)state;
    assert_contains(require_exit(run_mixlight("inspect", five_lamps()), 0).out, "torch?[2J?2J?\n");
}

static void devices_lists_one_default_that_can_be_chosen_by_name(void **state)
{
    (void)state;
    const Json *list = kept_json(require_exit(run_mixlight("devices", "--json"), 0).out);
    const ProcessResult plain = require_exit(run_mixlight("devices"), 0);
    size_t defaults = 0;
    for (size_t i = 0; i < json_count(list); i++) {
        const Json *device = json_at(list, i);
        const char *name = member(device, "name", JSON_STRING)->text;
        assert_near(member(device, "index", JSON_NUMBER)->number, i, 0);
        assert_contains(plain.out, name);
        assert_contains(plain.out, member(device, "platform", JSON_STRING)->text);
        if (member(device, "default", JSON_BOOL)->boolean) {
            require_exit(run_mixlight("eval", "mix_shadowmask", mixing_rows(), "--device", name),
                         0);
            defaults++;
        }
    }
    assert_int_equal(defaults, 1);
    require_exit(run_mixlight("eval", "mix_shadowmask", mixing_rows(), "--device", "999"), 3);
}

static void eval_prints_the_out_columns_from_a_file_or_stdin(void **state)
{
    (void)state;
    const char *want = "out_tutorial,out_builtin56,out_builtin2018,out_urp\n"
                       "0.75,0.75,0.75,0.625\n0.125,0.125,0.125,0.125\n";
    const char *rows = mixing_rows();
    assert_string_equal(require_exit(run_mixlight("eval", "mix_shadowmask", rows), 0).out, want);
    const Process piped =
        process_start(MIXLIGHT_WORDS("eval", "mix_shadowmask", "-", "--lanes", "1"), rows, NULL);
    assert_string_equal(require_exit(process_wait(piped), 0).out, want);
}

static void eval_prints_nothing_for_a_file_that_goes_bad(void **state)
{
    (void)state;
    const char *rows =
        scratch_write("bad.csv", "mask_r,mask_g,mask_b,mask_a,channel\n0,0,0,0,0\n0,x,0,0,0\n");
    const ProcessResult run = require_exit(run_mixlight("eval", "channel_select", rows), 1);
    assert_string_equal(run.out, "");
    assert_contains(run.err, "bad.csv:3: column 2 (mask_g)");
}

static void full_disk_under_stdout_is_an_error(void **state)
{
    (void)state;
    const ProcessResult run =
        run_program("sh", "-c", "\"$0\" --help >/dev/full", mixlight_program());
    assert_contains(require_exit(run, 1).err, "standard output");
}

static void without_a_driver_only_device_commands_fail(void **state)
{
    (void)state;
    const char *frame = scratch_path("frame.png");
    assert_contains(require_exit(run_mixlight("devices"), 3).err, "pocl-opencl-icd");
    assert_contains(require_exit(run_mixlight("bake", quick_scene()), 3).err, "pocl-opencl-icd");
    assert_contains(require_exit(run_mixlight("render", quick_scene(), "-o", frame), 3).err,
                    "pocl-opencl-icd");
    require_exit(run_mixlight("render", broken_scene(), "-o", frame), 1);
    require_exit(run_mixlight("render", "--help"), 0);
    require_exit(run_mixlight("inspect", quick_scene()), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(inspect_counts_and_gives_modes_after_fall_back),
        cmocka_unit_test(mode_option_overrides_the_scene_however_it_is_spelled),
        cmocka_unit_test(settings_that_cannot_work_get_a_warning),
        cmocka_unit_test(names_from_files_cannot_command_the_terminal),
        cmocka_unit_test(devices_lists_one_default_that_can_be_chosen_by_name),
        cmocka_unit_test(eval_prints_the_out_columns_from_a_file_or_stdin),
        cmocka_unit_test(eval_prints_nothing_for_a_file_that_goes_bad),
        cmocka_unit_test(full_disk_under_stdout_is_an_error),
        cmocka_unit_test_setup_teardown(without_a_driver_only_device_commands_fail, hide_drivers,
                                        show_drivers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
