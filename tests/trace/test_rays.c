/* The BVH and its traversal, at both widths, against a search of every placed triangle. */
#include "base/memory.h"
#include "support/baked.h"
#include "support/test_device.h"
#include "trace/scene.h"

enum { RAY_COUNT = 4096, MOST_TRIANGLES = 3000, MOST_INSTANCES = 150 };
#define NO_HIT 1000.0f

/* Gives NaN for a ray that fares differently alone and in a stream. */
static const char SOURCE[] =
    "#include \"trace/stream.h\"\n"
    "__kernel void cast(PARAMETERS(TRACE_ARGUMENTS), __global const float *rays,\n"
    "                   __global float4 *results) {\n"
    "    const TraceScene scene = FROM_PARAMETERS(TRACE_ARGUMENTS);\n"
    "    const uint first = get_global_id(0);\n"
    "    if (first % STREAM_RAYS)\n"
    "        return;\n"
    "    StreamRay stream[STREAM_RAYS];\n"
    "    for (uint i = first; i < first + STREAM_RAYS; i++)\n"
    "        stream[i - first] = (StreamRay){{vload3(2 * i, rays), vload3(2 * i + 1, rays), "
    "1e3f}};\n"
    "    stream_closest(&scene, stream, STREAM_RAYS);\n"
    "    for (uint i = 0; i < STREAM_RAYS; i++) {\n"
    "        const Hit hit = stream[i].hit;\n"
    "        const Ray ray = stream[i].ray;\n"
    "        results[first + i] = (float4)(hit.distance, 0, 0, 0);\n"
    "        if (is_miss(hit))\n"
    "            continue;\n"
    "        const Triangle t = triangle_at(&scene, hit.point);\n"
    "        const float3 end = ray.origin + ray.direction * hit.distance;\n"
    "        results[first + i].z = length3f(triangle_position(t, hit.point.uv) - end);\n"
    "        results[first + i].w = dot3f(t.face_normal, ray.direction) * (hit.back ? 1 : -1);\n"
    "    }\n"
    "    stream_transmittance(&scene, stream, STREAM_RAYS);\n"
    "    for (uint i = 0; i < STREAM_RAYS; i++) {\n"
    "        const Ray ray = stream[i].ray;\n"
    "        results[first + i].y = stream[i].transmittance;\n"
    "        if (!(fabs(trace_closest(&scene, ray).distance / results[first + i].x - 1) < 1e-4f))\n"
    "            results[first + i] = NAN;\n"
    "        if (trace_transmittance(&scene, ray, (RayFilter){0}) != stream[i].transmittance)\n"
    "            results[first + i] = NAN;\n"
    "    }\n"
    "}\n";

static Vec3 rays[RAY_COUNT][2];
static struct {
    float distance, transmittance;
    float gap;    /* between the ray's end and the surface point that it reports */
    float cosine; /* at the side of the face that it reports */
} results[RAY_COUNT];

static void cast_rays(const TraceScene *scene)
{
    Error err;
    Device *device = scene->device;
    Buffer in, out;
    Kernel *kernel;
    const ProgramSpec program = {
        .source = SOURCE, .options = scene->bvh_width == 4 ? "-DBVH_WIDTH=4" : NULL, .lanes = 1};
    require_ok(buffer_create(device, "rays", sizeof rays, rays, &in, &err), err);
    require_ok(buffer_create(device, "hits", sizeof results, NULL, &out, &err), err);
    const KernelArg args[] = {ARG_GROUP(TRACE_ARGUMENTS, scene->gpu), ARG_BUFFER(in),
                              ARG_BUFFER(out)};
    require_ok(kernel_get(device, &program, "cast", &kernel, &err) &&
                   kernel_launch(kernel, RAY_COUNT, 64, args, COUNT_OF(args), &err) &&
                   buffer_read(device, &out, 0, sizeof results, results, &err),
               err);
    buffer_free(&in);
    buffer_free(&out);
}

static Vec3 random_point(uint64_t *seed, float size)
{
    Vec3 p;
    p.x = random_between(seed, -size, size);
    p.y = random_between(seed, -size, size);
    p.z = random_between(seed, -size, size);
    return p;
}

static void place_corners(const TraceDesc *desc, size_t instance, size_t triangle, Vec3 corners[3])
{
    const Mesh *mesh = &desc->meshes[desc->instances[instance].mesh];
    for (int k = 0; k < 3; k++)
        corners[k] = transform_point(&desc->instances[instance].transform,
                                     mesh->positions[mesh->indices[3 * triangle + k]]);
}

static float distance_to(const Vec3 c[3], const Vec3 ray[2], float nearest)
{
    const Vec3 face = vec3_cross(vec3_sub(c[1], c[0]), vec3_sub(c[2], c[0]));
    const float t = vec3_dot(vec3_sub(c[0], ray[0]), face) / vec3_dot(ray[1], face);
    const Vec3 p = vec3_add_scaled(ray[0], ray[1], t);
    bool inside = t > 0 && t < nearest;
    for (int k = 0; inside && k < 3; k++)
        inside = vec3_dot(vec3_cross(vec3_sub(c[(k + 1) % 3], c[k]), vec3_sub(p, c[k])), face) >= 0;
    return inside ? t : nearest;
}

static void assert_as_by_search(const TraceScene scenes[2], const TraceDesc *desc)
{
    float want[RAY_COUNT];
    for (size_t i = 0; i < RAY_COUNT; i++)
        want[i] = NO_HIT;
    for (size_t instance = 0; instance < desc->instance_count; instance++)
        for (size_t t = 0; t < desc->meshes[desc->instances[instance].mesh].triangle_count; t++) {
            Vec3 corners[3];
            place_corners(desc, instance, t, corners);
            for (size_t i = 0; i < RAY_COUNT; i++)
                want[i] = distance_to(corners, rays[i], want[i]);
        }
    for (int width = 0; width < 2; width++) {
        cast_rays(&scenes[width]);
        size_t hits = 0;
        for (size_t i = 0; i < RAY_COUNT; i++) {
            assert_near(results[i].distance, want[i], 1e-3 * (1 + want[i]));
            assert_near(results[i].transmittance, want[i] == NO_HIT, 0);
            assert_near(results[i].gap, 0, 1e-3 * (1 + want[i]));
            assert_between(results[i].cosine, 0, 1.001);
            hits += want[i] < NO_HIT;
        }
        assert_between(hits, RAY_COUNT / 8.0, RAY_COUNT * 0.9);
    }
}

static void create_at_both_widths(TraceDesc *desc, TraceScene scenes[2])
{
    Error err;
    for (int i = 0; i < 2; i++) {
        desc->bvh_width = 4u << i;
        require_ok(trace_scene_create(test_device(0), desc, &scenes[i], &err), err);
    }
}

static void free_both(TraceScene scenes[2])
{
    trace_scene_free(&scenes[0]);
    trace_scene_free(&scenes[1]);
}

/* Triangles that share no vertices, and placements of them. */
static struct {
    Vec3 corners[MOST_TRIANGLES][3], normals[3 * MOST_TRIANGLES];
    uint32_t indices[3 * MOST_TRIANGLES], materials[MOST_TRIANGLES];
    Mesh meshes[2];
    TraceInstance instances[MOST_INSTANCES];
} soup;

/* The second mesh has as many triangles as the first, and those after them. */
static TraceDesc describe_soup(size_t triangle_count, size_t instance_count)
{
    static const Material MATERIAL = {.alpha = 1};
    static MaterialUse use = {.material = &MATERIAL};
    for (uint32_t i = 0; i < 3 * MOST_TRIANGLES; i++)
        soup.indices[i] = i, soup.normals[i] = (Vec3){0, 1, 0};
    for (size_t i = 0; i < 2; i++)
        soup.meshes[i] = (Mesh){.vertex_count = 3 * triangle_count,
                                .triangle_count = triangle_count,
                                .positions = soup.corners[i * triangle_count % MOST_TRIANGLES],
                                .normals = soup.normals,
                                .indices = soup.indices,
                                .materials = soup.materials};
    for (size_t i = 0; i < instance_count; i++)
        soup.instances[i] = (TraceInstance){
            .material = -1, .transform = transform_identity(), .casts_shadows = true};
    uint64_t seed = 5;
    for (size_t i = 0; i < RAY_COUNT; i++) {
        rays[i][0] = random_point(&seed, i % 8 ? 5 : 0.3f);
        rays[i][1] = i % 8 ? vec3_normalize(random_point(&seed, 1)) : (Vec3){1, 0, -0.0f};
    }
    return (TraceDesc){.meshes = soup.meshes,
                       .mesh_count = 2,
                       .instances = soup.instances,
                       .instance_count = instance_count,
                       .materials = &use,
                       .material_count = 1};
}

static void scatter_triangles(uint64_t *seed, size_t first, size_t end)
{
    for (size_t i = first; i < end; i++) {
        const Vec3 centre = random_point(seed, 0.7f);
        for (int k = 0; k < 3; k++)
            soup.corners[i][k] = vec3_add(centre, random_point(seed, 0.4f));
    }
}

/* Half are mirrored. One in ten is squeezed to a plane, and the first to a point. */
static Transform random_transform(uint64_t *seed, size_t index)
{
    const Vec3 position = random_point(seed, 4), degrees = random_point(seed, 180);
    Vec3 scale = vec3_add(random_point(seed, 0.6f), vec3_splat(1));
    scale.x *= index % 2 ? -1 : 1;
    scale.y *= index % 10 != 5;
    return transform_from_euler(position, degrees, vec3_scale(scale, index > 0));
}

/* Scattered, piled on one spot, growing in size, which makes the deepest tree, and a few so long
 * that they get several boxes. */
static void rays_find_the_nearest_triangle_of_any_soup(void **state)
{
    (void)state;
    TraceDesc desc = describe_soup(MOST_TRIANGLES, 1);
    uint64_t seed = 7;
    for (size_t i = 0; i < MOST_TRIANGLES; i++) {
        const Vec3 centre =
            i < 300 ? (Vec3){5 * powf(1.13f, (float)i), 0, 0} : random_point(&seed, 4);
        for (int k = 0; k < 3; k++)
            soup.corners[i][k] = i > 300 && i < 400
                                     ? soup.corners[300][k]
                                     : vec3_add(centre, random_point(&seed, i % 200 ? 0.4f : 9));
    }
    TraceScene scenes[2];
    create_at_both_widths(&desc, scenes);
    assert_as_by_search(scenes, &desc);
    free_both(scenes);
}

static void instances_are_stored_once_and_hit_where_they_are_placed(void **state)
{
    (void)state;
    TraceDesc desc = describe_soup(20, MOST_INSTANCES);
    uint64_t seed = 9;
    scatter_triangles(&seed, 0, 40);
    for (size_t i = 0; i < desc.instance_count; i++)
        desc.instances[i].transform = random_transform(&seed, i);
    desc.instances[1].mesh = 1;
    TraceScene scenes[2];
    create_at_both_widths(&desc, scenes);
    assert_int_equal(scenes[0].geometry.flattened_count, 20);
    assert_int_equal(scenes[0].geometry.triangle_count, 40);
    assert_as_by_search(scenes, &desc);
    free_both(scenes);
}

/* A short way keeps the top level's shape. New places all round have it built anew. */
static void rays_follow_what_moves_and_deforms(void **state)
{
    (void)state;
    Error err;
    TraceDesc desc = describe_soup(20, MOST_INSTANCES);
    desc.most_copies = SIZE_MAX;
    uint64_t seed = 11;
    scatter_triangles(&seed, 0, 40);
    for (size_t i = 0; i < desc.instance_count; i++) {
        desc.instances[i].transform = random_transform(&seed, i);
        desc.instances[i].moves = i % 8 > 1;
        desc.instances[i].mesh = desc.instances[i].deforms = i % 8 == 1;
    }
    TraceScene scenes[2];
    create_at_both_widths(&desc, scenes);
    for (int step = 0; step < 3; step++) {
        scatter_triangles(&seed, 20, 40);
        for (size_t i = 0; i < desc.instance_count; i++) {
            Transform *transform = &desc.instances[i].transform;
            if (desc.instances[i].moves && step == 1)
                *transform = random_transform(&seed, i);
            else if (desc.instances[i].moves)
                transform->origin = vec3_add(transform->origin, random_point(&seed, 0.3f));
        }
        for (int i = 0; i < 2; i++)
            require_ok(trace_scene_move(&scenes[i], &desc, &err), err);
        assert_as_by_search(scenes, &desc);
    }
    free_both(scenes);
}

static void no_ray_slips_between_the_triangles_of_a_closed_mesh(void **state)
{
    (void)state;
    const Baked *baked = load_json("{'objects': [{'mesh': 'sphere', 'scale': [9, 2, 30], "
                                   "'rotation': [10, 20, 30], 'position': [50, 3, -7]}]}");
    Error err;
    TraceDesc desc;
    require_ok(trace_describe(&baked->scene, TRACE_STATIC, &desc, &err), err);
    uint64_t seed = 3;
    for (size_t i = 0; i < RAY_COUNT; i++) {
        Vec3 corners[3];
        place_corners(&desc, 0, 7 * i % desc.meshes[0].triangle_count, corners);
        const Vec3 target = vec3_lerp(corners[i % 3], corners[(i + 1) % 3],
                                      i % 2 ? random_between(&seed, 0, 1) : 0);
        rays[i][0] = vec3_add((Vec3){50, 3, -7}, random_point(&seed, 0.5f));
        rays[i][1] = vec3_normalize(vec3_sub(target, rays[i][0]));
    }
    for (int is_instanced = 0; is_instanced < 2; is_instanced++) {
        TraceScene scenes[2];
        desc.instances[0].moves = is_instanced;
        create_at_both_widths(&desc, scenes);
        for (int width = 0; width < 2; width++) {
            cast_rays(&scenes[width]);
            for (size_t i = 0; i < RAY_COUNT; i++)
                require(results[i].distance < 16 && results[i].transmittance == 0);
        }
        free_both(scenes);
    }
    trace_desc_free(&desc);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rays_find_the_nearest_triangle_of_any_soup),
        cmocka_unit_test(instances_are_stored_once_and_hit_where_they_are_placed),
        cmocka_unit_test(rays_follow_what_moves_and_deforms),
        BAKE_TEST(no_ray_slips_between_the_triangles_of_a_closed_mesh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
