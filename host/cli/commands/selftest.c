#include "selftest/selftest.h"
#include "base/text.h"
#include "cli/command.h"
#include "cli/print.h"
#include "cli/steps.h"
#include "report/cells.h"

#include <inttypes.h>

enum { NAME_WIDTH = 34, KERNELS_COLUMN = 4 };

static bool is_picked(const Arguments *arguments, size_t row)
{
    for (size_t i = 0; i < arguments->operand_count; i++)
        if (selftest_row_matches(row, arguments->operands[i]))
            return true;
    return arguments->operand_count == 0;
}

static bool require_row(const char *pattern, Error *err)
{
    for (size_t row = 0; row < selftest_row_count(); row++)
        if (selftest_row_matches(row, pattern))
            return true;
    return usage_error(err, "there is no row or group of rows named \"%s\"", pattern);
}

static const char *status_of(const SelftestResult *result)
{
    return !result->has_run ? "error" : selftest_passed(result) ? "pass" : "fail";
}

static void print_heading(const DeviceInfo *info)
{
    char text[1024];
    snprintf(text, sizeof text, "%s (%s, driver %s), lanes %" PRIu32 "\n\n", info->name,
             info->platform, info->driver, info->lanes);
    write_plain_text(stdout, text);
    printf("%-*s%-7s%12s%11s  %s\n", NAME_WIDTH, "row and its kernels", "result", "worst error",
           "tolerance", "in");
}

static void print_row(const SelftestResult *result)
{
    printf("%-*s%-7s", NAME_WIDTH, result->name, status_of(result));
    if (result->has_run)
        printf("%12.2e%11.2e  %s", result->score.error, result->score.tolerance,
               result->score.quantity);
    else
        write_plain_text(stdout, result->error.message);
    putchar('\n');
    char kernels[sizeof result->kernels + MAX_ROW_KERNELS] = "";
    for (size_t i = 0; i < result->kernel_count; i++)
        text_append(kernels, sizeof kernels, "%s%s", i ? " " : "", result->kernels[i]);
    if (kernels[0]) {
        printf("%*s", KERNELS_COLUMN, "");
        print_wrapped(kernels, KERNELS_COLUMN);
    }
    /* A driver that crashes in the next row must not take this one with it. */
    fflush(stdout);
}

static void write_heading(JsonWriter *writer, const DeviceInfo *info)
{
    json_begin_object(writer, NULL);
    json_write_text(writer, "platform", info->platform);
    json_write_text(writer, "device", info->name);
    json_write_text(writer, "driver", info->driver);
    json_write_integer(writer, "lanes", info->lanes);
    json_begin_array(writer, "rows");
}

static void write_row(JsonWriter *writer, const SelftestResult *result)
{
    json_begin_object(writer, NULL);
    json_write_text(writer, "name", result->name);
    json_write_text(writer, "result", status_of(result));
    json_write_double(writer, "worst_error", result->has_run ? result->score.error : NAN);
    json_write_double(writer, "tolerance", result->has_run ? result->score.tolerance : NAN);
    json_write_text(writer, "quantity", result->has_run ? result->score.quantity : NULL);
    json_write_integer(writer, "comparisons", (int64_t)result->score.count);
    json_write_text(writer, "reason", result->has_run ? NULL : result->error.message);
    json_write_double(writer, "seconds", result->seconds);
    json_begin_array(writer, "kernels");
    for (size_t i = 0; i < result->kernel_count; i++)
        json_write_text(writer, NULL, result->kernels[i]);
    json_end_array(writer);
    json_end_object(writer);
}

static bool run_rows(const Arguments *arguments, Device *device, Error *err)
{
    JsonWriter writer = {0};
    if (arguments->json)
        write_heading(&writer, device_info(device));
    else
        print_heading(device_info(device));
    size_t count = 0, failed = 0;
    for (size_t row = 0; row < selftest_row_count(); row++) {
        if (!is_picked(arguments, row))
            continue;
        SelftestResult result;
        selftest_run(device, row, &result);
        if (arguments->json)
            write_row(&writer, &result);
        else
            print_row(&result);
        count++;
        failed += !selftest_passed(&result);
    }
    if (arguments->json) {
        json_end_array(&writer);
        json_write_bool(&writer, "passed", failed == 0);
        json_end_object(&writer);
    } else {
        printf("\n%zu passed, %zu failed\n", count - failed, failed);
    }
    return (!arguments->json || print_json(&writer, err)) &&
           (failed == 0 || error_set(err, "%zu of %zu rows failed on %s", failed, count,
                                     device_info(device)->name));
}

static bool run(const Arguments *arguments, Error *err)
{
    for (size_t i = 0; i < arguments->operand_count; i++)
        if (!require_row(arguments->operands[i], err))
            return false;
    Device *device = NULL;
    const bool ok = step_open_device(arguments, &device, err) && run_rows(arguments, device, err);
    device_close(device);
    return ok;
}

static void print_row_names(void)
{
    puts("\nRows:");
    for (size_t row = 0; row < selftest_row_count(); row++) {
        char name[SELFTEST_NAME_SIZE];
        selftest_row_name(row, name);
        printf("  %s\n", name);
    }
}

const Command SELFTEST_COMMAND = {
    .name = "selftest",
    .usage = "[ROW...] [OPTIONS]",
    .summary = "Check every kernel on a device",
    .description =
        "Runs every kernel on small built-in scenes, and compares the results with plain "
        "C and known answers. A ROW is a name from the table, or the part before its "
        "slash; without any, all rows run.",
    .example = "--device pocl --lanes 1",
    .most_operands = SIZE_MAX,
    .options =
        (const Option *const[]){&OPTION_DEVICE, &OPTION_LANES, &OPTION_JSON, &OPTION_HELP, NULL},
    .print_more_help = print_row_names,
    .run = run,
};
