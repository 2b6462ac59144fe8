#include "cli/command.h"
#include "cli/print.h"
#include "report/cells.h"

#include <inttypes.h>
#include <stdlib.h>

static const char *const TYPE_NAMES[] = {"gpu", "cpu", "other"};

static void write_device(JsonWriter *writer, const DeviceInfo *info, bool is_default)
{
    json_begin_object(writer, NULL);
    json_write_integer(writer, "index", info->index);
    json_write_text(writer, "platform", info->platform);
    json_write_text(writer, "name", info->name);
    json_write_text(writer, "vendor", info->vendor);
    json_write_text(writer, "version", info->version);
    json_write_text(writer, "driver", info->driver);
    json_write_text(writer, "type", TYPE_NAMES[info->type]);
    json_write_bool(writer, "usable", info->usable);
    json_write_bool(writer, "default", is_default);
    json_write_integer(writer, "lanes", info->lanes);
    json_write_integer(writer, "compute_units", info->compute_units);
    json_write_integer(writer, "max_work_group_size", (int64_t)info->max_group_size);
    json_write_integer(writer, "memory_bytes", (int64_t)info->memory_bytes);
    json_write_integer(writer, "max_buffer_bytes", (int64_t)info->max_buffer_bytes);
    json_end_object(writer);
}

static void print_device(const DeviceInfo *info, bool is_default)
{
    char text[1024];
    snprintf(text, sizeof text,
             "%d: %s%s\n   %s, driver %s\n   %s, compute units %" PRIu32 ", lanes %" PRIu32
             ", memory %" PRIu64 " MiB (%" PRIu64 " MiB per buffer)\n",
             info->index, info->name,
             is_default     ? " (default)"
             : info->usable ? ""
                            : " (unusable: it cannot compile OpenCL C 1.2)",
             info->platform, info->driver, TYPE_NAMES[info->type], info->compute_units, info->lanes,
             info->memory_bytes >> 20, info->max_buffer_bytes >> 20);
    write_plain_text(stdout, text);
}

static bool run(const Arguments *arguments, Error *err)
{
    DeviceInfo *devices;
    size_t count;
    if (!device_list(&devices, &count, err))
        return false;
    const DeviceInfo *preferred = device_choose(devices, count, NULL);
    bool ok = true;
    if (arguments->json) {
        JsonWriter writer = {0};
        json_begin_array(&writer, NULL);
        for (size_t i = 0; i < count; i++)
            write_device(&writer, &devices[i], &devices[i] == preferred);
        json_end_array(&writer);
        ok = print_json(&writer, err);
    } else {
        for (size_t i = 0; i < count; i++)
            print_device(&devices[i], &devices[i] == preferred);
    }
    free(devices);
    return ok;
}

const Command DEVICES_COMMAND = {
    .name = "devices",
    .usage = "[OPTIONS]",
    .summary = "List the OpenCL devices",
    .description = "Lists the devices of every OpenCL driver. Other commands take an index or part "
                   "of a name from this list as --device.",
    .example = "--json",
    .options = (const Option *const[]){&OPTION_JSON, &OPTION_HELP, NULL},
    .run = run,
};
