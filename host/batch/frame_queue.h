/* Encodes and writes frames on a thread of its own, in order, while the next one is drawn. */
#pragma once

#include "batch/seal.h"
#include "report/timings.h"
#include "scene/image.h"

typedef struct {
    char *path;  /* the queue frees it; the extension says which image is written */
    Hash inputs; /* a hash of its inputs, for the seal */
    /* Zeroed at first. Their buffers are reused for later frames. */
    Image display;
    FloatImage linear;
} QueuedFrame;

typedef struct FrameQueue FrameQueue;

bool frame_queue_create(const Seals *seals, FrameQueue **queue, Error *err);

/* Waits for a frame to fill in. NULL means that a write has failed, and none will follow. */
QueuedFrame *frame_queue_next(FrameQueue *queue, Error *err);
void frame_queue_send(FrameQueue *queue);

/* Writes all that was sent, adds the times as the row "write", and frees the queue. */
bool frame_queue_finish(FrameQueue *queue, Timings *timings, Error *err);
