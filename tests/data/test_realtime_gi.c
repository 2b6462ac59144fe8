/* The courtyard, with realtime lights for its mixed ones, against a path trace by Cycles. */
#include "formats/image_read.h"
#include "render/renderer.h"
#include "scene/image_error.h"
#include "support/baked.h"
#include "support/test_device.h"

#include <stdio.h>
#include <stdlib.h>

static double courtyard_error(bool realtime_gi)
{
    Error err;
    FloatImage reference, image = {0};
    Renderer *renderer;
    require_ok(image_read_linear(data_path("reference/courtyard.pfm"), &reference, &err), err);
    Baked *baked = baked_load(data_path("reference/courtyard.json"));
    Scene *scene = &baked->scene;
    scene->lighting.realtime_gi = realtime_gi;
    scene->bake.texels_per_unit = 8;
    scene->bake.samples = 32;
    scene->bake.probe_spacing = 8;
    for (size_t i = 0; i < scene->light_count; i++)
        scene->lights[i].mode = LIGHT_REALTIME;
    baked_finish(baked, (BakeOptions){0});
    const RenderOptions options = {.width = reference.width, .height = reference.height};
    require_ok(renderer_create(test_device(0), scene, &baked->bake, &options, &renderer, &err) &&
                   renderer_draw(renderer, 0, &(StageTimes){0}, &err) &&
                   renderer_read_linear(renderer, &image, &err),
               err);
    const double error = image_error(&image, &reference, 1);
    printf("realtime GI %s: %.2f%%\n", realtime_gi ? "on" : "off", 100 * error);
    renderer_free(renderer);
    free(reference.rgb);
    free(image.rgb);
    return error;
}

static void realtime_gi_gives_the_bounce_that_realtime_lights_lack(void **state)
{
    (void)state;
    const double error = courtyard_error(true);
    assert_between(error, 0, 0.03);
    assert_between(error, 0, courtyard_error(false) / 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BAKE_TEST(realtime_gi_gives_the_bounce_that_realtime_lights_lack),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
