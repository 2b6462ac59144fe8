/* From a command's words to its Arguments. */
#include "base/text.h"
#include "cli/command.h"

#include <string.h>

enum { MAX_OPTIONS = 64 };

static bool is_option(const char *word) { return word[0] == '-' && word[1]; }

static bool unknown_option(const Command *command, const char *word, Error *err)
{
    char typed[64] = "";
    const size_t length = strcspn(word, "=");
    memcpy(typed, word, length < sizeof typed ? length : sizeof typed - 1);
    const char *names[MAX_OPTIONS + 1] = {0};
    for (size_t i = 0; i < MAX_OPTIONS && command->options[i]; i++)
        names[i] = command->options[i]->name;
    const NearestName nearest = text_nearest_name(typed, names);
    if (!nearest.is_typo)
        return usage_error(err, "%s has no option %s", command->name, typed);
    return usage_error(err, "%s has no option %s; did you mean --%s?", command->name, typed,
                       nearest.name);
}

/* `attached` is the value of "--name=value", or NULL. */
static const Option *find_option(const Command *command, const char *word, const char **attached)
{
    const size_t length = strcspn(word, "=");
    *attached = word[length] ? word + length + 1 : NULL;
    for (const Option *const *at = command->options; *at; at++) {
        const Option *option = *at;
        if (word[1] == '-' ? strlen(option->name) == length - 2 &&
                                 strncmp(word + 2, option->name, length - 2) == 0
                           : length == 2 && word[1] == option->letter)
            return option;
    }
    return NULL;
}

/* Moves *next past the option and its value. */
static bool read_option(const Command *command, char **words, size_t count, size_t *next,
                        Arguments *arguments, Error *err)
{
    const char *word = words[(*next)++], *value;
    const Option *option = find_option(command, word, &value);
    if (!option)
        return unknown_option(command, word, err);
    if (value && !option->value_name)
        return usage_error(err, "--%s takes no value", option->name);
    if (!value && option->value_name) {
        if (*next == count || strncmp(words[*next], "--", 2) == 0)
            return usage_error(err, "%s needs a value: %s %s", word, word, option->value_name);
        value = words[(*next)++];
    }
    return option->read(option, value, (char *)arguments + option->offset, err) ||
           (option != &OPTION_SET && /* whose messages quote the whole argument */
            error_context(err, "--%s", option->name));
}

bool command_parse(const Command *command, char **words, size_t count, Arguments *arguments,
                   Error *err)
{
    *arguments = arguments_default();
    arguments->operands = words;
    bool options_ended = false;
    for (size_t next = 0; next < count && !arguments->help;) {
        if (options_ended || !is_option(words[next])) {
            words[arguments->operand_count++] = words[next++];
        } else if (strcmp(words[next], "--") == 0) {
            options_ended = true;
            next++;
        } else if (!read_option(command, words, count, &next, arguments, err)) {
            return false;
        }
    }
    if (arguments->help)
        return true;
    if (arguments->operand_count < command->least_operands)
        return usage_error(err, "too few arguments; usage: mixlight %s %s", command->name,
                           command->usage);
    return arguments->operand_count <= command->most_operands ||
           usage_error(err, "unexpected argument \"%s\"; usage: mixlight %s %s",
                       words[command->most_operands], command->name, command->usage);
}
