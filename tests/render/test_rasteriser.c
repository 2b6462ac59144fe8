/* Which triangle each pixel gets, and at what depth. */
#include "common/gpu_frame.h"
#include "render/raster/projection.h"
#include "render/raster/rasteriser.h"
#include "support/rows.h"

enum { SIDE = 80, NOTHING = -1 };

/* In rows. */
typedef struct {
    int triangle[SIDE][SIDE];
    float depth[SIDE][SIDE];
} Picture;

typedef struct {
    Vec3 *corners;
    size_t count, capacity;
} Soup;

static void add_triangle(Soup *soup, Vec3 a, Vec3 b, Vec3 c)
{
    Error err;
    require_ok(RESERVE(soup->corners, soup->capacity, soup->count + 3, &err), err);
    soup->corners[soup->count++] = a;
    soup->corners[soup->count++] = b;
    soup->corners[soup->count++] = c;
}

static Mesh mesh_of(const Soup *soup)
{
    Error err;
    Mesh mesh = {
        .vertex_count = soup->count, .triangle_count = soup->count / 3, .positions = soup->corners};
    require_ok(ALLOCATE(mesh.normals, soup->count, &err) &&
                   ALLOCATE(mesh.indices, soup->count, &err) &&
                   ALLOCATE(mesh.materials, soup->count, &err),
               err);
    for (size_t i = 0; i < soup->count; i++)
        mesh.indices[i] = (uint32_t)i;
    return mesh;
}

static void read_picture(Device *device, const Geometry *geometry, const RasterTarget *target,
                         Picture *picture)
{
    static uint32_t ids[SIDE * SIDE];
    static float depths[SIDE * SIDE];
    Error err;
    require_ok(buffer_read(device, &target->ids, 0, sizeof ids, ids, &err) &&
                   buffer_read(device, &target->depths, 0, sizeof depths, depths, &err),
               err);
    for (uint32_t y = 0; y < SIDE; y++)
        for (uint32_t x = 0; x < SIDE; x++) {
            const uint32_t index = PIXEL_INDEX(x, y, SIDE / CELL_SIDE), id = ids[index];
            picture->triangle[y][x] = id == NO_TRIANGLE ? NOTHING
                                                        : (int)geometry->meshes[0]
                                                              .clusters[id / CLUSTER_SIZE]
                                                              .triangles[id % CLUSTER_SIZE];
            picture->depth[y][x] = depths[index];
        }
}

/* The eye is at the origin and looks along -Z. Frees the soup. */
static const Picture *rasterise(void **state, Soup *soup, Lens lens, uint32_t words_per_launch)
{
    static Picture picture;
    Device *device = state_device(state);
    Mesh mesh = mesh_of(soup);
    Material material = material_default();
    Instance instance = {.transform = transform_identity(), .material = -1, .is_static = true};
    const Scene scene = {.meshes = &mesh,
                         .materials = &material,
                         .instances = &instance,
                         .mesh_count = 1,
                         .material_count = 1,
                         .instance_count = 1};
    const Viewpoint eye = viewpoint_along((Vec3){0}, (Vec3){0, 0, -1}, (Vec3){0, 1, 0});
    const GpuProjection view = projection_of(&eye, &lens);
    Error err;
    Geometry geometry;
    Rasteriser rasteriser;
    DrawList list = {0};
    RasterTarget target = {.window = {.width = SIDE, .height = SIDE}};
    require_ok(
        geometry_create(device, &scene, &geometry, &err) &&
            geometry_upload_clusters(device, &geometry, &err) &&
            geometry_upload_instances(device, &geometry, &err) &&
            rasteriser_create(device, &geometry, PASS_VISIBILITY, &rasteriser, &err) &&
            buffer_create(device, "depths", sizeof picture.depth, NULL, &target.depths, &err) &&
            buffer_create(device, "ids", sizeof picture.triangle, NULL, &target.ids, &err) &&
            draw_list_collect(&list, &geometry, &view, DRAW_OPAQUE, MOTION_ANY, &err),
        err);
    if (words_per_launch)
        rasteriser.layout.words_per_launch = words_per_launch;
    require_ok(rasteriser_draw(&rasteriser, &geometry, &view, &list, &target, &err), err);
    read_picture(device, &geometry, &target, &picture);
    buffer_free(&target.depths);
    buffer_free(&target.ids);
    draw_list_free(&list);
    rasteriser_free(&rasteriser);
    geometry_free(&geometry);
    mesh_free(&mesh);
    *soup = (Soup){0};
    return &picture;
}

static const Lens FLAT = {false, 1.0f, SIDE, SIDE, 0.1f, INFINITY};
static const Lens WIDE = {true, 2.0f / SIDE, SIDE, SIDE, 0.5f, INFINITY}; /* 90 degrees */

/* The point that FLAT shows at the centre of a pixel. */
static Vec3 at_pixel(float x, float y, float distance)
{
    return (Vec3){x + 0.5f - SIDE / 2.0f, SIDE / 2.0f - y - 0.5f, -distance};
}

/* Every edge of a fan runs through pixel centres. Its triangles are drawn one at a time. */
static void shared_edges_give_each_pixel_to_one_triangle(void **state)
{
    static const float RING[][2] = {{50, 50}, {50, 70}, {60, 70}, {70, 70},
                                    {70, 60}, {70, 50}, {60, 50}, {50, 50}};
    int owners[SIDE][SIDE] = {{0}};
    for (int alone = 0; alone < 7; alone++) {
        Soup soup = {0};
        add_triangle(&soup, at_pixel(60, 60, 1), at_pixel(RING[alone][0], RING[alone][1], 1),
                     at_pixel(RING[alone + 1][0], RING[alone + 1][1], 1));
        const Picture *picture = rasterise(state, &soup, FLAT, 0);
        for (int i = 0; i < SIDE * SIDE; i++)
            owners[i / SIDE][i % SIDE] += picture->triangle[i / SIDE][i % SIDE] != NOTHING;
    }
    /* The top and left edges count, and the bottom and right ones do not. */
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            assert_int_equal(owners[y][x], x >= 50 && x < 70 && y >= 50 && y < 70);
}

static void back_faces_and_triangles_without_area_are_left_out(void **state)
{
    Soup soup = {0};
    add_triangle(&soup, at_pixel(0, 0, 1), at_pixel(70, 0, 1), at_pixel(0, 70, 1));
    add_triangle(&soup, at_pixel(5, 5, 1), at_pixel(30, 30, 1), at_pixel(60, 60, 1));
    add_triangle(&soup, at_pixel(9, 9, 1), at_pixel(9, 9, 1), at_pixel(9, 9, 1));
    const Picture *picture = rasterise(state, &soup, FLAT, 0);
    for (int i = 0; i < SIDE * SIDE; i++)
        assert_int_equal(picture->triangle[i / SIDE][i % SIDE], NOTHING);
}

/* 80,000 triangles, most smaller than a pixel, in a handful of tiles. */
static void a_dense_rough_sheet_has_no_holes(void **state)
{
    enum { STEPS = 200 };
    static Vec3 grid[STEPS + 1][STEPS + 1];
    uint64_t seed = 7;
    for (int y = 0; y <= STEPS; y++)
        for (int x = 0; x <= STEPS; x++) {
            const Vec3 ray = {((float)x + random_between(&seed, -0.2f, 0.2f)) * 2.2f / STEPS - 1.1f,
                              ((float)y + random_between(&seed, -0.2f, 0.2f)) * 2.2f / STEPS - 1.1f,
                              -1};
            grid[y][x] = vec3_scale(ray, random_between(&seed, 9, 10));
        }
    for (uint32_t words_per_launch = 0; words_per_launch <= 7; words_per_launch += 7) {
        Soup soup = {0};
        for (int y = 0; y < STEPS; y++)
            for (int x = 0; x < STEPS; x++) {
                add_triangle(&soup, grid[y][x], grid[y][x + 1], grid[y + 1][x + 1]);
                add_triangle(&soup, grid[y][x], grid[y + 1][x + 1], grid[y + 1][x]);
            }
        const Picture *picture = rasterise(state, &soup, WIDE, words_per_launch);
        for (int i = 0; i < SIDE * SIDE; i++)
            assert_between(1.0f / picture->depth[i / SIDE][i % SIDE], 8.999, 10.001);
    }
}

/* The ground, 0.2 below the eye, runs for a kilometre ahead and behind. */
static void the_near_plane_cuts_a_triangle_that_passes_the_eye(void **state)
{
    Soup soup = {0};
    add_triangle(&soup, (Vec3){-1000, -0.2f, 1000}, (Vec3){1000, -0.2f, 1000},
                 (Vec3){1000, -0.2f, -1000});
    add_triangle(&soup, (Vec3){-1000, -0.2f, 1000}, (Vec3){1000, -0.2f, -1000},
                 (Vec3){-1000, -0.2f, -1000});
    const Picture *picture = rasterise(state, &soup, WIDE, 0);
    for (int y = 0; y < SIDE; y++) {
        const float distance = 0.2f / (((float)y + 0.5f) * 2.0f / SIDE - 1.0f);
        for (int x = 0; x < SIDE; x++) {
            assert_int_equal(picture->triangle[y][x] != NOTHING, distance >= WIDE.near);
            if (distance >= WIDE.near)
                assert_near(picture->depth[y][x] * distance, 1, 1e-3);
        }
    }
}

/* The distance at which the ray from the origin meets the front of a triangle, or infinity. */
static float cast_ray(Vec3 ray, const Vec3 *t)
{
    const Vec3 normal = vec3_cross(vec3_sub(t[1], t[0]), vec3_sub(t[2], t[0]));
    for (int i = 0; i < 3; i++)
        if (vec3_dot(ray, vec3_cross(t[i], t[(i + 1) % 3])) > 0.0f)
            return INFINITY;
    return vec3_dot(ray, normal) < 0.0f ? vec3_dot(t[0], normal) / vec3_dot(ray, normal) : INFINITY;
}

static void random_triangles_agree_with_cast_rays(void **state)
{
    enum { COUNT = 900 };
    static Vec3 corners[COUNT][3];
    const Lens lens = {true, WIDE.pixel_size, SIDE, SIDE, 0.5f, 7.0f};
    uint64_t seed = 3;
    Soup soup = {0};
    for (int i = 0; i < COUNT; i++) {
        const Vec3 centre = {random_between(&seed, -6, 6), random_between(&seed, -6, 6),
                             random_between(&seed, -9, 1)};
        const float size = i % 100 ? 0.7f : 5.0f;
        for (int c = 0; c < 3; c++)
            corners[i][c] =
                vec3_add_scaled(centre,
                                (Vec3){random_between(&seed, -1, 1), random_between(&seed, -1, 1),
                                       random_between(&seed, -1, 1)},
                                size);
        add_triangle(&soup, corners[i][0], corners[i][1], corners[i][2]);
    }
    const Picture *picture = rasterise(state, &soup, lens, 0);
    int covered = 0, disputed = 0;
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) {
            const Vec3 ray = vec3_mul(at_pixel((float)x, (float)y, 1),
                                      (Vec3){lens.pixel_size, lens.pixel_size, 1});
            float nearest = lens.far;
            int seen = NOTHING;
            for (int i = 0; i < COUNT; i++) {
                const float distance = cast_ray(ray, corners[i]);
                seen = distance >= lens.near && distance < nearest ? i : seen;
                nearest = seen == i ? distance : nearest;
            }
            covered += seen != NOTHING;
            disputed += seen != picture->triangle[y][x];
            if (seen == picture->triangle[y][x])
                assert_near(picture->depth[y][x] * nearest, 1, 1e-3);
        }
    assert_true(covered > SIDE * SIDE / 4);
    assert_in_range(disputed, 0, 2); /* a centre within rounding of an edge */
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        AT_BOTH_WIDTHS(shared_edges_give_each_pixel_to_one_triangle),
        AT_BOTH_WIDTHS(back_faces_and_triangles_without_area_are_left_out),
        AT_BOTH_WIDTHS(a_dense_rough_sheet_has_no_holes),
        AT_BOTH_WIDTHS(the_near_plane_cuts_a_triangle_that_passes_the_eye),
        AT_BOTH_WIDTHS(random_triangles_agree_with_cast_rays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
