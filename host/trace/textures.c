#include "trace/textures.h"

#include "base/color.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "trace/triangles.h"

/* Further halvings would save under 0.4% of an image. */
enum { MOST_HALVINGS = 4 };

/* The share of an image's surfaces that may get a coarser level than they ask for, so that a few
 * specks do not keep a whole image large. */
#define COARSER_SHARE 0.02

typedef struct {
    double areas[MOST_HALVINGS + 1]; /* of the surfaces that ask for each mip level */
    unsigned kinds;                  /* of the maps that show it, a bit each */
    bool is_whole;                   /* it is not shrunk, as where it cuts holes or tints light */
} Demand;

typedef struct {
    const TraceDesc *desc;
    Demand *demands;
    SceneImage *images; /* the scene's own, or smaller ones */
} Shrinker;

static float twice_area(const float a[2], const float b[2])
{
    return fabsf(a[0] * b[1] - a[1] * b[0]);
}

/* As bounce_level in kernels/trace/material.h, but the finest for a triangle without a lightmap. */
static int level_asked(const Image *image, const TextureMap *map,
                       const GpuTriangleAttributes *attributes, const GpuLightmapTriangle *lightmap)
{
    const float(*uvs)[2] = attributes->uvs[map->uv_set];
    const float first[] = {uvs[1][0] - uvs[0][0], uvs[1][1] - uvs[0][1]};
    const float second[] = {uvs[2][0] - uvs[0][0], uvs[2][1] - uvs[0][1]};
    const float pixels = twice_area(first, second) *
                         twice_area(map->uv_matrix[0], map->uv_matrix[1]) * (float)image->width *
                         (float)image->height;
    const float samples =
        max_float(4.0f * twice_area(lightmap->edges[0], lightmap->edges[1]), 0.25f);
    int level = 0;
    while (lightmap->chart && level < MOST_HALVINGS && pixels >= samples * (float)(4 << 2 * level))
        level++;
    return level;
}

/* Rays may want any level of an instanced material, so its images are kept whole. */
static void keep_whole(const MaterialUse *use, Demand *demands)
{
    for (int kind = 0; kind < MAP_COUNT; kind++)
        if (material_uses_map(use, kind))
            demands[use->material->maps[kind].image].is_whole = true;
}

static void add_demands(const TraceDesc *desc, const TraceGeometry *g, Demand *demands)
{
    for (size_t i = 0; i < g->flattened_count; i++) {
        const MaterialUse *use = &desc->materials[g->triangles[i].material];
        const float area = triangle_area(&g->triangles[i]);
        for (int kind = 0; kind < MAP_COUNT; kind++) {
            const TextureMap *map = &use->material->maps[kind];
            if (!material_uses_map(use, kind))
                continue;
            Demand *demand = &demands[map->image];
            demand->kinds |= 1u << kind;
            demand->is_whole |= material_is_glass(use->material) ||
                                (kind == MAP_ALBEDO && use->material->alpha_mode != ALPHA_OPAQUE);
            demand->areas[level_asked(&desc->images[map->image].bytes, map, &g->attributes[i],
                                      &g->lightmap_triangles[i])] += area;
        }
    }
    for (size_t i = g->flattened_count; i < g->triangle_count; i++)
        keep_whole(&desc->materials[g->triangles[i].material], demands);
    for (size_t i = 1; i < g->instance_count; i++)
        if (g->instances[i].material != OWN_MATERIALS)
            keep_whole(&desc->materials[g->instances[i].material], demands);
}

/* Emission is left whole, since emitters are picked by its full detail. */
static int halvings_for(const Image *image, const Demand *demand)
{
    if (demand->is_whole ||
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
    const Image *image = &shrinker->desc->images[index].bytes;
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

bool trace_textures_upload(TraceScene *scene, const TraceDesc *desc, const bool *used, Error *err)
{
    SceneImage *images = memory_copy(desc->images, desc->image_count, sizeof *images, err);
    Shrinker shrinker = {desc, NULL, images};
    bool ok = images && ALLOCATE(shrinker.demands, desc->image_count, err);
    if (ok)
        add_demands(desc, &scene->geometry, shrinker.demands);
    const MaterialSet set = {desc->materials, used, desc->material_count, images};
    ok = ok && parallel_for(desc->image_count, shrink_image, &shrinker, err) &&
         materials_upload(scene->device, &set, &scene->gpu.materials, &scene->gpu.texels, err);
    for (size_t i = 0; images && i < desc->image_count; i++)
        if (images[i].bytes.rgba != desc->images[i].bytes.rgba)
            free(images[i].bytes.rgba);
    free(images);
    free(shrinker.demands);
    return ok;
}
