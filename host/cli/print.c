#include "cli/print.h"

#include "report/cells.h"

#include <inttypes.h>
#include <stdlib.h>

bool print_json(JsonWriter *writer, Error *err)
{
    char *text = json_writer_finish(writer, err);
    if (!text)
        return false;
    fputs(text, stdout);
    free(text);
    return true;
}

bool print_timings(const Device *device, const Timings *timings, Error *err)
{
    const DeviceInfo *info = device_info(device);
    write_plain_text(stdout, info->name);
    printf(", %" PRIu32 " lane%s\n", info->lanes, info->lanes == 1 ? "" : "s");
    printf("  %-14s%10.1f ms\n", "kernel builds", device_build_seconds(device) * 1000);
    for (size_t i = 0; i < timings->count; i++) {
        const TimingRow *row = &timings->rows[i];
        double median;
        if (!timing_median(row, &median, err))
            return false;
        if (median == 0)
            continue;
        printf("  %-14s%10.1f ms", row->name, median * 1000);
        if (row->count > 1)
            printf("  median of %zu", row->count);
        putchar('\n');
    }
    return true;
}
