/* The render command, for job files to run. */
#pragma once

#include "cli/sequence/sequence.h"

/* Finds the mistakes that show without reading a file. */
bool render_check_usage(const Arguments *arguments, Error *err);

/* Prints its figures unless `arguments` are quiet. */
bool render_run(const Arguments *arguments, FrameTally *tally, Error *err);
