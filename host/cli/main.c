/* Picks the command, and turns its outcome into a message and an exit code. */
#include "base/version.h"
#include "cli/command.h"
#include "cli/console.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

enum { EXIT_DONE, EXIT_BAD_INPUT, EXIT_BAD_USAGE, EXIT_DEVICE_FAILURE };

static void print_overview(FILE *out)
{
    fputs("Usage: mixlight COMMAND [ARGUMENTS]\n\n"
          "Bakes and renders mixed lighting on any OpenCL device.\n\nCommands:\n",
          out);
    for (size_t i = 0; COMMANDS[i]; i++)
        fprintf(out, "  %-10s%s\n", COMMANDS[i]->name, COMMANDS[i]->summary);
    fprintf(out,
            "\n`mixlight COMMAND --help` describes one; `mixlight --version` gives the version.\n"
            "Exit codes: 0 done, 1 bad input or a failed check, 2 bad usage, 3 device failure.\n"
            "\nExample:\n  mixlight render %s\n",
            RENDER_COMMAND.example);
}

static bool find_command(const char *name, const Command **command, Error *err)
{
    const char *names[MAX_COMMANDS + 1] = {0};
    for (size_t i = 0; COMMANDS[i]; i++)
        names[i] = COMMANDS[i]->name;
    int index;
    if (!choose_name("command", name, names, &index, err))
        return false;
    *command = COMMANDS[index];
    return true;
}

static bool dispatch(char **words, size_t count, const Command **command, Error *err)
{
    const char *first = words[0];
    if (strcmp(first, "--version") == 0) {
        puts("mixlight " MIXLIGHT_VERSION);
        return true;
    }
    const bool wants_help =
        strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0 || strcmp(first, "help") == 0;
    if (wants_help && count == 1) {
        print_overview(stdout);
        return true;
    }
    if (!wants_help && first[0] == '-')
        return usage_error(err, "a command must come first, before %s", first);
    Arguments arguments = {.help = true};
    bool ok = find_command(words[wants_help], command, err) &&
              (wants_help || command_parse(*command, words + 1, count - 1, &arguments, err));
    console_set_quiet(arguments.quiet);
    if (ok && arguments.help)
        command_print_help(*command);
    else
        ok = ok && (*command)->run(&arguments, err);
    overrides_free(&arguments.overrides);
    return ok;
}

static int exit_code(ErrorKind kind)
{
    return kind == ERROR_USAGE    ? EXIT_BAD_USAGE
           : kind == ERROR_DEVICE ? EXIT_DEVICE_FAILURE
                                  : EXIT_BAD_INPUT;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_overview(stderr);
        return EXIT_BAD_USAGE;
    }
    /* Whole lines keep the logs of processes that share a file readable. */
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    /* Past a limit on file size, a write then fails and is reported like any other. */
    signal(SIGXFSZ, SIG_IGN);
    Error err = {0};
    const Command *command = NULL;
    bool ok = dispatch(argv + 1, (size_t)argc - 1, &command, &err);
    console_clear_progress();
    if ((fflush(stdout) != 0 || ferror(stdout)) && ok)
        ok = error_set(&err, "cannot write to standard output: %s", strerror(errno));
    if (!ok)
        console_error(&err);
    if (!ok && err.kind == ERROR_USAGE)
        fprintf(stderr, "See `mixlight %s%s--help`.\n", command ? command->name : "",
                command ? " " : "");
    console_end_if_interrupted();
    return ok ? EXIT_DONE : exit_code(err.kind);
}
