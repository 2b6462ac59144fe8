/* Lists the devices of every platform, and picks one. */
#include "base/memory.h"
#include "base/text.h"
#include "base/vector.h"
#include "device/opencl.h"

#include <stdio.h>
#include <string.h>

enum { MAX_PLATFORMS = 32, MAX_DEVICES = 256 };

typedef struct {
    DeviceInfo *infos;
    cl_device_id ids[MAX_DEVICES];
    size_t count, capacity;
} Inventory;

static bool query(cl_device_id id, cl_device_info name, size_t size, void *value)
{
    return clGetDeviceInfo(id, name, size, value, NULL) == CL_SUCCESS;
}

/* A text too long for its field is cut, where OpenCL would refuse the query. */
static void query_text(cl_device_id id, cl_device_info name, size_t size, char *text)
{
    char whole[2048] = "";
    query(id, name, sizeof whole - 1, whole);
    snprintf(text, size, "%.*s", (int)size - 1, whole + strspn(whole, " "));
}

static bool compiles_opencl_c_1_2(cl_device_id id)
{
    char language[128];
    cl_bool available = CL_FALSE, has_compiler = CL_FALSE;
    query_text(id, CL_DEVICE_OPENCL_C_VERSION, sizeof language, language);
    query(id, CL_DEVICE_AVAILABLE, sizeof available, &available);
    query(id, CL_DEVICE_COMPILER_AVAILABLE, sizeof has_compiler, &has_compiler);
    return available && has_compiler && strncmp(language, "OpenCL C 1.2", 12) >= 0;
}

static uint32_t suitable_lanes(cl_device_id id, DeviceType type)
{
    /* Intel's CPU runtime prefers 1, and is several times faster at its native width. */
    cl_uint preferred = 1, native = 1;
    if (type == DEVICE_CPU) {
        query(id, CL_DEVICE_PREFERRED_VECTOR_WIDTH_FLOAT, sizeof preferred, &preferred);
        query(id, CL_DEVICE_NATIVE_VECTOR_WIDTH_FLOAT, sizeof native, &native);
    }
    uint32_t lanes = 1;
    while (lanes < 16 && lanes * 2 <= max_size(preferred, native))
        lanes *= 2;
    return lanes;
}

static DeviceInfo describe(cl_platform_id platform, cl_device_id id)
{
    DeviceInfo info = {.compute_units = 1, .max_group_size = 1};
    clGetPlatformInfo(platform, CL_PLATFORM_NAME, sizeof info.platform - 1, info.platform, NULL);
    query_text(id, CL_DEVICE_NAME, sizeof info.name, info.name);
    query_text(id, CL_DEVICE_VENDOR, sizeof info.vendor, info.vendor);
    query_text(id, CL_DEVICE_VERSION, sizeof info.version, info.version);
    query_text(id, CL_DRIVER_VERSION, sizeof info.driver, info.driver);
    cl_device_type type = 0;
    const bool described =
        query(id, CL_DEVICE_TYPE, sizeof type, &type) &&
        query(id, CL_DEVICE_MAX_COMPUTE_UNITS, sizeof info.compute_units, &info.compute_units) &&
        query(id, CL_DEVICE_MAX_WORK_GROUP_SIZE, sizeof info.max_group_size,
              &info.max_group_size) &&
        query(id, CL_DEVICE_GLOBAL_MEM_SIZE, sizeof info.memory_bytes, &info.memory_bytes) &&
        query(id, CL_DEVICE_MAX_MEM_ALLOC_SIZE, sizeof info.max_buffer_bytes,
              &info.max_buffer_bytes) &&
        query(id, CL_DEVICE_LOCAL_MEM_SIZE, sizeof info.local_memory_bytes,
              &info.local_memory_bytes);
    /* A simulator claims every type, and must not pass for a GPU. */
    info.type = type & CL_DEVICE_TYPE_CPU   ? DEVICE_CPU
                : type & CL_DEVICE_TYPE_GPU ? DEVICE_GPU
                                            : DEVICE_OTHER;
    info.usable = described && compiles_opencl_c_1_2(id);
    info.lanes = suitable_lanes(id, info.type);
    return info;
}

/* A platform without devices, or one that fails, adds nothing and hides no other. */
static bool add_platform(Inventory *inventory, cl_platform_id platform, Error *err)
{
    const cl_uint room = (cl_uint)(MAX_DEVICES - inventory->count);
    cl_device_id *ids = inventory->ids + inventory->count;
    cl_uint count = 0;
    if (room == 0 || clGetDeviceIDs(platform, CL_DEVICE_TYPE_ALL, room, ids, &count) != CL_SUCCESS)
        return true;
    for (cl_uint i = 0; i < min_size(count, room); i++) {
        if (!RESERVE(inventory->infos, inventory->capacity, inventory->count + 1, err))
            return false;
        DeviceInfo *info = &inventory->infos[inventory->count];
        *info = describe(platform, ids[i]);
        info->index = (int)inventory->count++;
    }
    return true;
}

static bool take_inventory(Inventory *inventory, Error *err)
{
    /* Else PoCL compiles each kernel again for every work-group size, outside our cache. */
    setenv("POCL_WORK_GROUP_SPECIALIZATION", "0", 0);
    cl_platform_id platforms[MAX_PLATFORMS];
    cl_uint count = 0;
    if (clGetPlatformIDs(MAX_PLATFORMS, platforms, &count) != CL_SUCCESS)
        count = 0;
    for (cl_uint i = 0; i < min_size(count, MAX_PLATFORMS); i++)
        if (!add_platform(inventory, platforms[i], err))
            return false;
    if (inventory->count > 0)
        return true;
    return error_set_kind(
        err, ERROR_DEVICE,
        "no OpenCL %s was found. To run on the CPU, install PoCL (Debian and Ubuntu: sudo apt "
        "install pocl-opencl-icd). For a GPU, install its vendor's OpenCL driver; Mesa's "
        "(mesa-opencl-icd) also needs RUSTICL_ENABLE set to a driver name such as radeonsi or "
        "iris.%s",
        count ? "device" : "driver",
        getenv("OCL_ICD_VENDORS") ? " OCL_ICD_VENDORS is set, and limits the search." : "");
}

bool device_list(DeviceInfo **devices, size_t *count, Error *err)
{
    Inventory inventory = {0};
    const bool ok = take_inventory(&inventory, err);
    if (!ok)
        free(inventory.infos);
    *devices = ok ? inventory.infos : NULL;
    *count = ok ? inventory.count : 0;
    return ok;
}

static bool is_pocl(const DeviceInfo *info) { return strstr(info->platform, "Portable Computing"); }

static bool matches(const DeviceInfo *info, const char *selector)
{
    if (!selector)
        return info->usable;
    if (text_is_digits(selector))
        return strtol(selector, NULL, 10) == info->index;
    return strcasestr(info->name, selector) || strcasestr(info->platform, selector) ||
           (is_pocl(info) && strcasecmp(selector, "pocl") == 0);
}

static int preference(const DeviceInfo *info)
{
    return 4 * info->usable + 2 * (info->type == DEVICE_GPU) + is_pocl(info);
}

const DeviceInfo *device_choose(const DeviceInfo *devices, size_t count, const char *selector)
{
    const DeviceInfo *best = NULL;
    for (size_t i = 0; i < count; i++)
        if (matches(&devices[i], selector) && (!best || preference(&devices[i]) > preference(best)))
            best = &devices[i];
    return best;
}

static bool pick(const Inventory *inventory, const char *selector, DeviceInfo *info, Error *err)
{
    const DeviceInfo *best = device_choose(inventory->infos, inventory->count, selector);
    if (!best && selector)
        return error_set_kind(err, ERROR_DEVICE,
                              "no OpenCL device matches \"%s\"; `mixlight devices` lists them",
                              selector);
    if (!best || !best->usable)
        return error_set_kind(
            err, ERROR_DEVICE,
            "%s cannot compile OpenCL C 1.2; install PoCL (pocl-opencl-icd) or a newer driver",
            best ? best->name : "the OpenCL driver");
    *info = *best;
    return true;
}

bool opencl_select(const char *selector, DeviceInfo *info, cl_device_id *id, Error *err)
{
    Inventory inventory = {0};
    const bool ok = take_inventory(&inventory, err) && pick(&inventory, selector, info, err);
    if (ok)
        *id = inventory.ids[info->index];
    free(inventory.infos);
    return ok;
}
