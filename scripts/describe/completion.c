#include "describe.h"

#include "cli/command.h"
#include "eval/eval.h"
#include "scene/sections.h"

#include <stdio.h>
#include <string.h>

/* Bash splits "--mode=sub" into three words. */
static const char BEGINNING[] =
    "# Bash completion for mixlight, made from the program's own tables.\n"
    "_mixlight() {\n"
    "    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}\n"
    "    local command=${COMP_WORDS[1]} words='' options='' kind=file\n"
    "    if [[ $current == = ]]; then\n"
    "        current=''\n"
    "    elif [[ $previous == = ]]; then\n"
    "        previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
    "    fi\n"
    "    ((COMP_CWORD > 1)) || command=help\n";

static const char ENDING[] =
    "    esac\n"
    "    if [[ $current == -* ]]; then\n"
    "        words=$options\n"
    "    fi\n"
    "    [[ $kind != path ]] || compopt -o nospace 2>/dev/null\n"
    "    COMPREPLY=()\n"
    "    if [[ $words ]]; then\n"
    "        mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")\n"
    "    elif [[ $kind == folder ]]; then\n"
    "        compopt -o dirnames 2>/dev/null\n"
    "    elif [[ $kind == file ]]; then\n"
    "        compopt -o default 2>/dev/null\n"
    "    fi\n"
    "    return 0\n"
    "}\n"
    "complete -F _mixlight mixlight\n";

static bool names_a_file(const char *value_name)
{
    return strcmp(value_name, "OUT") == 0 || strstr(value_name, "FILE") || strchr(value_name, '.');
}

/* Each key that --set can reach. The first item of a list stands for all. */
static void print_paths(const Section *section, const char *prefix)
{
    FOR_FIELDS (field, section) {
        const bool has_items = field->type == TYPE_LIST || field->type == TYPE_BY_NAME;
        char path[256];
        snprintf(path, sizeof path, "%s%s%s.", prefix, field->name, has_items ? ".0" : "");
        if (section != &SCENE_SECTION)
            printf(" %s%s=", prefix, field->name);
        if (field->section && field->type != TYPE_KEYS)
            print_paths(field->section, path);
    }
}

static void print_value_case(const Option *option)
{
    if (!option->value_name || names_a_file(option->value_name))
        return;
    printf("        --%s", option->name);
    if (option->letter)
        printf(" | -%c", option->letter);
    if (option == &OPTION_SET) {
        puts(") words=$paths kind=path ;;");
        return;
    }
    if (!option->choices) {
        printf(") kind=%s ;;\n", strcmp(option->value_name, "DIR") == 0 ? "folder" : "none");
        return;
    }
    printf(") words='");
    for (size_t i = 0; option->choices[i]; i++)
        printf("%s%s", i ? " " : "", option->choices[i]);
    puts("' ;;");
}

static void print_command_case(const Command *command)
{
    printf("    %s)\n        options='", command->name);
    for (size_t i = 0; command->options[i]; i++)
        printf("%s--%s", i ? " " : "", command->options[i]->name);
    printf("'%s\n        case $previous in\n", command->most_operands ? "" : " kind=none");
    for (const Option *const *option = command->options; *option; option++)
        print_value_case(*option);
    if (command == &EVAL_COMMAND) {
        printf("        %s) words='", command->name);
        for (size_t i = 0; i < EVAL_FUNCTION_COUNT; i++)
            printf("%s%s", i ? " " : "", EVAL_FUNCTIONS[i].name);
        puts("' ;;");
    }
    puts("        esac\n        ;;");
}

void print_bash_completion(void)
{
    fputs(BEGINNING, stdout);
    printf("    local paths='");
    print_paths(&SCENE_SECTION, "");
    puts("'\n    case $command in");
    printf("    help)\n        options='--help --version' words='");
    for (size_t i = 0; COMMANDS[i]; i++)
        printf("%s%s", i ? " " : "", COMMANDS[i]->name);
    puts("'\n        ;;");
    for (const Command *const *command = COMMANDS; *command; command++)
        print_command_case(*command);
    fputs(ENDING, stdout);
}
