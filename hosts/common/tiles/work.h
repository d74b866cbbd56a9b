/* What the passes of one conversion share: threads, progress and the first failure. */
#ifndef LM_HOST_TILES_WORK_H
#define LM_HOST_TILES_WORK_H

#include <stdatomic.h>

#include "system/pool.h"
#include "tiles/work_options.h"

typedef struct work {
    const lm_plugin_v1 *api;
    work_options options;
    pool *workers;
    /* The stretch of the progress bar that the running stage fills, and its size in texels. */
    double stage_start, stage_end;
    uint64_t stage_texels;
    _Atomic uint64_t done_texels;
} work;

bool work_begin(work *job, const lm_plugin_v1 *api, work_options options, host_error *error);
void work_end(work *job);

/* Starts a stage where the last one ended. It takes `share` of what is left of the bar. */
void work_stage(work *job, double share, uint64_t texels);
/* Counts texels of the stage as done. Any thread may call it. */
void work_count(work *job, uint64_t texels);

typedef bool work_item(void *user, uint32_t item, uint32_t worker, host_error *error);
/* Runs the items on all threads, and reports progress. After a failure no more are started. */
bool work_run(work *job, uint32_t count, work_item *run, void *user, host_error *error);

#endif
