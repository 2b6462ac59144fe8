#include "formats/key_table.h"

#include "base/hash.h"
#include "base/memory.h"

#include <string.h>

typedef struct TableEntry {
    TableKey key;
    uint32_t number; /* the index plus one; 0 in a free entry */
} TableEntry;

static TableEntry *find_entry(const KeyTable *table, TableKey key)
{
    uint64_t hash = 0;
    for (int i = 0; i < 3; i++)
        hash = (hash ^ hash >> 29 ^ key.parts[i]) * 0x9e3779b97f4a7c15u;
    for (size_t slot = hash >> 32;; slot++) {
        TableEntry *entry = &table->entries[slot & (table->capacity - 1)];
        if (entry->number == 0 || memcmp(&entry->key, &key, sizeof key) == 0)
            return entry;
    }
}

static bool grow(KeyTable *table, Error *err)
{
    KeyTable larger = {.count = table->count, .capacity = table->count ? 2 * table->capacity : 64};
    if (!ALLOCATE(larger.entries, larger.capacity, err))
        return false;
    for (size_t i = 0; i < table->capacity; i++)
        if (table->entries[i].number != 0)
            *find_entry(&larger, table->entries[i].key) = table->entries[i];
    free(table->entries);
    *table = larger;
    return true;
}

bool key_table_index(KeyTable *table, TableKey key, uint32_t *index, Error *err)
{
    if (3 * table->count >= 2 * table->capacity && !grow(table, err))
        return false;
    TableEntry *entry = find_entry(table, key);
    if (entry->number == 0)
        *entry = (TableEntry){key, (uint32_t)++table->count};
    *index = entry->number - 1;
    return true;
}

bool key_table_index_name(KeyTable *table, const char *name, uint32_t *index, Error *err)
{
    Hash hash = {0};
    hash_text(&hash, name);
    const TableKey key = {{(uint32_t)hash.low, (uint32_t)(hash.low >> 32), (uint32_t)hash.high}};
    return key_table_index(table, key, index, err);
}

void key_table_free(KeyTable *table)
{
    free(table->entries);
    *table = (KeyTable){0};
}
