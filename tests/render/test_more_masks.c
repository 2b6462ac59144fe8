/* More than four masked lights: a ring of suns round a small roof, whose shadows lie apart. */
#include "common/views.h"
#include "formats/image_read.h"
#include "support/program.h"
#include "support/rows.h"
#include "support/scratch.h"
#include "support/shot.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SUNS = 16, RING = 3 };

static Vec3 shadow_of(int sun, float height)
{
    const float angle = 2 * PI * sun / SUNS, reach = RING * (1 - height / 2);
    return (Vec3){reach * cosf(angle), height, reach * sinf(angle)};
}

static double intensity_of(int sun) { return (8.0 + sun) / 200; }

/* What a white floor shows under all the suns but one. Each comes 2 down for RING across. */
static double light_without(int hidden)
{
    double sum = 0;
    for (int sun = 0; sun < SUNS; sun++)
        sum += sun == hidden ? 0 : intensity_of(sun);
    return sum * 2 / hypot(2, RING);
}

/* The suns have no shadow maps, so every shadow comes from a mask. A tile lit by a probe lies in
 * the shadow of sun 2, and a half-transparent one in that of sun 5. */
static const char *ring_scene(void)
{
    char lights[SUNS * 100] = "";
    for (int sun = 0; sun < SUNS; sun++) {
        const Vec3 end = shadow_of(sun, 0);
        sprintf(strchr(lights, '\0'),
                "%s{'direction': [%f, -2, %f], 'intensity': %f, 'shadows': 'baked'}",
                sun ? "," : "", end.x, end.z, intensity_of(sun));
    }
    const Vec3 tile = shadow_of(2, 0.1f), veil = shadow_of(5, 0.1f);
    return scratch_write_json(
        "ring.json",
        "{'camera': {'position': [0, 9, 0], 'target': [0, 0, 0], 'up': [0, 0, -1],"
        "  'orthographic_size': 4}, 'lighting': {'brdf': 'lambert'},"
        " 'bake': {'mask_channels': 16, 'texels_per_unit': 8, 'samples': 4, 'bounces': 0,"
        "  'probes': [[%f, 0.1, %f], [%f, 0.1, %f]]},"
        " 'materials': {'white': {'albedo': 1}, 'veil': {'albedo': 1, 'alpha': 0.5}},"
        " 'objects': [{'mesh': 'plane', 'scale': 8, 'material': 'white'},"
        "  {'mesh': 'plane', 'position': [0, 2, 0], 'scale': 0.7},"
        "  {'mesh': 'plane', 'position': [%f, 0.1, %f], 'material': 'white', 'static': false,"
        "   'scale': 0.6},"
        "  {'mesh': 'plane', 'position': [%f, 0.1, %f], 'material': 'veil', 'static': false,"
        "   'scale': 0.6}], 'lights': [%s]}",
        tile.x, tile.z, veil.x, veil.z, tile.x, tile.z, veil.x, veil.z, lights);
}

static void each_of_sixteen_suns_keeps_its_own_shadow(void **state)
{
    for (RenderPath path = PATH_DEFERRED; path <= PATH_FORWARD; path++) {
        const Shot *shot = shoot(state_device(state), ring_scene(), (RenderOptions){.path = path});
        assert_string_equal(shot->warnings, "");
        assert_near(shot_at(shot, (Vec3){3.5f, 0, 3.5f}).x, light_without(-1), 0.002);
        for (int sun = 0; sun < SUNS; sun++) {
            assert_int_equal(shot->bake.roles[sun].channel, SUNS - 1 - sun);
            assert_near(shot_at(shot, shadow_of(sun, 0)).x, light_without(sun), 0.002);
        }
    }
}

static void a_further_channel_can_be_viewed(void **state)
{
    const Shot *shot =
        shoot(state_device(state), ring_scene(), (RenderOptions){.view = VIEW_MASK_0 + 9});
    for (int sun = 0; sun < SUNS; sun++)
        assert_near(shot_at(shot, shadow_of(sun, 0)).x, sun != SUNS - 1 - 9, 0.005);
}

/* Checks the suns' shadows in a frame that the program wrote, by the camera of `shot`. */
static void assert_ring_in(const char *picture, const Shot *shot)
{
    Error err;
    Shot read = *shot;
    require_ok(image_read_linear(picture, &read.image, &err), err);
    for (int sun = 0; sun < SUNS; sun++)
        assert_near(shot_at(&read, shadow_of(sun, 0)).x, light_without(sun), 0.002);
    free(read.image.rgb);
}

static void gbuffer_folders_and_exports_carry_all_the_masks(void **state)
{
    const char *scene = ring_scene(), *picture = scratch_path("ring.pfm"),
               *bakes = scratch_path("bakes"), *gbuffer = scratch_path("gbuffer");
    const Shot *shot = shoot(state_device(state), scene, (RenderOptions){.path = PATH_DEFERRED});
    require_exit(run_mixlight("render", scene, "-o", scratch_path("first.pfm"), "--size", "96x96",
                              "--bake", bakes, "--gbuffer-out", gbuffer),
                 0);
    require_exit(run_mixlight("shade", gbuffer, "-o", picture), 0);
    assert_ring_in(picture, shot);
    require_exit(run_mixlight("bake", scene, "--bake", bakes, "--export", scratch_path("out")), 0);
    require_exit(run_mixlight("render", scratch_path("out/scene.json"), "-o", picture, "--size",
                              "96x96", "--bake", bakes),
                 0);
    assert_ring_in(picture, shot);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHOT_TEST(each_of_sixteen_suns_keeps_its_own_shadow),
        SHOT_AT_WIDTH(a_further_channel_can_be_viewed, "native lanes", 0),
        SHOT_AT_WIDTH(gbuffer_folders_and_exports_carry_all_the_masks, "native lanes", 0),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
