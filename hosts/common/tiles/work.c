#include "tiles/work.h"

typedef struct batch {
    work *job;
    work_item *run;
    void *user;
    atomic_bool failed;
    host_error *error;
} batch;

bool work_begin(work *job, const lm_plugin_v1 *api, work_options options, host_error *error)
{
    *job = (work){.api = api, .options = options, .workers = pool_create(options.threads)};
    return job->workers || fail_memory(error);
}

void work_end(work *job)
{
    pool_destroy(job->workers);
}

void work_stage(work *job, double share, uint64_t texels)
{
    job->stage_start = job->stage_end;
    job->stage_end += share * (1 - job->stage_end);
    job->stage_texels = texels;
    job->done_texels = 0;
}

void work_count(work *job, uint64_t texels)
{
    job->done_texels += texels;
}

static bool report_progress(work *job, host_error *error)
{
    uint64_t done = job->done_texels;
    double share = done < job->stage_texels ? (double)done / (double)job->stage_texels : 1;
    return tell_progress(job->options,
                         job->stage_start + share * (job->stage_end - job->stage_start), error);
}

static void run_item(void *user, uint32_t item, uint32_t worker)
{
    batch *items = user;
    host_error error;
    if (items->failed)
        return;
    /* Worker 0 is the thread that began the work. */
    bool ok = items->run(items->user, item, worker, &error) &&
              (worker != 0 || report_progress(items->job, &error));
    if (!ok && !atomic_exchange(&items->failed, true))
        *items->error = error;
}

bool work_run(work *job, uint32_t count, work_item *run, void *user, host_error *error)
{
    batch items = {job, run, user, false, error};
    pool_run(job->workers, count, run_item, &items);
    return !items.failed && report_progress(job, error);
}
