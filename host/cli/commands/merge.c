#include "report/merge.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/output.h"

static bool run(const Arguments *arguments, Error *err)
{
    const size_t count = arguments->operand_count;
    if (!arguments->output)
        return usage_error(err, "name the merged report with -o, as in: -o timing.json");
    ReportFile *reports;
    const bool ok = reports_read(arguments->operands, count, &reports, err) &&
                    output_check_writable(arguments->output, arguments, err) &&
                    reports_merge(reports, count, arguments->output, console_observer(), err);
    reports_free(reports, count);
    return ok;
}

const Command MERGE_COMMAND = {
    .name = "merge",
    .usage = "REPORT.json... -o OUT.json",
    .summary = "Join the timing reports of a run's shards",
    .description = "Pools the samples of reports that were written with --shard, so that each "
                   "median is over all frames. compare reads the result. To join the shards of a "
                   "bake, use `mixlight bake --merge`.",
    .example = "shard-*.json -o timing.json",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .options = (const Option *const[]){&OPTION_MERGED_REPORT, &OPTION_HELP, NULL},
    .run = run,
};
