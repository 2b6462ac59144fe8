#include "trace/trees.h"

#include "base/memory.h"

/* Refitting keeps the neighbours that instances had when the tree was built. Where they have
 * scattered so far that a ray would visit this many times the nodes, a frame builds its own. */
#define WORST_REFIT 2.0

static Bvh tree_after(const Bvh *before)
{
    return (Bvh){.width = before->width,
                 .first_row = (uint32_t)(before->first_row + before->row_count)};
}

bool trees_build(TraceGeometry *geometry, uint32_t width, Trees *trees, Error *err)
{
    *trees = (Trees){.flattened.width = width};
    bool ok =
        bvh_build(geometry->shapes, geometry->flattened_count, true, &trees->flattened, err) &&
        ALLOCATE(trees->meshes, geometry->mesh_count, err);
    const Bvh *last = &trees->flattened;
    for (size_t i = 0; ok && i < geometry->mesh_count; i++) {
        const InstancedMesh *mesh = &geometry->meshes[i];
        Bvh *tree = &trees->meshes[trees->mesh_count++];
        *tree = tree_after(last);
        /* No splits: an instance may make it a cut-out, which a ray must not meet twice. */
        ok = bvh_build(geometry->shapes + mesh->first_triangle, mesh->triangle_count, false, tree,
                       err);
        last = tree;
    }
    trees->top = tree_after(last);
    if (!ok || geometry->mesh_count == 0)
        return ok;
    for (size_t i = 1; i < geometry->instance_count; i++)
        geometry->instances[i].root = trees->meshes[geometry->sources[i].mesh].first_row;
    if (!bvh_build_top(geometry->bounds, geometry->instance_count, &trees->top, err))
        return false;
    trees->top_cost = bvh_refit(NULL, geometry->bounds, &trees->top);
    return true;
}

void trees_free(Trees *trees)
{
    for (size_t i = 0; i < trees->mesh_count; i++)
        free(trees->meshes[i].words);
    free(trees->meshes);
    free(trees->flattened.words);
    free(trees->top.words);
    *trees = (Trees){0};
}

static size_t row_bytes(const Bvh *tree) { return tree->width * sizeof *tree->words; }

static bool write_tree(Device *device, const Bvh *tree, const Buffer *buffer, Error *err)
{
    return buffer_write(device, buffer, tree->first_row * row_bytes(tree),
                        tree->row_count * row_bytes(tree), tree->words, err);
}

bool trees_upload(Device *device, const Trees *trees, size_t rebuilt_instances, Buffer *buffer,
                  Error *err)
{
    const Bvh *top = &trees->top;
    const size_t rows =
        top->first_row + max_size(top->row_count, 2 * rebuilt_instances * BVH_NODE_ROWS);
    bool ok = buffer_create(device, "the BVH", rows * row_bytes(top), NULL, buffer, err) &&
              write_tree(device, &trees->flattened, buffer, err) &&
              write_tree(device, top, buffer, err);
    for (size_t i = 0; ok && i < trees->mesh_count; i++)
        ok = write_tree(device, &trees->meshes[i], buffer, err);
    return ok;
}

bool trees_refit(Device *device, const TraceGeometry *geometry, Trees *trees, const Buffer *buffer,
                 Error *err)
{
    for (size_t i = 0; i < trees->mesh_count; i++) {
        if (!geometry->meshes[i].deforms)
            continue;
        (void)bvh_refit(geometry->shapes, NULL, &trees->meshes[i]);
        if (!write_tree(device, &trees->meshes[i], buffer, err))
            return false;
    }
    if (bvh_refit(NULL, geometry->bounds, &trees->top) <= WORST_REFIT * trees->top_cost)
        return write_tree(device, &trees->top, buffer, err);
    Bvh fresh = {.width = trees->top.width, .first_row = trees->top.first_row};
    const bool ok = bvh_build_top(geometry->bounds, geometry->instance_count, &fresh, err) &&
                    write_tree(device, &fresh, buffer, err);
    free(fresh.words);
    return ok;
}
