/* Runs other programs. */
#pragma once

#include "bench/bench.h"

/* `words` ends in NULL. The output goes to command.log in the folder, which a failure names. */
bool command_run(const Bench *bench, const char *const *words, Error *err);

#define RUN_COMMAND(bench, err, ...)                                                               \
    command_run(bench, (const char *const[]){__VA_ARGS__, NULL}, err)
