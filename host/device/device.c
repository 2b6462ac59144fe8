#include "base/clock.h"
#include "base/memory.h"
#include "device/opencl.h"

static bool connect_device(Device *device, const DeviceOptions *options, Error *err)
{
    if (options->lanes > 16 || (options->lanes & (options->lanes - 1)))
        return error_set_kind(err, ERROR_USAGE, "lanes must be 1, 2, 4, 8 or 16, not %u",
                              options->lanes);
    if (!opencl_select(options->selector, &device->info, &device->id, err))
        return false;
    if (options->lanes)
        device->info.lanes = options->lanes;
    device->before_compiling = options->before_compiling;
    device->event_log.is_on = options->times_events;
    const cl_command_queue_properties properties =
        options->times_events ? CL_QUEUE_PROFILING_ENABLE : 0;
    cl_int status;
    device->context = clCreateContext(NULL, 1, &device->id, NULL, NULL, &status);
    if (status == CL_SUCCESS)
        device->queue = clCreateCommandQueue(device->context, device->id, properties, &status);
    return opencl_ok(status, device->info.name, err) ||
           error_context(err, "cannot open the device");
}

bool device_open(const DeviceOptions *options, Device **device, Error *err)
{
    if (ALLOCATE(*device, 1, err) && connect_device(*device, options, err))
        return true;
    device_close(*device);
    *device = NULL;
    return false;
}

void device_close(Device *device)
{
    if (!device)
        return;
    if (device->queue) {
        clFinish(device->queue);
        device_take_event_time(device);
        clReleaseCommandQueue(device->queue);
    }
    opencl_release_programs(device);
    if (device->context)
        clReleaseContext(device->context);
    free(device);
}

const DeviceInfo *device_info(const Device *device) { return &device->info; }

bool device_finish(Device *device, Error *err)
{
    return opencl_ok(clFinish(device->queue), "running kernels", err);
}

double device_build_seconds(const Device *device) { return device->build_seconds; }

double device_clock(const Device *device)
{
    return clock_seconds() - (device ? device->build_seconds : 0.0);
}
