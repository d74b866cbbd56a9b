#include "storage/storage.h"

#include "search/rate/rate.h"

static lm_status decode_for_rate(const void *job, const block_window *blocks, const patch *stored,
                                 workspace *space)
{
    return decode_storage(job, blocks, stored, space);
}

static lm_status trade_error(const storage_job *job, const patch *source, const data_metric *metric,
                             const block_window *blocks, workspace *space)
{
    const int channels = (int)job->storage->info.channels;
    const rate_depth depths[QUALITY_COUNT] = {DEPTH_LEAST, job->storage->codec->rate->depth,
                                              DEPTH_MOST};
    const rate_task task = {.codec = job->storage->codec->rate,
                            .job = job,
                            .decode = decode_for_rate,
                            .channels =
                                channels == 4 && job->transfer.alpha == ALPHA_UNUSED ? 3 : channels,
                            .is_float = (job->storage->info.flags & LM_STORAGE_FLOAT) != 0,
                            .transfer = job->transfer,
                            .curve = job->curve,
                            .metric = metric,
                            .extra_error = job->extra_error,
                            .depth = depths[job->quality],
                            .cpu = job->cpu,
                            .cancelled = job->cancelled};
    return lower_rate(&task, source, blocks, space);
}

lm_status encode_weighted_storage(const storage_job *job, const patch *source,
                                  const data_metric *metric, const block_window *blocks,
                                  workspace *space)
{
    const storage_codec *codec = job->storage->codec;
    const int taken = space->taken;
    lm_status status = metric && codec->encode_weighted[job->cpu]
                           ? codec->encode_weighted[job->cpu](job, source, metric, blocks, space)
                           : codec->encode[job->cpu](job, source, blocks, space);
    if (status != LM_OK || job->extra_error == 0 || !codec->rate)
        return status;
    space->taken = taken;
    status = trade_error(job, source, metric, blocks, space);
    space->taken = taken;
    return status;
}

lm_status encode_storage(const storage_job *job, const patch *source, const block_window *blocks,
                         workspace *space)
{
    return encode_weighted_storage(job, source, NULL, blocks, space);
}
