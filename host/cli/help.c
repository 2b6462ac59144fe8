/* A command's --help. */
#include "cli/command.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>

enum { LINE_WIDTH = 80, HELP_COLUMN = 26 };

void print_wrapped(const char *text, int column)
{
    for (int at = column; *text; text += strspn(text, " ")) {
        const int length = (int)strcspn(text, " ");
        if (at > column && at + 1 + length >= LINE_WIDTH)
            at = printf("\n%*s", column, "") - 1;
        at += printf("%s%.*s", at > column ? " " : "", length, text);
        text += length;
    }
    putchar('\n');
}

static void print_option(const Option *option)
{
    int used = option->letter ? printf("  -%c, ", option->letter) : printf("  ");
    used += printf("--%s %s", option->name, option->value_name ? option->value_name : "");
    printf("%*s", used < HELP_COLUMN ? HELP_COLUMN - used : 1, "");
    char text[1024];
    snprintf(text, sizeof text, "%s", option->help);
    for (size_t i = 0; option->choices && option->choices[i]; i++)
        text_append(text, sizeof text, "%s %s", i ? "," : ". One of:", option->choices[i]);
    print_wrapped(text, HELP_COLUMN);
}

void command_print_help(const Command *command)
{
    printf("Usage: mixlight %s %s\n\n", command->name, command->usage);
    print_wrapped(command->description, 0);
    puts("\nOptions:");
    for (const Option *const *option = command->options; *option; option++)
        print_option(*option);
    if (command->print_more_help)
        command->print_more_help();
    printf("\nExample:\n  mixlight %s %s\n", command->name, command->example);
}
