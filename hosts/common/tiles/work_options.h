/* How to work. None of it changes the result. */
#ifndef LM_HOST_TILES_WORK_OPTIONS_H
#define LM_HOST_TILES_WORK_OPTIONS_H

#include "system/error.h"

/* Called often, on the thread that began the work, with the share that is done. Returning false
 * cancels: the work then fails with CODE_RUNTIME and writes nothing. */
typedef bool progress_function(void *user, double done);

typedef struct work_options {
    uint32_t threads, tile;      /* 0: automatic */
    progress_function *progress; /* may be NULL */
    void *progress_user;
} work_options;

/* Calls the progress function, if any, and fails if that cancels. */
static inline bool tell_progress(work_options options, double done, host_error *error)
{
    return !options.progress || options.progress(options.progress_user, done) ||
           fail(error, CODE_RUNTIME, "cancelled");
}

#endif
