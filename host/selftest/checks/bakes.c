/* Whole bakes of scenes whose light is known exactly. All are denoised. */
#include "base/memory.h"
#include "selftest/checks.h"
#include "selftest/diorama.h"
#include "selftest/reference/shading.h"

static const Vec3 UP = {0, 1, 0}, DOWN = {0, -1, 0};
static const Vec3 AXES[] = {{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}};

static const Vec3 TINT = {1, 0.75f, 0.5f};

static const float SHADOW_EDGE = 0.125f; /* a quarter of a texel */

/* For 16 samples a texel, and texels that are large beside the changes in the light. */
static const Tolerance NOISE = {0, 0.04};

static void set_effort(Diorama *d, float texels_per_unit, uint32_t bounces, Vec3 *probes,
                       size_t probe_count)
{
    BakeSettings *settings = &d->scene.bake;
    d->scene.lighting.brdf = BRDF_LAMBERT;
    settings->texels_per_unit = texels_per_unit;
    settings->samples = 16;
    settings->bounces = bounces;
    settings->probe_positions = probes;
    settings->probe_position_count = probe_count;
}

/* Against light from one direction: the first three bands of the clamped cosine. */
static void score_probe(const Probe *probe, Vec3 to_light, Vec3 color, Tolerance tolerance,
                        Score *score)
{
    for (size_t side = 0; side < COUNT_OF(AXES); side++) {
        const float c = vec3_dot(AXES[side], to_light);
        const float share = fmaxf(0.25f + c / 2 + 5.0f / 32 * (3 * c * c - 1), 0);
        score_color(score, "probe", probe_light_towards(&probe->light, AXES[side]),
                    vec3_scale(color, share), tolerance);
    }
}

/* What a renderer would read at a point on a front face. */
static SurfacePoint baked_at(const Scene *scene, const Bake *bake, Vec3 point, Vec3 normal)
{
    const Ray ray = {vec3_add_scaled(point, normal, 0.01f), vec3_scale(normal, -1), 0, 1};
    const Hit hit = surface_hit(scene, ray);
    return hit.instance ? surface_at(scene, bake, ray, &hit)
                        : (SurfacePoint){.baked = vec3_splat(NAN)};
}

/* A mixed sun, whose shadow covers the floor up to SHADOW_EDGE, and a baked lamp under the roof. */
static void arrange_lights(Diorama *d)
{
    static Vec3 probes[] = {{-1, 0.5f, 0}, {1, 0.5f, 0}};
    diorama_place(d, SHAPE_PLANE, (Vec3){0}, (Vec3){0}, (Vec3){4, 1, 2});
    const size_t roof =
        diorama_place(d, SHAPE_PLANE, (Vec3){SHADOW_EDGE - 5, 8, 0}, (Vec3){0}, vec3_splat(10));
    d->instances[roof].probe_lit = true;
    diorama_light(d, LIGHT_DIRECTIONAL, LIGHT_MIXED, (Vec3){0}, DOWN, vec3_splat(1));
    diorama_light(d, LIGHT_POINT, LIGHT_BAKED, (Vec3){2, 5, 1}, DOWN, (Vec3){9, 6, 3})->range = 12;
    d->scene.bake.directional = true;
    set_effort(d, 2, 0, probes, COUNT_OF(probes));
}

static void judge_lights(const Scene *scene, const Bake *bake, Score *score)
{
    const Light *lamp = &scene->lights[1];
    const Profile profile = scene->lighting.profile;
    const int channel = bake->roles[0].channel;
    for (int i = -6; i <= 6; i++) {
        const Vec3 point = {0.25f * (float)i, 0, 0.2f * (float)(i % 3)};
        const SurfacePoint s = baked_at(scene, bake, point, UP);
        score_color(score, "lightmap", s.baked, shading_irradiance(lamp, profile, point, UP),
                    (Tolerance){0, 0.02});
        if (abs(i) >= 4)
            score_value(score, "shadowmask", s.mask[channel], i > 0, (Tolerance){1.0 / 255, 0});
    }
    /* Texels hold the share of their area that is lit, so the blur keeps the edge's place. */
    double edge = 1;
    for (int i = 0; i < 40; i++)
        edge -= 0.05 *
                baked_at(scene, bake, (Vec3){0.05f * (float)i - 0.975f, 0, 0.1f}, UP).mask[channel];
    score_value(score, "shadow's edge", edge, SHADOW_EDGE, (Tolerance){0.04, 0});
    for (size_t i = 0; i < bake->probes.count; i++) {
        const Probe *probe = &bake->probes.probes[i];
        const Vec3 to_lamp = vec3_normalize(vec3_sub(lamp->position, probe->position));
        const Vec3 color = shading_irradiance(lamp, profile, probe->position, to_lamp);
        score_value(score, "probe occlusion", probe->light.occlusion[channel],
                    probe->position.x > 0, (Tolerance){1e-6, 0});
        score_value(score, "probe's height", probe->reach[1][0], probe->position.y,
                    (Tolerance){1e-4, 0});
        score_probe(probe, to_lamp, color, (Tolerance){1e-4, 1e-3}, score);
    }
}

/* A floor of two tiles, so that a seam runs along x = 0, under a sky of radiance 1 + y / 2. */
static void arrange_sky(Diorama *d)
{
    enum { WIDTH = 4, HEIGHT = 32 };
    static float texels[HEIGHT][WIDTH * 3];
    static Vec3 probes[] = {{0, 500, 0}};
    for (int y = 0; y < HEIGHT; y++)
        for (int i = 0; i < WIDTH * 3; i++)
            texels[y][i] = 1 + cosf(((float)y + 0.5f) / HEIGHT * PI) / 2;
    static SceneImage sky = {.floats = {WIDTH, HEIGHT, (float *)texels}};
    d->scene.images = &sky;
    d->scene.image_count = 1;
    d->scene.lighting.sky.image = 0;
    diorama_place(d, SHAPE_PLANE, (Vec3){-1, 0, 0}, (Vec3){0}, vec3_splat(2));
    diorama_place(d, SHAPE_PLANE, (Vec3){1, 0, 0}, (Vec3){0, 90, 0}, vec3_splat(2));
    set_effort(d, 2, 0, probes, COUNT_OF(probes));
}

/* The same under tinted glass that mirrors nothing. */
static void arrange_glass(Diorama *d)
{
    arrange_sky(d);
    const size_t pane =
        diorama_place(d, SHAPE_PLANE, (Vec3){0, 0.2f, 0}, (Vec3){0}, vec3_splat(20));
    d->instances[pane].probe_lit = true;
    d->materials[pane].albedo = TINT;
    d->materials[pane].transmission = d->materials[pane].ior = 1;
}

/* The cosine lobe keeps two thirds of a linear term. */
static Vec3 under_sky(Vec3 normal) { return vec3_splat(1 + normal.y / 3); }

static void judge_sky(const Scene *scene, const Bake *bake, Score *score)
{
    for (int i = -4; i <= 4; i++) {
        const float along = 0.2f * (float)i + 0.01f;
        score_color(
            score, "lightmap", baked_at(scene, bake, (Vec3){2 * along, 0, along / 2}, UP).baked,
            vec3_mul(under_sky(UP), scene->instance_count > 2 ? TINT : vec3_splat(1)), NOISE);
        score_color(score, "seam", baked_at(scene, bake, (Vec3){-1e-3f, 0, along}, UP).baked,
                    baked_at(scene, bake, (Vec3){1e-3f, 0, along}, UP).baked,
                    (Tolerance){0, 0.003});
    }
    for (size_t side = 0; side < COUNT_OF(AXES); side++)
        score_color(score, "probe", probe_light_towards(&bake->probes.probes[0].light, AXES[side]),
                    under_sky(AXES[side]), NOISE);
}

/* A small emissive panel over the floor. The denoiser must keep the pool of light under it. */
static void arrange_emitter(Diorama *d)
{
    static Vec3 probes[] = {{0, 0.5f, 0}};
    diorama_place(d, SHAPE_PLANE, (Vec3){0}, (Vec3){0}, (Vec3){4.5f, 1, 0.75f});
    const size_t panel =
        diorama_place(d, SHAPE_PLANE, (Vec3){0, 2, 0}, (Vec3){180, 0, 0}, vec3_splat(0.1f));
    d->instances[panel].probe_lit = true;
    d->materials[panel].emission = (Vec3){1000, 500, 250};
    set_effort(d, 4, 0, probes, COUNT_OF(probes));
}

/* The panel is small enough to count as a point. */
static Vec3 facing_panel(const Scene *scene, Vec3 point)
{
    const float distance = vec3_distance(point, scene->objects[1].position);
    const float area = powf(scene->objects[1].scale.x, 2);
    const float cosine = (scene->objects[1].position.y - point.y) / distance;
    return vec3_scale(scene->materials[1].emission, area * cosine / (PI * distance * distance));
}

static void judge_emitter(const Scene *scene, const Bake *bake, Score *score)
{
    for (int i = -6; i <= 6; i++) {
        const Vec3 point = {0.25f * (float)i, 0, 0.1f};
        const float cosine = vec3_normalize(vec3_sub(scene->objects[1].position, point)).y;
        score_color(score, "lightmap", baked_at(scene, bake, point, UP).baked,
                    vec3_scale(facing_panel(scene, point), cosine), NOISE);
    }
    const Probe *probe = &bake->probes.probes[0];
    score_probe(probe, UP, facing_panel(scene, probe->position), (Tolerance){0.01, 0.02}, score);
}

/* A tile that looks down on a vast sunlit floor gets the floor's albedo, times the sun's indirect
 * multiplier. A quarter of its rays go further than twice its height, so ambient occlusion with an
 * exponent of a half halves that. */
static void arrange_bounce(Diorama *d)
{
    static Vec3 probes[] = {{20, 1, 0}};
    const size_t floor = diorama_place(d, SHAPE_PLANE, (Vec3){0}, (Vec3){0}, vec3_splat(400));
    const size_t tile =
        diorama_place(d, SHAPE_PLANE, (Vec3){0, 1, 0}, (Vec3){180, 0, 0}, vec3_splat(1));
    d->instances[floor].lightmap_scale = 0.005f;
    d->materials[floor].albedo = (Vec3){0.25f, 0.5f, 0.75f};
    d->instances[tile].cast_shadows = false;
    d->materials[tile].albedo = (Vec3){0};
    diorama_light(d, LIGHT_DIRECTIONAL, LIGHT_MIXED, (Vec3){0}, DOWN, vec3_splat(0.5f))->indirect =
        2;
    d->scene.bake.ambient_occlusion = (AmbientOcclusion){.distance = 2, .indirect = 0.5f};
    set_effort(d, 2, 1, probes, COUNT_OF(probes));
}

static void judge_bounce(const Scene *scene, const Bake *bake, Score *score)
{
    const Vec3 albedo = scene->materials[0].albedo;
    for (int i = -2; i <= 2; i++)
        score_color(score, "lightmap",
                    baked_at(scene, bake, (Vec3){0.2f * (float)i, 1, 0.1f}, DOWN).baked,
                    vec3_scale(albedo, 0.5f), NOISE);
    for (size_t side = 0; side < COUNT_OF(AXES); side++)
        score_color(score, "probe", probe_light_towards(&bake->probes.probes[0].light, AXES[side]),
                    vec3_scale(albedo, (1 - AXES[side].y) / 2), (Tolerance){0.02, 0});
}

/* A low box covers part of a sunlit floor. The dark under it must not creep out. */
static void arrange_walls(Diorama *d)
{
    static Vec3 probes[] = {{0, 500, 0}};
    diorama_place(d, SHAPE_PLANE, (Vec3){0}, (Vec3){0}, (Vec3){4, 1, 1.5f});
    const size_t box =
        diorama_place(d, SHAPE_BOX, (Vec3){-2.4f, 0, 0}, (Vec3){0}, (Vec3){3, 0.04f, 3});
    d->instances[box].probe_lit = true;
    diorama_light(d, LIGHT_DIRECTIONAL, LIGHT_BAKED, (Vec3){0}, DOWN, vec3_splat(1));
    set_effort(d, 2, 0, probes, COUNT_OF(probes));
}

static void judge_walls(const Scene *scene, const Bake *bake, Score *score)
{
    for (int i = 0; i < 8; i++)
        score_color(score, "lightmap",
                    baked_at(scene, bake, (Vec3){-0.89f + 0.1f * (float)i, 0, 0.1f}, UP).baked,
                    vec3_splat(1), NOISE);
}

bool check_bake(Device *device, int variant, Score *score, Error *err)
{
    static const struct {
        void (*arrange)(Diorama *diorama);
        void (*judge)(const Scene *scene, const Bake *bake, Score *score);
    } CASES[] = {
        [BAKE_LIGHTS] = {arrange_lights, judge_lights},
        [BAKE_SKY] = {arrange_sky, judge_sky},
        [BAKE_GLASS] = {arrange_glass, judge_sky},
        [BAKE_EMITTER] = {arrange_emitter, judge_emitter},
        [BAKE_BOUNCE] = {arrange_bounce, judge_bounce},
        [BAKE_WALLS] = {arrange_walls, judge_walls},
    };
    Diorama *diorama = diorama_create(err);
    if (!diorama)
        return false;
    CASES[variant].arrange(diorama);
    Bake bake;
    const bool ok = bake_in_memory(device, &diorama->scene, &(BakeOptions){0}, &bake, err);
    if (ok)
        CASES[variant].judge(&diorama->scene, &bake, score);
    bake_free(&bake);
    diorama_free(diorama);
    return ok;
}
