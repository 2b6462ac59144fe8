#include "cli/sequence/sequence.h"

#include "base/temp_file.h"
#include "cli/console.h"
#include "cli/output.h"
#include "cli/sequence/gbuffer_out.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const Sequence *sequence;
    Seals seals;
    FrameQueue *queue;
    char *cleaned_folder;
    FrameTally *tally;
} Loop;

FrameShare frame_share(const Arguments *arguments)
{
    const FrameRange frames = arguments->frames;
    const uint32_t step = arguments->shard.count ? arguments->shard.count : 1;
    const uint32_t first =
        frames.first + (arguments->shard.index + step - arguments->first_shard) % step;
    return (FrameShare){first, step, first > frames.last ? 0 : (frames.last - first) / step + 1};
}

/* Hashes all that a frame depends on. That includes its saved G-buffer, so --resume renders the
 * frame again if the G-buffer is damaged. */
static Hash hash_inputs(const Sequence *sequence, uint32_t number)
{
    const double seconds = number / sequence->arguments->fps;
    Hash inputs = sequence->recipe;
    HASH_VALUE(&inputs, seconds);
    gbuffer_out_hash(sequence->arguments, number, &inputs);
    return inputs;
}

/* Removes abandoned temporary files. Each frame may have its own folder, but a shared one is
 * scanned only once. */
static bool clean_folder_of(Loop *loop, const char *path, Error *err)
{
    char *folder = path_beside(path, ".", err);
    if (!folder)
        return false;
    if (!loop->cleaned_folder || strcmp(folder, loop->cleaned_folder) != 0)
        temp_files_remove_abandoned(path);
    free(loop->cleaned_folder);
    loop->cleaned_folder = folder;
    return true;
}

static bool keep_or_draw(Loop *loop, uint32_t number, QueuedFrame *frame, Error *err)
{
    const Sequence *sequence = loop->sequence;
    frame->path = output_frame_path(sequence->arguments->output, number, err);
    if (!frame->path || !clean_folder_of(loop, frame->path, err))
        return false;
    if (sequence->arguments->resume &&
        seals_verify(&loop->seals, frame->path, hash_inputs(sequence, number))) {
        loop->tally->kept++;
        return true;
    }
    if (!sequence->draw(sequence->context, number, frame, err))
        return false;
    frame->inputs = hash_inputs(sequence, number);
    frame_queue_send(loop->queue);
    loop->tally->rendered++;
    return true;
}

static bool run_loop(Loop *loop, Error *err)
{
    const FrameShare share = frame_share(loop->sequence->arguments);
    for (uint32_t i = 0; i < share.count; i++) {
        const uint32_t number = share.first + i * share.step;
        /* Kept frames take no time, and would make the time left seem short. */
        const double fraction = (double)loop->tally->rendered / (share.count - loop->tally->kept);
        QueuedFrame *frame = frame_queue_next(loop->queue, err);
        if (!frame)
            return false;
        if (!observer_progress(console_observer(), "rendering", fraction, err) ||
            !keep_or_draw(loop, number, frame, err))
            return share.count > 1 && error_context(err, "frame %" PRIu32, number);
    }
    return true;
}

bool sequence_render(const Sequence *sequence, Timings *timings, FrameTally *tally, Error *err)
{
    Loop loop = {.sequence = sequence, .seals = seals_of(sequence->recipe), .tally = tally};
    if (sequence->arguments->resume)
        seals_read_ledger(&loop.seals);
    bool ok = frame_queue_create(&loop.seals, &loop.queue, err);
    if (ok) {
        ok = run_loop(&loop, err);
        ok = frame_queue_finish(loop.queue, timings, ok ? err : &(Error){0}) && ok;
    }
    console_clear_progress();
    seals_free(&loop.seals);
    free(loop.cleaned_folder);
    return ok;
}
