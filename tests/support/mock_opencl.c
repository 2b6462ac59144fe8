#include "support/mock_opencl.h"

#include <CL/cl.h>
#include <dlfcn.h>
#include <string.h>

/* Hidden, so that the loader and the drivers keep calling their own functions. */
#define MOCK __attribute__((visibility("hidden")))
#define REAL(function) (__extension__(__typeof__(function) *) dlsym(RTLD_NEXT, #function))

MockOpenCl mock_opencl;

static char empty_platform;

int mock_opencl_reset(void **state)
{
    (void)state;
    memset(&mock_opencl, 0, sizeof mock_opencl);
    return 0;
}

static bool fails(void) { return ++mock_opencl.calls == mock_opencl.failing_call; }

static void *refuse(cl_int *status, cl_int reason)
{
    if (status)
        *status = reason;
    return NULL;
}

static cl_int answer(const void *value, size_t size, size_t room, void *out, size_t *size_out)
{
    if (out && room < size)
        return CL_INVALID_VALUE;
    if (out)
        memcpy(out, value, size);
    if (size_out)
        *size_out = size;
    return CL_SUCCESS;
}

MOCK cl_int clGetPlatformIDs(cl_uint num_entries, cl_platform_id *platforms, cl_uint *num_platforms)
{
    if (mock_opencl.has_no_platforms)
        return -1001; /* the loader's code for "no driver" */
    if (!mock_opencl.has_empty_platform)
        return REAL(clGetPlatformIDs)(num_entries, platforms, num_platforms);
    platforms[0] = (cl_platform_id)&empty_platform;
    const cl_int status = REAL(clGetPlatformIDs)(num_entries - 1, platforms + 1, num_platforms);
    ++*num_platforms;
    return status;
}

MOCK cl_int clGetDeviceIDs(cl_platform_id platform, cl_device_type device_type, cl_uint num_entries,
                           cl_device_id *devices, cl_uint *num_devices)
{
    if (platform == (cl_platform_id)&empty_platform)
        return CL_DEVICE_NOT_FOUND;
    return REAL(clGetDeviceIDs)(platform, device_type, num_entries, devices, num_devices);
}

MOCK cl_int clGetDeviceInfo(cl_device_id device, cl_device_info name, size_t room, void *out,
                            size_t *size)
{
    const MockOpenCl *mock = &mock_opencl;
    const char *text = name == CL_DRIVER_VERSION            ? mock->driver_version
                       : name == CL_DEVICE_OPENCL_C_VERSION ? mock->language_version
                                                            : NULL;
    if (text)
        return answer(text, strlen(text) + 1, room, out, size);
    if (name == CL_DEVICE_MAX_MEM_ALLOC_SIZE && mock->max_buffer_bytes)
        return answer(&mock->max_buffer_bytes, sizeof(cl_ulong), room, out, size);
    if (name == CL_DEVICE_MAX_WORK_GROUP_SIZE && mock->max_group_size)
        return answer(&mock->max_group_size, sizeof(size_t), room, out, size);
    return REAL(clGetDeviceInfo)(device, name, room, out, size);
}

MOCK cl_command_queue clCreateCommandQueue(cl_context context, cl_device_id device,
                                           cl_command_queue_properties properties, cl_int *status)
{
    return fails() ? refuse(status, CL_OUT_OF_RESOURCES)
                   : REAL(clCreateCommandQueue)(context, device, properties, status);
}

MOCK cl_mem clCreateBuffer(cl_context context, cl_mem_flags flags, size_t size, void *host,
                           cl_int *status)
{
    if (fails())
        return refuse(status, CL_OUT_OF_RESOURCES);
    cl_mem buffer = REAL(clCreateBuffer)(context, flags, size, host, status);
    mock_opencl.buffers_created++;
    mock_opencl.buffers_alive += buffer != NULL;
    return buffer;
}

MOCK cl_int clReleaseMemObject(cl_mem buffer)
{
    mock_opencl.buffers_alive--;
    return REAL(clReleaseMemObject)(buffer);
}

MOCK cl_program clCreateProgramWithSource(cl_context context, cl_uint count, const char **strings,
                                          const size_t *lengths, cl_int *status)
{
    mock_opencl.source_builds++;
    return fails() ? refuse(status, CL_OUT_OF_RESOURCES)
                   : REAL(clCreateProgramWithSource)(context, count, strings, lengths, status);
}

MOCK cl_program clCreateProgramWithBinary(cl_context context, cl_uint count,
                                          const cl_device_id *devices, const size_t *lengths,
                                          const unsigned char **binaries, cl_int *binary_status,
                                          cl_int *status)
{
    mock_opencl.binary_loads++;
    if (mock_opencl.refuses_binaries)
        return refuse(status, CL_INVALID_BINARY);
    return REAL(clCreateProgramWithBinary)(context, count, devices, lengths, binaries,
                                           binary_status, status);
}

MOCK cl_kernel clCreateKernel(cl_program program, const char *name, cl_int *status)
{
    return fails() ? refuse(status, CL_OUT_OF_RESOURCES)
                   : REAL(clCreateKernel)(program, name, status);
}

MOCK cl_int clSetKernelArg(cl_kernel kernel, cl_uint index, size_t size, const void *value)
{
    return fails() ? CL_OUT_OF_RESOURCES : REAL(clSetKernelArg)(kernel, index, size, value);
}

MOCK cl_int clEnqueueNDRangeKernel(cl_command_queue queue, cl_kernel kernel, cl_uint dimensions,
                                   const size_t *offset, const size_t *items,
                                   const size_t *group_size, cl_uint wait_count,
                                   const cl_event *waits, cl_event *event)
{
    if (mock_opencl.max_group_size && *group_size > mock_opencl.max_group_size)
        return CL_INVALID_WORK_GROUP_SIZE;
    mock_opencl.launches++;
    return fails() ? CL_OUT_OF_RESOURCES
                   : REAL(clEnqueueNDRangeKernel)(queue, kernel, dimensions, offset, items,
                                                  group_size, wait_count, waits, event);
}

MOCK cl_int clEnqueueReadBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocking,
                                size_t offset, size_t size, void *target, cl_uint wait_count,
                                const cl_event *waits, cl_event *event)
{
    return fails() ? CL_OUT_OF_RESOURCES
                   : REAL(clEnqueueReadBuffer)(queue, buffer, blocking, offset, size, target,
                                               wait_count, waits, event);
}

MOCK cl_int clEnqueueWriteBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocking,
                                 size_t offset, size_t size, const void *source, cl_uint wait_count,
                                 const cl_event *waits, cl_event *event)
{
    return fails() ? CL_OUT_OF_RESOURCES
                   : REAL(clEnqueueWriteBuffer)(queue, buffer, blocking, offset, size, source,
                                                wait_count, waits, event);
}

MOCK cl_int clEnqueueFillBuffer(cl_command_queue queue, cl_mem buffer, const void *pattern,
                                size_t pattern_size, size_t offset, size_t size, cl_uint wait_count,
                                const cl_event *waits, cl_event *event)
{
    return fails() ? CL_OUT_OF_RESOURCES
                   : REAL(clEnqueueFillBuffer)(queue, buffer, pattern, pattern_size, offset, size,
                                               wait_count, waits, event);
}

/* The work still ends, so that the driver is not left running behind a caller that gives up. */
MOCK cl_int clFinish(cl_command_queue queue)
{
    const cl_int status = REAL(clFinish)(queue);
    return fails() ? CL_OUT_OF_RESOURCES : status;
}
