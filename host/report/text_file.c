#include "report/text_file.h"

#include "base/file.h"

#include <stdlib.h>

bool text_file_open(TextFile *file, Error *err)
{
    *file = (TextFile){0};
    file->out = open_memstream(&file->text, &file->size);
    return file->out || error_set(err, "out of memory");
}

bool text_file_save(TextFile *file, const char *path, Error *err)
{
    const bool has_failed = ferror(file->out);
    const bool ok = fclose(file->out) == 0 && !has_failed
                        ? file_write(path, &(Span){file->text, file->size}, 1, err)
                        : error_set(err, "%s: out of memory", path);
    free(file->text);
    *file = (TextFile){0};
    return ok;
}
