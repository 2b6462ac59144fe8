#include "device/kernel.h"

#include "base/clock.h"
#include "base/hash.h"
#include "base/memory.h"
#include "base/vector.h"
#include "device/opencl.h"
#include "device/source.h"

#include <stdio.h>
#include <string.h>

/* Denormals would halve a CPU's speed. Warnings are for the linter: PoCL prints them to stderr. */
#define BUILD_OPTIONS "-cl-std=CL1.2 -cl-denorms-are-zero -w"

struct Kernel {
    char name[64];
    cl_kernel handle;
    cl_uint arg_count;
    size_t max_group_size;
    size_t most_items; /* of one launch; 0 for no limit */
    size_t launch_count;
    Device *device;
    Kernel *next;
};

struct Program {
    Hash spec;
    cl_program handle;
    Kernel *kernels;
    Program *next;
};

/* For common/drivers.h. Oclgrind 21.10 also miscounts in optimised code that compares vectors. */
static const char *driver_options(const DeviceInfo *info, uint32_t lanes)
{
    if (strstr(info->platform, "Oclgrind"))
        return lanes == 1 ? " -DFOR_OCLGRIND" : " -DFOR_OCLGRIND -cl-opt-disable";
    return info->type == DEVICE_CPU && strstr(info->platform, "Intel") ? " -DFOR_INTEL_CPU" : "";
}

static bool get_program(Device *device, const ProgramSpec *spec, Program **found, Error *err)
{
    const uint32_t lanes = spec->lanes ? spec->lanes : device->info.lanes;
    char options[1024];
    snprintf(options, sizeof options, BUILD_OPTIONS " -DLANES=%u%s%s%s", lanes,
             driver_options(&device->info, lanes), spec->options ? " " : "",
             spec->options ? spec->options : "");
    Hash hash = {0};
    hash_text(&hash, spec->source ? spec->source : spec->file);
    hash_text(&hash, options);
    for (*found = device->programs; *found; *found = (*found)->next)
        if (hash_equal((*found)->spec, hash))
            return true;

    const double start = clock_seconds();
    const char *name = spec->file ? spec->file : "source";
    char *source = source_expand(name, spec->source, err);
    Program *program = NULL;
    const bool ok = source && ALLOCATE(program, 1, err) &&
                    opencl_build(device, name, source, options, &program->handle, err);
    free(source);
    device->build_seconds += clock_seconds() - start;
    if (!ok) {
        free(program);
        return false;
    }
    program->spec = hash;
    program->next = device->programs;
    *found = device->programs = program;
    return true;
}

static bool create_kernel(Device *device, Program *program, const char *name, Kernel **created,
                          Error *err)
{
    Kernel *kernel;
    if (!ALLOCATE(kernel, 1, err))
        return false;
    cl_int status;
    kernel->handle = clCreateKernel(program->handle, name, &status);
    if (status == CL_SUCCESS)
        status =
            clGetKernelWorkGroupInfo(kernel->handle, device->id, CL_KERNEL_WORK_GROUP_SIZE,
                                     sizeof kernel->max_group_size, &kernel->max_group_size, NULL);
    if (status == CL_SUCCESS)
        status = clGetKernelInfo(kernel->handle, CL_KERNEL_NUM_ARGS, sizeof kernel->arg_count,
                                 &kernel->arg_count, NULL);
    if (!opencl_ok(status, name, err)) {
        if (kernel->handle)
            clReleaseKernel(kernel->handle);
        free(kernel);
        return error_context(err, "cannot create a kernel");
    }
    kernel->max_group_size = min_size(kernel->max_group_size, device->info.max_group_size);
    snprintf(kernel->name, sizeof kernel->name, "%s", name);
    kernel->device = device;
    kernel->next = program->kernels;
    *created = program->kernels = kernel;
    return true;
}

bool kernel_get(Device *device, const ProgramSpec *program, const char *name, Kernel **kernel,
                Error *err)
{
    Program *built;
    if (!get_program(device, program, &built, err))
        return false;
    for (*kernel = built->kernels; *kernel; *kernel = (*kernel)->next)
        if (strcmp((*kernel)->name, name) == 0)
            return true;
    return create_kernel(device, built, name, kernel, err);
}

size_t kernel_max_group_size(const Kernel *kernel) { return kernel->max_group_size; }

void kernel_limit_launches(Kernel *kernel, size_t most_items) { kernel->most_items = most_items; }

bool kernel_launch(Kernel *kernel, size_t items, size_t group_size, const KernelArg *args,
                   size_t arg_count, Error *err)
{
    return kernel_launch_joined(kernel, items, group_size, args, arg_count, NULL, 0, err);
}

bool kernel_launch_joined(Kernel *kernel, size_t items, size_t group_size,
                          const KernelArg *first_args, size_t first_count, const KernelArg *rest,
                          size_t rest_count, Error *err)
{
    const size_t arg_count = first_count + rest_count;
    /* OpenCL would run a kernel that is given too few, with the rest left from its last launch. */
    if (arg_count != kernel->arg_count)
        return error_set_kind(err, ERROR_DEVICE,
                              "the kernel %s takes %u arguments, but was given %zu", kernel->name,
                              kernel->arg_count, arg_count);
    if (items == 0)
        return true;
    for (size_t i = 0; i < arg_count; i++) {
        const KernelArg arg = i < first_count ? first_args[i] : rest[i - first_count];
        if (!opencl_ok(clSetKernelArg(kernel->handle, (cl_uint)i, arg.size, arg.value),
                       kernel->name, err))
            return error_context(err, "cannot set kernel argument %zu", i);
    }
    const size_t local = max_size(min_size(group_size, kernel->max_group_size), 1);
    const size_t global = round_up(items, local);
    const size_t step = kernel->most_items ? round_up(kernel->most_items, local) : global;
    cl_int status = CL_SUCCESS;
    for (size_t first = 0; status == CL_SUCCESS && first < global; first += step) {
        kernel->launch_count++;
        status = opencl_enqueue(kernel->device, kernel->handle, first,
                                min_size(step, global - first), local);
        /* A GPU's watchdog times what is submitted together. */
        if (status == CL_SUCCESS && step < global)
            status = clFlush(kernel->device->queue);
    }
    return opencl_ok(status, kernel->name, err) || error_context(err, "cannot launch a kernel");
}

void kernel_take_launch_counts(Device *device, LaunchVisitor visit, void *user)
{
    for (Program *program = device->programs; program; program = program->next)
        for (Kernel *kernel = program->kernels; kernel; kernel = kernel->next) {
            if (visit && kernel->launch_count > 0)
                visit(user, kernel->name, kernel->launch_count);
            kernel->launch_count = 0;
        }
}

void opencl_release_programs(Device *device)
{
    while (device->programs) {
        Program *program = device->programs;
        while (program->kernels) {
            Kernel *kernel = program->kernels;
            program->kernels = kernel->next;
            clReleaseKernel(kernel->handle);
            free(kernel);
        }
        device->programs = program->next;
        clReleaseProgram(program->handle);
        free(program);
    }
}

const char *kernel_build_options(void) { return BUILD_OPTIONS; }
