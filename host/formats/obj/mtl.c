#include "formats/obj/mtl.h"

#include "base/memory.h"
#include "formats/named_file.h"
#include "formats/obj/mtl_material.h"

#include <string.h>
#include <strings.h>

typedef struct LibraryEntry {
    uint32_t material;
    bool is_defined;
} LibraryEntry;

static LibraryEntry *find_entry(MaterialLibrary *library, const char *name, Error *err)
{
    const size_t known = library->names.count;
    uint32_t index;
    if (!RESERVE(library->entries, library->entry_capacity, known + 1, err) ||
        !key_table_index_name(&library->names, name, &index, err))
        return NULL;
    if (index == known) {
        library->entries[index].material = (uint32_t)library->builder->scene->material_count;
        if (!builder_add_material(library->builder, name, err))
            return NULL;
    }
    return &library->entries[index];
}

bool library_find(MaterialLibrary *library, const char *name, uint32_t *material, Error *err)
{
    const LibraryEntry *entry = find_entry(library, name, err);
    if (entry)
        *material = entry->material;
    return entry != NULL;
}

/* Reads up to the next newmtl, which *keyword then is, or to the end. */
static bool read_definition(MaterialLibrary *library, Lines *lines, const char **keyword,
                            Error *err)
{
    LibraryEntry *entry = find_entry(library, lines_rest(lines), err);
    if (!entry)
        return lines_context(lines, err);
    entry->is_defined = true;
    MtlMaterial stated = mtl_material_default();
    while ((*keyword = lines_next(lines)) && strcasecmp(*keyword, "newmtl") != 0)
        if (!mtl_material_read(&stated, *keyword, lines, err))
            return false;
    return mtl_material_convert(&stated, library->builder, library->model_path, lines->path,
                                &library->builder->scene->materials[entry->material], err);
}

static bool read_file(MaterialLibrary *library, const char *path, Error *err)
{
    Lines lines;
    bool ok = lines_open(path, &lines, err);
    const char *keyword = ok ? lines_next(&lines) : NULL;
    while (keyword && strcasecmp(keyword, "newmtl") != 0)
        keyword = lines_next(&lines);
    while (ok && keyword)
        ok = read_definition(library, &lines, &keyword, err);
    lines_close(&lines);
    return ok;
}

static bool read_named_file(MaterialLibrary *library, const Lines *statement, const char *name,
                            Error *err)
{
    const LoadOptions *options = &library->builder->options;
    const size_t known = library->files.count;
    uint32_t index;
    if (!key_table_index_name(&library->files, name, &index, err))
        return false;
    if (index < known)
        return true;
    char *path = named_file_search(library->model_path, library->model_path, name,
                                   options->allow_outside_files, err);
    const bool is_missing = path && !file_exists(path);
    if (is_missing)
        observer_warn(options->observer, "%s:%zu: %s does not exist; its materials are plain grey",
                      statement->path, statement->line, path);
    library->lacks_a_file |= is_missing;
    const bool ok = is_missing || (path && read_file(library, path, err));
    free(path);
    return ok;
}

/* Spaces may separate names or belong to one, so a name ends where ".mtl " does. */
bool library_read(MaterialLibrary *library, Lines *statement, Error *err)
{
    bool ok = true;
    for (char *name = unquoted(lines_rest(statement)); ok && *name;) {
        char *extension = strcasestr(name, ".mtl "), *next = name + strlen(name);
        if (extension) {
            next = extension + 4 + strspn(extension + 4, " ");
            extension[4] = '\0';
        }
        ok = read_named_file(library, statement, name, err);
        name = next;
    }
    return ok;
}

void library_warn_of_undefined(const MaterialLibrary *library)
{
    const SceneBuilder *builder = library->builder;
    for (size_t i = 0; !library->lacks_a_file && i < library->names.count; i++)
        if (!library->entries[i].is_defined)
            observer_warn(builder->options.observer,
                          "%s: no MTL file defines the material \"%s\"; it is plain grey",
                          library->model_path,
                          builder->scene->materials[library->entries[i].material].name);
}

void library_free(MaterialLibrary *library)
{
    key_table_free(&library->names);
    key_table_free(&library->files);
    free(library->entries);
    *library = (MaterialLibrary){0};
}
