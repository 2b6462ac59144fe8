#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_record(Error *err, ErrorKind kind, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    vsnprintf(err->message, sizeof err->message, format, args);
    va_end(args);
    err->kind = kind;
}

void error_prepend(Error *err, const char *format, ...)
{
    const Error cause = *err;
    va_list args;
    va_start(args, format);
    vsnprintf(err->message, sizeof err->message, format, args);
    va_end(args);
    const size_t used = strlen(err->message);
    const size_t room = sizeof err->message - used;
    if (room > 3)
        snprintf(err->message + used, room, ": %.*s", (int)(room - 3), cause.message);
}
