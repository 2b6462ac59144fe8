#include "bench/checks/frame_check.h"

#include "base/color.h"
#include "base/memory.h"
#include "base/random.h"
#include "bench/checks/tracer.h"
#include "bench/scene.h"
#include "scene/primitives.h"

/* Room for the G-buffer's 8 and 10 bits, as a share of the linear value. */
static const double TOLERANCE = 0.03;
/* A shadow map's filter and bias move an edge by up to this many texels. */
static const float SHADOW_BLUR_TEXELS = 3;

typedef struct {
    Tracer tracer;
    const Bake *bake;
    float pixel_angle;
} Oracle;

/* What the lighting of one point depends on. */
typedef struct {
    TracerHit hit;
    Vec3 to_eye;
    BakedSample baked;
    double fade;
    bool is_static;
} Receiver;

static float shadow_texel(const Lighting *lighting, const Light *light,
                          const IncidentLight *incident)
{
    const float side = (float)lighting->shadow_resolution;
    if (light->type == LIGHT_DIRECTIONAL)
        return 2 * lighting->shadow_distance / side;
    if (light->type == LIGHT_SPOT)
        return 2 * incident->distance * tanf(to_radians(light->spot_angle / 2)) / (side / 2);
    return 2 * incident->distance / (side / 4);
}

static Interval mixed_shadow(const Oracle *oracle, const Receiver *r, size_t index,
                             const IncidentLight *incident)
{
    const Lighting *lighting = &oracle->tracer.scene->lighting;
    const Light *light = &oracle->tracer.pose.lights[index];
    const MixedMode mode = light->mode == LIGHT_MIXED ? lighting->mode : MODE_BAKED_INDIRECT;
    const double baked =
        formula_channel(r->baked.mask, oracle->bake->roles[index].channel, lighting->profile);
    if (mode == MODE_SUBTRACTIVE && light->type != LIGHT_DIRECTIONAL)
        return (Interval){baked, baked};
    const Among casters =
        mode == MODE_SHADOWMASK || mode == MODE_SUBTRACTIVE ? AMONG_DYNAMIC : AMONG_ALL;
    const Interval seen =
        tracer_visibility(&oracle->tracer, &r->hit, incident, casters,
                          SHADOW_BLUR_TEXELS * shadow_texel(lighting, light, incident));
    /* In Subtractive the engine applies the baked shadow, and the shader sees none. */
    const double outer = mode == MODE_SUBTRACTIVE && !r->is_static ? baked : 1;
    const double inner = mode == MODE_SUBTRACTIVE ? 1 : baked;
    return (Interval){outer * formula_mix(mode, lighting->profile, seen.low, inner, r->fade),
                      outer * formula_mix(mode, lighting->profile, seen.high, inner, r->fade)};
}

/* A filter that is w periods wide changes the wave by at most (pi w)^2 of its height. */
static Interval filtered_texture(const Oracle *oracle, const Receiver *r)
{
    const TextureMap *map = &tracer_material(&oracle->tracer, &r->hit)->maps[MAP_ALBEDO];
    if (map->image < 0)
        return (Interval){1, 1};
    const Instance *instance = &oracle->tracer.scene->instances[r->hit.instance];
    const Vec3 size = oracle->tracer.scene->objects[instance->object].scale;
    const float side =
        instance->mesh == PRIMITIVE_PLANE ? size.x : min_float(size.x, min_float(size.y, size.z));
    const float footprint =
        oracle->pixel_angle * r->hit.distance / fabsf(vec3_dot(r->hit.normal, r->to_eye));
    const double periods = 2 * footprint * map->uv_matrix[0][0] / side;
    const double change = BENCH_WAVE_HEIGHT * fmin(pow(M_PI * periods, 2), 1.25);
    const double value = tracer_texture(&oracle->tracer, &r->hit);
    return (Interval){value - change, value + change};
}

/* One colour channel, with every uncertain factor at the same end of its interval. */
static double shade(const Oracle *oracle, const Receiver *r, const Interval *shadows, int channel,
                    bool is_high)
{
    const Scene *scene = oracle->tracer.scene;
    const Material *material = tracer_material(&oracle->tracer, &r->hit);
    const Interval texture = filtered_texture(oracle, r);
    const SurfaceChannel surface = formula_metallic(vec3_axis(material->albedo, channel) *
                                                        (is_high ? texture.high : texture.low),
                                                    material->metallic, material->smoothness);
    const Triple normal = triple_of(r->hit.normal), to_eye = triple_of(r->to_eye);
    double sum = 0, baked = vec3_axis(r->baked.light, channel);
    for (size_t i = 0; i < scene->light_count; i++) {
        const Light *light = &oracle->tracer.pose.lights[i];
        const IncidentLight incident =
            incident_light(light, scene->lighting.profile, r->hit.position);
        const double color = vec3_axis(incident.color, channel);
        const double shadow = is_high ? shadows[i].high : shadows[i].low;
        const double cosine = fmax(vec3_dot(r->hit.normal, incident.to_light), 0);
        if (scene->lighting.mode != MODE_SUBTRACTIVE || light->mode != LIGHT_MIXED || !r->is_static)
            sum += formula_brdf(scene->lighting.profile, surface,
                                (IncidentChannel){normal, to_eye, triple_of(incident.to_light),
                                                  color * shadow, 0, 0});
        else if (light->type == LIGHT_DIRECTIONAL)
            baked = formula_subtractive(baked, color * cosine, shadow,
                                        vec3_axis(scene->lighting.shadow_color, channel), 1);
    }
    const double sky = vec3_axis(scene->lighting.ambient, channel);
    return sum + formula_brdf(scene->lighting.profile, surface,
                              (IncidentChannel){normal, to_eye, normal, 0, baked, sky});
}

/* The filmic curve and sRGB, then `slack` steps further for rounding. */
static uint8_t display_value(double linear, int slack)
{
    const double mapped = formula_tone_map(linear);
    return unorm8_from_float(srgb_from_linear((float)mapped) + (float)slack / 255);
}

static void expect_pixel(const Oracle *oracle, UnitRay ray, Interval *shadows,
                         struct ExpectedPixel *pixel)
{
    const Tracer *tracer = &oracle->tracer;
    Receiver r = {.to_eye = vec3_scale(ray.direction, -1)};
    const bool is_covered = tracer_cast(tracer, ray, AMONG_ALL, true, &r.hit);
    if (is_covered) {
        r.baked = tracer_baked(tracer, oracle->bake, &r.hit);
        /* Stable Fit takes no account of depth. */
        r.fade = shadow_fade_at(&tracer->scene->lighting, &tracer->pose.camera, r.hit.position, 0);
        r.is_static = tracer->scene->instances[r.hit.instance].is_static;
        for (size_t i = 0; i < tracer->scene->light_count; i++) {
            const IncidentLight incident = incident_light(
                &tracer->pose.lights[i], tracer->scene->lighting.profile, r.hit.position);
            shadows[i] = mixed_shadow(oracle, &r, i, &incident);
        }
    }
    for (int channel = 0; channel < 3; channel++) {
        const double sky = vec3_axis(tracer->scene->lighting.ambient, channel);
        const double low = is_covered ? shade(oracle, &r, shadows, channel, false) : sky;
        const double high = is_covered ? shade(oracle, &r, shadows, channel, true) : sky;
        pixel->low[channel] = display_value(low * (1 - TOLERANCE), -1);
        pixel->high[channel] = display_value(high * (1 + TOLERANCE), 1);
    }
}

bool frame_expect(const Scene *scene, const Bake *bake, double seconds, uint32_t width,
                  uint32_t height, ExpectedFrame *expected, Error *err)
{
    Oracle oracle = {
        {.scene = scene}, bake, 2 * tanf(to_radians(scene->camera.fov / 2)) / (float)height};
    Interval *shadows = NULL;
    const bool ok = pose_at(scene, seconds, &oracle.tracer.pose, err) &&
                    ALLOCATE(shadows, scene->light_count, err);
    const size_t pixel_count = (size_t)width * height;
    expected->count = ok ? min_size(pixel_count, MAX_CHECKED_PIXELS) : 0;
    uint64_t seed = 1;
    for (size_t i = 0; i < expected->count; i++) {
        const size_t first = i * pixel_count / expected->count;
        const size_t choices = (i + 1) * pixel_count / expected->count - first;
        const size_t index = first + (size_t)random_between(&seed, 0, (float)choices) % choices;
        struct ExpectedPixel *pixel = &expected->pixels[i];
        pixel->x = (uint32_t)(index % width);
        pixel->y = (uint32_t)(index / width);
        const UnitRay ray = tracer_camera_ray(&oracle.tracer, width, height, (float)pixel->x + 0.5f,
                                              (float)pixel->y + 0.5f);
        expect_pixel(&oracle, ray, shadows, pixel);
    }
    free(shadows);
    pose_free(&oracle.tracer.pose);
    return ok;
}

bool frame_check(const ExpectedFrame *expected, const Image *frame, Error *err)
{
    static const char CHANNELS[] = "RGB";
    size_t wrong_count = 0;
    for (size_t i = 0; i < expected->count; i++) {
        const struct ExpectedPixel *pixel = &expected->pixels[i];
        const uint8_t *got = &frame->rgba[4 * ((size_t)pixel->y * frame->width + pixel->x)];
        int channel = 0;
        while (channel < 3 && got[channel] >= pixel->low[channel] &&
               got[channel] <= pixel->high[channel])
            channel++;
        if (channel < 3 && wrong_count++ == 0)
            error_set(err, "(%u, %u) has %c = %d, not %d to %d", pixel->x, pixel->y,
                      CHANNELS[channel], got[channel], pixel->low[channel], pixel->high[channel]);
    }
    /* A pixel's centre can lie so near an edge that rounding decides what it shows. */
    return wrong_count <= expected->count / 100 ||
           error_context(err, "wrong picture in %zu of %zu checked pixels", wrong_count,
                         expected->count);
}
