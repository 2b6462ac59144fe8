#include "base/temp_file.h"

#include "base/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static int create_file(const char *path)
{
    return open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

static int create_folder(const char *path)
{
    if (mkdir(path, 0700) != 0)
        return -1;
    const int handle = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC), cause = errno;
    if (handle < 0)
        rmdir(path);
    errno = cause;
    return handle;
}

/* Machines that share a folder can have the same process id, so a name that is taken is skipped. */
static bool create(const char *target, int (*make)(const char *), TempFile *temp, Error *err)
{
    static atomic_uint serial;
    for (int cause = EEXIST; cause == EEXIST;) {
        char name[64];
        snprintf(name, sizeof name, ".mixlight-%ld-%u.part", (long)getpid(), serial++);
        char *path = path_beside(target, name, err);
        if (!path)
            return false;
        const int handle = make(path);
        if (handle >= 0) {
            (void)flock(handle, LOCK_EX | LOCK_NB);
            *temp = (TempFile){path, handle};
            return true;
        }
        cause = errno;
        error_set(err, "%s: cannot write: %s", target, strerror(cause));
        free(path);
    }
    return false;
}

bool temp_file_create(const char *target, TempFile *temp, Error *err)
{
    return create(target, create_file, temp, err);
}

bool temp_folder_create(const char *target, TempFile *temp, Error *err)
{
    return create(target, create_folder, temp, err);
}

static void release(TempFile *temp)
{
    close(temp->handle);
    free(temp->path);
    *temp = (TempFile){0};
}

bool temp_file_rename(TempFile *temp, const char *target)
{
    /* NFS reports a failed write on any close. Closing a duplicate finds out, and keeps the
     * lock. */
    const int copy = fcntl(temp->handle, F_DUPFD_CLOEXEC, 0);
    if (copy < 0 || close(copy) != 0 || rename(temp->path, target) != 0)
        return false;
    release(temp);
    return true;
}

void temp_file_discard(TempFile *temp)
{
    if (!temp->path)
        return;
    tree_remove(temp->path);
    release(temp);
}

static void remove_if_abandoned(const char *path)
{
    const int handle = open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (handle < 0)
        return;
    if (flock(handle, LOCK_SH | LOCK_NB) == 0 || errno != EWOULDBLOCK)
        tree_remove(path);
    close(handle);
}

void temp_files_remove_abandoned(const char *target)
{
    Error unused;
    char *folder = path_beside(target, ".", &unused);
    DIR *listing = folder ? opendir(folder) : NULL;
    for (const struct dirent *entry; listing && (entry = readdir(listing));) {
        if (fnmatch(".mixlight-[0-9]*-[0-9]*.part", entry->d_name, 0) != 0)
            continue;
        char *path = path_beside(target, entry->d_name, &unused);
        if (path)
            remove_if_abandoned(path);
        free(path);
    }
    if (listing)
        closedir(listing);
    free(folder);
}
