#include "formats/gltf/primitive.h"

enum { MODE_TRIANGLES = 4, MODE_STRIP, MODE_FAN };

/* The entry of the index list for a corner. A strip's odd triangles are flipped to keep the
 * winding. */
static size_t list_entry(uint32_t mode, size_t triangle, size_t corner)
{
    if (mode == MODE_TRIANGLES)
        return 3 * triangle + corner;
    if (mode == MODE_FAN)
        return corner == 2 ? 0 : triangle + corner + 1;
    return triangle + (triangle % 2 && corner > 0 ? 3 - corner : corner);
}

static bool read_corners(GltfPrimitive *primitive, const Accessor *indices, uint32_t mode,
                         Error *err)
{
    if (!ALLOCATE(primitive->corners, 3 * primitive->triangle_count, err))
        return false;
    for (size_t i = 0; i < 3 * primitive->triangle_count; i++) {
        const size_t entry = list_entry(mode, i / 3, i % 3);
        const uint32_t vertex = indices ? accessor_index(indices, entry) : (uint32_t)entry;
        if (vertex >= primitive->positions->count)
            return error_set(err, "index %u is past the primitive's %zu vertices", vertex,
                             primitive->positions->count);
        primitive->corners[i] = vertex;
    }
    return true;
}

static bool separate_vertices(GltfPrimitive *primitive, Error *err)
{
    primitive->vertex_count = 3 * primitive->triangle_count;
    primitive->sources = primitive->corners;
    if (!ALLOCATE(primitive->corners, primitive->vertex_count, err))
        return false;
    for (size_t i = 0; i < primitive->vertex_count; i++)
        primitive->corners[i] = (uint32_t)i;
    return true;
}

/* Many primitives may each use a small part of one large accessor. */
static bool keep_used_vertices(GltfPrimitive *primitive, Error *err)
{
    const size_t corner_count = 3 * primitive->triangle_count;
    size_t lowest = SIZE_MAX, highest = 0;
    for (size_t i = 0; i < corner_count; i++) {
        lowest = min_size(lowest, primitive->corners[i]);
        highest = max_size(highest, primitive->corners[i]);
    }
    const size_t span = highest - lowest + 1;
    uint32_t *renumbered;
    if (!ALLOCATE(primitive->sources, min_size(span, corner_count), err) ||
        !ALLOCATE(renumbered, span, err))
        return false;
    for (size_t i = 0; i < corner_count; i++)
        renumbered[primitive->corners[i] - lowest] = 1;
    for (size_t i = 0; i < span; i++)
        if (renumbered[i]) {
            renumbered[i] = (uint32_t)primitive->vertex_count;
            primitive->sources[primitive->vertex_count++] = (uint32_t)(lowest + i);
        }
    for (size_t i = 0; i < corner_count; i++)
        primitive->corners[i] = renumbered[primitive->corners[i] - lowest];
    free(renumbered);
    return true;
}

bool gltf_primitive_read(Gltf *gltf, const Json *json, GltfPrimitive *out, Error *err)
{
    *out = (GltfPrimitive){.json = json};
    const Json *attributes = json_get(json, "attributes");
    const Accessor *indices;
    uint32_t mode = MODE_TRIANGLES;
    if (!json_require(json, "attributes", err) || !json_expect(attributes, JSON_OBJECT, err) ||
        !json_uint(json_get(json, "mode"), 0, MODE_FAN, &mode, err))
        return false;
    gltf->skipped_primitives += mode < MODE_TRIANGLES;
    if (mode < MODE_TRIANGLES || !json_get(attributes, "POSITION"))
        return true;
    if (!gltf_accessor(gltf, json_get(attributes, "POSITION"), 3, 3, &out->positions, err) ||
        !gltf_attribute(gltf, json_get(attributes, "NORMAL"), 3, 3, out->positions->count,
                        &out->normals, err) ||
        !gltf_accessor(gltf, json_get(json, "indices"), 1, 1, &indices, err))
        return false;
    if (indices && !accessor_holds_indices(indices))
        return json_error(json_get(json, "indices"), err, "indices must be unsigned integers");
    const size_t entries = indices ? indices->count : out->positions->count;
    const size_t triangles = mode == MODE_TRIANGLES ? entries / 3 : max_size(entries, 2) - 2;
    const size_t vertices = out->normals ? min_size(out->positions->count, entries) : 3 * triangles;
    if (!builder_has_room(gltf->builder, vertices, triangles, err))
        return json_context(json, err);
    /* An accessor without data is all zeros, which leaves no triangle any area. */
    if (triangles == 0 || (indices && indices->stride == 0) ||
        (out->positions->stride == 0 && !json_get(json, "targets")))
        return true;
    out->triangle_count = triangles;
    if (!read_corners(out, indices, mode, err) ||
        !(out->normals ? keep_used_vertices(out, err) : separate_vertices(out, err)))
        return json_context(json, err);
    return gltf_material(gltf, json_get(json, "material"), &out->material, err);
}

void gltf_primitive_free(GltfPrimitive *primitive)
{
    free(primitive->corners);
    free(primitive->sources);
    *primitive = (GltfPrimitive){0};
}
