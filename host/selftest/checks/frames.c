/* Whole frames. Between them the variants take in every mode and profile. */
#include "base/color.h"
#include "base/random.h"
#include "common/views.h"
#include "render/gbuffer/save.h"
#include "render/pipeline.h"
#include "selftest/checks.h"
#include "selftest/courtyard.h"
#include "selftest/reference/shading.h"

enum { MANY_LIGHTS = 35 }; /* more than one word of a cell's list */

/* A step of an sRGB byte is 1% to 2% of a colour, and the texture and the G-buffer each round. */
static const Tolerance FRAME_TOLERANCE = {0.003, 0.02};

static Light *add_spot(Diorama *d, LightMode mode)
{
    Light *spot = diorama_light(d, LIGHT_SPOT, mode, (Vec3){2, 4, -1}, (Vec3){-0.3f, -1, 0.3f},
                                (Vec3){2, 4, 6});
    spot->spot_angle = 70;
    spot->inner_spot_angle = 50;
    spot->shadow_resolution = 64;
    return spot;
}

static void add_point(Diorama *d)
{
    Light *point = diorama_light(d, LIGHT_POINT, LIGHT_REALTIME, (Vec3){0.6f, 2.8f, -1.2f},
                                 (Vec3){0, -1, 0}, (Vec3){3, 1, 1});
    point->shadows = SHADOWS_HARD;
    point->shadow_resolution = 64;
}

/* Two panes that cross, so that no order of objects is right. */
static void add_panes(Diorama *d)
{
    for (int i = 0; i < 2; i++) {
        const size_t pane = diorama_place(d, SHAPE_PLANE, (Vec3){-0.3f, 1, 0.7f},
                                          (Vec3){40, 0, i ? 25 : -25}, (Vec3){2.5f, 1, 1.3f});
        d->instances[pane].is_static = d->instances[pane].cast_shadows = false;
        d->materials[pane].alpha_mode = ALPHA_BLEND;
        d->materials[pane].alpha = i ? 0.4f : 0.7f;
        d->materials[pane].albedo = i ? (Vec3){0.9f, 0.1f, 0.1f} : (Vec3){0.1f, 0.2f, 0.9f};
    }
}

/* A lightmapped sheet that turns its back on the camera. */
static void add_sheet(Courtyard *yard)
{
    Diorama *d = yard->diorama;
    const size_t sheet = diorama_place(d, SHAPE_PLANE, (Vec3){-0.4f, 0.4f, 0.7f}, (Vec3){200, 0, 0},
                                       (Vec3){1.6f, 1, 0.9f});
    d->materials[sheet].double_sided = true;
    d->instances[sheet].cast_shadows = false;
    yard->storage.placements[sheet].layout = 0;
}

static void add_many_lights(Diorama *d)
{
    uint64_t seed = 7;
    d->lights[0].shadows = SHADOWS_NONE;
    for (int i = 0; i < MANY_LIGHTS; i++) {
        const Vec3 offset = vec3_mul(random_unit_vector(&seed), (Vec3){4, 0.2f, 2});
        Light *light = diorama_light(d, i % 3 ? LIGHT_POINT : LIGHT_SPOT, LIGHT_REALTIME,
                                     vec3_add(offset, (Vec3){0, 0.6f, 0}), (Vec3){0, -1, 0},
                                     vec3_add(vec3_splat(1), random_unit_vector(&seed)));
        light->range = 1.2f;
        light->spot_angle = 110;
        light->shadows = SHADOWS_NONE;
    }
}

/* A cubic spline and a bilinear filter agree on a ramp. */
static void make_lightmaps_ramps(Courtyard *yard)
{
    for (int i = 0; i < PATTERN_VALUES; i++) {
        const int column = i / 4 % PATTERN_SIDE, row = i / 4 / PATTERN_SIDE, channel = i % 4;
        const int value = 130 + 10 * channel + 25 * column - 8 * row;
        yard->storage.mask[i] = yard->storage.direction[i] = (uint8_t)value;
        yard->storage.light[i] = half_from_float((float)value / (channel == 3 ? 768 : 256));
    }
}

static RenderPath arrange(Courtyard *yard, FrameVariant variant)
{
    Diorama *d = yard->diorama;
    Lighting *lighting = &d->scene.lighting;
    switch (variant) {
    case FRAME_DEFERRED:
        add_spot(d, LIGHT_MIXED)->channel = 6; /* in the second mask */
        add_point(d);
        add_sheet(yard);
        break;
    case FRAME_SUBTRACTIVE:
        lighting->mode = MODE_SUBTRACTIVE;
        lighting->profile = PROFILE_BUILTIN56;
        lighting->light_buffer = LIGHT_BUFFER_LDR;
        add_spot(d, LIGHT_MIXED);
        add_sheet(yard);
        break;
    case FRAME_FORWARD:
        lighting->mode = MODE_DISTANCE_SHADOWMASK;
        lighting->profile = PROFILE_URP;
        lighting->probe_lookup = PROBE_LOOKUP_PIXEL;
        lighting->fog =
            (Fog){.mode = FOG_EXPONENTIAL, .color = {0.5f, 0.4f, 0.3f}, .density = 0.05f};
        d->scene.camera.orthographic_size = 2;
        add_spot(d, LIGHT_REALTIME);
        return PATH_FORWARD;
    case FRAME_BLENDED:
        lighting->profile = PROFILE_TUTORIAL;
        lighting->shadow_fit = SHADOW_FIT_CLOSE;
        add_panes(d);
        break;
    case FRAME_FINE_FILTERS:
        add_spot(d, LIGHT_MIXED)->channel = 6;
        make_lightmaps_ramps(yard);
        break;
    case FRAME_MANY_LIGHTS:
        lighting->mode = MODE_BAKED_INDIRECT;
        add_many_lights(d);
        break;
    }
    return PATH_DEFERRED;
}

static void score_lit_pixel(const Courtyard *yard, size_t pixel, Ray ray, Score *score)
{
    const ColorRange color = shading_along(yard->scene, &yard->bake, ray);
    score_color_between(score, "colour", courtyard_color(yard, pixel), color.low, color.high,
                        FRAME_TOLERANCE);
}

static void score_frame(const Courtyard *yard, Score *score)
{
    Ray ray;
    for (size_t pixel = 0; pixel < COURTYARD_PIXELS; pixel++)
        if (courtyard_ray(yard, pixel, &ray))
            score_lit_pixel(yard, pixel, ray, score);
}

bool check_frame(Device *device, int variant, Score *score, Error *err)
{
    Courtyard yard;
    const bool ok = courtyard_create(&yard, err) &&
                    courtyard_draw(device, &yard,
                                   (RenderOptions){.path = arrange(&yard, variant),
                                                   .fine_filters = variant == FRAME_FINE_FILTERS},
                                   err);
    if (ok)
        score_frame(&yard, score);
    courtyard_free(&yard);
    return ok;
}

/* The centre, then Direct3D's standard pattern, in 16ths of a pixel. */
static Vec2 sample_offset(int count, int sample)
{
    static const int FOUR[][2] = {{0, 0}, {-2, -6}, {6, -2}, {-6, 2}, {2, 6}};
    static const int EIGHT[][2] = {{0, 0},  {1, -3},  {-1, 3}, {5, 1}, {-3, -5},
                                   {-5, 5}, {-7, -1}, {3, 7},  {7, -7}};
    const int *offset = count == 4 ? FOUR[sample] : EIGHT[sample];
    return (Vec2){(float)offset[0] / 16, (float)offset[1] / 16};
}

/* Each face of these shapes is two consecutive triangles. */
static bool show_one_face(const Scene *scene, Ray first, Ray second)
{
    const Hit a = surface_hit(scene, first), b = surface_hit(scene, second);
    return a.instance == b.instance && a.triangle / 2 == b.triangle / 2;
}

static int count_panes(const Scene *scene, Ray ray)
{
    const Hit hit = surface_hit(scene, ray);
    if (!hit.instance || scene->materials[hit.instance->material].alpha_mode != ALPHA_BLEND)
        return 0;
    ray.near = (float)hit.distance + 1e-5f;
    return 1 + count_panes(scene, ray);
}

/* A pane averages what its samples have under them, so a second pane that covers only some of those
 * is blended over that mean. */
static bool has_edge_over_pane(const Scene *scene, const Ray *rays, int count)
{
    unsigned counts = 0;
    for (int i = 0; i < count; i++)
        counts |= 1u << count_panes(scene, rays[i]);
    return (counts & 6) == 6;
}

/* A face is shaded at the first sample that shows it. With `is_flat` that makes no difference. */
static void score_sampled_pixel(const Courtyard *yard, size_t pixel, int count, bool is_flat,
                                Score *score)
{
    Ray rays[1 + MAX_COVERAGE_SAMPLES];
    for (int sample = 0; sample <= count; sample++)
        if (!courtyard_sample_ray(yard, pixel, sample_offset(count, sample), &rays[sample]))
            return;
    if (has_edge_over_pane(yard->scene, rays + 1, count))
        return;
    ColorRange mean = {0};
    for (int sample = 1; sample <= count; sample++) {
        int owner = is_flat ? sample : 0;
        while (!show_one_face(yard->scene, rays[owner], rays[sample]))
            owner++;
        const ColorRange color = shading_along(yard->scene, &yard->bake, rays[owner]);
        mean.low = vec3_add_scaled(mean.low, color.low, 1.0f / (float)count);
        mean.high = vec3_add_scaled(mean.high, color.high, 1.0f / (float)count);
    }
    score_color_between(score, "colour", courtyard_color(yard, pixel), mean.low, mean.high,
                        FRAME_TOLERANCE);
}

/* Leaves each surface one colour, and the lattice its holes. */
static void flatten_colors(Diorama *d)
{
    for (size_t i = 0; i < d->scene.instance_count; i++)
        d->materials[i].unlit = true;
    d->materials[COURTYARD_FLOOR].maps[MAP_ALBEDO].image = NO_IMAGE;
    d->materials[COURTYARD_FLOOR].albedo = (Vec3){0.05f, 0.3f, 0.1f};
}

/* Four samples light the deferred frame, and eight go forward through blended layers. */
bool check_antialias(Device *device, int variant, Score *score, Error *err)
{
    const bool blends = variant == 8;
    Courtyard yard;
    bool ok = courtyard_create(&yard, err);
    if (ok)
        arrange(&yard, blends ? FRAME_BLENDED : FRAME_DEFERRED);
    if (ok && blends)
        flatten_colors(yard.diorama);
    const RenderOptions options = {.antialias = (uint32_t)variant,
                                   .path = blends ? PATH_FORWARD : PATH_DEFERRED};
    ok = ok && courtyard_draw(device, &yard, options, err);
    for (size_t pixel = 0; ok && pixel < COURTYARD_PIXELS; pixel++)
        score_sampled_pixel(&yard, pixel, variant, blends, score);
    courtyard_free(&yard);
    return ok;
}

/* Lights the frame again as `shade` would, with the sun's shadow as an image. */
static bool shade_from_image(Renderer *r, Error *err)
{
    ShadowBuffers shadows = {0};
    r->shading.live.lights[0].map = SHADOW_MAP_SCREEN;
    const bool ok = gbuffer_draw_shadow(r, 0, &shadows.still, err) &&
                    shading_upload(&r->shading, &r->scene->camera, err) &&
                    buffer_fill(r->device, &r->film.colors, 0, r->film.colors.bytes, 0, err) &&
                    shading_deferred(&r->shading, &shadows, &r->visibility.depths, &r->planes,
                                     &r->film.colors, err);
    buffer_free(&shadows.still);
    return ok;
}

bool check_shadow_image(Device *device, int variant, Score *score, Error *err)
{
    (void)variant;
    Courtyard yard;
    const bool ok = courtyard_create(&yard, err) &&
                    courtyard_draw(device, &yard, (RenderOptions){.path = PATH_DEFERRED}, err) &&
                    shade_from_image(yard.renderer, err) &&
                    renderer_read_linear(yard.renderer, &yard.frame, err);
    if (ok)
        score_frame(&yard, score);
    courtyard_free(&yard);
    return ok;
}

/* The balls lie apart in the picture, and their radius is 7% of the probes' spacing. */
static void score_ball_pixel(const Courtyard *yard, size_t pixel, Ray ray, Score *score)
{
    const ProbeSet *set = &yard->bake.probes;
    const Hit hit = surface_hit(yard->scene, ray);
    const float radius = 0.07f * set->spacing;
    const Vec3 along = vec3_normalize(ray.direction);
    for (const Probe *probe = set->probes; probe < set->probes + set->count; probe++) {
        const Vec3 to_centre = vec3_sub(probe->position, ray.origin);
        const float miss = vec3_length(vec3_cross(to_centre, along));
        if (fabsf(miss - radius) < 0.02f * radius)
            return;
        const float entry =
            vec3_dot(to_centre, along) - sqrtf(fmaxf(radius * radius - miss * miss, 0));
        const bool is_hidden = hit.instance && hit.distance * vec3_length(ray.direction) < entry;
        if (miss > radius || (is_hidden && !probe->buried))
            continue;
        const Vec3 normal = vec3_normalize(vec3_sub(vec3_scale(along, entry), to_centre));
        score_color(score, "ball", courtyard_color(yard, pixel),
                    probe->buried ? (Vec3){1, 0, 0} : probe_light_towards(&probe->light, normal),
                    (Tolerance){1e-3, 0});
        return;
    }
    score_lit_pixel(yard, pixel, ray, score);
}

bool check_probe_view(Device *device, int variant, Score *score, Error *err)
{
    (void)variant;
    Courtyard yard;
    bool ok = courtyard_create(&yard, err);
    if (ok) {
        yard.scene->light_count = 0;
        yard.bake.probes.probes[1].buried = true;
    }
    ok = ok && courtyard_draw(device, &yard, (RenderOptions){.view = VIEW_PROBES}, err);
    Ray ray;
    for (size_t pixel = 0; ok && pixel < COURTYARD_PIXELS; pixel++)
        if (courtyard_ray(&yard, pixel, &ray))
            score_ball_pixel(&yard, pixel, ray, score);
    courtyard_free(&yard);
    return ok;
}
