#include "cli/command.h"
#include "cli/console.h"
#include "cli/output.h"
#include "report/compare/write.h"
#include "report/text_file.h"

static bool save(const char *path, void (*write)(FILE *, const Comparison *),
                 const Comparison *comparison, Error *err)
{
    TextFile file;
    if (!path)
        return true;
    if (!text_file_open(&file, err))
        return false;
    write(file.out, comparison);
    return text_file_save(&file, path, err);
}

static bool present(const Arguments *arguments, const Comparison *comparison, Error *err)
{
    if (!arguments->quiet)
        comparison_write_table(stdout, comparison);
    for (size_t i = 0; i < comparison->warning_count; i++)
        observer_warn(console_observer(), "%s", comparison->warnings[i]);
    const size_t count = comparison->regression_count;
    return save(arguments->output, comparison_write_html, comparison, err) &&
           save(arguments->csv, comparison_write_csv, comparison, err) &&
           (count == 0 || error_set(err, "%zu regression%s at a threshold of %g%%", count,
                                    count == 1 ? "" : "s", arguments->threshold));
}

static bool run(const Arguments *arguments, Error *err)
{
    const size_t count = arguments->operand_count;
    if (count < 2 && isfinite(arguments->threshold))
        return usage_error(err, "--threshold needs a baseline and at least one more report");
    ReportFile *reports;
    const CompareOptions options = {arguments->filter, arguments->threshold / 100};
    Comparison comparison = {0};
    const bool ok = reports_read(arguments->operands, count, &reports, err) &&
                    output_check_pair(arguments->output, arguments->csv, arguments, err) &&
                    comparison_create(reports, count, options, &comparison, err) &&
                    present(arguments, &comparison, err);
    comparison_free(&comparison);
    reports_free(reports, count);
    return ok;
}

const Command COMPARE_COMMAND = {
    .name = "compare",
    .usage = "A.json B.json... [OPTIONS]",
    .summary = "Set timing reports side by side",
    .description =
        "Shows each time as a ratio to that of the first report, with its noise. It reads "
        "the reports of bench and of --report, and Google Benchmark's. One report of "
        "several devices compares those.",
    .example = "before.json after.json --threshold 10 -o comparison.html",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .options = (const Option *const[]){&OPTION_THRESHOLD, &OPTION_FILTER, &OPTION_HTML, &OPTION_CSV,
                                       &OPTION_QUIET, &OPTION_HELP, NULL},
    .run = run,
};
