/* Realtime GI from the precompute to the relit texels and probes, where the light is known. */
#include "unwrap/realtime.h"
#include "bake/realtime/precompute.h"
#include "render/realtime/relighter.h"
#include "selftest/checks.h"
#include "selftest/diorama.h"
#include "selftest/reference/shading.h"

enum { FLOOR, CEILING };

static const Vec3 ALBEDOS[] = {{0.8f, 0.5f, 0.3f}, {0.5f, 0.6f, 0.7f}};
static const Vec3 SUN = {1, 2, 3}, TINT = {1, 0.5f, 0.75f}, GLOW = {0.1f, 0.2f, 0.1f};
static const Tolerance FEW_RAYS = {0, 0.04};

/* A vast floor, close under a ceiling that has keyed emission and lets the sun through. Above that
 * is tinted glass. */
static void arrange(Diorama *d)
{
    static Key key;
    key = (Key){.fields = 1u << KEY_EMISSION, .values[KEY_EMISSION] = GLOW};
    for (int i = FLOOR; i <= CEILING; i++) {
        diorama_place(d, SHAPE_PLANE, (Vec3){0, i, 0}, (Vec3){180 * i, 0, 0}, vec3_splat(1000));
        d->materials[i].albedo = ALBEDOS[i];
    }
    d->instances[CEILING].cast_shadows = false;
    const size_t pane = diorama_place(d, SHAPE_PLANE, (Vec3){0, 2, 0}, (Vec3){0}, vec3_splat(1000));
    d->instances[pane].probe_lit = true;
    d->materials[pane].albedo = TINT;
    d->materials[pane].transmission = d->materials[pane].ior = 1;
    d->materials[CEILING].track = (Track){&key, 1};
    diorama_light(d, LIGHT_DIRECTIONAL, LIGHT_REALTIME, (Vec3){0}, (Vec3){0, -1, 0}, SUN);
    d->scene.lighting.brdf = BRDF_LAMBERT;
    d->scene.lighting.realtime_gi = true;
    d->scene.bake.texels_per_unit = 0.002f;
    d->scene.bake.samples = 4;
    d->scene.bake.bounces = 2;
}

/* Each plane gets the other's radiance, and over two bounces that has passed the floor once. */
static bool judge(const Relighter *r, Score *score, Error *err)
{
    const Vec3 upwards = vec3_mul(ALBEDOS[FLOOR], vec3_add(vec3_mul(SUN, TINT), GLOW));
    const Vec3 received[] = {vec3_add(GLOW, vec3_mul(ALBEDOS[CEILING], upwards)), upwards};
    const AtlasSize atlas = transport_atlas(&r->bake->transport);
    for (int i = FLOOR; i <= CEILING; i++) {
        const Vec4 place = r->bake->transport.unwrap.placements[i].scale_offset;
        const size_t first =
            (size_t)(lrintf(place.w * atlas.height) * atlas.width + lrintf(place.z * atlas.width));
        for (size_t corner = 0; corner < 4; corner++) {
            Vec3 texel;
            if (!buffer_read(r->device, &r->lightmap,
                             (first + corner / 2 * atlas.width + corner % 2) * sizeof(Vec4),
                             sizeof texel, &texel, err))
                return false;
            score_color(score, "coarse lightmap", texel, received[i], FEW_RAYS);
        }
        score_color(score, "relit probe",
                    probe_light_towards(&r->probes.sum.probes[0].light, (Vec3){0, 1 - 2 * i, 0}),
                    received[i], FEW_RAYS);
    }
    return true;
}

bool check_realtime_gi(Device *device, int variant, Score *score, Error *err)
{
    (void)variant;
    Diorama *diorama = diorama_create(err);
    if (!diorama)
        return false;
    arrange(diorama);
    const Scene *scene = &diorama->scene;
    LightRole role = {.mode = LIGHT_REALTIME, .channel = NO_CHANNEL};
    Probe probe = {.position = {0, 0.5f, 0}};
    Bake bake = {.roles = &role, .probes = {.probes = &probe, .count = 1, .spacing = 1}};
    Relighter relighter = {0};
    Pose pose = {0};
    bool ok = unwrap_scene(scene, NULL, &bake.unwrap, err) &&
              unwrap_realtime(scene, &bake.unwrap, NULL, &bake.transport.unwrap, err) &&
              transport_precompute(device, scene, &(BakeOptions){0}, &bake, err) &&
              relighter_create(device, scene, &bake, &relighter, err);
    ok = ok && pose_at(scene, 0, &pose, err) &&
         relighter_update(&relighter, &pose, bounds_everywhere(), &(bool){false}, err) &&
         judge(&relighter, score, err);
    pose_free(&pose);
    relighter_free(&relighter);
    transport_free(&bake.transport);
    unwrap_free(&bake.unwrap);
    diorama_free(diorama);
    return ok;
}
