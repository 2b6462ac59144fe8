/* The BVH and its traversal, at both widths, against a search of every triangle. */
#include "bake/world/world.h"
#include "base/memory.h"
#include "support/baked.h"
#include "support/test_device.h"

enum { RAY_COUNT = 4096, SOUP_COUNT = 3000 };

/* Gives NaN for a ray that fares differently alone and in a bundle. */
static const char SOURCE[] =
    "#include \"bake/bundle.h\"\n"
    "__kernel void cast(WORLD_PARAMETERS, __global const float *rays, __global float2 *results) {\n"
    "    const World world = WORLD_FROM_PARAMETERS;\n"
    "    const uint first = get_global_id(0);\n"
    "    if (first % BUNDLE_RAYS)\n"
    "        return;\n"
    "    Query queries[BUNDLE_RAYS];\n"
    "    for (uint i = first; i < first + BUNDLE_RAYS; i++)\n"
    "        queries[i - first] = (Query){{vload3(2 * i, rays), vload3(2 * i + 1, rays), 1e3f}};\n"
    "    bundle_closest(&world, queries, BUNDLE_RAYS);\n"
    "    for (uint i = 0; i < BUNDLE_RAYS; i++)\n"
    "        results[first + i].x = queries[i].hit.distance;\n"
    "    bundle_transmittance(&world, queries, BUNDLE_RAYS);\n"
    "    for (uint i = 0; i < BUNDLE_RAYS; i++) {\n"
    "        const Ray ray = queries[i].ray;\n"
    "        results[first + i].y = queries[i].transmittance;\n"
    "        if (!(fabs(trace_closest(&world, ray).distance / results[first + i].x - 1) < 1e-4f))\n"
    "            results[first + i] = NAN;\n"
    "        if (trace_transmittance(&world, ray, (Passage){0}) != queries[i].transmittance)\n"
    "            results[first + i] = NAN;\n"
    "    }\n"
    "}\n";

static Vec3 rays[RAY_COUNT][2];
static Vec2 results[RAY_COUNT];

static void cast_rays(const Scene *scene, StaticGeometry *geometry, uint32_t width)
{
    Error err;
    Device *device = test_device(0);
    BakeWorld world;
    Buffer in, out;
    Kernel *kernel;
    const ProgramSpec program = {
        .source = SOURCE, .options = width == 4 ? "-DBVH_WIDTH=4" : NULL, .lanes = 1};
    require_ok(bake_world_create(device, scene, NULL, geometry, width, &world, &err), err);
    require_ok(buffer_create(device, "rays", sizeof rays, rays, &in, &err), err);
    require_ok(buffer_create(device, "hits", sizeof results, NULL, &out, &err), err);
    KernelArg args[] = {[WORLD_ARGUMENT_COUNT] = ARG_BUFFER(in), ARG_BUFFER(out)};
    world_arguments(&world, args);
    require_ok(kernel_get(device, &program, "cast", &kernel, &err) &&
                   kernel_launch(kernel, RAY_COUNT, 64, args, COUNT_OF(args), &err) &&
                   buffer_read(device, &out, 0, sizeof results, results, &err),
               err);
    buffer_free(&in);
    buffer_free(&out);
    bake_world_free(&world);
}

static Vec3 random_point(uint64_t *seed, float size)
{
    Vec3 p;
    p.x = random_between(seed, -size, size);
    p.y = random_between(seed, -size, size);
    p.z = random_between(seed, -size, size);
    return p;
}

static float nearest_by_search(const StaticGeometry *geometry, const Vec3 ray[2])
{
    float nearest = 1000.0f;
    for (size_t i = 0; i < geometry->count; i++) {
        const Vec3 *c = geometry->shapes[i].corners;
        const Vec3 face = vec3_cross(vec3_sub(c[1], c[0]), vec3_sub(c[2], c[0]));
        const float t = vec3_dot(vec3_sub(c[0], ray[0]), face) / vec3_dot(ray[1], face);
        const Vec3 p = vec3_add_scaled(ray[0], ray[1], t);
        bool inside = t > 0 && t < nearest;
        for (int k = 0; inside && k < 3; k++)
            inside =
                vec3_dot(vec3_cross(vec3_sub(c[(k + 1) % 3], c[k]), vec3_sub(p, c[k])), face) >= 0;
        nearest = inside ? t : nearest;
    }
    return nearest;
}

/* A sphere's triangles are replaced by others: scattered, piled on one spot, growing in size,
 * which makes the deepest tree, and a few so long that they get several boxes. */
static void rays_find_the_nearest_triangle_of_any_soup(void **state)
{
    (void)state;
    const Baked *baked = load_json("{'objects': [{'mesh': 'sphere'}]}");
    Error err;
    StaticGeometry geometry;
    require_ok(static_geometry_collect(&baked->scene, NULL, &geometry, &err), err);
    geometry.count = min_size(geometry.count, SOUP_COUNT);
    uint64_t seed = 7;
    for (size_t i = 0; i < geometry.count; i++) {
        const Vec3 centre =
            i < 300 ? (Vec3){5 * powf(1.13f, (float)i), 0, 0} : random_point(&seed, 4);
        for (int k = 0; k < 3; k++)
            geometry.shapes[i].corners[k] =
                i > 300 && i < 400 ? geometry.shapes[300].corners[k]
                                   : vec3_add(centre, random_point(&seed, i % 200 ? 0.4f : 9));
    }
    for (size_t i = 0; i < RAY_COUNT; i++) {
        rays[i][0] = random_point(&seed, i % 8 ? 5 : 0.3f);
        rays[i][1] = i % 8 ? vec3_normalize(random_point(&seed, 1)) : (Vec3){1, 0, -0.0f};
    }
    for (uint32_t width = 4; width <= 8; width += 4) {
        cast_rays(&baked->scene, &geometry, width);
        size_t hits = 0;
        for (size_t i = 0; i < RAY_COUNT; i++) {
            const float want = nearest_by_search(&geometry, rays[i]);
            assert_near(results[i].x, want, 1e-3 * (1 + want));
            assert_near(results[i].y, want == 1000.0f, 0);
            hits += want < 1000.0f;
        }
        assert_between(hits, RAY_COUNT / 4.0, RAY_COUNT * 0.9);
    }
    static_geometry_free(&geometry);
}

static void no_ray_slips_between_the_triangles_of_a_closed_mesh(void **state)
{
    (void)state;
    const Baked *baked = load_json("{'objects': [{'mesh': 'sphere', 'scale': [9, 2, 30], "
                                   "'rotation': [10, 20, 30], 'position': [50, 3, -7]}]}");
    Error err;
    StaticGeometry geometry;
    require_ok(static_geometry_collect(&baked->scene, NULL, &geometry, &err), err);
    uint64_t seed = 3;
    for (size_t i = 0; i < RAY_COUNT; i++) {
        const Vec3 *corners = geometry.shapes[i % geometry.count].corners;
        const Vec3 target = vec3_lerp(corners[i % 3], corners[(i + 1) % 3],
                                      i % 2 ? random_between(&seed, 0, 1) : 0);
        rays[i][0] = vec3_add((Vec3){50, 3, -7}, random_point(&seed, 0.5f));
        rays[i][1] = vec3_normalize(vec3_sub(target, rays[i][0]));
    }
    for (uint32_t width = 4; width <= 8; width += 4) {
        cast_rays(&baked->scene, &geometry, width);
        for (size_t i = 0; i < RAY_COUNT; i++)
            require(results[i].x < 16 && results[i].y == 0);
    }
    static_geometry_free(&geometry);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BAKE_TEST(rays_find_the_nearest_triangle_of_any_soup),
        BAKE_TEST(no_ray_slips_between_the_triangles_of_a_closed_mesh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
