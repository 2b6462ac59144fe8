/* Each pass of the rasteriser, against a ray through every pixel. */
#include "render/raster/rasteriser.h"
#include "base/memory.h"
#include "base/random.h"
#include "render/raster/projection.h"
#include "selftest/checks.h"
#include "selftest/diorama.h"
#include "selftest/reference/ray_cast.h"

#include <float.h>

/* Wider than any tile, and with more clusters than one launch takes below. */
enum { WIDTH = 80, HEIGHT = 16, PIXELS = WIDTH * HEIGHT, SQUARE_COUNT = 36 };

static const float PEEL_DISTANCE = 6, SLOPE_BIAS = 1.5f;

typedef struct {
    const Scene *scene;
    int pass;
    Geometry geometry;
    float depths[PIXELS];
    uint32_t ids[PIXELS];
} Picture;

/* Small, large, mirrored and double-sided things, and a floor that crosses the near plane. */
static void scatter(Diorama *d, int pass)
{
    d->scene.camera = (Camera){.target = {0, 0, -1},
                               .up = {0, 1, 0},
                               .fov = 25,
                               .orthographic_size = pass == PASS_SHADOW ? 1.2f : 0,
                               .near = pass == PASS_SHADOW ? -100 : 2,
                               .far = pass == PASS_VISIBILITY ? 8 : 100};
    diorama_place(d, SHAPE_PLANE, (Vec3){0, -0.4f, 0}, (Vec3){-3, 20, 0}, vec3_splat(12));
    diorama_place(d, SHAPE_SHARDS, (Vec3){3.8f, 0.3f, -5}, (Vec3){0}, vec3_splat(1.2f));
    diorama_place(d, SHAPE_BOX, (Vec3){-2, 0.2f, -5}, (Vec3){20, 30, 0}, (Vec3){-2, 1, 1});
    diorama_place(d, SHAPE_PLANE, (Vec3){0, 0, -7}, (Vec3){80, 15, 0}, (Vec3){12, 1, 4});
    uint64_t seed = 4;
    for (int i = 0; i < SQUARE_COUNT; i++) {
        const Vec3 position = vec3_mul(random_unit_vector(&seed), (Vec3){4.5f, 0.8f, 1});
        const size_t plane =
            diorama_place(d, SHAPE_PLANE, vec3_add(position, (Vec3){0, 0.2f, -5}),
                          vec3_scale(random_unit_vector(&seed), 180), vec3_splat(0.8f));
        d->materials[plane].double_sided = i % 2;
    }
}

static Ray ray_at(const Picture *picture, float x, float y)
{
    return ray_of_pixel(&picture->scene->camera, WIDTH, HEIGHT, x + 0.5f, y + 0.5f);
}

/* A shadow map pushes a plane back by its slope. */
static double depth_of(const Picture *picture, Hit hit, float x, float y)
{
    if (picture->pass != PASS_SHADOW)
        return 1 / hit.distance;
    const Hit right =
        ray_meet_plane(picture->scene, hit.instance, hit.triangle, ray_at(picture, x + 1, y));
    const Hit below =
        ray_meet_plane(picture->scene, hit.instance, hit.triangle, ray_at(picture, x, y + 1));
    return -hit.distance -
           SLOPE_BIAS * (fabs(right.distance - hit.distance) + fabs(below.distance - hit.distance));
}

static Hit winner_at(const Picture *picture, float x, float y)
{
    Ray ray = ray_at(picture, x, y);
    ray.far = picture->pass == PASS_PEEL ? PEEL_DISTANCE : ray.far;
    Hit best = {0};
    for (Hit hit = {0}; ray_next_hit(picture->scene, ray, &hit);) {
        const bool is_drawn = hit.is_front || picture->pass == PASS_SHADOW ||
                              picture->scene->materials[hit.instance->material].double_sided;
        if (is_drawn &&
            (!best.instance || (depth_of(picture, hit, x, y) > depth_of(picture, best, x, y)) !=
                                   (picture->pass == PASS_PEEL)))
            best = hit;
    }
    return best;
}

static bool id_names(const Picture *picture, uint32_t id, Hit hit)
{
    const Geometry *geometry = &picture->geometry;
    if (!hit.instance)
        return id == NO_TRIANGLE;
    const PlacedInstance *placed = &geometry->placed[hit.instance - picture->scene->instances];
    const size_t cluster = id / CLUSTER_SIZE - placed->first_cluster;
    return cluster < placed->cluster_count &&
           geometry->meshes[hit.instance->mesh].clusters[cluster].triangles[id % CLUSTER_SIZE] ==
               hit.triangle;
}

static void score_pixel(const Picture *picture, uint32_t column, uint32_t row, Score *score)
{
    const float x = (float)column, y = (float)row;
    const Hit hit = winner_at(picture, x, y);
    for (size_t i = 0; i < COUNT_OF(PIXEL_JITTERS); i++)
        if (!hits_same_triangle(hit,
                                winner_at(picture, x + PIXEL_JITTERS[i].x, y + PIXEL_JITTERS[i].y)))
            return;
    const size_t index = picture->pass == PASS_SHADOW ? row * WIDTH + column
                                                      : PIXEL_INDEX(column, row, WIDTH / CELL_SIDE);
    if (hit.instance)
        score_value(score, "depth", picture->depths[index], depth_of(picture, hit, x, y),
                    (Tolerance){1e-5, 1e-4});
    if (picture->pass != PASS_SHADOW)
        score_value(score, "right triangle", id_names(picture, picture->ids[index], hit), 1,
                    EXACTLY);
    else if (!hit.instance)
        score_value(score, "empty texel", picture->depths[index], -FLT_MAX, EXACTLY);
}

static bool draw(Device *device, Picture *picture, Error *err)
{
    const Viewpoint eye = camera_viewpoint(&picture->scene->camera);
    const Lens lens = camera_lens(&picture->scene->camera, WIDTH, HEIGHT);
    const GpuProjection view = projection_of(&eye, &lens);
    for (size_t i = 0; i < PIXELS; i++)
        picture->depths[i] = 1 / PEEL_DISTANCE;
    Geometry *geometry = &picture->geometry;
    Rasteriser rasteriser = {0};
    DrawList list = {0};
    RasterTarget target = {.window = {.width = WIDTH, .height = HEIGHT}};
    const size_t bytes = sizeof picture->depths;
    bool ok = geometry_create(device, picture->scene, geometry, err) &&
              geometry_upload_clusters(device, geometry, err) &&
              geometry_upload_instances(device, geometry, err) &&
              rasteriser_create(device, geometry, picture->pass, &rasteriser, err) &&
              buffer_create(device, "depth", bytes, NULL, &target.depths, err) &&
              buffer_create(device, "triangle ids", bytes, NULL, &target.ids, err) &&
              buffer_create(device, "depth", bytes, picture->depths, &target.behind, err) &&
              draw_list_collect(&list, geometry, &view, DRAW_OPAQUE, MOTION_ANY, err);
    rasteriser.layout.words_per_launch = 1;
    ok = ok && rasteriser_draw(&rasteriser, geometry, &view, &list, &target, err) &&
         buffer_read(device, &target.depths, 0, bytes, picture->depths, err) &&
         buffer_read(device, &target.ids, 0, bytes, picture->ids, err);
    buffer_free(&target.depths);
    buffer_free(&target.ids);
    buffer_free(&target.behind);
    draw_list_free(&list);
    rasteriser_free(&rasteriser);
    return ok;
}

bool check_rasteriser(Device *device, int variant, Score *score, Error *err)
{
    Diorama *diorama = diorama_create(err);
    if (!diorama)
        return false;
    scatter(diorama, variant);
    Picture picture = {.scene = &diorama->scene, .pass = variant};
    const bool ok = draw(device, &picture, err);
    for (uint32_t i = 0; ok && i < PIXELS; i++)
        score_pixel(&picture, i % WIDTH, i / WIDTH, score);
    geometry_free(&picture.geometry);
    diorama_free(diorama);
    return ok;
}
