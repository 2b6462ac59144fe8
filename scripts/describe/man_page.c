#include "describe.h"

#include "base/version.h"
#include "cli/command.h"

#include <stdio.h>
#include <stdlib.h>

/* `Quoted` words become bold. */
static void print_roff(const char *text)
{
    bool is_quoted = false;
    for (const char *at = text; *at; at++) {
        if ((*at == '.' || *at == '\'') && (at == text || at[-1] == '\n'))
            fputs("\\&", stdout);
        if (*at == '`')
            fputs((is_quoted ^= true) ? "\\fB" : "\\fR", stdout);
        else if (*at == '-' || *at == '\\')
            fputs(*at == '-' ? "\\-" : "\\e", stdout);
        else
            putchar(*at);
    }
}

static void print_between(const char *before, const char *text, const char *after)
{
    fputs(before, stdout);
    print_roff(text);
    fputs(after, stdout);
}

static void print_option(const Option *option)
{
    puts(".TP");
    if (option->letter)
        printf("\\fB\\-%c\\fR, ", option->letter);
    print_between("\\fB\\-\\-", option->name, "\\fR");
    if (option->value_name)
        print_between(" \\fI", option->value_name, "\\fR");
    print_between("\n", option->help, "");
    for (size_t i = 0; option->choices && option->choices[i]; i++)
        print_between(i ? ", \\fB" : ".\nOne of: \\fB", option->choices[i], "\\fR");
    puts(".");
}

/* The command prints this part itself, laid out for a terminal. */
static void print_more_help(const Command *command)
{
    char *text = NULL;
    size_t size;
    FILE *page = stdout, *capture = open_memstream(&text, &size);
    if (!capture)
        exit(EXIT_FAILURE);
    stdout = capture;
    command->print_more_help();
    stdout = page;
    fclose(capture);
    print_between(".PP\n.in -7n\n.nf\n", text + (text[0] == '\n'), ".fi\n.in\n");
    free(text);
}

static void print_command(const Command *command)
{
    print_between(".SS ", command->name, "\n");
    print_between("\\fBmixlight ", command->name, "\\fR ");
    print_between("", command->usage, "\n.PP\n");
    print_between("", command->description, "\n");
    for (const Option *const *option = command->options; *option; option++)
        print_option(*option);
    if (command->print_more_help)
        print_more_help(command);
    print_between(".PP\nExample:\n.IP\nmixlight ", command->name, " ");
    print_between("", command->example, "\n");
}

static const char ENDING[] =
    ".SH EXIT STATUS\n"
    ".TP\n0\nDone.\n"
    ".TP\n1\nBad input, a file that cannot be written, or a failed check.\n"
    ".TP\n2\nBad usage.\n"
    ".TP\n3\nNo device, or a device failure.\n"
    ".SH ENVIRONMENT\n"
    ".TP\n.B XDG_CACHE_HOME\n"
    "Built kernels and bakes are kept in its folder \\fImixlight\\fR, or in\n"
    "\\fI\\(ti/.cache/mixlight\\fR where it is not set. That folder is safe to delete.\n"
    ".SH FILES\n"
    "Under the prefix that mixlight is installed in:\n"
    ".TP\n.I share/mixlight/scenes\nExample scenes.\n"
    ".TP\n.I share/mixlight/scene.schema.json\nThe JSON Schema of the scene file.\n"
    ".TP\n.I share/doc/mixlight\nThe manual, which covers the scene file and the C library.\n";

void print_man_page(void)
{
    puts(".TH MIXLIGHT 1 \"\" \"mixlight " MIXLIGHT_VERSION "\" \"User Commands\"\n"
         ".nh\n.ad l\n"
         ".SH NAME\n"
         "mixlight \\- bake and render mixed lighting on any OpenCL device\n"
         ".SH SYNOPSIS\n"
         ".B mixlight\n.I COMMAND\n.RI [ ARGUMENTS ]\n.br\n"
         ".B mixlight \\-\\-version\n"
         ".SH DESCRIPTION\n"
         "mixlight unwraps a scene, bakes its lightmaps, shadowmasks and probes, and renders it\n"
         "in one of Unity's four mixed lighting modes. It needs no window and no GPU.\n"
         "Results go to standard output, and progress and messages to standard error.");
    for (const Command *const *command = COMMANDS; *command; command++) {
        print_between(".TP 12n\n.B ", (*command)->name, "\n");
        print_between("", (*command)->summary, ".\n");
    }
    puts(".SH COMMANDS");
    for (const Command *const *command = COMMANDS; *command; command++)
        print_command(*command);
    fputs(ENDING, stdout);
}
