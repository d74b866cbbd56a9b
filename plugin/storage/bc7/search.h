/* The stages of the BC7 encoder, which serves data planes. A block is a lane. */
#ifndef LM_STORAGE_BC7_SEARCH_H
#define LM_STORAGE_BC7_SEARCH_H

#include "search/batch.h"
#include "storage/bc7/block.h"
#include "storage/bptc_partitions.h"
#include "storage/storage.h"

/* Values run from 0 to 255. A channel that does not matter weighs 0. */
typedef struct bc7_texels {
    vfloat value[4][BLOCK_TEXELS], weight[4][BLOCK_TEXELS];
} bc7_texels;

/* Some channels that share their indices. */
typedef struct bc7_line_shape {
    int channel_count, channels[4];
    int code_bits, index_bits;
    bc7_low_bit low_bit;
} bc7_line_shape;

/* Whole numbers all. Endpoints are in the order of the shape's channels. */
typedef struct bc7_line {
    vfloat codes[2][4], low_bits[2];
    vfloat ends[2][4]; /* as they decode */
    vfloat indices[BLOCK_TEXELS];
} bc7_line;

/* The share of the second endpoint, in 64ths. */
INLINE vfloat bc7_share(vfloat index, int index_bits)
{
    return v_round(index * (64.0f / (float)((1 << index_bits) - 1)));
}

/* Halves round up. */
INLINE vfloat bc7_blend(vfloat first, vfloat second, vfloat share)
{
    return v_round(first + ((second - first) * share + 0.25f) * (1.0f / 64));
}

typedef void bc7_fit_line_fn(const bc7_texels *texels, const bc7_line_shape *shape, int rounds,
                             bc7_line *line);
DECLARE_KERNEL(bc7_fit_line_fn, bc7_fit_line);

enum { BC7_MOST_RANKED = 4 };
/* The partitions into two that lie closest to two lines, best first. */
typedef void bc7_rank_partitions_fn(const bc7_texels *texels, vint ranked[BC7_MOST_RANKED]);
DECLARE_KERNEL(bc7_rank_partitions_fn, bc7_rank_partitions);

DECLARE_KERNEL(storage_encode_weighted_fn, bc7_encode_weighted);

#endif
