/* Finding and opening OpenCL devices. */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef enum { DEVICE_GPU, DEVICE_CPU, DEVICE_OTHER } DeviceType;

typedef struct {
    int index;
    char platform[128], name[256], vendor[128], version[256], driver[128];
    DeviceType type;
    bool usable;    /* available, with a compiler for OpenCL C 1.2 */
    uint32_t lanes; /* floats per work-item that suit it */
    uint32_t compute_units;
    size_t max_group_size;
    uint64_t memory_bytes, max_buffer_bytes, local_memory_bytes;
} DeviceInfo;

typedef struct {
    const char *selector; /* an index or part of a name; NULL for a GPU if any, else PoCL */
    uint32_t lanes;       /* 1, 2, 4, 8 or 16; 0 for the device's own */
    bool times_events;    /* for device/events.h */
    bool (*before_compiling)(Error *err); /* or NULL; false stops the work in hand */
} DeviceOptions;

typedef struct Device Device;

/* Fails, with advice on what to install, where there is no device. The caller frees *devices. */
bool device_list(DeviceInfo **devices, size_t *count, Error *err);

/* The one of a list that device_open would take for this selector, or NULL. */
const DeviceInfo *device_choose(const DeviceInfo *devices, size_t count, const char *selector);

bool device_open(const DeviceOptions *options, Device **device, Error *err);
void device_close(Device *device);

/* `lanes` is the width in effect. */
const DeviceInfo *device_info(const Device *device);

/* Waits for everything that has been launched. */
bool device_finish(Device *device, Error *err);

/* Wall time spent so far on building and loading kernels, to be left out of timings. */
double device_build_seconds(const Device *device);
/* A clock that stands still while kernels are built. The device may be NULL. */
double device_clock(const Device *device);
