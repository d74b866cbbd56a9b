/* A module has one thread. The pool then runs every job on its caller, and never waits. */
#include "system/thread.h"

#include <stddef.h>

struct monitor {
    char unused;
};

uint32_t thread_core_count(void)
{
    return 1;
}

thread *thread_start(void (*run)(void *user), void *user)
{
    (void)run, (void)user;
    return NULL;
}

void thread_join(thread *started)
{
    (void)started;
}

monitor *monitor_create(void)
{
    static monitor only;
    return &only;
}

void monitor_destroy(monitor *lock)
{
    (void)lock;
}

void monitor_enter(monitor *lock)
{
    (void)lock;
}

void monitor_leave(monitor *lock)
{
    (void)lock;
}

void monitor_wait(monitor *lock)
{
    (void)lock;
}

void monitor_wake_all(monitor *lock)
{
    (void)lock;
}
