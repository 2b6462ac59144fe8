#include "formats/obj/obj.h"

#include "base/color.h"
#include "base/memory.h"
#include "formats/limits.h"
#include "formats/mesh_import.h"
#include "formats/obj/group.h"
#include "formats/obj/mtl.h"

#include <string.h>

/* Marks a vertex without a colour, until decode_colors. The parser never yields infinity. */
#define NO_COLOR INFINITY

typedef struct {
    SceneBuilder *builder;
    Model *model;
    Lines lines;
    MaterialLibrary library;
    ObjVertices lists;
    size_t decoded_colors; /* those after them are still as the file has them */
    ObjGroup group;
    const char *group_name;
    ObjCorner *corners; /* of the face being read */
    size_t corner_capacity;
    uint32_t material, smoothing;
    size_t skipped;    /* points, lines and curves */
    bool lacks_a_list; /* a face has named a UV or a normal before the file had any */
} ObjReader;

static bool add_to_list(ObjReader *reader, Vec3List *list, Vec3 item, Error *err)
{
    if (list->count == MAX_VERTICES)
        return lines_error(&reader->lines, err, "too many vertices; the limit is %d", MAX_VERTICES);
    return vec3_list_add(list, item, err) || lines_context(&reader->lines, err);
}

/* x y z, then a weight that only curves use, or an sRGB colour, as scanners write. */
static bool read_position(ObjReader *reader, Error *err)
{
    ObjVertices *lists = &reader->lists;
    float v[6], origin[3];
    vec3_store(reader->model->origin, origin);
    size_t count;
    if (!lines_numbers(&reader->lines, origin, 3, 6, v, &count, err) ||
        !add_to_list(reader, &lists->positions, vec3_load(v), err))
        return false;
    if (count < 6)
        return true;
    while (lists->colors.count < lists->positions.count)
        if (!add_to_list(reader, &lists->colors, vec3_splat(NO_COLOR), err))
            return false;
    lists->colors.items[lists->colors.count - 1] = vec3_load(v + 3);
    return true;
}

/* Colours range to 1 or to 255. A dark one could be either, so the range is decided for a whole
 * group: 255 if any value reaches 2. */
static void decode_colors(ObjReader *reader)
{
    const Vec3List *colors = &reader->lists.colors;
    float scale = 1.0f;
    for (size_t i = reader->decoded_colors; i < colors->count; i++)
        if (colors->items[i].x != NO_COLOR && vec3_largest(colors->items[i]) >= 2.0f)
            scale = 1.0f / 255.0f;
    for (size_t i = reader->decoded_colors; i < colors->count; i++) {
        const Vec3 c = vec3_scale(colors->items[i], scale);
        colors->items[i] =
            c.x == NO_COLOR ? vec3_splat(1.0f)
                            : (Vec3){srgb_to_linear(c.x), srgb_to_linear(c.y), srgb_to_linear(c.z)};
    }
    reader->decoded_colors = colors->count;
}

static bool read_vector(ObjReader *reader, size_t fewest, Vec3List *list, Error *err)
{
    float v[3] = {0};
    size_t count;
    return lines_numbers(&reader->lines, NULL, fewest, 3, v, &count, err) &&
           add_to_list(reader, list, vec3_load(v), err);
}

/* Counts from 1, or back from the end of the list. An empty field gives OBJ_ABSENT. */
static bool read_index(char **at, const Vec3List *list, const char *what, uint32_t *out, Error *err)
{
    *out = OBJ_ABSENT;
    char *field = *at;
    if (*field != '/' && *field != '\0') {
        const long long number = strtoll(field, at, 10), count = (long long)list->count;
        if (*at == field || (**at != '/' && **at != '\0'))
            return error_set(err, "expected an index, found \"%.40s\"", field);
        if (number == 0 || number > count || number < -count)
            return error_set(err, "%s index %lld is out of range; the file has %lld so far", what,
                             number, count);
        *out = (uint32_t)(number > 0 ? number - 1 : count + number);
    }
    *at += **at == '/';
    return true;
}

/* Exporters that leave out all UVs or all normals may still write their indices. */
static bool read_optional_index(ObjReader *reader, char **at, const Vec3List *list,
                                const char *what, uint32_t *out, Error *err)
{
    const size_t digits = strspn(*at, "-0123456789");
    if (list->count == 0 && digits > 0) {
        reader->lacks_a_list = true;
        *at += digits;
    }
    return read_index(at, list, what, out, err);
}

static bool read_corner(ObjReader *reader, char *word, ObjCorner *corner, Error *err)
{
    const ObjVertices *lists = &reader->lists;
    return read_index(&word, &lists->positions, "vertex", &corner->position, err) &&
           read_optional_index(reader, &word, &lists->uvs, "texture coordinate", &corner->uv,
                               err) &&
           read_optional_index(reader, &word, &lists->normals, "normal", &corner->normal, err) &&
           (corner->position != OBJ_ABSENT || error_set(err, "a corner has no vertex index"));
}

static bool read_face(ObjReader *reader, Error *err)
{
    size_t count = 0;
    for (; !lines_at_end(&reader->lines); count++) {
        if (count == MAX_POLYGON_CORNERS)
            return error_set(err, "the face has too many corners; the limit is %d",
                             MAX_POLYGON_CORNERS);
        if (!RESERVE(reader->corners, reader->corner_capacity, count + 1, err) ||
            !read_corner(reader, lines_word(&reader->lines), &reader->corners[count], err))
            return false;
    }
    if (count < 2)
        return error_set(err, "a face needs 3 corners, but this has %zu", count);
    if (count == 2) { /* a loose edge, as some exporters write it */
        reader->skipped++;
        return true;
    }
    ObjGroup *group = &reader->group;
    if (!builder_has_room(reader->builder, group->vertex_table.count,
                          group->triangle_count + count - 2, err) ||
        (reader->material == OBJ_ABSENT &&
         !builder_default_material(reader->builder, &reader->material, err)))
        return false;
    const ObjFace face = {reader->corners, count, reader->material, reader->smoothing};
    return obj_group_add_face(group, &reader->lists, &face, err);
}

static bool finish_group(ObjReader *reader, Error *err)
{
    if (reader->group.triangle_count == 0)
        return true;
    const Transform identity = transform_identity();
    Model *model = reader->model;
    uint32_t index;
    Mesh mesh;
    decode_colors(reader);
    bool ok = obj_group_mesh(&reader->group, &reader->lists, &mesh, err);
    obj_group_free(&reader->group);
    mesh.name = memory_format(err, "%s", reader->group_name);
    ok = ok && mesh.name && mesh_import(reader->builder, reader->lines.path, &mesh, &index, err) &&
         (index == NO_MESH || model_add_part(model, reader->group_name, (uint32_t)model->part_count,
                                             index, &identity, err));
    mesh_free(&mesh);
    return ok || lines_context(&reader->lines, err);
}

static bool begin_group(ObjReader *reader, Error *err)
{
    const char *name = lines_rest(&reader->lines);
    name = name[0] ? name : "default";
    if (strcmp(name, reader->group_name) != 0 && !finish_group(reader, err))
        return false;
    reader->group_name = name;
    return true;
}

static void read_smoothing(ObjReader *reader)
{
    const char *word = lines_word(&reader->lines);
    reader->smoothing = strcmp(word, "on") == 0 ? 1 : (uint32_t)strtoul(word, NULL, 10);
}

static bool read_statement(ObjReader *reader, const char *keyword, Error *err)
{
    Lines *lines = &reader->lines;
    if (strcmp(keyword, "v") == 0)
        return read_position(reader, err);
    if (strcmp(keyword, "f") == 0)
        return read_face(reader, err) || lines_context(lines, err);
    if (strcmp(keyword, "vt") == 0)
        return read_vector(reader, 1, &reader->lists.uvs, err);
    if (strcmp(keyword, "vn") == 0)
        return read_vector(reader, 3, &reader->lists.normals, err);
    if (strcmp(keyword, "o") == 0 || strcmp(keyword, "g") == 0)
        return begin_group(reader, err);
    if (strcmp(keyword, "usemtl") == 0)
        return library_find(&reader->library, lines_rest(lines), &reader->material, err) ||
               lines_context(lines, err);
    if (strcmp(keyword, "mtllib") == 0)
        return library_read(&reader->library, lines, err) || lines_context(lines, err);
    if (strcmp(keyword, "s") == 0)
        read_smoothing(reader);
    reader->skipped += strcmp(keyword, "l") == 0 || strcmp(keyword, "p") == 0 ||
                       strcmp(keyword, "curv") == 0 || strcmp(keyword, "surf") == 0;
    return true;
}

bool obj_read(SceneBuilder *builder, const char *path, Model *model, Error *err)
{
    ObjReader reader = {.builder = builder,
                        .model = model,
                        .library = {.builder = builder, .model_path = path},
                        .group_name = "default",
                        .material = OBJ_ABSENT};
    bool ok = lines_open(path, &reader.lines, err);
    for (const char *keyword; ok && (keyword = lines_next(&reader.lines));)
        ok = read_statement(&reader, keyword, err);
    ok = ok && finish_group(&reader, err);
    if (ok)
        library_warn_of_undefined(&reader.library);
    if (ok && reader.skipped > 0)
        observer_warn(builder->options.observer,
                      "%s: %zu point(s), line(s) or free-form shape(s) are left out", path,
                      reader.skipped);
    if (ok && reader.lacks_a_list)
        observer_warn(builder->options.observer,
                      "%s: faces name texture coordinates or normals that no vt or vn line before "
                      "them gives; they go without",
                      path);
    lines_close(&reader.lines);
    library_free(&reader.library);
    obj_group_free(&reader.group);
    free(reader.lists.positions.items);
    free(reader.lists.uvs.items);
    free(reader.lists.normals.items);
    free(reader.lists.colors.items);
    free(reader.corners);
    return ok;
}
