#include "support/test_device.h"

#include "base/memory.h"
#include "support/check.h"

static Device *devices[17];

static void close_devices(void)
{
    for (size_t i = 0; i < COUNT_OF(devices); i++) {
        device_close(devices[i]);
        devices[i] = NULL;
    }
}

Device *test_device(uint32_t lanes)
{
    require(lanes < COUNT_OF(devices));
    if (!devices[lanes]) {
        Error err;
        const DeviceOptions options = {.selector = getenv("MIXLIGHT_TEST_DEVICE"), .lanes = lanes};
        require_ok(device_open(&options, &devices[lanes], &err), err);
        atexit(close_devices);
    }
    return devices[lanes];
}
