/* What the catalog's ASTC storages mean to the encoder and the decoder. */
#ifndef LM_STORAGE_ASTC_CODEC_H
#define LM_STORAGE_ASTC_CODEC_H

#include "storage/astc/plan.h"
#include "storage/astc/texel.h"
#include "storage/codecs.h"

static inline const astc_plan *plan_of(const storage_job *job)
{
    return job->state;
}

static inline astc_size size_of_blocks(const storage_job *job)
{
    return (astc_size){(int)job->storage->info.block_width, (int)job->storage->info.block_height};
}

static inline bool holds_floats(const storage_job *job)
{
    return (job->storage->info.flags & LM_STORAGE_FLOAT) != 0;
}

static inline bool is_uastc(const storage_job *job)
{
    return job->storage->codec == &uastc_codec;
}

/* For endpoints that are bytes. */
static inline astc_decoding decoding_of_bytes(const storage_job *job)
{
    if (job->storage->info.flags & LM_STORAGE_SRGB)
        return DECODE_SRGB;
    return job->decodes_to_bytes && !holds_floats(job) ? DECODE_BYTE : DECODE_HALF;
}

DECLARE_KERNEL(storage_encode_fn, encode_astc);
DECLARE_KERNEL(storage_decode_fn, decode_astc);

/* For the program that lists the recipes: tries many from `book`, which is part of the plan's, and
 * lowers errors[block * book->count + recipe] for each. */
typedef lm_status study_astc_fn(const storage_job *job, const astc_book *book, const patch *source,
                                const block_window *blocks, workspace *space, float *errors);
DECLARE_KERNEL(study_astc_fn, study_astc);

#endif
