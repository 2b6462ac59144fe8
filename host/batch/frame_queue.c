#include "batch/frame_queue.h"

#include "base/clock.h"
#include "base/memory.h"
#include "formats/image_write.h"

#include <pthread.h>
#include <string.h>

/* Double buffering: one frame is drawn while the other is written. The PNG and EXR encoders use
 * every core, so a longer queue would gain little. */
enum { QUEUE_LENGTH = 2 };

struct FrameQueue {
    const Seals *seals;
    QueuedFrame frames[QUEUE_LENGTH];
    pthread_t writer;
    Timings timings; /* only the writer touches these two, until it has failed or ended */
    Error failure;

    pthread_mutex_t lock; /* guards all below */
    pthread_cond_t changed;
    size_t sent, written;
    bool is_closed, has_failed;
};

static bool write_frame(FrameQueue *queue, const QueuedFrame *frame, Error *err)
{
    const double start = clock_seconds();
    const ChannelImage linear = {frame->linear.width, frame->linear.height, 3, frame->linear.rgb};
    EncodedImage file = {0};
    const bool is_encoded = image_path_is_linear(frame->path)
                                ? image_encode_channels(frame->path, &linear, &file, err)
                                : image_encode_8_bit(frame->path, &frame->display, &file, err);
    const bool ok = is_encoded ? seals_write_file(queue->seals, frame->path, frame->inputs,
                                                  file.parts, file.part_count, err)
                               : error_context(err, "%s", frame->path);
    encoded_image_free(&file);
    return ok && timings_add(&queue->timings, "write", clock_seconds() - start, err);
}

static void *write_frames(void *argument)
{
    FrameQueue *queue = argument;
    pthread_mutex_lock(&queue->lock);
    while (!queue->has_failed && !(queue->is_closed && queue->written == queue->sent)) {
        if (queue->written == queue->sent) {
            pthread_cond_wait(&queue->changed, &queue->lock);
            continue;
        }
        const QueuedFrame *frame = &queue->frames[queue->written % QUEUE_LENGTH];
        pthread_mutex_unlock(&queue->lock);
        const bool ok = write_frame(queue, frame, &queue->failure);
        pthread_mutex_lock(&queue->lock);
        queue->has_failed = !ok;
        queue->written++;
        pthread_cond_broadcast(&queue->changed);
    }
    pthread_mutex_unlock(&queue->lock);
    return NULL;
}

bool frame_queue_create(const Seals *seals, FrameQueue **queue, Error *err)
{
    if (!ALLOCATE(*queue, 1, err))
        return false;
    **queue = (FrameQueue){
        .seals = seals, .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    const int failure = pthread_create(&(*queue)->writer, NULL, write_frames, *queue);
    if (!failure)
        return true;
    free(*queue);
    *queue = NULL;
    return error_set(err, "cannot start a thread to write frames: %s", strerror(failure));
}

QueuedFrame *frame_queue_next(FrameQueue *queue, Error *err)
{
    pthread_mutex_lock(&queue->lock);
    while (!queue->has_failed && queue->sent - queue->written == QUEUE_LENGTH)
        pthread_cond_wait(&queue->changed, &queue->lock);
    QueuedFrame *frame = queue->has_failed ? NULL : &queue->frames[queue->sent % QUEUE_LENGTH];
    pthread_mutex_unlock(&queue->lock);
    if (!frame) {
        *err = queue->failure;
        return NULL;
    }
    free(frame->path);
    frame->path = NULL;
    return frame;
}

void frame_queue_send(FrameQueue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->sent++;
    pthread_cond_broadcast(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
}

bool frame_queue_finish(FrameQueue *queue, Timings *timings, Error *err)
{
    pthread_mutex_lock(&queue->lock);
    queue->is_closed = true;
    pthread_cond_broadcast(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
    pthread_join(queue->writer, NULL);

    bool ok = !queue->has_failed;
    if (!ok)
        *err = queue->failure;
    for (size_t i = 0; ok && i < queue->written; i++)
        ok = timings_add(timings, "write", queue->timings.rows[0].seconds[i], err);
    for (size_t i = 0; i < QUEUE_LENGTH; i++) {
        free(queue->frames[i].path);
        free(queue->frames[i].display.rgba);
        free(queue->frames[i].linear.rgb);
    }
    timings_free(&queue->timings);
    free(queue);
    return ok;
}
