/* The input is a job file, in a scratch folder that holds two scenes for it to name. No job runs.
 */
#include "cli/commands/render.h"
#include "cli/jobs/clashes.h"
#include "support/check.h"
#include "support/scratch.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Returns the number of frames. */
static size_t require_sound_jobs(const char *path, const JobFile *file)
{
    size_t frames = 0;
    for (const Job *job = file->jobs; job < file->jobs + file->count; job++) {
        Error err;
        require(job->name);
        if (job->fault) {
            assert_contains(job->fault, path);
            continue;
        }
        require_ok(render_check_usage(&job->arguments, &err), err);
        require(file_exists(job->arguments.operands[0]) && job->arguments.fps > 0);
        frames += frame_share(&job->arguments).count;
    }
    return frames;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *path;
    if (!path) {
        path = scratch_path("jobs.json");
        scratch_write("scene.json", "");
        scratch_write("model.gltf", "");
    }
    Error err;
    JobFile file;
    const Arguments base = arguments_default();
    require_ok(file_write(path, &(Span){data, size}, 1, &err), err);
    if (!job_file_read(path, &base, &file, &err) ||
        (require_sound_jobs(path, &file) < 1000 && !jobs_check_clashes(path, &file, &err)))
        assert_contains(err.message, path);
    job_file_free(&file);
    return 0;
}
