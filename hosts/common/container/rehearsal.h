/* A container that can aim its loss codes the planes on trial, before anything is written. */
#ifndef LM_HOST_CONTAINER_REHEARSAL_H
#define LM_HOST_CONTAINER_REHEARSAL_H

#include "system/error.h"
#include "system/pool.h"

typedef enum rehearsal_effort { EFFORT_ROUGH, EFFORT_USUAL, EFFORT_GREAT } rehearsal_effort;

typedef struct rehearsal {
    double step; /* of the quantiser, where a channel runs from 0 to 1 */
    rehearsal_effort effort;
    pool *workers;
    /* Hears of texels that are done, on the calling thread. It may fail, and so cancel. */
    bool (*count)(void *user, uint64_t texels, host_error *error);
    void *user;
} rehearsal;

#endif
