#include "bake/passes/baker.h"

#include "bake/passes/checkpoint.h"
#include "base/clock.h"
#include "base/memory.h"

/* A GPU's watchdog allows two seconds. A CPU has none, and its cores wait for the slowest at the
 * end of each launch, so there a launch takes up to a second on two cores. */
enum { GPU_LAUNCH_RAYS = 1 << 20, CPU_LAUNCH_RAYS = 1 << 22 };

/* Small launches are queued up to this much work, since each wait for the device leaves it idle. */
enum { MOST_QUEUED_RAYS = 1 << 17 };

#define DEFAULT_CHECKPOINT_SECONDS 5.0

void baker_take_spare(Baker *baker, State layer)
{
    /* A checkpoint already holds the swaps of the passes before it. */
    if (baker->schedule.planning || baker->schedule.place.pass < baker->schedule.resume_at.pass)
        return;
    const Buffer old = baker->state[layer];
    baker->state[layer] = baker->state[LAYER_SPARE];
    baker->state[LAYER_SPARE] = old;
}

void baker_hash_device(const Baker *baker, Hash *hash)
{
    const DeviceInfo *device = device_info(baker->trace.device);
    hash_text(hash, device->name);
    hash_text(hash, device->driver);
    HASH_VALUE(hash, baker->trace.bvh_width);
}

/* Unless told how often to save, spends at most a fortieth of the time on it. */
static void plan_checkpoint(Baker *baker, double last_one_took)
{
    const float wanted = baker->options->tuning.checkpoint_seconds;
    baker->schedule.next_checkpoint =
        clock_seconds() +
        (wanted > 0.0f ? wanted : fmax(DEFAULT_CHECKPOINT_SECONDS, 40.0 * last_one_took));
}

bool schedule_start(Baker *baker, bool *resumed, Error *err)
{
    baker->schedule = (Schedule){.saving = baker->checkpoint_path != NULL,
                                 .work_left = baker->schedule.work_left,
                                 .started = clock_seconds()};
    const bool ok = !baker->checkpoint_path || checkpoint_restore(baker, resumed, err);
    plan_checkpoint(baker, 0.0);
    return ok;
}

/* Launches `count` of this process's items, after the `done` ones. */
static bool launch(Baker *baker, Kernel *kernel, Pass pass, size_t done, size_t count,
                   const KernelArg *extra, size_t extra_count, Error *err)
{
    const uint32_t stride = pass.is_split ? baker->shard_count : 1;
    const size_t start = done * stride + (pass.is_split ? baker->shard * TILE_TEXELS : 0);
    const uint32_t first = (uint32_t)(pass.first + start);
    const uint32_t end = (uint32_t)(pass.first + min_size(start + count * stride, pass.items));
    const struct {
        GROUP_FIELDS(ATLAS_ARGUMENTS)
    } atlas = {.width = (int)baker->atlas_width,
               .height = (int)baker->atlas_height,
               .subtexels = baker->state[STATE_SUBTEXELS],
               .texels = baker->state[STATE_TEXELS],
               .links = baker->state[STATE_LINKS],
               .cache = baker->state[STATE_CACHE]};
    const KernelArg shared[] = {ARG_VALUE(first), ARG_VALUE(end), ARG_VALUE(stride),
                                ARG_GROUP(TRACE_ARGUMENTS, baker->trace.gpu),
                                ARG_GROUP(ATLAS_ARGUMENTS, atlas)};
    baker->schedule.launch_count++;
    if (!kernel_launch_joined(kernel, count, TILE_TEXELS, shared, COUNT_OF(shared), extra,
                              extra_count, err))
        return false;
    baker->schedule.queued_rays += (double)count * pass.rays;
    if (baker->schedule.queued_rays < MOST_QUEUED_RAYS)
        return true;
    baker->schedule.queued_rays = 0.0;
    return device_finish(baker->trace.device, err);
}

/* At the default interval, none is saved when the bake is about to end. */
static bool is_checkpoint_due(const Baker *baker, double now)
{
    const Schedule *schedule = &baker->schedule;
    const bool is_nearly_done = (now - schedule->started) * (1.0 - schedule->fraction) <
                                0.5 * DEFAULT_CHECKPOINT_SECONDS * schedule->fraction;
    return now >= schedule->next_checkpoint &&
           (baker->options->tuning.checkpoint_seconds > 0.0f || !is_nearly_done);
}

/* Reports progress, and saves it when that is due or the observer cancels. */
static bool after_launch(Baker *baker, double work, Error *err)
{
    Schedule *schedule = &baker->schedule;
    schedule->fraction = fraction_after(schedule->fraction, work, schedule->work_left);
    schedule->work_left -= work;
    const bool go_on =
        observer_progress(baker->options->observer, "baking", schedule->fraction, err);
    const double now = clock_seconds();
    if (schedule->saving && (!go_on || is_checkpoint_due(baker, now))) {
        checkpoint_save(baker);
        plan_checkpoint(baker, clock_seconds() - now);
    }
    return go_on;
}

static size_t own_item_count(const Baker *baker, Pass pass)
{
    if (!pass.is_split)
        return pass.items;
    const size_t round = (size_t)baker->shard_count * TILE_TEXELS, rest = pass.items % round;
    const size_t before = min_size((size_t)baker->shard * TILE_TEXELS, rest);
    return pass.items / round * TILE_TEXELS + min_size(rest - before, TILE_TEXELS);
}

static uint32_t launch_rays(const Baker *baker)
{
    const uint32_t asked = baker->options->tuning.launch_rays;
    const bool is_cpu = device_info(baker->trace.device)->type == DEVICE_CPU;
    return asked ? asked : is_cpu ? CPU_LAUNCH_RAYS : GPU_LAUNCH_RAYS;
}

bool pass_run(Baker *baker, Pass pass, const KernelArg *args, size_t arg_count, Error *err)
{
    Schedule *schedule = &baker->schedule;
    Kernel *kernel;
    if (!trace_kernel(&baker->trace, BAKE_PROGRAM, pass.kernel, &kernel, err))
        return false;
    const double work = pass.rays * (pass.share > 0.0f ? pass.share : 1.0f);
    const size_t items = own_item_count(baker, pass);
    if (schedule->planning) {
        schedule->work_left += items * work;
        return true;
    }
    Place *place = &schedule->place;
    place->pass++;
    place->item = place->pass < schedule->resume_at.pass    ? (uint32_t)items
                  : place->pass == schedule->resume_at.pass ? schedule->resume_at.item
                                                            : 0;
    /* Progress counts what is left to do, so that time left can be told from it. */
    schedule->work_left -= place->item * work;
    /* Whole tiles, so that an item always has the same place in its work-group. */
    const size_t step = round_up((size_t)(launch_rays(baker) / pass.rays) + 1, TILE_TEXELS);
    while (place->item < items) {
        const size_t count = min_size(step, items - place->item);
        if (!launch(baker, kernel, pass, place->item, count, args, arg_count, err))
            return false;
        place->item += (uint32_t)count;
        if (!after_launch(baker, count * work, err))
            return false;
    }
    return true;
}
