#include "render/raster/clusters.h"

#include "base/memory.h"

enum { SMALLEST_GROUP = 8 }; /* the usual number of lanes */

typedef struct {
    float centre[3];
    uint32_t triangle;
} Item;

static int longest_axis(const Item *items, size_t count)
{
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < count; i++)
        bounds = bounds_add(bounds, vec3_load(items[i].centre));
    const Vec3 size = bounds_size(bounds);
    return size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
}

/* Moves the `split` lowest along the axis to the front, by quickselect. */
static void select_lowest(Item *items, size_t count, size_t split, int axis)
{
    const ptrdiff_t wanted = (ptrdiff_t)split;
    uint32_t seed = 1;
    for (ptrdiff_t low = 0, high = (ptrdiff_t)count - 1; low < high;) {
        seed = seed * 1664525u + 1013904223u;
        const float pivot =
            items[low + (ptrdiff_t)((uint64_t)seed * (uint64_t)(high - low) >> 32)].centre[axis];
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (items[i].centre[axis] < pivot)
                i++;
            while (items[j].centre[axis] > pivot)
                j--;
            if (i <= j) {
                const Item swapped = items[i];
                items[i++] = items[j];
                items[j--] = swapped;
            }
        }
        if (j < wanted)
            low = i;
        if (wanted < i)
            high = j;
    }
}

/* Median splits along the longest axis, as for a k-d tree, each rounded to a whole cluster or
 * group. */
static void order_in_space(Item *items, size_t count)
{
    if (count <= SMALLEST_GROUP)
        return;
    const size_t split =
        round_up(divide_up(count, 2), count > CLUSTER_SIZE ? CLUSTER_SIZE : SMALLEST_GROUP);
    select_lowest(items, count, split, longest_axis(items, count));
    order_in_space(items, split);
    order_in_space(items + split, count - split);
}

static Bounds cluster_bounds(const Cluster *cluster, const Mesh *mesh)
{
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < cluster->triangle_count; i++)
        for (size_t corner = 0; corner < 3; corner++)
            bounds = bounds_add(
                bounds, mesh->positions[mesh->indices[3 * (size_t)cluster->triangles[i] + corner]]);
    return bounds;
}

static Cluster make_cluster(const Mesh *mesh, const Item *items, size_t count)
{
    Cluster cluster = {.material = mesh->materials[items[0].triangle],
                       .triangle_count = (uint32_t)count};
    for (size_t i = 0; i < count; i++)
        cluster.triangles[i] = items[i].triangle;
    cluster.bounds = cluster_bounds(&cluster, mesh);
    return cluster;
}

/* Leaves ends[m] just past material m's items. */
static void group_by_material(const Mesh *mesh, size_t material_count, Item *items, size_t *ends)
{
    for (size_t t = 0; t < mesh->triangle_count; t++)
        ends[mesh->materials[t] + 1]++;
    for (size_t m = 1; m < material_count; m++)
        ends[m] += ends[m - 1];
    for (size_t t = 0; t < mesh->triangle_count; t++) {
        Vec3 centre = {0};
        for (size_t corner = 0; corner < 3; corner++)
            centre = vec3_add_scaled(centre, mesh->positions[mesh->indices[3 * t + corner]],
                                     1.0f / 3.0f);
        items[ends[mesh->materials[t]]++] = (Item){{centre.x, centre.y, centre.z}, (uint32_t)t};
    }
}

bool clusters_of_mesh(const Mesh *mesh, size_t material_count, MeshClusters *out, Error *err)
{
    *out = (MeshClusters){0};
    Item *items = NULL;
    size_t *ends = NULL;
    const size_t most =
        mesh->triangle_count / CLUSTER_SIZE + min_size(material_count, mesh->triangle_count);
    const bool ok = ALLOCATE(items, mesh->triangle_count, err) &&
                    ALLOCATE(ends, material_count + 1, err) && ALLOCATE(out->clusters, most, err);
    if (ok)
        group_by_material(mesh, material_count, items, ends);
    for (size_t m = 0, start = 0; ok && m < material_count; start = ends[m++]) {
        order_in_space(items + start, ends[m] - start);
        for (size_t first = start; first < ends[m]; first += CLUSTER_SIZE)
            out->clusters[out->count++] =
                make_cluster(mesh, items + first, min_size(ends[m] - first, CLUSTER_SIZE));
    }
    free(items);
    free(ends);
    return ok;
}

void clusters_refit(MeshClusters *clusters, const Mesh *mesh)
{
    for (size_t i = 0; i < clusters->count; i++)
        clusters->clusters[i].bounds = cluster_bounds(&clusters->clusters[i], mesh);
}
