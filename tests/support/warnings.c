#include "support/warnings.h"

#include <stdio.h>
#include <string.h>

void warnings_add(void *text, const char *message)
{
    const size_t used = strlen(text);
    snprintf((char *)text + used, WARNINGS_SIZE - used, "%s\n", message);
}

Observer warnings_observer(char text[WARNINGS_SIZE])
{
    return (Observer){.warn = warnings_add, .user = text};
}
