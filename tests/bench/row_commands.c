/* What whole commands cost: a cold bake of Sponza, and a warm start. */
#include "base/clock.h"
#include "bench/command.h"
#include "bench/measure.h"
#include "report/read.h"

enum { STARTUP_ROUNDS = 15 };

/* NAN for what the report lacks. */
static double number_in(const Json *object, const char *key)
{
    const Json *value = json_get(object, key);
    return value && value->type == JSON_NUMBER ? value->number : NAN;
}

static double reported_seconds(const ReportFile *report, const char *name)
{
    const SeriesRow *row = series_find(report->series, name);
    return row ? 1e-3 * row->ms.value : NAN;
}

bool row_sponza(Bench *bench, Error *err)
{
    const Path model = bench_path(bench->folder, "sponza/Sponza.gltf"),
               bakes = bench_path(bench->folder, "cold-bake"),
               picture = bench_path(bench->folder, "sponza.png"),
               file = bench_path(bench->folder, "sponza-report.json");
    tree_remove(bakes.text);
    ReportFile report;
    const double start = clock_seconds();
    if (!RUN_COMMAND(bench, err, bench->program, "render", model.text, "--size", "1920x1080",
                     "--bake", bakes.text, "-o", picture.text, "--report", file.text) ||
        !report_read(file.text, &report, err))
        return false;
    const double whole = clock_seconds() - start;
    const Json *context = report.series->context;
    const double unwrap = reported_seconds(&report, "unwrap"),
                 bake = reported_seconds(&report, "bake"),
                 density = number_in(context, "texels_per_unit"),
                 builds = 1e-3 * number_in(context, "kernel_build_ms"),
                 megabytes = 1e-6 * number_in(context, "peak_memory_bytes");
    report_file_free(&report);
    if (!(unwrap > 0.0 && bake > 0.0 && megabytes > 0.0))
        return error_set(err, "%s does not report a fresh bake", file.text);
    figures_add(&bench->scaling, "sponza_bake", NAN, unwrap + bake, "s",
                "%.1f texels per metre; %.1f s of it unwrapping", density, unwrap);
    figures_add(&bench->scaling, "sponza_command", NAN, whole, "s", "%.1f s of it building kernels",
                builds);
    figures_add(&bench->scaling, "sponza_memory", NAN, megabytes, "MB", "peak resident");
    return true;
}

static bool create_bare_context(void *context, int round, Error *err)
{
    (void)round;
    const Bench *bench = context;
    return RUN_COMMAND(bench, err, bench_path(bench->folder, "bare_context").text,
                       device_info(bench->device)->platform);
}

static bool render_box(void *context, int round, Error *err)
{
    (void)round;
    const Bench *bench = context;
    return RUN_COMMAND(bench, err, bench->program, "render",
                       bench_path(bench->sources, "box.json").text, "--size", "64x64", "--bake",
                       bench_path(bench->folder, "bakes").text, "-o",
                       bench_path(bench->folder, "box.png").text);
}

bool row_startup(Bench *bench, Error *err)
{
    Side sides[] = {{create_bare_context, bench, 0}, {render_box, bench, 0}};
    if (!take_turns(sides, 2, STARTUP_ROUNDS, err))
        return false;
    figures_add(&bench->scaling, "startup", sides[0].median_ms, sides[1].median_ms, "ms",
                "a bare context, then a whole 64x64 render from warm caches");
    return true;
}
