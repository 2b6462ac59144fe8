/* A metal floor in a closed cube of black, emitting walls, whose ceiling has two colours. */
#include "base/memory.h"
#include "render/reflections/obtain.h"
#include "render/reflections/ray_batch.h"
#include "render/renderer.h"
#include "selftest/checks.h"
#include "selftest/diorama.h"

#include <stdlib.h>

enum { FLOOR, LEFT_CEILING, RIGHT_CEILING, FIRST_WALL, SURFACES = FIRST_WALL + 4 };
enum { WIDTH = 32, HEIGHT = 4, FOV = 8 };

static const Vec3 LEFT = {1, 0.5f, 0.25f}, RIGHT = {0.25f, 1, 2}, WALL = {0.5f, 0.5f, 0.5f};
static const float METAL = 0.8f, AMBIENT = 1.0f;

typedef struct {
    Diorama *diorama;
    Placement placements[SURFACES];
    Bake bake;
} Room;

static void room_free(Room *room)
{
    reflections_free(&room->bake.reflections);
    probes_free(&room->bake.probes);
    diorama_free(room->diorama);
}

static bool room_create(Room *room, Reflections reflections, float smoothness, Error *err)
{
    const Probe probes[] = {{.light.sh[0] = vec3_splat(AMBIENT)}, {.position = {0, 90, 0}}};
    *room = (Room){.diorama = diorama_create(err)};
    Diorama *d = room->diorama;
    if (!d)
        return false;
    diorama_place(d, SHAPE_PLANE, (Vec3){0, -1, 0}, (Vec3){0}, vec3_splat(2));
    for (int side = -1; side <= 1; side += 2)
        diorama_place(d, SHAPE_PLANE, (Vec3){0.5f * side, 1, 0}, (Vec3){180, 0, 0},
                      (Vec3){1, 1, 2});
    for (int i = 0; i < 4; i++)
        diorama_place(d, SHAPE_PLANE, (Vec3){-sinf(0.5f * PI * i), 0, -cosf(0.5f * PI * i)},
                      (Vec3){90, 90 * i, 0}, vec3_splat(2.001f));
    for (int i = 0; i < SURFACES; i++) {
        Material *m = &d->materials[i];
        m->specular_workflow = true;
        m->albedo = m->specular = (Vec3){0};
        m->smoothness = 0;
        m->emission = i == FLOOR           ? (Vec3){0}
                      : i == LEFT_CEILING  ? LEFT
                      : i == RIGHT_CEILING ? RIGHT
                                           : WALL;
        room->placements[i].layout = -1;
    }
    d->materials[FLOOR].specular = vec3_splat(METAL);
    d->materials[FLOOR].smoothness = smoothness;
    d->scene.lighting.reflections = reflections;
    d->scene.bake.bounces = 1;
    d->scene.camera =
        (Camera){.target = {0, -1, 0}, .up = {0, 0, -1}, .fov = FOV, .near = 0.1f, .far = INFINITY};
    room->bake =
        (Bake){.unwrap = {.placements = room->placements, .placement_count = SURFACES},
               .probes = {memory_copy(probes, 2, sizeof *probes, err), .count = 2, .spacing = 1}};
    if (room->bake.probes.probes && probes_index(&room->bake.probes, err))
        return true;
    room_free(room);
    return false;
}

/* The share of a GGX lobe that lies left of `angle`, from the marginal distribution of slopes. */
static float lobe_share(float angle, float alpha)
{
    const float slope = tanf(0.5f * angle);
    return 0.5f + 0.5f * slope / hypotf(alpha, slope);
}

/* The ceiling's share of a level's lobe about the vertical, seen from the room's centre. */
static float ceiling_share(int level)
{
    enum { STEPS = 200 };
    const float alpha_squared = powf((float)level / LEVELS_PER_ROUGHNESS, 4);
    float covered = 0, total = 0;
    for (int i = 0; i < STEPS; i++) {
        const float cosine = ((float)i + 0.5f) / STEPS, radius = tanf(acosf(cosine));
        const float weight = cosine / powf(0.5f * (1 + cosine) * (alpha_squared - 1) + 1, 2);
        /* The share of a circle that lies in the square of side 2. */
        covered += weight * max_float(1 - acosf(min_float(1 / radius, 1)) * 4 / PI, 0);
        total += weight;
    }
    return covered / total;
}

/* Compares the pixels that look at least `margin` from where the ceiling's colours meet. */
static bool score_floor(Device *device, const Room *room, float margin, Tolerance tolerance,
                        Score *score, Error *err)
{
    const RenderOptions options = {.width = WIDTH, .height = HEIGHT};
    Renderer *renderer = NULL;
    FloatImage image = {0};
    const bool ok =
        renderer_create(device, &room->diorama->scene, &room->bake, &options, &renderer, err) &&
        renderer_draw(renderer, 0, &(StageTimes){0}, err) &&
        renderer_read_linear(renderer, &image, err);
    const float roughness = 1 - room->diorama->materials[FLOOR].smoothness,
                alpha = roughness * roughness;
    for (size_t x = 0; ok && x < WIDTH; x++) {
        const float slope =
            ((float)x + 0.5f - 0.5f * WIDTH) * 2 * tanf(to_radians(0.5f * FOV)) / HEIGHT;
        /* One unit down to the floor, and two up to the ceiling. */
        if (fabsf(3 * slope) < margin || fabsf(3 * slope) > 0.7f)
            continue;
        const Vec3 seen =
            vec3_lerp(LEFT, RIGHT, lobe_share(atanf(slope) + atanf(0.5f * slope), alpha));
        score_color(score, "the floor's reflection", vec3_load(image.rgb + 3 * (WIDTH + x)),
                    vec3_scale(seen, METAL / (1 + alpha * alpha)), tolerance);
    }
    free(image.rgb);
    renderer_free(renderer);
    return ok;
}

static bool score_rays(Device *device, const Scene *scene, Score *score, Error *err)
{
    TraceDesc desc;
    TraceScene trace = {0};
    RayBatch batch = {.trace = &trace};
    bool ok = trace_describe(scene, TRACE_STATIC, &desc, err) &&
              trace_scene_create(device, &desc, &trace, err) && ray_batch_begin(&batch, 2, err);
    for (int i = 0; ok && i < 2; i++)
        ray_batch_add(&batch, (Vec3){0.3f, i ? 4.0f : 0.5f, 0.2f}, (Vec3){0, -1, 0}, INFINITY);
    ok = ok && ray_batch_cast(&batch, err);
    for (int i = 0; ok && i < 2; i++)
        score_value(score, "the distance to a face", batch.hits[i].distance, i ? -3 : 1.5,
                    (Tolerance){1e-4, 0});
    ray_batch_free(&batch);
    trace_scene_free(&trace);
    trace_desc_free(&desc);
    return ok;
}

bool check_reflection_probes(Device *device, int variant, Score *score, Error *err)
{
    (void)variant;
    Room room;
    if (!room_create(&room, REFLECTIONS_PROBES, 1, err))
        return false;
    ReflectionProbe given = reflection_probe_default();
    given.size = vec3_splat(2);
    given.resolution = 16;
    Scene *scene = &room.diorama->scene;
    scene->reflection_probes = &given;
    scene->reflection_probe_count = 1;
    const bool ok = reflections_make(device, scene, NULL, &room.bake, err) &&
                    score_floor(device, &room, 0.25f, (Tolerance){0, 0.02}, score, err) &&
                    score_rays(device, scene, score, err);
    if (ok) {
        const GpuReflectionProbe *probe = &room.bake.reflections.probes[0].gpu;
        /* Each face fills a sixth of the view. The floor shows the walls, and some of the ceiling.
         */
        const Vec3 ceiling = vec3_lerp(LEFT, RIGHT, 0.5f),
                   others = vec3_add_scaled(ceiling, WALL, 4);
        const float of_ceiling = asinf(0.1f) / asinf(0.5f); /* solid angles at distances 3 and 1 */
        score_color(score, "the probe's mean", vec3_load(probe->sh[0]),
                    vec3_scale(vec3_add_scaled(others, vec3_lerp(WALL, ceiling, of_ceiling), METAL),
                               1.0f / 6),
                    (Tolerance){0, 0.03});
        score_color(
            score, "the roughest level",
            reflection_probe_radiance(&room.bake.reflections, 0, PROBE_LEVELS - 1, (Vec3){0, 1, 0}),
            vec3_lerp(WALL, ceiling, ceiling_share(PROBE_LEVELS - 1)), (Tolerance){0, 0.05});
        score_value(score, "the gloss bounce", probe->gloss_bounce,
                    AMBIENT * (METAL + (1 - METAL) / 21) / 6, (Tolerance){0, 0.04});
        for (int i = 0; i < 2; i++)
            score_value(score, "the sky's occlusion",
                        room.bake.probes.probes[i].light.sky_occlusion, !i, EXACTLY);
    }
    room_free(&room);
    return ok;
}

bool check_traced_reflections(Device *device, int variant, Score *score, Error *err)
{
    (void)variant;
    bool ok = true;
    for (int is_rough = 0; ok && is_rough < 2; is_rough++) {
        Room room;
        if (!room_create(&room, REFLECTIONS_TRACED, is_rough ? 0.75f : 1, err))
            return false;
        /* The filter is Gaussian, and so lacks GGX's tail: up to 7% of the step in colour. */
        ok = score_floor(device, &room, 0, (Tolerance){is_rough ? 0.1 : 0.005, 0.01}, score, err);
        room_free(&room);
    }
    return ok;
}
