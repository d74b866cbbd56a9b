/* Threads and monitors for POSIX and Windows. Depends on nothing else in the hosts. */
#ifndef LMHOST_SYSTEM_THREAD_H
#define LMHOST_SYSTEM_THREAD_H

#include <stdint.h>

/* As on Linux. macOS would give a thread a sixteenth of it, and Windows an eighth. */
enum { THREAD_STACK_BYTES = 8 << 20 };

typedef struct thread thread;
/* A mutex with one condition. */
typedef struct monitor monitor;

/* The cores that this process may run on. */
uint32_t thread_core_count(void);

/* NULL if the system refuses. */
thread *thread_start(void (*run)(void *user), void *user);
void thread_join(thread *started);

monitor *monitor_create(void);
void monitor_destroy(monitor *lock);
void monitor_enter(monitor *lock);
void monitor_leave(monitor *lock);
/* May wake without cause, so call it in a loop. */
void monitor_wait(monitor *lock);
void monitor_wake_all(monitor *lock);

#endif
