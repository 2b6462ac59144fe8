#include "device/buffer.h"

#include "base/memory.h"
#include "base/memory_room.h"
#include "base/parallel.h"
#include "base/vector.h"
#include "device/opencl.h"

#include <inttypes.h>
#include <pthread.h>
#include <string.h>

enum { FILL_PATTERN_WORDS = 16, FILL_PATTERN_BYTES = 64 };

static _Atomic size_t held_bytes, peak_bytes;

static void CL_CALLBACK free_storage(cl_mem memory, void *storage)
{
    (void)memory;
    free(storage);
}

typedef struct {
    char *storage;
    const char *contents;
    size_t content_bytes;
} Filling;

static bool fill_page(void *context, size_t page, Error *err)
{
    (void)err;
    const Filling *filling = context;
    const size_t start = page * HUGE_PAGE_BYTES;
    const size_t copied =
        min_size(max_size(filling->content_bytes, start) - start, HUGE_PAGE_BYTES);
    if (copied > 0)
        memcpy(filling->storage + start, filling->contents + start, copied);
    memset(filling->storage + start + copied, 0, HUGE_PAGE_BYTES - copied);
    return true;
}

/* A CPU device works in place on memory that we bring. So a large buffer can have huge pages, and
 * all cores can fill them, where the driver would use one. */
static bool create_in_place(Device *device, size_t padded, const void *contents, Buffer *buffer,
                            Error *err)
{
    const size_t pages = divide_up(padded, HUGE_PAGE_BYTES);
    char *storage = aligned_alloc(HUGE_PAGE_BYTES, pages * HUGE_PAGE_BYTES);
    if (!storage) /* PoCL would accept the buffer, and abort at its first use */
        return opencl_ok(CL_OUT_OF_HOST_MEMORY, "allocating", err);
    Filling filling = {storage, contents, contents ? buffer->bytes : 0};
    memory_advise_huge(storage, pages * HUGE_PAGE_BYTES);
    (void)parallel_for(pages, fill_page, &filling, NULL);
    cl_int status;
    cl_mem memory = clCreateBuffer(device->context, CL_MEM_READ_WRITE | CL_MEM_USE_HOST_PTR, padded,
                                   storage, &status);
    if (status == CL_SUCCESS)
        status = clSetMemObjectDestructorCallback(memory, free_storage, storage);
    if (status == CL_SUCCESS) {
        buffer->handle = memory;
        return true;
    }
    if (memory)
        clReleaseMemObject(memory);
    free(storage);
    return opencl_ok(status, "allocating", err);
}

static bool create_by_driver(Device *device, size_t padded, const void *contents, Buffer *buffer,
                             Error *err)
{
    cl_int status;
    buffer->handle = clCreateBuffer(device->context, CL_MEM_READ_WRITE, padded, NULL, &status);
    return opencl_ok(status, "allocating", err) &&
           (contents ? buffer_write(device, buffer, 0, buffer->bytes, contents, err)
                     : buffer_fill(device, buffer, 0, padded, 0, err));
}

bool buffer_create(Device *device, const char *label, size_t bytes, const void *contents,
                   Buffer *buffer, Error *err)
{
    *buffer = (Buffer){0};
    /* OpenCL has no empty buffers, and fills are quicker in whole patterns. */
    const size_t padded = round_up(max_size(bytes, 1), FILL_PATTERN_BYTES);
    if (max_size(bytes, padded) > device->info.max_buffer_bytes)
        return error_set_kind(err, ERROR_DEVICE,
                              "the buffer for %s needs %zu bytes, but %s allows %" PRIu64
                              " per buffer; lower the resolution or pick another device",
                              label, bytes, device->info.name, device->info.max_buffer_bytes);
    buffer->bytes = bytes;
    held_bytes += bytes;
    peak_bytes = max_size(peak_bytes, held_bytes);
    if (device->info.type == DEVICE_CPU && padded >= HUGE_PAGE_BYTES
            ? create_in_place(device, padded, contents, buffer, err)
            : create_by_driver(device, padded, contents, buffer, err))
        return true;
    buffer_free(buffer);
    return error_context(err, "the buffer for %s (%zu bytes)", label, bytes);
}

bool memory_need_fits(const Device *device, MemoryNeed need, const char *cause, const char *remedy,
                      Error *err)
{
    /* A CPU's buffers are the host's memory, whatever size its driver reports. */
    const bool is_cpu = device->info.type == DEVICE_CPU;
    double bytes = need.host + (is_cpu ? need.buffers : 0.0);
    MemoryRoom room = memory_room();
    if (bytes <= room.bytes && !is_cpu) {
        bytes = need.buffers;
        room = (MemoryRoom){fmax((double)device->info.memory_bytes - (double)held_bytes, 0.0),
                            "the device's memory"};
    }
    return bytes <= room.bytes ||
           error_set_kind(err, ERROR_DEVICE,
                          "%s would take about %.0f MB, but %s leaves %.0f MB; %s", cause,
                          ceil(bytes / 1e6), room.limit, floor(room.bytes / 1e6), remedy);
}

bool buffer_reserve(Device *device, const char *label, size_t bytes, Buffer *buffer, Error *err)
{
    if (buffer->handle && buffer->bytes >= bytes)
        return true;
    buffer_free(buffer);
    return buffer_create(device, label, bytes, NULL, buffer, err);
}

bool buffer_upload(Device *device, const char *label, size_t bytes, const void *contents,
                   Buffer *buffer, Error *err)
{
    if (buffer->handle && buffer->bytes >= bytes)
        return buffer_write(device, buffer, 0, bytes, contents, err);
    buffer_free(buffer);
    return buffer_create(device, label, bytes, contents, buffer, err);
}

bool buffer_write(Device *device, const Buffer *buffer, size_t offset, size_t bytes,
                  const void *source, Error *err)
{
    /* Uploads come from several threads, and Oclgrind's queue is not safe against that. */
    static pthread_mutex_t writing = PTHREAD_MUTEX_INITIALIZER;
    if (bytes == 0)
        return true;
    pthread_mutex_lock(&writing);
    const cl_int status = clEnqueueWriteBuffer(device->queue, buffer->handle, CL_TRUE, offset,
                                               bytes, source, 0, NULL, NULL);
    pthread_mutex_unlock(&writing);
    return opencl_ok(status, "writing to the device", err);
}

bool buffer_read(Device *device, const Buffer *buffer, size_t offset, size_t bytes, void *target,
                 Error *err)
{
    return bytes == 0 || opencl_ok(clEnqueueReadBuffer(device->queue, buffer->handle, CL_TRUE,
                                                       offset, bytes, target, 0, NULL, NULL),
                                   "reading from the device", err);
}

bool buffer_fill(Device *device, const Buffer *buffer, size_t offset, size_t bytes, uint32_t word,
                 Error *err)
{
    uint32_t pattern[FILL_PATTERN_WORDS];
    for (int i = 0; i < FILL_PATTERN_WORDS; i++)
        pattern[i] = word;
    const size_t pattern_bytes = (offset | bytes) % sizeof pattern ? sizeof word : sizeof pattern;
    return bytes == 0 || opencl_ok(clEnqueueFillBuffer(device->queue, buffer->handle, pattern,
                                                       pattern_bytes, offset, bytes, 0, NULL, NULL),
                                   "filling device memory", err);
}

void buffer_free(Buffer *buffer)
{
    if (buffer->handle)
        clReleaseMemObject(buffer->handle);
    held_bytes -= buffer->bytes;
    *buffer = (Buffer){0};
}

size_t buffer_take_peak_bytes(void)
{
    const size_t peak = peak_bytes;
    peak_bytes = held_bytes;
    return peak;
}
