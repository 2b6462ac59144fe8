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

static bool other_fails(void)
{
    return ++mock_opencl.other_calls == mock_opencl.failing_other_call;
}

static void *counted(void *object)
{
    mock_opencl.others_alive += object != NULL;
    return object;
}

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
    if (other_fails())
        return CL_OUT_OF_RESOURCES;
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
    if (other_fails())
        return CL_OUT_OF_RESOURCES;
    if (platform == (cl_platform_id)&empty_platform)
        return CL_DEVICE_NOT_FOUND;
    return REAL(clGetDeviceIDs)(platform, device_type, num_entries, devices, num_devices);
}

MOCK cl_int clGetDeviceInfo(cl_device_id device, cl_device_info param_name, size_t param_value_size,
                            void *param_value, size_t *param_value_size_ret)
{
    if (other_fails())
        return CL_OUT_OF_RESOURCES;
    const MockOpenCl *mock = &mock_opencl;
    const char *text = param_name == CL_DRIVER_VERSION            ? mock->driver_version
                       : param_name == CL_DEVICE_OPENCL_C_VERSION ? mock->language_version
                                                                  : NULL;
    if (text)
        return answer(text, strlen(text) + 1, param_value_size, param_value, param_value_size_ret);
    if (param_name == CL_DEVICE_MAX_MEM_ALLOC_SIZE && mock->max_buffer_bytes)
        return answer(&mock->max_buffer_bytes, sizeof(cl_ulong), param_value_size, param_value,
                      param_value_size_ret);
    if (param_name == CL_DEVICE_MAX_WORK_GROUP_SIZE && mock->max_group_size)
        return answer(&mock->max_group_size, sizeof(size_t), param_value_size, param_value,
                      param_value_size_ret);
    return REAL(clGetDeviceInfo)(device, param_name, param_value_size, param_value,
                                 param_value_size_ret);
}

MOCK cl_command_queue clCreateCommandQueue(cl_context context, cl_device_id device,
                                           cl_command_queue_properties properties,
                                           cl_int *errcode_ret)
{
    return fails() ? refuse(errcode_ret, CL_OUT_OF_RESOURCES)
                   : counted(REAL(clCreateCommandQueue)(context, device, properties, errcode_ret));
}

MOCK cl_mem clCreateBuffer(cl_context context, cl_mem_flags flags, size_t size, void *host_ptr,
                           cl_int *errcode_ret)
{
    if (fails())
        return refuse(errcode_ret, CL_OUT_OF_RESOURCES);
    cl_mem buffer = REAL(clCreateBuffer)(context, flags, size, host_ptr, errcode_ret);
    mock_opencl.buffers_created++;
    mock_opencl.buffers_alive += buffer != NULL;
    return buffer;
}

MOCK cl_int clReleaseMemObject(cl_mem memobj)
{
    mock_opencl.buffers_alive--;
    return REAL(clReleaseMemObject)(memobj);
}

MOCK cl_program clCreateProgramWithSource(cl_context context, cl_uint count, const char **strings,
                                          const size_t *lengths, cl_int *errcode_ret)
{
    mock_opencl.source_builds++;
    return fails() ? refuse(errcode_ret, CL_OUT_OF_RESOURCES)
                   : counted(REAL(clCreateProgramWithSource)(context, count, strings, lengths,
                                                             errcode_ret));
}

MOCK cl_program clCreateProgramWithBinary(cl_context context, cl_uint num_devices,
                                          const cl_device_id *device_list, const size_t *lengths,
                                          const unsigned char **binaries, cl_int *binary_status,
                                          cl_int *errcode_ret)
{
    mock_opencl.binary_loads++;
    if (other_fails() || mock_opencl.refuses_binaries)
        return refuse(errcode_ret, CL_INVALID_BINARY);
    return counted(REAL(clCreateProgramWithBinary)(context, num_devices, device_list, lengths,
                                                   binaries, binary_status, errcode_ret));
}

MOCK cl_kernel clCreateKernel(cl_program program, const char *kernel_name, cl_int *errcode_ret)
{
    return fails() ? refuse(errcode_ret, CL_OUT_OF_RESOURCES)
                   : counted(REAL(clCreateKernel)(program, kernel_name, errcode_ret));
}

MOCK cl_int clSetKernelArg(cl_kernel kernel, cl_uint arg_index, size_t arg_size,
                           const void *arg_value)
{
    return fails() ? CL_OUT_OF_RESOURCES
                   : REAL(clSetKernelArg)(kernel, arg_index, arg_size, arg_value);
}

static bool is_named(cl_kernel kernel, const char *wanted)
{
    char name[128];
    return wanted &&
           clGetKernelInfo(kernel, CL_KERNEL_FUNCTION_NAME, sizeof name, name, NULL) ==
               CL_SUCCESS &&
           strcmp(name, wanted) == 0;
}

MOCK cl_int clEnqueueNDRangeKernel(cl_command_queue command_queue, cl_kernel kernel,
                                   cl_uint work_dim, const size_t *global_work_offset,
                                   const size_t *global_work_size, const size_t *local_work_size,
                                   cl_uint num_events_in_wait_list, const cl_event *event_wait_list,
                                   cl_event *event)
{
    if (mock_opencl.max_group_size && *local_work_size > mock_opencl.max_group_size)
        return CL_INVALID_WORK_GROUP_SIZE;
    mock_opencl.launches++;
    if (mock_opencl.skips_kernels || is_named(kernel, mock_opencl.skipped_kernel))
        return REAL(clEnqueueMarkerWithWaitList)(command_queue, 0, NULL, event);
    return fails()
               ? CL_OUT_OF_RESOURCES
               : REAL(clEnqueueNDRangeKernel)(command_queue, kernel, work_dim, global_work_offset,
                                              global_work_size, local_work_size,
                                              num_events_in_wait_list, event_wait_list, event);
}

MOCK cl_int clEnqueueReadBuffer(cl_command_queue command_queue, cl_mem buffer,
                                cl_bool blocking_read, size_t offset, size_t size, void *ptr,
                                cl_uint num_events_in_wait_list, const cl_event *event_wait_list,
                                cl_event *event)
{
    if (fails())
        return CL_OUT_OF_RESOURCES;
    const cl_int status =
        REAL(clEnqueueReadBuffer)(command_queue, buffer, blocking_read, offset, size, ptr,
                                  num_events_in_wait_list, event_wait_list, event);
    float *values = ptr;
    for (size_t i = 0; mock_opencl.read_scale != 0 && i < size / sizeof *values; i++)
        values[i] *= mock_opencl.read_scale;
    return status;
}

MOCK cl_int clEnqueueWriteBuffer(cl_command_queue command_queue, cl_mem buffer,
                                 cl_bool blocking_write, size_t offset, size_t size,
                                 const void *ptr, cl_uint num_events_in_wait_list,
                                 const cl_event *event_wait_list, cl_event *event)
{
    return fails()
               ? CL_OUT_OF_RESOURCES
               : REAL(clEnqueueWriteBuffer)(command_queue, buffer, blocking_write, offset, size,
                                            ptr, num_events_in_wait_list, event_wait_list, event);
}

MOCK cl_int clEnqueueFillBuffer(cl_command_queue command_queue, cl_mem buffer, const void *pattern,
                                size_t pattern_size, size_t offset, size_t size,
                                cl_uint num_events_in_wait_list, const cl_event *event_wait_list,
                                cl_event *event)
{
    return fails()
               ? CL_OUT_OF_RESOURCES
               : REAL(clEnqueueFillBuffer)(command_queue, buffer, pattern, pattern_size, offset,
                                           size, num_events_in_wait_list, event_wait_list, event);
}

MOCK cl_int clGetEventProfilingInfo(cl_event event, cl_profiling_info param_name,
                                    size_t param_value_size, void *param_value,
                                    size_t *param_value_size_ret)
{
    if (other_fails())
        return CL_OUT_OF_RESOURCES;
    if (mock_opencl.reverses_events)
        param_name = param_name == CL_PROFILING_COMMAND_END ? CL_PROFILING_COMMAND_START
                                                            : CL_PROFILING_COMMAND_END;
    const cl_int status = REAL(clGetEventProfilingInfo)(event, param_name, param_value_size,
                                                        param_value, param_value_size_ret);
    cl_ulong *stamp = param_value;
    if (status == CL_SUCCESS && (mock_opencl.zeroes_events || mock_opencl.event_scale > 0))
        *stamp = (cl_ulong)((double)*stamp * mock_opencl.event_scale);
    return status;
}

/* The work still ends, so that the driver is not left running behind a caller that gives up. */
MOCK cl_int clFinish(cl_command_queue command_queue)
{
    const cl_int status = REAL(clFinish)(command_queue);
    return fails() ? CL_OUT_OF_RESOURCES : status;
}

MOCK cl_context clCreateContext(const cl_context_properties *properties, cl_uint num_devices,
                                const cl_device_id *devices,
                                void(CL_CALLBACK *pfn_notify)(const char *, const void *, size_t,
                                                              void *),
                                void *user_data, cl_int *errcode_ret)
{
    return other_fails() ? refuse(errcode_ret, CL_OUT_OF_RESOURCES)
                         : counted(REAL(clCreateContext)(properties, num_devices, devices,
                                                         pfn_notify, user_data, errcode_ret));
}

#define MAY_FAIL(function, ...) (other_fails() ? CL_OUT_OF_RESOURCES : REAL(function)(__VA_ARGS__))

MOCK cl_int clGetPlatformInfo(cl_platform_id platform, cl_platform_info param_name,
                              size_t param_value_size, void *param_value,
                              size_t *param_value_size_ret)
{
    return MAY_FAIL(clGetPlatformInfo, platform, param_name, param_value_size, param_value,
                    param_value_size_ret);
}

MOCK cl_int clBuildProgram(cl_program program, cl_uint num_devices, const cl_device_id *device_list,
                           const char *options, void(CL_CALLBACK *pfn_notify)(cl_program, void *),
                           void *user_data)
{
    return MAY_FAIL(clBuildProgram, program, num_devices, device_list, options, pfn_notify,
                    user_data);
}

MOCK cl_int clGetProgramInfo(cl_program program, cl_program_info param_name,
                             size_t param_value_size, void *param_value,
                             size_t *param_value_size_ret)
{
    return MAY_FAIL(clGetProgramInfo, program, param_name, param_value_size, param_value,
                    param_value_size_ret);
}

MOCK cl_int clGetKernelWorkGroupInfo(cl_kernel kernel, cl_device_id device,
                                     cl_kernel_work_group_info param_name, size_t param_value_size,
                                     void *param_value, size_t *param_value_size_ret)
{
    return MAY_FAIL(clGetKernelWorkGroupInfo, kernel, device, param_name, param_value_size,
                    param_value, param_value_size_ret);
}

MOCK cl_int clSetMemObjectDestructorCallback(cl_mem memobj,
                                             void(CL_CALLBACK *pfn_notify)(cl_mem, void *),
                                             void *user_data)
{
    return MAY_FAIL(clSetMemObjectDestructorCallback, memobj, pfn_notify, user_data);
}

MOCK cl_int clFlush(cl_command_queue command_queue) { return MAY_FAIL(clFlush, command_queue); }

MOCK cl_int clWaitForEvents(cl_uint num_events, const cl_event *event_list)
{
    return MAY_FAIL(clWaitForEvents, num_events, event_list);
}

#define RELEASE(function, object) (mock_opencl.others_alive--, REAL(function)(object))

MOCK cl_int clReleaseContext(cl_context context) { return RELEASE(clReleaseContext, context); }

MOCK cl_int clReleaseCommandQueue(cl_command_queue command_queue)
{
    return RELEASE(clReleaseCommandQueue, command_queue);
}

MOCK cl_int clReleaseProgram(cl_program program) { return RELEASE(clReleaseProgram, program); }

MOCK cl_int clReleaseKernel(cl_kernel kernel) { return RELEASE(clReleaseKernel, kernel); }
