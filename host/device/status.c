#include "base/memory.h"
#include "device/opencl.h"

#define NAMED(status)                                                                              \
    {                                                                                              \
        status, #status                                                                            \
    }

static const struct {
    cl_int status;
    const char *name;
} STATUS_NAMES[] = {
    NAMED(CL_DEVICE_NOT_FOUND),       NAMED(CL_DEVICE_NOT_AVAILABLE),
    NAMED(CL_COMPILER_NOT_AVAILABLE), NAMED(CL_MEM_OBJECT_ALLOCATION_FAILURE),
    NAMED(CL_OUT_OF_RESOURCES),       NAMED(CL_OUT_OF_HOST_MEMORY),
    NAMED(CL_BUILD_PROGRAM_FAILURE),  NAMED(CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST),
    NAMED(CL_INVALID_VALUE),          NAMED(CL_INVALID_DEVICE),
    NAMED(CL_INVALID_CONTEXT),        NAMED(CL_INVALID_COMMAND_QUEUE),
    NAMED(CL_INVALID_MEM_OBJECT),     NAMED(CL_INVALID_BINARY),
    NAMED(CL_INVALID_BUILD_OPTIONS),  NAMED(CL_INVALID_PROGRAM_EXECUTABLE),
    NAMED(CL_INVALID_KERNEL_NAME),    NAMED(CL_INVALID_ARG_INDEX),
    NAMED(CL_INVALID_ARG_VALUE),      NAMED(CL_INVALID_ARG_SIZE),
    NAMED(CL_INVALID_KERNEL_ARGS),    NAMED(CL_INVALID_WORK_GROUP_SIZE),
    NAMED(CL_INVALID_WORK_ITEM_SIZE), NAMED(CL_INVALID_OPERATION),
    NAMED(CL_INVALID_BUFFER_SIZE),    NAMED(CL_INVALID_GLOBAL_WORK_SIZE),
};

bool opencl_ok(cl_int status, const char *action, Error *err)
{
    if (status == CL_SUCCESS)
        return true;
    for (size_t i = 0; i < COUNT_OF(STATUS_NAMES); i++)
        if (STATUS_NAMES[i].status == status)
            return error_set_kind(err, ERROR_DEVICE, "%s: %s", action, STATUS_NAMES[i].name);
    return error_set_kind(err, ERROR_DEVICE, "%s: OpenCL error %d", action, status);
}
