/* Device memory. A zeroed Buffer is empty and safe to free. Reads and writes block. */
#pragma once

#include "device/device.h"

typedef struct {
    void *handle;
    size_t bytes;
} Buffer;

/* Holds a copy of `contents`, or zeros for NULL. `label` names the buffer in errors. */
bool buffer_create(Device *device, const char *label, size_t bytes, const void *contents,
                   Buffer *buffer, Error *err);

typedef struct {
    double buffers, host; /* in bytes, beyond what is held now */
} MemoryNeed;

/* Where there is no room for that, the error says how much it is and which limit is in the way,
 * after `cause` and before `remedy`. */
bool memory_need_fits(const Device *device, MemoryNeed need, const char *cause, const char *remedy,
                      Error *err);

/* Keeps a buffer that is large enough, else replaces it with one full of zeros. */
bool buffer_reserve(Device *device, const char *label, size_t bytes, Buffer *buffer, Error *err);

/* Reserves, then writes from the start. */
bool buffer_upload(Device *device, const char *label, size_t bytes, const void *contents,
                   Buffer *buffer, Error *err);

bool buffer_write(Device *device, const Buffer *buffer, size_t offset, size_t bytes,
                  const void *source, Error *err);
bool buffer_read(Device *device, const Buffer *buffer, size_t offset, size_t bytes, void *target,
                 Error *err);

/* Queues the fill of a range whose offset and size are multiples of four. */
bool buffer_fill(Device *device, const Buffer *buffer, size_t offset, size_t bytes, uint32_t word,
                 Error *err);

void buffer_free(Buffer *buffer);

/* The most bytes that this process has held in buffers at once since the last call. */
size_t buffer_take_peak_bytes(void);
