/* The G-buffer's targets, and the steps of the lighting, as the views show them. */
#include "base/memory.h"
#include "render/stages/stages.h"
#include "selftest/checks.h"
#include "selftest/courtyard.h"
#include "selftest/reference/shading.h"

typedef struct {
    View view;
    Tolerance tolerance;
} ViewCase;

/* These follow from the steps of the textures' and the targets' formats. */
static const ViewCase TARGETS[] = {
    {VIEW_DIFFUSE, {0.001, 0.02}},     {VIEW_OCCLUSION, {2.0 / 255, 0}},
    {VIEW_SPECULAR, {0.001, 0.02}},    {VIEW_SMOOTHNESS, {2.0 / 255, 0}},
    {VIEW_NORMAL, {2.0 / 255, 0}},     {VIEW_LIGHT_BUFFER, {0.001, 0.02}},
    {VIEW_SHADOWMASK, {2.0 / 255, 0}},
};
static const ViewCase STEPS[] = {
    {VIEW_DEPTH, {0, 0.001}},
    {VIEW_LIGHTMAP, {0.001, 0.002}},
    {VIEW_FADE, {0.001, 0}},
    {VIEW_MIXED_SHADOW, {2.0 / 255, 0}},
};

static Vec3 plain_value(const Scene *scene, View view, const SurfacePoint *s)
{
    const SurfaceChannel *c = s->channels;
    switch (view) {
    case VIEW_DIFFUSE:
        return (Vec3){c[0].diffuse, c[1].diffuse, c[2].diffuse};
    case VIEW_OCCLUSION:
        return vec3_splat(s->occlusion);
    case VIEW_SPECULAR:
        return (Vec3){c[0].specular, c[1].specular, c[2].specular};
    case VIEW_SMOOTHNESS:
        return vec3_splat(c->smoothness);
    case VIEW_NORMAL:
        return vec3_add_scaled(vec3_splat(0.5f), s->normal, 0.5f);
    case VIEW_LIGHT_BUFFER:
        return shading_light_buffer(scene, s);
    case VIEW_SHADOWMASK:
        return vec3_load(s->mask);
    case VIEW_DEPTH:
        return vec3_splat(s->distance);
    case VIEW_LIGHTMAP:
        return s->baked;
    default:
        return vec3_splat(shading_fade(scene, s));
    }
}

static ColorRange expected_along(const Courtyard *yard, View view, Ray ray)
{
    const Hit hit = surface_hit(yard->scene, ray);
    if (!hit.instance)
        return (ColorRange){0};
    const SurfacePoint surface = surface_at(yard->scene, &yard->bake, ray, &hit);
    if (view == VIEW_MIXED_SHADOW)
        return shading_mixed_shadow(yard->scene, &yard->bake, 0, &surface);
    const Vec3 value = plain_value(yard->scene, view, &surface);
    return (ColorRange){value, value};
}

static void score_view(const Courtyard *yard, const ViewCase *shown, Score *score)
{
    Ray ray;
    for (size_t pixel = 0; pixel < COURTYARD_PIXELS; pixel++)
        if (courtyard_ray(yard, pixel, &ray)) {
            const ColorRange range = expected_along(yard, shown->view, ray);
            score_color_between(score, VIEW_NAMES[shown->view], courtyard_color(yard, pixel),
                                range.low, range.high, shown->tolerance);
        }
}

/* One frame serves all the views. */
static bool check_cases(Device *device, const ViewCase *cases, size_t count, bool has_shadows,
                        Score *score, Error *err)
{
    Courtyard yard;
    bool ok = courtyard_create(&yard, err);
    if (ok && !has_shadows)
        yard.scene->light_count = 0;
    ok = ok && courtyard_draw(device, &yard, (RenderOptions){.view = cases[0].view}, err);
    for (size_t i = 0; ok && i < count; i++) {
        yard.renderer->options.view = cases[i].view;
        ok = i == 0 || (view_stage_draw(yard.renderer, err) &&
                        renderer_read_linear(yard.renderer, &yard.frame, err));
        if (ok)
            score_view(&yard, &cases[i], score);
    }
    courtyard_free(&yard);
    return ok;
}

bool check_gbuffer(Device *device, int variant, Score *score, Error *err)
{
    (void)variant;
    return check_cases(device, TARGETS, COUNT_OF(TARGETS), false, score, err);
}

bool check_views(Device *device, int variant, Score *score, Error *err)
{
    (void)variant;
    return check_cases(device, STEPS, COUNT_OF(STEPS), true, score, err);
}
