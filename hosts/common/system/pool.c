#include "pool.h"

#include "thread.h"

#include <stdbool.h>
#include <stdlib.h>

typedef struct helper {
    pool *owner;
    thread *running;
} helper;

struct pool {
    monitor *lock; /* guards `run` to `closing` */
    pool_job *run;
    void *user;
    uint32_t count, next, unfinished;
    bool closing;
    uint32_t size, started;
    helper helpers[];
};

/* Called, and returns, inside the monitor. */
static void take_jobs(pool *workers, uint32_t worker)
{
    while (workers->next < workers->count) {
        uint32_t job = workers->next++;
        monitor_leave(workers->lock);
        workers->run(workers->user, job, worker);
        monitor_enter(workers->lock);
        if (--workers->unfinished == 0)
            monitor_wake_all(workers->lock);
    }
}

static void help(void *user)
{
    helper *self = user;
    pool *workers = self->owner;
    monitor_enter(workers->lock);
    while (!workers->closing) {
        take_jobs(workers, (uint32_t)(self - workers->helpers) + 1);
        monitor_wait(workers->lock);
    }
    monitor_leave(workers->lock);
}

static void start_helpers(pool *workers, uint32_t jobs)
{
    while (workers->started + 1 < workers->size && workers->started + 1 < jobs) {
        helper *next = &workers->helpers[workers->started];
        next->owner = workers;
        next->running = thread_start(help, next);
        if (!next->running)
            return;
        workers->started++;
    }
}

pool *pool_create(uint32_t threads)
{
    uint32_t size = threads ? threads : thread_core_count();
    if (size > POOL_MAX_THREADS)
        size = POOL_MAX_THREADS;
    pool *workers = calloc(1, sizeof *workers + size * sizeof(helper));
    if (!workers)
        return NULL;
    workers->size = size;
    workers->lock = monitor_create();
    if (!workers->lock) {
        free(workers);
        return NULL;
    }
    return workers;
}

void pool_destroy(pool *workers)
{
    if (!workers)
        return;
    monitor_enter(workers->lock);
    workers->closing = true;
    monitor_wake_all(workers->lock);
    monitor_leave(workers->lock);
    for (uint32_t i = 0; i < workers->started; i++)
        thread_join(workers->helpers[i].running);
    monitor_destroy(workers->lock);
    free(workers);
}

uint32_t pool_size(const pool *workers)
{
    return workers->size;
}

void pool_run(pool *workers, uint32_t count, pool_job *run, void *user)
{
    start_helpers(workers, count);
    monitor_enter(workers->lock);
    workers->run = run;
    workers->user = user;
    workers->count = workers->unfinished = count;
    workers->next = 0;
    monitor_wake_all(workers->lock);
    take_jobs(workers, 0);
    while (workers->unfinished > 0)
        monitor_wait(workers->lock);
    monitor_leave(workers->lock);
}
