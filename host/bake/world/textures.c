#include "bake/world/textures.h"

#include "base/color.h"
#include "base/memory.h"
#include "base/parallel.h"

enum { MOST_HALVINGS = 4 };

/* The share of an image's surfaces that may get a coarser level than they ask for. */
#define COARSER_SHARE 0.02

typedef struct {
    double areas[MOST_HALVINGS + 1]; /* of the surfaces that ask for each mip level */
    unsigned kinds;                  /* of the maps that show it, a bit each */
    bool is_sharp;                   /* its alpha cuts holes */
} Demand;

typedef struct {
    const Scene *scene;
    Demand *demands;
    SceneImage *images; /* the scene's own, or smaller ones */
} Shrinker;

static float twice_area(const float a[2], const float b[2])
{
    return fabsf(a[0] * b[1] - a[1] * b[0]);
}

/* As bounce_level in kernels/bake/paint.h, but the finest for a triangle without a lightmap. */
static int level_asked(const Image *image, const TextureMap *map, const GpuPaint *paint,
                       const GpuPatch *patch)
{
    const float(*uvs)[2] = paint->uvs[map->uv_set];
    const float first[] = {uvs[1][0] - uvs[0][0], uvs[1][1] - uvs[0][1]};
    const float second[] = {uvs[2][0] - uvs[0][0], uvs[2][1] - uvs[0][1]};
    const float pixels = twice_area(first, second) *
                         twice_area(map->uv_matrix[0], map->uv_matrix[1]) * (float)image->width *
                         (float)image->height;
    const float samples = max_float(4.0f * twice_area(patch->edges[0], patch->edges[1]), 0.25f);
    int level = 0;
    while (patch->chart && level < MOST_HALVINGS && pixels >= samples * (float)(4 << 2 * level))
        level++;
    return level;
}

static void add_demands(const Scene *scene, const StaticGeometry *geometry, Demand *demands)
{
    const unsigned kinds = world_map_kinds(scene);
    for (size_t i = 0; i < geometry->count; i++) {
        const GpuTriangle *triangle = &geometry->triangles[i];
        const Material *material = &scene->materials[triangle->material];
        const float area = triangle_area(triangle);
        for (int kind = 0; kind < MAP_COUNT; kind++) {
            const TextureMap *map = &material->maps[kind];
            if (!(kinds >> kind & 1) || map->image < 0)
                continue;
            Demand *demand = &demands[map->image];
            demand->kinds |= 1u << kind;
            demand->is_sharp |= kind == MAP_ALBEDO && material->alpha_mode != ALPHA_OPAQUE;
            demand->areas[level_asked(&scene->images[map->image].bytes, map, &geometry->paints[i],
                                      &geometry->patches[i])] += area;
        }
    }
}

/* Emission is left whole, since emitters are picked by its full detail. */
static int halvings_for(const Image *image, const Demand *demand)
{
    if (demand->is_sharp ||
        (demand->kinds != 1u << MAP_ALBEDO && demand->kinds != 1u << MAP_METALLIC_ROUGHNESS))
        return 0;
    double total = 0.0, coarser = 0.0;
    for (int level = 0; level <= MOST_HALVINGS; level++)
        total += demand->areas[level];
    int halvings = 0;
    for (; halvings < MOST_HALVINGS && !((image->width | image->height) >> halvings & 1);
         halvings++) {
        coarser += demand->areas[halvings];
        if (coarser > COARSER_SHARE * total)
            break;
    }
    return halvings;
}

/* Each pixel of `small` is the mean of a square of `side`. */
static void shrink(const Image *image, size_t side, bool is_srgb, Image *small)
{
    uint32_t linear[256];
    for (int byte = 0; byte < 256; byte++)
        linear[byte] =
            (uint32_t)lrintf(65535.0f * (is_srgb ? srgb_to_linear(byte / 255.0f) : byte / 255.0f));
    for (size_t i = 0; i < (size_t)small->width * small->height; i++) {
        const uint8_t *row =
            image->rgba + (i / small->width * image->width + i % small->width) * side * 4;
        uint32_t red = 0, green = 0, blue = 0;
        for (size_t y = 0; y < side; y++, row += (size_t)image->width * 4)
            for (const uint8_t *pixel = row; pixel < row + side * 4; pixel += 4) {
                red += linear[pixel[0]];
                green += linear[pixel[1]];
                blue += linear[pixel[2]];
            }
        const uint32_t sums[] = {red, green, blue};
        for (int channel = 0; channel < 3; channel++) {
            const float mean = (float)sums[channel] / (65535.0f * (float)(side * side));
            small->rgba[4 * i + channel] =
                unorm8_from_float(is_srgb ? srgb_from_linear(mean) : mean);
        }
        small->rgba[4 * i + 3] = 255;
    }
}

static bool shrink_image(void *context, size_t index, Error *err)
{
    const Shrinker *shrinker = context;
    const Image *image = &shrinker->scene->images[index].bytes;
    const Demand *demand = &shrinker->demands[index];
    const int halvings = halvings_for(image, demand);
    Image *small = &shrinker->images[index].bytes;
    if (halvings == 0)
        return true;
    *small = (Image){image->width >> halvings, image->height >> halvings, NULL};
    if (!ALLOCATE(small->rgba, (size_t)small->width * small->height * 4, err))
        return false;
    shrink(image, (size_t)1 << halvings, demand->kinds == 1u << MAP_ALBEDO, small);
    return true;
}

bool world_upload_materials(BakeWorld *world, const Scene *scene, const StaticGeometry *geometry,
                            Error *err)
{
    Scene view = *scene;
    view.images = memory_copy(scene->images, scene->image_count, sizeof *scene->images, err);
    Shrinker shrinker = {scene, NULL, view.images};
    bool ok = view.images && ALLOCATE(shrinker.demands, scene->image_count, err);
    if (ok)
        add_demands(scene, geometry, shrinker.demands);
    ok = ok && parallel_for(scene->image_count, shrink_image, &shrinker, err) &&
         materials_upload(world->device, &view, world_map_kinds(scene), &world->materials, err);
    for (size_t i = 0; view.images && i < scene->image_count; i++)
        if (view.images[i].bytes.rgba != scene->images[i].bytes.rgba)
            free(view.images[i].bytes.rgba);
    free(view.images);
    free(shrinker.demands);
    return ok;
}
