/* A storage turns a patch into blocks, judging them by what they decode to, and back. */
#ifndef LM_STORAGE_STORAGE_H
#define LM_STORAGE_STORAGE_H

#include <stdatomic.h>

#include "base/patch.h"
#include "metric/data_metric.h"
#include "metric/transfer.h"

typedef enum quality { QUALITY_FAST, QUALITY_DEFAULT, QUALITY_BEST, QUALITY_COUNT } quality;

/* How brightness is split between RGB and M. */
typedef enum split_method {
    METHOD_JOINT, /* searched together */
    METHOD_REFIT, /* RGB weighted by the naive M, then M by least squares */
    METHOD_NAIVE  /* M is the largest channel, and each is stored on its own */
} split_method;

typedef struct storage storage;

/* All that is constant over one texture. */
typedef struct storage_job {
    const storage *storage;
    transfer transfer;
    display_curve curve; /* error = sum of weight * (curve(decoded) - curve(source))^2 */
    /* The weights are areas of a mesh, and may exceed 1. They say just where error shows, so a
     * search may spend longer there. */
    bool has_mesh;
    bool is_magnified; /* the error between texels counts too: see metric/sampled.h */
    quality quality;
    split_method method;
    float extra_error; /* the share that may be added for fewer bytes; a patch is then one cell */
    bool decodes_to_bytes; /* LDR ASTC: to 8 bits, as many GPUs do, and not to half floats */
    cpu_tier cpu;
    const lm_allocator *allocator;
    const atomic_bool *cancelled; /* checked between patches; a slow encoder may check it too */
    void *state;                  /* from storage_codec.open */
} storage_job;

/* Source channels 0 to 2 are light, finite and within the transfer's range. Data planes come as
 * light too, under a linear curve with scale and gamma 1, in as many channels as the storage has.
 * A block may depend on the source within the margin or its cell, never on where the patch starts
 * or ends. Returns LM_OK, LM_ERROR_MEMORY or LM_ERROR_CANCELLED. */
typedef lm_status storage_encode_fn(const storage_job *job, const patch *source,
                                    const block_window *blocks, workspace *space);

/* Writes the stored RGBA, before any sRGB curve, for any bytes at all. Missing colour channels
 * are 0, and a missing alpha is 1. */
typedef lm_status storage_decode_fn(const storage_job *job, const block_window *blocks,
                                    const patch *stored, workspace *space);

typedef lm_status storage_encode_weighted_fn(const storage_job *job, const patch *source,
                                             const data_metric *metric, const block_window *blocks,
                                             workspace *space);

/* The transfers that an encoder may take. All take the identity, whose stored values are the
 * source's own: light in a float storage, and otherwise data from 0 to 1. */
enum {
    TAKES_CURVES = 1 << 0,     /* any scale, and any transfer_curve */
    TAKES_MULTIPLIER = 1 << 1, /* ALPHA_MULTIPLIER, if the storage has four channels */
    TAKES_ALPHA_DATA = 1 << 2, /* ALPHA_DATA, likewise */
    TAKES_NEGATIVES = 1 << 3   /* data below 0, under the identity */
};
#define TAKES_ANY_TRANSFER (TAKES_CURVES | TAKES_MULTIPLIER | TAKES_ALPHA_DATA)

typedef struct storage_codec {
    uint32_t takes; /* TAKES_ */
    storage_encode_fn *encode[CPU_TIER_COUNT];
    storage_decode_fn *decode[CPU_TIER_COUNT];
    storage_encode_weighted_fn *encode_weighted[CPU_TIER_COUNT]; /* optional */
    const struct rate_codec *rate; /* optional: see search/rate/part.h */
    int margin;                    /* source texels that encode reads past its blocks */
    struct {
        int margin;
        bool sweeps_cells; /* its patches must hold whole cells: see search/passes.h */
    } with_multiplier;
    float highlight_rise; /* of tone_curve, for a float storage that wants more than the least */
    int block_apron; /* blocks that decode reads past its own; they wrap at the level's edges */
    /* Optional, and cheap. Concurrent tiles share job->state. False if memory runs out. */
    bool (*open)(storage_job *job);
    void (*close)(storage_job *job);
} storage_codec;

/* The kinds of GPU texture that a platform may sample. */
enum {
    GPU_PLAIN = 1 << 0,
    GPU_S3TC = 1 << 1,
    GPU_RGTC = 1 << 2,
    GPU_BPTC = 1 << 3,
    GPU_ETC = 1 << 4,
    GPU_PVRTC = 1 << 5,
    GPU_ASTC = 1 << 6,
    GPU_ASTC_HDR = 1 << 7,
    GPU_DXT1 = 1 << 8, /* BC1 alone */
    GPU_RGB8 = 1 << 9,
    GPU_RGBA4 = 1 << 10,
    GPU_UNORM16 = 1 << 11
};

struct storage {
    lm_storage_info info;
    uint32_t gpu; /* GPU_ */
    const storage_codec *codec;
};

static inline bool takes_transfer(const storage_job *job)
{
    const transfer *t = &job->transfer;
    const lm_storage_info *info = &job->storage->info;
    bool is_identity = t->curve == CURVE_POWER && t->scale == 1 && t->gamma == 1;
    uint32_t needed = (is_identity ? 0 : TAKES_CURVES) |
                      (t->alpha == ALPHA_MULTIPLIER ? TAKES_MULTIPLIER : 0) |
                      (t->alpha == ALPHA_DATA ? TAKES_ALPHA_DATA : 0);
    return (needed & ~job->storage->codec->takes) == 0 &&
           (t->alpha == ALPHA_UNUSED || info->channels == 4) &&
           (is_identity || (info->channels >= 3 && !(info->flags & LM_STORAGE_FLOAT))) &&
           (t->curve == CURVE_SRGB) == ((info->flags & LM_STORAGE_SRGB) != 0);
}

/* The storage's search, and then that for fewer bytes if the job asks for it. */
lm_status encode_storage(const storage_job *job, const patch *source, const block_window *blocks,
                         workspace *space);
/* The same under a finer metric, if the storage can take one, and else under the source's weights.
 */
lm_status encode_weighted_storage(const storage_job *job, const patch *source,
                                  const data_metric *metric, const block_window *blocks,
                                  workspace *space);

static inline lm_status decode_storage(const storage_job *job, const block_window *blocks,
                                       const patch *stored, workspace *space)
{
    return job->storage->codec->decode[job->cpu](job, blocks, stored, space);
}

#endif
