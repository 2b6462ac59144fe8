#include "support/baked.h"

#include "base/memory.h"
#include "formats/load.h"
#include "selftest/reference/baked.h"
#include "selftest/reference/filter.h"
#include "support/test_device.h"

static Baked *bakes[64];
static size_t bake_count;

Baked *baked_load(const char *scene_path)
{
    Error err;
    require(bake_count < COUNT_OF(bakes));
    Baked *baked = bakes[bake_count] = memory_array(1, sizeof(Baked), &err);
    require_ok(baked, err);
    bake_count++;
    require_ok(scene_load(scene_path, &(LoadOptions){0}, &baked->scene, &err), err);
    return baked;
}

Baked *baked_finish(Baked *baked, BakeOptions options)
{
    Error err;
    const Observer observer = warnings_observer(baked->warnings);
    options.observer = options.observer ? options.observer : &observer;
    options.folder = options.folder ? options.folder : scratch_path("bakes");
    bake_free(&baked->bake);
    require_ok(
        bake_obtain(test_device(0), &baked->scene, &options, &baked->bake, &baked->outcome, &err),
        err);
    return baked;
}

int free_bakes(void **state)
{
    (void)state;
    for (; bake_count > 0; bake_count--) {
        bake_free(&bakes[bake_count - 1]->bake);
        scene_free(&bakes[bake_count - 1]->scene);
        free(bakes[bake_count - 1]);
    }
    return 0;
}

BakedLight baked_on_triangle(const Baked *baked, size_t instance, size_t triangle, float u, float v)
{
    const Placement place = baked->bake.unwrap.placements[instance];
    require(place.layout >= 0);
    const Lightmap *map = &baked->bake.lightmaps[place.atlas];
    const Vec2 uv = atlas_uv(&baked->bake.unwrap, &place, triangle, (double[]){1.0 - u - v, u, v});
    const Taps taps = taps_at(map->width, map->height, WRAP_CLAMP, WRAP_CLAMP, uv);
    BakedLight light = {.color = {taps_of_halves(&taps, map->color, 0),
                                  taps_of_halves(&taps, map->color, 1),
                                  taps_of_halves(&taps, map->color, 2)}};
    for (int i = 0; i < MOST_MASK_CHANNELS; i++)
        light.mask[i] = map->masks[i / 4] ? taps_of_bytes(&taps, map->masks[i / 4], i % 4) : 0;
    for (int i = 0; map->direction && i < 4; i++)
        light.direction[i] = taps_of_bytes(&taps, map->direction, i);
    return light;
}

BakedLight baked_at(const Baked *baked, Vec3 point, Vec3 normal)
{
    const Scene *scene = &baked->scene;
    BakedLight light = {0};
    float nearest = INFINITY;
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        const Mesh *mesh = &scene->meshes[instance->mesh];
        const float side = transform_mirrors(&instance->transform) ? -1.0f : 1.0f;
        for (size_t t = 0; baked->bake.unwrap.placements[i].layout >= 0 && t < mesh->triangle_count;
             t++) {
            Vec3 p[3];
            for (int k = 0; k < 3; k++)
                p[k] = vec3_sub(transform_point(&instance->transform,
                                                mesh->positions[mesh->indices[3 * t + k]]),
                                point);
            const Vec3 face = vec3_cross(vec3_sub(p[1], p[0]), vec3_sub(p[2], p[0]));
            const float facing = vec3_dot(face, normal),
                        distance = fabsf(vec3_dot(face, p[0]) / facing);
            const float u = vec3_dot(vec3_cross(p[2], p[0]), normal) / facing;
            const float v = vec3_dot(vec3_cross(p[0], p[1]), normal) / facing;
            if (facing * side > 0 && u > -1e-4f && v > -1e-4f && u + v < 1.0001f &&
                distance < nearest) {
                nearest = distance;
                light = baked_on_triangle(baked, i, t, u, v);
            }
        }
    }
    require(nearest < INFINITY);
    return light;
}

BakedLight baked_on_floor(const Baked *baked, float x, float z)
{
    return baked_at(baked, (Vec3){x, 0, z}, (Vec3){0, 1, 0});
}

Vec3 baked_probe_light(const Baked *baked, Vec3 position, Vec3 n)
{
    const ProbeLight light = probes_sample(&baked->bake.probes, position);
    const float basis[] = {1,
                           n.y,
                           n.z,
                           n.x,
                           n.x * n.y,
                           n.y * n.z,
                           3 * n.z * n.z - 1,
                           n.x * n.z,
                           n.x * n.x - n.y * n.y};
    Vec3 sum = {0};
    for (int i = 0; i < SH_COEFFICIENT_COUNT; i++)
        sum = vec3_add_scaled(sum, light.sh[i], basis[i]);
    return sum;
}

const char *scratch_inward_cube(void)
{
    scratch_write("inward.obj",
                  "v -.5 -.5 -.5\nv .5 -.5 -.5\nv .5 .5 -.5\nv -.5 .5 -.5\n"
                  "v -.5 -.5 .5\nv .5 -.5 .5\nv .5 .5 .5\nv -.5 .5 .5\ns off\n"
                  "f 1 2 3 4\nf 8 7 6 5\nf 1 5 6 2\nf 4 3 7 8\nf 1 4 8 5\nf 2 6 7 3\n");
    return "inward.obj";
}
