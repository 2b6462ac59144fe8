#include "bake/probes.h"
#include "base/memory.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/export_folders.h"
#include "cli/failures.h"
#include "cli/output.h"
#include "cli/steps.h"
#include "export/export.h"
#include "report/report.h"

#include <inttypes.h>

typedef struct {
    const Arguments *arguments;
    Device *device; /* opened after a scene has loaded, so that a bad file is reported first */
    char **export_folders; /* NULL without --export */
    JsonWriter report;
    Timings timings;
    Failures failures;
} BakeBatch;

static void print_times(const BakeOutcome *outcome)
{
    if (outcome->reused)
        puts("  current already; --force bakes it again");
    else if (outcome->merged_parts)
        printf("  unwrapped in %.1f s, merged %" PRIu32 " part%s in %.1f s\n",
               outcome->unwrap_seconds, outcome->merged_parts,
               outcome->merged_parts == 1 ? "" : "s", outcome->bake_seconds);
    else
        printf("  unwrapped in %.1f s, baked in %.1f s\n", outcome->unwrap_seconds,
               outcome->bake_seconds);
}

static void print_figures(const BakedScene *baked)
{
    const Unwrap *unwrap = &baked->bake.unwrap;
    const UnwrapStats *stats = &unwrap->stats;
    if (unwrap->atlas_count > 0) {
        printf("  lightmaps");
        for (size_t i = 0; i < unwrap->atlas_count; i++)
            printf(" %" PRIu32 "x%" PRIu32, unwrap->atlases[i].width, unwrap->atlases[i].height);
        printf(" at %.4g texels per unit\n", stats->texels_per_unit);
        printf("  charts %" PRIu32 ", occupancy %.1f%%, coverage %.1f%%, stretch %.3f\n",
               stats->chart_count, stats->occupancy * 100, stats->coverage * 100, stats->stretch);
    }
    const ProbeSet *probes = &baked->bake.probes;
    const size_t buried = probes_buried_count(probes);
    printf("  probes %zu, of which %zu buried\n", probes->count, buried);
    const Transport *transport = &baked->bake.transport;
    const AtlasSize coarse = transport_atlas(transport);
    if (baked->scene.lighting.realtime_gi)
        printf("  realtime lightmap %" PRIu32 "x%" PRIu32
               " at %.4g texels per unit, charts %" PRIu32 ", surfels %u, links %zu\n",
               coarse.width, coarse.height, transport->unwrap.stats.texels_per_unit,
               transport->unwrap.stats.chart_count, transport->receivers[RECEIVER_SURFELS].count,
               transport->link_count);
}

/* With several scenes, rows are told apart as Google Benchmark does: "bake/scene.json". */
static bool add_time(BakeBatch *batch, const char *step, const char *path, double seconds,
                     Error *err)
{
    const bool several = batch->arguments->operand_count > 1;
    char *name = memory_format(err, "%s%s%s", step, several ? "/" : "", several ? path : "");
    const bool ok = name && timings_add(&batch->timings, name, seconds, err);
    free(name);
    return ok;
}

static bool bake_and_export(BakeBatch *batch, size_t index, BakedScene *baked, Error *err)
{
    if (!batch->export_folders)
        return step_bake(batch->arguments, batch->device, baked, err);
    const char *folder = batch->export_folders[index];
    char *scene_file = memory_format(err, "%s/" EXPORT_SCENE_FILE, folder);
    const bool ok = scene_file && export_check_folder(folder, err) &&
                    output_check_replaceable(scene_file, batch->arguments, err) &&
                    step_bake(batch->arguments, batch->device, baked, err) &&
                    export_bake(folder, &baked->scene, &baked->bake, console_observer(), err);
    if (ok)
        json_write_text(&batch->report, "export", folder);
    free(scene_file);
    return ok;
}

static bool bake_part(BakeBatch *batch, BakedScene *baked, Error *err)
{
    const Arguments *arguments = batch->arguments;
    const BakeOptions options = step_bake_options(arguments);
    if (!bake_shard(batch->device, &baked->scene, &options, arguments->shard.index,
                    arguments->shard.count, &baked->outcome, err))
        return false;
    json_write_text(&batch->report, "bake_file", baked->outcome.path);
    json_write_bool(&batch->report, "bake_reused", baked->outcome.reused);
    return true;
}

static bool bake_loaded(BakeBatch *batch, size_t index, BakedScene *baked, Error *err)
{
    const char *path = batch->arguments->operands[index];
    const bool is_whole = batch->arguments->shard.count == 0;
    console_catch_interrupts();
    if (!observer_progress(console_observer(), "preparing", 0, err) ||
        !(is_whole ? bake_and_export(batch, index, baked, err) : bake_part(batch, baked, err)))
        return error_context(err, "%s", path);
    console_clear_progress();
    printf("%s\n", baked->outcome.path);
    if (!batch->arguments->quiet)
        print_times(&baked->outcome);
    if (!batch->arguments->quiet && is_whole)
        print_figures(baked);
    fflush(stdout);
    if (is_whole)
        report_bake(&batch->report, &baked->scene, &baked->bake, &baked->outcome);
    return add_time(batch, "load", path, baked->load_seconds, err) &&
           add_time(batch, "unwrap", path, baked->outcome.unwrap_seconds, err) &&
           add_time(batch, "bake", path, baked->outcome.bake_seconds, err);
}

/* Fails only where the remaining scenes cannot be baked either. */
static bool bake_scene(BakeBatch *batch, size_t index, Error *err)
{
    const Arguments *arguments = batch->arguments;
    const char *path = arguments->operands[index];
    const bool several = arguments->operand_count > 1;
    if (several)
        console_note("[%zu/%zu] %s", index + 1, arguments->operand_count, path);
    json_begin_object(&batch->report, NULL);
    json_write_text(&batch->report, "scene", path);
    BakedScene baked = {0};
    const bool loaded = step_load(arguments, path, &baked, err);
    const bool no_device =
        loaded && !batch->device && !step_open_device(arguments, &batch->device, err);
    const bool ok = loaded && !no_device && bake_loaded(batch, index, &baked, err);
    baked_scene_free(&baked);
    if (!ok && (!several || no_device || err->kind == ERROR_CANCELLED))
        return false;
    if (!ok) {
        json_write_text(&batch->report, "error", err->message);
        failures_add(&batch->failures, path, err);
    }
    json_end_object(&batch->report);
    return true;
}

static bool bake_scenes(BakeBatch *batch, Error *err)
{
    const Arguments *arguments = batch->arguments;
    report_begin(&batch->report, BAKE_COMMAND.name);
    step_report_overrides(arguments, &batch->report);
    json_begin_array(&batch->report, "scenes");
    for (size_t i = 0; i < arguments->operand_count; i++)
        if (!bake_scene(batch, i, err))
            return false;
    json_end_array(&batch->report);
    if (arguments->report && batch->failures.count < arguments->operand_count) {
        report_device(&batch->report, batch->device);
        if (!report_save(&batch->report, &batch->timings, arguments->report, err))
            return false;
    }
    return failures_check(&batch->failures, arguments->operand_count, "scenes", err);
}

static bool run(const Arguments *arguments, Error *err)
{
    if (arguments->shard.count && (arguments->merge || arguments->export_folder))
        return usage_error(err, "--shard makes only a part; use --%s once all the shards are done",
                           arguments->merge ? "merge" : "merge --export");
    BakeBatch batch = {.arguments = arguments};
    const bool ok =
        (!arguments->report || output_check_writable(arguments->report, arguments, err)) &&
        (!arguments->export_folder || export_folders_name(arguments, &batch.export_folders, err)) &&
        bake_scenes(&batch, err);
    export_folders_free(batch.export_folders);
    json_writer_discard(&batch.report);
    timings_free(&batch.timings);
    device_close(batch.device);
    return ok;
}

const Command BAKE_COMMAND = {
    .name = "bake",
    .usage = "SCENE... [OPTIONS]",
    .summary = "Bake lightmaps, shadowmasks and probes",
    .description =
        "Bakes each scene that has no current bake, and prints where its bake is stored "
        "and how well its lightmaps are packed. A broken scene does not stop the others. "
        "To bake on several machines, run --shard I/N for each I with one --bake folder, and then "
        "--merge.",
    .example = "hall.json yard.glb --mode subtractive --bake bakes",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .options = (const Option *const[]){&OPTION_MODE, &OPTION_PROFILE, &OPTION_QUALITY, &OPTION_SET,
                                       &OPTION_CAMERA, &OPTION_FORCE, &OPTION_DEVICE, &OPTION_LANES,
                                       &OPTION_BAKE, &OPTION_SHARD, &OPTION_MERGE, &OPTION_EXPORT,
                                       &OPTION_REPORT, &OPTION_ALLOW_OUTSIDE_FILES, &OPTION_QUIET,
                                       &OPTION_HELP, NULL},
    .run = run,
};
