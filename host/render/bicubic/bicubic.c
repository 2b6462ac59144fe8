#include "render/bicubic/bicubic.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "render/bicubic/walls.h"

/* A *cell* is the square between four texel centres, and has the index of its top left texel. No
 * texel is read by two charts, so the texels of a cell that a triangle touches are of one chart. */
typedef enum { CELL_UNUSED, CELL_OPEN, CELL_WALLED } CellState;

/* Walls are looked for this many texels over the surface, which clears its own gentle bends. */
static const float LIFT = 0.2f;

typedef struct {
    const Bake *bake;
    const Geometry *geometry;
    Walls walls;
    uint8_t *cells;
    size_t band_count; /* each thread takes its own share of every atlas's rows */
} Survey;

typedef struct {
    Vec2 texels[3]; /* with the texels' centres at integers */
    Vec3 world[3];
} ChartTriangle;

static ChartTriangle chart_triangle(const Survey *survey, size_t index, size_t triangle)
{
    const Instance *instance = &survey->geometry->scene->instances[index];
    const Mesh *mesh = &survey->geometry->scene->meshes[instance->mesh];
    const GpuInstance *gpu = &survey->geometry->instances[index];
    const Unwrap *unwrap = &survey->bake->unwrap;
    ChartTriangle t;
    for (size_t k = 0; k < 3; k++) {
        const uint32_t vertex = mesh->indices[3 * triangle + k];
        const Vec2 uv =
            gpu->baked_source == LIT_BY_CHARTS
                ? unwrap->layouts[unwrap->placements[index].layout].corners[3 * triangle + k]
            : mesh->uvs[1] ? mesh->uvs[1][vertex]
                           : (Vec2){0};
        t.texels[k] = (Vec2){uv.x * gpu->lightmap.scale[0] + gpu->lightmap.offset[0],
                             uv.y * gpu->lightmap.scale[1] + gpu->lightmap.offset[1]};
        t.world[k] = transform_point(&instance->transform, mesh->positions[vertex]);
    }
    return t;
}

/* Twice the signed area. */
static float area_of(Vec2 a, Vec2 b, Vec2 c)
{
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

/* Whether the triangle meets the square of that half side round `centre`, within its own box. */
static bool touches(const ChartTriangle *t, float area, Vec2 centre, float half_side)
{
    for (int k = 0; k < 3; k++) {
        const Vec2 from = t->texels[k], to = t->texels[(k + 1) % 3];
        const float inside = area_of(from, to, centre) * copysignf(1.0f, area);
        if (inside + half_side * (fabsf(to.x - from.x) + fabsf(to.y - from.y)) < 0.0f)
            return false;
    }
    return true;
}

/* A wall across the cell crosses one of its diagonals. */
static bool is_walled(const Survey *survey, const ChartTriangle *t, float area, bool mirrored,
                      Vec2 centre)
{
    const Vec3 b = vec3_sub(t->world[1], t->world[0]), c = vec3_sub(t->world[2], t->world[0]);
    const Vec3 normal = vec3_cross(b, c);
    const float texel_size = sqrtf(vec3_length(normal) / fabsf(area));
    const Vec3 origin = vec3_add_scaled(t->world[0], vec3_normalize(normal),
                                        (mirrored ? -LIFT : LIFT) * texel_size);
    Vec3 corners[4];
    for (int k = 0; k < 4; k++) {
        const Vec2 at = {centre.x + (k & 1 ? 0.5f : -0.5f), centre.y + (k & 2 ? 0.5f : -0.5f)};
        corners[k] = vec3_add_scaled(
            vec3_add_scaled(origin, b, area_of(t->texels[0], at, t->texels[2]) / area), c,
            area_of(t->texels[0], t->texels[1], at) / area);
    }
    return walls_cross_quad(&survey->walls, corners);
}

typedef struct {
    size_t first, end;
} CellRange;

static CellRange cells_under(float a, float b, float c, size_t first, size_t end)
{
    const float low = floorf(min_float(a, min_float(b, c))),
                high = ceilf(max_float(a, max_float(b, c)));
    return (CellRange){(size_t)clamp_float(low, (float)first, (float)end),
                       (size_t)clamp_float(high, (float)first, (float)end)};
}

static void survey_instance(const Survey *survey, size_t index, size_t band, float half_side)
{
    const Scene *scene = survey->geometry->scene;
    const GpuInstance *gpu = &survey->geometry->instances[index];
    const GpuLightmap *map = &gpu->lightmap;
    const size_t row_count = map->height - 1;
    for (size_t i = 0; i < scene->meshes[scene->instances[index].mesh].triangle_count; i++) {
        const ChartTriangle t = chart_triangle(survey, index, i);
        const Vec2 *p = t.texels;
        const float area = area_of(p[0], p[1], p[2]);
        const CellRange columns = cells_under(p[0].x, p[1].x, p[2].x, 0, map->width - 1);
        const CellRange rows =
            cells_under(p[0].y, p[1].y, p[2].y, row_count * band / survey->band_count,
                        row_count * (band + 1) / survey->band_count);
        for (size_t y = rows.first; area != 0.0f && y < rows.end; y++)
            for (size_t x = columns.first; x < columns.end; x++) {
                uint8_t *cell = &survey->cells[map->start + y * map->width + x];
                const Vec2 centre = {(float)x + 0.5f, (float)y + 0.5f};
                if (*cell == CELL_UNUSED && touches(&t, area, centre, half_side))
                    *cell = is_walled(survey, &t, area, gpu->mirrored, centre) ? CELL_WALLED
                                                                               : CELL_OPEN;
            }
    }
}

/* A cell goes by the triangle under its centre, or else by one that reaches clearly into it. */
static bool survey_band(void *context, size_t band, Error *err)
{
    (void)err;
    const Survey *survey = context;
    const float half_sides[] = {0.0f, 0.49f};
    for (size_t pass = 0; pass < COUNT_OF(half_sides); pass++)
        for (size_t i = 0; i < survey->geometry->scene->instance_count; i++)
            if (survey->geometry->instances[i].baked_source != LIT_BY_PROBES)
                survey_instance(survey, i, band, half_sides[pass]);
    return true;
}

/* Whether the texels on the side that two cells share belong together. */
static bool are_linked(CellState a, CellState b) { return (a | b) == CELL_OPEN; }

/* An atlas's last row and column of cells are unused, so none is linked to what follows. */
static unsigned differences_at(const uint8_t *cells, size_t width, size_t x, size_t y)
{
    const uint8_t *own = cells + y * width + x;
    const CellState left = x ? own[-1] : CELL_UNUSED, above = y ? *(own - width) : CELL_UNUSED,
                    above_left = x && y ? *(own - width - 1) : CELL_UNUSED;
    return (are_linked(left, above_left) && are_linked(*own, above) ? DIFFERENCE_IN_X : 0) |
           (are_linked(above, above_left) && are_linked(*own, left) ? DIFFERENCE_IN_Y : 0) |
           ((*own & left & above & above_left) == CELL_OPEN ? DIFFERENCE_IN_BOTH : 0);
}

static void fill_atlas(const GpuLightmap *map, const uint8_t *cells, uint32_t *words)
{
    for (size_t y = 0; y < map->height; y++)
        for (size_t x = 0; x < map->width; x++) {
            const unsigned own = differences_at(cells + map->start, map->width, x, y);
            for (size_t k = 0; k < 4; k++)
                if (x >= k % 2 && y >= k / 2)
                    words[map->start + (y - k / 2) * map->width + x - k % 2] |=
                        own << DIFFERENCE_BITS * k;
        }
}

bool bicubic_upload(Device *device, const Bake *bake, const Geometry *geometry, BakedBuffers *baked,
                    Error *err)
{
    const size_t count = baked->texels.bytes / sizeof(GpuLightmapTexel);
    Survey survey = {.bake = bake, .geometry = geometry, .band_count = parallel_core_count()};
    uint32_t *words = NULL;
    bool *is_filled = NULL; /* by an atlas's first texel */
    bool ok = ALLOCATE(survey.cells, count, err) && ALLOCATE(words, count, err) &&
              ALLOCATE(is_filled, count, err) && walls_create(geometry, &survey.walls, err) &&
              parallel_for(survey.band_count, survey_band, &survey, err);
    for (size_t i = 0; ok && i < geometry->scene->instance_count; i++) {
        const GpuInstance *instance = &geometry->instances[i];
        if (instance->baked_source == LIT_BY_PROBES || is_filled[instance->lightmap.start])
            continue;
        fill_atlas(&instance->lightmap, survey.cells, words);
        is_filled[instance->lightmap.start] = true;
    }
    ok = ok && buffer_create(device, "the reach of bicubic lookups", count * sizeof *words, words,
                             &baked->second_differences, err);
    walls_free(&survey.walls);
    free(survey.cells);
    free(words);
    free(is_filled);
    return ok;
}
