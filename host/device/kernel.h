/* Building and launching kernels. Programs are built once and their binaries cached on disk. */
#pragma once

#include "device/buffer.h"

typedef struct {
    const char *file;    /* under kernels/, such as "shade/deferred.cl" */
    const char *source;  /* text to build in place of that file's; may include embedded files */
    const char *options; /* further -D options, or NULL */
    uint32_t lanes;      /* the value of LANES; 0 for the device's */
} ProgramSpec;

typedef struct Kernel Kernel;

typedef struct {
    const void *value;
    size_t size;
} KernelArg;

/* An empty Buffer arrives as a null pointer. */
#define ARG_BUFFER(buffer)                                                                         \
    {                                                                                              \
        &(buffer).handle, sizeof(void *)                                                           \
    }
#define ARG_VALUE(variable)                                                                        \
    {                                                                                              \
        &(variable), sizeof(variable)                                                              \
    }
#define ARG_UINT(value)                                                                            \
    {                                                                                              \
        &(uint32_t){(uint32_t)(value)}, sizeof(uint32_t)                                           \
    }
#define ARG_FLOAT(value)                                                                           \
    {                                                                                              \
        &(float){value}, sizeof(float)                                                             \
    }

/* The device owns the kernel, and asking again is cheap. */
bool kernel_get(Device *device, const ProgramSpec *program, const char *name, Kernel **kernel,
                Error *err);

/* The options that every program is built with, besides -DLANES and its own. */
const char *kernel_build_options(void);

/* The largest work-group that this kernel can run in. */
size_t kernel_max_group_size(const Kernel *kernel);

/* From now on, longer launches of this kernel are cut up. It must go by get_global_id alone. */
void kernel_limit_launches(Kernel *kernel, size_t most_items);

/* Queues at least `items` work-items in one dimension, so a kernel must check its index. The group
 * size is lowered to what the kernel allows. A wrong number of arguments is an error. */
bool kernel_launch(Kernel *kernel, size_t items, size_t group_size, const KernelArg *args,
                   size_t arg_count, Error *err);

/* The same with the arguments in two lists, for kernels that all start alike. */
bool kernel_launch_joined(Kernel *kernel, size_t items, size_t group_size,
                          const KernelArg *first_args, size_t first_count, const KernelArg *rest,
                          size_t rest_count, Error *err);

#define LAUNCH(kernel, items, group_size, err, ...)                                                \
    kernel_launch(kernel, items, group_size, (const KernelArg[]){__VA_ARGS__},                     \
                  sizeof((const KernelArg[]){__VA_ARGS__}) / sizeof(KernelArg), err)

typedef void (*LaunchVisitor)(void *user, const char *kernel_name, size_t launch_count);

/* Visits each kernel launched since the last call; a name comes once for each program that has it.
 * `visit` may be NULL. */
void kernel_take_launch_counts(Device *device, LaunchVisitor visit, void *user);
