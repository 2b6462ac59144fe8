#include "cli/sequence/gbuffer_out.h"

#include "base/memory.h"
#include "batch/seal.h"
#include "cli/console.h"
#include "cli/output.h"
#include "render/gbuffer/save.h"

#include <dirent.h>

bool gbuffer_out_check_usage(const Arguments *arguments, Error *err)
{
    const char *pattern = arguments->gbuffer_folder;
    if (!pattern)
        return true;
    if (arguments->path == PATH_FORWARD)
        return usage_error(err, "--gbuffer-out needs the deferred path; leave out --path forward");
    return output_check_numbered(pattern, arguments->frames, "G-buffer", "gbuffer_%04d", err);
}

static bool check_no_clash(const char *path, const char *folder, Error *err)
{
    if (!path || !gbuffer_is_own_file(path_file_name(path)))
        return true;
    char *parent = path_beside(path, ".", err);
    if (!parent)
        return false;
    const bool is_inside = paths_are_one_file(parent, folder);
    free(parent);
    return !is_inside || usage_error(err, "%s: the G-buffer has a file of that name", path);
}

bool gbuffer_out_check_folder(const Arguments *arguments, const Scene *scene, uint32_t frame,
                              Error *err)
{
    if (!arguments->gbuffer_folder)
        return true;
    char *folder = output_frame_path(arguments->gbuffer_folder, frame, err);
    char *picture = folder ? output_frame_path(arguments->output, frame, err) : NULL;
    const bool ok = picture && gbuffer_check_folder(folder, scene, err) &&
                    check_no_clash(picture, folder, err) &&
                    check_no_clash(arguments->report, folder, err);
    free(folder);
    free(picture);
    return ok;
}

bool gbuffer_out_save(const Arguments *arguments, const Renderer *renderer, uint32_t frame,
                      Error *err)
{
    if (frame == arguments->frames.first && gbuffer_omits_materials(renderer))
        observer_warn(console_observer(),
                      "blended materials are not in a G-buffer, so `shade` will leave them out");
    char *folder = output_frame_path(arguments->gbuffer_folder, frame, err);
    const bool ok = folder && gbuffer_save(renderer, folder, err);
    free(folder);
    return ok;
}

static int is_gbuffer_file(const struct dirent *entry)
{
    return gbuffer_is_own_file(entry->d_name);
}

void gbuffer_out_hash(const Arguments *arguments, uint32_t frame, Hash *hash)
{
    if (!arguments->gbuffer_folder)
        return;
    Error unused;
    struct dirent **entries = NULL;
    char *folder = output_frame_path(arguments->gbuffer_folder, frame, &unused);
    const int count = folder ? scandir(folder, &entries, is_gbuffer_file, versionsort) : 0;
    for (int i = 0; i < count; i++) {
        char *path = memory_format(&unused, "%s/%s", folder, entries[i]->d_name);
        if (path && hash_file(hash, path))
            hash_text(hash, entries[i]->d_name);
        free(path);
        free(entries[i]);
    }
    free(entries);
    free(folder);
}
