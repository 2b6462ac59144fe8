#include "cli/jobs/clashes.h"

#include "base/memory.h"
#include "base/text.h"
#include "cli/output.h"
#include "formats/gbuffer_manifest.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

typedef enum { USE_JOB_FILE, USE_SCENE, USE_FRAME, USE_GBUFFER, USE_REPORT } Use;

typedef struct {
    Hash place;
    Use use;
    uint32_t job, frame;
} Claim;

typedef struct {
    const char *path;
    const JobFile *file;
    Claim *claims;
    size_t count, capacity;
    char *folder; /* the last one, as spelt */
    Hash folder_place;
} Claims;

static char *path_of(const Claims *claims, const Claim *claim, Error *err)
{
    const Arguments *arguments = &claims->file->jobs[claim->job].arguments;
    switch (claim->use) {
    case USE_JOB_FILE:
        return memory_format(err, "%s", claims->path);
    case USE_SCENE:
        return memory_format(err, "%s", arguments->operands[0]);
    case USE_REPORT:
        return memory_format(err, "%s", arguments->report);
    case USE_FRAME:
        return output_frame_path(arguments->output, claim->frame, err);
    case USE_GBUFFER:
        break;
    }
    char *folder = output_frame_path(arguments->gbuffer_folder, claim->frame, err);
    char *manifest = folder ? memory_format(err, "%s/" GBUFFER_MANIFEST_FILE, folder) : NULL;
    free(folder);
    return manifest;
}

/* Follows links as far as the folder exists, and works out the dots of the rest. */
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

static bool add_claim(Claims *claims, Use use, size_t job, uint32_t frame, Error *err)
{
    Claim claim = {.use = use, .job = (uint32_t)job, .frame = frame};
    char *path = path_of(claims, &claim, err);
    char *folder = path ? path_beside(path, "", err) : NULL;
    const bool ok = folder && RESERVE(claims->claims, claims->capacity, claims->count + 1, err);
    if (ok) {
        if (!claims->folder || strcmp(folder, claims->folder) != 0)
            claims->folder_place = place_of_folder(folder);
        claim.place = claims->folder_place;
        hash_text(&claim.place, path_file_name(path));
        claims->claims[claims->count++] = claim;
    }
    free(claims->folder);
    claims->folder = folder;
    free(path);
    return ok;
}

static bool claim_frames(Claims *claims, Use use, size_t job, Error *err)
{
    const FrameRange frames = claims->file->jobs[job].arguments.frames;
    bool ok = true;
    for (uint32_t frame = frames.first; ok && frame <= frames.last; frame++)
        ok = add_claim(claims, use, job, frame, err);
    return ok;
}

static bool claim_files(Claims *claims, Error *err)
{
    bool ok = add_claim(claims, USE_JOB_FILE, 0, 0, err);
    for (size_t i = 0; ok && i < claims->file->count; i++) {
        const Job *job = &claims->file->jobs[i];
        ok = job->fault ||
             (add_claim(claims, USE_SCENE, i, 0, err) && claim_frames(claims, USE_FRAME, i, err) &&
              (!job->arguments.gbuffer_folder || claim_frames(claims, USE_GBUFFER, i, err)) &&
              (!job->arguments.report || add_claim(claims, USE_REPORT, i, 0, err)));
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

/* Those who read a file come before those who write it. */
static int compare_claims(const void *first, const void *second)
{
    const Claim *a = first, *b = second;
    return 8 * order(a->place.low, b->place.low) + 4 * order(a->place.high, b->place.high) +
           2 * order(a->use, b->use) + order(a->job, b->job);
}

static bool refuse(const Claims *claims, const Claim *first, const Claim *second, Error *err)
{
    const Job *jobs = claims->file->jobs, *job = &jobs[second->job];
    char *path = path_of(claims, second, err);
    if (path && first->use <= USE_SCENE)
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
    Claims claims = {.path = path, .file = file};
    bool ok = check_frame_count(file, err) && claim_files(&claims, err);
    if (ok)
        qsort(claims.claims, claims.count, sizeof *claims.claims, compare_claims);
    for (size_t i = 1; ok && i < claims.count; i++) {
        const Claim *claim = &claims.claims[i];
        if (claim->use > USE_SCENE && hash_equal(claim->place, claim[-1].place))
            ok = refuse(&claims, claim - 1, claim, err);
    }
    free(claims.claims);
    free(claims.folder);
    return ok;
}
