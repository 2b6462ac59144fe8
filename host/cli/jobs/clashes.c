#include "cli/jobs/clashes.h"

#include "base/memory.h"
#include "base/text.h"
#include "cli/output.h"
#include "formats/gbuffer_manifest.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

typedef enum { FOR_JOB_FILE, FOR_SCENE, FOR_FRAME, FOR_GBUFFER, FOR_REPORT } Purpose;

typedef struct {
    Hash place;
    Purpose purpose;
    uint32_t job, frame;
} FileUse;

typedef struct {
    const char *path;
    const JobFile *file;
    FileUse *items;
    size_t count, capacity;
    char *folder; /* the last one seen, as typed */
    Hash folder_place;
} FileUses;

static char *path_of(const FileUses *uses, const FileUse *use, Error *err)
{
    const Arguments *arguments = &uses->file->jobs[use->job].arguments;
    switch (use->purpose) {
    case FOR_JOB_FILE:
        return memory_format(err, "%s", uses->path);
    case FOR_SCENE:
        return memory_format(err, "%s", arguments->operands[0]);
    case FOR_REPORT:
        return memory_format(err, "%s", arguments->report);
    case FOR_FRAME:
        return output_frame_path(arguments->output, use->frame, err);
    case FOR_GBUFFER:
        break;
    }
    char *folder = output_frame_path(arguments->gbuffer_folder, use->frame, err);
    char *manifest = folder ? memory_format(err, "%s/" GBUFFER_MANIFEST_FILE, folder) : NULL;
    free(folder);
    return manifest;
}

/* Resolves symbolic links as far as the folder exists, and "." and ".." in the rest. */
static Hash place_of_folder(const char *folder)
{
    char place[PATH_MAX] = "", real[PATH_MAX];
    if (folder[0] != '/' && realpath(".", real) && real[1])
        memcpy(place, real, sizeof place);
    for (size_t length; *folder; folder += length + (folder[length] == '/')) {
        length = strcspn(folder, "/");
        char *last_slash = strrchr(place, '/');
        if (length == 2 && strncmp(folder, "..", 2) == 0 && last_slash)
            *last_slash = '\0';
        else if (length > 1 || (length == 1 && folder[0] != '.'))
            text_append(place, sizeof place, "/%.*s", (int)length, folder);
        if (realpath(place, real))
            snprintf(place, sizeof place, "%s", real[1] ? real : "");
    }
    Hash hash = {0};
    hash_text(&hash, place);
    return hash;
}

static bool add_use(FileUses *uses, Purpose purpose, size_t job, uint32_t frame, Error *err)
{
    FileUse use = {.purpose = purpose, .job = (uint32_t)job, .frame = frame};
    char *path = path_of(uses, &use, err);
    char *folder = path ? path_beside(path, "", err) : NULL;
    const bool ok = folder && RESERVE(uses->items, uses->capacity, uses->count + 1, err);
    if (ok) {
        if (!uses->folder || strcmp(folder, uses->folder) != 0)
            uses->folder_place = place_of_folder(folder);
        use.place = uses->folder_place;
        hash_text(&use.place, path_file_name(path));
        uses->items[uses->count++] = use;
    }
    free(uses->folder);
    uses->folder = folder;
    free(path);
    return ok;
}

static bool add_frames(FileUses *uses, Purpose purpose, size_t job, Error *err)
{
    const FrameRange frames = uses->file->jobs[job].arguments.frames;
    bool ok = true;
    for (uint32_t frame = frames.first; ok && frame <= frames.last; frame++)
        ok = add_use(uses, purpose, job, frame, err);
    return ok;
}

static bool list_uses(FileUses *uses, Error *err)
{
    bool ok = add_use(uses, FOR_JOB_FILE, 0, 0, err);
    for (size_t i = 0; ok && i < uses->file->count; i++) {
        const Job *job = &uses->file->jobs[i];
        ok = job->fault ||
             (add_use(uses, FOR_SCENE, i, 0, err) && add_frames(uses, FOR_FRAME, i, err) &&
              (!job->arguments.gbuffer_folder || add_frames(uses, FOR_GBUFFER, i, err)) &&
              (!job->arguments.report || add_use(uses, FOR_REPORT, i, 0, err)));
    }
    return ok;
}

static bool check_frame_count(const JobFile *file, Error *err)
{
    size_t total = 0;
    for (const Job *job = file->jobs; job < file->jobs + file->count; job++) {
        total += job->fault ? 0 : job->arguments.frames.last - job->arguments.frames.first + 1;
        if (total > MAX_JOB_FILE_FRAMES)
            return json_error(job->entry, err, "the jobs have too many frames; the limit is %d",
                              MAX_JOB_FILE_FRAMES);
    }
    return true;
}

static int order(uint64_t a, uint64_t b) { return (a > b) - (a < b); }

/* Reads of a file sort before writes. */
static int compare_uses(const void *first, const void *second)
{
    const FileUse *a = first, *b = second;
    return 8 * order(a->place.low, b->place.low) + 4 * order(a->place.high, b->place.high) +
           2 * order(a->purpose, b->purpose) + order(a->job, b->job);
}

static bool refuse(const FileUses *uses, const FileUse *first, const FileUse *second, Error *err)
{
    const Job *jobs = uses->file->jobs, *job = &jobs[second->job];
    char *path = path_of(uses, second, err);
    if (path && first->purpose <= FOR_SCENE)
        json_error(job->entry, err, "job %u (%s) would replace the input %s", second->job + 1,
                   job->name, path);
    else if (path)
        json_error(job->entry, err,
                   "job %u (%s) and job %u (%s) would both write %s; tell them apart with a "
                   "placeholder, such as {scene} or {mode}",
                   first->job + 1, jobs[first->job].name, second->job + 1, job->name, path);
    free(path);
    return false;
}

bool jobs_check_clashes(const char *path, const JobFile *file, Error *err)
{
    FileUses uses = {.path = path, .file = file};
    bool ok = check_frame_count(file, err) && list_uses(&uses, err);
    if (ok)
        qsort(uses.items, uses.count, sizeof *uses.items, compare_uses);
    for (size_t i = 1; ok && i < uses.count; i++) {
        const FileUse *use = &uses.items[i];
        if (use->purpose > FOR_SCENE && hash_equal(use->place, use[-1].place))
            ok = refuse(&uses, use - 1, use, err);
    }
    free(uses.items);
    free(uses.folder);
    return ok;
}
