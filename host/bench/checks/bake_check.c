#include "bench/checks/bake_check.h"

#include "base/random.h"
#include "scene/primitives.h"

enum { PATHS = 128, PROBE_STEP = 3 };

/* Limits, as shares of the summed light: on the sum of absolute errors, which includes the noise of
 * 32 samples, and on the sum of signed errors, in which noise cancels. */
static const double ERROR_LIMIT = 0.15, BIAS_LIMIT = 0.06;
static const double MASK_TOLERANCE = 0.1;
/* In texels, 1.5 sqrt(2): from a point to the far corner of a texel that a bilinear lookup
 * reads. */
static const float TEXEL_REACH = 2.12f;

typedef struct {
    double error, bias, expected;
    size_t shadows, wrong_shadows;
    size_t hidden; /* lights that are blocked from the very point */
    double hidden_mask;
} Tally;

static Vec3 direct_light(const Tracer *tracer, const TracerHit *hit)
{
    Vec3 sum = {0};
    for (size_t i = 0; i < tracer->scene->light_count; i++) {
        const Light *light = &tracer->scene->lights[i];
        const IncidentLight incident =
            incident_light(light, tracer->scene->lighting.profile, hit->position);
        const Vec3 color = incident_irradiance(incident, hit->normal);
        if (light->mode == LIGHT_MIXED && vec3_largest(color) > 0 &&
            tracer_visibility(tracer, hit, &incident, AMONG_STATIC, 0).low > 0)
            sum = vec3_add(sum, color);
    }
    return sum;
}

static Vec3 bounce_color(const Tracer *tracer, const TracerHit *hit)
{
    const Material *material = tracer_material(tracer, hit);
    const Vec3 albedo = vec3_scale(material->albedo, tracer_texture(tracer, hit));
    float color[3];
    for (int i = 0; i < 3; i++)
        color[i] = (float)formula_bake_albedo(
            formula_metallic(vec3_axis(albedo, i), material->metallic, material->smoothness));
    return vec3_load(color);
}

/* A cosine-weighted direction, or a uniform one where the normal is zero. */
static UnitRay scatter(const TracerHit *from, uint64_t *seed)
{
    return (UnitRay){vec3_add_scaled(from->position, from->normal, 0.005f),
                     vec3_normalize(vec3_add(from->normal, random_unit_vector(seed)))};
}

static Vec3 follow_path(const Tracer *tracer, TracerHit at, uint64_t *seed)
{
    Vec3 sum = {0}, carried = vec3_splat(1);
    for (uint32_t bounce = 0;; bounce++) {
        if (!tracer_cast(tracer, scatter(&at, seed), AMONG_STATIC, false, &at))
            return vec3_add(sum, vec3_mul(carried, tracer->scene->lighting.ambient));
        if (bounce == tracer->scene->bake.bounces)
            return sum;
        carried = vec3_mul(carried, bounce_color(tracer, &at));
        sum = vec3_add(sum, vec3_mul(carried, direct_light(tracer, &at)));
    }
}

static Vec3 indirect_light(const Tracer *tracer, const TracerHit *hit, uint64_t seed)
{
    Vec3 sum = {0};
    for (int i = 0; i < PATHS; i++)
        sum = vec3_add(sum, follow_path(tracer, *hit, &seed));
    return vec3_scale(sum, 1.0f / PATHS);
}

bool bake_expect(const Scene *scene, ExpectedBake *expected, Error *err)
{
    *expected = (ExpectedBake){.tracer.scene = scene};
    Tracer *tracer = &expected->tracer;
    if (!pose_at(scene, 0, &tracer->pose, err))
        return false;
    uint64_t seed = 1;
    for (int i = 0; i < MAX_BAKE_POINTS; i++) {
        const float x = random_between(&seed, 0, 1), y = random_between(&seed, 0, 1);
        struct BakePoint *point = &expected->points[expected->count];
        if (!tracer_cast(tracer, tracer_camera_ray(tracer, 16, 10, 16 * x, 10 * y), AMONG_STATIC,
                         true, &point->hit))
            continue;
        point->indirect = indirect_light(tracer, &point->hit, (uint64_t)i);
        expected->count++;
    }
    return true;
}

void expected_bake_free(ExpectedBake *expected) { pose_free(&expected->tracer.pose); }

static void tally_light(Tally *tally, Vec3 got, Vec3 low, Vec3 high)
{
    for (int i = 0; i < 3; i++) {
        const float value = vec3_axis(got, i);
        const float nearest = clamp_float(value, vec3_axis(low, i), vec3_axis(high, i));
        tally->error += fabsf(value - nearest);
        tally->bias += value - nearest;
        tally->expected += nearest;
    }
}

/* A ball's terminator is a shadow's edge too. */
static bool is_near_rim(const Tracer *tracer, const TracerHit *hit, const IncidentLight *incident,
                        float blur)
{
    const float radius = tracer->pose.transforms[hit->instance].x.x / 2;
    return tracer->scene->instances[hit->instance].mesh == PRIMITIVE_SPHERE &&
           radius * asinf(min_float(vec3_dot(hit->normal, incident->to_light), 1)) < blur;
}

/* A lightmap's point may be anywhere within reach of the texels round it. A probe has no normal. */
static void tally_point(Tally *tally, const Tracer *tracer, const Bake *bake,
                        const struct BakePoint *point, BakedSample got)
{
    const Scene *scene = tracer->scene;
    const TracerHit *hit = &point->hit;
    const bool is_probe = vec3_length(hit->normal) == 0;
    const bool holds_direct = !is_probe && scene->lighting.mode == MODE_SUBTRACTIVE;
    const float blur = is_probe ? 0.1f : TEXEL_REACH / bake->unwrap.stats.texels_per_unit;
    Vec3 low = point->indirect, high = point->indirect;
    for (size_t i = 0; i < scene->light_count; i++) {
        const IncidentLight incident =
            incident_light(&scene->lights[i], scene->lighting.profile, hit->position);
        const Vec3 color = is_probe ? incident.color : incident_irradiance(incident, hit->normal);
        if (scene->lights[i].mode != LIGHT_MIXED || vec3_largest(color) == 0)
            continue;
        const Interval seen = tracer_visibility(tracer, hit, &incident, AMONG_STATIC, blur);
        const int channel = bake->roles[i].channel;
        if (!holds_direct && channel != NO_CHANNEL &&
            tracer_visibility(tracer, hit, &incident, AMONG_STATIC, 0).high == 0) {
            tally->hidden++;
            tally->hidden_mask += got.mask[channel];
        }
        if (holds_direct) {
            low = vec3_add_scaled(low, color, (float)seen.low);
            high = vec3_add_scaled(high, color, (float)seen.high);
        } else if (channel != NO_CHANNEL && seen.low == seen.high &&
                   (is_probe || !is_near_rim(tracer, hit, &incident, blur))) {
            tally->shadows++;
            tally->wrong_shadows += !(fabs(got.mask[channel] - seen.low) <= MASK_TOLERANCE);
        }
    }
    tally_light(tally, got.light, low, high);
}

static bool check_tally(const Tally *tally, const char *what, Error *err)
{
    const double error = tally->error / tally->expected, bias = tally->bias / tally->expected;
    if (!(error <= ERROR_LIMIT && fabs(bias) <= BIAS_LIMIT))
        return error_set(err, "wrong bake: the light in the %s is %.0f%% off the traced values",
                         what, 100 * error);
    /* On a coarse lightmap, every shadow is near an edge. */
    if (!(tally->hidden_mask <= 0.5 * (double)tally->hidden))
        return error_set(err, "wrong bake: the shadows in the %s are less than half dark", what);
    return tally->wrong_shadows <= tally->shadows / 25 ||
           error_set(err, "wrong bake: %zu of %zu checked shadows in the %s differ from ray casts",
                     tally->wrong_shadows, tally->shadows, what);
}

/* A probe's first harmonic is the mean radiance round it. */
static void tally_probes(Tally *tally, const Tracer *tracer, const Bake *bake)
{
    for (size_t i = 0; i < bake->probes.count; i += PROBE_STEP) {
        const Probe *probe = &bake->probes.probes[i];
        if (probe->buried || probe->position.y <= 0)
            continue;
        struct BakePoint point = {.hit = {.instance = SIZE_MAX, .position = probe->position}};
        point.indirect = indirect_light(tracer, &point.hit, (uint64_t)i);
        const float *seen = probe->light.occlusion;
        tally_point(tally, tracer, bake, &point,
                    (BakedSample){probe->light.sh[0], {seen[0], seen[1], seen[2], seen[3]}});
    }
}

bool bake_check(const ExpectedBake *expected, const Bake *bake, Error *err)
{
    const Tracer *tracer = &expected->tracer;
    Tally texels = {0}, probes = {0};
    for (size_t i = 0; i < expected->count; i++)
        tally_point(&texels, tracer, bake, &expected->points[i],
                    tracer_baked(tracer, bake, &expected->points[i].hit));
    tally_probes(&probes, tracer, bake);
    return check_tally(&texels, "lightmap", err) && check_tally(&probes, "probes", err);
}
