#include "device/source.h"

#include "base/hash.h"
#include "base/memory.h"

#include <inttypes.h>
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

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static bool expand(FILE *out, const char *path, const char *text, bool *included, int conditions,
                   Error *err);

/* A file inside an #if may be skipped by the compiler, so it is written out again when next named,
 * and a guard keeps it from counting twice. */
static bool include(FILE *out, const EmbeddedFile *file, bool *included, int conditions, Error *err)
{
    if (included[file - EMBEDDED_FILES])
        return true;
    Hash guard = {0};
    hash_text(&guard, file->path);
    fprintf(out, "#ifndef FILE_%" PRIx64 "\n#define FILE_%" PRIx64 "\n", guard.low, guard.low);
    included[file - EMBEDDED_FILES] = true;
    const bool ok = expand(out, file->path, file->text, included, conditions, err);
    included[file - EMBEDDED_FILES] = conditions == 0;
    fputs("#endif\n", out);
    return ok;
}

/* The #line marks make a build log name the real file and line. */
static bool expand(FILE *out, const char *path, const char *text, bool *included, int conditions,
                   Error *err)
{
    fprintf(out, "#line 1 \"%s\"\n", path);
    for (int line = 1; *text; line++) {
        const size_t length = strcspn(text, "\n");
        conditions += starts_with(text, "#if") - starts_with(text, "#endif");
        if (starts_with(text, INCLUDE)) {
            const char *name = text + strlen(INCLUDE);
            const EmbeddedFile *file = find_file(name, strcspn(name, "\"\n"), err);
            if (!file || !include(out, file, included, conditions, err))
                return error_context(err, "%s:%d", path, line);
            fprintf(out, "#line %d \"%s\"", line + 1, path);
        } else if (!starts_with(text, ONCE)) {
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
    bool ok = out && expand(out, path, text, included, 0, err);
    if (!out || fclose(out) != 0)
        ok = error_set(err, "out of memory for the source of %s", path);
    free(included);
    if (!ok)
        free(source);
    return ok ? source : NULL;
}
