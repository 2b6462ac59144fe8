#include "device/source.h"

#include "base/memory.h"

#include <stdio.h>
#include <string.h>

static const char INCLUDE[] = "#include \"", ONCE[] = "#pragma once";

static const EmbeddedFile *find_file(const char *path, size_t length, Error *err)
{
    for (const EmbeddedFile *file = EMBEDDED_FILES; file->path; file++)
        if (strlen(file->path) == length && memcmp(file->path, path, length) == 0)
            return file;
    error_set_kind(err, ERROR_DEVICE, "there is no kernel source \"%.*s\"", (int)length, path);
    return NULL;
}

/* The #line marks make a build log name the real file and line. */
static bool expand(FILE *out, const char *path, const char *text, bool *included, Error *err)
{
    fprintf(out, "#line 1 \"%s\"\n", path);
    for (int line = 1; *text; line++) {
        const size_t length = strcspn(text, "\n");
        if (strncmp(text, INCLUDE, strlen(INCLUDE)) == 0) {
            const char *name = text + strlen(INCLUDE);
            const EmbeddedFile *file = find_file(name, strcspn(name, "\"\n"), err);
            if (!file)
                return error_context(err, "%s:%d", path, line);
            if (!included[file - EMBEDDED_FILES]) {
                included[file - EMBEDDED_FILES] = true;
                if (!expand(out, file->path, file->text, included, err))
                    return false;
            }
            fprintf(out, "#line %d \"%s\"", line + 1, path);
        } else if (strncmp(text, ONCE, strlen(ONCE)) != 0) {
            fwrite(text, 1, length, out);
        }
        fputc('\n', out);
        text += length + (text[length] == '\n');
    }
    return true;
}

char *source_expand(const char *path, const char *text, Error *err)
{
    if (!text) {
        const EmbeddedFile *file = find_file(path, strlen(path), err);
        if (!file)
            return NULL;
        text = file->text;
    }
    size_t file_count = 0, size = 0;
    while (EMBEDDED_FILES[file_count].path)
        file_count++;
    bool *included;
    if (!ALLOCATE(included, file_count, err))
        return NULL;
    char *source = NULL;
    FILE *out = open_memstream(&source, &size);
    bool ok = out && expand(out, path, text, included, err);
    if (!out || fclose(out) != 0)
        ok = error_set(err, "out of memory for the source of %s", path);
    free(included);
    if (!ok)
        free(source);
    return ok ? source : NULL;
}
