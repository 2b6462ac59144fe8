#pragma once

#define MIXLIGHT_VERSION "0.1.0"
