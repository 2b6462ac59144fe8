/* Results that several commands print to stdout. */
#pragma once

#include "base/json_writer.h"
#include "device/device.h"
#include "report/timings.h"

/* Finishes the writer and prints its text. */
bool print_json(JsonWriter *writer, Error *err);

/* Prints the device, then the median of each row that took any time. */
bool print_timings(const Device *device, const Timings *timings, Error *err);
