/* What the files of this folder share. No other folder sees OpenCL. */
#pragma once

#include "device/events.h"

#include <CL/cl.h>

typedef struct Program Program;

enum { MAX_PENDING_EVENTS = 1024 };

/* When a kernel ended by the device's clock, and the host's times on either side of that. */
typedef struct {
    cl_ulong stamp;
    double launched, awaited;
} EventEnd;

typedef struct {
    bool is_on;
    cl_event events[MAX_PENDING_EVENTS];
    double launched[MAX_PENDING_EVENTS];
    size_t count;
    EventEnd first;
    EventTime total;
} EventLog;

struct Device {
    DeviceInfo info;
    cl_device_id id;
    cl_context context;
    cl_command_queue queue;
    Program *programs;
    double build_seconds;
    bool (*before_compiling)(Error *err);
    EventLog event_log;
};

/* True for CL_SUCCESS; else sets "action: STATUS_NAME" as a device failure. */
bool opencl_ok(cl_int status, const char *action, Error *err);

/* Fills info and id with the device that `selector` names. */
bool opencl_select(const char *selector, DeviceInfo *info, cl_device_id *id, Error *err);

/* Loads the cached binary of this very source, options and driver, or builds and caches it. */
bool opencl_build(Device *device, const char *name, const char *source, const char *options,
                  cl_program *program, Error *err);

/* Queues a kernel, and logs its event where events are timed. */
cl_int opencl_enqueue(Device *device, cl_kernel kernel, size_t first, size_t global, size_t local);

void opencl_release_programs(Device *device);
