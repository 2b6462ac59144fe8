/* A path-traced frame whose light is known exactly. */
#include "render/renderer.h"
#include "selftest/checks.h"
#include "selftest/diorama.h"

#include <stdlib.h>

enum { SIDE = 4, SAMPLES = 4 };

static const Vec3 ALBEDO = {0.9f, 0.5f, 0.3f}, SKY = {0.2f, 0.4f, 0.8f}, SUN = {2, 1, 0.5f},
                  TINT = {0.8f, 1, 0.6f};

/* From above, a matte floor on the left and a mirror of the same colour on the right. Every ray
 * from either finds the sky, so there is no noise. The camera looks through the back of a tile,
 * which is too small and far to hide the sky. A roof keeps the sun off the upper half. Light and
 * view both pass tinted glass that mirrors nothing. */
static void arrange(Diorama *d)
{
    for (int is_mirror = 0; is_mirror < 2; is_mirror++) {
        const Vec3 place = {is_mirror ? 2 : -2, 0, 0};
        const size_t i = diorama_place(d, SHAPE_PLANE, place, (Vec3){0}, vec3_splat(4));
        d->instances[i].is_static = false;
        d->materials[i].specular_workflow = true;
        d->materials[i].specular = is_mirror ? ALBEDO : (Vec3){0};
        d->materials[i].albedo = is_mirror ? (Vec3){0} : ALBEDO;
        d->materials[i].smoothness = 1;
    }
    diorama_place(d, SHAPE_PLANE, (Vec3){-1.5f, 300, 1.5f}, (Vec3){180, 0, 0}, vec3_splat(0.1f));
    diorama_place(d, SHAPE_PLANE, (Vec3){-402, 300, -2}, (Vec3){0}, vec3_splat(4));
    const size_t pane =
        diorama_place(d, SHAPE_PLANE, (Vec3){0, 0.01f, 0}, (Vec3){0}, vec3_splat(20));
    d->materials[pane].albedo = TINT;
    d->materials[pane].transmission = d->materials[pane].ior = d->materials[pane].smoothness = 1;
    diorama_light(d, LIGHT_DIRECTIONAL, LIGHT_REALTIME, (Vec3){0}, (Vec3){4, -3, 0}, SUN);
    d->scene.lighting.ambient = SKY;
    d->scene.lighting.profile = PROFILE_URP; /* whose diffuse term is Lambert's */
    d->scene.camera = (Camera){.position = {0, 400, 0},
                               .up = {0, 0, -1},
                               .fov = 60,
                               .orthographic_size = 2,
                               .near = 1,
                               .far = INFINITY};
}

bool check_reference(Device *device, int variant, Score *score, Error *err)
{
    (void)variant;
    Diorama *diorama = diorama_create(err);
    if (!diorama)
        return false;
    arrange(diorama);
    const RenderOptions options = {
        .width = SIDE, .height = SIDE, .is_reference = true, .samples = SAMPLES};
    Renderer *renderer;
    FloatImage image = {0};
    const bool ok = renderer_create(device, &diorama->scene, NULL, &options, &renderer, err) &&
                    renderer_draw(renderer, 0, &(StageTimes){0}, err) &&
                    renderer_read_linear(renderer, &image, err);
    for (size_t i = 0; ok && i < SIDE * SIDE; i++) {
        const bool is_mirror = i % SIDE >= SIDE / 2, is_sunlit = i / SIDE >= SIDE / 2;
        const Vec3 light = vec3_add_scaled(SKY, SUN, is_sunlit && !is_mirror ? 3.0f / 5.0f : 0.0f);
        score_color(score, is_mirror ? "mirror" : "floor", vec3_load(image.rgb + 3 * i),
                    vec3_mul(vec3_mul(ALBEDO, light), vec3_mul(TINT, TINT)), (Tolerance){0, 0.01});
    }
    free(image.rgb);
    renderer_free(renderer);
    diorama_free(diorama);
    return ok;
}
