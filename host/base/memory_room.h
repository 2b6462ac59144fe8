/* How much more memory this process can have. Linux grants more than that, and then kills it. */
#pragma once

typedef struct {
    double bytes;
    const char *limit; /* the tightest one, as a message names it */
} MemoryRoom;

/* Counts what this process holds, but not what others do: they may give theirs back in time. */
MemoryRoom memory_room(void);

/* The least limit, in bytes, of the control groups that the file `membership` lists and of their
 * ancestors, in the hierarchies under `mount`. Infinite where there is none. */
double control_group_limit(const char *membership, const char *mount);
