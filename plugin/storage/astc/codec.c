#include "storage/astc/codec.h"

#include "storage/astc/presets.h"

static astc_content content_of(const storage_job *job)
{
    const transfer *t = &job->transfer;
    if (holds_floats(job))
        return is_uastc(job) ? CONTENT_UASTC : CONTENT_HDR;
    if (t->alpha != ALPHA_UNUSED)
        return t->alpha == ALPHA_DATA ? CONTENT_DATA_ALPHA : CONTENT_RGBM;
    return t->curve == CURVE_POWER && t->gamma == 1 && t->scale == 1 ? CONTENT_DATA : CONTENT_COLOR;
}

static bool open_plan(storage_job *job)
{
    astc_reach reach = is_rough_search(job)           ? REACH_ROUGH
                       : job->quality == QUALITY_FAST ? REACH_LISTED
                                                      : REACH_ALL;
    job->state =
        new_astc_plan(job->allocator, job->cpu, size_of_blocks(job), content_of(job), reach);
    return job->state != NULL;
}

static void close_plan(storage_job *job)
{
    release_aligned(job->allocator, job->state);
}

/* The guide of a texel beside a block follows from that texel's own neighbours. */
const storage_codec astc_codec = {.rate = &astc_rate,
                                  .takes = TAKES_ANY_TRANSFER,
                                  .encode = {KERNEL_TIERS(encode_astc)},
                                  .decode = {KERNEL_TIERS(decode_astc)},
                                  .with_multiplier.margin = 2,
                                  .open = open_plan,
                                  .close = close_plan};

const storage_codec uastc_codec = {.rate = &astc_rate,
                                   .encode = {KERNEL_TIERS(encode_astc)},
                                   .decode = {KERNEL_TIERS(decode_astc)},
                                   .open = open_plan,
                                   .close = close_plan};
