#include "base/parallel.h"

#include "base/vector.h"

#include <locale.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

enum { MAX_THREADS = 64 };

typedef struct {
    ParallelJob job;
    void *context;
    atomic_size_t next;
    atomic_size_t end; /* lowered to the first index that failed */
    pthread_mutex_t failure_lock;
    Error *err;
    locale_t locale; /* the calling thread's, which new threads do not inherit */
} Queue;

static void *run_jobs(void *argument)
{
    Queue *queue = argument;
    Error err = {0};
    uselocale(queue->locale);
    for (size_t index = queue->next++; index < queue->end; index = queue->next++) {
        if (queue->job(queue->context, index, &err))
            continue;
        pthread_mutex_lock(&queue->failure_lock);
        if (index < queue->end) {
            queue->end = index;
            *queue->err = err;
        }
        pthread_mutex_unlock(&queue->failure_lock);
    }
    return NULL;
}

size_t parallel_core_count(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
}

bool parallel_for(size_t count, ParallelJob job, void *context, Error *err)
{
    Queue queue = {job, context, 0, count, PTHREAD_MUTEX_INITIALIZER, err, uselocale((locale_t)0)};
    pthread_t threads[MAX_THREADS];
    const size_t wanted = min_size(min_size(parallel_core_count(), count), MAX_THREADS);
    size_t started = 0;
    while (started + 1 < wanted && pthread_create(&threads[started], NULL, run_jobs, &queue) == 0)
        started++;
    run_jobs(&queue);
    for (size_t i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
    return queue.end == count;
}
