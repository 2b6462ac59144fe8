/* Lets --resume tell a current frame from a stale or damaged one. A "seal" is a hash of a frame's
 * inputs and of its bytes. It is stored in the file's extended attribute or, on a file system
 * without those, as a line of a ledger file in the cache. A lost seal costs only the time to render
 * the frame again. */
#pragma once

#include "base/file.h"
#include "base/hash.h"

typedef struct {
    char *ledger_path;              /* NULL without a cache folder */
    char (*listed)[HASH_TEXT_SIZE]; /* sorted */
    size_t listed_count;
} Seals;

/* `recipe` hashes the inputs that all frames share, and names their ledger. A zeroed value is safe
 * to free. */
Seals seals_of(Hash recipe);
void seals_free(Seals *seals);

/* As file_write, and seals the file. `inputs` hashes all that the frame was made from. */
bool seals_write_file(const Seals *seals, const char *path, Hash inputs, const Span *parts,
                      size_t part_count, Error *err);

/* Call it once before asking about files. */
void seals_read_ledger(Seals *seals);
/* Whether the file is unchanged since it was written, and was made from these inputs. */
bool seals_verify(const Seals *seals, const char *path, Hash inputs);

/* Adds the size and CRC-32 of the parts' bytes, however they are split. It runs at memory speed. */
void hash_contents(Hash *hash, const Span *parts, size_t part_count);
/* The same for a file. Fails if that cannot be read. */
bool hash_file(Hash *hash, const char *path);
