#include "base/clock.h"
#include "base/temp_file.h"
#include "cli/child.h"
#include "cli/command.h"
#include "cli/commands/render.h"
#include "cli/console.h"
#include "cli/failures.h"
#include "cli/jobs/clashes.h"
#include "cli/output.h"
#include "report/cells.h"

#include <inttypes.h>
#include <stdlib.h>

/* In memory that is shared with the child, which alone uses OpenCL. */
typedef struct {
    Arguments arguments;
    bool is_done;
    FrameTally tally;
    Error failure;
} Attempt;

typedef struct {
    const Arguments *arguments;
    JobFile file;
    Attempt *attempt;
    size_t frames_assigned;
    Failures failures;
} Batch;

/* Why a job failed goes to stderr alone. */
static void print_outcome(const Batch *batch, size_t index, const char *outcome, const char *detail)
{
    if (batch->arguments->quiet)
        return;
    console_clear_progress();
    printf("%-7sjob %zu (", outcome, index + 1);
    write_plain_text(stdout, batch->file.jobs[index].name);
    fputs(detail[0] ? "): " : ")", stdout);
    write_plain_text(stdout, detail);
    putchar('\n');
    fflush(stdout);
}

static void note_failure(Batch *batch, size_t index, Error *failure)
{
    char name[256];
    snprintf(name, sizeof name, "job %zu (%s)", index + 1, batch->file.jobs[index].name);
    error_context(failure, "%s", name);
    failures_add(&batch->failures, name, failure);
}

/* Reports the invalid jobs before any work, while whoever started the batch is still watching. */
static void note_faults(Batch *batch)
{
    for (size_t i = 0; i < batch->file.count; i++)
        if (batch->file.jobs[i].fault) {
            Error fault;
            error_set(&fault, "%s", batch->file.jobs[i].fault);
            note_failure(batch, i, &fault);
        }
}

/* The round-robin continues from job to job, so that one-frame jobs are spread over the shards
 * too. */
static Arguments assign_frames(Batch *batch, const Job *job)
{
    Arguments arguments = job->arguments;
    if (arguments.shard.count)
        arguments.first_shard = (uint32_t)(batch->frames_assigned % arguments.shard.count);
    batch->frames_assigned += arguments.frames.last - arguments.frames.first + 1;
    arguments.quiet = true;
    return arguments;
}

static void render_in_child(void *context, const Observer *observer)
{
    Attempt *attempt = context;
    console_forward_progress(observer);
    attempt->is_done = render_run(&attempt->arguments, &attempt->tally, &attempt->failure);
}

static void clean_after_crash(const Arguments *arguments)
{
    char *path = output_frame_path(arguments->output, frame_share(arguments).first, &(Error){0});
    if (path)
        temp_files_remove_abandoned(path);
    free(path);
}

/* Fails only when the batch is interrupted. */
static bool run_job(Batch *batch, size_t index, const Arguments *arguments, Error *err)
{
    Attempt *attempt = batch->attempt;
    *attempt = (Attempt){.arguments = *arguments};
    char label[48], detail[96];
    snprintf(label, sizeof label, "job %zu of %zu", index + 1, batch->file.count);
    const double start = clock_seconds();
    const ChildJob child = {render_in_child, attempt, label, batch->arguments->timeout,
                            .stops_on_request = true};
    if (!child_run(&child, err)) {
        attempt->is_done = false;
        attempt->failure = *err;
        clean_after_crash(arguments);
    }
    if (!observer_progress(console_observer(), label, 1, err))
        return false;
    if (!attempt->is_done) {
        print_outcome(batch, index, "failed", "");
        note_failure(batch, index, &attempt->failure);
        return true;
    }
    snprintf(detail, sizeof detail, "%" PRIu32 " rendered, %" PRIu32 " kept, %.1f s",
             attempt->tally.rendered, attempt->tally.kept, clock_seconds() - start);
    print_outcome(batch, index, "done", detail);
    return true;
}

static void print_plan(const Batch *batch, size_t index, const Arguments *arguments)
{
    const FrameShare share = frame_share(arguments);
    char plan[4096];
    snprintf(plan, sizeof plan,
             "%" PRIu32 " frame%s of %" PRIu32 "x%" PRIu32 " from frame %" PRIu32 ", to %s",
             share.count, share.count == 1 ? "" : "s", arguments->size.width,
             arguments->size.height, share.first, arguments->output);
    print_outcome(batch, index, "ready", plan);
}

static bool run_jobs(Batch *batch, Error *err)
{
    note_faults(batch);
    console_catch_interrupts();
    for (size_t i = 0; i < batch->file.count; i++) {
        const Job *job = &batch->file.jobs[i];
        if (job->fault) {
            print_outcome(batch, i, "failed", "");
            continue;
        }
        const Arguments arguments = assign_frames(batch, job);
        if (frame_share(&arguments).count == 0)
            continue;
        if (batch->arguments->dry_run)
            print_plan(batch, i, &arguments);
        else if (!run_job(batch, i, &arguments, err))
            return false;
    }
    return failures_check(&batch->failures, batch->file.count, "jobs", err);
}

static bool run(const Arguments *arguments, Error *err)
{
    const char *path = arguments->operands[0];
    Batch batch = {.arguments = arguments, .attempt = shared_memory_create(sizeof(Attempt), err)};
    const bool ok = batch.attempt && job_file_read(path, arguments, &batch.file, err) &&
                    jobs_check_clashes(path, &batch.file, err) && run_jobs(&batch, err);
    job_file_free(&batch.file);
    shared_memory_free(batch.attempt, sizeof(Attempt));
    return ok;
}

const Command BATCH_COMMAND = {
    .name = "batch",
    .usage = "JOBS.json [OPTIONS]",
    .summary = "Render the jobs of a job file",
    .description =
        "Runs each job in a process of its own, so one that fails or crashes does not stop the "
        "rest. A job has a \"scene\" and the options of render as its keys, and a list of values "
        "makes a job of each, as in: {\"jobs\": [{\"scene\": [\"hall.json\", \"yard.glb\"], "
        "\"frames\": \"0-99\", \"output\": \"{scene}/%04d.png\"}]}. --device, --lanes, --quality "
        "and --bake "
        "serve the jobs that name none, and --set changes the scene of every job.",
    .example = "jobs.json --resume --shard 0/4",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        (const Option *const[]){&OPTION_RESUME, &OPTION_SHARD, &OPTION_DRY_RUN, &OPTION_JOB_TIMEOUT,
                                &OPTION_DEVICE, &OPTION_LANES, &OPTION_BAKE, &OPTION_QUALITY,
                                &OPTION_SET, &OPTION_ALLOW_OUTSIDE_FILES, &OPTION_QUIET,
                                &OPTION_HELP, NULL},
    .run = run,
};
