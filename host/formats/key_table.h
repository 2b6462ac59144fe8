/* A hash table from three numbers to an index. Start from a zeroed one. */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint32_t parts[3];
} TableKey;

typedef struct {
    struct TableEntry *entries;
    size_t count, capacity;
} KeyTable;

/* Gives the key's index. Keys are numbered from 0 as they are first seen. */
bool key_table_index(KeyTable *table, TableKey key, uint32_t *index, Error *err);
/* The same for a name, which is known by 96 bits of its hash. */
bool key_table_index_name(KeyTable *table, const char *name, uint32_t *index, Error *err);
void key_table_free(KeyTable *table);
