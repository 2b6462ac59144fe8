/* The statements of an OBJ or MTL file. */
#pragma once

#include "base/file.h"

typedef struct {
    const char *path;
    Bytes text;
    char *next;
    char *at; /* the unread part of the statement, with no blanks at either end */
    size_t line, next_line;
} Lines;

bool lines_open(const char *path, Lines *out, Error *err);
void lines_close(Lines *lines);

/* Moves to the next statement that is not empty, and returns its keyword, or NULL at the end. */
const char *lines_next(Lines *lines);

/* Whether only a comment, or nothing, is left. */
bool lines_at_end(const Lines *lines);
/* "" at the end. */
char *lines_word(Lines *lines);
/* A name, which may hold spaces. */
char *lines_rest(Lines *lines);
/* Takes a pair of double quotes off a file's name. */
char *unquoted(char *name);
/* Reads numbers until there are `most` or something else comes, and returns how many. */
size_t lines_try_numbers(Lines *lines, size_t most, float *out);
/* Fails with fewer than `fewest`. An `origin` is taken from the first three before they are
 * rounded. */
bool lines_numbers(Lines *lines, const float *origin, size_t fewest, size_t most, float *out,
                   size_t *count, Error *err);

#define lines_context(lines, err) error_context(err, "%s:%zu", (lines)->path, (lines)->line)
#define lines_error(lines, err, ...) (error_set(err, __VA_ARGS__), lines_context(lines, err))
