/* Every field of the structs that the host and the kernels share, as listed at build time. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *header, *type, *name;
    size_t type_size, offset, size;
} SharedField;

/* clang-format off */
#define SHARED_FIELD(header, type, name) \
    {header, #type, #name, sizeof(type), offsetof(type, name), sizeof(((type *)0)->name)}
/* clang-format on */

extern const SharedField SHARED_FIELDS[]; /* ends with a NULL header */
