/* A stream into memory, for a file that must appear whole or not at all. */
#pragma once

#include "base/error.h"

#include <stdio.h>

typedef struct {
    FILE *out;
    char *text;
    size_t size;
} TextFile;

bool text_file_open(TextFile *file, Error *err);
/* Closes the stream too. */
bool text_file_save(TextFile *file, const char *path, Error *err);
