/* What the files of this folder share. No other folder sees OpenCL. */
#pragma once

#include "device/device.h"

#include <CL/cl.h>

typedef struct Program Program;

struct Device {
    DeviceInfo info;
    cl_device_id id;
    cl_context context;
    cl_command_queue queue;
    Program *programs;
    double build_seconds;
};

/* True for CL_SUCCESS; else sets "action: STATUS_NAME" as a device failure. */
bool opencl_ok(cl_int status, const char *action, Error *err);

/* Fills info and id with the device that `selector` names. */
bool opencl_select(const char *selector, DeviceInfo *info, cl_device_id *id, Error *err);

/* Loads the cached binary of this very source, options and driver, or builds and caches it. */
bool opencl_build(Device *device, const char *name, const char *source, const char *options,
                  cl_program *program, Error *err);

void opencl_release_programs(Device *device);
