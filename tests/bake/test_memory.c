/* What a bake does where memory is short. */
#include "base/memory_room.h"
#include "support/baked.h"
#include "support/sanitizer.h"
#include "support/test_device.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static void the_least_limit_of_any_enclosing_control_group_counts(void **state)
{
    (void)state;
    const char *mount = scratch_path("groups");
    scratch_write("groups/jobs/memory.max", "3000\n");
    scratch_write("groups/jobs/7/memory.max", "max\n");
    scratch_write("groups/jobs/7/step/memory.max", "5000\n");
    scratch_write("groups/memory/memory.limit_in_bytes", "4000\n");
    assert_near(control_group_limit(scratch_write("v2", "0::/jobs/7/step\n"), mount), 3000, 0);
    assert_near(control_group_limit(scratch_write("v1", "5:cpu:/\n4:memory:/a/b\n0::/\n"), mount),
                4000, 0);
    require(control_group_limit(scratch_write("free", "0::/\n"), mount) == INFINITY);
    require(control_group_limit(scratch_path("missing"), mount) == INFINITY);
}

#ifndef RESERVES_ADDRESS_SPACE
static bool bake_with_room(Baked *baked, double room, Error *err)
{
    Device *device = test_device(0);
    const Observer observer = warnings_observer(baked->warnings);
    const BakeOptions options = {.folder = scratch_path("bakes"), .observer = &observer};
    struct rlimit usual;
    require(getrlimit(RLIMIT_AS, &usual) == 0);
    char pages[64] = "";
    FILE *sizes = fopen("/proc/self/statm", "r");
    require(sizes && fgets(pages, sizeof pages, sizes) && fclose(sizes) == 0);
    const double cap = strtod(pages, NULL) * (double)sysconf(_SC_PAGESIZE) + room;
    require(setrlimit(RLIMIT_AS, &(struct rlimit){(rlim_t)cap, usual.rlim_max}) == 0);
    const bool ok =
        bake_obtain(device, &baked->scene, &options, &baked->bake, &baked->outcome, err);
    require(setrlimit(RLIMIT_AS, &usual) == 0);
    return ok;
}

/* Sixteen million texels need at least seven layers of 16 bytes. */
static void too_many_texels_are_refused_with_the_cause_and_the_remedy(void **state)
{
    (void)state;
    Error err;
    Baked *baked = load_json(
        "{'bake': {'texels_per_unit': 100}, 'objects': [{'mesh': 'plane', 'scale': 40}]}");
    require(!bake_with_room(baked, 1e9, &err));
    assert_int_equal(err.kind, ERROR_DEVICE);
    assert_contains(err.message, "baking 160");
    assert_contains(err.message, "ulimit -v");
    assert_contains(err.message, "lower bake.texels_per_unit");
    assert_between(strtod(strstr(err.message, "about ") + 6, NULL), 16 * 7 * 16, 16 * 200);
}

static void too_many_triangles_are_refused_too(void **state)
{
    (void)state;
    Error err;
    char objects[4096] = "";
    for (int i = 0; i < 60; i++)
        snprintf(strchr(objects, 0), 64, "%s{'mesh': 'sphere', 'probe_lit': true}", i ? ", " : "");
    require(!bake_with_room(load_json("{'objects': [%s]}", objects), 5e7, &err));
    assert_contains(err.message, "distinct triangles");
    assert_contains(err.message, "simplify the meshes");
}
#endif

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_least_limit_of_any_enclosing_control_group_counts),
#ifndef RESERVES_ADDRESS_SPACE
        BAKE_TEST(too_many_texels_are_refused_with_the_cause_and_the_remedy),
        BAKE_TEST(too_many_triangles_are_refused_too),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
