/* OpenEXR's C library takes a mutex even when it is built without threads. */
#ifndef LM_WASI_PTHREAD_H
#define LM_WASI_PTHREAD_H

#include <sys/types.h>

#define pthread_mutex_init(mutex, attributes) ((void)(mutex), 0)
#define pthread_mutex_destroy(mutex) ((void)(mutex), 0)
#define pthread_mutex_lock(mutex) ((void)(mutex), 0)
#define pthread_mutex_unlock(mutex) ((void)(mutex), 0)

#endif
