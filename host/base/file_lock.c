#include "base/file_lock.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* The lock file's byte range, which the shards divide. Old NFS servers take only 31 bits. */
enum { LOCKED_BYTES = 1 << 30 };

/* Open file description locks, unlike a process's, make threads exclude each other too. */
static bool set_lock(int file, short type, uint64_t index, uint64_t count)
{
    const off_t start = (off_t)(index * LOCKED_BYTES / count);
    struct flock range = {.l_type = type,
                          .l_whence = SEEK_SET,
                          .l_start = start,
                          .l_len = (off_t)((index + 1) * LOCKED_BYTES / count) - start};
    return fcntl(file, F_OFD_SETLK, &range) == 0;
}

/* Whether the path still names our file: the last holder removes it, perhaps just after we opened
 * it. Opening it again, unlike stat, makes NFS ask its server. */
static bool is_still_named(const FileLock *lock)
{
    const int named = open(lock->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (named < 0)
        return false;
    struct stat ours, theirs;
    const bool same = fstat(lock->file, &ours) == 0 && fstat(named, &theirs) == 0 &&
                      ours.st_dev == theirs.st_dev && ours.st_ino == theirs.st_ino;
    close(named);
    return same;
}

typedef enum { TAKEN, BUSY, UNSUPPORTED, UNWRITABLE } Attempt;

/* Leaves the cause of a failure in errno. */
static Attempt try_lock(FileLock *lock, uint32_t index, uint32_t count)
{
    lock->file = open(lock->path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (lock->file >= 0) {
        (void)fchmod(lock->file, 0666); /* whatever the umask, other users must be able to wait */
    } else if (errno == EEXIST) {
        lock->file = open(lock->path, O_RDWR | O_CLOEXEC | O_NOFOLLOW);
        if (lock->file < 0 && (errno == ENOENT || errno == ESTALE))
            return BUSY;
    }
    if (lock->file < 0)
        return UNWRITABLE;
    const int cause = set_lock(lock->file, F_WRLCK, index, count) ? 0 : errno;
    if (cause == 0 && is_still_named(lock))
        return TAKEN;
    close(lock->file);
    errno = cause;
    return cause == 0 || cause == EAGAIN || cause == EACCES || cause == ESTALE || cause == EINTR
               ? BUSY
               : UNSUPPORTED;
}

bool file_lock_take(const char *target, uint32_t index, uint32_t count, const char *task,
                    const Observer *observer, FileLock *lock, Error *err)
{
    *lock = (FileLock){memory_format(err, "%s.lock", target), -1};
    if (!lock->path)
        return false;
    Attempt attempt;
    bool waited = false;
    while ((attempt = try_lock(lock, index, count)) == BUSY &&
           observer_progress(observer, task, 0.0, err)) {
        nanosleep(&(struct timespec){.tv_nsec = 100000000}, NULL);
        waited = true;
    }
    if (attempt == UNWRITABLE)
        error_set(err, "%s: cannot write: %s", lock->path, strerror(errno));
    if (attempt == UNSUPPORTED) {
        observer_warn(observer, "%s: cannot lock: %s; another process may do the same work",
                      lock->path, strerror(errno));
        unlink(lock->path);
    }
    if (attempt != TAKEN) {
        free(lock->path);
        *lock = (FileLock){0};
    }
    return (attempt == TAKEN || attempt == UNSUPPORTED) &&
           (!waited || observer_progress(observer, task, 1.0, err));
}

void file_lock_release(FileLock *lock)
{
    if (!lock->path)
        return;
    /* The last holder removes the file. Unlocking before trying for the whole range ensures that of
     * two shards which end together, one succeeds. */
    if (set_lock(lock->file, F_UNLCK, 0, 1) && set_lock(lock->file, F_WRLCK, 0, 1) &&
        is_still_named(lock))
        unlink(lock->path);
    close(lock->file);
    free(lock->path);
    *lock = (FileLock){0};
}
