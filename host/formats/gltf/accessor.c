#include "base/byte_order.h"
#include "formats/gltf/codes.h"
#include "formats/gltf/document.h"

#include <string.h>

static size_t component_size(uint32_t type)
{
    return type <= GLTF_UNSIGNED_BYTE ? 1 : type <= GLTF_UNSIGNED_SHORT ? 2 : 4;
}

static size_t element_size(const Accessor *accessor)
{
    return component_size(accessor->component_type) * accessor->components;
}

static uint32_t load_unsigned(const uint8_t *bytes, size_t size)
{
    return size == 1 ? bytes[0] : size == 2 ? little_endian_16(bytes) : little_endian_32(bytes);
}

void accessor_floats(const Accessor *accessor, size_t element, float *out)
{
    if (!accessor)
        return;
    const uint8_t *bytes = accessor->data + element * accessor->stride;
    const uint32_t type = accessor->component_type;
    if (type == GLTF_FLOAT) {
        memcpy(out, bytes, accessor->components * sizeof *out);
        return;
    }
    const size_t size = component_size(type);
    const double range = (double)((uint64_t)1 << 8 * size);
    const double largest = type == GLTF_BYTE || type == GLTF_SHORT ? range / 2 - 1 : range - 1;
    for (size_t i = 0; i < accessor->components; i++) {
        double value = load_unsigned(bytes + i * size, size);
        value -= value > largest ? range : 0;
        out[i] = accessor->normalized ? max_float((float)(value / largest), -1.0f) : (float)value;
    }
}

bool accessor_holds_indices(const Accessor *accessor)
{
    const uint32_t type = accessor->component_type;
    return type == GLTF_UNSIGNED_BYTE || type == GLTF_UNSIGNED_SHORT || type == GLTF_UNSIGNED_INT;
}

uint32_t accessor_index(const Accessor *accessor, size_t element)
{
    return load_unsigned(accessor->data + element * accessor->stride,
                         component_size(accessor->component_type));
}

static bool read_component_type(const Json *object, Accessor *accessor, Error *err)
{
    const Json *value = json_get(object, "componentType");
    uint32_t *type = &accessor->component_type;
    if (!json_require(object, "componentType", err) || !json_uint(value, 0, UINT32_MAX, type, err))
        return false;
    return (*type >= GLTF_BYTE && *type <= GLTF_UNSIGNED_SHORT) || *type == GLTF_UNSIGNED_INT ||
           *type == GLTF_FLOAT || json_error(value, err, "%u is not a component type", *type);
}

/* Points the accessor, whose count and types are known, at the view that `object` names. */
static bool locate(Gltf *gltf, const Json *object, Accessor *accessor, Error *err)
{
    const size_t size = element_size(accessor);
    uint32_t offset = 0;
    Span view;
    if (!json_require(object, "bufferView", err) ||
        !json_uint(json_get(object, "byteOffset"), 0, UINT32_MAX, &offset, err) ||
        !gltf_view(gltf, json_get(object, "bufferView"), &view, &accessor->stride, err))
        return false;
    if (accessor->stride == 0)
        accessor->stride = size;
    if (accessor->stride < size)
        return json_error(object, err, "elements of %zu bytes do not fit a byteStride of %zu", size,
                          accessor->stride);
    const size_t end =
        offset + (accessor->count ? (accessor->count - 1) * accessor->stride + size : 0);
    if (end > view.size)
        return json_error(object, err, "%zu elements end at byte %zu, but the view has %zu",
                          accessor->count, end, view.size);
    accessor->data = (const uint8_t *)view.data + offset;
    return true;
}

static bool apply_sparse(Gltf *gltf, const Json *sparse, Accessor *accessor, Error *err)
{
    uint32_t count = 0;
    if (accessor->count > MAX_VERTICES)
        return json_error(sparse, err, "the sparse accessor has %zu elements; the limit is %d",
                          accessor->count, MAX_VERTICES);
    if (!json_require(sparse, "count", err) || !json_require(sparse, "indices", err) ||
        !json_require(sparse, "values", err) ||
        !json_uint(json_get(sparse, "count"), 0, (double)accessor->count, &count, err))
        return false;
    const Json *where = json_get(sparse, "indices");
    Accessor indices = {.count = count, .components = 1}, values = *accessor;
    values.count = count;
    const size_t size = element_size(accessor);
    if (!read_component_type(where, &indices, err) || !locate(gltf, where, &indices, err) ||
        !locate(gltf, json_get(sparse, "values"), &values, err))
        return false;
    if (!accessor_holds_indices(&indices))
        return json_error(where, err, "indices must be unsigned integers");
    accessor->dense = memory_array(accessor->count, size, err);
    if (!accessor->dense)
        return json_context(sparse, err);
    for (size_t i = 0; accessor->stride > 0 && i < accessor->count; i++)
        memcpy(accessor->dense + i * size, accessor->data + i * accessor->stride, size);
    for (size_t i = 0; i < count; i++) {
        const size_t target = accessor_index(&indices, i);
        if (target >= accessor->count)
            return json_error(where, err, "index %zu is past the accessor's %zu elements", target,
                              accessor->count);
        memcpy(accessor->dense + target * size, values.data + i * values.stride, size);
    }
    accessor->data = accessor->dense;
    accessor->stride = size;
    return true;
}

static bool read_accessor(Gltf *gltf, const Json *json, Accessor *accessor, Error *err)
{
    /* MAT2 and MAT3, whose columns are padded, are never needed. With 0 components, any use
     * fails. */
    static const char *const TYPES[] = {"SCALAR", "VEC2", "VEC3", "VEC4",
                                        "MAT2",   "MAT3", "MAT4", NULL};
    static const uint32_t COMPONENTS[] = {1, 2, 3, 4, 0, 0, 16};
    static const uint8_t ZEROS[16 * sizeof(float)];
    uint32_t count = 0;
    int type = 0;
    if (!json_require(json, "type", err) || !json_require(json, "count", err) ||
        !json_choice(json_get(json, "type"), TYPES, &type, err) ||
        !json_uint(json_get(json, "count"), 0, 3.0 * MAX_TRIANGLES, &count, err) ||
        !json_bool(json_get(json, "normalized"), &accessor->normalized, err) ||
        !read_component_type(json, accessor, err))
        return false;
    accessor->json = json;
    accessor->data = ZEROS;
    accessor->count = count;
    accessor->components = COMPONENTS[type];
    const Json *sparse = json_get(json, "sparse");
    return accessor->components == 0 ||
           ((!json_get(json, "bufferView") || locate(gltf, json, accessor, err)) &&
            (!sparse || apply_sparse(gltf, sparse, accessor, err)));
}

bool gltf_accessor(Gltf *gltf, const Json *reference, uint32_t fewest, uint32_t most,
                   const Accessor **out, Error *err)
{
    *out = NULL;
    if (!reference)
        return true;
    GltfItem item;
    if (!gltf_item(gltf, "accessors", reference, &item, err))
        return false;
    Accessor *accessor = &gltf->accessors[item.index];
    if (!accessor->json && !read_accessor(gltf, item.json, accessor, err))
        return false;
    if (accessor->components < fewest || accessor->components > most)
        return json_error(reference, err, "accessors[%u] is a %s, but this needs %u component(s)",
                          item.index, json_get(item.json, "type")->text, most);
    *out = accessor;
    return true;
}

bool gltf_attribute(Gltf *gltf, const Json *reference, uint32_t fewest, uint32_t most, size_t count,
                    const Accessor **out, Error *err)
{
    if (!gltf_accessor(gltf, reference, fewest, most, out, err))
        return false;
    return !*out || (*out)->count >= count ||
           json_error(reference, err, "the accessor has %zu elements, but %zu are needed",
                      (*out)->count, count);
}
