/* The loop over a sequence's frames: picks this shard's, skips those that --resume keeps, and
 * queues the rest for writing. */
#pragma once

#include "batch/frame_queue.h"
#include "cli/options.h"

/* A shard's frames. They are assigned round-robin, so that a costly stretch is shared. */
typedef struct {
    uint32_t first, step, count;
} FrameShare;

FrameShare frame_share(const Arguments *arguments);

typedef struct {
    uint32_t rendered, kept;
} FrameTally;

typedef struct {
    const Arguments *arguments;
    Hash recipe;
    /* Fills in the image that suits frame->path, and saves the G-buffer if one is wanted. */
    bool (*draw)(void *context, uint32_t number, QueuedFrame *frame, Error *err);
    void *context;
} Sequence;

/* Frames that were drawn before a failure or an interrupt are still written. */
bool sequence_render(const Sequence *sequence, Timings *timings, FrameTally *tally, Error *err);
