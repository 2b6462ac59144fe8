#include "bake/realtime/prune.h"

#include "base/memory.h"

#include <string.h>

static uint32_t *links_of(const Transport *t, int kind, size_t receiver)
{
    return t->links + t->receivers[kind].first_link + receiver * t->receivers[kind].rays;
}

static void cut_idle_links(Transport *t)
{
    for (size_t i = 0; i < t->receivers[RECEIVER_SITES].count; i++) {
        if (!IS_WALLED_IN(&t->sites[i]))
            continue;
        for (size_t ray = 0; ray < t->receivers[RECEIVER_SITES].rays; ray++)
            links_of(t, RECEIVER_SITES, i)[ray] = t->receivers[RECEIVER_SURFELS].count;
    }
}

static void reach(const uint32_t *links, size_t count, uint32_t depth, uint32_t *depths)
{
    for (size_t i = 0; i < count; i++)
        if (!depths[links[i]])
            depths[links[i]] = depth;
}

/* Gives each surfel the fewest bounces after which its light is seen, or 0. */
static void measure_depths(const Transport *t, uint32_t bounces, uint32_t *depths)
{
    const GpuReceivers *surfels = &t->receivers[RECEIVER_SURFELS];
    if (bounces == 0)
        return;
    reach(t->links, surfels->first_link, 1, depths);
    reach(links_of(t, RECEIVER_PROBES, 0), t->link_count - t->receivers[RECEIVER_PROBES].first_link,
          1, depths);
    for (uint32_t depth = 1; depth < bounces; depth++)
        for (size_t i = 0; i < surfels->count; i++)
            if (depths[i] == depth)
                reach(links_of(t, RECEIVER_SURFELS, i), surfels->rays, depth + 1, depths);
}

static void copy_receiver(const Transport *from, int kind, size_t index, const uint32_t *numbers,
                          size_t place, Transport *to)
{
    const size_t each = transport_direct_count(from, kind);
    for (size_t ray = 0; ray < from->receivers[kind].rays; ray++)
        links_of(to, kind, place)[ray] = numbers[links_of(from, kind, index)[ray]];
    memcpy(to->direct + to->receivers[kind].first_direct + place * each,
           from->direct + from->receivers[kind].first_direct + index * each, each * sizeof(Vec3));
    if (kind == RECEIVER_SURFELS)
        to->surfels[place] = from->surfels[index];
}

/* `numbers` has each surfel's new index: `kept` for dropped ones, and for the link to nothing. */
static bool renumber(Transport *t, const uint32_t *numbers, uint32_t kept, Error *err)
{
    Transport pruned = {.source_count = t->source_count};
    memcpy(pruned.receivers, t->receivers, sizeof pruned.receivers);
    pruned.receivers[RECEIVER_SURFELS].count = kept;
    if (!transport_lay_out(&pruned, err) || !ALLOCATE(pruned.surfels, kept, err) ||
        !ALLOCATE(pruned.links, pruned.link_count, err) ||
        !ALLOCATE(pruned.direct, pruned.direct_count, err)) {
        transport_free(&pruned);
        return false;
    }
    for (int kind = 0; kind < RECEIVER_KINDS; kind++)
        for (size_t i = 0; i < t->receivers[kind].count; i++) {
            const size_t place = kind == RECEIVER_SURFELS ? numbers[i] : i;
            if (place < pruned.receivers[kind].count)
                copy_receiver(t, kind, i, numbers, place, &pruned);
        }
    pruned.unwrap = t->unwrap;
    pruned.sites = t->sites;
    free(t->surfels);
    free(t->links);
    free(t->direct);
    *t = pruned;
    return true;
}

bool transport_prune(Transport *transport, uint32_t bounces, Error *err)
{
    const size_t count = transport->receivers[RECEIVER_SURFELS].count;
    uint32_t *depths = NULL, *numbers = NULL, kept = 0;
    bool ok = ALLOCATE(depths, count + 1, err) && ALLOCATE(numbers, count + 1, err);
    if (ok) {
        cut_idle_links(transport);
        measure_depths(transport, bounces, depths);
        depths[count] = 0;
        for (size_t is_back = 0; is_back < 2; is_back++)
            for (size_t i = is_back; i < count; i += 2)
                numbers[i] = depths[i] ? kept++ : 0;
        for (size_t i = 0; i <= count; i++)
            numbers[i] = depths[i] ? numbers[i] : kept;
        ok = renumber(transport, numbers, kept, err);
    }
    free(depths);
    free(numbers);
    return ok;
}
