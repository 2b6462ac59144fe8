/* The same bytes every time, interruptions, and when a stored bake is used. */
#include "bake/every_pass.h"
#include "bake/store/archive.h"
#include "bake/store/store.h"
#include "base/memory.h"
#include "support/baked.h"
#include "support/program.h"
#include "support/test_device.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static Baked *bake_into(const char *folder, BakeOptions options)
{
    options.folder = scratch_path(folder);
    return baked_finish(baked_load(scene_with("", "")), options);
}

static void the_bytes_do_not_depend_on_launch_size_threads_or_lanes(void **state)
{
    (void)state;
    const Baked *usual = bake_into("usual", (BakeOptions){0});
    const Baked *split = bake_into("split", (BakeOptions){.tuning.launch_rays = 1500});
    require(usual->bake.unwrap.atlas_count > 1);
    require(split->outcome.launch_count > usual->outcome.launch_count + 100);
    require(same_files(usual->outcome.path, split->outcome.path));
    const char *const threads[] = {"1", "5"};
    for (int i = 0; i < 2; i++) {
        setenv("POCL_MAX_PTHREAD_COUNT", threads[i], 1);
        require_exit(run_mixlight("bake", scene_with("", ""), "--force", "--lanes", i ? "4" : "1",
                                  "--device", device_info(test_device(0))->name, "--bake",
                                  scratch_path("split")),
                     0);
        unsetenv("POCL_MAX_PTHREAD_COUNT");
        require(same_files(usual->outcome.path, split->outcome.path));
    }
}

static void more_samples_and_lights_make_more_launches_and_not_longer_ones(void **state)
{
    (void)state;
    const BakeOptions options = {.force = true, .tuning.launch_rays = 10000};
    Baked *baked = baked_finish(baked_load(scene_with("{'mesh': 'plane', 'position': [0, 9, 0]},",
                                                      "{'angle': 9}, {'angle': 9}, {'angle': 9},")),
                                options);
    const size_t before = baked->outcome.launch_count;
    size_t texels = 0;
    for (size_t i = 0; i < baked->bake.unwrap.atlas_count; i++)
        texels +=
            (size_t)baked->bake.unwrap.atlases[i].width * baked->bake.unwrap.atlases[i].height;
    baked->scene.bake.samples += 256;
    require(baked_finish(baked, options)->outcome.launch_count >= before + texels * 256 / 12000);
}

typedef struct {
    size_t calls, stop_at;
    double fraction;
    bool snapshot; /* in place of cancelling, keep the folder as a killed process would leave it */
} Watch;

static bool watch_progress(void *user, const char *task, double fraction)
{
    Watch *watch = user;
    if (strcmp(task, "baking") != 0)
        return true;
    assert_between(fraction, watch->fraction, 1);
    watch->fraction = fraction;
    if (++watch->calls != watch->stop_at)
        return true;
    require(!watch->snapshot || rename(scratch_path("running"), scratch_path("killed")) == 0);
    return watch->snapshot;
}

static void an_interrupted_bake_resumes_to_the_same_bytes(void **state)
{
    (void)state;
    Watch watch = {0};
    const Observer observer = {.progress = watch_progress, .user = &watch};
    const Baked *whole = bake_into("whole", (BakeOptions){.observer = &observer});
    assert_near(watch.fraction, 1, 0);
    assert_int_equal(count_files(scratch_path("whole")), 1);

    /* Stopped after every single launch, with the launch size changing in between. */
    Baked *baked = baked_load(scene_with("", ""));
    BakeOptions options = {.folder = scratch_path("stopped"), .observer = &observer};
    for (uint32_t round = 0; round < 45; round++) {
        Error err;
        watch = (Watch){.stop_at = 2};
        options.tuning.launch_rays = round % 3 ? 0 : 3000;
        require(!bake_obtain(test_device(0), &baked->scene, &options, &baked->bake, &baked->outcome,
                             &err));
        assert_int_equal(err.kind, ERROR_CANCELLED);
        assert_int_equal(baked->outcome.resumed, round > 0);
        require(!file_exists(baked->outcome.path));
    }
    baked = bake_into("stopped", (BakeOptions){0});
    require(baked->outcome.resumed &&
            baked->outcome.launch_count + 25 < whole->outcome.launch_count);
    require(same_files(baked->outcome.path, whole->outcome.path));
    assert_int_equal(count_files(scratch_path("stopped")), 1);

    watch = (Watch){.stop_at = 20, .snapshot = true};
    bake_into("running", (BakeOptions){.observer = &observer, .tuning.checkpoint_seconds = 1e-9f});
    baked = bake_into("killed", (BakeOptions){0});
    require(baked->outcome.resumed && same_files(baked->outcome.path, whole->outcome.path));
}

static bool is_reused(Baked *baked)
{
    return baked_finish(baked, (BakeOptions){0})->outcome.reused;
}

static void a_bake_outlives_changes_that_it_does_not_depend_on(void **state)
{
    (void)state;
    Baked *first = baked_finish(baked_load(scene_with("", "")), (BakeOptions){0});
    Baked *baked = baked_load(scene_with(
        "{'mesh': 'sphere', 'static': false, 'material': 'unused'},", "{'mode': 'realtime'},"));
    Scene *scene = &baked->scene;
    scene->camera.position.x += 1;
    scene->lighting.mode = MODE_DISTANCE_SHADOWMASK;
    scene->lighting.profile = PROFILE_TUTORIAL;
    scene->lighting.shadow_distance = 3;
    scene->lights[1].shadow_strength = 0.5f;
    scene->lights[1].shadows = SHADOWS_HARD;
    require(is_reused(baked));
    assert_int_equal(baked->bake.unwrap.placements[0].layout, -1);
    assert_int_equal(baked->bake.roles[1].channel, 0);
    for (size_t i = 1; i < scene->instance_count; i++) {
        const Unwrap *unwrap = &baked->bake.unwrap;
        assert_int_equal(unwrap->layouts[unwrap->placements[i].layout].mesh,
                         scene->instances[i].mesh);
    }
    assert_near3(baked_on_floor(baked, 2, 1).color, baked_on_floor(first, 2, 1).color, 0);
    /* Baked afresh with those things in the scene, it is the same file. */
    baked_finish(baked, (BakeOptions){.folder = scratch_path("afresh")});
    require(same_files(baked->outcome.path, first->outcome.path));
}

static void a_change_that_a_bake_depends_on_makes_another_and_keeps_the_first(void **state)
{
    (void)state;
    Baked *baked = baked_load(scene_with("", ""));
    Scene *scene = &baked->scene;
    scene->bake.samples = 4;
    require(!is_reused(baked));
    Material *material = &scene->materials[instance_material(scene, &scene->instances[0], 0)];
    float *const inputs[] = {&scene->bake.texels_per_unit,
                             &scene->bake.probe_spacing,
                             &scene->lighting.ambient.y,
                             &scene->instances[1].transform.origin.x,
                             &scene->instances[1].lightmap_scale,
                             &scene->meshes[0].positions[0].y,
                             &material->albedo.z,
                             &material->metallic,
                             &material->emission.x,
                             &scene->lights[0].angle,
                             &scene->lights[1].size.x,
                             &scene->lights[2].range,
                             &scene->lights[2].intensity};
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        const float before = *inputs[i];
        *inputs[i] += 0.125f;
        require(!is_reused(baked));
        *inputs[i] = before;
    }
    bool *const switches[] = {&scene->instances[1].is_static, &scene->instances[1].cast_shadows,
                              &scene->instances[1].probe_lit, &scene->bake.denoise,
                              &scene->bake.directional};
    for (size_t i = 0; i < COUNT_OF(switches); i++) {
        *switches[i] = !*switches[i];
        require(!is_reused(baked));
        *switches[i] = !*switches[i];
    }
    require(is_reused(baked));
    scene->lighting.mode = MODE_SUBTRACTIVE;
    require(!is_reused(baked));
}

static void a_damaged_bake_is_noticed_and_made_again(void **state)
{
    (void)state;
    Baked *baked = bake_into("damaged", (BakeOptions){0});
    const Bytes good = kept_file(baked->outcome.path);
    const size_t places[] = {0, 8, 12, 20, 40, good.size / 2, good.size - 1};
    Error err;
    for (size_t i = 0; i <= COUNT_OF(places); i++) {
        const bool truncate = i == COUNT_OF(places);
        good.data[truncate ? 0 : places[i]] ^= !truncate;
        require_ok(file_write(baked->outcome.path, &(Span){good.data, good.size - 100 * truncate},
                              1, &err),
                   err);
        good.data[truncate ? 0 : places[i]] ^= !truncate;
        const Baked *again = bake_into("damaged", (BakeOptions){0});
        require(!again->outcome.reused);
        assert_contains(again->warnings, "baking again");
        assert_memory_equal(kept_file(again->outcome.path).data, good.data, good.size);
    }
}

static void wrong_counts_under_a_right_checksum_are_refused(void **state)
{
    (void)state;
    const Baked *baked = bake_into("counts", (BakeOptions){0});
    const Bytes good = kept_file(baked->outcome.path);
    const char *path = scratch_path("wrong.bake");
    const size_t header = 48, atlas_count_at = header + 20;
    const size_t layouts_at = atlas_count_at + 8 + 8 * baked->bake.unwrap.atlas_count;
    const uint8_t *first_probe =
        memmem(good.data, good.size, baked->bake.probes.probes, offsetof(Probe, buried) + 4);
    require(first_probe != NULL);
    const size_t probes_at = (size_t)(first_probe - good.data) - 8;
    const size_t places[] = {atlas_count_at, atlas_count_at + 8, layouts_at, layouts_at + 8,
                             probes_at};
    for (size_t i = 0; i < 4 * COUNT_OF(places); i++) {
        Error err;
        Archive archive;
        ArchiveLabel label;
        memcpy(&label, good.data, sizeof label);
        require(archive_begin(&archive, &label, &err) &&
                archive_bytes(&archive, good.data + header, good.size - header));
        archive.data[places[i / 4] + i % 4] ^= 0x81;
        require_ok(archive_save(&archive, path), err);
        archive_free(&archive);
        Bake bake = {.key = baked->bake.key};
        require(!store_read(path, &baked->scene, &bake, &err));
        bake_free(&bake);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BAKE_TEST(the_bytes_do_not_depend_on_launch_size_threads_or_lanes),
        BAKE_TEST(more_samples_and_lights_make_more_launches_and_not_longer_ones),
        BAKE_TEST(an_interrupted_bake_resumes_to_the_same_bytes),
        BAKE_TEST(a_bake_outlives_changes_that_it_does_not_depend_on),
        BAKE_TEST(a_change_that_a_bake_depends_on_makes_another_and_keeps_the_first),
        BAKE_TEST(a_damaged_bake_is_noticed_and_made_again),
        BAKE_TEST(wrong_counts_under_a_right_checksum_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
