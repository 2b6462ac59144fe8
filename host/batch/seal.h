/* Tells a frame that is still good from one that is stale or damaged. A seal is a hash of what the
 * frame was made from and of its bytes. It is the file's label, or on a file system without labels
 * a line of a ledger in the cache. A lost seal costs only the time to render the frame again. */
#pragma once

#include "base/file.h"
#include "base/hash.h"

typedef struct {
    char *ledger_path;              /* NULL without a cache folder */
    char (*listed)[HASH_TEXT_SIZE]; /* sorted */
    size_t listed_count;
} Seals;

/* Frames of one recipe share a ledger. A zeroed value is safe to free. */
Seals seals_of(Hash recipe);
void seals_free(Seals *seals);

/* As file_write. `origin` stands for all that the frame was made from. */
bool seals_write_file(const Seals *seals, const char *path, Hash origin, const Span *parts,
                      size_t part_count, Error *err);

/* Call it once before asking about files. */
void seals_read_ledger(Seals *seals);
/* Whether the file is as it was written, and of this origin. */
bool seals_vouch_for(const Seals *seals, const char *path, Hash origin);

/* Adds the size and CRC-32 of the parts, however they are divided. It is as fast as memory. */
void hash_contents(Hash *hash, const Span *parts, size_t part_count);
/* The same for a file. Fails if that cannot be read. */
bool hash_file(Hash *hash, const char *path);
