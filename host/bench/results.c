#include "bench/results.h"

#include "render/renderer.h"

#include <stdio.h>
#include <string.h>

const BenchCase BENCH_CASES[BENCH_CASE_COUNT] = {
    {"function/shadow_fade", CASE_FUNCTION, 0, "shadow_fade_builtin", "calls"},
    {"function/channel_select", CASE_FUNCTION, 0, "channel_select", "calls"},
    {"function/mix", CASE_FUNCTION, 0, "mix_distance_shadowmask", "calls"},
    {"function/subtractive", CASE_FUNCTION, 0, "subtractive", "calls"},
    {"stage/visibility", CASE_STAGE, STAGE_VISIBILITY, NULL, "pixels"},
    {"stage/shadow_maps", CASE_STAGE, STAGE_SHADOW_MAPS, NULL, "pixels"},
    {"stage/gbuffer", CASE_STAGE, STAGE_GBUFFER, NULL, "pixels"},
    {"stage/shade", CASE_STAGE, STAGE_SHADE, NULL, "pixels"},
    {"stage/output", CASE_STAGE, STAGE_COUNT, NULL, "pixels"},
    {"frame/baked_indirect", CASE_FRAME, MODE_BAKED_INDIRECT, NULL, "pixels"},
    {"frame/shadowmask", CASE_FRAME, MODE_SHADOWMASK, NULL, "pixels"},
    {"frame/distance_shadowmask", CASE_FRAME, MODE_DISTANCE_SHADOWMASK, NULL, "pixels"},
    {"frame/subtractive", CASE_FRAME, MODE_SUBTRACTIVE, NULL, "pixels"},
    {"bake/shadowmask", CASE_BAKE, MODE_SHADOWMASK, NULL, "texels"},
};

bool bench_selects(const BenchSettings *settings, size_t index)
{
    return !settings->filter || strcasestr(BENCH_CASES[index].name, settings->filter);
}

void bench_row_add(BenchRow *row, double wall_seconds, EventTime events)
{
    row->wall_ms[row->count] = (float)(wall_seconds * 1000);
    row->event_ms[row->count++] = (float)(events.seconds * 1000);
    if (events.fault)
        snprintf(row->event_fault, sizeof row->event_fault, "%s", events.fault);
}

void bench_row_fail(BenchRow *row, RowState state, const char *reason)
{
    if (row->state != ROW_PENDING)
        return;
    *row = (BenchRow){.state = state};
    snprintf(row->reason, sizeof row->reason, "%.*s", REASON_SIZE - 1, reason);
}
