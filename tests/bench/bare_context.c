/* The least that any OpenCL program pays: a context and a queue, on the named platform. */
#include <CL/cl.h>
#include <string.h>

enum { MOST_PLATFORMS = 16 };

int main(int argc, char **argv)
{
    cl_platform_id platforms[MOST_PLATFORMS];
    cl_uint count = 0;
    if (argc != 2 || clGetPlatformIDs(MOST_PLATFORMS, platforms, &count) != CL_SUCCESS)
        return 1;
    for (cl_uint i = 0; i < count && i < MOST_PLATFORMS; i++) {
        char name[128] = "";
        cl_device_id device;
        clGetPlatformInfo(platforms[i], CL_PLATFORM_NAME, sizeof name, name, NULL);
        if (strcmp(name, argv[1]) != 0 ||
            clGetDeviceIDs(platforms[i], CL_DEVICE_TYPE_ALL, 1, &device, NULL) != CL_SUCCESS)
            continue;
        cl_context context = clCreateContext(NULL, 1, &device, NULL, NULL, NULL);
        cl_command_queue queue = context ? clCreateCommandQueue(context, device, 0, NULL) : NULL;
        return !queue || clReleaseCommandQueue(queue) != CL_SUCCESS ||
               clReleaseContext(context) != CL_SUCCESS;
    }
    return 1;
}
