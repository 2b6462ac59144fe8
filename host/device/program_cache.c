/* Builds programs, and keeps their binaries on disk. The cache is only ever a short cut: where it
 * cannot be read or written, the source is built. */
#include "base/clock.h"
#include "base/file.h"
#include "base/file_lock.h"
#include "base/hash.h"
#include "base/memory.h"
#include "device/opencl.h"

#include <stdio.h>
#include <string.h>

static const size_t MAX_BINARY_BYTES = (size_t)256 << 20;
static const double PATIENCE_SECONDS = 120;

static Hash program_key(const DeviceInfo *info, const char *source, const char *options)
{
    const char *const parts[] = {info->platform, info->name, info->version,
                                 info->driver,   options,    source};
    Hash key = {0};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        hash_text(&key, parts[i]);
    return key;
}

static char *cache_path(Hash key)
{
    char text[HASH_TEXT_SIZE], name[64];
    hash_format(key, text);
    snprintf(name, sizeof name, "kernels/%s.bin", text);
    return path_in_cache(name, &(Error){0});
}

/* A file is this, then the binary. Drivers crash on damaged binaries, so none may reach them. */
static Hash checksum(Hash key, const void *binary, size_t size)
{
    hash_bytes(&key, binary, size);
    return key;
}

static cl_program load_binary(Device *device, const char *path, Hash key, const char *options,
                              bool *is_damaged)
{
    Bytes file;
    if (!file_read(path, MAX_BINARY_BYTES, &file, &(Error){0}))
        return NULL;
    cl_program program = NULL;
    *is_damaged = file.size <= sizeof(Hash);
    if (!*is_damaged) {
        const unsigned char *binary = file.data + sizeof(Hash);
        const size_t size = file.size - sizeof(Hash);
        const Hash sum = checksum(key, binary, size);
        *is_damaged = memcmp(&sum, file.data, sizeof sum) != 0;
        if (!*is_damaged)
            program = clCreateProgramWithBinary(device->context, 1, &device->id, &size, &binary,
                                                NULL, NULL);
    }
    free(file.data);
    if (program && clBuildProgram(program, 1, &device->id, options, NULL, NULL) != CL_SUCCESS) {
        clReleaseProgram(program);
        return NULL;
    }
    return program;
}

static void save_binary(cl_program program, const char *path, Hash key)
{
    size_t size = 0;
    if (clGetProgramInfo(program, CL_PROGRAM_BINARY_SIZES, sizeof size, &size, NULL) != CL_SUCCESS)
        return;
    unsigned char *binary = size ? calloc(size, 1) : NULL;
    if (binary && clGetProgramInfo(program, CL_PROGRAM_BINARIES, sizeof binary, &binary, NULL) ==
                      CL_SUCCESS) {
        const Hash sum = checksum(key, binary, size);
        file_write(path, (Span[]){{&sum, sizeof sum}, {binary, size}}, 2, &(Error){0});
    }
    free(binary);
}

static bool build_failure(const Device *device, cl_program program, const char *name, cl_int status,
                          Error *err)
{
    size_t size = 0;
    clGetProgramBuildInfo(program, device->id, CL_PROGRAM_BUILD_LOG, 0, NULL, &size);
    char *log = calloc(size + 1, 1);
    if (log)
        clGetProgramBuildInfo(program, device->id, CL_PROGRAM_BUILD_LOG, size, log, NULL);
    Error cause;
    opencl_ok(status, device->info.name, &cause);
    error_set_kind(err, ERROR_DEVICE, "cannot build %s for %s. Build log:\n%s", name, cause.message,
                   log ? log : "");
    free(log);
    return false;
}

static bool build_source(Device *device, const char *name, const char *source, const char *options,
                         cl_program *program, Error *err)
{
    if (device->before_compiling && !device->before_compiling(err))
        return false;
    cl_int status;
    *program = clCreateProgramWithSource(device->context, 1, &source, NULL, &status);
    if (!opencl_ok(status, name, err))
        return false;
    status = clBuildProgram(*program, 1, &device->id, options, NULL, NULL);
    if (status == CL_SUCCESS)
        return true;
    build_failure(device, *program, name, status, err);
    clReleaseProgram(*program);
    *program = NULL;
    return false;
}

/* What damaged our cache may have damaged the driver's, on which PoCL aborts. An option that the
 * driver has never seen keeps it from looking there. */
static bool build_afresh(Device *device, const char *name, const char *source, const char *options,
                         cl_program *program, Error *err)
{
    char *unseen = memory_format(err, "%s -DREBUILT_AT=%.0f", options, clock_seconds() * 1e6);
    const bool ok = unseen && build_source(device, name, source, unseen, program, err);
    free(unseen);
    return ok;
}

static bool is_before(void *deadline, const char *task, double fraction)
{
    (void)task, (void)fraction;
    return clock_seconds() < *(const double *)deadline;
}

/* Lets another process finish building the same program, unless it seems to have been stopped. */
static void wait_for_turn(const char *path, FileLock *turn)
{
    double deadline = clock_seconds() + PATIENCE_SECONDS;
    const Observer patience = {.progress = is_before, .user = &deadline};
    Error unused;
    if (folder_create_for(path, &unused))
        (void)file_lock_take(path, 0, 1, "waiting", &patience, turn, &unused);
}

bool opencl_build(Device *device, const char *name, const char *source, const char *options,
                  cl_program *program, Error *err)
{
    const Hash key = program_key(&device->info, source, options);
    char *path = cache_path(key);
    FileLock turn = {0};
    if (path && !file_exists(path))
        wait_for_turn(path, &turn);
    bool is_damaged = false;
    *program = path ? load_binary(device, path, key, options, &is_damaged) : NULL;
    if (!*program &&
        (is_damaged ? build_afresh : build_source)(device, name, source, options, program, err) &&
        path)
        save_binary(*program, path, key);
    file_lock_release(&turn);
    free(path);
    return *program != NULL;
}
