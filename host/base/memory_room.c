#include "base/memory_room.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <unistd.h>

/* Reads the whole numbers that a file starts with, and returns how many there were. */
static int read_numbers(const char *path, double *numbers, int most)
{
    char line[128] = "", *at = line, *end;
    FILE *file = fopen(path, "re");
    if (!file)
        return 0;
    const int wanted = fgets(line, sizeof line, file) ? most : 0;
    (void)fclose(file);
    int count = 0;
    for (; count < wanted; count++, at = end) {
        numbers[count] = (double)strtoull(at, &end, 10);
        if (end == at)
            break;
    }
    return count;
}

/* Shortens `group` as it goes. In a container, only the root of the path may be mounted. */
static double least_along(const char *mount, const char *hierarchy, char *group, const char *name)
{
    double least = INFINITY, limit;
    for (char *end = strchr(group, 0); end; end = strrchr(group, '/')) {
        char path[PATH_MAX];
        *end = 0;
        if (snprintf(path, sizeof path, "%s%s%s/%s", mount, hierarchy, group, name) < PATH_MAX &&
            read_numbers(path, &limit, 1) == 1)
            least = fmin(least, limit);
    }
    return least;
}

double control_group_limit(const char *membership, const char *mount)
{
    double least = INFINITY;
    char line[PATH_MAX];
    FILE *file = fopen(membership, "re");
    if (!file)
        return least;
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = 0;
        char *version_1 = strstr(line, ":memory:");
        if (version_1)
            least = fmin(least, least_along(mount, "/memory", version_1 + strlen(":memory:"),
                                            "memory.limit_in_bytes"));
        else if (strncmp(line, "0::", 3) == 0)
            least = fmin(least, least_along(mount, "", line + 3, "memory.max"));
    }
    (void)fclose(file);
    return least;
}

static MemoryRoom tighter(MemoryRoom room, double bytes, const char *limit)
{
    return bytes < room.bytes ? (MemoryRoom){fmax(bytes, 0.0), limit} : room;
}

MemoryRoom memory_room(void)
{
    MemoryRoom room = {INFINITY, "nothing"};
    enum { MAPPED, RESIDENT, FROM_FILES, COUNT };
    double pages[COUNT];
    struct sysinfo system;
    if (read_numbers("/proc/self/statm", pages, COUNT) < COUNT || sysinfo(&system) != 0)
        return room;
    const double page = (double)sysconf(_SC_PAGESIZE);
    const double held = (pages[RESIDENT] - pages[FROM_FILES]) * page;
    const double swap = (double)system.totalswap * system.mem_unit;
    room = tighter(room, (double)system.totalram * system.mem_unit + swap - held,
                   "this machine's memory");
    room = tighter(room, control_group_limit("/proc/self/cgroup", "/sys/fs/cgroup") + swap - held,
                   "the memory limit of this container or job");
    struct rlimit cap;
    if (getrlimit(RLIMIT_AS, &cap) == 0 && cap.rlim_cur != RLIM_INFINITY)
        room = tighter(room, (double)cap.rlim_cur - pages[MAPPED] * page,
                       "the limit on address space (ulimit -v)");
    return room;
}
