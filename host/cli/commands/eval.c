#include "eval/eval.h"
#include "base/memory.h"
#include "base/text.h"
#include "cli/command.h"
#include "cli/steps.h"
#include "eval/csv.h"

#include <errno.h>
#include <string.h>

enum { READ_STEP = 1 << 16 };

static void print_columns(const char *label, const Column *columns)
{
    char text[1024] = "";
    for (const Column *column = columns; column->name; column++)
        text_append(text, sizeof text, "%s ", column->name);
    print_wrapped(text, printf("    %-5s", label));
}

static void print_functions(void)
{
    puts("\nFunctions:");
    for (size_t i = 0; i < EVAL_FUNCTION_COUNT; i++) {
        printf("  %s: %s\n", EVAL_FUNCTIONS[i].name, EVAL_FUNCTIONS[i].summary);
        print_columns("in", EVAL_FUNCTIONS[i].inputs);
        print_columns("out", EVAL_FUNCTIONS[i].outputs);
    }
}

static bool read_standard_input(Bytes *text, Error *err)
{
    size_t capacity = 0;
    do {
        if (!RESERVE(text->data, capacity, text->size + READ_STEP + 1, err))
            return false;
        text->size += fread(text->data + text->size, 1, READ_STEP, stdin);
        if (ferror(stdin))
            return error_set(err, "cannot read standard input: %s", strerror(errno));
        if (text->size > MAX_CSV_BYTES)
            return error_set(err, "standard input is over the limit of %d bytes", MAX_CSV_BYTES);
    } while (!feof(stdin));
    return true;
}

static bool read_inputs(const char *path, const Column *columns, Table *inputs, Error *err)
{
    if (strcmp(path, "-") != 0)
        return csv_read(path, columns, inputs, err);
    Bytes text = {0};
    const bool ok =
        read_standard_input(&text, err) && csv_parse("standard input", &text, columns, inputs, err);
    free(text.data);
    return ok;
}

static bool run(const Arguments *arguments, Error *err)
{
    const char *names[EVAL_FUNCTION_COUNT + 1] = {0};
    for (size_t i = 0; i < EVAL_FUNCTION_COUNT; i++)
        names[i] = EVAL_FUNCTIONS[i].name;
    int index;
    if (!choose_name("function", arguments->operands[0], names, &index, err))
        return false;
    const EvalFunction *function = &EVAL_FUNCTIONS[index];
    Table inputs = {0}, outputs = {0};
    Device *device = NULL;
    const bool ok = read_inputs(arguments->operands[1], function->inputs, &inputs, err) &&
                    step_open_device(arguments, &device, err) &&
                    eval_run(device, function, &inputs, &outputs, err);
    if (ok)
        csv_write(stdout, function->outputs, &outputs);
    device_close(device);
    table_free(&inputs);
    table_free(&outputs);
    return ok;
}

const Command EVAL_COMMAND = {
    .name = "eval",
    .usage = "NAME IN.csv [OPTIONS]",
    .summary = "Run one lighting function on the device",
    .description =
        "Runs the very function that frames use on each row of IN.csv, or of standard "
        "input for -, and prints the results as CSV. The header names the columns; their "
        "order does not matter, and others are ignored.",
    .example = "mix_shadowmask cases.csv --lanes 8",
    .least_operands = 2,
    .most_operands = 2,
    .options = (const Option *const[]){&OPTION_DEVICE, &OPTION_LANES, &OPTION_HELP, NULL},
    .print_more_help = print_functions,
    .run = run,
};
