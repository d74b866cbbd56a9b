#include "model/background.h"

#ifdef __linux__
#include <sys/resource.h>
#endif

typedef struct job {
    GDestroyNotify work, release;
    gpointer data;
} job;

static GMutex lock;
static GCond ended;
static guint running;

static gpointer run_job(gpointer data)
{
    g_autofree job *self = data;
    self->work(self->data);
    self->release(self->data);
    g_mutex_lock(&lock);
    running--;
    g_cond_broadcast(&ended);
    g_mutex_unlock(&lock);
    return NULL;
}

void background_start(GDestroyNotify work, gpointer data, GDestroyNotify release)
{
    job *self = g_new(job, 1);
    *self = (job){work, release, data};
    g_mutex_lock(&lock);
    running++;
    g_mutex_unlock(&lock);
    g_thread_unref(g_thread_new("lmedit", run_job, self));
}

void background_give_way(background_rank rank)
{
#ifdef __linux__
    /* Only on Linux does a nice value belong to a thread and not to the whole process. */
    setpriority(PRIO_PROCESS, 0, MIN(getpriority(PRIO_PROCESS, 0) + (int)rank, 19));
#else
    (void)rank;
#endif
}

void background_finish(void)
{
    g_mutex_lock(&lock);
    while (running > 0)
        g_cond_wait(&ended, &lock);
    g_mutex_unlock(&lock);
}
