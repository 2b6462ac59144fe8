/* The address sanitizer reserves terabytes, so it cannot run under a cap on address space. */
#pragma once

#if defined(__SANITIZE_ADDRESS__)
#define RESERVES_ADDRESS_SPACE
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define RESERVES_ADDRESS_SPACE
#endif
#endif
