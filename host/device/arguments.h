/* The host's side of the groups of arguments that kernels/common/arguments.h describes:
 *
 *     typedef struct {
 *         GROUP_FIELDS(GRID_ARGUMENTS)
 *     } GridArguments;
 *
 *     LAUNCH(add_up, count, 64, err, ARG_GROUP(GRID_ARGUMENTS, grid), ARG_UINT(count));
 *     GROUP_FREE(GRID_ARGUMENTS, grid);
 */
#pragma once

#include "device/kernel.h"

/* A Buffer for each pointer. The type of a VALUE must have one name on both sides: `unsigned`. */
#define GROUP_FIELDS(list) list(MEMBER_ROW, list)
/* NOLINTNEXTLINE(bugprone-macro-parentheses): a declaration */
#define MEMBER_ROW(group, kind, type, name) MEMBER_##kind(type) name;
#define MEMBER_BUFFER(type) Buffer
#define MEMBER_ALIASED(type) Buffer
#define MEMBER_VALUE(type) type

/* Several KernelArgs, for a struct of GROUP_FIELDS. The last is the word that closes the group. */
#define ARG_GROUP(list, group) list(ARG_ROW, group) ARG_UINT(0)
#define ARG_ROW(group, kind, type, name) ARG_##kind((group).name),
#define ARG_ALIASED ARG_BUFFER

#define GROUP_FREE(list, group)                                                                    \
    do {                                                                                           \
        list(FREE_ROW, group)                                                                      \
    } while (0)
#define FREE_ROW(group, kind, type, name) FREE_##kind((group).name)
#define FREE_BUFFER(buffer) buffer_free(&(buffer));
#define FREE_ALIASED FREE_BUFFER
#define FREE_VALUE(value)
