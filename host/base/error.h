/* Errors travel up as a message and a kind; only the command line prints them. */
#pragma once

#include <stdbool.h>

#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1)))

typedef enum { ERROR_NONE, ERROR_INPUT, ERROR_USAGE, ERROR_DEVICE, ERROR_CANCELLED } ErrorKind;

typedef struct {
    ErrorKind kind;
    char message[4096]; /* room for the start of a kernel build log */
} Error;

void error_record(Error *err, ErrorKind kind, const char *format, ...) PRINTF_LIKE(3);
void error_prepend(Error *err, const char *format, ...) PRINTF_LIKE(2);

/* Lets the macros below stand as statements, without a warning about an unused value. */
static inline bool error_false(bool value) { return value; }

/* Each yields false, for `return error_set(...)`. As macros, the analyser can see that too. */
#define error_set_kind(err, kind, ...) error_false((error_record(err, kind, __VA_ARGS__), false))
#define error_set(err, ...) error_set_kind(err, ERROR_INPUT, __VA_ARGS__)
/* Puts "context: " before the message. */
#define error_context(err, ...) error_false((error_prepend(err, __VA_ARGS__), false))
