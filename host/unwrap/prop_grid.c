#include "unwrap/prop_grid.h"

#include "base/memory.h"
#include "unwrap/groups.h"
#include "unwrap/scale.h"
#include "unwrap/unwrap.h"

/* As shares of the scene's size: the width from which anything is ground, that from which a flat
 * thing is, and the width under which a prop may be too small for the ground's texels. */
#define GROUND_WIDTH (1.0f / 8)
#define TILE_WIDTH (1.0f / 32)
#define TINY_WIDTH (1.0f / 64)
/* Texels across the typical prop: the fewest that show its shadow, and the most that it gets. */
#define LEAST_TEXELS 2.0f
#define MOST_TEXELS 8.0f
/* The finest cell, in widths of the typical prop. */
#define CELL_WIDTHS 2.0f
/* The cells round a prop are at least three deep, and the ground crosses one layer of them. */
#define CELLS_PER_GROUND_CELL 3.0

/* More levels would be finer than a float can place the ground's vertices. */
enum { MOST_LEVELS = 20, SLOT_COUNT = 1 << 18, MOST_CELLS = SLOT_COUNT / 2 };

static Bounds world_bounds(const Scene *scene, const Instance *instance)
{
    return transform_bounds(&instance->transform, scene->meshes[instance->mesh].bounds);
}

/* The median of the three extents. */
static float width_of(Vec3 size)
{
    return clamp_float(size.x, min_float(size.y, size.z), max_float(size.y, size.z));
}

bool prop_grid_is_ground(const PropGrid *grid, const Scene *scene, const Instance *instance)
{
    const Vec3 size = bounds_size(world_bounds(scene, instance));
    const bool is_flat = 8 * min_float(size.x, min_float(size.y, size.z)) < width_of(size);
    return width_of(size) > grid->scene_size * (is_flat ? TILE_WIDTH : GROUND_WIDTH);
}

static bool is_prop(const PropGrid *grid, const Scene *scene, const Instance *instance)
{
    return instance->is_static && scene->meshes[instance->mesh].triangle_count > 0 &&
           !prop_grid_is_ground(grid, scene, instance);
}

bool prop_grid_varies(const PropGrid *grid, const Scene *scene, const Instance *instance)
{
    return grid->slots && unwrap_wants_lightmap(scene, instance) &&
           !scene->meshes[instance->mesh].uvs[1] && prop_grid_is_ground(grid, scene, instance);
}

/* The typical width is the median by area, so that a furnished room's screws do not count. */
bool prop_grid_survey(const Scene *scene, PropGrid *out, bool *has_tiny_props, Error *err)
{
    *out = (PropGrid){.scene_size = vec3_length(bounds_size(scene_static_bounds(scene)))};
    Ranked *widths;
    if (!ALLOCATE(widths, scene->instance_count, err))
        return false;
    double area = 0;
    for (uint32_t i = 0; i < scene->instance_count; i++) {
        if (!is_prop(out, scene, &scene->instances[i]))
            continue;
        const double width = width_of(bounds_size(world_bounds(scene, &scene->instances[i])));
        widths[out->prop_count++] = (Ranked){width, i};
        area += width * width;
    }
    ranked_sort(widths, out->prop_count);
    double below = 0;
    for (size_t i = 0; i < out->prop_count && below < area / 2; i++) {
        out->prop_width = widths[i].key;
        below += widths[i].key * widths[i].key;
    }
    free(widths);
    *has_tiny_props = out->prop_width < TINY_WIDTH * out->scene_size &&
                      out->prop_width > ldexpf(out->scene_size, -MOST_LEVELS);
    return true;
}

static float cell_side(const PropGrid *grid, int level)
{
    return ldexpf(CELL_WIDTHS * grid->prop_width, level);
}

/* The finest level whose cells are at least half of that length. */
static int level_for(const PropGrid *grid, float length)
{
    int level = 0;
    while (level < grid->level_count && length > 2 * cell_side(grid, level))
        level++;
    return level;
}

typedef struct {
    int64_t x, y, z;
} Cell;

/* An arbitrary offset keeps round coordinates off the cells' borders. */
static Cell cell_at(const PropGrid *grid, int level, Vec3 p)
{
    const double side = cell_side(grid, level);
    return (Cell){(int64_t)floor(p.x / side + 0.371), (int64_t)floor(p.y / side + 0.371),
                  (int64_t)floor(p.z / side + 0.371)};
}

/* The slot that holds the cell, or the empty one where it belongs. */
static uint64_t *find_slot(const PropGrid *grid, int level, Cell cell, uint64_t *key)
{
    const int64_t parts[] = {level + 1, cell.x, cell.y, cell.z};
    *key = 0;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        *key = (*key ^ (uint64_t)parts[i]) * 0x9E3779B97F4A7C15u;
        *key ^= *key >> 32;
    }
    size_t slot = *key % SLOT_COUNT;
    *key |= 1;
    while (grid->slots[slot] && grid->slots[slot] != *key)
        slot = (slot + 1) % SLOT_COUNT;
    return &grid->slots[slot];
}

static bool holds(const PropGrid *grid, int level, Vec3 p)
{
    uint64_t key;
    return level < grid->level_count && *find_slot(grid, level, cell_at(grid, level, p), &key);
}

/* Returns how many cells are new. */
static size_t add_cells_round(PropGrid *grid, int level, Bounds bounds)
{
    const Cell low = cell_at(grid, level, bounds.min), high = cell_at(grid, level, bounds.max);
    const size_t before = grid->cell_count;
    for (int64_t z = low.z - 1; z <= high.z + 1; z++)
        for (int64_t y = low.y - 1; y <= high.y + 1; y++)
            for (int64_t x = low.x - 1; x <= high.x + 1; x++) {
                uint64_t key, *slot = find_slot(grid, level, (Cell){x, y, z}, &key);
                grid->cell_count += *slot == 0;
                *slot = key;
            }
    return grid->cell_count - before;
}

static double area_of(const Scene *scene, const Instance *instance)
{
    const Mesh *mesh = &scene->meshes[instance->mesh];
    double area = 0;
    for (size_t t = 0; t < mesh->triangle_count; t++)
        area += vec3_length(scaled_triangle_cross(mesh, &instance->transform, t)) / 2;
    return area;
}

/* Returns the surface that this gives more texels, the prop's own included, in cells. */
static double add_prop(PropGrid *grid, const Scene *scene, const Instance *instance,
                       float ground_density)
{
    const Bounds bounds = world_bounds(scene, instance);
    const int first = level_for(grid, vec3_largest(bounds_size(bounds)));
    const double side = cell_side(grid, first);
    double cost =
        unwrap_wants_lightmap(scene, instance) ? area_of(scene, instance) / (side * side) : 0;
    for (int level = first; level < grid->level_count; level++) {
        const size_t added = add_cells_round(grid, level, bounds);
        if (MOST_TEXELS * CELL_WIDTHS > ground_density * cell_side(grid, level))
            cost += added / CELLS_PER_GROUND_CELL;
    }
    return cost;
}

bool prop_grid_build(PropGrid *grid, const Scene *scene, float ground_density, double budget,
                     Error *err)
{
    if (!(ground_density * grid->prop_width < LEAST_TEXELS))
        return true;
    if (!ALLOCATE(grid->slots, SLOT_COUNT, err))
        return false;
    while (cell_side(grid, grid->level_count) < grid->scene_size)
        grid->level_count++;
    double cost = 0;
    for (size_t i = 0; i < scene->instance_count && grid->cell_count < MOST_CELLS; i++)
        if (is_prop(grid, scene, &scene->instances[i]))
            cost += add_prop(grid, scene, &scene->instances[i], ground_density);
    grid->texels_per_cell = min_float(sqrt(budget / cost), MOST_TEXELS * CELL_WIDTHS);
    grid->is_too_costly =
        grid->cell_count >= MOST_CELLS || grid->texels_per_cell < LEAST_TEXELS * CELL_WIDTHS;
    if (grid->is_too_costly)
        prop_grid_free(grid);
    return true;
}

void prop_grid_free(PropGrid *grid)
{
    free(grid->slots);
    grid->slots = NULL;
}

float prop_grid_prop_density(const PropGrid *grid, const Scene *scene, const Instance *instance)
{
    if (!grid->slots || !is_prop(grid, scene, instance))
        return 0;
    const float size = vec3_largest(bounds_size(world_bounds(scene, instance)));
    return grid->texels_per_cell / cell_side(grid, level_for(grid, size));
}

float prop_grid_triangle_density(const PropGrid *grid, const Vec3 corners[3])
{
    float longest = 0;
    for (int k = 0; k < 3; k++)
        longest = max_float(vec3_distance(corners[k], corners[(k + 1) % 3]), longest);
    const Vec3 centre =
        vec3_scale(vec3_add(vec3_add(corners[0], corners[1]), corners[2]), 1.0f / 3);
    for (int level = level_for(grid, longest); level < grid->level_count; level++)
        if (holds(grid, level, centre))
            return grid->texels_per_cell / cell_side(grid, level);
    return 0;
}

/* At that level these three points are at most a cell apart, so no prop lies between them. */
bool prop_grid_splits_edge(const PropGrid *grid, Vec3 a, Vec3 b)
{
    const float length = vec3_distance(a, b);
    const int level = level_for(grid, length);
    return length > cell_side(grid, 0) && (holds(grid, level, a) || holds(grid, level, b) ||
                                           holds(grid, level, vec3_scale(vec3_add(a, b), 0.5f)));
}
