/* The backs of double-sided surfaces that have a lightmap. */
#include "support/rows.h"
#include "support/scratch.h"
#include "support/shot.h"

#define SHEET_MATERIALS "'materials': {'sheet': {'albedo': 0.5, 'double_sided': true}}"

/* A wall that faces away from the camera, with a red sun on its back and a green one on its front.
 * Each stands 60 degrees off the normal. The sky is blue. */
static const char *wall(const char *lighting, const char *sun_mode, const char *probes)
{
    return scratch_write_json(
        "wall.json",
        "{'camera': {'position': [0, 2, 5], 'target': [0, 2, 0]}, " SHEET_MATERIALS ","
        " 'lighting': {'brdf': 'lambert', 'ambient': [0, 0, 1], 'shadow_resolution': 128, %s},"
        " 'bake': {'texels_per_unit': 1, 'samples': 8, 'bounces': 0, %s},"
        " 'objects': [{'mesh': 'plane', 'material': 'sheet', 'scale': 4, 'position': [0, 2, 0],"
        "              'rotation': [-90, 0, 0]}],"
        " 'lights': [{'direction': [0, -1.7320508, -1], 'color': [2, 0, 0], 'mode': '%s'},"
        "            {'direction': [0, -1.7320508, 1], 'color': [0, 2, 0], 'mode': '%s'}]}",
        lighting, probes, sun_mode, sun_mode);
}

static Vec3 seen_at(void **state, const char *scene, RenderPath path, Vec3 point)
{
    const RenderOptions options = {.width = 32, .height = 32, .path = path};
    return shot_at(shoot(state_device(state), scene, options), point);
}

/* Half of 2 cos(60 degrees) in red, nothing in green, and half of the sky's 1 in blue. */
static void a_back_shows_the_light_on_its_own_side(void **state)
{
    static const char *const MODES[] = {"'mode': 'shadowmask'", "'mode': 'subtractive'"};
    for (int i = 0; i < 4; i++) {
        const Vec3 seen = seen_at(state, wall(MODES[i / 2], "mixed", "'probe_spacing': 3"),
                                  i % 2 ? PATH_FORWARD : PATH_DEFERRED, (Vec3){0.3f, 2, 0});
        assert_near3(seen, ((Vec3){0.5f, 0, 0.5f}), 0.025);
    }
}

static void given_probes_light_a_back_too(void **state)
{
    const char *scene = wall("'mode': 'shadowmask'", "mixed", "'probes': [[0, 2, 3]]");
    assert_near3(seen_at(state, scene, PATH_DEFERRED, (Vec3){0, 2, 0}), ((Vec3){0.5f, 0, 0.5f}),
                 0.025);
}

/* Whatever was drawn before: the first frame is the one that finds the back. */
static void a_back_follows_a_changing_sky_under_realtime_gi(void **state)
{

    const char *scene = wall("'realtime_gi': true, 'keys': [{'time': 0, 'ambient': [0, 0, 1]},"
                             " {'time': 1, 'ambient': [0, 0, 3]}]",
                             "realtime", "'probe_spacing': 3");
    Shot *shot = shoot(state_device(state), scene, (RenderOptions){.width = 32, .height = 32});
    assert_near3(shot_at(shot, (Vec3){0, 2, 0}), ((Vec3){0.5f, 0, 0.5f}), 0.025);
    shot_redraw(shot, 1);
    assert_near3(shot_at(shot, (Vec3){0, 2, 0}), ((Vec3){0.5f, 0, 1.5f}), 0.075);
}

/* A box modelled from outside, seen from within: none of the day gets in, even at the corners. */
static void a_closed_room_of_backs_stays_dark(void **state)
{
    const char *scene = scratch_write_json(
        "room.json",
        "{'camera': {'position': [-1, 1, 1], 'target': [2, -2, -2], 'fov': 100}, " SHEET_MATERIALS
        ", 'lighting': {'brdf': 'lambert', 'ambient': 1},"
        " 'bake': {'texels_per_unit': 1, 'samples': 8, 'bounces': 0, 'probe_spacing': 1.3},"
        " 'objects': [{'mesh': 'box', 'material': 'sheet', 'scale': 4}],"
        " 'lights': [{'direction': [1, -2, -1]}]}");
    const Shot *shot =
        shoot(state_device(state), scene, (RenderOptions){.width = 32, .height = 32});
    for (uint32_t i = 0; i < 32 * 32; i++)
        assert_near3(shot_pixel(shot, i % 32, i / 32), vec3_splat(0), 0.005);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHOT_TEST(a_back_shows_the_light_on_its_own_side),
        SHOT_AT_WIDTH(given_probes_light_a_back_too, "native lanes", 0),
        SHOT_AT_WIDTH(a_back_follows_a_changing_sky_under_realtime_gi, "native lanes", 0),
        SHOT_TEST(a_closed_room_of_backs_stays_dark),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
