#include "cli/child.h"

#include "cli/console.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { POLL_MS = 50, POLLS_AFTER_KILL = 100, TASK_SIZE = 64 };

/* The child's progress, in shared memory, for the parent's watchdog. */
typedef struct {
    _Atomic unsigned steps;
    _Atomic bool has_returned;
    char task[TASK_SIZE]; /* its last byte stays 0 */
    _Atomic double fraction;
} Heartbeat;

void *shared_memory_create(size_t bytes, Error *err)
{
    void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory != MAP_FAILED)
        return memory;
    error_set(err, "cannot map %zu bytes: %s", bytes, strerror(errno));
    return NULL;
}

void shared_memory_free(void *memory, size_t bytes)
{
    if (memory)
        munmap(memory, bytes);
}

static bool on_progress(void *user, const char *task, double fraction)
{
    Heartbeat *heartbeat = user;
    snprintf(heartbeat->task, sizeof heartbeat->task, "%s", task);
    heartbeat->fraction = fraction;
    heartbeat->steps++;
    return true;
}

static _Noreturn void child_main(const ChildJob *job, pid_t parent, Heartbeat *heartbeat)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    /* What a driver prints must not mix with the results. */
    dup2(STDERR_FILENO, STDOUT_FILENO);
    if (getppid() == parent)
        job->run(job->context, &(Observer){.progress = on_progress, .user = heartbeat});
    heartbeat->has_returned = true;
    _exit(0);
}

/* A process that is stuck inside a kernel driver may never end, so the wait has a limit. */
static void stop(pid_t child)
{
    kill(child, SIGKILL);
    for (int i = 0; i < POLLS_AFTER_KILL && waitpid(child, NULL, WNOHANG) == 0; i++)
        poll(NULL, 0, POLL_MS);
}

static const char *task_of(const Heartbeat *heartbeat)
{
    return heartbeat->task[0] ? heartbeat->task : "start-up";
}

static bool watch(const ChildJob *job, pid_t child, const Heartbeat *heartbeat, Error *err)
{
    int status = 0;
    unsigned steps = 0, idle_polls = 0;
    bool is_stopping = false;
    /* Counting polls leaves out any time for which both processes were suspended. */
    for (; waitpid(child, &status, WNOHANG) == 0; poll(NULL, 0, POLL_MS)) {
        idle_polls = steps == heartbeat->steps ? idle_polls + 1 : 0;
        steps = heartbeat->steps;
        char task[2 * TASK_SIZE];
        snprintf(task, sizeof task, "%s: %s", job->label, task_of(heartbeat));
        if (!is_stopping &&
            !observer_progress(console_observer(), task, heartbeat->fraction, err)) {
            if (!job->stops_on_request) {
                stop(child);
                return false;
            }
            kill(child, SIGTERM);
            is_stopping = true;
        }
        if (job->timeout_seconds && idle_polls > job->timeout_seconds * (1000 / POLL_MS)) {
            stop(child);
            return error_set_kind(err, ERROR_DEVICE, "timed out: no progress for %u s in %s",
                                  job->timeout_seconds, task_of(heartbeat));
        }
    }
    if (heartbeat->has_returned)
        return true;
    if (WIFSIGNALED(status))
        return error_set_kind(err, ERROR_DEVICE, "crashed with signal %d (%s) in %s",
                              WTERMSIG(status), strsignal(WTERMSIG(status)), task_of(heartbeat));
    return error_set_kind(err, ERROR_DEVICE, "crashed with exit code %d in %s", WEXITSTATUS(status),
                          task_of(heartbeat));
}

bool child_run(const ChildJob *job, Error *err)
{
    Heartbeat *heartbeat = shared_memory_create(sizeof *heartbeat, err);
    if (!heartbeat)
        return false;
    /* If SIGCHLD is ignored, which is inherited from the caller, the child's exit status is
     * lost. */
    signal(SIGCHLD, SIG_DFL);
    fflush(NULL);
    const pid_t parent = getpid(), child = fork();
    if (child == 0)
        child_main(job, parent, heartbeat);
    const bool ok = child > 0 ? watch(job, child, heartbeat, err)
                              : error_set(err, "cannot start a process: %s", strerror(errno));
    console_clear_progress();
    shared_memory_free(heartbeat, sizeof *heartbeat);
    return ok;
}
