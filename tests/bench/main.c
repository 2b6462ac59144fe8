/* Runs the rows that are named, or all. `make bench` starts it. */
#include "base/memory.h"
#include "base/parallel.h"
#include "bench/bench.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *name;
    bool (*run)(Bench *bench, Error *err);
    bool has_peer;
} ROWS[] = {
    {"shade", row_shade, true},
    {"visibility", row_visibility, true},
    {"shadow_map", row_shadow_map, true},
    {"frame", row_frame, true},
    {"rays", row_rays, true},
    {"bake", row_bake, true},
    {"lanes", row_lanes, false},
    {"sponza", row_sponza, false},
    {"lights", row_lights, false},
    {"startup", row_startup, false},
    {"growth", row_growth, false},
    {"realtime_gi", row_realtime_gi, false},
    {"reflections", row_reflections, false},
    {"antialias", row_antialias, false},
    {"png", row_png, false},
};

Path bench_path(const char *folder, const char *format, ...)
{
    Path path;
    const size_t length = strlen(folder) + 1;
    snprintf(path.text, sizeof path.text, "%s/", folder);
    va_list values;
    va_start(values, format);
    if (length < sizeof path.text)
        vsnprintf(path.text + length, sizeof path.text - length, format, values);
    va_end(values);
    return path;
}

/* A bit for each of ROWS; none if a name is unknown. */
static unsigned chosen_rows(char **names, int count)
{
    unsigned chosen = count ? 0 : (1u << COUNT_OF(ROWS)) - 1;
    for (int i = 0; i < count; i++) {
        size_t row = 0;
        while (row < COUNT_OF(ROWS) && strcmp(names[i], ROWS[row].name) != 0)
            row++;
        if (row == COUNT_OF(ROWS))
            return 0;
        chosen |= 1u << row;
    }
    return chosen;
}

static bool run_row(Bench *bench, size_t row)
{
    Error err;
    Figures *figures = ROWS[row].has_peer ? &bench->peers : &bench->scaling;
    const Path file =
        bench_path(bench->folder, "%s.json", ROWS[row].has_peer ? "peers" : "scaling");
    fprintf(stderr, "bench: %s\n", ROWS[row].name);
    /* Saving first too leaves no figure of an earlier run behind if the row fails. */
    if (figures_save(figures, file.text, &err) && ROWS[row].run(bench, &err) &&
        figures_save(figures, file.text, &err))
        return true;
    fprintf(stderr, "bench: %s FAILED: %s\n", ROWS[row].name, err.message);
    return false;
}

int main(int argc, char **argv)
{
    const unsigned chosen = argc >= 4 ? chosen_rows(argv + 4, argc - 4) : 0;
    if (!chosen) {
        fprintf(stderr, "Usage: %s MIXLIGHT SOURCES FOLDER [ROW...]\nRows:", argv[0]);
        for (size_t row = 0; row < COUNT_OF(ROWS); row++)
            fprintf(stderr, " %s", ROWS[row].name);
        fputc('\n', stderr);
        return 2;
    }
    Bench bench = {.program = argv[1],
                   .sources = argv[2],
                   .folder = argv[3],
                   .peers = {.columns = {"ours_ms", "peer_ms", "speedup"}},
                   .scaling = {.columns = {"base", "value", "ratio"}}};
    Error err;
    if (!device_open(&(DeviceOptions){0}, &bench.device, &err)) {
        fprintf(stderr, "bench: %s\n", err.message);
        return 3;
    }
    unsigned failed = 0;
    for (size_t row = 0; row < COUNT_OF(ROWS); row++)
        if (chosen >> row & 1)
            failed |= (unsigned)!run_row(&bench, row) << row;

    const DeviceInfo *info = device_info(bench.device);
    printf("%s, %u lanes; %zu cores\n", info->name, info->lanes, parallel_core_count());
    figures_print(&bench.peers);
    figures_print(&bench.scaling);
    for (size_t row = 0; row < COUNT_OF(ROWS); row++)
        if (failed >> row & 1)
            printf("%-17s FAILED\n", ROWS[row].name);
    device_close(bench.device);
    return failed != 0;
}
