/* Spreads numbered jobs over threads. Depends on thread.h alone. */
#ifndef LMHOST_SYSTEM_POOL_H
#define LMHOST_SYSTEM_POOL_H

#include <stdint.h>

#define POOL_MAX_THREADS 1024u

typedef struct pool pool;

/* `worker` is below pool_size, and no two running jobs share one: it can index scratch memory. */
typedef void pool_job(void *user, uint32_t job, uint32_t worker);

/* `threads` counts the caller; 0 means one for each core. NULL if memory runs out. A thread starts
 * only when there is a job for it, and if the system refuses it the others do its work. */
pool *pool_create(uint32_t threads);
void pool_destroy(pool *workers);
uint32_t pool_size(const pool *workers);

/* Starts jobs 0 to count - 1 in order, and returns when all have ended. One call at a time. */
void pool_run(pool *workers, uint32_t count, pool_job *run, void *user);

#endif
