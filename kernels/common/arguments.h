/* Groups of kernel arguments. A group is listed once, in a header that both compilers read:
 *
 *     #define GRID_ARGUMENTS(ROW, group)               \
 *         ROW(group, VALUE, GpuGrid, layout)           \
 *         ROW(group, BUFFER, const uint, starts)       \
 *         ROW(group, ALIASED, float, sums)
 *
 * A BUFFER is a restrict pointer to global memory, an ALIASED one a plain pointer, and a VALUE a
 * scalar or a shared struct. host/device/arguments.h expands the list for the host. Here:
 *
 *     typedef struct {
 *         GROUP_FIELDS(GRID_ARGUMENTS)
 *     } Grid;
 *
 *     __kernel void add_up(PARAMETERS(GRID_ARGUMENTS), uint count)
 *     {
 *         const Grid grid = FROM_PARAMETERS(GRID_ARGUMENTS);
 *
 * The struct itself cannot be the argument, since OpenCL 1.2 allows no pointers in one. */
#pragma once

#define GROUP_FIELDS(list) list(MEMBER_ROW, list)
#define MEMBER_ROW(group, kind, type, name) MEMBER_##kind(type) name;
#define MEMBER_BUFFER(type) __global type *
#define MEMBER_ALIASED(type) __global type *
#define MEMBER_VALUE(type) type

/* Each row ends in a comma, which a parameter list may not. So an unused word closes the group. */
#define PARAMETERS(list) list(PARAMETER_ROW, list) __attribute__((unused)) uint list##_end
#define PARAMETER_ROW(group, kind, type, name) PARAMETER_##kind(type) group##_##name,
#define PARAMETER_BUFFER(type) __global type *restrict
#define PARAMETER_ALIASED(type) __global type *
#define PARAMETER_VALUE(type) type

/* Any further fields of the struct are zero. */
/* clang-format off */
#define FROM_PARAMETERS(list) {list(INITIALISER_ROW, list)}
/* clang-format on */
#define INITIALISER_ROW(group, kind, type, name) .name = group##_##name,
