/* The devices that tests run kernels on. */
#pragma once

#include "device/device.h"

/* The default device, or the one that MIXLIGHT_TEST_DEVICE names, at `lanes` lanes or at its own
 * width for 0. It is opened once and closed at exit. */
Device *test_device(uint32_t lanes);
