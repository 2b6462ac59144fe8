/* The materials of one OBJ file. A name may be used before an MTL file defines it. */
#pragma once

#include "formats/builder.h"
#include "formats/key_table.h"
#include "formats/obj/lines.h"

typedef struct {
    SceneBuilder *builder;
    const char *model_path;
    KeyTable names, files;
    struct LibraryEntry *entries; /* one per name */
    size_t entry_capacity;
    bool lacks_a_file;
} MaterialLibrary; /* set the first two fields in a zeroed one */

/* Gives the index of the scene's material. */
bool library_find(MaterialLibrary *library, const char *name, uint32_t *material, Error *err);
/* Reads the files of an mtllib statement. A missing one is only a warning. */
bool library_read(MaterialLibrary *library, Lines *statement, Error *err);
void library_warn_of_undefined(const MaterialLibrary *library);
void library_free(MaterialLibrary *library);
