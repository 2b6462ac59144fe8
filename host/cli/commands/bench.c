#include "base/memory.h"
#include "bench/output.h"
#include "bench/scene.h"
#include "bench/suite.h"
#include "cli/child.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/output.h"
#include "cli/steps.h"
#include "report/text_file.h"

#include <errno.h>
#include <string.h>

enum { MAX_DEVICES = 64, DEFAULT_TIMEOUT_SECONDS = 300 };

/* In memory that is shared with the children, which alone use OpenCL. */
typedef struct {
    const Arguments *arguments;
    BenchReport report;
    Error listing_error;
    size_t current;
    BenchResults results[MAX_DEVICES];
} BenchJob;

static void print_benchmarks(void)
{
    puts("\nBenchmarks:");
    for (size_t i = 0; i < BENCH_CASE_COUNT; i++)
        printf("  %s\n", BENCH_CASES[i].name);
}

static bool check_usage(const BenchJob *job, Error *err)
{
    const Arguments *arguments = job->arguments;
    size_t selected = 0;
    for (size_t i = 0; i < BENCH_CASE_COUNT; i++)
        selected += bench_selects(&job->report.settings, i);
    if (selected == 0)
        return usage_error(err, "--filter: no benchmark has \"%s\" in its name", arguments->filter);
    return output_check_pair(arguments->report, arguments->csv, arguments, err);
}

static void find_devices(void *context, const Observer *observer)
{
    (void)observer;
    BenchJob *job = context;
    const char *selector = job->arguments->device;
    DeviceInfo *devices;
    size_t count;
    if (!device_list(&devices, &count, &job->listing_error))
        return;
    const bool wants_all = selector && strcasecmp(selector, "all") == 0;
    const DeviceInfo *chosen = device_choose(devices, count, selector);
    for (size_t i = 0; i < count && job->report.device_count < MAX_DEVICES; i++)
        if (wants_all || &devices[i] == chosen)
            job->results[job->report.device_count++].device = devices[i];
    if (job->report.device_count == 0)
        error_set_kind(&job->listing_error, ERROR_DEVICE,
                       "no usable OpenCL device matches \"%s\"; `mixlight devices` lists them",
                       selector ? selector : "");
    free(devices);
}

static void measure_device(void *context, const Observer *observer)
{
    BenchJob *job = context;
    BenchResults *results = &job->results[job->current];
    char index[16];
    snprintf(index, sizeof index, "%d", results->device.index);
    bench_run(&(DeviceOptions){.selector = index, .lanes = job->arguments->lanes},
              &job->report.settings, observer, results);
}

static bool in_child(BenchJob *job, void (*work)(void *, const Observer *), const char *label,
                     Error *err)
{
    const uint32_t timeout = job->arguments->timeout;
    return child_run(
        &(ChildJob){work, job, label, timeout ? timeout : DEFAULT_TIMEOUT_SECONDS, false}, err);
}

static bool list_devices(BenchJob *job, Error *err)
{
    if (!in_child(job, find_devices, "listing devices", err))
        return err->kind == ERROR_DEVICE && error_context(err, "listing the OpenCL devices");
    *err = job->listing_error;
    return job->report.device_count > 0;
}

static char *create_bake_folder(Error *err)
{
    const char *temporary = getenv("TMPDIR");
    char *folder = memory_format(err, "%s/mixlight-bench-XXXXXX",
                                 temporary && *temporary ? temporary : "/tmp");
    if (!folder || mkdtemp(folder))
        return folder;
    error_set(err, "%s: cannot make a folder for bakes: %s", folder, strerror(errno));
    free(folder);
    return NULL;
}

/* Each device bakes for itself, into a temporary folder that is removed even if the child
 * crashes. */
static bool run_device(BenchJob *job, size_t index, Error *err)
{
    char *folder = create_bake_folder(err);
    if (!folder)
        return false;
    char label[32];
    snprintf(label, sizeof label, "device %d", job->results[index].device.index);
    job->current = index;
    job->report.settings.bake_folder = folder;
    const bool has_returned = in_child(job, measure_device, label, err);
    for (size_t i = 0; !has_returned && i < BENCH_CASE_COUNT; i++)
        bench_row_fail(&job->results[index].rows[i], ROW_FAILED, err->message);
    tree_remove(folder);
    job->report.settings.bake_folder = NULL;
    free(folder);
    return has_returned || err->kind != ERROR_CANCELLED;
}

static bool write_json(const BenchJob *job, const char *scene_hash, Error *err)
{
    const Arguments *arguments = job->arguments;
    JsonWriter writer = {0};
    bench_write_json(&writer, &job->report, scene_hash);
    char *json = json_writer_finish(&writer, err);
    if (json && arguments->json)
        fputs(json, stdout);
    const bool ok = json && (!arguments->report ||
                             file_write(arguments->report, &(Span){json, strlen(json)}, 1, err));
    free(json);
    return ok;
}

static bool write_csv(const BenchJob *job, const char *scene_hash, Error *err)
{
    TextFile csv;
    if (!text_file_open(&csv, err))
        return false;
    bench_write_csv(csv.out, &job->report, scene_hash);
    return text_file_save(&csv, job->arguments->csv, err);
}

static bool write_results(const BenchJob *job, Error *err)
{
    const Arguments *arguments = job->arguments;
    if (!arguments->json && !arguments->quiet)
        bench_write_table(stdout, &job->report);
    Scene scene;
    if (!bench_scene_create(arguments->size.height, &scene, err))
        return false;
    char hash[HASH_TEXT_SIZE];
    hash_format(bench_scene_hash(&scene), hash);
    scene_free(&scene);
    return write_json(job, hash, err) && (!arguments->csv || write_csv(job, hash, err));
}

static bool check_rows(const BenchJob *job, Error *err)
{
    size_t failures = 0;
    ErrorKind kind = ERROR_INPUT;
    for (size_t d = 0; d < job->report.device_count; d++)
        for (size_t i = 0; i < BENCH_CASE_COUNT; i++) {
            const BenchRow *row = &job->results[d].rows[i];
            if (!bench_selects(&job->report.settings, i) || row->state == ROW_DONE)
                continue;
            if (failures++ == 0)
                error_set(err, "%s on device %d: %s", BENCH_CASES[i].name,
                          job->results[d].device.index, row->reason);
            kind = row->state == ROW_WRONG ? kind : ERROR_DEVICE;
        }
    err->kind = kind;
    return failures == 0 ||
           (failures > 1 && error_context(err, "%zu benchmarks failed, first", failures));
}

static bool run(const Arguments *arguments, Error *err)
{
    BenchJob *job = shared_memory_create(sizeof *job, err);
    if (!job)
        return false;
    job->arguments = arguments;
    job->report = (BenchReport){
        .settings = {.width = arguments->size.width,
                     .height = arguments->size.height,
                     .repetitions =
                         arguments->repetitions ? arguments->repetitions : MIN_REPETITIONS,
                     .filter = arguments->filter},
        .devices = job->results,
    };
    console_catch_interrupts();
    bool ok = check_usage(job, err) && list_devices(job, err);
    for (size_t i = 0; ok && i < job->report.device_count; i++)
        ok = run_device(job, i, err);
    ok = ok && write_results(job, err) && check_rows(job, err);
    shared_memory_free(job, sizeof *job);
    return ok;
}

const Command BENCH_COMMAND = {
    .name = "bench",
    .usage = "[OPTIONS]",
    .summary = "Time the built-in benchmarks on one device or all",
    .description = "Times lighting functions, stages, whole frames and a bake of a built-in scene. "
                   "A time counts only if its result is right. With --device all, every device "
                   "runs in turn, and one that fails does not stop the others. A small --size "
                   "shrinks all of the work, for slow devices.",
    .example = "--device all --report devices.json",
    .options =
        (const Option *const[]){&OPTION_DEVICE, &OPTION_LANES, &OPTION_SIZE, &OPTION_REPETITIONS,
                                &OPTION_FILTER, &OPTION_TIMEOUT, &OPTION_REPORT, &OPTION_CSV,
                                &OPTION_JSON, &OPTION_QUIET, &OPTION_HELP, NULL},
    .print_more_help = print_benchmarks,
    .run = run,
};
