#include "thread.h"

#ifdef _WIN32

#include <process.h>
#include <stdlib.h>
#include <windows.h>

struct thread {
    HANDLE handle;
    void (*run)(void *user);
    void *user;
};

struct monitor {
    SRWLOCK mutex;
    CONDITION_VARIABLE condition;
};

uint32_t thread_core_count(void)
{
    SYSTEM_INFO system;
    GetSystemInfo(&system);
    return system.dwNumberOfProcessors;
}

static unsigned __stdcall thread_main(void *argument)
{
    thread *self = argument;
    self->run(self->user);
    return 0;
}

thread *thread_start(void (*run)(void *user), void *user)
{
    thread *started = malloc(sizeof *started);
    if (!started)
        return NULL;
    started->run = run;
    started->user = user;
    started->handle = (HANDLE)_beginthreadex(NULL, THREAD_STACK_BYTES, thread_main, started,
                                             STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    if (!started->handle) {
        free(started);
        return NULL;
    }
    return started;
}

void thread_join(thread *started)
{
    WaitForSingleObject(started->handle, INFINITE);
    CloseHandle(started->handle);
    free(started);
}

monitor *monitor_create(void)
{
    monitor *lock = malloc(sizeof *lock);
    if (lock)
        *lock = (monitor){SRWLOCK_INIT, CONDITION_VARIABLE_INIT};
    return lock;
}

void monitor_destroy(monitor *lock)
{
    free(lock);
}

void monitor_enter(monitor *lock)
{
    AcquireSRWLockExclusive(&lock->mutex);
}

void monitor_leave(monitor *lock)
{
    ReleaseSRWLockExclusive(&lock->mutex);
}

void monitor_wait(monitor *lock)
{
    SleepConditionVariableSRW(&lock->condition, &lock->mutex, INFINITE, 0);
}

void monitor_wake_all(monitor *lock)
{
    WakeAllConditionVariable(&lock->condition);
}

#endif
