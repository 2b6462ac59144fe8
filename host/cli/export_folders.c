#include "cli/export_folders.h"

#include "base/memory.h"

#include <string.h>

/* The length without the extension. Leading dots, as in ".hidden", do not start one. */
static int stem_length(const char *name)
{
    const char *dot = strrchr(name + strspn(name, "."), '.');
    return (int)(dot ? (size_t)(dot - name) : strlen(name));
}

static bool is_listed(char *const *folders, const char *folder)
{
    while (*folders && strcmp(*folders, folder) != 0)
        folders++;
    return *folders != NULL;
}

static char *unused_folder_for(const Arguments *arguments, size_t index, char *const *taken,
                               Error *err)
{
    const char *name = path_file_name(arguments->operands[index]);
    char *folder = memory_format(err, "%s/%.*s", arguments->export_folder, stem_length(name), name);
    while (folder && is_listed(taken, folder)) {
        char *numbered = memory_format(err, "%s-%zu", folder, index + 1);
        free(folder);
        folder = numbered;
    }
    return folder;
}

bool export_folders_name(const Arguments *arguments, char ***folders, Error *err)
{
    const size_t count = arguments->operand_count;
    bool ok = ALLOCATE(*folders, count + 1, err);
    for (size_t i = 0; ok && i < count; i++) {
        (*folders)[i] = count == 1 ? memory_format(err, "%s", arguments->export_folder)
                                   : unused_folder_for(arguments, i, *folders, err);
        ok = (*folders)[i] != NULL;
    }
    return ok;
}

void export_folders_free(char **folders)
{
    for (size_t i = 0; folders && folders[i]; i++)
        free(folders[i]);
    free(folders);
}
