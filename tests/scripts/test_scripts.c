/* The scripts behind `make test` and `make lint`, with stand-ins for the programs that they call.
 * Run it from the project's top folder. */
#include "base/memory.h"
#include "support/check.h"
#include "support/program.h"
#include "support/scratch.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define run_script(...) process_wait(process_start((const char *[]){__VA_ARGS__, NULL}, NULL, NULL))

static const char *stand_in(const char *name, const char *body)
{
    char text[512];
    snprintf(text, sizeof text, "#!/bin/sh\n%s\n", body);
    const char *path = scratch_write(name, text);
    require(chmod(path, 0700) == 0);
    return path;
}

static ProcessResult install_as_user(const char *user_id, const char *group)
{
    char path[8192];
    snprintf(path, sizeof path, "PATH=%s:/usr/bin:/bin", scratch_path("bin"));
    stand_in("bin/id", user_id);
    stand_in("bin/dpkg-query", "case $* in *pocl*) exit 1 ;; esac; echo installed");
    stand_in("bin/apt-get", "echo \"apt-get $*\"");
    stand_in("bin/sudo", "echo sudo; \"$@\"");
    return run_script("env", path, "scripts/install-packages.sh", "build", group);
}

static void only_missing_packages_are_installed_and_they_are_named(void **state)
{
    (void)state;
    assert_string_equal(require_exit(install_as_user("echo 0", "test"), 0).out, "");
    const ProcessResult run = require_exit(install_as_user("echo 0", "driver"), 0);
    assert_contains(run.err, "Installing with apt-get: pocl-opencl-icd\n");
    assert_contains(run.out, "--no-install-recommends pocl-opencl-icd\n");
    assert_null(strstr(run.out, "sudo"));
    assert_contains(require_exit(install_as_user("echo 1000", "driver"), 0).out, "sudo\napt-get");
    require_exit(install_as_user("echo 0", "no-such-group"), 2);
}

static void missing_header_names_the_command_to_run(void **state)
{
    (void)state;
    const ProcessResult run =
        require_exit(run_script("scripts/check-headers.sh", "cc", "-nostdinc"), 1);
    assert_contains(run.err, "CL/cl.h");
    assert_contains(run.err, "scripts/install-packages.sh");
}

static void crashes_leaks_and_empty_programs_count_as_failures(void **state)
{
    (void)state;
    const char *passes = stand_in("passes", "echo '[ RUN      ] a'; echo '[       OK ] a'");
    const char *leaks = stand_in("leaks", "echo '[ RUN      ] b'; echo '[       OK ] b'; exit 1");
    const char *dies = stand_in("dies", "echo '[ RUN      ] c'; kill -KILL $$");
    const char *idle = stand_in("idle", "true");
    const ProcessResult good = run_script("scripts/run-tests.sh", "2", passes);
    assert_contains(require_exit(good, 0).out, "\n1 passed, 0 failed\n");
    const ProcessResult bad = run_script("scripts/run-tests.sh", "2", passes, leaks, dies, idle);
    assert_contains(require_exit(bad, 1).out, "\n2 passed, 3 failed\n");
}

static ProcessResult simulate(const char *oclgrind)
{
    char path[8192];
    snprintf(path, sizeof path, "PATH=%s:/usr/bin:/bin", scratch_path("bin"));
    stand_in("bin/oclgrind", oclgrind);
    return run_script("env", path, "scripts/run-oclgrind.sh", "2", "mixlight",
                      scratch_path("logs"));
}

/* Oclgrind itself exits with 0 whatever it reports. */
static void any_report_or_wrong_result_fails_the_simulator_run(void **state)
{
    (void)state;
    require_exit(simulate("true"), 0);
    require(simulate("exit 1").exit_code > 0);
    const ProcessResult run =
        simulate("while [ $1 != --log ]; do shift; done; echo 'a race' >\"$2\"");
    require(run.exit_code > 0);
    assert_contains(run.out, "a race");
}

static ProcessResult check_folders(const char *table)
{
    return run_script("sh", "-c", "top=$PWD; cd \"$0\" && \"$top/scripts/check-folders.sh\" \"$1\"",
                      scratch_path("tree"), scratch_write("page.md", table));
}

static void includes_may_only_go_down_the_table_of_folders(void **state)
{
    (void)state;
    scratch_write("tree/host/a/part/a.c", "#include \"a/a.h\"\n#include \"b/b.h\"\n");
    scratch_write("tree/host/a/a.h", "#include \"k/k.h\"\n");
    scratch_write("tree/host/b/b.h", "\n");
    scratch_write("tree/kernels/k/k.h", "\n");
    require_exit(check_folders("| `host/a/` |\n| `host/b/`, `kernels/k/` |\n"), 0);
    static const char *const FAULTS[][2] = {
        {"| `host/b/` |\n| `host/a/` |\n| `kernels/k/` |\n", "a.c:2: host/a/ may not use host/b/"},
        {"| `host/a/`, `kernels/k/` |\n| `host/b/` |\n", "a.h:1: host/a/ may not use kernels/k/"},
        {"| `host/a/` |\n| `kernels/k/` |\n", "lacks host/b/"},
        {"| `host/a/` |\n| `host/b/`, `kernels/k/`, `host/c/` |\n", "host/c/ does not exist"}};
    for (size_t i = 0; i < COUNT_OF(FAULTS); i++)
        assert_contains(require_exit(check_folders(FAULTS[i][0]), 1).err, FAULTS[i][1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_missing_packages_are_installed_and_they_are_named),
        cmocka_unit_test(missing_header_names_the_command_to_run),
        cmocka_unit_test(crashes_leaks_and_empty_programs_count_as_failures),
        cmocka_unit_test(any_report_or_wrong_result_fails_the_simulator_run),
        cmocka_unit_test(includes_may_only_go_down_the_table_of_folders),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
